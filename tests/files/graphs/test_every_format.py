"""What holds of every format of graphs."""

import contextlib
import re

import pytest
from graph_writers import IN_A_CHILD, UNSIGNED_TOO, WRITERS, options, read_signed, signs_of
from hypothesis import given, settings
from hypothesis import strategies as st

import symctsn as ct
from symctsn.files.graphs.registry import READERS

pytestmark = pytest.mark.slow

NAMES = st.sampled_from(["p53", "Mdm2", "AVAL", "x_1", "NFkB", "é"])
CIRCUIT = {("a", "b"): 1, ("b", "cé"): -1, ("cé", "a"): 1, ("a", "cé"): -1, ("b", "b"): -1}
TEXTS = [name for name in WRITERS if not name.endswith(".xlsx")]
KEYWORDS = (
    "Type Target Source Gene Effect activates inhibits targets factors and not digraph strict"
)


def graphs(*signs):
    edges = st.dictionaries(st.tuples(NAMES, NAMES), st.sampled_from(signs), min_size=2)
    return edges.filter(lambda found: any(found.values()) and len({*sum(found, ())}) > 1)


@pytest.mark.parametrize("name", WRITERS)
def test_a_random_signed_graph_reads_back(name, saved, noted):
    @settings(max_examples=3 if name.endswith(IN_A_CHILD) else 40)
    @given(graphs(1, -1, 0) if name in UNSIGNED_TOO else graphs(1, -1))
    def check(signs):
        assert read_signed(saved(WRITERS[name](signs), name), noted, **options(name)) == signs

    check()


@given(graphs(1))
def test_lists_of_targets_read_back(saved, noted, signs):
    text = "\n".join(f"{a}: {', '.join(j for i, j in signs if i == a)}" for a, _ in signs)
    graph, _ = noted(ct.read_architecture, saved(text), self_loops="listed")
    assert signs_of(graph).keys() == signs.keys()


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize(("end", "encoding"), [("\r\n\r\n", "utf-16"), ("\r", "cp1252")])
def test_line_ends_encodings_case_and_blank_rows_change_nothing(name, end, encoding, saved, noted):
    text = WRITERS[name](CIRCUIT)
    if not name.endswith(("ml", "networkx.txt")) or name.endswith(".gml"):  # XML minds its case.
        words = [*KEYWORDS.split(), "graph", "node", "edge", "directed", "sign"]
        text = re.sub("|".join(words), lambda word: word[0].swapcase(), text)
    path = saved((end + text.replace("\n", end)).encode(encoding), name.upper())
    assert read_signed(path, noted, **options(name)) == CIRCUIT


PIECES = [*"abc012²٣,;:()[]{}'\"#!&|*=$-+\\\n\n  \t", "-1", "0.5", "nan", "1e999", "->", "-|", "<-"]
PIECES += ["-?", "inf:", "false", "//", "from,to", "Gene1,Gene2", "inhibits", "weight"]
OPTIONS = st.fixed_dictionaries(
    {"signed": st.booleans(), "skip_zero": st.booleans()},
    optional={
        "orientation": st.just("from-to"),
        "columns": st.sampled_from([(1, 2), (3, 1, 2), ("from", "to"), ("Source", 2, "Type")]),
        "graph_format": st.sampled_from(list(READERS)[4:]),
    },
)


@pytest.fixture
def without_a_child(monkeypatch):
    """The fuzzing is of this package's own parsers."""

    def refuse(*_, **__):
        raise ct.InputError("not parsed")

    monkeypatch.setattr("symctsn.files.child.run", refuse)


@pytest.mark.usefixtures("without_a_child")
@settings(max_examples=1500)
@given(
    st.lists(st.sampled_from(PIECES), max_size=25), st.sampled_from(["txt", "sif", "topo"]), OPTIONS
)
def test_any_text_is_read_or_refused(saved, noted, pieces, suffix, chosen):
    with contextlib.suppress(ct.InputError):
        graph, _ = noted(ct.read_architecture, saved("".join(pieces), f"g.{suffix}"), **chosen)
        assert all(graph.names)


@pytest.mark.usefixtures("without_a_child")
@settings(max_examples=1000)
@given(st.sampled_from(TEXTS), st.data(), OPTIONS)
def test_any_damaged_file_is_read_or_refused(saved, noted, name, data, chosen):
    text = WRITERS[name](CIRCUIT)
    for _ in range(data.draw(st.integers(1, 3))):
        start = data.draw(st.integers(0, len(text)))
        end = start + data.draw(st.sampled_from([0, 1, 2, 5, 1000]))
        text = text[:start] + data.draw(st.sampled_from(["", *PIECES])) + text[end:]
    with contextlib.suppress(ct.InputError):
        assert all(noted(ct.read_architecture, saved(text, name), **chosen)[0].names)


@pytest.mark.parametrize(
    ("content", "looks"),
    [
        ('{"nodes": [], "links": []}', "JSON"),
        ('*Vertices 2\n1 "a"\n2 "b"\n*Arcs\n1 2', "Pajek"),
        ('<?xml version="1.0"?>\n<gexf/>', "GEXF"),
        ("<sbml><model/></sbml>", "SBML without the qual"),
        ("<!DOCTYPE html>\n<html>", "a web page"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 1", "Matrix Market"),
        ("node A {\n logic = B;\n}", "a MaBoSS model"),
        ("a:\n  - b\n  - c", "YAML"),
    ],
)
def test_another_format_is_refused_by_name(content, looks, saved, refusal):
    message = refusal(ct.read_architecture, saved(content))
    assert f"looks like {looks}" in message
    assert "an edge list, with one 'from,to,sign' a line" in message


def test_a_named_format_overrides_the_look_of_a_file(saved, noted):
    path = saved("p, q\nq, r")
    forward, _ = noted(ct.read_architecture, path)
    backward, _ = noted(ct.read_architecture, path, graph_format="bnet")
    assert (forward.edges, backward.edges) == (((0, 1), (1, 2)), ((1, 0), (2, 1)))
    with pytest.raises(ct.InputError, match="graph format"):
        ct.read_architecture(path, graph_format="csv")


def test_the_command_reports_what_it_read(saved, run, refused):
    path = saved("a -> b -| c\nc -> c\n", "circuit.txt")
    plain = run(*(command := ["probability", "--format", "csv", "--architecture", path]))
    counts = "3 elements, 2 edges, 3 signs (not used), 1 self-loop (not used)"
    report, warning = plain.err.splitlines()
    assert report == f"symctsn: read {path} as a list of arrows: {counts}"
    assert "--signed" in warning
    assert "--self-loops listed" in warning
    used = run(*command, "--signed", "--self-loops", "listed")
    assert used.err.splitlines() == [report.replace(" (not used)", "")]
    assert used.out != plain.out
    assert "--skip-zero says how to read" in refused("probability 3 --skip-zero")
    assert all(name in run("sample --help").out for name in READERS)
