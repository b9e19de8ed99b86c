"""Sums of independent variables with normal parts, as piecewise Taylor polynomials.

The density of a sum is the convolution of its terms' densities. For the paper's uniform laws that
is a piecewise polynomial, known exactly. With a truncated normal law among them it has no formula,
so it is computed numerically, to any precision.

**Tiles.** The line is cut into intervals, the *tiles*, on each of which the density is smooth. On
a tile the density is replaced by its Taylor polynomial about the tile's left end. Convolving such
a piecewise polynomial with one more law gives another, so a sum is built one law at a time.
Positions are exact fractions and coefficients are balls. An error bound goes with the result, and
counts every Taylor term and every tail that was dropped.

Here is U + Z, with U uniform on [0, 1] and Z standard normal. Its density is Φ(x) − Φ(x − 1).

>>> import symctsn as ct
>>> from gmpy2 import mpq
>>> from symctsn.arithmetic.precision import working_precision
>>> from symctsn.piecewise.tiles.convolution import convolve
>>> from symctsn.piecewise.tiles.curves import BallLaw, Kernel
>>> from symctsn.piecewise.tiles.taylor import Accuracy, Rounding, exponential
>>> from symctsn.piecewise.tiles.tiling import Tiling
>>> laws = [ct.Uniform(0, 1).density, ct.Normal(0, 1).density]
>>> def tiled_sum(tilt):
...     accuracy = Accuracy(bits=40, degree=0)
...     tiling = Tiling.point(mpq(0), accuracy)  # The sum of no terms.
...     for law in laws:
...         factor = BallLaw.of(law, Rounding(128)).tilted(tilt)
...         tiling = convolve(tiling, Kernel(factor, accuracy), accuracy)
...     return tiling
>>> with working_precision(128):
...     plain = tiled_sum(tilt=mpq(0))
...     print(len(plain.tiles), "tiles")
...     print(f"{float(plain.value(mpq(1, 2))):.9f} ± {float(plain.error.peak):.0e}")
6 tiles
0.382924923 ± 8e-13

**Tilting.** That error is a fixed fraction of the density's peak, so it leaves no digit in a tail.
At x = −30 the density is about 10⁻¹⁹⁸, and there is not even a tile:

>>> plain.tile_at(mpq(-30)) is None
True

Yet the chance that an element saturates may be just such a tail. The remedy is exponential
tilting: multiply each law by e^(−tilt·x). That commutes with convolution, so the sum's density is
multiplied by e^(−tilt·x) too. A tilt of 30 moves its peak to about −30, where the tiles are now
accurate, and dividing by e^(−tilt·x) undoes the tilt:

>>> with working_precision(128):
...     tilt, at = mpq(30), mpq(-30)
...     print(f"{float(tiled_sum(tilt).value(at) / exponential(-tilt * at)):.8e}")
4.90671393e-198

The rest of the package calls `tails.Tails`, which chooses the tilt and the accuracy. Read the
modules in this order:

- `taylor`: exact positions, Taylor polynomials, and the order that an accuracy needs.
- `curves`: one law in balls, tilted, and trimmed of its negligible parts.
- `tiling`: a sum so far, with its error bound.
- `convolution`: that sum plus one more law.
- `sums`: the order in which to add the laws, so that the sums of a table share their work.
- `tails`: the tilt, from Chernoff's bound, and the loop that raises the accuracy.
"""
