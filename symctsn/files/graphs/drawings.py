"""The signs of a drawing, in DOT or from yEd. Words come first, then arrowheads, then weights."""

import re
from collections.abc import Sequence

from symctsn.base.errors import quote
from symctsn.files import cells
from symctsn.files.graphs import marks
from symctsn.files.graphs.listing import Entry, mark_names
from symctsn.files.graphs.options import Options
from symctsn.files.parsers.parsed import ARROW, ARROWHEAD, BAR, DEFAULT_BAR, OTHER_HEAD
from symctsn.files.source import Source
from symctsn.model.signs import Sign

_LABELS = ("xlabel", "headlabel")
_VERB = re.compile(
    r"(?:inhibit|repress|suppress|activat|stimulat|excit)(?:e?s|(?:at)?(?:ion|ory))\b",
    re.IGNORECASE,
)
_SHAPES = {BAR: "-", DEFAULT_BAR: "-", ARROW: "+"}


def with_signs(
    source: Source, entries: Sequence[Entry], options: Options, layout_weights: bool = False
) -> list[Entry]:
    """The entries, with one sign for each edge.

    `layout_weights` tell a program how to place the edges. They are signs only if one is negative.
    """
    edges = [entry for entry in entries if len(entry.ends) == 2]
    weight_column = marks.guess_weight_column(mark_names(edges)) or "weight"
    weights = marks.column(edges, weight_column)
    weights_are_signs = not layout_weights or any(cells.value(weight) < 0 for weight in weights)
    barred = {edge.ends for edge in edges if edge.marks.get(ARROWHEAD) in (BAR, DEFAULT_BAR)}
    signed, overruled = [], []
    for edge, statements, weight in zip(edges, _signs_in_words(edges), weights, strict=True):
        head = edge.marks.get(ARROWHEAD, "")
        if options.signed:
            _check_agreement(source, edge, statements)
        words = statements[0] if statements else ""
        if head in (BAR, DEFAULT_BAR) and marks.sign(words) is Sign.UNKNOWN:
            words = ""
        sign = words or _SHAPES.get(head, "")
        if cells.value(weight) < 0 and marks.sign(sign) is Sign.POSITIVE:
            overruled.append(edge)
        if not sign and weights_are_signs:
            sign = marks.symbol(weight)
        if not sign and head == OTHER_HEAD and edge.ends in barred:
            sign = "+"  # Beside a bar between the same ends, a plain arrow says the opposite.
        signed.append(edge._replace(marks={"sign": sign, "weight": weight}))
    if overruled and options.signed:
        source.note(
            "read as positive by its words or its arrowhead, though its weight is negative: "
            + marks.places(overruled)
        )
    return [entry for entry in entries if len(entry.ends) == 1] + signed


def _check_agreement(source: Source, edge: Entry, statements: Sequence[str]) -> None:
    """Refuse positive words on an edge that has a bar of its own, or negative words too."""
    positive = [words for words in statements if marks.sign(words) is Sign.POSITIVE]
    negative = [f"is marked {quote(w)}" for w in statements if marks.sign(w) is Sign.NEGATIVE]
    if edge.marks.get(ARROWHEAD) == BAR:
        negative.append("ends in a bar")
    if positive and negative:
        ends = " -> ".join(map(quote, edge.ends))
        cause = f"{ends} {negative[0]}, yet is marked {quote(positive[0])}"
        raise source.error(f"{cause}; make the two agree")


def _signs_in_words(edges: Sequence[Entry]) -> list[list[str]]:
    """For each edge, its attribute `sign`, and then each type or label that gives one."""
    attributes = mark_names(edges)
    columns = [marks.column(edges, name) for name in marks.headed(marks.SIGN_HEADING, attributes)]
    for name in [*marks.headed(marks.KIND_HEADING, attributes), *_LABELS]:
        labels = marks.column(edges, name)
        numbers_are_signs = any(cells.value(label) < 0 for label in set(labels))
        columns.append([_sign_in_label(label, numbers_are_signs) for label in labels])
    return [list(filter(None, signs)) for signs in zip(*columns, strict=True)]


def _sign_in_label(label: str, numbers_are_signs: bool) -> str:
    """The sign that a label is, or opens with. Any other label gives nothing.

    >>> labels = ("<b>(+)</b>", "inhibits transcription", "binds", "negative feedback", "0.5")
    >>> [_sign_in_label(label, numbers_are_signs=False) for label in labels]
    ['+', 'inhibits', '', '', '']
    """
    if cells.is_number(label):
        return marks.symbol(label) if numbers_are_signs else ""
    text = re.sub(r"<[^<>]*>|[()]|\\[nlr]", " ", label).strip()
    if marks.is_sign_word(text):
        return text
    verb = _VERB.match(text)
    return verb[0] if verb else ""
