"""Set a population's counts of ACTIVE neurons beside those that chance would give."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np
import sympy

from symctsn.arithmetic.balls import evaluate
from symctsn.arithmetic.doubles import Doubles
from symctsn.base import text
from symctsn.base.errors import InputError, SymctsnWarning
from symctsn.base.pickles import stored
from symctsn.base.result import Listing
from symctsn.base.table import Table, Written
from symctsn.empirical import binomial
from symctsn.empirical.classification import Networks, Pair, Stack, gather, judge
from symctsn.empirical.draws import columns_by_law
from symctsn.empirical.statuses import assumptions, common_input
from symctsn.model.architecture import Architecture
from symctsn.model.assignment import Assignment, Catalogue
from symctsn.model.description import facts
from symctsn.model.ensemble import Ensemble, read_ensemble
from symctsn.model.network import Network
from symctsn.questions.distribution import distribution
from symctsn.sigmoids.sigmoid import Sigmoid

_DIGITS = 6


@stored
class Tally(NamedTuple):
    """The networks with exactly `m` neurons ACTIVE: as `observed`, and as `expected` by chance.

    `probability` is exact, to 30 digits. `p_value` is from the two-sided exact binomial test of
    this row alone, which takes the networks to be independent.
    """

    m: int
    observed: int
    expected: sympy.Number
    probability: sympy.Number
    p_value: sympy.Number


@dataclass(frozen=True, repr=False)
class Comparison(Listing[Tally]):
    """A `Tally` for each m from 0 to `n`."""

    _rows: tuple[Tally, ...]
    ensemble: Ensemble
    _assumed: tuple[str, ...] = field(default=(), compare=False)
    _input: list[float] | None = field(default=None, compare=False)

    @property
    def n(self) -> int:
        """The number of neurons in each network."""
        return len(self._rows) - 1

    @property
    def count(self) -> int:  # type: ignore[override]
        """The number of networks."""
        return sum(row.observed for row in self._rows)

    def _items(self) -> Sequence[Tally]:
        return self._rows

    def _table(self) -> Table:
        networks = text.counted(self.count, "network")
        title = f"M of {self.n} neurons ACTIVE in {networks}, against chance"
        about = {"n": self.n, "networks": self.count, "input": self._input}
        return Table(
            [title, *self._assumed, f"Ensemble: {self.ensemble}"],
            Tally._fields,
            self._rows,
            facts(self.ensemble, **about, test="exact binomial, two-sided"),
            legend="Each p-value is from a two-sided exact binomial test of its row alone.",
        )

    def _summary(self) -> Table:
        count = self.count
        cells = (
            (m, seen, f"{seen / count:.1%}", expected, f"{float(chance):.1%}", p_value)
            for m, seen, expected, chance, p_value in self._rows
        )
        rows = [[Written(str(cell), 0) for cell in row] for row in cells]  # Aligned as numbers.
        names = ["M", "observed", "share", "expected", "chance", "p-value"]
        return replace(self._table(), columns=names, rows=rows)


def compare(
    networks: Network | Networks,
    ensemble: Ensemble | None = None,
    *,
    inputs: object = None,
    input_of: Mapping[Any, Pair] | None = None,
) -> Comparison:
    """Classify networks of one size, and test the count for each M against an ensemble.

    It warns if the networks lie outside the ensemble, or have gains or inputs that it lacks. They
    are classified with its sigmoid; if they all carry that sigmoid's gain, it is applied once. A
    network with no external input takes the ensemble's, unless `inputs` or `input_of` is given.

    >>> quiet = Network([[0]], [0], orientation="to-from")
    >>> row = compare([quiet] * 10)[1]
    >>> row.observed, row.expected, row.p_value
    (10, 2.63335, 1.60355e-6)
    """
    ensemble, stacks = read_ensemble(ensemble), gather(networks, inputs, input_of)
    sizes = sorted({stack.biases.shape[1] for stack in stacks})
    if not sizes:
        raise InputError("there are no networks to compare; give at least one")
    if len(sizes) > 1:
        raise InputError(
            f"the networks have {len(sizes)} different sizes, from {sizes[0]} to {sizes[-1]} "
            "neurons; compare those of each size separately"
        )
    network, catalogue = _network(stacks, ensemble), Catalogue(ensemble)
    exact = [sympy.Rational(value) for value in distribution(network, ensemble, digits=40)]
    laws = Assignment(catalogue, network)
    allowed = np.array([catalogue.kinds.items[kind].input for kind in laws.kind_of], float)
    if inputs is None and not input_of:
        stacks = [_with_input(stack, allowed) for stack in stacks]
    sigmoid, gain = ensemble.sigmoid, float(ensemble.sigmoid.gain)
    if all((stack.gains == gain).all() for stack in stacks):
        sigmoid = Sigmoid(sigmoid.form, range=sigmoid.range)
    else:
        gain = 1
    for caveat in _caveats(stacks, catalogue, laws, allowed, gain):
        warnings.warn(caveat, SymctsnWarning, stacklevel=2)
    found = judge(stacks, sigmoid)
    observed = np.bincount(found.active, minlength=len(exact)).tolist()
    count, total = sum(observed), sum(exact)
    rows = (
        Tally(
            m,
            hits,
            evaluate(count * chance, _DIGITS),
            evaluate(chance, 30),
            binomial.p_value(hits, count, chance, total - chance, _DIGITS),
        )
        for m, (hits, chance) in enumerate(zip(observed, exact, strict=True))
    )
    return Comparison(tuple(rows), ensemble, tuple(assumptions(found)[:1]), common_input(found))


def _network(stacks: Sequence[Stack], ensemble: Ensemble) -> int | Architecture:
    """Their size; or if the ensemble names neurons, the complete graph on their names."""
    n = len(names := stacks[0].names[0])
    keys = [rule.which for rule in ensemble.elements]
    keys += [key for rule in ensemble.couplings for key in rule.ends]
    if not any(isinstance(item, str) for key in keys if key is not ... for item in key):
        return n
    if any((stack.names != names).any() for stack in stacks):
        raise InputError("the ensemble names neurons, so every network must have the same names")
    return Architecture(n, permutations(range(n), 2), names)


def _with_input(stack: Stack, allowed: Doubles) -> Stack:
    driven = stack.inputs.any(axis=(1, 2), keepdims=True)
    return stack._replace(inputs=np.where(driven, stack.inputs, allowed))


def _caveats(
    stacks: Sequence[Stack], catalogue: Catalogue, laws: Assignment, allowed: Doubles, gain: float
) -> Iterator[str]:
    """The ways in which the networks could not have been drawn from the ensemble."""
    count, ensemble = sum(len(stack.places) for stack in stacks), catalogue.ensemble
    apart = ~np.eye(laws.n, dtype=bool)
    couplings = [stack.weights.swapaxes(1, 2)[:, apart] for stack in stacks]
    if ensemble.connectivity != 1:  # An absent coupling lies outside no range.
        couplings = [np.where(each == 0, np.nan, each) for each in couplings]
    own, weights = catalogue.kinds.items, [laws.weight_of.get(edge, 0) for edge in laws.edges()]
    kinds = (
        ("biases", [e.bias for e in own], laws.kind_of, [stack.biases for stack in stacks]),
        ("weights", catalogue.weights.items, weights, couplings),
        (
            "self-weights",
            [each.self_weight for each in own],
            laws.kind_of,
            [stack.weights[:, ~apart] for stack in stacks],
        ),
    )
    faults, outside = [], np.zeros(count, bool)
    for name, options, chosen, parts in kinds:
        for law, columns in columns_by_law(options, chosen):
            values, (lower, upper) = np.concatenate(parts)[:, columns], law.support
            if (strays := ((values < float(lower)) | (values > float(upper))).any(1)).any():
                outside |= strays
                reach = f"{np.nanmin(values):.10g} to {np.nanmax(values):.10g}"
                faults.append(f"{name} run from {reach}, not within {law.support}")
    if faults:
        yield (
            f"{outside.sum()} of {count} networks lie outside the ensemble: {'; '.join(faults)}; "
            "give the ranges that they were drawn from"
        )
    if ensemble.connectivity == 0 and not all(np.isnan(each).all() for each in couplings):
        yield "the networks have couplings, which an ensemble of connectivity 0 lacks"
    if scaled := sum((stack.gains != gain).any(axis=1).sum() for stack in stacks):
        yield (
            f"{scaled} of {count} networks have gains that the ensemble lacks, so a difference "
            "from chance may be due to the gains alone"
        )
    if driven := sum((stack.inputs != allowed).any(axis=(1, 2)).sum() for stack in stacks):
        other = " other than the ensemble's" if allowed.any() else ", which the ensemble lacks"
        yield (
            f"{driven} of {count} networks have external inputs{other}, so a difference from "
            "chance may be due to the inputs alone; give the ensemble the same, as its input"
        )
