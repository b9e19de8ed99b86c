"""The manual's examples run, and it mentions everything public."""

import doctest
import re
from pathlib import Path

import pytest

import symctsn as ct
from symctsn.cli import COMMANDS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def read(name):
    return (ROOT / name).read_text("utf-8")


@pytest.mark.parametrize("name", ["README.md", "docs/guide.md"])
def test_examples_give_the_output_shown(name, monkeypatch):
    monkeypatch.chdir(ROOT)
    examples = "\n".join(re.findall(r"```pycon\n(.*?)```", read(name), re.DOTALL))
    examples = examples.replace("\n\nm ", "\n<BLANKLINE>\nm ")  # Above a table's columns.
    example = doctest.DocTestParser().get_doctest(examples, {}, name, name, 0)
    failed, tried = doctest.DocTestRunner().run(example)
    assert (failed, tried > 5) == (0, True)


def test_the_readmes_main_job_runs(run):
    (arguments,) = re.findall(r"\.venv/bin/symctsn (.*)", read("README.md"))
    assert "0.74551055796958779766929395275436469636871313817506" in run(arguments).out


def test_every_public_name_is_in_the_reference():
    page = read("docs/python.md")
    assert [name for name in ct.__all__ if not re.search(rf"`{name}[`(]", page)] == []


@pytest.mark.parametrize("command", COMMANDS)
def test_every_option_is_in_the_reference(run, command):
    options = re.findall(r"^  (--[a-z-]+)", run(f"{command} --help").out, re.MULTILINE)
    page = read("docs/command-line.md")
    assert options
    assert [option for option in options if not re.search(rf"{option}[` ]", page)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|\$.*?\$|`.*?`", "", page.read_text("utf-8"), flags=re.DOTALL)
    for target, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", prose):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
