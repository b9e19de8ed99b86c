"""One edge a line, as two cells, with a header or none. RACIPE's topologies are such lists."""

import re

from symctsn.files import table
from symctsn.files.graphs import headed, headless, lines, marks, names
from symctsn.files.graphs.columns import read_columns
from symctsn.files.graphs.header import find_header
from symctsn.files.graphs.limits import SHORT_LINE
from symctsn.files.graphs.listing import Listing, SignStyle
from symctsn.files.graphs.options import Options
from symctsn.files.graphs.rows import split_rows
from symctsn.files.source import Source


def is_edge_list(source: Source, options: Options) -> bool:
    r"""A header, or rows that start with plain names. `read` holds every line to the same.

    >>> from symctsn.files.source import example
    >>> [is_edge_list(example(text), Options()) for text in ("a b", "a => b", "from,to\n<a>,b")]
    [True, False, True]
    """
    return find_header(source) is not None or first_cell_with_syntax(source) is None


def first_cell_with_syntax(source: Source) -> tuple[int, str] | None:
    r"""The line and the text of an end that holds an operator or markup.

    >>> from symctsn.files.source import example
    >>> first_cell_with_syntax(example("a,b\nb,!a"))
    (2, '!a')
    """
    texts = [
        (number, lines.unquoted(lines.without_dictionary(text)[0]))
        for number, text in lines.sample(source)
    ]
    separator = lines.guess_separator(texts)
    for number, text in texts:
        for cell in table.split(text, separator)[:2]:
            if names.is_syntax(cell):
                return number, cell
    return None


def read(source: Source, options: Options) -> Listing:
    """The edges, and lone names."""
    if options.columns:
        return read_columns(source, options.columns)
    if header := find_header(source):
        return headed.read(source, header)
    return headless.read(source, options)


def is_racipe(source: Source, options: Options) -> bool:
    r"""RACIPE's suffixes, or its header above its codes.

    >>> from symctsn.files.source import example
    >>> is_racipe(example("Source Target Type\na b 2"), Options())
    True
    """
    if source.path.suffix.lower() in (".topo", ".tpo"):
        return True
    header = find_header(source)
    if not header or [cell.casefold() for cell in header.cells] != ["source", "target", "type"]:
        return False
    below = (text for number, text in lines.sample(source) if number > header.line)
    return any(re.search(r'[\s,;"][12](?:\.0*)?[\s,;"]*$', text) for text in below)


def read_racipe(source: Source, options: Options) -> Listing:
    """An edge list whose third column has RACIPE's codes, whatever its header calls it."""
    if options.columns or find_header(source):
        listing = read(source, options)
    else:
        rows = split_rows(source, lines.guess_separator(lines.statements(source, SHORT_LINE)))
        if rows and len(rows[0].cells) > 2 and not marks.is_sign(rows[0].cells[2]):
            source.note("skipped as a header", rows.pop(0).line)
        listing = headless.from_rows(source, rows, strict=False)
    if len(listing.columns) > 1:
        return listing._replace(style=SignStyle.CODES)
    entries = [
        entry._replace(marks={"type": next(iter(entry.marks.values()), "")})
        for entry in listing.entries
    ]
    return Listing(entries, SignStyle.CODES, numbered=True)
