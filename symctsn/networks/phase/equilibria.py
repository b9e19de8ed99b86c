"""Every equilibrium of one network."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, overload

import numpy as np

from symctsn.arithmetic.doubles import EPSILON, Complexes, Doubles
from symctsn.base import limits
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, LimitError, SymctsnWarning, quote
from symctsn.base.pickles import stored
from symctsn.base.progress import waiting
from symctsn.networks.network import Network
from symctsn.networks.parameters import HoldsArrays, read_only
from symctsn.networks.phase.enclosures import take
from symctsn.networks.phase.flows import (
    SENSORS_REPLACED,
    Flows,
    InputLike,
    constant_inputs,
    input_text,
    replaces_sensors,
)
from symctsn.networks.phase.parts import Solutions, find_equilibria, search_limit
from symctsn.networks.phase.search import TooManyRoots
from symctsn.networks.stacks import is_ctrnn, read_stacks
from symctsn.results.result import Result
from symctsn.results.table import Table, Written
from symctsn.sigmoids.doubles import in_doubles
from symctsn.sigmoids.sigmoid import Sigmoid, SigmoidLike, read_sigmoid, sigmoid_record

_MAX_ROWS, _MAX_ELEMENTS = 30, 8  # A larger table is printed in short.
_DECIMALS = 6
_ROUGH = 1e-6  # An error of this share of the outputs' range gets a warning.
_VERDICTS = {True: "yes", False: "no", None: "undecided"}


@stored
class Equilibrium(NamedTuple):
    """One equilibrium.

    Attributes
    ----------
    state, outputs : tuple of float
        The state y, and each element's output.
    eigenvalues : tuple of complex
        Those of the Jacobian, by falling real part.
    stable : bool or None
        Whether every real part is negative; `None` if one is too near 0 to tell.
    """

    state: tuple[float, ...]
    outputs: tuple[float, ...]
    eigenvalues: tuple[complex, ...]
    stable: bool | None


@dataclass(frozen=True, repr=False, eq=False)
class Equilibria(Result, HoldsArrays, Sequence[Equilibrium]):
    """A network's equilibria, in the order of their states: a sequence of `Equilibrium`.

    Attributes
    ----------
    states, outputs, eigenvalues : numpy.ndarray
        With a row for each equilibrium. The eigenvalues are by falling real part. One that is
        repeated can be wrong from its third digit; `to_frame` has the errors.
    stable : tuple of bool or None
        For each, whether it is stable; `None` if an eigenvalue is too near the imaginary axis.
    complete : bool
        Whether the search excluded every other state. If not, there may be more equilibria.
    network : Network
        The network.
    input : numpy.ndarray
        Each element's external input.
    sigmoid : Sigmoid
        The function that gave the outputs.
    """

    states: Doubles
    outputs: Doubles
    eigenvalues: Complexes
    stable: tuple[bool | None, ...]
    complete: bool
    network: Network
    input: Doubles
    sigmoid: Sigmoid
    # How far each entry of the first three may be wrong.
    _state_errors: Doubles
    _output_errors: Doubles
    _eigenvalue_errors: Doubles

    def __len__(self) -> int:
        return len(self.stable)

    @overload
    def __getitem__(self, index: int) -> Equilibrium: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Equilibrium]: ...
    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return tuple(self[i] for i in range(len(self))[index])
        stable = self.stable[index]
        arrays = self.states, self.outputs, self.eigenvalues
        state, outputs, eigenvalues = (tuple(array[index].tolist()) for array in arrays)
        return Equilibrium(state, outputs, eigenvalues, stable)

    def _title(self) -> str:
        count, unsure = len(self), self.stable.count(None)
        title = "1 equilibrium" if count == 1 else f"{count:,} equilibria"
        if not self.complete:
            title = f"Incomplete: {title} proved"
        title += f", {self.stable.count(True):,} stable"
        if unsure:
            title += f" and {unsure:,} undecided"
        return title if self.network.name is None else f"{self.network.name}: {title}"

    def _table(self) -> Table:
        names, n = self.network.names, self.network.n
        columns = ["stable", *(f"{what} {name}" for what in ("state", "output") for name in names)]
        columns += [f"{part} {k}" for k in range(1, n + 1) for part in ("real", "imaginary")]
        columns += ["state error", "output error", "eigenvalue error"]
        errors = self._state_errors, self._output_errors, self._eigenvalue_errors
        numbers = [self.states, self.outputs, self.eigenvalues.view(float)]
        numbers += [each.max(axis=1) for each in errors]
        rows = zip(self.stable, np.column_stack(numbers).tolist(), strict=True)
        about = {"complete": self.complete, "input": self.input.tolist()}
        return Table(
            self._heading(),
            columns,
            [(stable, *row) for stable, row in rows],
            sigmoid_record(self.sigmoid) | about,
            legend=self._legend(),
        )

    def _summary(self) -> Table:
        """The stable equilibria come first if there are too many to print."""
        shown = list(range(len(self)))
        legend = [self._legend()]
        if len(self) > _MAX_ROWS:
            shown = sorted(shown, key=lambda i: not self.stable[i])[:_MAX_ROWS]
            legend.append(f"These are {_MAX_ROWS} of them, the stable ones first.")
        names = self.network.names[:_MAX_ELEMENTS]
        if len(names) < self.network.n:
            legend.append(f"The outputs are those of the first {_MAX_ELEMENTS} elements.")
        # Four digits of the slowest rate of decay.
        decimals = max(0, 3 + math.ceil(math.log10(self.network.time_constants.max())))
        rows = [
            (
                i,
                _VERDICTS[self.stable[i]],
                *map(_output_text, self.outputs[i, : len(names)], self._output_errors[i]),
                _eigenvalue_text(self.eigenvalues[i, 0], self._eigenvalue_errors[i, 0], decimals),
            )
            for i in shown
        ]
        columns = ["", "stable", *(f"output {name}" for name in names), "leading eigenvalue"]
        table = Table(self._heading(), legend="\n".join(legend))
        return replace(table, columns=columns, rows=rows) if rows else table

    def _heading(self) -> list[str]:
        sigmoid = "" if self.sigmoid == Sigmoid() else f"; sigmoid {self.sigmoid}"
        return [self._title(), f"Input {input_text(self.input, self.network.names)}{sigmoid}"]

    def _legend(self) -> str:
        if self.complete:
            return "There is no other equilibrium."
        return (
            "Some states could be neither excluded nor proved, so there may be more. The network "
            "is at or very near a bifurcation, or its numbers are too large for doubles."
        )


def _sure_decimals(error: float, most: int) -> int | None:
    """How many decimals, up to `most`, lie well above an error; `None` if not even the units do."""
    return next((k for k in range(most, -1, -1) if error <= 0.2 * 10.0**-k), None)


def _output_text(value: float, error: float) -> Written:
    decimals = _sure_decimals(error, _DECIMALS)
    return Written(f"{value:z.{decimals}f}" if decimals else "?", float(value))


def _eigenvalue_text(value: complex, error: float, most: int) -> str:
    decimals = _sure_decimals(error, most)
    if decimals is None:
        return " ?"
    imaginary = f" ± {abs(value.imag):.{decimals}f}i" if round(value.imag, decimals) else ""
    return f"{value.real: .{decimals}f}{imaginary}"


@documented
def equilibria(
    network: Network, *, input: InputLike | None = None, sigmoid: SigmoidLike = "logistic"
) -> Equilibria:
    r"""Find every equilibrium of a network, and show that none is missing.

    The search discards only states that cannot be equilibria, with rounding allowed for. Each
    equilibrium that it lists is proved to exist. At a bifurcation there is one that cannot be
    proved, and the result says that it is not `complete`. Limit cycles are not sought.

    Parameters
    ----------
    network : Network
        The network. If it has a sigmoid of its own, it keeps that.
    input, sigmoid

    Returns
    -------
    Equilibria
        It has `states`, `outputs`, `eigenvalues`, `stable` and `complete`. For one or two
        elements, its picture is the phase portrait.

    Raises
    ------
    InputError
        If an input is an interval, and no value is given for it.
    LimitError
        If the network is too large and dense to search, or has too many equilibria.

    Warns
    -----
    SymctsnWarning
        If `input` replaces what sensors send, or rounding leaves some outputs rough.

    See Also
    --------
    portraits : How many stable equilibria each of many networks has.

    Notes
    -----
    These are the states at which Eq. 1.1 has :math:`\dot y = 0`. Time constants can change their
    stability, but not where they are.

    Examples
    --------
    >>> import symctsn as ct
    >>> toggle = ct.Network([[0, -8], [-8, 0]], [4, 4], orientation="to-from")
    >>> found = ct.equilibria(toggle)
    >>> found.stable, found.complete
    ((True, False, True), True)
    >>> found.outputs.round(3).tolist()
    [[0.021, 0.979], [0.5, 0.5], [0.979, 0.021]]
    """
    if is_ctrnn(network):
        network = Network.from_ctrnn(network)  # type: ignore[arg-type]
    if not isinstance(network, Network):
        raise InputError(
            f"equilibria takes one network, not {quote(network)}; choose one, as in networks[0], "
            "or count those of many with portraits"
        )
    [stack] = read_stacks(network, None, None)
    chosen = stack.sigmoid_to_use(read_sigmoid(sigmoid))
    xi, inputs = in_doubles(chosen), constant_inputs(stack, input)
    try:
        with waiting("searching"):
            solutions, ledger = find_equilibria(Flows.of(stack, inputs, xi), xi, sharpen=True)
    except TooManyRoots:
        raise LimitError(
            f"this network has more equilibria than the limit of {limits.MAX_STATES // stack.n:,} "
            f"for {stack.n} elements; ask about some of its parts"
        ) from None
    if ledger.abandoned[0] and not ledger.doubtful[0]:
        raise LimitError(f"this network of {stack.n} elements is too large: {search_limit()}")
    result = _result(solutions, not ledger.doubtful[0], network, inputs[0], chosen)
    if replaces_sensors(stack, input):
        warnings.warn(SENSORS_REPLACED, SymctsnWarning, stacklevel=2)
    error = result._output_errors.max(initial=0)
    if error > _ROUGH * (xi.upper - xi.lower):
        warnings.warn(
            f"some outputs are known only to within {error:.1g}, as this network magnifies "
            "rounding; the count and the stability are still proved",
            SymctsnWarning,
            stacklevel=2,
        )
    return result


@np.errstate(under="ignore")
def _result(
    solutions: Solutions, complete: bool, network: Network, inputs: Doubles, sigmoid: Sigmoid
) -> Equilibria:
    """From s to the states y = I + W·ξ(s), which holds even where a gain is 0."""
    xi = in_doubles(sigmoid)
    rounded_states = (inputs + xi.output(solutions.centre) @ network.weights.T).round(9)
    solutions = take(solutions, np.lexsort(rounded_states.T[::-1]))
    outputs = xi.output(solutions.centre)
    states = inputs + outputs @ network.weights.T
    output_errors = xi.output(solutions.centre + solutions.radius) - xi.output(
        solutions.centre - solutions.radius
    )
    output_errors += 3 * xi.errors(abs(solutions.centre - xi.inflection).max(initial=0)).output
    output_errors += network.n * EPSILON * abs(outputs)
    state_errors = output_errors @ abs(network.weights.T) + EPSILON * abs(states)
    order = np.argsort(-solutions.eigenvalues, axis=1)
    verdicts = zip(solutions.is_stable.tolist(), solutions.is_sure.tolist(), strict=True)
    return Equilibria(
        read_only(states),
        read_only(outputs),
        read_only(np.take_along_axis(solutions.eigenvalues, order, axis=1)),
        tuple(stable if is_sure else None for stable, is_sure in verdicts),
        complete,
        network,
        read_only(inputs),
        sigmoid,
        read_only(state_errors),
        read_only(output_errors),
        read_only(np.take_along_axis(solutions.eigenvalue_errors, order, axis=1)),
    )
