"""Which law each element and coupling of a network has, from an ensemble's rules and the signs.

Laws are given as numbers, so that a solver can tell which elements are alike and know no more.
"""

from collections.abc import Hashable, Iterator, Sequence
from functools import cache, cached_property
from itertools import product
from typing import Generic, TypeVar

from symctsn.base.errors import InputError
from symctsn.model.architecture import Architecture, edges_of, names_of, size_of
from symctsn.model.element import Element, usual_element
from symctsn.model.ensemble import Ensemble
from symctsn.model.keys import ElementFinder, spoken
from symctsn.model.laws.law import Law
from symctsn.model.laws.uniform import Uniform
from symctsn.model.rules import ElementRule
from symctsn.model.signs import Edge

Item = TypeVar("Item", bound=Hashable)

_NO_LOOP = Uniform(0, 0)


class Numbering(Generic[Item]):
    """Gives each distinct thing a number, counting from 0. `items` lists them."""

    def __init__(self) -> None:
        self.items: list[Item] = []
        self._numbers: dict[Item, int] = {}

    def __call__(self, item: Item) -> int:
        if item not in self._numbers:
            self._numbers[item] = len(self.items)
            self.items.append(item)
        return self._numbers[item]


class Catalogue:
    """Numbers for the `kinds` of element, and the laws of `weights`, that some networks have.

    Two elements are of one kind if they have the same bias, self-weight, input and clamp.
    """

    def __init__(self, ensemble: Ensemble) -> None:
        self.ensemble = ensemble
        self.kinds = Numbering[Element]()
        self.weights = Numbering[Law]()
        self.weights(ensemble.weight)  # So the ensemble's own law is number 0.

    def element(self, kind: int, laws: Sequence[int]) -> Element:
        """An element of a kind, whose couplings have some of the laws."""
        return self.kinds.items[kind]._replace(weights=tuple(self.weights.items[i] for i in laws))


class Assignment:
    """The laws of one network, by their numbers in a catalogue.

    Element i has the bias, self-weight and input of the kind `kind_of[i]`. A coupling has the law
    `weight_of[edge]`; one that this leaves out has law 0, the ensemble's own. `clamped` has the
    elements that have a clamp.
    """

    def __init__(self, catalogue: Catalogue, network: int | Architecture) -> None:
        self.n = size_of(network)
        self._graph = network if isinstance(network, Architecture) else None
        self._positions = ElementFinder(names_of(network))
        self.kind_of = self._assign_kinds(catalogue.ensemble, catalogue.kinds)
        self.weight_of = self._assign_weights(catalogue.ensemble, catalogue.weights)
        kinds = catalogue.kinds.items
        self.clamped = frozenset(i for i, kind in enumerate(self.kind_of) if kinds[kind].clamp)

    def edges(self) -> Iterator[Edge]:
        """Every coupling, in order."""
        return edges_of(self._graph or self.n)

    def _assign_kinds(self, ensemble: Ensemble, kinds: Numbering[Element]) -> list[int]:
        rules_of: list[tuple[int, ...]] = [()] * self.n  # For each element, the rules that name it.
        for index, rule in enumerate(ensemble.elements):
            chosen = self._positions(rule.which)
            self._check_self_loop(rule, chosen)
            for i in chosen:
                rules_of[i] += (index,)

        @cache
        def kind(rules: tuple[int, ...], loop_sign: int | None) -> int:
            element = usual_element(ensemble)
            for index in rules:
                element = element._replace(**dict(ensemble.elements[index].own))
            if loop_sign is None:
                element = element._replace(self_weight=_NO_LOOP)
            elif loop_sign != 0:
                element = element._replace(self_weight=element.self_weight.signed(loop_sign))
            return kinds(element)

        return [kind(rules, self._loop_sign(i)) for i, rules in enumerate(rules_of)]

    def _loop_sign(self, element: int) -> int | None:
        """The sign of an element's self-loop: 0 if it is unsigned, and `None` if there is none."""
        if self._graph is None or self._graph.self_loops is None:
            return 0
        return self._graph.self_loops.get(element)

    def _check_self_loop(self, rule: ElementRule, chosen: Sequence[int]) -> None:
        """Refuse a self-weight for some named elements if none of them has a self-loop."""
        if rule.which is ... or dict(rule.own).get("self_weight", _NO_LOOP) == _NO_LOOP:
            return
        if all(self._loop_sign(i) is None for i in chosen):
            raise InputError(
                f"there is a self-weight for {spoken(rule.which)}, but the network lists no such "
                "self-loop"
            )

    def _assign_weights(self, ensemble: Ensemble, weights: Numbering[Law]) -> dict[Edge, int]:
        weight_of: dict[Edge, int] = {}
        for ends, law in ensemble.couplings:
            senders, receivers = (set(self._positions(key)) for key in ends)
            chosen = self._edges_between(senders, receivers)
            if not chosen and ends != (..., ...):
                message = f"the network has no coupling from {spoken(ends[0])} to {spoken(ends[1])}"
                if senders == receivers:
                    message += "; a self-loop takes its law from self_weight"
                raise InputError(message)
            weight_of.update(dict.fromkeys(chosen, weights(law)))

        @cache
        def signed(law: int, sign: int) -> int:
            return weights(weights.items[law].signed(sign))

        if self._graph:
            for edge, sign in self._graph.signs.items():
                weight_of[edge] = signed(weight_of.get(edge, 0), sign)
        return weight_of

    def _edges_between(self, senders: set[int], receivers: set[int]) -> list[Edge]:
        if self._graph is None:
            return [(i, j) for i, j in product(senders, receivers) if i != j]
        # Go through the pairs or through the edges, whichever are fewer.
        edges = self._edge_set
        if len(senders) * len(receivers) < len(edges):
            return [edge for edge in product(senders, receivers) if edge in edges]
        return [(i, j) for i, j in edges if i in senders and j in receivers]

    @cached_property
    def _edge_set(self) -> set[Edge]:
        return set(self.edges())
