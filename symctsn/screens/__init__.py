"""Change one element or one edge at a time, and see how many elements then stay ACTIVE."""

from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError
from symctsn.base.numbers import IntegerLike, NumberLike
from symctsn.model.architecture import Architecture, NetworkLike
from symctsn.model.ensemble import Ensemble
from symctsn.networks.sampling import read_request
from symctsn.questions.refusals import read_any_graph
from symctsn.questions.settings import DIGITS, read_settings
from symctsn.screens.changes import changes_of, read_change
from symctsn.screens.exact import exact_effects
from symctsn.screens.result import Screen
from symctsn.screens.sampled import sampled_effects


@documented
def screen(
    n: NetworkLike,
    ensemble: Ensemble | None = None,
    *,
    change: str = "OFF",
    digits: IntegerLike = DIGITS,
    method: str = "quadrature",
    count: IntegerLike | None = None,
    seed: IntegerLike | None = None,
    confidence: NumberLike = 0.95,
) -> Screen:
    """Clamp each element in turn, or cut each edge, and find the mean of M after each change.

    Parameters
    ----------
    n, ensemble
    change : {"OFF", "ON", "cut"}, default "OFF"
        Clamp each element OFF, as a knock-out does, or ON; or cut each edge between two elements.
        A cut edge leaves the graph, so center-crossing biases follow it.
    digits, method
    count : int, optional
        Estimate it from so many random networks, in place of `digits` and `method`. Every row
        changes the same networks, which are those that `sample` counts.
    seed : int, optional
        With `count`, the same seed gives the same result. If none is given, the result reports a
        fresh one.
    confidence : float, default 0.95
        With `count`, the level of the intervals.

    Returns
    -------
    Screen
        A row for each change, with its `target`, `mean_active` and `difference`. Its `plot` is a
        ranked bar chart.

    Raises
    ------
    InputError
        If the change is unknown, or there is no edge to cut, or arguments of an exact screen come
        with those of a sampled one.
    LimitError, PrecisionError

    See Also
    --------
    Ensemble : Its `elements` clamp chosen elements, for any question.

    Notes
    -----
    A clamp puts 1 and 0 in place of an element's chances in Eq. 7.1.

    Examples
    --------
    >>> import symctsn as ct
    >>> rows = ct.screen(ct.Architecture.chain(3), digits=3)
    >>> rows.baseline, rows[0].target, rows[0].mean_active, rows[0].difference
    (0.878, '0', 0.566, -0.0483)
    """
    sort = read_change(change)
    graph = n if isinstance(n, Architecture) else None
    if count is None:
        if seed is not None:
            raise InputError("a seed is for a sampled screen; give a count too")
        settings, network = read_settings(ensemble, digits, method), read_any_graph(n)
        baseline, effects = exact_effects(network, changes_of(network, sort), settings)
        laws, how = settings.ensemble, settings.method
        return Screen(tuple(effects), sort, baseline, laws, graph, how, settings.digits)

    if digits is not DIGITS or method != "quadrature":
        raise InputError("a count samples, in place of digits and a method; give one or the other")
    request = read_request(n, ensemble, count, seed, False, confidence)
    baseline, effects = sampled_effects(request, changes_of(graph or request.n, sort))
    return Screen(
        tuple(effects),
        sort,
        baseline,
        request.ensemble,
        graph,
        "sampling",
        count=request.networks,
        seed=request.seed,
        confidence=request.confidence,
    )
