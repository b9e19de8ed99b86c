"""Solve published circuits, each in a fresh process, and check each against a sample.

    git clone --depth 1 https://github.com/sybila/biodivine-boolean-models
    python benchmarks/circuits.py biodivine-boolean-models [--seconds 8] [--no-checks] [ID ...]

The models are the Biodivine Boolean Models of Pastva, Šafránek and others. Each is read from its
`model.aeon`, signed and with its listed self-loops, and its distribution is computed to 30 digits.
Reading is not timed. With no ID, the models are those of `USUAL_IDS`. The exit status is 1 if a
sample disagrees, or if a model is missing or cannot be read.
"""

import argparse
import json
import re
import resource
import signal
import subprocess
import sys
import time
import warnings
from pathlib import Path
from statistics import median

USUAL_IDS = [number for number in range(1, 286, 2) if number != 253]
"""The 142 models that docs/performance.md reports. The collection grows, so they are fixed here."""

MEGABYTES = 2000  # A circuit that needs more does not count as solved.
DRAWS = 200_000
SURPRISE = 1e-6  # A sample disagrees if any of its counts has a two-sided p-value below this.


def models_in(checkout):
    """Each model's file, by its id. A folder is named as `[id-007]__[var-5]__[in-0]__[NAME]`."""
    paths = sorted(Path(checkout).glob("models/*/model.aeon"))
    matches = ((re.match(r"\[id-(\d+)\]", path.parent.name), path) for path in paths)
    return {int(match[1]): path for match, path in matches if match}


def read(path):
    """A model's graph. Many have an edge with no one sign, so that warning is not shown."""
    import symctsn as ct

    with warnings.catch_warnings(action="ignore", category=ct.SymctsnWarning):
        return ct.read_architecture(path, signed=True, self_loops="listed")


def solve(path, seed, seconds, checks):
    """The measurements of one circuit. An alarm ends this process if it runs out of time."""
    import symctsn as ct

    try:
        graph = read(path)
    except ct.SymctsnError as error:
        print(error, file=sys.stderr)
        return {"outcome": "unread"}
    distribution, start = ct.distribution, time.perf_counter()
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        law = distribution(graph)
    except ct.LimitError:
        law = None
    signal.setitimer(signal.ITIMER_REAL, 0)
    figures = {"seconds": time.perf_counter() - start}
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    figures["megabytes"] = peak / (2**20 if sys.platform == "darwin" else 2**10)
    figures |= shape(graph)
    if law is None:
        return {"outcome": "refused", **figures}
    if figures["megabytes"] > MEGABYTES:
        return {"outcome": "over the memory", **figures}
    if checks:
        figures |= check(graph, law, seed)
    return {"outcome": "solved", **figures}


def shape(graph):
    """How large and how tangled a graph is. Its core is its largest strongly connected part."""
    import networkx as nx

    parts = nx.strongly_connected_components(nx.DiGraph(list(graph.edges)))
    return {"n": graph.n, "edges": len(graph.edges), "core": max(map(len, parts), default=1)}


def check(graph, law, seed):
    """The time of the elements' chances, and the least p-value of a sample against all of it."""
    from scipy.stats import binomtest

    import symctsn as ct

    figures = {"estimate": estimate(graph)}
    start = time.perf_counter()
    chances = ct.element_probabilities(graph)
    figures["elements"] = time.perf_counter() - start
    drawn = ct.sample(graph, count=DRAWS, seed=seed)
    pairs = [*zip(drawn.probabilities, law, strict=True)]
    for seen, exact in zip(drawn.elements, chances, strict=True):
        pairs += zip(seen, exact, strict=True)
    tests = (binomtest(round(share * DRAWS), DRAWS, float(exact)) for share, exact in pairs)
    return figures | {"p_value": min(float(test.pvalue) for test in tests)}


def estimate(graph):
    """The time that the solver foresaw, over the time of what that covers: all but the planning."""
    from symctsn.questions.enclosure import Enclosure, job_of
    from symctsn.questions.settings import read_settings

    enclosure = Enclosure([job := job_of(graph)], *read_settings(None, 30, "quadrature"))
    start = time.perf_counter()
    enclosure.by_active(job, range(graph.n + 1))
    return enclosure.seconds / (time.perf_counter() - start)


def measure(path, seed, seconds, checks):
    """`solve`, in a process of its own."""
    child = subprocess.run(
        [sys.executable, __file__, "--one"],
        input=json.dumps([str(path), seed, seconds, checks]),
        stdout=subprocess.PIPE,
        text=True,
        check=False,
    )
    if child.returncode == -signal.SIGALRM:
        return {"outcome": "out of time"}
    child.check_returncode()
    return json.loads(child.stdout)


def summarise(results, seconds):
    """Print the figures that docs/performance.md quotes."""
    solved, refused = (
        [result for result in results if result["outcome"] == outcome]
        for outcome in ("solved", "refused")
    )
    unread = sum(result["outcome"] == "unread" for result in results)
    print(f"\nOf {len(results)} circuits")
    for limit in sorted({min(8, seconds), seconds}):
        sizes = [result["n"] for result in solved if result["seconds"] <= limit]
        largest = max(sizes, default=0)
        print(f"Solved within {limit:g} s and 2 GB: {len(sizes)}, the largest of {largest}")
    print(f"Need more time or memory: {len(results) - len(solved) - len(refused) - unread}")
    slowest = max((result["seconds"] for result in refused), default=0)
    print(f"Refused: {len(refused)}, the slowest in {slowest:.1f} s")
    print(f"Could not be read: {unread}")
    for name, group in (("solved", solved), ("refused", refused)):
        if group:
            degree = median(result["edges"] / result["n"] for result in group)
            core = median(result["core"] for result in group)
            print(
                f"Medians of the {name}: {degree:.1f} edges to an element, and {core:g} elements "
                "in the largest strongly connected part"
            )
    if checked := [result for result in solved if "p_value" in result]:
        ratios = [result["elements"] / result["seconds"] for result in checked]
        print(f"Elements over distribution: median {median(ratios):.2f}, most {max(ratios):.2f}")
        foreseen = [result["estimate"] for result in checked]
        print(f"Estimate over time: {min(foreseen):.2f} to {max(foreseen):.2f}")
        print(f"Disagree with {DRAWS:,} draws: {sum(map(disagrees, checked))}")


def disagrees(result):
    return result.get("p_value", 1) < SURPRISE


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("checkout", help="a clone of the collection")
    parser.add_argument("ids", nargs="*", type=int, default=USUAL_IDS)
    parser.add_argument("--seconds", type=float, default=8, help="stop a circuit after this long")
    parser.add_argument("--no-checks", action="store_true", help="time the distribution alone")
    options = parser.parse_intermixed_args()
    if options.seconds <= 0:
        parser.error("--seconds must be above 0")
    models = models_in(options.checkout)
    if not models:
        sys.exit(f"{options.checkout} has no models/[id-...]/model.aeon; give the clone's folder")
    if missing := [number for number in options.ids if number not in models]:
        sys.exit(f"{options.checkout} has no model with these ids: {missing}")
    results = []
    for number in options.ids:
        result = measure(models[number], number, options.seconds, not options.no_checks)
        results.append(result)
        figures = [f"{key} {value:.4g}" for key, value in result.items() if key != "outcome"]
        print(f"{number}: {', '.join([result['outcome'], *figures])}", flush=True)
    summarise(results, options.seconds)
    return int(any(disagrees(result) or result["outcome"] == "unread" for result in results))


if __name__ == "__main__":
    if sys.argv[1:] == ["--one"]:
        print(json.dumps(solve(*json.load(sys.stdin))))
    else:
        sys.exit(main())
