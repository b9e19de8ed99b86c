"""One branch of the fold, evaluated in balls."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache, cached_property, lru_cache
from typing import Any, NamedTuple

import sympy
from flint import arb

from symctsn.arithmetic.balls import (
    Real,
    ball,
    compile_balls,
    enclose_root,
    expanded,
    nearest_fraction,
    proves_zero,
)
from symctsn.arithmetic.precision import Undecided
from symctsn.piecewise.terms import x
from symctsn.sigmoids.sides import SIGN
from symctsn.sigmoids.sigmoid import Sigmoid, branch, logistic_rate, turning_weight

NOT_CONVERGED = "the quadrature along the fold did not converge; check that the sigmoid is smooth"

_Z = sympy.Symbol("z")


class FoldPoint(NamedTuple):
    """A point of the fold: its parameter s, self-weight and threshold."""

    parameter: Real
    weight: Real
    level: Real


class FoldFormulas(NamedTuple):
    """The self-weight w and the threshold ε·I, and their derivatives, with `x` for s.

    An exponential is slow to evaluate, so any is `named`, and others are written as its powers.
    """

    named: Mapping[sympy.Symbol, sympy.Expr]
    weight: sympy.Expr
    weight_rate: sympy.Expr
    level: sympy.Expr
    level_rate: sympy.Expr


def derive_formulas(sigmoid: Sigmoid, side: str) -> FoldFormulas:
    """The formulas along one branch.

    >>> formulas = derive_formulas(Sigmoid(), "L")
    >>> formulas.named, formulas.weight, formulas.level
    ({z: exp(x)}, z + 2 + 1/z, x - z - 1)
    """
    sign, gain = SIGN[side], logistic_rate(sigmoid)
    if gain is None:
        half = branch(sigmoid, side)
        weight_rate = half.weight.diff(x)
        level_rate = -sign * half.output * weight_rate  # Along the fold, dI = −ξ·dw.
        return _in_powers(half.weight, weight_rate, sign * half.net_input, level_rate)
    # This is σ's fold, stretched. That is derived only once, since a sweep may have many gains.
    standard, span = _logistic_formulas(), sigmoid.upper - sigmoid.lower
    weight, weight_rate = standard.weight / (gain * span), standard.weight_rate / span
    net_input, input_rate = standard.level.xreplace({x: gain * x}) / gain, standard.level_rate
    if sigmoid.lower != 0:
        net_input -= sigmoid.lower * weight
        input_rate -= sigmoid.lower * weight_rate
    named = {_Z: sympy.exp(gain * x, evaluate=False)}
    return FoldFormulas(named, weight, weight_rate, sign * net_input, sign * input_rate)


@cache
def _logistic_formulas() -> FoldFormulas:
    """Those of σ on side L. Expanded, they are short sums of powers of z = eˢ."""
    half = branch(Sigmoid(), "L")
    weight, net_input = sympy.expand(half.weight), sympy.expand(half.net_input)
    return _in_powers(weight, weight.diff(x), net_input, net_input.diff(x))


def _in_powers(*formulas: sympy.Expr) -> FoldFormulas:
    """Name the simplest exponential z, and write as powers of z the exponentials that are."""

    def complexity(exponential: sympy.exp) -> tuple[Any, ...]:
        rate, rest = exponential.exp.as_coeff_Mul()
        return sympy.default_sort_key(rest), abs(rate), bool(rate < 0)

    exponentials = [node for node in sympy.Tuple(*formulas).atoms(sympy.exp) if node.has(x)]
    if not exponentials:
        return FoldFormulas({}, *formulas)
    base = min(exponentials, key=complexity)
    ratios = {node: node.exp / base.exp for node in exponentials}
    powers = {node: _Z**ratio for node, ratio in ratios.items() if ratio.is_Integer}
    return FoldFormulas({_Z: base}, *(formula.xreplace(powers) for formula in formulas))


class BallBranch:
    """The self-weight and the threshold ε·I along one branch, as functions of its parameter s.

    `weight`, `level` and `output` each give a value at s, and its derivative there.
    """

    def __init__(self, sigmoid: Sigmoid, side: str) -> None:
        self.sigmoid, self.sign, self.branch = sigmoid, SIGN[side], branch(sigmoid, side)
        self.limit = sigmoid.upper if side == "L" else sigmoid.lower  # Of the output, far out.
        self.formulas = formulas = derive_formulas(sigmoid, side)
        self.weight = compile_balls([x], [formulas.weight, formulas.weight_rate], formulas.named)
        self.level = compile_balls([x], [formulas.level, formulas.level_rate], formulas.named)

    @cached_property
    def output(self) -> Callable[[arb], list[arb]]:
        return compile_balls([x], [self.branch.output, self.branch.slope])

    @property
    def level_formula(self) -> sympy.Expr:
        """The threshold, in `x` alone."""
        return self.sign * self.branch.net_input

    def variable_at(self, parameter: arb) -> arb:
        """The variable in which to integrate along the fold, at a value of s.

        It is s itself, unless s has a finite end, as on side R of a Hill function. It is then the
        logarithm of the distance from that end, since `hill:1.001` has w = 10 at s = 1e-1000.
        """
        end = self.branch.end
        return abs(parameter - ball(end)).log() if end.is_finite else parameter

    def parameter_at(self, variable: arb) -> tuple[arb, arb]:
        """s at a value of that variable, and its rate of change."""
        if not self.branch.end.is_finite:
            return variable, arb(1)
        offset = -self.sign * variable.exp()
        return ball(self.branch.end) + offset, offset

    def extension(self, weight: sympy.Expr) -> Real:
        """The threshold at a self-weight of w* or less."""
        return Real.of(
            expanded(self.sign * (self.branch.corner - self.branch.saturated_output * weight))
        )

    def place(self, weight: sympy.Expr) -> FoldPoint:
        """The point at a self-weight of w* or more, which may be infinite."""
        target = Real.of(weight)
        if weight is sympy.oo:
            level = self.branch.end if self.limit == 0 else -sympy.sign(self.limit) * sympy.oo
            return FoldPoint(Real.of(self.branch.end), target, Real.of(self.sign * level))
        if target.minus(Real.of(self.sigmoid.critical_weight)).is_zero():
            return FoldPoint(Real.of(self.sigmoid.inflection), target, self.extension(weight))

        def excess(parameter: arb) -> tuple[arb, arb]:
            value, slope = self.weight(parameter)
            return value - target.ball, slope

        near = ball(self.sigmoid.inflection)
        for far in self._outward():
            gap, _ = excess(far)
            if gap > 0:
                break
            if gap < 0:
                near = far
        root = enclose_root(excess, near, far)
        # An algebraic sigmoid can put a rational threshold exactly on a knot.
        guess = nearest_fraction(root)
        if guess is not None and proves_zero(self.branch.weight.subs(x, guess) - weight):
            return FoldPoint(Real.of(guess), target, Real.of(self.level_formula.subs(x, guess)))
        return FoldPoint(Real(root), target, Real(self.level(root)[0]))

    def crossing(self, level: arb, below: arb, above: arb) -> arb:
        """Where the threshold passes a level, between two parameters on either side of that."""

        def excess(parameter: arb) -> tuple[arb, arb]:
            value, slope = self.level(parameter)
            return value - level, slope

        return enclose_root(excess, below, above)

    def turning_place(self, near: FoldPoint, far: FoldPoint) -> FoldPoint | None:
        """The point between two at which the output is zero, so that the threshold turns back."""
        if self.sigmoid.lower.is_nonnegative or self.sigmoid.upper.is_nonpositive:
            return None
        if far.weight.exact is sympy.oo:
            beyond = next(s for s in self._outward() if self.sign * self.output(s)[0] > 0)
            far = far._replace(parameter=Real(beyond))
        below, above = (near, far) if self.sign > 0 else (far, near)
        if not self._output_at(below) < 0 < self._output_at(above):
            return None
        root = Real(enclose_root(self.output, below.parameter.ball, above.parameter.ball))
        guess = nearest_fraction(root.ball)
        if guess is not None and proves_zero(self.branch.output.subs(x, guess)):
            root = Real.of(guess)
        level = (
            Real(self.sign * root.ball) if root.exact is None else Real.of(self.sign * root.exact)
        )
        return FoldPoint(root, Real(self.weight(root.ball)[0]), level)

    def _output_at(self, place: FoldPoint) -> arb:
        """ξ at a point, as an exact zero or a ball of known sign."""
        value, exact = self.output(place.parameter.ball)[0], place.parameter.exact
        turn = turning_weight(self.sigmoid)  # Both sides reach it, but only one turns there.
        if turn is not None and place.weight.exact == turn and value.contains(0):
            return arb(0)
        known = None if exact is None else self.branch.output.subs(x, exact)
        return Real(value, known).minus(Real.of(sympy.S.Zero))

    def _outward(self) -> Iterator[arb]:
        """Parameters ever further from the inflection."""
        start = ball(self.sigmoid.inflection)
        unit = ball((self.sigmoid.upper - self.sigmoid.lower) * self.sigmoid.critical_weight) / 4
        for step in range(1, 200_000):
            if self.branch.end.is_finite:
                end = ball(self.branch.end)
                point = (end + (start - end) / 2**step).mid()
            else:
                point = (start + self.sign * unit * 2**step).mid()
            if not self.weight(point)[0].is_finite():
                break
            yield point
        raise Undecided


ball_branch = lru_cache(maxsize=32)(BallBranch)
