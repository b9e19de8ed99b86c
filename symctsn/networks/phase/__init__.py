"""What particular networks do: all of their equilibria, and a census of many.

With s = g·(y + θ), an equilibrium of Eq. 1.1 is a root of s = g·(θ + I) + g·W·ξ(s).

    flows.py       puts networks into that form, at a constant input
    search.py      discards boxes until only the roots are left, and proves each. Start here
    enclosures.py  the two bounds by which it shrinks a box
    stability.py   the eigenvalues at a root, and whether their signs are sure
    parts.py       solves a network's strongly connected parts in turn
    equilibria.py  `equilibria`, for one network, and its result
    counting.py    counts the equilibria of many networks, a batch at a time
    portraits.py   `portraits`, for an ensemble or a population. `census.py` is its result
    runs.py        integrates from random states, to see whether a network comes to rest
"""
