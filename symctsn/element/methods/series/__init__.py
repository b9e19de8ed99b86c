"""χ from the Fourier series of a square wave, for sums that hold a whole normal curve.

Let V = ε·(θ + X) − T, so that the element saturates if V < 0, and let φ(t) = E[e^(itV)]. If |V| is
all but surely below L, and h = π/L, then

    P(V < 0) = 1/2 − (2/π) · Σ over odd k of Im φ(k·h)/k

φ is the product of the transforms of the bias, of the threshold and of each input. The transform of
a normal curve falls as e^(−σ²t²/2), so one such factor ends the series within a few hundred terms.

The error is absolute, so a chance of 2⁻ⁿ costs n more bits. Read the modules in this order:

- `transforms`: the transform of one law, and that of the threshold.
- `smoothing`: which laws are whole normal curves, and how large and how often negative V can be.
- `square_wave`: the series for a whole table, as products of matrices, and its cost.
- `by_series`: which chances come from the series, and which from tiles.
"""
