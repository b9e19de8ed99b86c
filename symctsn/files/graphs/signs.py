"""The sign of each edge, from the column that holds the signs."""

from collections.abc import Sequence

from symctsn.base.errors import quote
from symctsn.base.text import listed
from symctsn.files import cells
from symctsn.files.graphs import databases, marks
from symctsn.files.graphs.listing import UNNAMED, Entry, SignStyle
from symctsn.files.source import Source
from symctsn.model.signs import Sign, sign_of


def read_signs(
    source: Source, edges: Sequence[Entry], column: str | None, style: SignStyle
) -> tuple[list[Sign], str | None]:
    """The signs, and any caveat. A word that is no sign, or a doubtful code, is refused."""
    written = [] if column is None else marks.column(edges, column)
    if edges and not any(written):
        raise source.error(
            "no edge has a sign; give each one, such as + or -, in a third cell or under the name "
            "'sign', or leave out --signed"
        )
    column = column or UNNAMED
    numbers = {cells.value(mark) for mark in set(written) if cells.is_number(mark)} - {0}
    if style is SignStyle.CODES and not numbers <= {1, -1}:
        written = [_decoded(source, mark, edge) for edge, mark in zip(edges, written, strict=True)]
    elif _are_counts(column, written, style):
        return [Sign.UNKNOWN] * len(edges), "its weights count synapses, and a count is no sign"
    elif _may_be_codes(column, numbers):
        raise source.error(
            "2 may be a weight, or a code for inhibition; write signs as 1 and -1, name the column "
            "'weight', or for RACIPE's codes give --graph-format racipe"
        )
    others = [mark for mark in dict.fromkeys(written) if not marks.is_sign(mark)]
    for mark in others:
        if style is not SignStyle.RELATIONS and not databases.is_kind_of_synapse(mark):
            line, ends, _ = edges[written.index(mark)]
            with source.blamed(line, "" if line else " -> ".join(map(quote, ends))):
                sign_of(mark)  # It words the refusal.
    signs = [marks.sign(mark) or Sign.UNKNOWN for mark in written]
    if others:
        return signs, f"these relations are no sign: {listed(others)}"
    if _may_be_strengths(written):
        return signs, "the signs are those of the weights, and so are all positive"
    return signs, None


def _decoded(source: Source, mark: str, edge: Entry) -> str:
    """The sign that one of RACIPE's codes stands for."""
    if cells.is_number(mark) and cells.value(mark) not in (0, 1, 2):
        cause = f"{quote(mark)} is not one of RACIPE's codes"
        raise source.error(f"{cause}; give 1 to activate, or 2 to inhibit", edge.line)
    return "-" if cells.value(mark) == 2 else mark


def _are_counts(column: str, written: Sequence[str], style: SignStyle) -> bool:
    """Numbers that are never negative, under a count's heading or as a connectome's weights.

    >>> _are_counts("synapses", ["14", "3"], SignStyle.USUAL)
    True
    >>> _are_counts("weight", ["14", "-3"], SignStyle.COUNTS)
    False
    """
    is_weight = column == marks.guess_weight_column([column])
    is_count = marks.headed(marks.COUNT_HEADING, [column]) or style is SignStyle.COUNTS
    never_negative = all(cells.value(mark) > 0 for mark in set(written) if marks.is_definite(mark))
    return bool(is_weight and is_count and never_negative)


def _may_be_codes(column: str, numbers: set[float]) -> bool:
    """Small whole numbers with a 2 among them, unless they are named as weights.

    >>> _may_be_codes("type", {1, 2, 4}), _may_be_codes("weight", {1, 2})
    (True, False)
    """
    if column == UNNAMED:
        return 2 in numbers and numbers <= {1, 2}
    is_weight = marks.headed(marks.WEIGHT_HEADING, [column])
    return 2 in numbers and numbers <= set(range(1, 10)) and not is_weight


def _may_be_strengths(written: Sequence[str]) -> bool:
    """Numbers that are all positive, and not all 1, may say only how strong the edges are.

    >>> _may_be_strengths(["0.5", "3"]), _may_be_strengths(["1", "1"])
    (True, False)
    """
    numbers = {cells.value(mark) for mark in set(written)}
    return all(number > 0 for number in numbers) and not numbers <= {1}
