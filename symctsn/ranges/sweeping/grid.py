"""The points of a sweep, their rows, and the order of both."""

import hashlib
import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import accumulate, islice
from typing import Any, TypeAlias

import sympy

from symctsn.base import numbers
from symctsn.base.errors import InputError, LimitError, quote
from symctsn.base.pickles import stored
from symctsn.element.methods import read_method
from symctsn.model.architecture import Architecture, size_of
from symctsn.model.assignment import Assignment, Catalogue
from symctsn.model.description import signs
from symctsn.model.ensemble import NO_INPUT, PARAMETERS, Ensemble, as_record, particulars
from symctsn.model.laws.foreign import is_scipy_law
from symctsn.model.laws.law import Law
from symctsn.model.laws.reading import read_law
from symctsn.model.laws.uniform import Uniform
from symctsn.piecewise.polynomial import PiecewisePolynomial
from symctsn.questions.routes import read_network
from symctsn.questions.settings import PASSAGE, Active, Settings, read_active
from symctsn.ranges.parameters import about_centre, check_used, decimal, spoken
from symctsn.results.estimate import unit
from symctsn.results.table import Written
from symctsn.sigmoids.sigmoid import Sigmoid, range_text

MAX_VALUES = 10_000
"""Values of one parameter."""

MAX_ROWS = 1_000_000
"""Rows of a sweep."""

MAX_TOTAL_DIGITS = 100_000_000
"""Rows of a sweep, times their digits."""

AXES = (*PARAMETERS, "gain", "connectivity")

Network = int | Architecture
Value: TypeAlias = Law | sympy.Rational


@stored
@dataclass(frozen=True)
class Grid:
    """Every combination of the `axes`' values is an ensemble, with a block of rows to itself.

    Rows are numbered from 0 in the order of `AXES`, then of the networks, then of M.
    """

    networks: tuple[Network, ...]
    axes: tuple[tuple[Value, ...], ...]
    form: str | sympy.Expr
    active: Active | None
    digits: int
    method: str
    bistable: bool
    rest: Ensemble | None = None  # For what has no axis, if the ensemble has any such thing.

    def __len__(self) -> int:
        return self.blocks * self.starts[-1]

    @property
    def blocks(self) -> int:
        """The number of ensembles."""
        return math.prod(map(len, self.axes))

    @cached_property
    def format(self) -> int:
        """1 if it has only uniform ranges, alike for all elements, and no signs; else 2.

        With a tolerance it is 3.
        """
        if self.method == PASSAGE:
            return 3
        uniform = all(isinstance(law, Uniform) for axis in self.axes[:3] for law in axis)
        return 1 if uniform and self.rest is None and not self._signs else 2

    @cached_property
    def starts(self) -> list[int]:
        """Where each network's rows start within a block, and then the block's length."""
        return [0, *accumulate(len(self.counts(network)) for network in self.networks)]

    def counts(self, network: Network) -> range:
        """The M that have a row."""
        if self.active is None:
            return range(size_of(network) + 1)
        m = self.active.of(size_of(network))
        return range(m, m + 1)

    def positions(self, block: int) -> list[int]:
        """The index of a block's value on each axis."""
        found = []
        for axis in reversed(self.axes):
            block, index = divmod(block, len(axis))
            found.append(index)
        return found[::-1]

    def settings(self, block: int = 0) -> Settings:
        """The ensemble of a block, and how it is computed."""
        bias, weight, self_weight, gain, connectivity = (
            axis[index] for axis, index in zip(self.axes, self.positions(block), strict=True)
        )
        rest = self.rest or Ensemble()
        sigmoid = Sigmoid(self.form, gain, rest.sigmoid.range)
        particular = rest.input, rest.elements, rest.couplings
        ensemble = Ensemble(bias, weight, self_weight, sigmoid, connectivity, *particular)
        return Settings(ensemble, self.digits, self.method, self.bistable)

    def __getstate__(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Pickles of 0.1.0 also hold what was cached, in other forms."""
        vars(self).update({each.name: state.get(each.name) for each in fields(self)})

    def cells(self, row: int, probability: object) -> list[Any]:
        """A row, in the order of the fields of its format. Its text is that of the file."""
        block, offset = divmod(row, self.starts[-1])
        n, m, edges = self._outcomes[offset]
        chosen = zip(self._texts, positions := self.positions(block), strict=True)
        values = [cell for axis, index in chosen for cell in axis[index]]
        return [
            n,
            *values,
            m,
            probability,
            self._sigmoid,
            edges,
            self.bistable,
            self.method,
            self.digits,
            *(self._law_cells(positions) if self.format > 1 else ()),
            *([unit(self.digits)] if self.format > 2 else ()),
        ]

    def _law_cells(self, positions: list[int]) -> list[str]:
        chosen = zip(self._law_texts, positions, strict=False)
        scales, names = zip(*(axis[index] for axis, index in chosen), strict=True)
        return [*scales, *names, *map(_written, self.rest.input if self.rest else NO_INPUT)]

    @cached_property
    def _law_texts(self) -> list[list[tuple[Written, str]]]:
        return [[(_written(e.core.half_width), str(e)) for e in axis] for axis in self.axes[:3]]

    @cached_property
    def _signs(self) -> dict[str, Any]:
        return signs(graph) if isinstance(graph := self.networks[0], Architecture) else {}

    @cached_property
    def fingerprint(self) -> str:
        """A digest of all that decides the rows. It is part of the file format."""
        facts = [
            [each if isinstance(each, int) else [each.n, each.edges] for each in self.networks],
            [[[str(end) for end in _ends(value)] for value in axis] for axis in self.axes],
            self._sigmoid,
            None if self.active is None else str(self.active),
            self.digits,
            self.method,
            self.bistable,
        ]
        if self.format > 1:
            rest, graph = as_record(self.rest or Ensemble()), self.networks[0]
            facts += [
                [[law.record() for law in axis] for axis in self.axes[:3]],
                [rest.get(name) for name in ("input", "elements", "couplings")],
                self._signs,
                graph.names if isinstance(graph, Architecture) else None,
            ]
        return hashlib.sha256(json.dumps(facts).encode()).hexdigest()[:16]

    @cached_property
    def _outcomes(self) -> list[tuple[int, int, int]]:
        return [
            (size_of(each), m, _edge_count(each))
            for each in self.networks
            for m in self.counts(each)
        ]

    @cached_property
    def _texts(self) -> list[list[list[Written]]]:
        return [[[*map(_written, _ends(value))] for value in axis] for axis in self.axes]

    @cached_property
    def _sigmoid(self) -> str:
        # The bracket keeps a spreadsheet from running an expression that starts with a sign.
        form = self.form if isinstance(self.form, str) else f"({self.form})"
        return form + range_text(self.rest.sigmoid) if self.rest else form


def read_grid(
    n: object,
    varied: Mapping[str, object],
    m: object,
    settings: Settings,
) -> Grid:
    """A user's grid. One that is too large is refused before its values are read."""
    base, places, chosen, flag = settings
    active = None if m is None else read_active(m)
    networks = list(dict.fromkeys(read_network(each, settings) for each in _listed(n, "N")))
    if len(networks) > 1 and any(isinstance(each, Architecture) for each in networks):
        raise InputError("a sweep takes several sizes or one architecture; sweep each on its own")
    networks = active.fitting(networks) if active else networks
    given = {name: _items(name, value) for name, value in varied.items() if value is not None}
    block = len(networks) if active else sum(size_of(each) + 1 for each in networks)
    _check_size(block * math.prod(map(len, given.values())), places)
    own = {**vars(base), "gain": base.sigmoid.gain}
    axes = tuple(
        tuple(dict.fromkeys(_value(name, item, base) for item in given[name]))
        if name in given
        else (own[name],)
        for name in AXES
    )
    for name, axis in zip(PARAMETERS, axes, strict=False):
        for law in (each for each in axis if not isinstance(each, Uniform)):
            read_method(
                "quadrature" if settings.error else chosen, Ensemble(**{**vars(base), name: law})
            )
    for network in networks if (base.elements or base.couplings) and not settings.error else ():
        Assignment(Catalogue(base), network)  # Refuses a rule that one of the sizes does not fit.
    for name in (each for each in PARAMETERS if each in given):
        check_used(networks, base, name)
    plain = not (particulars(base) or base.sigmoid.range)
    rest = None if plain else base
    return Grid(tuple(networks), axes, base.sigmoid.form, active, places, chosen, flag, rest)


def _listed(value: Any, name: str) -> list[object]:
    if isinstance(value, Mapping | set | frozenset):
        raise InputError(f"the values of {name} need an order; give a list, not {quote(value)}")
    several = numbers.is_several(value) and not isinstance(value, Law)
    items = list(islice(value, MAX_VALUES + 1)) if several else [value]
    if not items:
        raise InputError(f"there are no values of {name} to sweep; give at least one")
    if len(items) > MAX_VALUES:
        raise too_many_values(name)
    return items


def too_many_values(name: str) -> LimitError:
    """The refusal of an axis that is too long."""
    return LimitError(f"{name} has more than the limit of {MAX_VALUES} values; take larger steps")


def _items(name: str, value: object) -> list[object]:
    items = _listed(value, spoken(name))
    two_numbers = len(items) == 2 and not any(map(_is_law, items))
    if name in PARAMETERS and isinstance(value, tuple) and two_numbers:
        ends = ", ".join(map(quote, items))
        raise InputError(
            f"{name}=({ends}) could mean two things; write [({ends})] for one range, "
            "or a list of numbers for half-widths"
        )
    return items


def _value(name: str, item: object, base: Ensemble) -> Value:
    if name == "gain":
        return Sigmoid(base.sigmoid.form, item).gain
    if name == "connectivity":
        return replace(base, connectivity=item).connectivity
    return read_law(item, spoken(name)) if _is_law(item) else about_centre(base, name, item)


def _is_law(item: object) -> bool:
    return (
        numbers.is_several(item)
        or isinstance(item, Law | PiecewisePolynomial)
        or is_scipy_law(item)
    )


def _check_size(rows: int, digits: int) -> None:
    if rows > (most := min(MAX_ROWS, MAX_TOTAL_DIGITS // digits)):
        raise LimitError(
            f"this sweep has {rows:,} rows, past the limit of {most:,} at {digits} digits; "
            "take larger steps, ask for one M, or split it"
        )


def _written(value: sympy.Rational) -> Written:
    return Written(text := decimal(value), float(text) if value.is_finite else None)


def _ends(value: Value) -> tuple[sympy.Rational, ...]:
    return value.support if isinstance(value, Law) else (value,)


def _edge_count(network: Network) -> int:
    return network * (network - 1) if isinstance(network, int) else len(network.edges)
