"""Genotypes as nested lists, in Wolfram's braces or in brackets, broken across lines anywhere."""

import re
from collections.abc import Iterator

from symctsn.base.text import counted
from symctsn.files import cells, table
from symctsn.files.networks import gene_rows
from symctsn.files.networks.genotypes import Genotype
from symctsn.files.networks.request import Request
from symctsn.files.source import Source, Unfinished
from symctsn.networks.network import Population

_DEEPEST = 32
_COMMENT = re.compile(r"(\(\*|\*\))")
_PRECISION = re.compile(r"(?<=[\d.])`{1,2}[\d.]*")
_ASSIGNMENT = re.compile(r"^\s*\w++\s*=\s*(?=[\[{]|$)")
_BRACKET = re.compile(r"([][{}])")
_OPENS = re.compile(r"[\s\[{]*")
_WORD = re.compile(r"[^\s,;]+")


def is_nested_list(request: Request) -> bool:
    r"""Whether the first line of numbers is in a list, and is not a row below a header.

    >>> is_nested_list(Request.example("(* run 7 *)\nbest = {{0.5, -0.2},\n{0.1, 0.3}}"))
    True
    >>> is_nested_list(Request.example("id,bias1,w_1->1\n[1],2,3"))
    False
    """
    if _title_above_list(request.source) is None:
        return False
    return request.declares_genes or request.header is None


def read(request: Request) -> Iterator[Population]:
    """A network from each list of genes."""
    source, genotype = request.source, Genotype(request, "this is a list of numbers")
    title = _title_above_list(source) or []
    table.note_title(source, title)
    start = title[-1][0] if title else 0
    return gene_rows.read_lines(
        request, genotype, lambda: _genotype_lines(source, start, genotype.length)
    )


def _title_above_list(source: Source) -> list[table.Line] | None:
    r"""The lines above the list, or `None` if the numbers start outside one.

    >>> from symctsn.files.source import example
    >>> _title_above_list(example("Best genes\n{\n0.5, -0.2}"))
    [(1, 'Best genes')]
    >>> _title_above_list(example("Best genes\n0.5, -0.2")) is None
    True
    """
    above: list[table.Line] = []
    for line, text in table.opening(_plain_lines(source)):
        is_numbers = cells.mostly_numbers(text) and not table.is_comment(text)
        if is_numbers or _OPENS.fullmatch(text):
            return above if text[0] in "[{" else None
        above.append((line, text))
    return None


def _plain_lines(source: Source) -> Iterator[table.Line]:
    """The lines without Wolfram's comments, marks of precision, continuations and assignments."""
    comment_depth, carried = 0, ""
    for line, text in table.filled(source, longest=table.PIECE):
        text, carried = carried + text, ""
        if text.endswith("\\") and len(text) < table.PIECE:  # It may split a number in two.
            text, comma, carried = text[:-1].rpartition(",")
            text += comma
        if comment_depth or "(*" in text:
            text, comment_depth = _without_comments(text, comment_depth)
        if "`" in text:
            text = _PRECISION.sub("", text)
        if text := _ASSIGNMENT.sub("", text).strip():
            yield int(line), text
    if carried.strip():
        yield int(line), carried.strip()


def _without_comments(text: str, depth: int) -> tuple[str, int]:
    """A line that starts `depth` comments deep, without them; and the depth at its end."""
    kept = []
    for part in _COMMENT.split(text):
        if part == "(*":
            depth += 1
        kept.append(" " if depth else part)
        if part == "*)" and depth:
            depth -= 1
    return "".join(kept), depth


def _genotype_lines(source: Source, start: int, needed: int) -> Iterator[table.Line]:
    r"""Decide where each genotype of `needed` genes ends, and give it a line of its own.

    It is a list of genes, or of shorter lists that together hold just one genotype.

    >>> from symctsn.files.source import example
    >>> source = example("{{1, 2},\n {3, 4}}")
    >>> list(_genotype_lines(source, 0, needed=2)), list(_genotype_lines(source, 0, needed=4))
    ([(1, '1, 2'), (2, '3, 4')], [(1, '1, 2, 3, 4')])
    """
    row, line = _PendingRow(), 0
    open_lists: list[tuple[str, bool]] = []  # Each one's bracket, and whether it began the row.
    for line, text in _plain_lines(source):
        if line <= start:
            continue
        if table.is_comment(text):
            yield line, text  # It may be a row that was switched off, which gets a note.
            continue
        for part in _BRACKET.split(text):
            if part in ("{", "["):
                open_lists.append((part, row.genes == 0))
                if len(open_lists) > _DEEPEST:
                    raise source.error("the lists are nested too deeply to be genotypes", line)
                row.after_bracket = True
            elif part in ("}", "]"):
                bracket, began_row = open_lists.pop() if open_lists else ("", False)
                if bracket + part not in ("{}", "[]"):
                    raise source.error(f"this {part} closes no list; mend the brackets", line)
                can_end = row.genes >= needed or not open_lists
                if began_row and row.genes and can_end:
                    if row.is_joined:
                        source.note("joined each genotype from the shorter lists inside it")
                    yield row.end()
                row.after_bracket = True
            elif _WORD.search(part) or not row.after_bracket:
                if row.genes >= needed and row.is_ended_by_line_break(part, line):
                    yield row.end()
                yield from row.add(part.strip(), line)
                if row.is_joined and row.genes > needed:
                    cause = f"the size and order need {counted(needed, 'gene')}, but these lists"
                    raise source.error(f"{cause} hold that neither alone nor together", row.line)
                if not open_lists:
                    yield row.end()
    if open_lists:
        raise source.error("a list is never closed; the file is cut short, so save it again", line)


class _PendingRow:
    """The text of a genotype so far. It `is_joined` if it has gone on past a bracket."""

    def __init__(self) -> None:
        self.line = self._last_line = 0
        self._clear()

    def _clear(self) -> None:
        self.genes = 0
        self.after_bracket = True
        self.is_joined = False
        self._texts: list[str] = []
        self._length = 0

    def is_ended_by_line_break(self, text: str, line: int) -> bool:
        r"""Whether a text is on a new line, with no comma before it, as in MATLAB's matrices.

        >>> from symctsn.files.source import example
        >>> list(_genotype_lines(example("[1 2\n 3 4]"), 0, needed=2))
        [(1, '1 2'), (2, '3 4')]
        """
        if self.after_bracket or line == self._last_line or not text.strip():
            return False
        return not self._texts[-1].endswith(",") and not text.lstrip().startswith(",")

    def add(self, text: str, line: int) -> Iterator[table.Line]:
        """Add some text. If the row has grown long, what it held is given up as a piece."""
        if self.after_bracket and self.genes:
            self._texts[-1] = self._texts[-1].rstrip(", ") + ","
            text = text.lstrip(", ")
            self.is_joined = True
        if self._length > table.PIECE and _WORD.match(text):
            yield Unfinished(self.line), " ".join(self._texts)
            self._texts, self._length = [], 0
        if not self.genes:
            self.line = line
        self._last_line = line
        if text:
            self._texts.append(text)
            self._length += len(text)
            self.genes += len(_WORD.findall(text))
        self.after_bracket = False

    def end(self) -> table.Line:
        """The rest of the row. Another then starts."""
        text = " ".join(self._texts)
        self._clear()
        return self.line, text
