"""Which law each element and coupling of a network has, from an ensemble's rules and the signs."""

import warnings
from collections.abc import Hashable, Iterator, Sequence
from functools import cache
from itertools import permutations, product
from typing import Generic, TypeVar

from symctsn.base.errors import InputError, SymctsnWarning, quote
from symctsn.base.text import listed
from symctsn.model.architecture import Architecture, size_of
from symctsn.model.element import Element, usual_element
from symctsn.model.ensemble import Ensemble
from symctsn.model.laws.law import Law
from symctsn.model.laws.uniform import Uniform
from symctsn.model.rules import Key, spoken

Item = TypeVar("Item", bound=Hashable)
Edge = tuple[int, int]

_NO_LOOP = Uniform(0, 0)


class Numbering(Generic[Item]):
    """Gives each distinct thing a number, counting from 0. `items` lists them."""

    def __init__(self) -> None:
        self.items: list[Item] = []
        self._numbers: dict[Item, int] = {}

    def __call__(self, item: Item) -> int:
        if (number := self._numbers.setdefault(item, len(self.items))) == len(self.items):
            self.items.append(item)
        return number


class Catalogue:
    """Numbers for the `kinds` of element, and the laws of `weights`, that some networks have."""

    def __init__(self, ensemble: Ensemble) -> None:
        self.ensemble, self.kinds, self.weights = ensemble, Numbering[Element](), Numbering[Law]()
        self.weights(ensemble.weight)

    def element(self, kind: int, laws: Sequence[int]) -> Element:
        """An element of a kind, whose couplings have some of the laws."""
        return self.kinds.items[kind]._replace(weights=tuple(self.weights.items[i] for i in laws))


class Assignment:
    """The laws of one network, by their numbers in a catalogue.

    Element i has the bias, self-weight and input of the kind `kind_of[i]`. A coupling has the law
    `weight_of[edge]`; one that this leaves out has law 0, the ensemble's own.
    """

    def __init__(self, catalogue: Catalogue, network: int | Architecture) -> None:
        self.n = size_of(network)
        self._graph = network if isinstance(network, Architecture) else None
        self._positions = Positions(network)
        self.kind_of = self._elements(catalogue.ensemble, catalogue.kinds)
        self.weight_of = self._couplings(catalogue.ensemble, catalogue.weights)

    def edges(self) -> Iterator[Edge]:
        """Every coupling, in order."""
        return iter(self._graph.edges) if self._graph else permutations(range(self.n), 2)

    def _elements(self, ensemble: Ensemble, number: Numbering[Element]) -> list[int]:
        loops = self._graph.self_loops if self._graph else None
        applied: list[tuple[int, ...]] = [()] * self.n
        for index, (key, own) in enumerate(ensemble.elements):
            chosen = self._positions(key)
            unlooped = loops is not None and key is not ... and not any(i in loops for i in chosen)
            if unlooped and dict(own).get("self_weight", _NO_LOOP) != _NO_LOOP:
                raise InputError(
                    f"there is a self-weight for {spoken(key)}, but the network lists no such "
                    "self-loop"
                )
            for i in chosen:
                applied[i] += (index,)

        @cache
        def kind(rules: tuple[int, ...], sign: int | None) -> int:
            own = dict(pair for index in rules for pair in ensemble.elements[index].own)
            element = usual_element(ensemble)._replace(**own)
            law = element.self_weight
            law = _NO_LOOP if sign is None else law.signed(sign) if sign else law
            return number(element._replace(self_weight=law))

        return [kind(each, 0 if loops is None else loops.get(i)) for i, each in enumerate(applied)]

    def _couplings(self, ensemble: Ensemble, number: Numbering[Law]) -> dict[Edge, int]:
        found: dict[Edge, int] = {}
        present = set(self._graph.edges) if self._graph and ensemble.couplings else None
        for ends, law in ensemble.couplings:
            senders, receivers = map(set, map(self._positions, ends))
            if present is None:
                chosen = [(i, j) for i, j in product(senders, receivers) if i != j]
            elif len(senders) * len(receivers) < len(present):
                chosen = [edge for edge in product(senders, receivers) if edge in present]
            else:
                chosen = [(i, j) for i, j in present if i in senders and j in receivers]
            if not chosen and ends != (..., ...):
                loop = "; a self-loop takes its law from self_weight" * (senders == receivers)
                raise InputError(
                    f"the network has no coupling from {spoken(ends[0])} to {spoken(ends[1])}{loop}"
                )
            found.update(dict.fromkeys(chosen, number(law)))
        signed = cache(lambda index, sign: number(number.items[index].signed(sign)))
        for edge, sign in self._graph.signs.items() if self._graph else ():
            found[edge] = signed(found.get(edge, 0), sign)
        return found


class Positions:
    """Finds a network's elements by their names or positions."""

    def __init__(self, network: int | Architecture) -> None:
        self.n = size_of(network)
        self._names = [*map(str, range(self.n))] if isinstance(network, int) else network.names
        self._index = {name: position for position, name in enumerate(self._names)}

    def __call__(self, key: Key) -> Sequence[int]:
        return range(self.n) if key is ... else [*dict.fromkeys(map(self._position, key))]

    def _position(self, item: int | str) -> int:
        if isinstance(item, str):
            if item not in self._index:
                raise InputError(
                    f"the network has no element named {quote(item)}; it has {listed(self._names)}"
                )
            return self._index[item]
        if item >= self.n:
            raise InputError(
                f"the network has no element {quote(item)}; positions run from 0 to {self.n - 1}"
            )
        if self._index.get(str(item), item) != item:
            warnings.warn(
                f"the key {item} is a position, that of {quote(self._names[item])}; for the "
                f'element named {item}, write "{item}"',
                SymctsnWarning,
                stacklevel=2,
            )
        return item
