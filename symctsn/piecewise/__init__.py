"""Densities of one variable, and their convolutions. Nothing here knows of networks.

The paper's [B]^*n, Λ, Ω and ρ are piecewise polynomials with point masses. Each is held exactly as
a sum of truncated powers (`terms`), in which form a convolution only adds knots and orders. Start
at `polynomial`, and then read `boxes`. `lattice` is the same algebra in integers, for large tables.

Normal laws go beyond the paper. A law with normal parts still has a formula (`normal`). A sum of
such laws has none (`convolution`), and its values are computed by `tiles`. `density` holds what all
of these can do.

Three types describe a density on an interval, each more general than the last:

- A `Piece` holds a SymPy polynomial. It is what users get from `PiecewisePolynomial.pieces`.
- A `Segment` holds a polynomial or a normal curve, exactly. Code that takes any law reads these.
- A `tiles.curves.Curve` holds a polynomial times an exponential, in balls, so it can be tilted.
"""
