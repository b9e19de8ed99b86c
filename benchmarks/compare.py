"""Time this checkout beside an earlier commit, and beside the paper's method from a cold start.

    python benchmarks/compare.py [--commit HASH] [--repeat K] [KEY ...]

Both versions are installed into a scratch folder, and share this Python's libraries. Every run is a
fresh process, and the two take turns. A key is that of any case; or `paper`; or `normal`, for the
cases of normal laws, of which one takes release 0.5.0 about nine minutes. The commit is by default
that release, and the targets are set beside it. The exit status is 1 if answers differ.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

from harness import CASES, Case, load_cases
from run import disagreement, measure_here

_ROOT = Path(__file__).resolve().parent.parent
_COMMIT = "fc504e9"
_MOST_SLOWDOWN = 1.15  # For work that takes over a second.
_USUAL_KEYS = """
    first_quadrature n100_quadrature n100_certified weak_quadrature skewed_quadrature
    near10_quadrature digits_quadrature curves graph10 ring1000 tree300 hub100 closed_forms
    large_weak normal10_30 truncated10_30 sweep_grid sample_million read_table
"""
_NORMAL_KEYS = """
    normal10_30 normal30_30 normal100_30 normal_weights30_30 n100_quadrature deep_tail narrow5_30
"""


class Run(NamedTuple):
    call: float
    process: float
    answer: object


def install(source: Path, target: Path) -> Path:
    command = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", target]
    subprocess.run([*command, source], check=True)
    return target


def exported(commit: str, scratch: Path) -> Path:
    archive = scratch / "source.zip"
    subprocess.run(
        ["git", "archive", "--prefix=source/", "-o", archive, commit], cwd=_ROOT, check=True
    )
    return archive


def run_once(key: str, site: Path) -> Run:
    """One case in a process of its own, which takes the package from `site`."""
    command, start = [sys.executable, __file__, "--one", key], time.perf_counter()
    printed = subprocess.check_output(command, env={**os.environ, "PYTHONPATH": str(site)})
    process = time.perf_counter() - start
    origin, seconds, _, answer = json.loads(printed.splitlines()[-1])
    if not Path(origin).is_relative_to(site):
        sys.exit(f"symctsn came from {origin}, not from {site}")
    return Run(seconds, process, answer)


def in_turn(rivals: list[tuple[str, Path]], count: int) -> list[list[Run]]:
    """Each rival's runs. Their order is reversed in every other round."""
    runs: list[list[Run]] = [[] for _ in rivals]
    for turn in range(count):
        for rival, own in [*zip(rivals, runs, strict=True)][:: -1 if turn % 2 else 1]:
            own.append(run_once(*rival))
    return runs


def spread(values: list[float], unit: str) -> str:
    middle, least, most = (f"{float(f'{f(values):.3g}'):g}" for f in (median, min, max))
    return f"{middle}{unit} ({least} to {most})"


def ratios(slow: list[Run], quick: list[Run], clock: str = "call") -> list[float]:
    return [getattr(a, clock) / getattr(b, clock) for a, b in zip(slow, quick, strict=True)]


def show(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def verdict(case: Case, gain: float, seconds: float) -> str:
    """A case's target, and whether it was met. Work with no other must only be no slower."""
    if case.gain:
        target, least = f"{case.gain:g}×", case.gain
    elif seconds > 1:
        target, least = "no slower", 1 / _MOST_SLOWDOWN
    else:
        return ""
    return f"{target}: {'met' if gain >= least else '**missed**'}"


def beside_commit(keys: list[str], old: Path, new: Path, repeat: int | None) -> bool:
    print("| Work | Runs | Before | Now | Faster by | Target | Digits |\n" + "|---" * 7 + "|")
    agreed = True
    for key in keys:
        before, now = in_turn([(key, old), (key, new)], repeat or CASES[key].rounds)
        same = all(run.answer == before[0].answer for run in before + now)
        agreed &= same
        gains = ratios(before, now)
        target = verdict(CASES[key], median(gains), median(run.call for run in now))
        times = (spread([run.call for run in runs], " s") for runs in (before, now))
        digits = "**DIFFER**" if not same else "equal" if now[0].answer else ""
        show(CASES[key].label, len(now), *times, spread(gains, "×"), target, digits)
    return agreed


def beside_paper(new: Path, repeat: int | None) -> bool:
    print("| Work | The call | Faster by | The whole process | Faster by |\n" + "|---" * 5 + "|")
    keys = ["first_quadrature", "paper", "first_certified"]
    by_key = dict(zip(keys, in_turn([(key, new) for key in keys], repeat or 5), strict=True))
    paper = by_key.pop("paper")
    for key, runs in {"paper": paper, **by_key}.items():
        cells = [CASES[key].label]
        for clock in ("call", "process"):
            cells.append(spread([getattr(run, clock) for run in runs], " s"))
            cells.append("" if runs is paper else spread(ratios(paper, runs, clock), "×"))
        show(*cells)
    return all(disagreement(runs[0].answer, paper[0].answer) < 1e-25 for runs in by_key.values())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("keys", nargs="*", default=[*_USUAL_KEYS.split(), "paper"])
    parser.add_argument("--commit", default=_COMMIT)
    parser.add_argument("--repeat", type=int)
    parser.add_argument("--one", help=argparse.SUPPRESS)
    options = parser.parse_args()
    load_cases()
    if options.one:
        result = measure_here(CASES[options.one])
        print(json.dumps([sys.modules["symctsn"].__file__, *result]))
        return 0
    if "normal" in options.keys:
        options.keys = [*(key for key in options.keys if key != "normal"), *_NORMAL_KEYS.split()]
    if unknown := set(options.keys) - CASES.keys():
        parser.error(f"no such case: {', '.join(unknown)}; choose from {', '.join(CASES)}")
    with tempfile.TemporaryDirectory() as folder:
        scratch, agreed = Path(folder), True
        new = install(_ROOT, scratch / "new")
        if keys := [key for key in options.keys if key != "paper"]:
            old = install(exported(options.commit, scratch), scratch / "old")
            agreed &= beside_commit(keys, old, new, options.repeat)
            print()
        if "paper" in options.keys:
            agreed &= beside_paper(new, options.repeat)
    return 0 if agreed else 1


if __name__ == "__main__":
    sys.exit(main())
