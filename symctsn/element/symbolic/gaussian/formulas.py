"""The derived closed forms, by name."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, partial
from types import MappingProxyType

import sympy

from symctsn.arithmetic.precision import LOCK
from symctsn.base import numbers
from symctsn.base.errors import UnknownFormula, quote
from symctsn.element import symbols
from symctsn.element.symbolic.gaussian import derivation, normal
from symctsn.element.symbolic.gaussian.normal import START, Steps, combine, normal_mean
from symctsn.element.symbols import A, U, theta_max, theta_min
from symctsn.piecewise.terms import x
from symctsn.piecewise.variable import read_symbol
from symctsn.results.result import Result
from symctsn.results.table import Table
from symctsn.sigmoids.fold import w
from symctsn.sigmoids.sides import SIDES

Entry = tuple[str, str, Callable[[], sympy.Expr]]

_USED = {
    symbol.name: symbol for symbol in (x, w, symbols.mu, symbols.sigma, U, A, *symbols.LATEX_NAMES)
}


@dataclass(frozen=True, repr=False, eq=False)
class GaussianFormulas(Result, Mapping[str, sympy.Expr]):
    """A mapping from names to SymPy expressions. Each is derived when it is first read."""

    _renamed: tuple[tuple[sympy.Symbol, sympy.Symbol], ...] = ()

    def __getitem__(self, name: str) -> sympy.Expr:
        if name not in self:
            raise UnknownFormula(f"unknown formula {quote(name)}; choose from {', '.join(self)}")
        return _derived(name).xreplace(dict(self._renamed))

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and name in _ENTRIES

    def __iter__(self) -> Iterator[str]:
        return iter(_ENTRIES)

    def __len__(self) -> int:
        return len(_ENTRIES)

    @property
    def symbols(self) -> Mapping[str, sympy.Symbol]:
        """Every symbol that the expressions use, by name."""
        theirs = dict(self._renamed)
        return MappingProxyType({name: theirs.get(own, own) for name, own in _USED.items()})

    def latex(self, name: str) -> str:
        """Write an expression in LaTeX, with the bounds as the paper writes them.

        Parameters
        ----------
        name : str
            One of the mapping's keys.

        Returns
        -------
        str
            The LaTeX, without dollar signs.
        """
        theirs = self.symbols
        names = {theirs[own.name]: written for own, written in symbols.LATEX_NAMES.items()}
        return str(sympy.latex(self[name], symbol_names=names))

    def _summary(self) -> Table:
        rows = [(name, meaning) for name, (meaning, _) in _ENTRIES.items()]
        return Table(["Closed forms of the Gaussian approximation"], ["name", "meaning"], rows)

    def _table(self) -> Table:
        summary = self._summary()
        rows = [(name, meaning, self[name]) for name, meaning in summary.rows]
        return Table(summary.heading, [*summary.columns, "formula"], rows)


def gaussian_formulas(
    *, symbol: sympy.Symbol | Mapping[str, sympy.Symbol] | None = None
) -> GaussianFormulas:
    r"""The closed forms of the Gaussian approximation, derived by SymPy.

    They hold for self-weights below, across and above 4, which the printed ones do not.

    Parameters
    ----------
    symbol : sympy.Symbol or mapping, optional
        Your own symbol, to take the place of each formula's variable, `x` or `w`. A mapping from
        the names in the result's `symbols` replaces any of those.

    Returns
    -------
    GaussianFormulas
        An immutable mapping from names to SymPy expressions. Printing it lists the names.

    Raises
    ------
    InputError
        If `symbol` has an unknown name, or would make two symbols of a formula alike.

    Notes
    -----
    These are :math:`\hat F`, :math:`\hat\chi` and the :math:`G` terms, of section 8 and A.6.

    Examples
    --------
    >>> import symctsn as ct
    >>> formulas = ct.gaussian_formulas()
    >>> formulas["variance-on"]
    U*(w_max - w_min)**2/12
    >>> formulas["theta-L"].subs(formulas.symbols["w"], 6)
    -14
    >>> print(formulas.latex("mean-on"))
    \frac{U \left(w_{\max} + w_{\min}\right)}{2}
    """
    if symbol is None:
        return GaussianFormulas()
    given = symbol if isinstance(symbol, Mapping) else {"x": symbol, "w": symbol}
    numbers.known_keys(given, _USED, "symbol")
    final = {own: read_symbol(given.get(name), own, ()) for name, own in _USED.items()}
    for own, theirs in final.items():  # No formula has both x and w, so those may share a symbol.
        others = (other for key, other in final.items() if key != own and {key, own} != {x, w})
        read_symbol(theirs, sympy.Dummy(), others)
    return GaussianFormulas(tuple(pair for pair in final.items() if pair[0] != pair[1]))


@cache
def _derived(name: str) -> sympy.Expr:
    with LOCK:
        return _ENTRIES[name][1]()


def _moment(index: int, counts: Mapping[str, sympy.Symbol]) -> sympy.Expr:
    parts = (count * derivation.input_moments(kind)[index] for kind, count in counts.items())
    return sympy.Add(*parts)


def _piecewise(side: str, steps: Steps) -> sympy.Expr:
    """A function whose knots come in rising order."""
    values, total = [], sympy.S.Zero
    for step in steps.values():
        total = sympy.expand(total + step)
        values.append(total)
    before = sympy.Lt if side == "R" else sympy.Le  # As Î⁻¹ has it, where Î is flat.
    conditions = [*(before(x, knot) for knot in list(steps)[1:]), True]
    cases = zip(values, conditions, strict=True)
    return sympy.Piecewise(*cases).xreplace(derivation.moved_bounds(side))


def _boundary(side: str) -> sympy.Expr:
    steps = {knot: sympy.factor(step) for knot, step in derivation.boundary(side).items()}
    later = (sympy.Piecewise((step, x > k), (0, True)) for k, step in steps.items() if k != START)
    return sympy.Add(steps[START], *later).xreplace(derivation.moved_bounds(side))


def _g_term(side: str, factor: sympy.Expr, steps: Callable[[], Steps]) -> sympy.Expr:
    mean = normal_mean(combine((factor, steps())))
    return mean.as_expr().xreplace(derivation.moved_bounds(side))


def _chi(side: str) -> sympy.Expr:
    mean, area = derivation.scaled_chi(side, False, False)
    tails = mean._replace(base=sympy.S.Zero).as_expr()
    return (sympy.cancel(mean.base / area) + tails / area).xreplace(derivation.moved_bounds(side))


def _shared() -> Iterator[Entry]:
    for index, moment in enumerate(("mean", "variance")):
        yield f"{moment}-on", f"{moment} of U ON inputs", partial(_moment, index, {"on": U})
    yield "g", "the normal density", lambda: normal.DENSITY
    for k, (name, factor) in enumerate((("G", ""), ("G-x", "x·"), ("G-x2", "x²·"))):
        yield name, f"∫ {factor}g dx", partial(normal.antiderivative, x**k)


def _of_side(side: str) -> Iterator[Entry]:
    for index, moment in enumerate(("mean", "variance")):
        active, both = {side: A}, {"on": U, side: A}
        yield f"{moment}-active", f"{moment} of A ACTIVE inputs", partial(_moment, index, active)
        yield moment, f"{moment} of the total input", partial(_moment, index, both)
    yield "I", "Î(w), the straight branch", partial(derivation.straight, side)
    yield "I-inverse", "Î⁻¹(x)", partial(derivation.straight_inverse, side)
    yield "theta", "Θ̂(w) = ∫ Î dw", partial(derivation.straight_integral, side)
    for point, bias in (("A", theta_max), ("B", theta_min)):
        yield from _of_point(side, point, bias)
    yield "F", "F̂(x), the chance that θ < Î(w) − x", partial(_boundary, side)
    yield "chi", "χ̂ = ∫ F̂·g dx", partial(_chi, side)


def _of_point(side: str, point: str, bias: sympy.Symbol) -> Iterator[Entry]:
    crossing = partial(derivation.crossing, bias)
    integral = partial(derivation.integral_at_crossing, side, bias)
    hat = f"{point}\N{COMBINING CIRCUMFLEX ACCENT}"
    yield point, f"{hat}(x), where Î − x meets {bias}", lambda: _piecewise(side, crossing())
    yield f"G-{point}", f"∫ {hat}·g dx", partial(_g_term, side, 1, crossing)
    yield f"G-x{point}", f"∫ x·{hat}·g dx", partial(_g_term, side, x, crossing)
    yield f"G-theta-{point}", f"∫ Θ̂({hat})·g dx", partial(_g_term, side, 1, integral)


_ENTRIES = {name: (meaning, derive) for name, meaning, derive in _shared()} | {
    f"{name}-{side}": (meaning, derive)
    for side in SIDES
    for name, meaning, derive in _of_side(side)
}
