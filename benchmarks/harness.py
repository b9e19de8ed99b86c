"""Declare benchmark cases. `run.py` times each in a fresh process, so every cache is cold."""

from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

Prepare = Callable[[], Callable[[], object]]


class Case(NamedTuple):
    """One timed piece of work.

    `prepare` does the imports and set-up, untimed, and returns the work. The work returns its
    answer. If the case is set `against` another, the report gives the ratio of their times, and
    their answers, lists of numbers as text, must agree to the relative error `agree` if given.
    `gain` is the target for how many times faster it is than in release 0.5.0, and `rounds` is how
    often `compare.py` runs the two.
    """

    label: str
    prepare: Prepare
    seconds: float | None = None
    megabytes: float | None = None
    against: str | None = None
    speedup: float | None = None
    agree: float | None = None
    gain: float | None = None
    rounds: int = 3


CASES: dict[str, Case] = {}


def load_cases() -> None:
    """Register the cases of every module beside this one."""
    for path in sorted(Path(__file__).parent.glob("cases_*.py")):
        import_module(path.stem)


def case(
    label: str,
    *,
    key: str | None = None,
    seconds: float | None = None,
    megabytes: float | None = None,
    against: str | None = None,
    speedup: float | None = None,
    agree: float | None = None,
    gain: float | None = None,
    rounds: int = 3,
) -> Callable[[Prepare], Prepare]:
    """Register a case, by default under its function's name.

    `seconds`, `megabytes`, `speedup` and `gain` are targets.
    """

    def register(prepare: Prepare) -> Prepare:
        name = key or prepare.__name__
        CASES[name] = Case(
            label, prepare, seconds, megabytes, against, speedup, agree, gain, rounds
        )
        return prepare

    return register
