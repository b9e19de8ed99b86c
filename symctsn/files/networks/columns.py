"""A table with named columns, and a network in each row."""

from collections.abc import Iterator
from itertools import accumulate, chain, takewhile
from operator import itemgetter

import numpy as np

from symctsn.base.errors import quote
from symctsn.base.text import counted
from symctsn.files import cells, table
from symctsn.files.networks import stream
from symctsn.files.networks.header import (
    MAX_LINE,
    ColumnHeader,
    ColumnRoles,
    assign_roles,
    check_line_length,
    names_whole_networks,
    spelling,
)
from symctsn.files.networks.parameters import ParameterRows, populations
from symctsn.files.networks.request import Request
from symctsn.files.networks.sensors import SensorLink, match_sensors, sensed
from symctsn.files.source import Source
from symctsn.networks.network import Population

_SUMMARIES = {"total", "totals", "grand total", "sum", "mean", "average", "median", "std", "sd"}
_FEWEST_IN_ROW = 4  # Fewer numbers than this above the header may be a date or a run's number.


def has_named_columns(request: Request) -> bool:
    r"""Whether a header names the columns.

    >>> has_named_columns(Request.example("# bias1 w_1->1\n2 3"))
    True

    Above bare genes or a stream, a comment or an incomplete header is only a legend.

    >>> has_named_columns(Request.example("# bias1 w_1->1\n2 3", order="bias,weights"))
    False
    >>> has_named_columns(Request.example("bias1 bias2 ...\n2 3 0 9 0 0", order="bias,weights"))
    False
    """
    if (header := request.header) is None:
        return False
    if header.commented:
        return not request.declares_genes and not stream.is_stream(request)
    return not request.declares_genes or names_whole_networks(request.source, header)


def read(request: Request) -> Iterator[Population]:
    """The networks below a header."""
    request.refuse_order_and_scale("a table with named columns")
    source, header = request.source, request.header
    assert header is not None
    roles = assign_roles(source, header)
    fixed = "from-to" if roles.arrows else None
    orientation = source.orientation(request.orientation, fixed, "the columns' arrows fix")
    _skip_title(source, header)
    links = _sensor_links(request, header, roles, orientation)
    blocks = _blocks(request, header, roles, links)
    return populations(source, blocks, orientation, names=roles.neurons)


def _skip_title(source: Source, header: ColumnHeader) -> None:
    """Note the lines above the header, and refuse any that may be a network."""
    lines = table.content(source, longest=MAX_LINE)
    above = list(takewhile(lambda line: line[0] < header.line, lines))
    for line, text in above:
        if _is_row_of_numbers(text, header):
            cause = f"a row of numbers stands above the header on line {header.line}"
            raise source.error(f"{cause}; move it below, or remove it", line)
    table.note_title(source, above)


def _is_row_of_numbers(text: str, header: ColumnHeader) -> bool:
    """Whether a line above the header is data, and not a title.

    >>> header = Request.example("tau1,bias1,w_1->1").header
    >>> _is_row_of_numbers("1,2,3", header), _is_row_of_numbers("2024,,", header)
    (True, False)
    """
    row = table.trimmed(table.split(text, header.separator))
    return len(row) >= min(len(header.columns), _FEWEST_IN_ROW) and cells.mostly_numbers(text)


def _sensor_links(
    request: Request, header: ColumnHeader, roles: ColumnRoles, orientation: str
) -> dict[int, SensorLink]:
    """By position, the columns of weights from those sensors that the user gives an interval.

    A sensor is whatever sends to a neuron, and is not one.

    >>> request = Request.example("bias1,w_1->1,w_S->1,w_1->Motor", sensors={"S": [0, 1]})
    >>> roles = assign_roles(request.source, request.header)
    >>> _sensor_links(request, request.header, roles, "from-to")
    {2: SensorLink(receiver=0, interval=[0, 1])}
    """
    index_of = {spelling(name): i for i, name in enumerate(roles.neurons)}
    first_spellings: dict[str, str] = {}
    receivers: dict[str, dict[int, int]] = {}  # For each sensor, by the position of the column.
    for position, _, keys in roles.other_weights:
        sender, receiver = keys if orientation == "from-to" else keys[::-1]
        if spelling(receiver) in index_of:
            sensor = first_spellings.setdefault(spelling(sender), sender)
            receivers.setdefault(sensor, {})[position] = index_of[spelling(receiver)]
    links = {}
    for sensor, interval in match_sensors(request, receivers).items():
        if len(set(receivers[sensor].values())) < len(receivers[sensor]):
            cause = f"two columns hold the same weight from {quote(sensor)}; remove one"
            raise request.source.error(cause, header.line)
        for position, index in receivers[sensor].items():
            links[position] = SensorLink(index, interval)
    return links


def _blocks(
    request: Request, header: ColumnHeader, roles: ColumnRoles, links: dict[int, SensorLink]
) -> Iterator[ParameterRows]:
    source, n = request.source, len(roles.neurons)
    used = [*chain.from_iterable(roles.positions.values()), *links]
    part_ends = list(accumulate(map(len, roles.positions.values())))

    def describe(column: int) -> str:
        return f"the cell under {quote(header.names[used[column]])}"

    label_cells: list[str] = []
    rows = _rows(source, header, roles, used, label_cells)
    has_rows = has_labels = False
    for lines, values in cells.Numbers(source, request.decimal).read_rows(rows, describe):
        has_rows, has_labels = True, has_labels or any(label_cells)
        *parts, sensor_weights = np.split(values, part_ends, axis=1)
        block = ParameterRows(dict(zip(roles.positions, parts, strict=True)), lines)
        if has_labels:
            pairs = zip(label_cells, lines, strict=True)
            block = block._replace(labels=[label or f"line {line}" for label, line in pairs])
        if links:
            block = block._replace(sensed=sensed(n, list(links.values()), sensor_weights))
        label_cells.clear()
        yield block
    if not has_rows:
        raise source.error("there are no rows below the header; add a network", header.line)
    understood = {*used, roles.label}
    ignored = [name for i, name in enumerate(header.names) if name and i not in understood]
    source.note_ignored("column", ignored)


def _rows(
    source: Source, header: ColumnHeader, roles: ColumnRoles, used: list[int], labels: list[str]
) -> Iterator[table.Row]:
    """The `used` cells of each row. The rows' labels are added to `labels`."""
    width, pick = len(header.names), itemgetter(*used)
    unused = sorted(set(range(width)) - set(used))
    folded = [name.casefold() for name in header.names]

    def is_row_despite_comment_mark(row: list[str]) -> bool:  # Its label may be "#1".
        return 0 in unused and len(row) >= width and all(map(cells.is_number, pick(row)))

    lines = table.filled(source, header.line, MAX_LINE)
    first_width, line, row = 0, 0, [""] * width
    for line, row in table.rows(source, lines, header.separator, is_row_despite_comment_mark):
        check_line_length(source, line)
        first_width = first_width or len(row)
        if len(row) != width and _is_ragged(row, header, first_width, width - 1 in unused):
            raise source.error(_describe_ragged(len(row), header), line)
        is_another_header = row[used[0]].strip().casefold() == folded[used[0]]
        if is_another_header:
            if [table.tidy(cell).casefold() for cell in row[:width]] != folded:
                raise source.error("a second header has other columns; split the file", line)
            source.note("skipped a repeat of the header", line)
            continue
        if roles.label is not None:
            labels.append(table.tidy(row[roles.label]))
        yield line, pick(row)
    if unused and _names_summary(word := row[unused[0]].strip()):
        raise source.error(f"the row {quote(word)} looks like a summary; remove or rename it", line)


def _is_ragged(
    row: list[str], header: ColumnHeader, first_width: int, last_may_be_empty: bool
) -> bool:
    """Whether a row does not fit the header. Empty cells after its end are usually harmless.

    But if the last column may be empty, a row with more commas than the first row may have a
    decimal comma, which has shifted its cells.

    >>> header = Request.example("bias1,w_1->1,note").header
    >>> _is_ragged("2,3,good,".split(","), header, first_width=4, last_may_be_empty=True)
    False
    >>> _is_ragged("2,5,3,".split(","), header, first_width=3, last_may_be_empty=True)
    True
    """
    width = len(header.names)
    if len(row) < width or any(map(str.strip, row[width:])):
        return True
    return header.separator == "," and last_may_be_empty and len(row) > max(first_width, width)


def _describe_ragged(count: int, header: ColumnHeader) -> str:
    width = len(header.names)
    cause = f"{counted(count, 'cell')} where the header has {width}"
    if count < width:
        return f"{cause}; the row is ragged or cut short, so mend or remove it"
    if header.separator == ",":
        return f"{cause}; mend the ragged row, and with decimal commas separate by semicolons"
    return f"{cause}; mend the ragged row, and quote any text that holds the separator"


def _names_summary(label: str) -> bool:
    """Whether the last row's label shows that it sums up the others, and is no network.

    >>> _names_summary("Average"), _names_summary("best")
    (True, False)
    """
    return label.casefold() in _SUMMARIES
