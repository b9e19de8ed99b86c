"""The manual's examples run, its links lead somewhere, and it is in step with the code."""

import doctest
import re
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
import references

import symctsn as ct
from symctsn.base import limits
from symctsn.cli import COMMANDS

ROOT = Path(__file__).parents[1]
GUIDE = sorted((ROOT / "docs" / "guide").glob("*.md"))
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")), *GUIDE]


def read(name):
    return (ROOT / name).read_text("utf-8")


def name_of(page):
    return page.relative_to(ROOT).as_posix()


WITH_EXAMPLES = [name_of(page) for page in PAGES if "```pycon" in page.read_text("utf-8")]


@pytest.mark.slow
@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_examples_give_the_output_shown_outside_the_checkout(name, run, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    examples = "\n".join(re.findall(r"```pycon\n(.*?)```", read(name), re.DOTALL))
    examples = re.sub(r"\n\n(?!>>>)(?=.)", "\n<BLANKLINE>\n", examples)  # Within an output.
    example = doctest.DocTestParser().get_doctest(examples, {}, name, name, 0)
    failed, tried = doctest.DocTestRunner().run(example)
    assert (failed, tried > 1) == (0, True)
    plt.close("all")
    for arguments in re.findall(r"^symctsn (.*)", read(name), re.MULTILINE):
        assert run(arguments).status == 0


@pytest.mark.parametrize("page", GUIDE, ids=name_of)
def test_a_page_of_the_guide_is_listed_by_its_question_and_ends_in_its_answer(page):
    text = page.read_text("utf-8")
    question = re.match(r"# (.*\?)\n", text)
    assert question
    assert f"](guide/{page.name}) | {question[1]} |" in read("docs/guide.md")
    assert re.findall(r"^## (.*)", text, re.MULTILINE)[-1] == "The answer"
    assert name_of(page) in WITH_EXAMPLES


def test_the_readmes_main_job_runs(run):
    (arguments,) = re.findall(r"\.venv/bin/symctsn (.*)", read("README.md"))
    assert "0.74551055796958779766929395275436469636871313817506" in run(arguments).out


@pytest.mark.parametrize("name", references.PAGES)
def test_a_reference_is_in_step_with_the_code(name):
    page = read(f"docs/{name}")
    assert references.rewritten(page) == page, "run: python docs/tools/references.py"


def test_the_citation_and_the_changelog_have_this_version():
    assert f"\nversion: {ct.__version__}\n" in read("CITATION.cff")
    assert re.search(r"## (.*)", read("CHANGELOG.md"))[1] == ct.__version__


STATED_LIMITS = [
    ("README.md", r"to as many as (\d+) digits", limits.MAX_DIGITS),
    ("README.md", r"One M near N reaches (\d+)", limits.MAX_ELEMENTS),
    ("README.md", r"in place of\s+digits, N reaches (\d+)", limits.MAX_LARGE),
    ("docs/accuracy.md", r"by default and at most (\d+)", limits.MAX_DIGITS),
    ("docs/accuracy.md", r"\| Digits \| (\d+)", limits.MAX_DIGITS),
    ("docs/accuracy.md", r"the inputs of one element \| (\d+)", limits.MAX_ELEMENTS),
    ("docs/accuracy.md", r"Every M, with a tolerance \| (\d+)", limits.MAX_LARGE),
    ("docs/accuracy.md", r"(\d+) if complete, and", limits.MAX_SAMPLED),
    ("docs/accuracy.md", r"estimated time is over (\d+) minutes", limits.MAX_SECONDS // 60),
    ("docs/accuracy.md", r"An exact density \| ([\d,]+) terms", limits.MAX_TERMS),
    ("docs/accuracy.md", r"A mixture \| (\d+) parts", limits.MAX_PARTS),
    ("docs/accuracy.md", r"as a law \| (\d+) knots", limits.MAX_KNOTS),
    ("docs/accuracy.md", r"`probability_exact` \| (\d+) \|", limits.MAX_EXACT_INPUTS),
    ("docs/accuracy.md", r"with up to (\d+) couplings", limits.MAX_COUPLINGS),
    ("docs/accuracy.md", r"An architecture \| ([\d,]+) elements", limits.MAX_GRAPH),
]


@pytest.mark.parametrize(("name", "sentence", "limit"), STATED_LIMITS)
def test_a_stated_limit_is_the_real_one(name, sentence, limit):
    (stated,) = re.findall(sentence, read(name))
    assert int(stated.replace(",", "")) == limit


def test_the_largest_stated_network_is_just_within_the_limit_on_time(monkeypatch):
    (size,) = re.findall(r"About (\d+) at the default ranges", read("docs/accuracy.md"))
    assert re.findall(r"reaches about N = (\d+)", read("README.md")) == [size]
    with pytest.raises(ct.LimitError, match="minutes"):
        ct.distribution(int(size) * 11 // 10)
    monkeypatch.setattr(limits, "MAX_SECONDS", 60)
    with pytest.raises(ct.LimitError, match=r"about [12]\d minutes"):
        ct.distribution(int(size))


@pytest.mark.parametrize("command", COMMANDS)
def test_every_option_is_in_the_reference(run, command):
    options = re.findall(r"^  (--[a-z-]+)", run(f"{command} --help").out, re.MULTILINE)
    page = read("docs/command-line.md").partition(f"\n## {command}\n")[2].partition("\n## ")[0]
    assert options
    assert [option for option in options if not re.search(rf"{option}[` ]", page)] == []


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|\$.*?\$|`.*?`", "", page.read_text("utf-8"), flags=re.DOTALL)
    for target, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", prose):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
