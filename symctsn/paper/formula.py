"""A printed formula as data: what it says, what it should equal, and where to compare the two."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise, product
from typing import Any, NamedTuple

import sympy

Values = Mapping[sympy.Symbol, sympy.Expr]


@dataclass(frozen=True)
class Statement:
    """One equation or inequality of a formula, such as one side's, or one step of a derivation.

    `derived` is the true value, or a function that derives it. The instances are compared with
    it, unless `reference` gives the same value by another route. A proof starts from it, unless
    there is a `definition` that lies further back.

    An antiderivative may be off by a constant, which is fixed where `anchor` says. A density may
    take any value at a single point, but must have the right mass there.
    """

    name: str
    printed: sympy.Basic
    derived: sympy.Basic | Callable[[], sympy.Basic]
    reference: sympy.Basic | None = None
    corrected: sympy.Basic | None = None
    anchor: Values | None = None
    is_density: bool = False
    definition: sympy.Basic | None = None

    @property
    def meant(self) -> sympy.Basic:
        """The line with its correction, if it has one."""
        return self.printed if self.corrected is None else self.corrected

    @property
    def restriction(self) -> sympy.Basic:
        """Where the correction applies. One with a single case has no value elsewhere."""
        single = self.meant.is_Piecewise and len(self.meant.args) == 1
        return self.meant.args[0].cond if single else sympy.true

    def truth(self) -> sympy.Basic:
        """`derived`, as an expression."""
        return self.derived if isinstance(self.derived, sympy.Basic) else self.derived()

    def start(self) -> sympy.Basic:
        """The true side, as a proof takes it up."""
        return self.truth() if self.definition is None else self.definition


class Rule(NamedTuple):
    """A rewriting, under the `name` that the steps of a proof show.

    It raises `Undecidable` on any expression for which it would not be sound.
    """

    name: str
    rewrite: Callable[[sympy.Basic], sympy.Basic]

    def __call__(self, expression: sympy.Basic) -> sympy.Basic:
        return self.rewrite(expression)


@dataclass(frozen=True)
class Regime:
    """One case of a proof. `values` write the symbols so that every branch in it is decided.

    The `rules` are applied first, to both sides. The calls in `opaque` stay unevaluated, so the
    proof holds whatever their values. Those in `named` are written out only if the difference needs
    it. If `lines` names some, the regime is for those alone. A `label` says
    which case it is, if its values do not.
    """

    values: Values = field(default_factory=dict)
    opaque: Collection[Any] = ()
    rules: Sequence[Rule] = ()
    named: Collection[Any] = ()
    lines: Collection[str] = ()
    label: str = ""


@dataclass(frozen=True, eq=False)
class Formula:
    """A formula of the paper, under a permanent id. It holds no verdict.

    Attributes
    ----------
    instances
        Exact inputs, smallest first.
    regimes
        The cases of a proof. Together they cover the `assumptions`, which the paper states.
    condition
        A restriction to try if the formula does not hold in general.
    reach
        Where the true value is quick to find, for inputs beyond the instances.
    from_user
        Whether a user's version stands in place of the printed line.
    proof
        How the proof goes, in a sentence or two.
    lemmas, uses
        What the proof needs: formulas that the paper does not print, and the ids of those it does.
    argued
        Any step of the proof that is reasoning in prose, which the machine does not check.
    missing
        What keeps a formula without regimes from a proof.
    names
        Further functions that a user may write, and the paper's own definitions of its short names.
    """

    id: str
    place: str
    subject: str
    lines: Sequence[Statement]
    instances: Sequence[Values]
    regimes: Sequence[Regime] = ()
    assumptions: Sequence[sympy.Basic] = ()
    condition: sympy.Basic | None = None
    note: str = ""
    reach: sympy.Basic = sympy.true
    from_user: bool = False
    proof: str = "The difference simplifies to zero in every case."
    lemmas: Sequence["Formula"] = ()
    uses: Sequence[str] = ()
    argued: str = ""
    missing: str = ""
    names: Mapping[str, Any] = field(default_factory=dict)

    @property
    def section(self) -> str:
        """Such as 5.3 or A.2. Each place starts with "section" or "appendix", and then this."""
        return self.place.split()[1].rstrip(",")


def steps(printed: Sequence[sympy.Basic], derived: Any, reference: Any = None) -> list[Statement]:
    """The lines of a derivation, numbered from 1, which should all have one value."""
    names = map(str, range(1, len(printed) + 1)) if len(printed) > 1 else [""]
    return [
        Statement(name, step, derived, reference) for name, step in zip(names, printed, strict=True)
    ]


def densities(lines: Iterable[Statement]) -> list[Statement]:
    """Some lines, as densities in x."""
    return [replace(line, is_density=True) for line in lines]


def table(symbols: Sequence[sympy.Symbol], *rows: Sequence[Any]) -> list[Values]:
    """Instances, one for each row of integers or fractions."""
    return [dict(zip(symbols, map(sympy.Rational, row), strict=True)) for row in rows]


def each(symbol: sympy.Symbol, values: Iterable[Any]) -> list[Values]:
    """Instances of one symbol."""
    return table([symbol], *([value] for value in values))


def cross(*tables: Sequence[Values]) -> list[Values]:
    """Every way to take one row from each table."""
    return [{k: v for row in rows for k, v in row.items()} for rows in product(*tables)]


def positive() -> sympy.Symbol:
    """A new symbol for any positive number."""
    return sympy.Dummy("p", positive=True)


def natural() -> sympy.Symbol:
    """A new symbol for any whole number from 0 up."""
    return sympy.Dummy("n", integer=True, nonnegative=True)


def zones(*knots: Any) -> list[sympy.Expr]:
    """The real line in symbols: each rising knot, and any point before, between or after."""
    ends, gap = list(dict.fromkeys(map(sympy.expand, knots))), positive()
    between = [start + (end - start) / (1 + gap) for start, end in pairwise(ends)]
    return [ends[0] - gap, *ends, *between, ends[-1] + gap]


def cases(*branches: tuple[Any, Any]) -> sympy.Expr:
    """A `Piecewise` that keeps its branches as written. The first that applies is taken."""
    return sympy.Piecewise(*branches, evaluate=False)


def total(term: Any, *ranges: tuple[Any, Any, Any]) -> sympy.Expr:
    """A `Sum`, with its ranges outermost first, as they are printed."""
    return sympy.Sum(term, *reversed(ranges))
