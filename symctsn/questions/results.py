"""What the exact computations return. Each prints as a table, in a notebook too."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, overload

import sympy

from symctsn.base import text
from symctsn.base.errors import InputError, quote
from symctsn.base.pickles import stored
from symctsn.model.architecture import Architecture
from symctsn.model.ensemble import Ensemble
from symctsn.model.status import Chances

Bounds = tuple[sympy.Number, sympy.Number]


_APPROXIMATE = {"gaussian": ", by the Gaussian approximation", "sampling": ", by sampling"}


def caveat(method: str, bistable: bool = False) -> str:
    """What a title must add about how its numbers were defined."""
    return (" and all bistable" if bistable else "") + _APPROXIMATE.get(method, "")


@stored
@dataclass(frozen=True, repr=False)
class Distribution(text.Tabular, Sequence[sympy.Number]):
    """P(exactly m elements are ACTIVE), as a sequence indexed by m from 0 to `n`.

    `bounds[m]` holds proven lower and upper bounds if the method was "certified"; otherwise
    `bounds` is `None`. `architecture` is `None` for a complete network.
    """

    _values: tuple[sympy.Number, ...]
    ensemble: Ensemble
    architecture: Architecture | None
    bistable: bool
    digits: int
    method: str = field(compare=False)
    bounds: tuple[Bounds, ...] | None = field(compare=False)

    _RIGHT = (0,)

    @property
    def n(self) -> int:
        """The number of elements."""
        return len(self._values) - 1

    def __len__(self) -> int:
        return len(self._values)

    @overload
    def __getitem__(self, m: int) -> sympy.Number: ...
    @overload
    def __getitem__(self, m: slice) -> Sequence[sympy.Number]: ...
    def __getitem__(self, m: Any) -> Any:
        return self._values[m]

    def _title(self) -> str:
        return f"P(M of {self.n} ACTIVE{caveat(self.method, self.bistable)}): {self.ensemble}"

    def _table(self) -> tuple[list[str], list[list[object]]]:
        rows = [[m, value, text.glance(float(value))] for m, value in enumerate(self._values)]
        return ["M", "probability", ""], rows


@stored
@dataclass(frozen=True, repr=False)
class ElementProbabilities(text.Tabular, Sequence[Chances]):
    """Each element's `on`, `off` and `active` chances, by position or by name."""

    _values: tuple[Chances, ...]
    ensemble: Ensemble
    architecture: Architecture
    method: str

    def __len__(self) -> int:
        return len(self._values)

    @overload
    def __getitem__(self, element: int | str) -> Chances: ...
    @overload
    def __getitem__(self, element: slice) -> Sequence[Chances]: ...
    def __getitem__(self, element: Any) -> Any:
        if isinstance(element, str):
            if element not in self.architecture.names:
                raise InputError(f"there is no element named {quote(element)}")
            element = self.architecture.names.index(element)
        return self._values[element]

    def _title(self) -> str:
        return f"Each element's status{caveat(self.method)}: {self.ensemble}"

    def _table(self) -> tuple[list[str], list[list[object]]]:
        named = zip(self.architecture.names, self._values, strict=True)
        return ["element", "ON", "OFF", "ACTIVE"], [[name, *chances] for name, chances in named]
