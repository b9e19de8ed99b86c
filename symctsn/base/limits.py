"""The stated limits. Input past them is refused before any work starts."""

from symctsn.base.errors import LimitError, TooMuchWork

MAX_ELEMENTS = 1000
"""Elements in a network whose probabilities are computed exactly."""

MAX_LARGE = 5000
"""Elements in a network whose probabilities are computed to a tolerance."""

MAX_SAMPLED = 4000
"""Elements in a complete network that is sampled."""

MAX_DECIMALS = 14
"""A tolerance is at least 10 to minus this power."""

MAX_DIGITS = 2000
"""Significant digits of a result."""

MAX_EXPONENT = 50
"""A bound is at most 10 to this power in size."""

MAX_PLACES = 100
"""A bound has at most this many decimal places, or digits in its denominator."""

MAX_TERMS = 500_000
"""Products formed in one step of building an exact density."""

MAX_PARTS = 32
"""Parts of a mixture, counting those of any mixture inside it."""

MAX_NESTING = 8
"""Mixtures, truncations and clippings, one inside another."""

MAX_KNOTS = 200
"""Knots of a piecewise polynomial that serves as a law."""

MAX_DEGREE = 40
"""The degree of its pieces."""

MAX_DRAWS = 10**8
"""Values drawn at once from one law."""

MAX_EXACT_INPUTS = 40
"""Inputs of an element whose χ is written out as an expression."""

MAX_SECONDS = 1800
"""Estimated time of one computation."""

MAX_BITS = 1 << 17
"""Working precision at which the driver gives up."""

MAX_GRAPH = 10_000
"""Elements of an architecture."""

MAX_EDGES = 1_000_000
"""Edges of a built-in architecture."""

MAX_PATTERNS = 150_000
"""Patterns of statuses in one connected graph: 3ⁿ if no two elements are interchangeable."""

MAX_GROUPS = 30
"""Groups of interchangeable elements beyond which the limit on patterns falls in proportion."""

MAX_PRODUCTS = 20_000_000
"""Estimated products in the elimination of one connected graph."""

MAX_TABLE_BYTES = 1.2e9
"""Estimated memory that it holds at once."""

MAX_COUPLINGS = 240
"""Couplings of a strongly connected part whose equilibria get a long search: all those of 16."""

MAX_SEARCH_SECONDS = 120
"""Estimated time of the search for one network's equilibria."""

BRIEF_SEARCH_SECONDS = 1
"""The same for a part with more couplings, or one that has met a bifurcation."""

MAX_STATES = 4_000_000
"""Equilibria of one network, multiplied by its elements."""

MAX_STARTS = 10_000
"""Random states from which a census runs each network."""


def check_time(seconds: float, remedy: str | None = None) -> None:
    """Refuse work whose estimated time is past the limit."""
    if seconds > MAX_SECONDS:
        most = MAX_SECONDS // 60
        cause = f"this would take {_duration(seconds)}, past the limit of {most} minutes"
        raise LimitError(f"{cause}; {remedy}") if remedy else TooMuchWork(cause)


def _duration(seconds: float) -> str:
    """An estimate says little once it is far past anything that was measured."""
    hours = seconds / 3600
    if hours < 2:
        return f"about {seconds / 60:.0f} minutes"
    if hours < 72:
        return f"about {hours:.0f} hours"
    return f"about {hours / 24:.0f} days" if hours < 24 * 365 else "more than a year"
