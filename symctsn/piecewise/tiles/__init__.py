"""Sums of laws with normal parts, as a short Taylor polynomial on each of some tiles.

`curves` holds a law's formulas; `tiling` holds a sum, and `convolution` adds one more law to it;
`sums` orders that work for a whole table; and `tails` tilts every law, so that a far tail keeps its
digits. Positions are exact fractions, and values are balls.
"""
