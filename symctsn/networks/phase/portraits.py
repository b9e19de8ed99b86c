"""A census of stable equilibria, in an ensemble or in given networks."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from symctsn.base import limits, numbers
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, quote
from symctsn.base.numbers import IntegerLike, NumberLike
from symctsn.model.architecture import Architecture, NetworkLike
from symctsn.model.ensemble import Ensemble
from symctsn.model.laws.reading import LawLike
from symctsn.networks.classification import classify_stacks
from symctsn.networks.drawing import populations, read_time_constant
from symctsn.networks.network import Network
from symctsn.networks.parameters import read_only
from symctsn.networks.phase.census import Census
from symctsn.networks.phase.counting import EquilibriumCounter
from symctsn.networks.phase.enclosures import joined
from symctsn.networks.phase.flows import InputLike, holding
from symctsn.networks.sampling import read_confidence, read_request, read_seed
from symctsn.networks.stacks import Networks, Stack, is_ctrnn, read_stacks
from symctsn.sigmoids.sigmoid import Sigmoid, SigmoidLike, read_sigmoid

COUNT = 10_000
"""The networks drawn, unless another count is given."""

_ELEMENTS_AT_ONCE = 1 << 17


@documented
def portraits(
    n: NetworkLike | Network | Networks,
    ensemble: Ensemble | None = None,
    *,
    count: IntegerLike | None = None,
    seed: IntegerLike | None = None,
    time_constant: LawLike | None = None,
    input: InputLike | None = None,
    starts: IntegerLike = 0,
    sigmoid: SigmoidLike | None = None,
    confidence: NumberLike = 0.95,
) -> Census:
    r"""The share of networks with 0, 1, 2, … stable equilibria, overall and for each M.

    Each network's count is proved, as by `equilibria`, or else it is undecided. The networks are
    a sample, so each share has an interval. Limit cycles are not sought.

    M is for each element's own interval of input. If `input` lies outside that interval, it
    replaces it.

    Parameters
    ----------
    n : int or Architecture or iterable of Network
        The size of a complete network, or a graph, to draw the networks that `draw` gives. Or
        else your own networks, such as a `Population`.
    ensemble
    count : int, optional
        How many networks to draw. By default, 10,000.
    seed : int, optional
        The same seed gives the same networks and starts. If none is given, the result reports a
        fresh one.
    time_constant, input
    starts : int, default 0
        Also integrate each network from this many random states, for 200 times its largest time
        constant. The share in which some run has not reached a stable equilibrium is an estimate:
        slow transients raise it, and missed cycles lower it.
    sigmoid : Sigmoid or str or sympy.Expr, optional
        For your own networks, if they have none of their own. By default, the logistic function.
    confidence : float, default 0.95
        The level of the intervals.

    Returns
    -------
    Census
        It has `counts`, `probabilities`, `intervals`, `undecided` and `by_m`; and for each
        network, `stable`, `active` and `moving`.

    Raises
    ------
    InputError
        If an input is an interval and no value is given for it, or an argument for drawing
        networks comes with your own.
    LimitError

    Warns
    -----
    SymctsnWarning
        If some networks are undecided because their search went past its limit.

    Notes
    -----
    Section 10 of the paper leaves the probability of each phase portrait open. This estimates it
    for the portraits that differ in their number of stable equilibria.

    Examples
    --------
    >>> import symctsn as ct
    >>> census = ct.portraits(2, count=2000, seed=1)
    >>> census.counts, census.undecided
    ((1, 1901, 97, 1), 0)
    >>> census.by_m[2].counts
    (1, 391, 51, 1)
    """
    if isinstance(n, PathLike) or (isinstance(n, str) and Path(n).suffix[1:].isalpha()):
        raise InputError(f"{quote(n)} is no size or network; read a file with read_networks")
    if _are_networks(n):
        for_drawing = {"ensemble": ensemble, "count": count, "time_constant": time_constant}
        for name, value in for_drawing.items():
            if value is not None:
                raise InputError(f"{name} is for drawing networks; leave it out, or give a size")
        given = read_sigmoid("logistic" if sigmoid is None else sigmoid)
        stacks = read_stacks(n, None, None)
        expected = sum(len(stack.places) for stack in stacks)
        return take_census([stacks], expected, given, input, starts, seed, confidence)
    if sigmoid is not None:
        raise InputError("sigmoid is for your own networks; give it to the ensemble instead")
    request = read_request(n, ensemble, COUNT if count is None else count, seed, False, confidence)
    law = read_time_constant(1 if time_constant is None else time_constant)
    batches = (read_stacks(batch, None, None) for batch in populations(request, law))
    census = take_census(
        batches, request.networks, Sigmoid(), input, starts, request.seed, confidence
    )
    return replace(
        census,
        seed=request.seed,
        ensemble=request.ensemble,
        architecture=request.architecture,
        time_constant=law,
    )


def _are_networks(value: object) -> bool:
    is_several = numbers.is_several(value) and not isinstance(value, Architecture)
    return is_several or isinstance(value, Network) or is_ctrnn(value)


def take_census(
    batches: Iterable[Sequence[Stack]],
    expected: int | None,
    sigmoid: Sigmoid,
    input: object,
    starts: object,
    seed: object,
    confidence: object,
) -> Census:
    """The census of networks that come a batch at a time."""
    runs = numbers.whole(starts, "starts", most=limits.MAX_STARTS)
    chosen_seed, level = read_seed(seed), read_confidence(confidence)
    counts, active = [], []
    sizes: set[int] = set()
    sigmoids: set[Sigmoid] = set()
    counter = EquilibriumCounter(sigmoid, input, runs, chosen_seed)
    with counter.counting(expected):
        for stacks in filter(None, batches):
            counts.append(counter.count(stacks))
            active.append(_active(stacks, input, sigmoid))
            sizes.update(stack.n for stack in stacks)
            sigmoids.update(stack.sigmoid_to_use(sigmoid) for stack in stacks)
    if not counts:
        raise InputError("there are no networks for a census; give at least one")
    _, stable, moving = joined(counts)
    return Census(
        stable=read_only(stable),
        active=read_only(np.concatenate(active)),
        moving=read_only(moving) if runs else None,
        starts=runs,
        seed=chosen_seed if runs else None,
        confidence=level,
        _n=sizes.pop() if len(sizes) == 1 else None,
        _input=counter.input_text,
        _sigmoid=sigmoids.pop() if len(sigmoids) == 1 else None,
    )


def _active(stacks: Sequence[Stack], input: object, sigmoid: Sigmoid) -> NDArray[np.int64]:
    """Each network's M. The grounds of its statuses are kept only for a few networks at a time."""
    active = np.empty(sum(len(stack.places) for stack in stacks), np.int64)
    for stack in stacks:
        step = 1 + _ELEMENTS_AT_ONCE // stack.n
        for first in range(0, len(stack.places), step):
            some = stack.part(slice(first, first + step))
            alone = holding(some, input)._replace(places=np.arange(len(some.places)))
            active[some.places] = classify_stacks([alone], sigmoid).active
    return active
