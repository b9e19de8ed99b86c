"""Equilibria and censuses. Run as a script, it counts the stable states that integration misses."""

import time
from itertools import product

from harness import case

_STARTS, _STEP = 100, 0.1
_DURATIONS = 200, 50  # As long as the runs of a census, and a quarter of that.


def _habit():
    from symctsn import Ensemble

    return Ensemble((-16, 16), (-16, 16), (-16, 16))


def _for_each(count, work):
    """Work that reports its time for one of `count` networks."""

    def timed():
        start = time.perf_counter()
        work()
        return {"seconds": (time.perf_counter() - start) / count, "answer": None}

    return timed


def _census(network, ensemble, count):
    from symctsn import portraits

    return _for_each(count, lambda: portraits(network, ensemble, count=count, seed=1))


def _integrated(networks, duration):
    """The usual way: Euler's method from random starts, for 20 networks at once."""
    import numpy as np

    random, ends = np.random.default_rng(1), []
    for first in range(0, len(networks), 20):
        some = networks[first : first + 20]
        from_to, biases = some.weights.mT.copy(), some.biases[:, None]
        least, greatest = from_to.clip(max=0).sum(axis=1), from_to.clip(min=0).sum(axis=1)
        states = random.uniform(least[:, None], greatest[:, None], (len(some), _STARTS, some.n))
        for _ in range(round(duration / _STEP)):
            states += _STEP * (1 / (1 + np.exp(-states - biases)) @ from_to - states)
        ends.append(states)
    return np.concatenate(ends)


def _integration(n, duration):
    from symctsn import draw

    networks = draw(n, _habit(), count=1000, seed=1)
    return _for_each(len(networks), lambda: _integrated(networks, duration))


for (_n, _target), _duration in product(((3, 5e-5), (5, 3e-4)), _DURATIONS):
    _baseline = f"integration_{_n}_for_{_duration}"
    case(f"Integration from 100 starts to t = {_duration}, N = {_n}", key=_baseline)(
        lambda n=_n, duration=_duration: _integration(n, duration)
    )
    case(
        f"A census at ranges ±16, N = {_n}, for each network",
        key=f"census_{_n}_against_{_duration}",
        seconds=_target,
        against=_baseline,
        speedup=30,
    )(lambda n=_n: _census(n, _habit(), 50_000))

for _n, _count in ((8, 3000), (10, 500), (12, 80), (14, 15), (16, 5)):
    case(f"A census at the default ranges, N = {_n}, for each network", key=f"census_{_n}")(
        lambda n=_n, count=_count: _census(n, None, count)
    )


def _circuit():
    """45 elements, with 90 signed edges and 9 self-loops at random."""
    import random
    from itertools import permutations

    from symctsn import Architecture

    choice = random.Random(1)
    edges = choice.sample(list(permutations(range(45), 2)), 90)
    signs = {edge: choice.choice([1, -1]) for edge in edges}
    return Architecture(45, edges, signs=signs, self_loops=dict.fromkeys(range(9), 1))


@case("A census of a sparse circuit of 45, for each network", seconds=0.01)
def census_circuit():
    return _census(_circuit(), None, 1000)


@case("The equilibria of one such network, called alone")
def equilibria_circuit():
    from symctsn import draw, equilibria

    networks = draw(_circuit(), count=100, seed=1)
    return _for_each(len(networks), lambda: [*map(equilibria, networks)])


@case("A census with 10 starts, N = 5, for each network")
def census_with_starts():
    from symctsn import portraits

    return _for_each(2000, lambda: portraits(5, count=2000, seed=1, starts=10))


@case("A census of a million, N = 3", megabytes=1000)
def census_million():
    from symctsn import portraits

    return lambda: portraits(3, count=10**6, seed=1)


def _report_misses(n, duration):
    """A stable equilibrium is found if some run ends within 0.01 of it."""
    from symctsn import draw, equilibria

    networks = draw(n, _habit(), count=2000, seed=1)
    stable = missed = affected = 0
    for network, ends in zip(networks, _integrated(networks, duration), strict=True):
        states = [point.state for point in equilibria(network) if point.stable]
        unseen = sum(abs(ends - state).max(axis=1).min() > 0.01 for state in states)
        stable, missed, affected = stable + len(states), missed + unseen, affected + bool(unseen)
    print(
        f"N = {n}, to t = {duration}: missed {missed} of {stable}, in {affected} of 2000 networks"
    )


if __name__ == "__main__":
    for _n, _duration in product((3, 5), _DURATIONS):
        _report_misses(_n, _duration)
