"""The ways in which some networks could not have been drawn from an ensemble."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from symctsn.arithmetic.doubles import Doubles
from symctsn.model.architecture import Architecture, size_of
from symctsn.model.ensemble import Ensemble
from symctsn.model.interval import Interval
from symctsn.networks.centering import offsets_of
from symctsn.networks.clamps import CLAMPED_BIAS
from symctsn.networks.couplings import Indices
from symctsn.networks.draws import ParameterLaws
from symctsn.networks.stacks import Stack


@dataclass
class _RangeCheck:
    """The parameters that share one law, and the least and the greatest of their values so far."""

    name: str
    support: Interval
    columns: Indices | slice
    least: float = np.nan
    greatest: float = np.nan
    failed: bool = False

    def add(self, parameters: Doubles, rounding: Doubles | float = 0.0) -> NDArray[np.bool_]:
        """Say which networks' rows are outside the support by more than `rounding`. Skip NaN."""
        values = parameters[:, self.columns]
        slack = rounding[:, self.columns] if isinstance(rounding, np.ndarray) else rounding
        self.least = np.fmin.reduce(values, axis=None, initial=self.least)
        self.greatest = np.fmax.reduce(values, axis=None, initial=self.greatest)
        lower, upper = map(float, self.support)
        outside: NDArray[np.bool_] = np.any(
            (values < lower - slack) | (values > upper + slack), axis=1
        )
        self.failed |= bool(outside.any())
        return outside

    def __str__(self) -> str:
        seen = f"from {self.least:.10g} to {self.greatest:.10g}"
        return f"{self.name} run {seen}, not within {self.support}"


class Caveats:
    """Takes the networks a stack at a time. Iterating then gives the warnings.

    `ensemble_inputs` has the interval of external input that the ensemble gives each neuron.
    """

    def __init__(self, ensemble: Ensemble, network: int | Architecture) -> None:
        laws = ParameterLaws(ensemble, network)
        self.ensemble_inputs = laws.inputs_in_doubles
        self._ensemble = ensemble
        self._clamps = laws.clamps
        self._diagonal = np.eye(size_of(network), dtype=bool)
        self._biases = "offsets from center-crossing" if ensemble.center_crossing else "biases"
        named = {
            self._biases: laws.biases,
            "weights": laws.weights,
            "self-weights": laws.self_weights,
        }
        self._checks = [
            _RangeCheck(name, law.support, columns)
            for name, columns_by_law in named.items()
            for law, columns in columns_by_law
        ]
        # Counts of networks.
        self._networks = 0
        self._outside = 0
        self._coupled = 0
        self._without_clamps = 0
        self._with_gains = 0
        self._with_other_gains = 0
        self._with_other_inputs = 0

    @property
    def all_have_ensemble_gain(self) -> bool:
        """Whether every neuron so far has the gain of the ensemble's sigmoid."""
        return self._with_other_gains == 0

    def add(self, stack: Stack) -> None:
        """Look at some more networks."""
        weights = stack.weights.swapaxes(1, 2)[:, ~self._diagonal]  # In the order of the edges.
        self._networks += len(weights)
        self._coupled += _networks_with(weights != 0)
        self._with_gains += _networks_with(stack.gains != 1)
        gains = stack.gains * float(stack.fixed_sigmoid.gain if stack.fixed_sigmoid else 1)
        self._with_other_gains += _networks_with(gains != float(self._ensemble.sigmoid.gain))
        inputs = stack.inputs + stack.sensed
        self._with_other_inputs += _networks_with(inputs != self.ensemble_inputs)
        is_clamped = self._clamps != 0
        self._without_clamps += _networks_with(is_clamped & (stack.biases != self._clamps))

        biases, rounding = stack.biases, {}
        if self._ensemble.center_crossing:
            biases, rounding[self._biases] = offsets_of(
                self._ensemble.sigmoid, stack.weights, biases
            )
        biases = np.where(is_clamped, np.nan, biases)  # A clamp takes the place of the law.
        if self._ensemble.connectivity != 1:  # An absent coupling lies outside no range.
            weights = np.where(weights == 0, np.nan, weights)
        self_weights = stack.weights[:, self._diagonal]
        named = {self._biases: biases, "weights": weights, "self-weights": self_weights}
        outside = np.zeros(len(weights), bool)
        for check in self._checks:
            outside |= check.add(named[check.name], rounding.get(check.name, 0.0))
        self._outside += int(outside.sum())

    def __iter__(self) -> Iterator[str]:
        if self._outside:
            faults = "; ".join(str(check) for check in self._checks if check.failed)
            yield (
                f"{self._outside} of {self._networks} networks lie outside the ensemble: "
                f"{faults}; give the ranges that they were drawn from"
            )
        if self._without_clamps:
            yield (
                f"{self._without_clamps} of {self._networks} networks lack the ensemble's clamps, "
                "and were classified as they are, so a difference from chance may be due to the "
                f"clamps alone; a clamped neuron has the bias {CLAMPED_BIAS:g} if ON, or "
                f"{-CLAMPED_BIAS:g} if OFF"
            )
        if self._coupled and self._ensemble.connectivity == 0:
            yield "the networks have couplings, which an ensemble of connectivity 0 lacks"
        if self._with_gains and not self.all_have_ensemble_gain:
            yield (
                f"{self._with_gains} of {self._networks} networks have gains that the ensemble "
                "lacks, so a difference from chance may be due to the gains alone"
            )
        if self._with_other_inputs:
            inputs = "external inputs, which the ensemble lacks"
            if self.ensemble_inputs.any():
                inputs = "external inputs other than the ensemble's"
            yield (
                f"{self._with_other_inputs} of {self._networks} networks have {inputs}, so a "
                "difference from chance may be due to the inputs alone; give the ensemble the "
                "same, as its input"
            )


def _networks_with(condition: NDArray[np.bool_]) -> int:
    """How many networks, along the first axis, meet a condition anywhere."""
    return int(condition.any(axis=tuple(range(1, condition.ndim))).sum())
