"""The points of a sweep, their rows, and the order of both."""

import hashlib
import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import accumulate, islice
from typing import Any, TypeAlias

import sympy

from symctsn.base import numbers
from symctsn.base.errors import InputError, LimitError, quote
from symctsn.base.pickles import stored
from symctsn.model.architecture import Architecture, size_of
from symctsn.model.assignment import Assignment, Catalogue
from symctsn.model.description import signs
from symctsn.model.ensemble import NO_INPUT, PARAMETERS, Ensemble, as_record, particulars
from symctsn.model.laws.foreign import is_scipy_law
from symctsn.model.laws.law import Law
from symctsn.model.laws.reading import read_law
from symctsn.model.laws.uniform import Uniform
from symctsn.piecewise.polynomial import PiecewisePolynomial
from symctsn.questions.accuracy import Digits, Tolerance, accuracy_of
from symctsn.questions.probabilities import counts_of
from symctsn.questions.refusals import read_network
from symctsn.questions.settings import Active, Settings, read_active
from symctsn.ranges.parameters import about_centre, check_used, decimal, option_name, with_law
from symctsn.results.table import Written
from symctsn.sigmoids.sigmoid import Sigmoid, range_text

MAX_VALUES = 10_000
"""Values of one parameter."""

MAX_ROWS = 1_000_000
"""Rows of a sweep."""

MAX_TOTAL_DIGITS = 100_000_000
"""Rows of a sweep, times their digits."""

AXES = (*PARAMETERS, "gain", "connectivity")
"""What can be varied. The laws come first."""

AxisValue: TypeAlias = Law | sympy.Rational


@stored
@dataclass(frozen=True)
class Grid:
    """Every combination of the `axes`' values is an ensemble, with a block of rows to itself.

    Rows are numbered from 0 in the order of `AXES`, then of the networks, then of M. With two
    biases and the sizes 1 and 2, rows 0 to 4 are the block of the first bias: M = 0 and 1 at
    N = 1, and M = 0, 1 and 2 at N = 2. Rows 5 to 9 are the same for the second bias.
    """

    networks: tuple[int | Architecture, ...]
    axes: tuple[tuple[AxisValue, ...], ...]
    form: str | sympy.Expr  # Of the sigmoid.
    active: Active | None  # The M of the rows, unless they have every M.
    digits: int
    method: str
    bistable: bool
    # For what has no axis: an input, rules, center-crossing, or a sigmoid's range.
    rest: Ensemble | None = None

    def __len__(self) -> int:
        return self.blocks * self.starts[-1]

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Pickles of 0.1.0 also hold what was cached, in other forms."""
        vars(self).update({field.name: state.get(field.name) for field in fields(self)})

    @cached_property
    def accuracy(self) -> Digits | Tolerance:
        """That of every row."""
        return accuracy_of(self.digits, self.method)

    @property
    def blocks(self) -> int:
        """The number of ensembles."""
        return math.prod(map(len, self.axes))

    @cached_property
    def starts(self) -> list[int]:
        """Where each network's rows start within a block, and then the block's length."""
        return [0, *accumulate(len(self.counts(network)) for network in self.networks)]

    def counts(self, network: int | Architecture) -> range:
        """The M that have a row."""
        return counts_of(network, self.active)

    def positions(self, block: int) -> list[int]:
        """The index of a block's value on each axis. The last axis changes fastest."""
        indices = []
        for axis in reversed(self.axes):
            block, index = divmod(block, len(axis))
            indices.append(index)
        return indices[::-1]

    def settings(self, block: int = 0) -> Settings:
        """The ensemble of a block, and how it is computed."""
        gain: sympy.Rational
        connectivity: sympy.Rational
        bias, weight, self_weight, gain, connectivity = (
            axis[index] for axis, index in zip(self.axes, self.positions(block), strict=True)
        )
        rest = self.rest or Ensemble()
        sigmoid = Sigmoid(self.form, gain, rest.sigmoid.range)
        ensemble = Ensemble(
            bias,
            weight,
            self_weight,
            sigmoid,
            connectivity,
            rest.input,
            rest.elements,
            rest.couplings,
            rest.center_crossing,
        )
        return Settings(ensemble, self.digits, self.method, self.bistable)

    # What the file holds. A change to any of this would keep older files from being taken up.

    @cached_property
    def format(self) -> int:
        """The version of the file's format: the first that has columns for all that it must say.

        Version 1 is for uniform ranges that all elements share, with no signs. Version 2 adds
        columns for any laws, and version 3 the column of a tolerance.
        """
        if self._error_cells:
            return 3
        uniform = all(isinstance(law, Uniform) for axis in self._law_axes for law in axis)
        return 1 if uniform and self.rest is None and not self._signs else 2

    def cells(self, row: int, probability: object) -> list[Any]:
        """A row, in the order of the fields of its format. Its text is that of the file."""
        block, offset = divmod(row, self.starts[-1])
        n, m, edges = self._block_rows[offset]
        positions = self.positions(block)
        cells: list[Any] = [n]
        for axis, index in zip(self._value_cells, positions, strict=True):
            cells += axis[index]
        cells += [m, probability, self._sigmoid, edges, self.bistable, self.method, self.digits]
        if self.format > 1:
            laws = [axis[index] for axis, index in zip(self._law_cells, positions, strict=False)]
            scales, names = zip(*laws, strict=True)
            cells += [*scales, *names, *self._input_cells, *self._error_cells]
        return cells

    @cached_property
    def fingerprint(self) -> str:
        """A digest of all that decides the rows."""
        networks = [
            network if isinstance(network, int) else [network.n, network.edges]
            for network in self.networks
        ]
        facts = [
            networks,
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
                [[law.record() for law in axis] for axis in self._law_axes],
                [rest.get(name) for name in ("input", "elements", "couplings")],
                self._signs,
                graph.names if isinstance(graph, Architecture) else None,
            ]
        return hashlib.sha256(json.dumps(facts).encode()).hexdigest()[:16]

    # The parts of rows, each made once, since a sweep may have a million rows.

    @property
    def _law_axes(self) -> tuple[tuple[Law, ...], ...]:
        return self.axes[: len(PARAMETERS)]

    @cached_property
    def _block_rows(self) -> list[tuple[int, int, int]]:
        """N, M and the number of edges, for each row of a block."""
        return [
            (size_of(network), m, _edge_count(network))
            for network in self.networks
            for m in self.counts(network)
        ]

    @cached_property
    def _value_cells(self) -> list[list[list[Written]]]:
        """For each value of each axis: the two ends of a law, or the one number."""
        return [[[_written(end) for end in _ends(value)] for value in axis] for axis in self.axes]

    @cached_property
    def _law_cells(self) -> list[list[tuple[Written, str]]]:
        """For each law of each axis: its scale, and the law as text."""
        return [
            [(_written(law.core.half_width), str(law)) for law in axis] for axis in self._law_axes
        ]

    @cached_property
    def _input_cells(self) -> list[Written]:
        return [_written(end) for end in (self.rest.input if self.rest else NO_INPUT)]

    @cached_property
    def _error_cells(self) -> list[float]:
        return list(self.accuracy.columns.values())

    @cached_property
    def _signs(self) -> dict[str, Any]:
        network = self.networks[0]
        return signs(network) if isinstance(network, Architecture) else {}

    @cached_property
    def _sigmoid(self) -> str:
        """The column that says what the biases are measured from, as well as what ξ is."""
        # The bracket keeps a spreadsheet from running an expression that starts with a sign.
        form = self.form if isinstance(self.form, str) else f"({self.form})"
        if self.rest is None:
            return form
        centering = " with center-crossing" if self.rest.center_crossing else ""
        return form + range_text(self.rest.sigmoid) + centering


def read_grid(n: object, varied: Mapping[str, object], m: object, settings: Settings) -> Grid:
    """A user's grid. One that is too large is refused before its values are read."""
    base = settings.ensemble
    active = None if m is None else read_active(m)
    networks = _read_networks(n, active, settings)
    given = {name: _axis_items(name, value) for name, value in varied.items() if value is not None}
    block_length = sum(len(counts_of(network, active)) for network in networks)
    _check_size(block_length * math.prod(map(len, given.values())), settings.digits)

    axes = {name: _read_axis(name, given.get(name), base) for name in AXES}
    _check_laws(axes, networks, settings)
    for name in PARAMETERS:
        if name in given:
            check_used(networks, base, name)
    return Grid(
        networks=tuple(networks),
        axes=tuple(axes.values()),
        form=base.sigmoid.form,
        active=active,
        digits=settings.digits,
        method=settings.method,
        bistable=settings.bistable,
        rest=base if particulars(base) or base.sigmoid.range else None,
    )


def _read_networks(
    n: object, active: Active | None, settings: Settings
) -> list[int | Architecture]:
    """The distinct networks, without any that is too small for the M asked for."""
    networks = list(dict.fromkeys(read_network(item, settings) for item in _listed(n, "N")))
    if len(networks) > 1 and any(isinstance(network, Architecture) for network in networks):
        raise InputError("a sweep takes several sizes or one architecture; sweep each on its own")
    return networks if active is None else active.fitting(networks)


def _read_axis(name: str, items: list[object] | None, base: Ensemble) -> tuple[AxisValue, ...]:
    """The distinct values of one axis. If none are given, it has the ensemble's own."""
    if items is None:
        return (base.sigmoid.gain if name == "gain" else getattr(base, name),)
    return tuple(dict.fromkeys(_read_value(name, item, base) for item in items))


def _check_laws(
    axes: Mapping[str, Sequence[AxisValue]],
    networks: Sequence[int | Architecture],
    settings: Settings,
) -> None:
    """Refuse now any law or rule that a later row would be refused for."""
    base, accuracy = settings.ensemble, settings.accuracy
    for name in PARAMETERS:
        for law in axes[name]:
            if not isinstance(law, Uniform):
                accuracy.check_laws(with_law(base, name, law))
    if accuracy.takes_rules and (base.elements or base.couplings):
        for network in networks:
            Assignment(Catalogue(base), network)  # Refuses a rule that this size does not fit.


def _listed(value: Any, name: str) -> list[object]:
    """One value or several, as a list."""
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


def _axis_items(name: str, value: object) -> list[object]:
    """What a user listed for an axis, still unread."""
    items = _listed(value, option_name(name))
    two_numbers = len(items) == 2 and not any(map(_is_law, items))
    if name in PARAMETERS and isinstance(value, tuple) and two_numbers:
        ends = ", ".join(map(quote, items))
        raise InputError(
            f"{name}=({ends}) could mean two things; write [({ends})] for one range, "
            "or a list of numbers for half-widths"
        )
    return items


def _read_value(name: str, item: Any, base: Ensemble) -> AxisValue:
    if name == "gain":
        return Sigmoid(base.sigmoid.form, item).gain
    if name == "connectivity":
        return replace(base, connectivity=item).connectivity
    return read_law(item, option_name(name)) if _is_law(item) else about_centre(base, name, item)


def _is_law(item: object) -> bool:
    """Whether an item gives a whole law. A number gives only a scale."""
    return (
        numbers.is_several(item)
        or isinstance(item, Law | PiecewisePolynomial)
        or is_scipy_law(item)
    )


def _check_size(rows: int, digits: int) -> None:
    most = min(MAX_ROWS, MAX_TOTAL_DIGITS // digits)
    if rows > most:
        raise LimitError(
            f"this sweep has {rows:,} rows, past the limit of {most:,} at {digits} digits; "
            "take larger steps, ask for one M, or split it"
        )


def _written(value: sympy.Rational) -> Written:
    text = decimal(value)
    return Written(text, float(text) if value.is_finite else None)


def _ends(value: AxisValue) -> tuple[sympy.Rational, ...]:
    return value.support if isinstance(value, Law) else (value,)


def _edge_count(network: int | Architecture) -> int:
    return network * (network - 1) if isinstance(network, int) else len(network.edges)
