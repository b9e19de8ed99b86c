"""Each element, and the targets that it feeds: `a: b, c`."""

import re

from symctsn.base.errors import quote
from symctsn.files import table
from symctsn.files.graphs import lines, names
from symctsn.files.graphs.header import find_header
from symctsn.files.graphs.limits import LONG_LINE
from symctsn.files.graphs.listing import Entry, Listing
from symctsn.files.graphs.options import Options
from symctsn.files.source import Source

_LIST = re.compile(r'\s*+("[^"]*"|[^:,;"{]+?)\s*+:(\s.*)?')


def is_lists_of_targets(source: Source, options: Options) -> bool:
    """Most lines open with a name, a colon and a space.

    >>> from symctsn.files.source import example
    >>> [is_lists_of_targets(example(text), Options()) for text in ("a: b, c", "GO:1,GO:2")]
    [True, False]
    """
    are_lists = [_LIST.fullmatch(text) is not None for _, text in lines.sample(source)]
    return 2 * sum(are_lists) > len(are_lists) and not find_header(source)


def read(source: Source, options: Options) -> Listing:
    """Semicolons or commas separate the targets, or spaces if the file has neither."""
    lists = []
    for line, text in lines.statements(source, LONG_LINE):
        if not (parts := _LIST.fullmatch(text)):
            raise source.error(f"{quote(text)} is not a list; write it as 'a: b, c'", line)
        targets = (parts[2] or "").strip(" \t,;").removeprefix("[").removesuffix("]")
        lists.append((line, table.tidy(parts[1].strip('"')), targets))
    senders = {sender for _, sender, _ in lists}
    all_targets = "\n".join(lines.unquoted(targets) for *_, targets in lists)
    separator = next((mark for mark in ";," if mark in all_targets), table.SPACE)
    entries = []
    for line, sender, targets in lists:
        for target in [targets] if targets in senders else table.split(targets, separator):
            is_known = target in senders or options.trusts_names
            if target and not is_known and _may_be_a_value(target, sender, targets):
                cause = f"{quote(target)} may not be an element; give it a line of its own"
                raise source.error(
                    f"{cause}, as {quote(target + ':')}, or {names.NAME_THE_FORMAT}", line
                )
            if target:
                entries.append(Entry(line, (sender, target)))
    names.check(source, entries, strict=not options.trusts_names)
    lone = [Entry(line, (sender,)) for line, sender, _ in lists]
    return Listing(entries + lone, numbered=True)


def _may_be_a_value(target: str, sender: str, text: str) -> bool:
    """Settings and rules also have a name and a colon, but then a number, a phrase or an operator.

    >>> _may_be_a_value("3", "size", "3"), _may_be_a_value("3", "2", "3")
    (True, False)
    """
    is_phrase = " " in target and f'"{target}"' not in text
    is_unlike_sender = names.is_numeral(target) != names.is_numeral(sender)
    return is_phrase or is_unlike_sender or target.lower() in ("and", "or", "not")
