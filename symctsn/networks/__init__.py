"""Particular networks, in doubles: drawn at random, classified, and compared with chance.

The rest of the package integrates over all networks. Here each one has numbers for its weights, and
its statuses come from applying Eq. 2.1 until nothing changes. So the two check each other.

A network:

    network.py         `Network`, and `Population`, which is many of one size
    parameters.py      reads their arrays
    stacks.py          gathers many into arrays
    dynamics.py        `simulate`, which integrates Eq. 1.1
    phase/             `equilibria` and `portraits`

Its statuses:

    saturation.py      Eq. 2.1, round by round, for a batch of networks. Start here
    couplings.py       how a batch's weights are stored for that
    classification.py  `classify`: a user's networks in, and their statuses out
    statuses.py        its results. `survey.py` sums up many, and `spool.py` keeps them on disk

Random networks:

    draws.py           draws an ensemble's networks, a batch at a time
    drawing.py         `draw`, which gives them as a population
    sampling.py        `sample`, which counts their ACTIVE elements
    agreement.py       a sample beside the exact values, for the command line

A user's networks against chance:

    comparison.py      `compare`: their counts of each M, beside Eq. 7.2
    caveats.py         warns if they could not have been drawn from the ensemble
    binomial.py        the exact test for that, and the intervals of a sample
"""
