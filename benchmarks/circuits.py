"""Solve real circuits, each in a fresh process, and check each against a sample.

    python benchmarks/circuits.py CIRCUITS.json [--seconds 120] [--runs 1] [ID ...]

The file is a list of objects with an `id`, the size `n`, `edges` as [from, to], their `signs`, and
`self_loops` as [element, sign]. Each is solved signed, with its listed self-loops, to 30 digits.
"""

import argparse
import json
import resource
import statistics
import subprocess
import sys
import time

DRAWS = 200_000
SURPRISE = 1e-6  # A sample disagrees if any of its counts has a two-sided p-value below this.


def solve(circuit):
    """The measurements of one circuit."""
    from scipy.stats import binomtest

    import symctsn as ct

    signs = dict(zip(map(tuple, circuit["edges"]), circuit["signs"], strict=True))
    graph = ct.Architecture(
        circuit["n"], signs, signs=signs, self_loops=dict(circuit["self_loops"])
    )
    distribution, start = ct.distribution, time.perf_counter()
    try:
        law = distribution(graph)
    except ct.LimitError:
        return {"refused": time.perf_counter() - start}
    found = {"seconds": time.perf_counter() - start}
    found["megabytes"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    found["estimate"] = estimate(graph)
    start = time.perf_counter()
    chances = ct.element_probabilities(graph)
    found["elements"] = time.perf_counter() - start
    drawn = ct.sample(graph, count=DRAWS, seed=circuit["id"])
    pairs = [*zip(drawn.probabilities, law, strict=True)]
    for seen, exact in zip(drawn.elements, chances, strict=True):
        pairs += zip(seen, exact, strict=True)
    tests = (binomtest(round(share * DRAWS), DRAWS, float(exact)) for share, exact in pairs)
    return found | {"p_value": min(float(test.pvalue) for test in tests)}


def estimate(graph):
    """What the solver foresaw, and the time of what that covers: all but the planning."""
    from symctsn.questions.enclosure import Enclosure, job_of
    from symctsn.questions.settings import read_settings

    enclosure = Enclosure([job := job_of(graph)], *read_settings(None, 30, "quadrature"))
    start = time.perf_counter()
    enclosure.by_active(job, range(graph.n + 1))
    return enclosure.seconds / (time.perf_counter() - start)


def measure(circuit, seconds, runs):
    """The medians of some runs. There are none for a circuit that runs out of time."""
    found = []
    for _ in range(runs):
        try:
            done = subprocess.run(
                [sys.executable, __file__, "--one"],
                input=json.dumps(circuit),
                stdout=subprocess.PIPE,
                text=True,
                timeout=5 * seconds,
                check=True,
            )
        except subprocess.TimeoutExpired:
            return {}
        found.append(json.loads(done.stdout))
    return {key: statistics.median(each[key] for each in found) for key in found[0]}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("file")
    parser.add_argument("ids", nargs="*", type=int)
    parser.add_argument("--seconds", type=float, default=120)
    parser.add_argument("--runs", type=int, default=1)
    options = parser.parse_intermixed_args()
    with open(options.file, encoding="utf-8") as file:
        circuits = [each for each in json.load(file) if each["id"] in (options.ids or [each["id"]])]
    results = []
    for circuit in circuits:
        results.append(found := measure(circuit, options.seconds, options.runs))
        figures = ", ".join(f"{key} {value:.3g}" for key, value in found.items())
        print(f"{circuit['id']}: {circuit['n']} elements, {figures or 'out of time'}", flush=True)
    solved = [each for each in results if each.get("megabytes", 1e9) <= 2000]
    refused = [each["refused"] for each in results if "refused" in each]
    for limit in (8, options.seconds):
        print(f"Within {limit:g} s and 2 GB: {sum(each['seconds'] <= limit for each in solved)}")
    print(
        f"Refused: {len(refused)} of {len(results)}, the slowest in {max(refused, default=0):.1f} s"
    )
    if ratios := sorted(each["elements"] / each["seconds"] for each in solved):
        middle = statistics.median(ratios)
        print(f"Elements over distribution: median {middle:.2f}, most {ratios[-1]:.2f}")
        foreseen = sorted(each["estimate"] for each in solved)
        print(f"Estimate over time: {foreseen[0]:.2f} to {foreseen[-1]:.2f}")
    doubtful = sum(each.get("p_value", 1) < SURPRISE for each in results)
    print(f"Disagree with {DRAWS:,} draws: {doubtful}")
    return bool(doubtful)


if __name__ == "__main__":
    if sys.argv[1:] == ["--one"]:
        print(json.dumps(solve(json.load(sys.stdin))))
    else:
        sys.exit(main())
