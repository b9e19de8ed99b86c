"""Read the parameters of particular networks into checked, read-only arrays of doubles."""

from collections import Counter
from collections.abc import Mapping, Sequence, Sized
from copy import copy
from dataclasses import dataclass, field, fields
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from symctsn.arithmetic.doubles import Doubles
from symctsn.base import limits, numbers
from symctsn.base.errors import InputError, LimitError, quote
from symctsn.base.numbers import PairLike, SparseMatrix
from symctsn.base.pickles import stored
from symctsn.base.text import listed
from symctsn.model.interval import read_interval
from symctsn.model.orientation import read_orientation
from symctsn.sigmoids.sigmoid import Sigmoid, range_text

WeightsLike: TypeAlias = ArrayLike | SparseMatrix
"""A matrix: nested lists, an array, a data frame, or one of SciPy's sparse ones."""

InputsLike: TypeAlias = PairLike | Sequence[PairLike] | Mapping[Any, PairLike]
"""Intervals of external input: one pair for all neurons, a pair for each, or pairs by name."""

_NAMES_SHOWN = 20


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    """The same array, closed to writing."""
    array.flags.writeable = False
    return array


class Owned(np.ndarray[Any, Any]):
    """A view that marks an array as no one else's, so that a network need not copy it."""


@stored
class HoldsArrays:
    """A frozen class whose arrays stay read-only through pickling, and compare by value."""

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        names = [field.name for field in fields(self) if field.compare]  # type: ignore[arg-type]
        return all(_equal(getattr(self, name), getattr(other, name)) for name in names)

    def __hash__(self) -> int:
        arrays = (value for value in vars(self).values() if isinstance(value, np.ndarray))
        return hash(frozenset(array.shape for array in arrays))

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        for name, value in state.items():
            vars(self)[name] = read_only(value) if isinstance(value, np.ndarray) else value


def _equal(first: Any, second: Any) -> bool:
    if np.ndarray in (type(first), type(second)):
        return np.array_equal(first, second)
    return bool(first == second)


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Parameters(HoldsArrays):
    """What a network and a population have in common."""

    weights: Doubles
    biases: Doubles
    time_constants: Doubles
    gains: Doubles
    names: tuple[str, ...]
    inputs: Doubles
    sensed: Doubles | None = field(default=None, kw_only=True)
    sigmoid: Sigmoid | None = field(default=None, kw_only=True)

    @property
    def n(self) -> int:
        """The number of neurons."""
        return len(self.names)

    def _sigmoid_to_use(self, given: Sigmoid) -> Sigmoid:
        """Its own sigmoid, if it has one. The one given must then be the default, or the same."""
        if self.sigmoid is None:
            return given
        gain = float(self.sigmoid.gain) * self.gains.flat[0]
        form_agrees = given.form in ("logistic", self.sigmoid.form)
        gain_agrees = float(given.gain) in (1, gain)
        if not (form_agrees and gain_agrees and given.range in (None, self.sigmoid.range)):
            own = f"{self.sigmoid.form}{range_text(self.sigmoid)} with gain {gain:g}"
            raise InputError(
                f"{self!r} fixes its sigmoid as {own}, not {given}; leave out the sigmoid "
                "and the gain"
            )
        return self.sigmoid

    @classmethod
    def _of(cls, **state: object) -> Self:
        """One with these fields, unchecked."""
        made = object.__new__(cls)
        made.__setstate__(state)
        return made

    def _with(self, **state: object) -> Self:
        """A copy with some fields replaced, unchecked."""
        twin = copy(self)
        twin.__setstate__(state)
        return twin

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        super().__setstate__(state)
        if "inputs" not in vars(self):
            super().__setstate__({"inputs": np.zeros((self.n, 2))})

    def __hash__(self) -> int:
        return hash((self.names, *self.biases.flat[: self.n]))


def read_array(value: Any, what: str) -> Doubles:
    """A copy of an array, dense or SciPy-sparse, whose entries are real and within the limit."""
    try:
        given = np.asarray(value.toarray() if hasattr(value, "toarray") else value)
        may_be_real = given.dtype.kind in "biufOUS"  # Numbers but complex ones, objects, or text.
        if value is None or not may_be_real or np.ma.is_masked(value):
            raise TypeError
        array = given.astype(float, copy=not isinstance(value, Owned))
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"{what} must be real numbers, in rows of equal length, not {quote(value)}"
        ) from None
    largest = 10.0**limits.MAX_EXPONENT
    if array.size and not -largest <= array.min() <= array.max() <= largest:
        entry, where = _first_fault(array, ~(abs(array) <= largest))
        if not np.isfinite(entry):
            raise InputError(f"{what} must be finite, not {entry}{where}")
        raise LimitError(f"{what} may be at most {largest:g} in size, not {entry:g}{where}")
    return array


def read_each(value: object, what: str, shape: tuple[int, ...]) -> Doubles:
    """A number for each neuron. One number, or one row, stands for all."""
    array = read_array(value, what)
    if array.shape not in ((), shape[-1:], shape):
        raise InputError(
            f"{what} must have the shape {shape}, one for each neuron, not {array.shape}"
        )
    return np.broadcast_to(read_only(array), shape)


def read_parameters(
    weights: object,
    biases: object,
    orientation: object,
    time_constants: object,
    gains: object,
    names: object,
    *,
    axes: int,
) -> dict[str, Any]:
    """The fields of a network, whose weights have two `axes`, or of a population, with three."""
    order = read_orientation(orientation)
    matrix = read_array(weights, "the weights")
    if matrix.ndim != axes or not matrix.size or matrix.shape[-1] != matrix.shape[-2]:
        wanted = "a square matrix" if axes == 2 else "a stack of square matrices, (networks, n, n)"
        raise InputError(f"the weights must be {wanted}, not an array of shape {matrix.shape}")
    shape = matrix.shape[:-1]
    taus = _or_ones(time_constants, "the time constants", shape)
    if taus.min() <= 0:
        entry, where = _first_fault(taus, taus <= 0)
        raise InputError(f"the time constants must be above 0, not {entry:g}{where}")
    return {
        "weights": read_only(matrix).swapaxes(-1, -2) if order == "from-to" else matrix,
        "biases": read_each(biases, "the biases", shape),
        "time_constants": taus,
        "gains": _or_ones(gains, "the gains", shape),
        "names": _distinct(read_names(names, shape[-1], "names", "neuron")),
    }


def read_names(value: object, count: int, what: str, owner: str) -> tuple[str, ...]:
    """Some names as text; "1", "2", ... for `None`."""
    if value is None:
        value = range(1, count + 1)
    if not numbers.is_several(value):
        raise InputError(f"{what} must be a list, one for each {owner}, not {quote(value)}")
    names = value if isinstance(value, Sized) else tuple(value)
    if len(names) != count:
        raise InputError(f"there are {len(names)} {what}; give {count}, one for each {owner}")
    return tuple(map(str, names))


def read_intervals(value: object, names: Sequence[str], others: Doubles | None = None) -> Doubles:
    """Rows (lower, upper), from one pair for all neurons, a pair for each, or a mapping by name.

    Neurons that `value` says nothing of keep their rows in `others`, or else get zeros.
    """
    intervals = np.zeros((len(names), 2)) if others is None else others.copy()
    if isinstance(value, Mapping):
        for name, pair in value.items():
            intervals[..., position(name, names), :] = _interval(pair, f" of {quote(str(name))}")
    elif value is not None:
        rows = list(value) if _is_list(value) else []  # type: ignore[call-overload]
        is_one_pair = not any(map(_is_list, rows))
        if is_one_pair:
            intervals[...] = _interval(rows or value, "")
        elif len(rows) == len(names):
            named = zip(rows, names, strict=True)
            intervals[...] = [_interval(row, f" of {quote(name)}") for row, name in named]
        else:
            raise InputError(
                f"there are {len(rows)} input intervals for {len(names)} neurons; give one pair "
                "(lower, upper) for all, one for each, or a mapping from names to pairs"
            )
    return read_only(intervals)


def read_choice(index: Any, count: int) -> int | NDArray[np.int64]:
    """One of `count` networks; or the positions that a slice, a mask or a list of them chooses."""
    if isinstance(index, slice):
        return np.arange(count)[index]
    if not _is_list(index):
        return range(count)[index]  # type: ignore[no-any-return]
    chosen = np.asarray(index)
    if chosen.ndim != 1 or (chosen.size and chosen.dtype.kind not in "biu"):
        raise InputError(f"choose networks by a boolean mask or by positions, not {quote(index)}")
    if chosen.dtype == bool and len(chosen) != count:
        raise InputError(f"the mask has {len(chosen)} entries; give {count}, one for each network")
    return np.arange(count)[chosen if chosen.size else slice(0)]


def position(name: object, names: Sequence[str]) -> int:
    """Where a neuron stands among the names."""
    if str(name) not in names:
        known = listed(names, _NAMES_SHOWN)
        raise InputError(f"no neuron is named {quote(str(name))}; the names are {known}")
    return names.index(str(name))


def _or_ones(value: object, what: str, shape: tuple[int, ...]) -> Doubles:
    return np.broadcast_to(1.0, shape) if value is None else read_each(value, what, shape)


def _interval(value: object, owner: str) -> list[float]:
    return [float(end) for end in read_interval(value, f"the input interval{owner}")]


def _is_list(value: object) -> bool:
    return not isinstance(value, str | bytes | set | frozenset) and np.iterable(value)


def _distinct(names: tuple[str, ...]) -> tuple[str, ...]:
    name, count = Counter(names).most_common(1)[0]
    if count > 1:
        raise InputError(f"{count} neurons are named {quote(name)}; give each a name of its own")
    return names


def _first_fault(array: Doubles, faulty: NDArray[np.bool_]) -> tuple[float, str]:
    """The first faulty entry, and words that say where it is."""
    index = [int(i) for i in np.unravel_index(faulty.argmax(), array.shape)]
    return float(array[tuple(index)]), f" at index {index}" if index else ""
