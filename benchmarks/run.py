"""Time the package beside its baselines, check that the answers agree, and print a table.

    python benchmarks/run.py [--repeat K] [--manual] [NAME ...]

A name selects every case whose key or module contains it. `--manual` keeps to the cases that
docs/performance.md quotes, in the order of `quoted.txt`. The exit status is 1 if answers differ.
"""

import argparse
import json
import resource
import subprocess
import sys
import time
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from harness import CASES, Case, load_cases

_LONG = 20.0  # A case whose process takes longer than this is not repeated.


class Result(NamedTuple):
    seconds: float
    megabytes: float
    answer: object


def measure_here(case: Case) -> Result:
    """Time one case. Work that times itself returns `{"seconds": ..., "answer": ...}`."""
    work = case.prepare()
    start = time.perf_counter()
    answer = work()
    seconds = time.perf_counter() - start
    if isinstance(answer, dict) and "seconds" in answer:
        seconds, answer = answer["seconds"], answer["answer"]
    usages = (resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    peak = max(usage.ru_maxrss for usage in usages) / (2**20 if sys.platform == "darwin" else 2**10)
    return Result(seconds, peak, [str(v) for v in answer] if isinstance(answer, list) else None)


def measure(key: str, repeat: int) -> Result:
    """The median of some runs, each in a process of its own."""
    results: list[Result] = []
    start = time.perf_counter()
    while len(results) < repeat:
        command = [sys.executable, __file__, "--one", key]
        printed = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
        results.append(Result(*json.loads(printed.splitlines()[-1])))
        if len(results) == 1 and time.perf_counter() - start > _LONG:
            break
    return sorted(results, key=lambda result: result.seconds)[len(results) // 2]


def disagreement(ours: object, theirs: object) -> float:
    """The worst relative difference between two answers."""
    assert isinstance(ours, list)
    assert isinstance(theirs, list)
    pairs = zip(map(Decimal, ours), map(Decimal, theirs), strict=True)
    return float(max(abs(a - b) / (max(abs(a), abs(b)) or 1) for a, b in pairs))


def row(case: Case, result: Result, results: dict[str, Result]) -> tuple[list[str], bool]:
    """The table's cells for a case, and whether its answer agreed."""
    checks: list[tuple[str, float]] = []  # A target, and the measured share of it.
    if case.seconds:
        checks.append((f"{case.seconds:g} s", result.seconds / case.seconds))
    if case.megabytes:
        checks.append((f"{case.megabytes:g} MB", result.megabytes / case.megabytes))
    comparison, agreed = "", True
    if case.against:
        other = results[case.against]
        ratio = other.seconds / result.seconds
        comparison = f"{_times(ratio)} {CASES[case.against].label}"
        if case.speedup:
            checks.append((_times(case.speedup).removesuffix(" than"), case.speedup / ratio))
        if case.agree is not None:
            gap = disagreement(result.answer, other.answer)
            agreed = gap <= case.agree
            comparison += (
                f"; {'agrees' if agreed else 'DIFFERS'} to {gap:.0e}" if gap else "; equal"
            )
    targets = [text if share <= 1 else f"{text}: **missed {share:.2f}×**" for text, share in checks]
    figures = [f"{result.seconds:.3g} s", f"{result.megabytes:.0f} MB"]
    return [case.label, *figures, ", ".join(targets), comparison], agreed


def _times(ratio: float) -> str:
    factor = float(f"{max(ratio, 1 / ratio):.3g}")
    return f"{factor:g}× {'faster' if ratio >= 1 else 'slower'} than"


def quoted_keys() -> list[str]:
    """The keys in `quoted.txt`, which must all be those of cases."""
    lines = Path(__file__).with_name("quoted.txt").read_text("utf-8").splitlines()
    keys = [key for line in lines for key in line.partition("#")[0].split()]
    if unknown := [key for key in keys if key not in CASES]:
        sys.exit(f"quoted.txt has keys of no case: {', '.join(unknown)}")
    return keys


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--repeat", type=int, default=3)
    parser.add_argument("--manual", action="store_true")
    parser.add_argument("--one", help=argparse.SUPPRESS)
    options = parser.parse_args()
    load_cases()
    if options.one:
        print(json.dumps(measure_here(CASES[options.one])))
        return 0
    results: dict[str, Result] = {}
    all_agreed = True
    print("| Work | Time | Peak memory | Target | Comparison |\n|---|---|---|---|---|")
    for key in quoted_keys() if options.manual else CASES:
        case = CASES[key]
        where = f"{getattr(case.prepare, 'func', case.prepare).__module__} {key}"
        if not options.names or any(name in where for name in options.names):
            for needed in filter(None, (case.against, key)):
                results[needed] = results.get(needed) or measure(needed, options.repeat)
            cells, agreed = row(case, results[key], results)
            all_agreed &= agreed
            print(f"| {' | '.join(cells)} |", flush=True)
    return 0 if all_agreed else 1


if __name__ == "__main__":
    sys.exit(main())
