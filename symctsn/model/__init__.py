"""What a question is about: the laws of the parameters (section 3), and which elements feed which.

All of these are immutable values, and are checked once, when they are made.

What a user makes:

    laws/            the law of one parameter; `interval.py` has its exact bounds
    ensemble.py      `Ensemble`: a law for each kind of parameter, and the sigmoid
    rules.py         an ensemble's exceptions, for some elements or some couplings
    architecture.py  `Architecture`: a graph; `signs.py` has the signs of its edges

What the rest of the package takes from them:

    assignment.py    which law each element and each coupling of one network has
    element.py       `Element`: all that decides one element's chances, χ
    status.py        ON, OFF and ACTIVE, with a count and a chance of each
    description.py   what a result prints about its ensemble and its graph

For reading a user's matrix, `orientation.py` says which index is the sender, and `labels.py` aligns
the rows with the columns.
"""
