"""The limit of large N, in which the shares ON, OFF and ACTIVE are a least fixed point.

step.py         says what the map Φ must give. Start there
dense.py        is Φ for weights w/N
sparse.py       is Φ for connectivity k/N, from the chances of poisson_table.py
ascent.py       climbs towards the least fixed point, and never passes it
fixed_point.py  finishes by Newton's method, and finds the variance
"""

import sympy

from symctsn.arithmetic.precision import to_float
from symctsn.base import limits, numbers
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, LimitError, quote
from symctsn.base.numbers import IntegerLike, NumberLike
from symctsn.base.progress import waiting
from symctsn.model.architecture import Architecture
from symctsn.model.element import element_of
from symctsn.model.ensemble import Ensemble, read_ensemble
from symctsn.questions.limit.dense import DenseMap
from symctsn.questions.limit.fixed_point import SHARES, FixedPoint
from symctsn.questions.limit.result import LargeNLimit
from symctsn.questions.limit.sparse import SparseMap
from symctsn.questions.limit.step import ShareMap

_QUESTION = "the limit of large N"


@documented
def large_n_limit(
    ensemble: Ensemble | None = None, *, degree: NumberLike | None = None, digits: IntegerLike = 30
) -> LargeNLimit:
    r"""The shares of the elements that are ON, OFF and ACTIVE, as N → ∞.

    By default the network is complete, and its weights are the ensemble's divided by N. Biases,
    self-weights and the external input are not scaled.

    Parameters
    ----------
    ensemble
    degree : number, optional
        Keep the weights as they are, and give the network connectivity `degree`/N instead. The
        ensemble's own connectivity must then be 1.
    digits

    Returns
    -------
    LargeNLimit
        It has the shares `on`, `off` and `active`, the `variance` Var(M)/N, and the
        `amplification`. Where the variance has no value it is `None`, and `note` says why.

    Raises
    ------
    InputError
        If the ensemble's elements are not all alike, or an architecture is given.
    LimitError, PrecisionError

    See Also
    --------
    limit_curve : The limit as one law widens, with its jumps.

    Notes
    -----
    Section 9 of the paper keeps the weights fixed, so that a large network is all ACTIVE. These
    two scalings keep a mixture. With shares u and d of its senders ON and OFF, an element is ON or
    OFF with chances :math:`\Phi(u, d)`, which come from Eq. 4.1 and 4.2. The limit is the least
    fixed point of :math:`\Phi`. The amplification is the spectral radius of its Jacobian there.

    Examples
    --------
    >>> import symctsn as ct
    >>> limit = ct.large_n_limit(ct.Ensemble(weight=(-20, 20)), digits=5)
    >>> limit.on, limit.off, limit.active, limit.variance
    (0.26858, 0.24397, 0.48745, 0.80975)
    >>> ct.large_n_limit(degree=3, digits=5).active
    0.44386
    """
    laws, k = read_scaling(ensemble, degree)
    digit_count = numbers.digit_count(digits)
    with waiting("the limit"):
        balls, reason = FixedPoint(step_of(laws, k), digit_count).answer()
    values = {name: to_float(value, digit_count) for name, value in balls.items()}
    on, off, active = (values[name] for name in SHARES)
    return LargeNLimit(
        on=on,
        off=off,
        active=active,
        variance=values.get("variance"),
        amplification=values.get("amplification"),
        note=reason and f"The variance has no value: {reason}.",
        ensemble=laws,
        degree=k,
        digits=digit_count,
    )


def read_scaling(ensemble: object, degree: object) -> tuple[Ensemble, sympy.Rational | None]:
    """A user's ensemble and degree, refused if they have no limit."""
    if isinstance(ensemble, Architecture):
        raise InputError(
            "an architecture has one size, so it has no limit of large N; give only the ensemble, "
            "with a degree if the network is sparse"
        )
    laws = read_ensemble(ensemble)
    element_of(laws, _QUESTION).require_densities()
    if degree is None:
        return laws, None
    k = numbers.bound(degree, "the degree")
    if k < 0:
        raise InputError(f"the degree must not be negative, as {quote(degree)} is")
    if k > limits.MAX_ELEMENTS:
        raise LimitError(f"the degree {quote(degree)} is past the limit of {limits.MAX_ELEMENTS}")
    if laws.connectivity != 1:
        raise InputError(
            "a degree sets the connectivity to degree/N, so the ensemble's own must be 1, not "
            f"{numbers.plain(laws.connectivity)}; give one or the other"
        )
    return laws, k


def step_of(ensemble: Ensemble, degree: sympy.Rational | None) -> ShareMap:
    """Φ, for arguments that are already checked."""
    element = element_of(ensemble, _QUESTION)
    return DenseMap(element) if degree is None else SparseMap(element, degree)
