"""The elements of a graph: their names, and their order."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection
from itertools import count, islice

from symctsn.base.text import listed
from symctsn.files import cells
from symctsn.files.graphs import limits
from symctsn.files.graphs.listing import Listing, first_lines
from symctsn.files.graphs.names import is_numeral
from symctsn.files.graphs.options import Options
from symctsn.files.source import Source


def number_elements(
    source: Source, listing: Listing, options: Options
) -> tuple[dict[str, int], list[str]]:
    """The position of each name in the file, and the names of all the elements."""
    lines, n = first_lines(listing.entries), options.n
    if not lines and n is None:
        raise source.error("there are no edges or elements; list one edge a line, as 'a,b'")
    if "" in lines:
        raise source.error("an end of the edge is empty; name both, from and to", lines[""])
    only_numbers = listing.numbered and all(map(is_numeral, lines))
    name_of = {cell: _without_decimals(cell) if only_numbers else cell for cell in lines}
    name_lines = {name_of[cell]: line for cell, line in lines.items()}
    if only_numbers and _are_positions(name_lines, options):
        names = _by_position(source, name_lines, n)
    else:
        names = _by_name(source, list(name_lines), n)
    if n is not None and n < len(names):
        cause = f"the file has {len(names)} elements, not {n}"
        raise source.error(f"{cause}; leave N out, or give {len(names)} or more")
    positions = {name: position for position, name in enumerate(names)}
    return {cell: positions[name] for cell, name in name_of.items()}, names


def _without_decimals(cell: str) -> str:
    """A whole number that was saved as a float. Any other keeps its spelling.

    >>> [_without_decimals(cell) for cell in ("2.0", "-1.000e+00", "01")]
    ['2', '-1', '01']
    """
    return str(int(cells.value(cell))) if re.search(r"[.,eE*]", cell) else cell


def _are_positions(numbers: Collection[str], options: Options) -> bool:
    """Whether whole numbers count the elements, and are not just their names.

    >>> [_are_positions(ends, Options()) for ends in (["0", "7"], ["-1", "1"], ["01", "1"])]
    [True, False, False]
    >>> _are_positions(["7157", "5813022341"], Options(columns=[1, 2]))
    False
    """
    if not all(re.fullmatch(r"0|[1-9][0-9]*", number) for number in numbers):
        return False
    are_large = any(float(number) > limits.POSITION.most for number in numbers)
    return not (are_large and options.trusts_names)


def _by_position(source: Source, lines: dict[str, int], n: int | None) -> list[str]:
    """Elements numbered from 0 if there is a 0, and else from 1."""
    start = 1 if lines and "0" not in lines else 0
    for name, line in lines.items():
        limits.POSITION.check(int(name) + 1 - start, source, line)
    size = max(map(int, lines), default=-1) + 1 - start
    unused = [number for number in range(start, start + size) if str(number) not in lines]
    if unused and n is None:
        source.note(f"numbering from {start} leaves these elements isolated: {listed(unused)}")
    return [str(start + position) for position in range(max(size, n or 0))]


def _by_name(source: Source, names: list[str], n: int | None) -> list[str]:
    """Elements in the order of their first mention, or of their numbers."""
    limits.ELEMENTS.check(len(names), source)
    if all(map(str.isdecimal, names)):
        names.sort(key=lambda name: (len(name), name))
    folded = {name: unicodedata.normalize("NFKC", name).casefold() for name in names}
    spellings = Counter(folded.values())
    if alike := [name for name in names if spellings[folded[name]] > 1]:
        source.note(
            f"names that differ only in letter case or form are kept apart: {listed(alike)}"
        )
    taken = set(names)
    spare = (name for number in count(1) if (name := f"unnamed{number}") not in taken)
    return [*names, *islice(spare, max((n or 0) - len(names), 0))]
