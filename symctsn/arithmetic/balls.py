"""Evaluate SymPy expressions in ball arithmetic, at the working precision of the moment.

SymPy's `lambdify` cannot do this: it would round a rational, and guess the branch of a `Piecewise`.
"""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple, Self

import sympy
from flint import arb, ctx, fmpq

from symctsn.arithmetic.precision import Undecided, refine_one, settle_one, to_float
from symctsn.base.errors import InputError
from symctsn.base.pickles import stored

Step = Callable[..., arb]


def erfc(value: arb) -> arb:
    """FLINT's erfc of a ball past 10⁶ has no relative accuracy, but that of its centre has."""
    if not (value > 1 and value.is_finite()):
        return value.erfc()
    drift = (value.rad() * (2 * value.upper() + 2)).upper()  # |d log erfc / dx| < 2x + 2.
    return value.mid().erfc() * arb(0, drift).exp()


_CONSTANTS: dict[sympy.Basic, Step] = {
    sympy.pi: arb.pi,
    sympy.E: arb.const_e,
    sympy.oo: arb.pos_inf,
    -sympy.oo: arb.neg_inf,
}

_AS_IN_FLINT = "exp log erf gamma sin cos tan asin acos atan sinh cosh tanh sech asinh acosh atanh"

_FUNCTIONS: dict[str, Step] = {
    **{name: getattr(arb, name) for name in _AS_IN_FLINT.split()},
    "Add": lambda first, *rest: sum(rest, first),
    "Mul": lambda first, *rest: math.prod(rest, start=first),
    "Pow": pow,
    "Abs": abs,
    "erfc": erfc,
    "sign": arb.sgn,
    "LambertW": lambda value, branch=0: value.lambertw(int(float(branch))),
}


def to_fmpq(value: sympy.Rational) -> fmpq:
    """A SymPy fraction as FLINT's."""
    return fmpq(value.p, value.q)


def from_fmpq(value: fmpq) -> sympy.Rational:
    """FLINT's fraction as SymPy's."""
    return sympy.Rational(int(value.p), int(value.q))


def without_floats(expression: sympy.Expr) -> sympy.Expr:
    """An expression in which each float is the fraction that it exactly holds."""
    floats = expression.atoms(sympy.Float)
    return expression.xreplace({number: sympy.Rational(number) for number in floats})


def ball(value: sympy.Expr) -> arb:
    """Enclose a SymPy constant."""
    if value.is_Rational:
        return arb(to_fmpq(value))
    return compile_balls([], [value])()[0]


def expanded(value: sympy.Expr) -> sympy.Expr:
    """SymPy's `expand`, which is slow to find that a fraction needs none."""
    return value if value.is_Rational else sympy.expand(value)


def tight(value: sympy.Expr) -> arb:
    """Enclose a SymPy constant to the working precision, however its terms cancel."""
    return ball(value) if value.is_Rational else refine_one(lambda: ball(value), ctx.prec)


def evaluate(value: sympy.Expr, digits: int) -> sympy.Number:
    """A SymPy constant to `digits` good digits. If it is zero, it must be so in form."""
    return to_float(settle_one(lambda: ball(value), digits), digits)


def evalf_in_balls(value: sympy.Expr, prec: int) -> sympy.Float:
    """A constant to some bits, for `_eval_evalf`. SymPy asks often for one that occurs often."""
    bits = 64 * (prec // 64 + 1)  # Rounded up, so that near precisions share a cached value.
    return sympy.Float(_evaluated(value, bits), precision=prec)


@lru_cache(maxsize=512)
def _evaluated(value: sympy.Expr, bits: int) -> sympy.Float:
    return sympy.Float(refine_one(lambda: ball(value), bits)._mpf_, precision=bits)


def midpoint(value: arb) -> sympy.Rational:
    """The centre of a ball, exactly."""
    mantissa, exponent = map(int, value.mid().man_exp())
    return sympy.Rational(mantissa << max(exponent, 0), 1 << max(-exponent, 0))


Exact = tuple[tuple[int, ...], ...]
"""A ball's centre and radius, each a mantissa and an exponent. Unlike a ball, it pickles."""


def to_exact(value: arb) -> Exact:
    """A ball in plain integers."""
    return tuple(tuple(map(int, part.man_exp())) for part in (value.mid(), value.rad()))


def from_exact(value: Exact) -> arb:
    """The ball again."""
    return arb(*value)  # type: ignore[arg-type]


def nearest_fraction(value: arb) -> sympy.Rational | None:
    """A fraction in the ball that is too simple to be there by chance, if there is one."""
    if value.contains(0):
        return sympy.S.Zero
    if not 1e-60 < abs(value) < 1e60:
        return None
    fraction = midpoint(value).limit_denominator(1 << ctx.prec // 4)
    return fraction if value.overlaps(ball(fraction)) else None


def proves_zero(value: sympy.Expr) -> bool:
    """Whether a constant is shown to be zero by exact algebra. No small size counts as a proof.

    Only expansions are tried, since SymPy's `simplify` might never return.
    """
    if value.is_finite is False:
        return False
    try:
        enclosure = ball(value)
    except (Undecided, InputError):
        return False
    if not enclosure.is_finite() or not enclosure.contains(0):
        return False
    forms = (sympy.numer(sympy.together(form)) for form in (value, value.rewrite(sympy.exp)))
    return enclosure.is_zero() or any(sympy.expand(form) == 0 for form in forms)


def compile_balls(
    symbols: Sequence[sympy.Symbol],
    expressions: Sequence[sympy.Expr],
    named: Mapping[sympy.Symbol, sympy.Expr] | None = None,
) -> Callable[..., list[arb]]:
    """A function from one ball per symbol to one ball per expression. Shared parts are done once.

    Any other symbol stands for the expression that it has in `named`. A `Piecewise` whose branch
    cannot be told at the working precision raises `Undecided`.
    """
    named = named or {}
    positions = {symbol: position for position, symbol in enumerate(symbols)}
    program: list[tuple[Step, list[int]]] = []

    def position_of(node: sympy.Basic) -> int:
        """Where the node's value will be, once the steps that lead to it are in the program."""
        if node not in positions:
            step, operands = _translate(named.get(node, node))
            program.append((step, [position_of(operand) for operand in operands]))
            positions[node] = len(positions)
        return positions[node]

    outputs = [position_of(expression) for expression in expressions]

    def run(*inputs: arb) -> list[arb]:
        values = list(inputs)
        value_at = values.__getitem__
        for step, operands in program:
            values.append(step(*map(value_at, operands)))
        return list(map(value_at, outputs))

    return run


def power(base: arb, exponent: int) -> arb:
    """An integer power. Unlike Arb's `**`, it is finite on a ball that holds zero."""
    if exponent > 0 and base.contains(0) and not base.is_zero():
        return arb(0, base.abs_upper() ** exponent)
    return base**exponent


class Real(NamedTuple):
    """A real number as a ball, with its exact form where one is known."""

    ball: arb
    exact: sympy.Expr | None = None

    @classmethod
    def of(cls, value: sympy.Expr) -> Self:
        """A SymPy constant at the working precision."""
        return cls(ball(value), value)

    def minus(self, other: "Real") -> arb:
        """The difference, as an exact zero or a ball of known sign; else raises `Undecided`."""
        difference = self.ball - other.ball
        if difference.contains(0) and self.exact is not None and other.exact is not None:
            difference = ball(expanded(self.exact - other.exact))
        if difference.is_zero() or not difference.contains(0):
            return difference
        raise Undecided


def enclose_root(function: Callable[[arb], Sequence[arb]], below: arb, above: arb) -> arb:
    """Enclose the root of a monotone function, negative at `below` and positive at `above`.

    `function` returns its value and its slope. Newton's method, kept inside the bracket, finds the
    root; a change of sign then proves the enclosure.
    """
    below, above = below.mid(), above.mid()
    if not function(below)[0] < 0 < function(above)[0]:
        raise Undecided
    point, step = ((below + above) / 2).mid(), abs(above - below)
    for _ in range(4 * ctx.prec):
        value, slope = function(point)
        if value.contains(0):
            break
        below, above = (point, above) if value < 0 else (below, point)
        guess = (point - value / slope).mid()
        if guess == point:
            break
        is_inside = (guess - below) * (above - guess) > 0
        is_converging = 2 * abs(guess - point) < step
        if not (is_inside and is_converging):
            guess = ((below + above) / 2).mid()
        point, step = guess, abs(guess - point)
    # Step ever further to either side of the point, until the function's sign is sure there.
    rounding = arb(2) ** -ctx.prec
    offset = (rounding if point.is_zero() else abs(point)) * rounding * (above - below).sgn()
    while abs(offset) < abs(above - below):
        offset *= 16
        before, after = (point - offset).mid(), (point + offset).mid()
        if (before - below) * offset > 0 and function(before)[0] < 0:
            below = before
        if (above - after) * offset > 0 and function(after)[0] > 0:
            above = after
    return below.union(above)


@stored
class Root(sympy.Function):  # type: ignore[misc]
    """`Root(f, a, b)`: the zero of a `Lambda` that rises from `a` to `b`, as a SymPy constant."""

    is_real = True

    @property
    def is_number(self) -> bool:
        return True

    def _eval_subs(self, old: sympy.Basic, new: sympy.Basic) -> Self:
        """It is a constant. The variable of its function is its own, whatever that is called."""
        return self

    def _xreplace(self, rule: Mapping[Any, Any]) -> tuple[Any, bool]:
        return (rule[self], True) if self in rule else (self, False)

    def enclose(self) -> arb:
        """The zero, at the working precision."""
        function, below, above = self.args
        (variable,) = function.variables
        slope = function.expr.diff(variable)
        return enclose_root(
            compile_balls([variable], [function.expr, slope]), ball(below), ball(above)
        )

    def _eval_evalf(self, prec: int) -> sympy.Float:
        return sympy.Float(refine_one(self.enclose, prec)._mpf_, precision=prec)


def _translate(node: sympy.Basic) -> tuple[Step, Sequence[sympy.Basic]]:
    """The operation at the head of an expression, and its operands."""
    if node.is_Rational:
        value = to_fmpq(node)
        return lambda: arb(value), ()
    if node in _CONSTANTS:
        return _CONSTANTS[node], ()
    if hasattr(node, "enclose"):  # A constant of ours, such as a `Root`.
        return node.enclose, ()
    if node.is_Pow and node.exp.is_Integer:
        exponent = int(node.exp)
        return lambda base: power(base, exponent), [node.base]
    if isinstance(node, sympy.Piecewise):
        (value, condition), *others = node.args
        if condition is sympy.true:
            return operator.pos, [value]
        if others and isinstance(condition, sympy.Rel) and condition.rel_op not in ("==", "!="):
            margin = condition.gts - condition.lts
            strict = condition.rel_op in ("<", ">")
            return _chooser(strict), [margin, value, sympy.Piecewise(*others)]
    if (name := type(node).__name__) in _FUNCTIONS:
        return _FUNCTIONS[name], node.args
    raise InputError(
        f"{name} cannot be evaluated with error bounds; rewrite it with powers, exp, log, erf, "
        "Abs, or trigonometric and hyperbolic functions"
    )


def _chooser(strict: bool) -> Step:
    """Picks the branch of a `Piecewise`, by the margin with which its condition holds."""

    def choose(margin: arb, chosen: arb, otherwise: arb) -> arb:
        if margin.is_zero():
            return otherwise if strict else chosen
        if margin.contains(0):
            raise Undecided
        return chosen if margin > 0 else otherwise

    return choose
