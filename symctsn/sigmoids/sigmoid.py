"""The coupling function ξ, and the two branches of its fold."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple, Protocol, TypeAlias

import sympy

from symctsn.arithmetic.balls import expanded
from symctsn.arithmetic.precision import LOCK
from symctsn.base import numbers
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, LimitError, quote
from symctsn.base.numbers import NumberLike, PairLike, SymPyExpression
from symctsn.base.pickles import stored
from symctsn.piecewise.terms import exact, x
from symctsn.piecewise.variable import in_symbol
from symctsn.sigmoids.shape import Half, Shape, shape_of
from symctsn.sigmoids.sides import read_side

# Each formula with its limits; the inflection is at 0. A test derives these again, by `shape_of`.
_NAMED: dict[str, Callable[[], tuple[Any, Any, Any]]] = {
    "logistic": lambda: (1 / (1 + sympy.exp(-x)), 0, 1),
    "tanh": lambda: (sympy.tanh(x), -1, 1),
    "erf": lambda: (sympy.erf(x), -1, 1),
    "arctan": lambda: (sympy.atan(x), -sympy.pi / 2, sympy.pi / 2),
    "algebraic": lambda: (x / sympy.sqrt(1 + x**2), -1, 1),
}
_RATES = {"logistic": 1, "tanh": 2}  # As `logistic_rate` derives them for the formulas.
_MAX_HILL = 100
_MAX_DOUBLE = 1e200


class _Origin(NamedTuple):
    """The point from which an element's net input and output are measured."""

    net_input: sympy.Expr = sympy.S.Zero
    output: sympy.Expr = sympy.S.Zero


@stored
@dataclass(frozen=True, init=False, repr=False)
class Sigmoid:
    r"""A bounded, increasing function with one inflection: `form` applied to `gain · x`.

    A bare form serves wherever a sigmoid is wanted. It has its arguments as attributes.

    Parameters
    ----------
    form : str or sympy.Expr, default "logistic"
        One of these names, or an expression in one symbol that is smooth either side of its
        inflection.

        - "logistic" is 1/(1 + e⁻ˣ), from 0 to 1.
        - "tanh", "erf" and "algebraic", which is x/√(1 + x²), run from −1 to 1.
        - "arctan" runs from −π/2 to π/2.
        - "hill:n" is xⁿ/(1 + xⁿ) for x > 0, and else 0, with 1 < n ≤ 100 to three decimal
          places. "hill" is n = 2.
    gain : number, default 1
        A factor above 0 on the argument.
    range : pair of numbers, optional
        Stretch and shift the output to run between these limits.

    Raises
    ------
    InputError
        If the name is unknown, or the expression is not such a function.

    Notes
    -----
    This is :math:`\xi` of Eq. 1.1. The paper uses the logistic function, :math:`\sigma`.

    Examples
    --------
    >>> import symctsn as ct
    >>> sigmoid = ct.Sigmoid("tanh", gain=2)
    >>> sigmoid.expression, sigmoid.lower, sigmoid.upper, sigmoid.critical_weight
    (tanh(2*x), -1, 1, 1/2)
    """

    form: str | sympy.Expr
    gain: sympy.Rational
    range: tuple[sympy.Rational, sympy.Rational] | None

    def __init__(
        self, form: "SigmoidLike" = "logistic", gain: NumberLike = 1, range: PairLike | None = None
    ) -> None:
        factor = numbers.bound(gain, "the gain")
        if factor <= 0:
            raise InputError(f"the gain must be above 0, not {quote(gain)}")
        if isinstance(form, Sigmoid):
            factor *= form.gain
            range = form.range if range is None else range
            form = form.form
        object.__setattr__(self, "form", _read(form))
        object.__setattr__(self, "gain", factor)
        object.__setattr__(self, "range", None if range is None else _read_range(range, self.form))
        if not isinstance(self.form, str):
            _critical(self)  # Refuses an expression that does not qualify.

    @property
    def expression(self) -> sympy.Expr:
        """The function ξ(x), gain and range included."""
        return _transformed(self, _expression(self.form))

    @property
    def lower(self) -> sympy.Expr:
        """The output of an element that is OFF."""
        limit = self.range[0] if self.range else _shape(self.form).left.limit
        return limit - self._origin.output

    @property
    def upper(self) -> sympy.Expr:
        """The output of an element that is ON."""
        limit = self.range[1] if self.range else _shape(self.form).right.limit
        return limit - self._origin.output

    @property
    def inflection(self) -> sympy.Expr:
        """Where the slope is greatest."""
        return _shape(self.form).inflection / self.gain

    @property
    def critical_weight(self) -> sympy.Expr:
        """The self-weight above which an element is bistable: the paper's w* = 1 / max ξ′."""
        return _critical(self)[0]

    @property
    def _origin(self) -> _Origin:
        return _Origin()

    @documented
    def fold(
        self, side: str, *, symbol: sympy.Symbol | None = None
    ) -> tuple[sympy.Expr, sympy.Expr]:
        """A branch of the fold, the paper's I_R or I_L, as a curve in the parameter `x`.

        Side "R" is traced by x left of the inflection, and side "L" by x right of it.

        Parameters
        ----------
        side, symbol

        Returns
        -------
        tuple of sympy.Expr
            The self-weight and the net input along the curve.
        """
        half = branch(self, read_side(side))
        return in_symbol(half.weight, x, symbol), in_symbol(half.net_input, x, symbol)

    def __str__(self) -> str:
        gain = "" if self.gain == 1 else f" with gain {numbers.plain(self.gain)}"
        return f"{self.form}{range_text(self)}{gain}"

    def __repr__(self) -> str:
        gain = "" if self.gain == 1 else f", gain={numbers.literal(self.gain)}"
        span = ", range=({}, {})".format(*map(numbers.literal, self.range)) if self.range else ""
        return f"Sigmoid({self.form!r}{gain}{span})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Sigmoid, (self.form, self.gain, self.range)


class _Centered(Sigmoid):
    """ξ, measured from its inflection, which is at s₀ and has the value c.

    Its outputs, its limits and its fold are those of ξ(s + s₀) − c. Its `x` is still ξ's own
    argument, which serves only as the fold's parameter: a Hill function's fold comes so near to
    x = 0 that adding s₀ would cost hundreds of digits.
    """

    @cached_property
    def _origin(self) -> _Origin:
        real = Sigmoid(self)
        return _Origin(real.inflection, central_output(real))

    def __str__(self) -> str:
        return f"{super().__str__()} shifted for center-crossing"

    def __repr__(self) -> str:
        return f"centered({super().__repr__()})"

    def __reduce__(self) -> tuple[Any, ...]:
        return centered, (Sigmoid(self),)


@lru_cache(maxsize=64)
def centered(sigmoid: Sigmoid) -> Sigmoid:
    """The sigmoid, with net input and output both measured from its inflection.

    An element with the bias δ + s₀ − c·Σw acts as one with this sigmoid and the bias δ.

    >>> hill = centered(Sigmoid("hill:2"))
    >>> hill.lower, hill.upper, hill.critical_weight
    (-1/4, 3/4, 8*sqrt(3)/9)
    """
    is_centered = sigmoid.inflection == 0 and central_output(sigmoid) == 0
    return sigmoid if is_centered else _Centered(sigmoid)


def central_output(sigmoid: Sigmoid) -> sympy.Expr:
    """The output at the inflection."""
    return _critical(sigmoid)[1]


class HasSigmoid(Protocol):
    """Something that has a sigmoid, as an ensemble does."""

    @property
    def sigmoid(self) -> Sigmoid: ...


SigmoidLike: TypeAlias = Sigmoid | str | SymPyExpression | HasSigmoid
"""A sigmoid, a form that `Sigmoid` takes, or something that has one."""


def read_sigmoid(value: SigmoidLike) -> Sigmoid:
    """A user's sigmoid, or that of something which has one, as an ensemble does."""
    value = getattr(value, "sigmoid", value)
    return value if isinstance(value, Sigmoid) else Sigmoid(value)


def range_text(sigmoid: Sigmoid) -> str:
    """What follows a sigmoid's name if it has been given a range."""
    return " from {} to {}".format(*map(numbers.plain, sigmoid.range)) if sigmoid.range else ""


def sigmoid_record(sigmoid: Sigmoid) -> dict[str, Any]:
    """The sigmoid for JSON and TOML, with exact numbers as text."""
    span = {"sigmoid_range": [*map(numbers.plain, sigmoid.range)]} if sigmoid.range else {}
    return {"sigmoid": str(sigmoid.form), "gain": numbers.plain(sigmoid.gain), **span}


def require_doubles(sigmoid: Sigmoid) -> None:
    """Refuse a sigmoid whose scale would overflow a computation in doubles."""
    critical = sigmoid.critical_weight
    sizes = (sigmoid.lower, sigmoid.upper, sigmoid.inflection, critical, 1 / critical)
    if not all(abs(float(size)) < _MAX_DOUBLE for size in sizes):
        raise LimitError(
            f"this sigmoid's range or slope is past the limit for doubles, {_MAX_DOUBLE:g} or its "
            "reciprocal; rescale it, or use the exact probabilities"
        )


class Branch:
    """I_R or I_L. Above w* it is the curve w = 1/ξ′(s), I = s − ξ(s)/ξ′(s), with `x` for s.

    The parameter runs from the inflection to `end`, and the weight from w* to infinity. Below w*
    the branch is extended by the line `corner − saturated_output · w`, where that output is ON's on
    side R, and OFF's on side L. The curve is derived on first use.

    A centered sigmoid's net input is measured from `origin`, which is 0 for any other.
    """

    def __init__(self, sigmoid: Sigmoid, side: str) -> None:
        self._sigmoid, self._side = sigmoid, side
        critical, middle = _critical(sigmoid)
        self.end: sympy.Expr = _half(sigmoid, side).end / sigmoid.gain
        self.saturated_output: sympy.Expr = sigmoid.upper if side == "R" else sigmoid.lower
        self.origin: sympy.Expr = sigmoid._origin.net_input
        self.corner: sympy.Expr = expanded(
            sigmoid.inflection - self.origin + (self.saturated_output - middle) * critical
        )

    @cached_property
    def output(self) -> sympy.Expr:
        return _output(self._sigmoid, self._side)

    @cached_property
    def slope(self) -> sympy.Expr:
        return _slope(self.output)

    @cached_property
    def weight(self) -> sympy.Expr:
        return 1 / self.slope

    @cached_property
    def net_input(self) -> sympy.Expr:
        return x - self.origin - self.output / self.slope


branch = lru_cache(maxsize=128)(Branch)


@lru_cache(maxsize=64)
def logistic_rate(sigmoid: Sigmoid) -> sympy.Rational | None:
    """The g for which ξ is `lower + (upper − lower)·σ(g·x)`, if it is one; tanh has g = 2."""
    if isinstance(sigmoid.form, str):
        return _RATES[sigmoid.form] * sigmoid.gain if sigmoid.form in _RATES else None
    span = sigmoid.upper - sigmoid.lower
    rate = 4 / (span * sigmoid.critical_weight)
    if not (rate.is_Rational and span.is_Rational and sigmoid.lower.is_Rational):
        return None
    gap = sigmoid.expression - sigmoid.lower - span / (1 + sympy.exp(-rate * x))
    with LOCK:
        return rate if sympy.simplify(gap.rewrite(sympy.exp)) == 0 else None


def turning_weight(sigmoid: Sigmoid) -> sympy.Expr | None:
    """In the logistic family, the self-weight at which the fold has an output of 0, if it has."""
    rate = logistic_rate(sigmoid)
    if rate is None or not sigmoid.lower < 0 < sigmoid.upper:
        return None
    return (1 / sigmoid.upper - 1 / sigmoid.lower) / rate


def _half(sigmoid: Sigmoid, side: str) -> Half:
    """The bare form, on the side of the inflection that traces a branch."""
    shape = _shape(sigmoid.form)
    return shape.left if side == "R" else shape.right


def _output(sigmoid: Sigmoid, side: str) -> sympy.Expr:
    return _transformed(sigmoid, _half(sigmoid, side).formula)


def _transformed(sigmoid: Sigmoid, formula: sympy.Expr) -> sympy.Expr:
    """A formula of the bare form, with the sigmoid's gain, range and origin."""
    output = _stretched(sigmoid, formula.xreplace({x: sigmoid.gain * x}))
    return output - sigmoid._origin.output


def _stretched(sigmoid: Sigmoid, output: sympy.Expr) -> sympy.Expr:
    """An output of the bare form, moved into the sigmoid's range."""
    if sigmoid.range is None:
        return output
    shape, (lower, upper) = _shape(sigmoid.form), sigmoid.range
    factor = (upper - lower) / (shape.right.limit - shape.left.limit)
    return factor * output + sympy.expand(lower - factor * shape.left.limit)


@lru_cache(maxsize=64)
def _slope(output: sympy.Expr) -> sympy.Expr:
    # SymPy's 1 − tanh² cancels in the tails; the derivative of this form does not.
    steady = output.replace(sympy.tanh, lambda value: 2 / (1 + sympy.exp(-2 * value)) - 1)
    slope = steady.diff(x)
    return sympy.together(slope) if slope.is_Add else slope


@lru_cache(maxsize=64)
def _critical(sigmoid: Sigmoid) -> tuple[sympy.Expr, sympy.Expr]:
    """w*, and the output at the inflection."""
    if sigmoid.form in _RATES:
        lower, upper = sigmoid.lower, sigmoid.upper
        return 4 / (logistic_rate(sigmoid) * (upper - lower)), (lower + upper) / 2
    output = _output(sigmoid, "R")
    slope = _slope(output)
    with LOCK:
        weight, middle = (value.xreplace({x: sigmoid.inflection}) for value in (1 / slope, output))
    if not (weight.is_finite and middle.is_finite) or weight.is_zero:
        raise InputError(
            f"the sigmoid has no finite slope at its inflection, x = {sigmoid.inflection}; "
            "give a formula that is smooth there"
        )
    return weight, middle


@lru_cache(maxsize=64)
def _shape(form: str | sympy.Expr) -> Shape:
    if form not in _NAMED:
        return shape_of(_expression(form))
    formula, lower, upper = map(sympy.S, _NAMED[form]())
    return Shape(Half(formula, -sympy.oo, lower), sympy.S.Zero, Half(formula, sympy.oo, upper))


@lru_cache(maxsize=64)
def _expression(form: str | sympy.Expr) -> sympy.Expr:
    if not isinstance(form, str):
        return form
    if form in _NAMED:
        return _NAMED[form]()[0]
    n = numbers.rational(form.partition(":")[2], "the Hill coefficient")
    return sympy.Piecewise((x**n / (1 + x**n), x > 0), (0, True))


def _read(form: object) -> str | sympy.Expr:
    if isinstance(form, sympy.Lambda) and len(form.variables) == 1:
        form = form.expr
    if isinstance(form, sympy.Expr):
        if len(symbols := form.free_symbols) != 1:
            raise InputError(
                f"a sigmoid must have exactly one symbol, but {quote(form)} has {len(symbols)}; "
                "substitute numbers for its parameters"
            )
        return exact(form, "the sigmoid").xreplace(dict.fromkeys(symbols, x))
    if isinstance(form, str):
        name, colon, coefficient = form.strip().lower().partition(":")
        if name == "hill":
            return _hill(coefficient if colon else "2")
    return numbers.choice(form, "sigmoid", [*_NAMED, "hill:N"])


def _read_range(value: object, form: str | sympy.Expr) -> tuple[sympy.Expr, sympy.Expr] | None:
    """The limits of the output; `None` if they are the form's own."""
    name, shape = "the sigmoid's range", _shape(form)
    lower, upper = (numbers.bound(end, f"a limit of {name}") for end in numbers.pair(value, name))
    if lower >= upper:
        raise InputError(f"{name} must rise; give a lower limit, then a higher one")
    return None if (lower, upper) == (shape.left.limit, shape.right.limit) else (lower, upper)


def _hill(text: str) -> str:
    n = numbers.bound(text, "the Hill coefficient")
    if n <= 1:
        raise InputError(
            f"a Hill function with coefficient {numbers.plain(n)} has no inflection; "
            "give a coefficient above 1, as in hill:2"
        )
    if n > _MAX_HILL or n.q > 1000:
        raise LimitError(
            f"the Hill coefficient {quote(text)} is past the limit; give at most {_MAX_HILL}, "
            "with up to three decimal places"
        )
    return f"hill:{numbers.plain(n)}"
