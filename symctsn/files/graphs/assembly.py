"""From any reader's entries to an architecture, with a note for whatever is not used."""

from collections.abc import Sequence
from contextlib import suppress

from symctsn.base.errors import InputError
from symctsn.base.text import counted, listed
from symctsn.files import cells
from symctsn.files.graphs import advice, marks
from symctsn.files.graphs.elements import number_elements
from symctsn.files.graphs.listing import SOLE, UNNAMED, Entry, Listing, SignStyle, mark_names
from symctsn.files.graphs.options import Options
from symctsn.files.graphs.signs import read_signs
from symctsn.files.source import Source
from symctsn.model.architecture import Architecture
from symctsn.model.signs import Sign, signed_links


def assemble(source: Source, listing: Listing, options: Options) -> tuple[Architecture, str]:
    """The graph, and the counts of what the file has."""
    positions, names = number_elements(source, listing, options)
    edges = [entry for entry in listing.entries if len(entry.ends) == 2]
    weight_column = marks.guess_weight_column(mark_names(edges))
    sign_column = marks.guess_sign_column(edges, codes=listing.style is SignStyle.CODES)
    numeric_column = sign_column if weight_column is None else weight_column
    if numeric_column is not None:
        edges = _settle_zeros(source, edges, numeric_column, options.skip_zero)
    if options.signed:
        signs = _wanted_signs(source, listing, edges, sign_column)
    else:
        signs = _unwanted_signs(source, listing, edges, sign_column)
    if sign_column != SOLE:
        used = {weight_column, sign_column if any(signs) else None}
        source.note_ignored("column", [name for name in listing.columns if name not in used])

    links = [(positions[first], positions[second]) for _, (first, second), _ in edges]
    if repeats := len(links) - len(set(links)):
        source.note(f"{counted(repeats, 'repeated edge')} counted once")
    with source.blamed():
        applied = signed_links(links, signs if options.signed else None, options.self_loops)
        graph = Architecture(len(names), links, names, **applied)

    in_file = signed_links(links, signs, "listed")
    sign_count = sum(map(abs, [*in_file["signs"].values(), *in_file["self_loops"].values()]))
    loops = sorted(names[position] for position in in_file["self_loops"])
    return graph, _report(source, graph, sign_count, loops, options)


def _settle_zeros(source: Source, edges: list[Entry], column: str, skip: bool) -> list[Entry]:
    """Drop the edges of weight 0, or say that they are kept."""
    weights = {edge.marks.get(column, "") for edge in edges}
    zeros = {weight for weight in weights if cells.value(weight) == 0}
    if skip:
        return [edge for edge in edges if edge.marks.get(column) not in zeros]
    if weightless := [edge for edge in edges if edge.marks.get(column) in zeros]:
        source.note(
            f"a weight of 0 still counts as an edge, in {counted(len(weightless), 'row')} "
            f"({marks.places(weightless)}); --skip-zero drops them"
        )
    return edges


def _wanted_signs(
    source: Source, listing: Listing, edges: list[Entry], column: str | None
) -> list[Sign]:
    """The signs, with a note of each edge that is left without one."""
    try:
        signs, caveat = read_signs(source, edges, column, listing.style)
    except InputError as error:
        if listing.guessed_columns:
            raise InputError(f"{error}; or {advice.name_the_columns(source)}") from None
        raise
    if caveat:
        source.note(caveat)
    joined: dict[tuple[str, ...], Sign] = {}
    contrary = []
    for edge, sign in zip(edges, signs, strict=True):
        joined[edge.ends] = joined[edge.ends] | sign if edge.ends in joined else sign
        if joined[edge.ends] is Sign.BOTH:
            contrary.append(edge)
    if contrary:
        source.note(
            f"read as unsigned, since it is given with both signs: {marks.places(contrary)}"
        )
    if unknown := [edge for edge in edges if joined[edge.ends] is Sign.UNKNOWN]:
        source.note(f"read as unsigned, since it has no sign: {marks.places(unknown)}")
    if listing.style is SignStyle.PLAIN_ARROWS and edges:
        source.note("every arrow is read as positive; write -| for a negative one")
    return signs


def _unwanted_signs(
    source: Source, listing: Listing, edges: list[Entry], column: str | None
) -> list[Sign]:
    """Signs that are not wanted are only counted, so a fault in them stops nothing."""
    if column is None or listing.style is SignStyle.PLAIN_ARROWS:
        return []
    with suppress(InputError):
        return read_signs(source, edges, column, listing.style)[0]
    if column == UNNAMED:
        source.note("ignored the cell beside each edge's ends, which is not always a sign")
    signs = [marks.sign(mark) for mark in marks.column(edges, column)]
    if None not in signs:  # Then they may be codes.
        return []
    return [sign or Sign.UNKNOWN for sign in signs]


def _report(
    source: Source, graph: Architecture, sign_count: int, loops: Sequence[str], options: Options
) -> str:
    """The counts, and one note for the signs and the self-loops that the options leave out."""
    signs_text, loops_text = counted(sign_count, "sign"), counted(len(loops), "self-loop")
    unused, remedies = [], []
    if sign_count and not options.signed:
        unused.append(signs_text)
        remedies.append("--signed (signed=True) applies the signs")
        signs_text += " (not used)"
    if loops and options.self_loops == "all":
        unused.append(f"a self-loop on {listed(loops)}")
        remedies.append(
            "--self-loops listed (self_loops='listed') gives no other element a self-weight"
        )
        loops_text += " (not used)"
    if unused:
        source.note(
            f"the file has {', and '.join(unused)}, not used here; {', and '.join(remedies)}"
        )
    counts = [counted(graph.n, "element"), counted(len(graph.edges), "edge")]
    return ", ".join([*counts, signs_text, loops_text])
