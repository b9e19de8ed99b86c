"""Genotypes as nested lists, in Wolfram's braces or in brackets, broken across lines anywhere."""

import re
from collections.abc import Iterator

from symctsn.base.text import counted
from symctsn.files import cells, table
from symctsn.files.networks import gene_rows
from symctsn.files.networks.genotypes import Genotype
from symctsn.files.networks.request import Request
from symctsn.files.source import Source, Unfinished
from symctsn.model.network import Population

_DEEPEST = 32
_COMMENT = re.compile(r"(\(\*|\*\))")
_PRECISION = re.compile(r"(?<=[\d.])`{1,2}[\d.]*")
_ASSIGNMENT = re.compile(r"^\s*\w++\s*=\s*(?=[\[{]|$)")
_BRACKET = re.compile(r"([][{}])")
_OPENS = re.compile(r"[\s\[{]*")
_WORD = re.compile(r"[^\s,;]+")


def claims(request: Request) -> bool:
    """Whether the first line of numbers is in a list."""
    return _title(request.source) is not None and (request.declared or request.header is None)


def read(request: Request) -> Iterator[Population]:
    """A network from each list of genes."""
    source, genotype = request.source, Genotype(request, "this is a list of numbers")
    table.note_title(source, title := _title(source) or [])
    start = title[-1][0] if title else 0
    return gene_rows.read_lines(request, genotype, lambda: _rows(source, start, genotype.length))


def _title(source: Source) -> list[table.Line] | None:
    """The lines above the list, or `None` if the numbers start outside one."""
    above: list[table.Line] = []
    for line, text in table.opening(_plain(source)):
        if _OPENS.fullmatch(text) or (cells.mostly_numbers(text) and not table.is_comment(text)):
            return above if text[0] in "[{" else None
        above.append((line, text))
    return None


def _plain(source: Source) -> Iterator[table.Line]:
    """The lines without Wolfram's comments, marks of precision, continuations and assignments."""
    depth, carried = 0, ""
    for line, text in table.filled(source, longest=table.PIECE):
        text, carried = carried + text, ""
        if text.endswith("\\") and len(text) < table.PIECE:  # It may part a number.
            text, comma, carried = text[:-1].rpartition(",")
            text += comma
        if depth or "(*" in text:
            kept = []
            for part in _COMMENT.split(text):
                depth += part == "(*"
                kept.append(" " if depth else part)
                depth -= bool(depth) and part == "*)"
            text = "".join(kept)
        if text := _ASSIGNMENT.sub("", _PRECISION.sub("", text) if "`" in text else text).strip():
            yield int(line), text
    if carried.strip():
        yield int(line), carried.strip()


def _rows(source: Source, start: int, needed: int) -> Iterator[table.Line]:
    """A line for each genotype: a list of genes, or of shorter lists that hold just one."""
    row, opened, line = _Row(), [], 0
    for line, text in _plain(source):
        if line <= start:
            continue
        if table.is_comment(text):
            yield line, text  # It may be a row that was switched off, which gets a note.
            continue
        for part in _BRACKET.split(text):
            if part in ("{", "["):
                opened.append((part, not row.genes))
                if len(opened) > _DEEPEST:
                    raise source.error("the lists are nested too deeply to be genotypes", line)
                row.parted = True
            elif part in ("}", "]"):
                bracket, whole = opened.pop() if opened else ("", False)
                if bracket + part not in ("{}", "[]"):
                    raise source.error(f"this {part} closes no list; mend the brackets", line)
                if whole and row.genes and (row.genes >= needed or not opened):
                    if row.joined:
                        source.note("joined each genotype from the shorter lists inside it")
                    yield row.end()
                row.parted = True
            elif _WORD.search(part) or not row.parted:
                if row.genes >= needed and row.lacks_comma(part, line):
                    yield row.end()
                yield from row.add(part.strip(), line)
                if row.joined and row.genes > needed:
                    cause = f"the size and order need {counted(needed, 'gene')}, but these lists"
                    raise source.error(f"{cause} hold that neither alone nor together", row.line)
                if not opened:
                    yield row.end()
    if opened:
        raise source.error("a list is never closed; the file is cut short, so save it again", line)


class _Row:
    """The text of a genotype so far. It is `joined` if it goes on after a bracket `parted` it."""

    def __init__(self) -> None:
        self.genes = self.line = self._last_line = self._length = 0
        self.parted, self.joined = True, False
        self._texts: list[str] = []

    def lacks_comma(self, text: str, line: int) -> bool:
        """Whether only a line end stands before a text. Lists without commas have a row a line."""
        broken = not self.parted and line != self._last_line and bool(text.strip())
        return broken and "," not in (self._texts[-1][-1], text.lstrip()[0])

    def add(self, text: str, line: int) -> Iterator[table.Line]:
        """Add some text, and give up a piece if the row has grown long."""
        if self.parted and self.genes:
            self._texts[-1], text = self._texts[-1].rstrip(", ") + ",", text.lstrip(", ")
            self.joined = True
        if self._length > table.PIECE and _WORD.match(text):
            yield Unfinished(self.line), " ".join(self._texts)
            self._texts, self._length = [], 0
        self.line, self._last_line = self.line if self.genes else line, line
        self.genes, self._length = self.genes + len(_WORD.findall(text)), self._length + len(text)
        self._texts += [text] * bool(text)
        self.parted = False

    def end(self) -> table.Line:
        """The rest of the row. Another then starts."""
        text, self._texts = " ".join(self._texts), []
        self.genes, self._length, self.parted, self.joined = 0, 0, True, False
        return self.line, text
