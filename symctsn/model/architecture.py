"""Which elements feed which."""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise, permutations, product
from typing import TYPE_CHECKING, Any, Protocol, Self, TypeAlias

from symctsn.base import limits, numbers
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, LimitError, quote
from symctsn.base.frozen import Frozen
from symctsn.base.numbers import IntegerLike, SparseMatrix, SupportsArray
from symctsn.base.pickles import stored
from symctsn.base.text import counted
from symctsn.model.keys import ElementFinder
from symctsn.model.orientation import read_orientation
from symctsn.model.signs import Edge, read_self_loops, read_signs, sign_of, signed_links

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_MAX_EDGES_SHOWN = 20


class NetworkXGraph(Protocol):
    """A graph of NetworkX, which ships no types."""

    @property
    def nodes(self) -> Any: ...
    @property
    def edges(self) -> Any: ...
    def is_directed(self) -> bool: ...


@stored
@dataclass(frozen=True, init=False, repr=False)
class Architecture:
    """A directed graph on the elements 0 to n − 1, which says which of them feed which.

    It serves in place of a size N. It is immutable, and has its arguments as attributes.

    Parameters
    ----------
    n : int
        The number of elements.
    edges : iterable of pairs, optional
        Each is `(from, to)`. An edge given twice counts once. A self-loop here is left out.
    names : iterable, optional
        A different name for each element. By default they are "0", "1" and so on.
    signs : mapping, optional
        From edges to 1 or −1. The weight is then that sign times the size of a draw from its
        law. An edge with sign 0, or with none, is unsigned.
    self_loops : mapping or iterable, optional
        By default every element has a self-weight. If this is given, even empty, only the
        elements that it lists have one, and it maps them to signs. The others have 0.

    Raises
    ------
    InputError
        If an edge, a sign or a self-loop is not of these elements, or two names are alike.
    LimitError
        If there are too many elements.

    See Also
    --------
    read_architecture : The same from a file.

    Notes
    -----
    The paper's networks are complete. Its section 10 proposes architectures as further work.

    Examples
    --------
    >>> import symctsn as ct
    >>> ct.Architecture(3, edges=[(0, 1), (1, 2), (2, 0)]) == ct.Architecture.ring(3)
    True
    >>> print(ct.Architecture(2, [(0, 1), (1, 0)], signs={(1, 0): -1}, self_loops={0: 1}))
    an architecture of 2 elements and 2 edges (1 signed), with 1 self-loop
    """

    n: int
    edges: tuple[tuple[int, int], ...]
    names: tuple[str, ...]
    signs: Mapping[tuple[int, int], int] = Frozen({})
    self_loops: Mapping[int, int] | None = None

    def __init__(
        self,
        n: IntegerLike,
        edges: Iterable[Sequence[IntegerLike] | SupportsArray] = (),
        names: Iterable[object] | None = None,
        *,
        signs: Mapping[Any, int] | None = None,
        self_loops: Mapping[Any, int] | Iterable[IntegerLike | str] | None = None,
    ) -> None:
        n = _size(n)
        if not numbers.is_several(edges):
            raise InputError(f"edges must be a list of pairs (from, to), not {quote(edges)}")
        pairs = {_edge(edge, n) for edge in edges}
        if not (isinstance(names, str | None) or numbers.is_several(names)):
            raise InputError(f"names must be a list, with one for each element, not {quote(names)}")
        labels = tuple(map(str, range(n) if names is None else names))
        if len(labels) != n or len(set(labels)) != n:
            raise InputError(f"an architecture of {n} elements needs {n} different names")
        object.__setattr__(self, "n", n)
        object.__setattr__(self, "edges", tuple(sorted((i, j) for i, j in pairs if i != j)))
        object.__setattr__(self, "names", labels)
        object.__setattr__(self, "signs", read_signs(signs, pairs, labels))
        object.__setattr__(self, "self_loops", read_self_loops(self_loops, labels))

    @classmethod
    @documented
    def from_adjacency(
        cls,
        matrix: "ArrayLike | SparseMatrix",
        orientation: str | None = None,
        *,
        signed: bool = False,
        self_loops: str = "all",
    ) -> Self:
        """A graph with an edge for each non-zero entry of a square matrix.

        Parameters
        ----------
        matrix : array_like
            Dense or SciPy-sparse. A data frame's labels align its rows with its columns, and
            become the names, so `pandas.crosstab(pre, post)` serves as a matrix "from-to".
        orientation : {"from-to", "to-from"}
            Required. With "from-to", `matrix[i][j]` runs from i to j; with "to-from", from j to i.
        signed, self_loops

        Returns
        -------
        Architecture
            The graph.
        """
        import numpy as np

        from symctsn.model.labels import aligned

        order = read_orientation(orientation)
        square, names = aligned(matrix)
        try:
            entries = np.array(square.toarray() if hasattr(square, "toarray") else square, float)
        except (TypeError, ValueError):
            raise InputError("an adjacency matrix must be square, and hold only numbers") from None
        if entries.ndim != 2 or entries.shape[0] != entries.shape[1]:
            raise InputError(f"an adjacency matrix must be square, not of shape {entries.shape}")
        if not np.isfinite(entries).all():
            raise InputError("an adjacency matrix must be finite; use 0 for a missing edge")
        entries = entries if order == "from-to" else entries.T
        edges = np.argwhere(entries).tolist()
        signs = None
        if numbers.flag(signed, "signed"):
            signs = [sign_of(weight) for weight in entries[entries != 0].tolist()]
        return cls(len(entries), edges, names, **signed_links(edges, signs, self_loops))

    @classmethod
    @documented
    def from_networkx(
        cls, graph: NetworkXGraph, *, signed: bool = False, self_loops: str = "all"
    ) -> Self:
        """The same graph as one of NetworkX, with its nodes in order as names.

        Parameters
        ----------
        graph : networkx.Graph
            Undirected edges run both ways. An edge's sign is that of its attribute "sign", or
            else of its "weight".
        signed, self_loops

        Returns
        -------
        Architecture
            The graph.
        """
        if not all(hasattr(graph, name) for name in ("nodes", "edges", "is_directed")):
            raise InputError(f"from_networkx needs a NetworkX graph, not {quote(graph)}")
        index = {node: position for position, node in enumerate(graph.nodes)}
        edges = [(index[source], index[target]) for source, target in graph.edges()]
        signs = None
        if numbers.flag(signed, "signed"):
            marks = [data.get("sign", data.get("weight")) for *_, data in graph.edges(data=True)]
            if edges and all(mark is None for mark in marks):
                raise InputError('no edge has a "sign" or a "weight" to take a sign from')
            signs = [*map(sign_of, marks)]
        if not graph.is_directed():
            edges += [(target, source) for source, target in edges]
            if signs is not None:
                signs += signs
        names = [str(node) for node in index]
        if len(set(names)) < len(names):  # The nodes 1 and "1" print alike.
            names = [repr(node) for node in index]
        return cls(len(index), edges, names, **signed_links(edges, signs, self_loops))

    @classmethod
    def complete(cls, n: IntegerLike) -> Self:
        """Every element feeds every other, as in the paper.

        Parameters
        ----------
        n : int
            The number of elements.

        Returns
        -------
        Architecture
            The graph.
        """
        return cls.layered([n], recurrent=[0])

    @classmethod
    def chain(cls, n: IntegerLike) -> Self:
        """Each element feeds the next.

        Parameters
        ----------
        n : int
            The number of elements.

        Returns
        -------
        Architecture
            The graph.
        """
        return cls(n, pairwise(range(_size(n))))

    @classmethod
    def ring(cls, n: IntegerLike) -> Self:
        """A chain whose last element feeds the first.

        Parameters
        ----------
        n : int
            The number of elements.

        Returns
        -------
        Architecture
            The graph.
        """
        return cls(n, pairwise([*range(_size(n)), 0]))

    @classmethod
    def star(cls, n: IntegerLike, direction: str = "both") -> Self:
        """Element 0 is a hub, joined to each of the others.

        Parameters
        ----------
        n : int
            The number of elements, with the hub.
        direction : {"both", "out", "in"}, default "both"
            Whether the edges run out from the hub, in to it, or both ways.

        Returns
        -------
        Architecture
            The graph.
        """
        direction = numbers.choice(direction, "direction", ("both", "out", "in"))
        leaves = range(1, _size(n))
        outward = [(0, leaf) for leaf in leaves]
        inward = [(leaf, 0) for leaf in leaves]
        return cls(n, {"out": outward, "in": inward, "both": outward + inward}[direction])

    @classmethod
    def layered(cls, sizes: Iterable[IntegerLike], recurrent: Iterable[IntegerLike] = ()) -> Self:
        """Each layer feeds all of the next.

        Parameters
        ----------
        sizes : iterable of int
            The number of elements in each layer.
        recurrent : iterable of int, optional
            The layers, counted from 0, that are also complete within.

        Returns
        -------
        Architecture
            The graph.

        Examples
        --------
        >>> import symctsn as ct
        >>> len(ct.Architecture.layered([7, 5, 2], recurrent=[1]).edges)
        65
        """
        for given in (sizes, recurrent):
            if not (isinstance(given, str) or numbers.is_several(given)):
                raise InputError("layered needs lists, as in layered([7, 5, 2], recurrent=[1])")
        starts = [0, *accumulate(numbers.whole(size, "a layer's size", least=1) for size in sizes)]
        layers = [range(start, end) for start, end in pairwise(starts)]
        looped = {numbers.whole(index, "a recurrent layer") for index in recurrent}
        if looped - set(range(len(layers))):
            raise InputError(f"there is no layer {max(looped)}; layers are numbered from 0")
        n = _size(starts[-1])
        between = sum(len(layer) * len(following) for layer, following in pairwise(layers))
        within = sum(len(layers[i]) * (len(layers[i]) - 1) for i in looped)
        if between + within > limits.MAX_EDGES:
            raise LimitError(f"an architecture may have at most {limits.MAX_EDGES} edges")
        edges: list[Sequence[int]] = []
        for layer, following in pairwise(layers):
            edges += product(layer, following)
        for i in looped:
            edges += permutations(layers[i], 2)
        return cls(n, edges)

    def to_networkx(self) -> Any:
        """The same graph for NetworkX, with its names in order as nodes.

        Returns
        -------
        networkx.DiGraph
            Each edge has a "sign" of 1 or −1, or 0 if it is unsigned. Self-loops are edges only if
            they are listed. `from_networkx`, with `signed` and `self_loops`, gives this back.

        Examples
        --------
        >>> import symctsn as ct
        >>> graph = ct.Architecture(2, [(0, 1)], "ab", signs={(0, 1): -1}, self_loops={"a": 1})
        >>> list(graph.to_networkx().edges(data="sign"))
        [('a', 'b', -1), ('a', 'a', 1)]
        """
        import networkx

        graph = networkx.DiGraph()
        graph.add_nodes_from(self.names)
        for (source, target), sign in links_of(self).items():
            graph.add_edge(self.names[source], self.names[target], sign=sign)
        return graph

    def without(
        self,
        elements: Iterable[IntegerLike | str] | IntegerLike = (),
        edges: Iterable[Sequence[IntegerLike | str]] = (),
    ) -> Self:
        """A copy with some elements, or some edges, taken out.

        Parameters
        ----------
        elements : list of str or int, optional
            Names or positions. Their edges go too. The others keep their names, and move up.
        edges : list of pairs, optional
            Each is `(from, to)`, by name or position. It may be a listed self-loop.

        Returns
        -------
        Architecture
            The rest of the graph, with its signs and self-loops.

        Raises
        ------
        InputError
            If the graph has no such element or edge, or no element would be left.

        Examples
        --------
        >>> import symctsn as ct
        >>> ct.Architecture.ring(4).without(elements=["0"], edges=[("1", "2")])
        Architecture(3, edges=[(1, 2)], names=('1', '2', '3'))
        """
        find = ElementFinder(self.names)
        removed = set(find.all_of(elements))
        if len(removed) == self.n:
            raise InputError("that would leave no element; keep at least one")
        if not numbers.is_several(edges):
            raise InputError(f"edges must be a list of pairs (from, to), not {quote(edges)}")
        links = links_of(self)
        cut = {self._link(edge, find, links) for edge in edges}

        kept = [element for element in range(self.n) if element not in removed]
        position = {element: index for index, element in enumerate(kept)}
        left = {
            (position[source], position[target]): sign
            for (source, target), sign in links.items()
            if (source, target) not in cut and removed.isdisjoint((source, target))
        }
        signs = {edge: sign for edge, sign in left.items() if edge[0] != edge[1]}
        kept_loops = {source: sign for (source, target), sign in left.items() if source == target}
        return type(self)(
            len(kept),
            signs,
            [self.names[element] for element in kept],
            signs=signs,
            self_loops=None if self.self_loops is None else kept_loops,
        )

    def _link(self, edge: object, find: ElementFinder, links: Container[Edge]) -> Edge:
        """The positions of the ends of a user's edge, which must be one of the `links`."""
        ends = list(edge) if numbers.is_several(edge) else []
        if len(ends) != 2:
            raise InputError(f"edges must be a list of pairs (from, to), but one is {quote(edge)}")
        source, target = map(find.one, ends)
        if (source, target) in links:
            return source, target
        cause = f"there is no edge from {quote(self.names[source])} to {quote(self.names[target])}"
        if source == target and self.self_loops is None:
            cause += "; self-loops can be cut only where they are listed"
        elif (target, source) in links:
            cause += "; there is one the other way"
        raise InputError(cause)

    def __str__(self) -> str:
        text = f"an architecture of {self.n} elements and {len(self.edges)} edges"
        if self.signs:
            text += f" ({len(self.signs)} signed)"
        if self.self_loops is not None:
            text += f", with {counted(len(self.self_loops), 'self-loop')}"
        return text

    def __repr__(self) -> str:
        if len(self.edges) > _MAX_EDGES_SHOWN:
            return f"<Architecture: {self.n} elements, {len(self.edges)} edges>"
        arguments = [str(self.n), f"edges={list(self.edges)}"]
        if self.names != tuple(map(str, range(self.n))):
            arguments.append(f"names={self.names}")
        if self.signs:
            arguments.append(f"signs={self.signs}")
        if self.self_loops is not None:
            arguments.append(f"self_loops={self.self_loops}")
        return f"Architecture({', '.join(arguments)})"


NetworkLike: TypeAlias = IntegerLike | Architecture
"""The size N of a complete network, or a graph."""


def size_of(network: int | Architecture) -> int:
    """The number of elements. A bare size stands for the complete network."""
    return network if isinstance(network, int) else network.n


def names_of(network: int | Architecture) -> Sequence[str]:
    """The names of the elements. Those of a complete network are "0", "1" and so on."""
    return [*map(str, range(network))] if isinstance(network, int) else network.names


def edges_of(network: int | Architecture) -> Iterator[Edge]:
    """The edges, in order. Those of a complete network may be millions, so they are not listed."""
    return permutations(range(network), 2) if isinstance(network, int) else iter(network.edges)


def links_of(graph: Architecture) -> dict[Edge, int]:
    """The sign of each edge and of each listed self-loop; 0 if it has none."""
    edges = {edge: graph.signs.get(edge, 0) for edge in graph.edges}
    return edges | {(element, element): sign for element, sign in (graph.self_loops or {}).items()}


def _size(n: object) -> int:
    return numbers.whole(n, "the number of elements", least=1, most=limits.MAX_GRAPH)


def _edge(edge: object, n: int) -> tuple[int, int]:
    try:
        source, target = map(_end, numbers.pair(edge, "an edge"))
    except InputError:
        pass
    else:
        if 0 <= source < n and 0 <= target < n:
            return source, target
    raise InputError(
        f"the edge {quote(edge)} must be a pair (from, to) of elements from 0 to {n - 1}"
    )


def _end(end: object) -> int:
    """A plain integer skips the general reader, since there may be a million edges."""
    return end if type(end) is int else numbers.whole(end, "an end")
