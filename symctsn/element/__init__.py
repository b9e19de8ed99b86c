"""One element: the law of its input, its boundaries, and χ by each method.

| Module | Holds |
|---|---|
| `inputs.py` | ρ, the density of the input that it receives (section 5) |
| `boundaries.py` | F, its chance of being OFF, or not ON, given that input (section 4) |
| `threshold.py` | The law of the input at which it saturates, as its self-weight varies |
| `symbolic/` | F and χ as closed forms |
| `methods/` | χ as a number. Start at `direct.py`, which is Eq. 3.2 as the paper does it |
"""
