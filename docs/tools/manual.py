"""A Sphinx extension that makes a site of pages which are written to be read in the repository.

It brings in what lies outside docs/, mends the links to it, and adds the tables of contents and a
page for each topic of the Python reference.
"""

import posixpath
import re
import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import catalogue
from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

import symctsn

ROOT = Path(__file__).parents[2]

_OUTSIDE = {"README.md": "docs/index.md", "CHANGELOG.md": "docs/generated/changelog.md"} | {
    f"notebooks/{path.name}": f"docs/generated/{path.name}"
    for path in ROOT.glob("notebooks/*.ipynb")
}
_LINK = re.compile(r"\]\(([\w./-]+\.(?:md|ipynb|png|cff))(?=[#)])")
_NAME_WITH_SOURCE = re.compile(r"\[(`\w+`)\]\(\.\./symctsn/[\w/]+\.py\)")
_USE = re.compile(r"(?:ct\.|1 - |\()?((\w+)(?:\.\w+)?)(?:\(|$)")
_NAMING_PAGES = ("index", "guide", "paper", "accuracy", "python", "gaussian")
_GUIDE_ROW = re.compile(r"^\| \[(.+?)\]\((guide/[\w-]+)\.md\)", re.MULTILINE)


def _moved(path: str, to: str) -> str:
    """The text of a file of the repository, with its links as they must read from another place."""

    def mended(link: re.Match[str]) -> str:
        target = posixpath.normpath(posixpath.join(posixpath.dirname(path), link[1]))
        return "](" + posixpath.relpath(_OUTSIDE.get(target, target), posixpath.dirname(to))

    return _LINK.sub(mended, (ROOT / path).read_text("utf-8"))


def _topic_page(topic: str) -> str:
    return f"generated/{topic.lower().replace(' ', '-')}"


def _entry(name: str) -> str:
    if catalogue.is_symbol(name):
        return f".. py:data:: {name}\n\n{textwrap.indent(catalogue.docstring(name), '   ')}\n"
    found = catalogue.find(name)
    if not isinstance(found, type):
        return f".. autofunction:: {name}\n"
    made_by_users = "\nParameters\n" in catalogue.docstring(name)
    kind = "exception" if issubclass(found, Exception) else "class"
    members = "".join(
        f"\n   .. auto{_kind(found, each)}:: {each}\n" for each in catalogue.members(name)
    )
    return f".. auto{kind}:: {name}{'' if made_by_users else '()'}\n{members}"


def _kind(owner: type, member: str) -> str:
    return "method" if callable(getattr(owner, member)) else "property"


def generate(app: Sphinx) -> None:
    """Write docs/generated/, which git ignores."""
    pages = {to: _moved(path, to) for path, to in _OUTSIDE.items() if "generated" in to}
    for topic, names in catalogue.TOPICS.items():
        links = " · ".join(f"`{name}`" for name in names.split())
        head = f"{topic}\n{'=' * len(topic)}\n\n.. currentmodule:: symctsn\n\n{links}\n"
        pages[f"docs/{_topic_page(topic)}.rst"] = "\n".join([head, *map(_entry, names.split())])
    for name in catalogue.NAMES:  # Autodoc then finds the classes of results beside the functions.
        setattr(symctsn, name, catalogue.find(name))
    (folder := ROOT / "docs" / "generated").mkdir(exist_ok=True)
    for stale in folder.iterdir():
        stale.unlink()
    for path, text in pages.items():
        (ROOT / path).write_text(text, "utf-8")


def _contents(entries: Iterable[tuple[str, str]], caption: str = "") -> str:
    """Pages for the sidebar, each with its title there."""
    lines = "".join(f"{title} <{page}>\n" for title, page in entries)
    return f"\n```{{toctree}}\n:hidden:\n{caption and f':caption: {caption}'}\n\n{lines}```\n"


def _sidebar(readme: str) -> str:
    """The pages that the guide's index lists, and then the others that the README lists."""
    listed = readme.partition("## Documentation")[2]
    pages, notebooks = (
        re.findall(rf"\[([\w ,]+)\]\((\S+)\.{ending}\)", listed) for ending in ("md", "ipynb")
    )
    questions = _GUIDE_ROW.findall((ROOT / "docs" / "guide.md").read_text("utf-8"))
    return (
        _contents([("Questions and assumptions", "guide"), *questions], "Guide")
        + _contents([(title, page) for title, page in pages if page != "guide"], "Reference")
        + _contents([(title.capitalize(), page) for title, page in notebooks], "Notebooks")
    )


def read(app: Sphinx, page: str, source: list[str]) -> None:
    """The README is the front page, and carries the table of contents."""
    if page.startswith("generated/"):
        return
    path = "README.md" if page == "index" else f"docs/{page}.md"
    app.env.note_dependency(ROOT / path)
    source[0] = _NAME_WITH_SOURCE.sub(r"\1", _moved(path, f"docs/{page}.md"))
    if page == "index":
        app.env.note_dependency(ROOT / "docs" / "guide.md")
        source[0] += _sidebar(source[0])
    elif page == "python":
        source[0] += _contents((topic, _topic_page(topic)) for topic in catalogue.TOPICS)


def link_names(app: Sphinx, tree: nodes.document) -> None:
    """Make each mention of a public name a link to its entry."""
    if app.env.docname.partition("/")[0] not in _NAMING_PAGES:
        return
    for code in list(tree.findall(nodes.literal)):
        use = _USE.match(code.astext())
        if use and use[2] in catalogue.NAMES and isinstance(code.parent, nodes.paragraph):
            link = addnodes.pending_xref(refdomain="py", reftype="obj")
            link["reftarget"] = f"symctsn.{use[1]}"
            code.replace_self(link)
            link += code


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("builder-inited", generate)
    app.connect("source-read", read)
    app.connect("doctree-read", link_names)
    return {"parallel_read_safe": True}
