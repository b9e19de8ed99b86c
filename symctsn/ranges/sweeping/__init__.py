"""Distributions over a grid of sizes and ranges, in parallel, saved as they finish."""

import os
from collections.abc import Iterable
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from pathlib import Path
from typing import TypeAlias

from flint import arb

from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, quote
from symctsn.base.numbers import IntegerLike, NumberLike
from symctsn.base.progress import track
from symctsn.model.architecture import NetworkLike
from symctsn.model.ensemble import Ensemble
from symctsn.model.laws.reading import LawLike
from symctsn.questions.enclosure import warn_if_outside
from symctsn.questions.settings import DIGITS, read_settings
from symctsn.ranges.sweeping import file, running, tasks
from symctsn.ranges.sweeping.grid import AXES, Grid, read_grid
from symctsn.ranges.sweeping.result import Sweep

LawValues: TypeAlias = Iterable[LawLike] | LawLike
"""The laws, or scales of a law, that a sweep tries; or just one."""

NumberValues: TypeAlias = Iterable[NumberLike] | NumberLike
"""The numbers that it tries; or just one."""


@documented
def sweep(
    n: NetworkLike | Iterable[IntegerLike],
    ensemble: Ensemble | None = None,
    *,
    bias: LawValues | None = None,
    weight: LawValues | None = None,
    self_weight: LawValues | None = None,
    gain: NumberValues | None = None,
    connectivity: NumberValues | None = None,
    m: IntegerLike | str | None = None,
    digits: IntegerLike = DIGITS,
    method: str = "quadrature",
    bistable: bool = False,
    tolerance: NumberLike | None = None,
    out: str | os.PathLike[str] | None = None,
    workers: IntegerLike | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
) -> Sweep:
    r"""The probability of M ACTIVE elements, for every combination of some values.

    What is not listed is as in the ensemble.

    Parameters
    ----------
    n : int or iterable of int or Architecture
        A size, several sizes, or one graph.
    ensemble
    bias, weight, self_weight : list, optional
        The laws to try. A pair is a range, and a law stands for itself. A number is a scale for
        the ensemble's law: a half-width, or a standard deviation. That stretches the whole law
        about its centre, any bounds and point masses included. To hold those still, list the
        laws themselves.
    gain, connectivity : list of numbers, optional
        The values to try.
    m : int or str, optional
        A count, "N", or "N-K" for K fewer than all. By default every M has a row.
    digits, method, bistable, tolerance
    out : str or os.PathLike, optional
        A CSV file. Rows are saved to it as they finish, and the same call goes on from what it
        holds.
    workers : int, optional
        Local processes; by default one to a core. No `__main__` guard is needed. They end with
        the sweep, however it ends. If one dies they are all replaced and the sweep goes on,
        unless that happens three times on one task.
    executor : concurrent.futures.Executor, optional
        Run on this executor, or Dask `Client`, instead. It is left open.
    scheduler : str, optional
        Run on the Dask cluster at this address instead, which needs the `dask` extra. The
        scheduler and its workers must have this version of symctsn. With no workers the sweep
        warns, waits 60 seconds, and stops with its rows saved.

    Returns
    -------
    Sweep
        A sequence of named rows, which `pandas.DataFrame` takes as it is. A row's `probability`
        is a double, and the sweep's `probabilities` has every digit.

    Raises
    ------
    InputError
        If `out` holds anything but this sweep, or rules leave unused a law that is to be varied.
    LimitError, PrecisionError

    See Also
    --------
    tune : Find one range that reaches a target.

    Notes
    -----
    Each row is a :math:`P(\tilde{\mathcal R}_M^N)` of Eq. 7.2. Figure 6 is a small sweep.

    Examples
    --------
    >>> import symctsn as ct
    >>> ct.sweep([2, 3], bias=[4, (0, 8)], m="N", digits=5, workers=1)
    P(M of N ACTIVE), 4 rows
    weight [-10, 10], self-weight [-10, 10], sigmoid logistic
    <BLANKLINE>
    n  bias_min  bias_max  m  probability
    2        -4         4  2  0.43317       43.3% ████████▋
    3        -4         4  3  0.49605       49.6% █████████▉
    2         0         8  2  0.30040       30.0% ██████
    3         0         8  3  0.30431       30.4% ██████▏
    """
    settings = read_settings(ensemble, digits, method, bistable, tolerance=tolerance)
    varied = dict(zip(AXES, (bias, weight, self_weight, gain, connectivity), strict=True))
    grid = read_grid(n, varied, m, settings)
    return run(grid, out, workers, executor, scheduler)


def run(grid: Grid, out: object, workers: object, executor: object, scheduler: object) -> Sweep:
    """Compute the rows of a grid that `out` does not hold yet."""
    path = None if out is None else _read_path(out)
    tasks.check_time(grid)
    with ExitStack() as stack:
        most_tasks = grid.blocks * len(grid.networks)
        runner = stack.enter_context(
            running.chosen_runner(workers, executor, scheduler, most_tasks)
        )
        sweep_file = None if path is None else stack.enter_context(file.opened(path, grid))
        done = {} if sweep_file is None else sweep_file.saved
        batches = list(tasks.batches(grid, done))
        work = (tasks.task(grid, batch) for batch in batches)
        results = stack.enter_context(closing(runner(work)))
        for rows in track(results, "sweep", len(batches)):
            if sweep_file is None:
                done.update(rows)
            else:
                sweep_file.add(rows)  # Once they are written, it puts them in `done`.
        if sweep_file is not None:
            sweep_file.finish()
    warn_if_outside(map(arb, done.values()), grid.accuracy.approximation)
    return Sweep(grid, tuple(done[row] for row in range(len(grid))))


def _read_path(value: object) -> Path:
    name = os.fspath(value) if isinstance(value, os.PathLike) else value
    if not isinstance(name, str) or not name or "\0" in name:
        raise InputError(f"out must be the name of a file, not {quote(value)}")
    return Path(os.path.expanduser(name))
