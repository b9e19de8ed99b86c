"""Spreadsheets. A sheet becomes a table of text, whose line numbers are its row numbers."""

import io
import json
import re
import zipfile
from typing import TYPE_CHECKING, Any

from symctsn.base.errors import InputError, LimitError, quote
from symctsn.base.text import listed
from symctsn.files import child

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


def unfold(source: "Source", sheet: object = None) -> str | None:
    """If the file is a workbook, put one sheet's text in its place, and return the sheet's name.

    `sheet` is a name, or a number from 1. It is needed where several sheets are filled.
    """
    start, named = source.data[:4], source.path.suffix.lower() in _SUFFIXES
    zipped = start == _ZIP and (named or any(part in source.data for part in _PARTS))
    if not zipped and start != _OLD:
        if sheet is not None:
            raise source.error("this is not a spreadsheet, so has no sheets; leave the sheet out")
        return None
    with source.blamed():
        answer = child.run(_text, source.data, None if sheet is None else str(sheet))
    name, _, text = answer.partition(b"\n")
    source.replace(text)
    return str(json.loads(name))


def _text(data: bytes, wanted: str | None) -> bytes:
    from python_calamine import CalamineWorkbook

    valueless = _inspect(data) if data.startswith(_ZIP) else {}
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    name = _choose(book, wanted)
    if cell := valueless.get(f"sheet{book.sheet_names.index(name) + 1}.xml"):
        cause = f"the cell {cell} holds an error, or a formula that was never computed"
        raise InputError(f"{cause}; mend it, and save the file from a spreadsheet program")
    sheet = book.get_sheet_by_name(name)
    if sheet.start is None:
        raise InputError(f"the sheet {quote(name)} is empty; choose another (--sheet)")
    if sheet.height * sheet.width > MAX_CELLS:
        raise LimitError(f"the sheet is past the limit of {MAX_CELLS:,} cells; save it as CSV")
    rows = [[_cell(value, sheet.width > 1) for value in row] for row in sheet.to_python()]
    top, left = sheet.start
    for (first, column), (last, _) in sheet.merged_cell_ranges or ():  # A cell merged downward.
        for row in rows[first - top + 1 : last - top + 1] if first >= top else ():
            if 0 <= column - left < len(row):
                row[column - left] = rows[first - top][column - left]
    # Columns that are empty below a title would shift the table.
    wide = [row for row in rows if sum(map(bool, row)) > 1] or rows
    margin = min(next((i for i, cell in enumerate(row) if cell), len(row)) for row in wide)
    lines = (";".join(row if any(row[:margin]) else row[margin:]) for row in rows)
    return (json.dumps(name) + "\n" * (1 + top) + "\n".join(lines)).encode()


def _inspect(data: bytes) -> dict[str, str]:
    """Refuse a bomb. Give the first cell with no value in each of the parts that have one."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            cause = f"the workbook unpacks past the limit of {MAX_UNPACKED_BYTES >> 20} MiB"
            raise LimitError(f"{cause}; save the sheet as CSV")
        found = {}
        for part in archive.infolist():
            content = archive.read(part) if part.filename.endswith(".xml") else b""
            if b"<!ENTITY" in content:
                raise InputError("the workbook defines XML entities, which are never expanded")
            if cell := _VALUELESS.search(content):
                found[part.filename.rpartition("/")[2]] = cell[1].decode()
        return found


def _choose(book: Any, wanted: str | None) -> str:
    names: list[str] = book.sheet_names
    if wanted is None:
        filled = [name for name in names if len(names) == 1 or book.get_sheet_by_name(name).start]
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
