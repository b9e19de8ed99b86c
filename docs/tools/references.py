"""Rewrite the marked blocks of python.md and command-line.md, from the docstrings and commands.

python docs/tools/references.py
"""

import inspect
import re
import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

import catalogue
import typer

import symctsn
from symctsn.cli import application

DOCS = Path(__file__).parents[1]
PAGES = ("python.md", "command-line.md")

_BLOCK = re.compile(r"(<!-- Generated: (.+?) -->\n).*?(<!-- End -->)", re.DOTALL)
_SHARERS = 3  # An option of this many commands is described once.


def rewritten(text: str) -> str:
    """A page with each of its blocks filled afresh."""

    def filled(block: re.Match[str]) -> str:
        special = {"names": _names, "shared options": _shared_options}.get(block[2])
        parts = special() if special else _command(block[2])
        return f"{block[1]}\n" + "".join(f"{part}\n\n" for part in parts) + block[3]

    return _BLOCK.sub(filled, text)


def _table(head: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    cells = [[cell.replace("|", r"\|") for cell in row] for row in (head, *rows)]
    lines = [f"| {' | '.join(row)} |" for row in cells]
    return "\n".join([lines[0], "|---" * len(cells[0]) + "|", *lines[1:]])


def _names() -> Iterator[str]:
    for topic, names in catalogue.TOPICS.items():
        yield f"## {topic}"
        yield _table(["Name", "Summary"], map(_name, names.split()))


def _name(name: str) -> tuple[str, str]:
    module = import_module(catalogue.home(name))
    path = module.__name__.replace(".", "/") + "/__init__" * hasattr(module, "__path__")
    mark = "" if name in symctsn.__all__ else "†"
    return f"[`{name}`](../{path}.py){mark}", catalogue.docstring(name).splitlines()[0]


def _with_code(text: str) -> str:
    """Help text, with the options that it mentions marked as code."""
    return re.sub(r"(?<![\w-])--[a-z-]+", r"`\g<0>`", text)


@cache
def _commands() -> dict[str, Any]:
    return typer.main.get_command(application()).commands


def _row(parameter: Any) -> tuple[str, str]:
    """An argument or option as it is typed, and its help with any default."""
    flags = parameter.opts if parameter.param_type_name == "option" else []
    shown = parameter.show_default
    default = shown if isinstance(shown, str) else shown and parameter.default
    text = _with_code(parameter.help)
    end = (
        " Required." if flags and parameter.required else f" Default: `{default}`." * bool(default)
    )
    return f"`{' '.join(filter(None, [*flags, parameter.metavar]))}`", text + end


def _shared() -> list[tuple[str, str]]:
    uses = Counter(_row(each) for command in _commands().values() for each in command.params)
    return [row for row, count in uses.items() if count >= _SHARERS and row[0].startswith("`-")]


def _shared_options() -> Iterator[str]:
    yield _table(["Option", "Means"], _shared())


def _command(name: str) -> Iterator[str]:
    command, shared = _commands()[name], _shared()
    about, _, examples = inspect.cleandoc(command.help).partition("\b\nExamples:\n")
    yield _with_code(about.strip())
    yield f"```sh\n{textwrap.dedent(examples).strip()}\n```"
    rows = [*map(_row, command.params)]
    yield _table(["Takes", "Means"], (row for row in rows if row not in shared))
    if flags := [f"`{row[0].strip('`').split()[0]}`" for row in rows if row in shared]:
        text = f"It also takes these [shared options](#shared-options): {', '.join(flags)}."
        yield textwrap.fill(text, 120, break_on_hyphens=False)


if __name__ == "__main__":
    for page in (DOCS / name for name in PAGES):
        page.write_text(rewritten(page.read_text("utf-8")), "utf-8", newline="\n")
