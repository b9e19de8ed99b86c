"""An element's chances to an absolute error, for every count of up to thousands of inputs.

Both sides take one form. With the sign ε = +1 on side L and −1 on side R, let X be ε times the sum
of the inputs, B be ε times the bias with any external input, and T be ε times the boundary at the
element's self-weight. The element saturates on that side if

    X + B < T

Eq. 3.2 finds the chance of this by one integral for each count of inputs. Here a whole table comes
at once: the Fourier transform of X is a product of powers of three transforms, those of what one
ON, one OFF and one ACTIVE input adds.

rates.py      is the table for both sides, by the quickest `Way` of way.py. Start there
input_sum.py  describes X, and bounds it
margin.py     describes B and T
fourier.py    is the usual way, and lattice.py the way for weights that take only a few values
series.py     sums the Fourier series of either way, at every count
exact.py      asks the exact method, where a series would converge slowly
measures.py   holds a law in long doubles and takes its transform, which decay.py bounds
"""
