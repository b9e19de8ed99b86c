"""The whole law of M, for one network or for several."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import sympy
from flint import arb

from symctsn.arithmetic.balls import Exact, from_exact, to_exact
from symctsn.arithmetic.precision import bits_for, working_precision
from symctsn.base import numbers
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, quote
from symctsn.base.numbers import IntegerLike, NumberLike
from symctsn.model.architecture import Architecture, NetworkLike
from symctsn.model.ensemble import Ensemble
from symctsn.questions.accuracy import Bounds, Digits
from symctsn.questions.enclosure import Question
from symctsn.questions.probabilities import Probabilities, ProbabilityRow, answer, rows_by_network
from symctsn.questions.refusals import read_network
from symctsn.questions.settings import DIGITS, Settings, read_active, read_settings
from symctsn.results.formats import doubles
from symctsn.results.result import Result, SequenceResult
from symctsn.results.table import Table

_LOGARITHMS = {"log": sympy.E, "log2": 2, "log10": 10}  # NumPy's names, and their bases.


@dataclass(frozen=True, repr=False)
class Distribution(SequenceResult[sympy.Number]):
    r"""The law of M: a sequence whose item `m` is P(exactly m elements are ACTIVE).

    `distribution` and `curves` make it. NumPy and pandas take it as an array of doubles, and
    `numpy.log`, `log2` and `log10` are right below the range of doubles too. With a tolerance, its
    values and its summaries are Python floats that have their own `error`. It is a `Result`.

    Attributes
    ----------
    ensemble : Ensemble
        The laws from which networks are drawn.
    architecture : Architecture or None
        The graph, or `None` for a complete network.
    bistable : bool
        Whether every element must also be bistable.
    digits : int
        Significant digits; or with a tolerance, decimal places.
    method : str
        The method for χ; or with a tolerance, "first-passage".
    bounds : tuple of pairs, or None
        With the certified method, proven lower and upper bounds for each m.

    Notes
    -----
    The items are the paper's :math:`P(\tilde{\mathcal R}_M^N)` of Eq. 7.2.

    Examples
    --------
    >>> import symctsn as ct
    >>> law = ct.distribution(2, digits=5)
    >>> law[2], law.mean(), law.variance(), law.cdf(1), law.at_least("N-1")
    (0.21986, 0.69760, 0.65068, 0.78014, 0.47773)
    """

    _values: tuple[sympy.Number, ...]
    ensemble: Ensemble
    architecture: Architecture | None
    bistable: bool
    digits: int
    method: str = field(compare=False)
    bounds: tuple[Bounds, ...] | None = field(compare=False)
    _balls: tuple[Exact, ...] = field(default=(), compare=False)  # The values before rounding.

    @property
    def n(self) -> int:
        """The number of elements."""
        return len(self._values) - 1

    @property
    def error(self) -> float | None:
        """With a tolerance, the absolute error of each value and of any sum of them."""
        return self._settings().accuracy.error

    @documented
    def cdf(self, m: IntegerLike | str) -> sympy.Number:
        """The probability that at most `m` elements are ACTIVE.

        Parameters
        ----------
        m

        Returns
        -------
        sympy.Float
            The sum of the entries up to `m`, to the distribution's own digits.
        """
        end = max(self._count(m) + 1, 0)
        return self._derive(lambda law: sum(law[:end], arb(0)))

    @documented
    def at_least(self, m: IntegerLike | str) -> sympy.Number:
        """The probability that at least `m` elements are ACTIVE.

        Parameters
        ----------
        m

        Returns
        -------
        sympy.Float
            The sum of the entries from `m` on. It keeps its digits where 1 − `cdf` has none.
        """
        start = max(self._count(m), 0)
        return self._derive(lambda law: sum(law[start:], arb(0)))

    def mean(self, **of_array: Any) -> Any:
        """The mean of M; with `bistable`, given that every element is.

        Parameters
        ----------
        **of_array
            For `numpy.mean` alone, which passes keywords and wants the mean of the entries.

        Returns
        -------
        sympy.Float
            The mean, to the distribution's own digits. A tolerance's error grows in it.
        """
        if of_array:
            return self.__array__().mean(**of_array)
        return self._derive(lambda law: _moment(law, 1, 0), amplification=2 * self.n)

    def variance(self) -> sympy.Number:
        """The variance of M; with `bistable`, given that every element is.

        Returns
        -------
        sympy.Float
            The variance, to the distribution's own digits. A tolerance's error grows in it.
        """
        mode = self._values.index(max(self._values))  # Moments about it hardly cancel.
        return self._derive(
            lambda law: _moment(law, 2, mode) - _moment(law, 1, mode) ** 2,
            amplification=6 * self.n**2,
        )

    def _count(self, m: object) -> int:
        """M for a sum of entries, where it may also be below 0 or above N."""
        if isinstance(m, str):
            return read_active(m).of(self.n)
        count = numbers.rational(m, "M")
        if not count.is_Integer:
            raise InputError(f"M must be a whole number, not {quote(m)}")
        return int(count)

    def _derive(
        self, quantity: Callable[[Sequence[arb]], arb], amplification: int = 1
    ) -> sympy.Number:
        """A function of the law, which multiplies an absolute error by at most `amplification`."""
        settings = self._settings()

        def recompute(finer: Digits) -> arb:
            question = Question(self.architecture or self.n, range(self.n + 1))
            (balls,) = answer([question], settings.with_accuracy(finer))
            return quantity(list(balls.values()))

        with working_precision(2 * bits_for(self.digits)):
            if self._balls:
                value = quantity([from_exact(ball) for ball in self._balls])
            else:  # An early release's pickle has only the rounded values.
                value = arb("nan")
        return settings.accuracy.derived(value, amplification, recompute)

    def _items(self) -> Sequence[sympy.Number]:
        return self._values

    def _settings(self) -> Settings:
        return Settings(self.ensemble, self.digits, self.method, self.bistable)

    def _rows(self) -> list[ProbabilityRow]:
        return [
            ProbabilityRow(self.n, m, value, self.bounds[m] if self.bounds else None)
            for m, value in enumerate(self._values)
        ]

    def _table(self) -> Table:
        return as_probabilities([self])._table()

    # NumPy asks for `__array__`. pandas, given a sequence, asks for the attributes of an array.

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        import numpy as np

        if np.dtype(dtype) == np.dtype(object):
            return np.array(self._values, dtype)
        return np.array(doubles(self._values), dtype)

    def __array_ufunc__(self, ufunc: Any, how: str, *inputs: Any, **options: Any) -> Any:
        """A logarithm is taken before rounding, so that it is right below the range of doubles."""
        import numpy as np

        base = _LOGARITHMS.get(ufunc.__name__)
        if base and not options and min(self._values) >= 0:
            values = (sympy.Float(p, self.digits + 20) for p in self._values)
            return np.array([float(sympy.log(p, base)) if p else -np.inf for p in values])
        arrays = (np.asarray(item) if isinstance(item, Distribution) else item for item in inputs)
        return getattr(ufunc, how)(*arrays, **options)

    def __getattr__(self, name: str) -> Any:
        if name in ("dtype", "ndim", "reshape", "shape"):
            return getattr(self.__array__(), name)
        raise AttributeError(f"a Distribution has no attribute {name!r}", name=name, obj=self)


def _moment(law: Sequence[arb], k: int, origin: int) -> arb:
    """The mean of (M − origin)ᵏ, after scaling to a total of 1."""
    total = sum(law, arb(0))
    if total.is_zero():
        raise InputError(
            "no network of this ensemble is all bistable, so M has no mean or variance"
        )
    return sum(((m - origin) ** k * chance for m, chance in enumerate(law)), arb(0)) / total


class Curves(Result, list[Distribution]):
    """A list of distributions, which prints as one table."""

    def __repr__(self) -> str:
        return super().__repr__() if _are_alike(self) else list.__repr__(self)

    def _repr_html_(self) -> str | None:
        return super()._repr_html_() if _are_alike(self) else None

    def _table(self) -> Table:
        if not self:
            return Table(["P(M of N ACTIVE), for no sizes"], ["n", "m", "probability"])
        return as_probabilities(self)._table()


def _are_alike(laws: Sequence[object]) -> bool:
    """Whether one title fits them all. A user may have added anything to the list."""
    titles = set()
    for law in laws:
        if not isinstance(law, Distribution):
            return False
        titles.add((law.ensemble, law._settings().caveat))
    return len(titles) <= 1


def as_probabilities(laws: Sequence[Distribution]) -> Probabilities:
    """Distributions of one ensemble, as one table."""
    if not _are_alike(laws):
        raise InputError("curves need one ensemble; show or plot these distributions apart")
    rows = [row for law in laws for row in law._rows()]
    graph = laws[0].architecture if len(laws) == 1 else None
    return Probabilities(rows, laws[0]._settings(), graph)


@documented
def distribution(
    n: NetworkLike,
    ensemble: Ensemble | None = None,
    *,
    digits: IntegerLike = DIGITS,
    method: str = "quadrature",
    bistable: bool = False,
    tolerance: NumberLike | None = None,
) -> Distribution:
    r"""The probability of each number of ACTIVE elements, from 0 to `n`.

    Parameters
    ----------
    n, ensemble, digits, method, bistable, tolerance

    Returns
    -------
    Distribution
        A sequence of probabilities by M. It also has `mean`, `cdf` and `at_least`.

    Raises
    ------
    InputError
        If the method, or a tolerance, does not take the ensemble or the graph.
    LimitError, PrecisionError

    See Also
    --------
    probability : One M, which is quicker near N.
    curves : Several sizes.

    Notes
    -----
    The entries are the paper's :math:`P(\tilde{\mathcal R}_M^N)`, by Eq. 7.2 and 7.8.

    Examples
    --------
    >>> import symctsn as ct
    >>> list(ct.distribution(2, digits=5))
    [0.52227, 0.25787, 0.21986]
    >>> ct.distribution(ct.Architecture.ring(20), digits=5).mean()
    6.2828
    """
    return curves(
        [n], ensemble, digits=digits, method=method, bistable=bistable, tolerance=tolerance
    )[0]


@documented
def curves(
    sizes: Iterable[NetworkLike],
    ensemble: Ensemble | None = None,
    *,
    digits: IntegerLike = DIGITS,
    method: str = "quadrature",
    bistable: bool = False,
    tolerance: NumberLike | None = None,
) -> Curves:
    r"""A `distribution` for each of several sizes.

    Exact ones share one table of χ, which is quicker than a loop.

    Parameters
    ----------
    sizes : iterable of int or Architecture
        The networks, as in `range(1, 31)`.
    ensemble, digits, method, bistable, tolerance

    Returns
    -------
    list of Distribution
        One for each size, in order. The list prints as one table, and has `plot` and the
        other methods of a result.

    Raises
    ------
    InputError
        If `sizes` is a single size, or the method does not take the ensemble.
    LimitError, PrecisionError

    Notes
    -----
    These are the curves of :math:`P(\tilde{\mathcal R}_M^N)` over N, in section 9 and Figure 6.

    Examples
    --------
    >>> import symctsn as ct
    >>> [law[law.n] for law in ct.curves(range(1, 4), digits=3)]
    [0.263, 0.220, 0.246]
    """
    if not numbers.is_several(sizes):
        raise InputError(f"curves needs several sizes, as in range(1, 31), not {quote(sizes)}")
    settings = read_settings(ensemble, digits, method, bistable, tolerance=tolerance)
    networks = [read_network(size, settings) for size in sizes]
    return Curves(
        _distribution_of(network, rows, settings)
        for network, rows in zip(networks, rows_by_network(networks, None, settings), strict=True)
    )


def _distribution_of(
    network: int | Architecture, rows: Sequence[ProbabilityRow], settings: Settings
) -> Distribution:
    return Distribution(
        _values=tuple(row.probability for row in rows),
        architecture=network if isinstance(network, Architecture) else None,
        bounds=tuple(row.bounds for row in rows if row.bounds) or None,
        _balls=tuple(to_exact(row.ball) for row in rows if row.ball is not None),
        **settings._asdict(),
    )
