"""The share of networks with each number of stable equilibria, overall and for each M."""

import numpy as np
from matplotlib.axes import Axes

from symctsn.base.text import percentage
from symctsn.display import canvas
from symctsn.display.scales import Heights
from symctsn.networks.phase.census import Census

_MANY = 3  # This many stable equilibria, or more, share a bar.
_MAX_GROUPS = 12  # With more values of M than this, only the commonest are shown.
_COLOURS = (
    canvas.VERMILION,
    canvas.SKY,
    canvas.BLUE,
    canvas.GREEN,
    canvas.DARK_GREY,
    canvas.PURPLE,
)


def draw(result: Census, ax: Axes, log: bool = False) -> None:
    """A group of bars for all the networks, and one for each M. Each bar has its interval."""
    by_m = result.by_m if result._m is None else {}
    commonest = sorted(by_m, key=lambda m: -by_m[m].count)[:_MAX_GROUPS]
    if len(commonest) < len(by_m):
        canvas.left_out(ax, f"the {len(by_m) - len(commonest)} rarest values of M")
    groups = {"all": result} | {str(m): by_m[m] for m in sorted(commonest)}
    hits = [_outcomes(census) for census in groups.values()]
    outcomes = list(zip(hits[0], _COLOURS, strict=True))
    outcomes = [(outcome, colour) for outcome, colour in outcomes if hits[0][outcome]]

    heights, width, keys = Heights(ax, log), 0.8 / len(outcomes), []
    for index, (outcome, colour) in enumerate(outcomes):
        places = np.arange(len(groups)) - 0.4 + (index + 0.5) * width
        counts = [(census, row[outcome]) for census, row in zip(groups.values(), hits, strict=True)]
        shares = [count / census.count for census, count in counts]
        keys.append(heights.counts(places, shares, width, color=colour, label=outcome))
        if outcome != "undecided":
            lower, upper = np.transpose([census._interval(count) for census, count in counts])
            heights.intervals(places, lower, upper, "")
    ax.legend(
        handles=keys,
        title="stable equilibria",
        loc="center left",
        bbox_to_anchor=(1, 0.5),
        frameon=False,
    )
    labels = [f"{name}\n{census.count:,}" for name, census in groups.items()]
    ax.set_xticks(range(len(groups)), labels, size="small")
    ax.set(xlabel="ACTIVE elements, $M$, and the networks that have it")
    ax.set(ylabel=f"share, with its {percentage(result.confidence)} interval")
    canvas.entitle(ax, *result._heading())


def _outcomes(census: Census) -> dict[str, int]:
    """How many of the networks are in each bar."""
    hits = {str(stable): sum(census.counts[stable : stable + 1]) for stable in range(_MANY)}
    hits[f"{_MANY} or more"] = sum(census.counts[_MANY:])
    hits["undecided"] = census.undecided
    hits["moving (estimate)"] = 0 if census.moving is None else int(census.moving.sum())
    return hits
