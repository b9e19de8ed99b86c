"""Probabilities to an absolute error, for complete networks of up to thousands of elements.

Eq. 7.8 cancels about 2N bits at the default ranges, and up to log₂ N! for weak couplings. So
significant digits need a precision that grows with N. A question with a `tolerance` is answered
here instead, in doubles, by a form of Eq. 7.8 that does not cancel.
docs/theory.md derives it, under "Large networks".

Write x(u, d) and y(u, d) for an element's chances of ON and of OFF when u of the others are ON,
d are OFF and the rest ACTIVE. These are its *rates*, 1 − χ_R and χ_L in Eq. 7.1. They are
probabilities, and not firing rates.

The steps
---------

`estimation.py` takes them in turn. Start there.

1. Check that the network is complete, and that its elements are all alike.
2. Find which counts (u, d) matter. Rough bounds on the rates give counts that the saturation
   almost surely reaches, and a total u + d that it almost surely does not pass.
3. Choose the quickest way to the rates between those, and refuse the work if it is too long.
4. Compute the rates, and their error: `chances/`.
5. Solve for the law of the final (u, d), and its error: `first_passage.py`, a square of counts at
   a time, by `blocks.py`.
6. Raise `PrecisionError` if the error is too large. Otherwise sum over the counts asked for.

`poisson.py` and `long_doubles.py` hold the arithmetic that these share.

Where the error goes
--------------------

The error is that of the probability of any set of final counts. As shares of the tolerance:

    0.5      is left for the rounding to decimals
    0.15     is the aim for the rates. An error δ in x and y together costs N·δ
    0.002    is the aim for each kind of term that is dropped to save time: counts before the
             table of rates, counts after it, and unlikely terms of the equation
    the rest is for rounding in the equation, and for how it amplifies what is dropped

Those aims only steer the work. Each step returns the error that it did make, and it is the sum of
these that must be within half the tolerance. The rounding and the amplification are estimated, not
proved.
"""
