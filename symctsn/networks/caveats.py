"""The ways in which some networks could not have been drawn from an ensemble."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from symctsn.model.architecture import Architecture
from symctsn.model.assignment import Assignment, Catalogue
from symctsn.model.ensemble import Ensemble
from symctsn.networks.classification import Stack
from symctsn.networks.draws import columns_by_law


class Caveats:
    """Takes the networks a stack at a time. `allowed` is each neuron's input in the ensemble."""

    def __init__(self, ensemble: Ensemble, network: int | Architecture) -> None:
        self._ensemble, catalogue = ensemble, Catalogue(ensemble)
        laws = Assignment(catalogue, network)
        own = catalogue.kinds.items
        self.allowed = np.array([own[kind].input for kind in laws.kind_of], float)
        weight_of = [laws.weight_of.get(edge, 0) for edge in laws.edges()]
        kinds = {
            "biases": ([each.bias for each in own], laws.kind_of),
            "weights": (catalogue.weights.items, weight_of),
            "self-weights": ([each.self_weight for each in own], laws.kind_of),
        }
        self._groups = [
            (name, law.support, columns)
            for name, (options, chosen) in kinds.items()
            for law, columns in columns_by_law(options, chosen)
        ]
        self._reach = np.full((len(self._groups), 2), np.nan)
        self._strayed: set[int] = set()
        self._apart = ~np.eye(laws.n, dtype=bool)
        self._counts: Counter[str] = Counter()

    @property
    def carry_gain(self) -> bool:
        """Whether every neuron so far has the gain of the ensemble's sigmoid."""
        return not self._counts["other gain"]

    def add(self, stack: Stack) -> None:
        """Look at some more networks."""
        couplings = stack.weights.swapaxes(1, 2)[:, self._apart]
        coupled = couplings.any(axis=1)
        if self._ensemble.connectivity != 1:  # An absent coupling lies outside no range.
            couplings = np.where(couplings == 0, np.nan, couplings)
        own = stack.weights[:, ~self._apart]
        parts = {"biases": stack.biases, "weights": couplings, "self-weights": own}
        outside = np.zeros(len(own), bool)
        for index, (name, (lower, upper), columns) in enumerate(self._groups):
            values, reach = parts[name][:, columns], self._reach[index]
            reach[0] = np.fmin.reduce(values, axis=None, initial=reach[0])
            reach[1] = np.fmax.reduce(values, axis=None, initial=reach[1])
            if (strays := ((values < float(lower)) | (values > float(upper))).any(axis=1)).any():
                outside |= strays
                self._strayed.add(index)
        found = {
            "outside": outside,
            "coupled": coupled,
            "gain": (stack.gains != 1).any(axis=1),
            "other gain": (stack.gains != float(self._ensemble.sigmoid.gain)).any(axis=1),
            "driven": (stack.inputs + stack.sensed != self.allowed).any(axis=(1, 2)),
        }
        self._counts.update({key: int(each.sum()) for key, each in found.items()}, all=len(own))

    def __iter__(self) -> Iterator[str]:
        counts, count, reach = self._counts, self._counts["all"], self._reach
        faults = [
            f"{name} run from {reach[i, 0]:.10g} to {reach[i, 1]:.10g}, not within {ends}"
            for i, (name, ends, _) in enumerate(self._groups)
            if i in self._strayed
        ]
        if faults:
            yield (
                f"{counts['outside']} of {count} networks lie outside the ensemble: "
                f"{'; '.join(faults)}; give the ranges that they were drawn from"
            )
        if self._ensemble.connectivity == 0 and counts["coupled"]:
            yield "the networks have couplings, which an ensemble of connectivity 0 lacks"
        if counts["gain"] and not self.carry_gain:
            yield (
                f"{counts['gain']} of {count} networks have gains that the ensemble lacks, so a "
                "difference from chance may be due to the gains alone"
            )
        if driven := counts["driven"]:
            other = (
                " other than the ensemble's" if self.allowed.any() else ", which the ensemble lacks"
            )
            yield (
                f"{driven} of {count} networks have external inputs{other}, so a difference from "
                "chance may be due to the inputs alone; give the ensemble the same, as its input"
            )
