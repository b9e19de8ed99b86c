"""Hand a file's text to a library's parser, in a child process, and take back its entries."""

import json
from collections import Counter

from symctsn.base.errors import quote
from symctsn.files import child, parsers, table
from symctsn.files.graphs.listing import Entry
from symctsn.files.source import Source

_SLOW = {"dot": 30, "bnet": 30, "aeon": 30}  # Seconds for each MiB.


def parse(source: Source, form: str, text: str) -> list[Entry]:
    """The elements and then the edges that `parsers.PARSERS[form]` finds."""
    seconds_per_mib = _SLOW.get(form, child.SECONDS_PER_MIB)
    with source.blamed():
        data = text.encode(errors="replace")
        answer = child.run(parsers.parse, data, form, seconds_per_mib=seconds_per_mib)
    names, edges, notes = json.loads(answer)
    for note in notes:
        source.note(note)
    tidy = [*map(table.tidy, names)]
    if len(set(tidy)) < len(tidy):
        [(twin, _)] = Counter(tidy).most_common(1)
        raise source.error(f"two elements are named {quote(twin)}; give each a name of its own")
    lone = [Entry(0, (name,)) for name in tidy]
    return lone + [Entry(0, (tidy[i], tidy[j]), marks) for i, j, marks in edges]
