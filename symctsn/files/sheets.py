"""Spreadsheets. A sheet becomes a table of text, whose line numbers are its row numbers."""

import datetime
import io
import json
import re
import zipfile
from pathlib import PurePosixPath
from typing import TYPE_CHECKING, Any, NamedTuple

from symctsn.base.errors import InputError, LimitError, quote
from symctsn.base.text import listed
from symctsn.files import child
from symctsn.files.xml_tree import attributes_of, below, parse_xml

if TYPE_CHECKING:
    from symctsn.files.source import Source

MAX_UNPACKED_BYTES = 1 << 28
"""Size of a workbook's contents once unpacked."""

MAX_CELLS = 10**7
"""Cells in the rectangle that a sheet fills."""

_OLD, _ZIP = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"
STARTS = (_OLD, _ZIP)
"""What a workbook may begin with."""

_PARTS = (b"xl/workbook.", b"opendocument.spreadsheet")
_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
# The library gives these as empty cells, which in a matrix would read as 0.
_VALUELESS = re.compile(
    rb'<c r="(\w+)"[^>]*?(?: t="e"'
    rb'|(?<!t="str")><f(?:[^>]*/>|[^>]*>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>)'
)


class Sheet(NamedTuple):
    """A sheet's name, and for the text that stands for each marked date, its cell."""

    name: str
    dates: dict[str, str]


def unfold(source: "Source", sheet: object = None, mark_dates: bool = False) -> Sheet | None:
    """If the file is a workbook, put one sheet's text in its place.

    `sheet` is a name, or a number from 1. It is needed where several sheets are filled. With
    `mark_dates`, a date in the cell B3 becomes `date@B3`, so that it can be told from a name.
    """
    start, named = source.data[:4], source.path.suffix.lower() in _SUFFIXES
    zipped = start == _ZIP and (named or any(part in source.data for part in _PARTS))
    if not zipped and start != _OLD:
        if sheet is not None:
            raise source.error("this is not a spreadsheet, so has no sheets; leave the sheet out")
        return None
    with source.blamed():
        answer = child.run(_text, source.data, None if sheet is None else str(sheet), mark_dates)
    description, _, text = answer.partition(b"\n")
    source.replace(text)
    return Sheet(*json.loads(description))


def _text(data: bytes, wanted: str | None, mark_dates: bool) -> bytes:
    """The `Sheet` as a line of JSON, and then the sheet's rows."""
    from python_calamine import CalamineWorkbook, MergedCellsNotSupported

    valueless = _valueless_cells(data) if data.startswith(_ZIP) else {}
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    name = _choose(book, wanted)
    if name in valueless:
        cause = f"the cell {valueless[name]} holds an error, or a formula that was never computed"
        raise InputError(f"{cause}; mend it, and save the file from a spreadsheet program")
    try:
        sheet = book.get_sheet_by_name(name, load_merged_cells=True)
        merged = sheet.merged_cell_ranges or []
    except MergedCellsNotSupported:  # As in `.ods`.
        sheet, merged = book.get_sheet_by_name(name, load_merged_cells=False), []
    if sheet.start is None:
        raise InputError(f"the sheet {quote(name)} is empty; choose another (--sheet)")
    if sheet.height * sheet.width > MAX_CELLS:
        raise LimitError(f"the sheet is past the limit of {MAX_CELLS:,} cells; save it as CSV")
    values, (top, left) = sheet.to_python(), sheet.start
    dates = _mark_dates(values, top, left) if mark_dates else {}
    rows = [[_cell(value, sheet.width > 1) for value in row] for row in values]
    for (first, column), (last, _) in merged:  # A cell merged downward.
        for row in rows[first - top + 1 : last - top + 1] if first >= top else ():
            if 0 <= column - left < len(row):
                row[column - left] = rows[first - top][column - left]
    # Columns that are empty below a title would shift the table.
    wide = [row for row in rows if sum(map(bool, row)) > 1] or rows
    margin = min(next((i for i, cell in enumerate(row) if cell), len(row)) for row in wide)
    lines = (";".join(row if any(row[:margin]) else row[margin:]) for row in rows)
    return (json.dumps(Sheet(name, dates)) + "\n" * (1 + top) + "\n".join(lines)).encode()


def _mark_dates(rows: list[list[Any]], top: int, left: int) -> dict[str, str]:
    """Put a mark in place of each date or time, and give the cell of each mark."""
    dates = {}
    for down, row in enumerate(rows):
        for across, value in enumerate(row):
            if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
                cell = f"{_column_letters(left + across)}{top + down + 1}"
                row[across] = f"date@{cell}"
                dates[row[across]] = cell
    return dates


def _column_letters(index: int) -> str:
    """A column's name, from its position.

    >>> [_column_letters(index) for index in (0, 25, 26, 702)]
    ['A', 'Z', 'AA', 'AAA']
    """
    before, last = divmod(index, 26)
    return (_column_letters(before - 1) if before else "") + chr(ord("A") + last)


def _valueless_cells(data: bytes) -> dict[str, str]:
    """By each sheet's name, its first cell that has no value. A bomb is refused on the way."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            cause = f"the workbook unpacks past the limit of {MAX_UNPACKED_BYTES >> 20} MiB"
            raise LimitError(f"{cause}; save the sheet as CSV")
        cells = {}
        for part in archive.namelist():
            content = archive.read(part) if part.endswith((".xml", ".rels")) else b""
            if b"<!ENTITY" in content:
                raise InputError("the workbook defines XML entities, which are never expanded")
            if cell := _VALUELESS.search(content):
                cells[PurePosixPath(part).name] = cell[1].decode()
        files = _worksheet_files(archive) if cells else {}
    return {name: cells[file] for name, file in files.items() if file in cells}


def _worksheet_files(archive: zipfile.ZipFile) -> dict[str, str]:
    """The file of each worksheet. Their numbers pass over chart sheets, and may be in any order."""
    relations = parse_xml(archive.read("xl/_rels/workbook.xml.rels").decode("utf-8-sig"))
    files = {
        relation.get("Id"): PurePosixPath(relation.get("Target", "")).name
        for relation in relations
        if relation.get("Type", "").endswith("/worksheet")
    }
    workbook = parse_xml(archive.read("xl/workbook.xml").decode("utf-8-sig"))
    sheets = map(attributes_of, below(workbook, "sheet"))
    return {sheet["name"]: files[sheet["id"]] for sheet in sheets if sheet["id"] in files}


def _choose(book: Any, wanted: str | None) -> str:
    names: list[str] = book.sheet_names
    if wanted is None:
        filled = [
            name
            for name in names
            if len(names) == 1 or book.get_sheet_by_name(name, load_merged_cells=False).start
        ]
        if len(filled) > 1:
            raise InputError(f"it has the sheets {listed(filled, 20)}; choose one with --sheet")
        return (filled or names)[0]
    numbered = {str(number): name for number, name in enumerate(names, 1)}
    known = numbered | {name.strip().casefold(): name for name in names}
    if (name := known.get(wanted.strip().casefold())) is None:
        raise InputError(f"there is no sheet {quote(wanted)}; it has {listed(names, 20)}")
    return name


def _cell(value: object, among_others: bool) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return repr(float(value)).removesuffix(".0")
    text = " ".join(str(value).split())
    return (
        '"{}"'.format(text.replace('"', '""')) if among_others and re.search('[";]', text) else text
    )
