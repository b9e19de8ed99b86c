"""Set a population's counts of ACTIVE neurons beside those that chance would give."""

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, permutations
from typing import Any, NamedTuple

import numpy as np
import sympy

from symctsn.arithmetic.balls import evaluate
from symctsn.arithmetic.doubles import Doubles
from symctsn.base import limits, text
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, LimitError, SymctsnWarning
from symctsn.base.numbers import PairLike
from symctsn.base.pickles import stored
from symctsn.base.progress import track
from symctsn.model.architecture import Architecture
from symctsn.model.description import facts
from symctsn.model.ensemble import Ensemble, keys_of, read_ensemble
from symctsn.networks import binomial
from symctsn.networks.caveats import Caveats
from symctsn.networks.classification import classify_stacks
from symctsn.networks.network import Network
from symctsn.networks.parameters import InputsLike
from symctsn.networks.stacks import Networks, Stack, read_stacks
from symctsn.networks.survey import Survey
from symctsn.questions.distribution import distribution
from symctsn.results.result import SequenceResult
from symctsn.results.table import Table, Written
from symctsn.sigmoids.sigmoid import Sigmoid

_DIGITS = 6  # Of an expected count, and of a p-value.


@stored
class Tally(NamedTuple):
    """The networks that have one value of M.

    Attributes
    ----------
    m : int
        The number of ACTIVE neurons.
    observed : int
        How many networks have it.
    expected : sympy.Float
        How many would by chance.
    probability : sympy.Float
        That chance, to 30 digits.
    p_value : sympy.Float
        From the two-sided exact binomial test of this row alone.
    """

    m: int
    observed: int
    expected: sympy.Number
    probability: sympy.Number
    p_value: sympy.Number


@dataclass(frozen=True, repr=False)
class Comparison(SequenceResult[Tally]):
    """A sequence with a `Tally` for each m from 0 to `n`.

    Attributes
    ----------
    ensemble : Ensemble
        What chance was taken to be.
    """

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


@documented
def compare(
    networks: Network | Networks,
    ensemble: Ensemble | None = None,
    *,
    inputs: InputsLike | None = None,
    input_of: Mapping[Any, PairLike] | None = None,
) -> Comparison:
    r"""Classify networks of one size, and test the count for each M against chance.

    They are classified with the ensemble's sigmoid. If they all carry its gain, that is applied
    once. Networks that have a sigmoid of their own give it, and their gain, to the ensemble. A
    network with no external input takes the ensemble's, unless `inputs` or `input_of` is given.

    Parameters
    ----------
    networks : Network or iterable of Network
        The networks, such as a `Population` or what `read_networks` returns.
    ensemble, inputs, input_of

    Returns
    -------
    Comparison
        For each M, a row `(m, observed, expected, probability, p_value)`. A p-value is from a
        two-sided exact binomial test of that row alone. It takes the networks to be independent,
        which members of one evolving population are not.

    Raises
    ------
    InputError
        If there are no networks, or their sizes differ.
    LimitError

    Warns
    -----
    SymctsnWarning
        If the networks lie outside the ensemble, have gains or inputs that it lacks, or lack its
        clamps. They are classified as they are: the ensemble's clamps change only the chances.

    Notes
    -----
    Chance is the paper's :math:`P(\tilde{\mathcal R}_M^N)` of Eq. 7.2.

    Examples
    --------
    >>> import symctsn as ct
    >>> quiet = ct.Network([[0]], [0], orientation="to-from")
    >>> row = ct.compare([quiet] * 10)[1]
    >>> row.observed, row.expected, row.p_value
    (10, 2.63335, 1.60355e-6)
    """
    return compare_batches([networks], read_ensemble(ensemble), inputs, input_of)


def compare_batches(
    batches: Iterable[Network | Networks], ensemble: Ensemble, inputs: object, input_of: object
) -> Comparison:
    """The same for networks that come a batch at a time."""
    stacks = (stack for batch in batches for stack in read_stacks(batch, inputs, input_of))
    first = next(stacks, None)
    if first is None:
        raise InputError("there are no networks to compare; give at least one")
    if first.fixed_by:
        fixed, gains = first.sigmoid_to_use(ensemble.sigmoid), first.fixed_by.gains
        common_gain = gains[0] if gains[0] > 0 and (gains == gains[0]).all() else 1
        ensemble = replace(ensemble, sigmoid=Sigmoid(fixed, float(common_gain)))
    network = _network(first.names[0], ensemble)
    caveats = Caveats(ensemble, network)

    # If every neuron has the ensemble's gain as its own, that gain must not be applied twice. This
    # is known only at the end, so the networks are classified both ways for as long as it may hold.
    with_gain = ensemble.sigmoid
    without_gain = Sigmoid(with_gain.form, range=with_gain.range)
    if first.fixed_sigmoid:
        with_gain = without_gain = first.fixed_sigmoid
    surveys = {without_gain: Survey(), with_gain: Survey()}

    for stack in _of_one_size(first, stacks):
        if stack.fixed_sigmoid != first.fixed_sigmoid:
            raise InputError("the networks have different sigmoids; compare each kind separately")
        if isinstance(network, Architecture) and (stack.names != first.names[0]).any():
            raise InputError(
                "the ensemble names neurons, so every network must have the same names"
            )
        stack = stack._replace(places=np.arange(len(stack.places)))
        if inputs is None and not input_of:
            stack = _with_default_inputs(stack, caveats.ensemble_inputs)
        caveats.add(stack)
        for sigmoid, survey in surveys.items():
            if sigmoid == with_gain or caveats.all_have_ensemble_gain:
                classify_stacks([stack], sigmoid)._add_to(survey)

    exact = [sympy.Rational(value) for value in distribution(network, ensemble, digits=40)]
    for caveat in caveats:
        warnings.warn(caveat, SymctsnWarning, stacklevel=3)
    survey = surveys[without_gain if caveats.all_have_ensemble_gain else with_gain]
    observed = [survey.tally[first.n, m] for m in range(first.n + 1)]
    return Comparison(_rows(observed, exact), ensemble, (survey.input_line(),), survey.common_input)


def _of_one_size(first: Stack, others: Iterable[Stack]) -> Iterator[Stack]:
    """The stacks. After one of another size, the rest are read only to report all the sizes."""
    sizes = set()
    for stack in chain([first], others):
        sizes.add(stack.n)
        if len(sizes) == 1:
            yield stack
    if len(sizes) > 1:
        raise InputError(
            f"the networks have {len(sizes)} different sizes, from {min(sizes)} to {max(sizes)} "
            "neurons; compare those of each size separately"
        )


def _rows(observed: list[int], exact: list[sympy.Rational]) -> tuple[Tally, ...]:
    count, total = sum(observed), sum(exact)
    return tuple(
        Tally(
            m,
            observed[m],
            evaluate(count * exact[m], _DIGITS),
            evaluate(exact[m], 30),
            binomial.p_value(observed[m], count, exact[m], total - exact[m], _DIGITS),
        )
        for m in track(range(len(exact)), "p-values")
    )


def _network(names: Sequence[str], ensemble: Ensemble) -> int | Architecture:
    """Their size; or if the ensemble names neurons, the complete graph on their names."""
    n = len(names)
    if n > limits.MAX_ELEMENTS:
        cause = f"N = {n} is past the limit of {limits.MAX_ELEMENTS} for exact probabilities"
        raise LimitError(f"{cause}; classify the networks without comparing them")
    chosen = [item for key in keys_of(ensemble) if key is not ... for item in key]
    if any(isinstance(item, str) for item in chosen):
        return Architecture(n, permutations(range(n), 2), names)
    return n


def _with_default_inputs(stack: Stack, default: Doubles) -> Stack:
    """Give some intervals to each network that has no external input of its own."""
    has_input = stack.inputs.any(axis=(1, 2), keepdims=True)
    return stack._replace(inputs=np.where(has_input, stack.inputs, default))
