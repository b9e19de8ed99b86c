"""Measure how often a neuron labelled ON or OFF really stays near its rail.

    python benchmarks/rails.py [--networks K] [--seed S]

The labels treat a saturated output as exactly 0 or 1. This draws logistic networks with every
parameter in ±10 and time constants in [0.5, 2], classifies them, and integrates each from random
states in ±10 for 200 time units. A neuron's distance is the farthest that its output strays from
its rail in the last 50. The label's own threshold, below w*, is a distance of σ(−2) = 0.119.
"""

import argparse

import numpy as np

import symctsn as ct

SIZES = (3, 5, 10)
DISTANCES = (0.01, 0.05, 0.12, 0.25, 0.5)
DURATION, SETTLED = 200, 150
MOVING = 0.01  # An output that varies by more than this, once settled, counts as moving.


def observe(n: int, count: int, random: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Each saturated neuron's distance and margin, and how much each ACTIVE one's output varies."""
    saturated, swings = [], []
    for _ in range(count):
        network = ct.Network(
            random.uniform(-10, 10, (n, n)),
            random.uniform(-10, 10, n),
            orientation="to-from",
            time_constants=random.uniform(0.5, 2, n),
        )
        path = network.simulate(DURATION, start=random.uniform(-10, 10, n))
        late = path.outputs[path.times >= SETTLED]
        for neuron, output in zip(ct.classify(network), late.T, strict=True):
            if neuron.status == "ACTIVE":
                swings.append(np.ptp(output))
            else:
                saturated.append((abs(output - (neuron.status == "ON")).max(), neuron.margin))
    return np.reshape(saturated, (-1, 2)), np.array(swings)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--networks", type=int, default=3000, help="networks of each size")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    random = np.random.default_rng(options.seed)
    columns = ["N", "ON or OFF", *(f"within {limit}" for limit in DISTANCES)]
    columns += ["within 0.12, if margin > 1", "ACTIVE", "of these, moving"]
    print(f"| {' | '.join(columns)} |\n{'|---' * len(columns)}|")
    for n in SIZES:
        saturated, swings = observe(n, options.networks, random)
        distances, margins = saturated.T
        cells = [n, len(distances), *(_share(distances <= limit) for limit in DISTANCES)]
        cells += [_share(distances[margins > 1] <= 0.12), len(swings), _share(swings > MOVING)]
        print(f"| {' | '.join(map(str, cells))} |", flush=True)


def _share(hits: np.ndarray) -> str:
    return f"{hits.mean():.2%}" if hits.size else "none"


if __name__ == "__main__":
    main()
