"""Edge lists, as people write them."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import symctsn as ct
from symctsn import read_architecture

FORK = {("a", "b"), ("a", "c"), ("c", "b")}


def named_edges(architecture):
    return {(architecture.names[i], architecture.names[j]) for i, j in architecture.edges}


@pytest.mark.parametrize(
    "content",
    [
        *("a,b\na,c\nc,b\n".replace(",", mark) for mark in (",", ";", "\t", "  ", ", ", "\t\t")),
        "a\tb\na c\nc b",
        "a,b,\ra,c,\r,,\rc,b,",
        "From,To\na,b\na,c\nc,b".encode("utf-16"),
        "target;source\nb;a\nc;a\nb;c",
        "post pre\nb a\nc a\nb c",
        '"Source Node","Target Node"\n"a","b"\n a , c \nc,b',
        "# edges from sensors to motors\na b  # strong\na c\n\n% weak\nc b",
        "# columns: target source\nb,a\nc,a\nb,c",
        "a -> b\na->c\nb <- c",
        "a → c → b\na --> b;",
        "a -> b [weight=2];\na -> c : 3\nc -> b -0.5",
        "a b {}\na c {'weight': 0.5}\nc b {}",
        "a\nb\nc\na b\na c\nc b",
    ],
)
def test_the_way_of_writing_changes_nothing(content, saved, noted):
    architecture, notes = noted(read_architecture, saved(content))
    assert (architecture.n, named_edges(architecture), notes) == (3, FORK, "")


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("a,b,0.5\na,c,-1\nc,b,2", "ignored 1 column"),
        ("a b 0,5\na c -1,5\nc b 2", "ignored 1 column"),
        ("a;b;0,5\na;c\nc;b;2", "ignored 1 column"),
        ("weight,post,kind,pre\n1,b,gap,a\n2,c,,a\n3,b,gap,c", "'weight', 'kind'"),
        ("a,b,1\na,c,0\nc,b,1", "weight of 0 still counts as an edge: line 2"),
        ("Edges from sensors to motors\n\nfrom to\na b\na c\nc b", "title: line 1"),
        ("from -> to\na -> b\na -> c\nc -> b", "line 1: skipped as a header"),
        ("a,b\na,c\nc,b\nc,c", "self-loop of 'c'"),
        ("a,b\na,c\nc,b\na,b", "1 repeated edge"),
    ],
)
def test_what_is_passed_over_gets_a_note(content, note, saved, noted):
    architecture, notes = noted(read_architecture, saved(content))
    assert (architecture.n, named_edges(architecture)) == (3, FORK)
    assert note in notes


@pytest.mark.parametrize("form", ["{},{}", "{}\t{}", "{} -> {}", '"{}" "{}"', "{};{}"])
def test_names_may_hold_spaces(form, saved):
    edges = {("left eye", "Neuron 1"), ("Neuron 1", "Neuron 2")}
    assert named_edges(read_architecture(saved("\n".join(form.format(*e) for e in edges)))) == edges


@pytest.mark.parametrize("content", ["a b\nb a\nz", "from,to\na,b\nz,\nb,a", "a <-> b\nz"])
def test_a_lone_name_is_an_isolated_element(content, saved, noted):
    architecture, notes = noted(read_architecture, saved(content))
    assert notes.endswith("with no edge: 'z'")
    assert (architecture.names, architecture.edges) == (("a", "b", "z"), ((0, 1), (1, 0)))


def test_numbers_start_from_zero_or_one(saved, noted):
    assert read_architecture(saved("1 2\n0 1")) == ct.Architecture.chain(3)
    from_one = read_architecture(saved("2 3\n1 2"))
    assert (from_one.names, from_one.edges) == (("1", "2", "3"), ((0, 1), (1, 2)))
    gapped, notes = noted(read_architecture, saved("0 3"))
    assert gapped == ct.Architecture(4, [(0, 3)])
    assert notes.endswith("isolated: 1, 2")


def test_a_size_adds_isolated_elements_and_may_not_contradict(saved, refusal):
    assert read_architecture(saved("0 1"), n=4) == ct.Architecture(4, [(0, 1)])
    assert read_architecture(saved("a b"), n=3).names == ("a", "b", "unnamed1")
    assert read_architecture(saved("from,to"), n=2) == ct.Architecture(2)
    assert "3 elements, not 2" in refusal(read_architecture, saved("0 1\n1 2"), n=2)
    assert "no edges" in refusal(read_architecture, saved("from,to"))


def test_a_first_line_that_may_be_a_header_is_never_taken_silently(saved, noted):
    architecture, notes = noted(read_architecture, saved("left,right\na,b\nb,c"))
    assert architecture.n == 5
    assert "line 1: read 'left', 'right' as an edge" in notes
    escaped = read_architecture(saved("from,to\npre,post\npost,out"))
    assert named_edges(escaped) == {("pre", "post"), ("post", "out")}


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("pre,post\npost,out", 1, "reads as a header"),
        ("a,b\npre,post\nb,c", 1, "reads as a header"),
        ("i,j\n0,1\n1,2", 1, "header with no direction"),
        ("x,y,strength\na,b,1\nb,c,2", 1, "header with no direction"),
        ("My first circuit\na b\nb c", 1, "title"),
        ("My circuit\na,b\nb,c", 1, "title"),
        ("My circuit,\na,b\nb,c", 1, "title"),
        ("a b\n" + "c " * 501, 2, "1000 characters"),
        ("3\n0 1\n1 2", 1, "number of elements"),
        ("0 1 0\n0 0 1\n1 0 0", 1, "matrix"),
        ("0 1 2\n1 2\n2 3", 1, "third element"),
        ("a b c\nb c\nc a", 1, "third element"),
        ("a,b\nb,c\nc d", 3, "another separator"),
        ("a,b\nb,", 2, "lacks its other end"),
        ("a,b\n,c", 2, "empty"),
        ("from,to,weight\na,b,1\nc,,2", 3, "empty"),
        ("from,to\na,b,c", 2, "3 cells under a header of 2"),
        ("a -> b\nb ->", 2, "empty"),
        ("a -> b, c", 1, "not one name"),
        ("a -> b\nb -> a 2", 2, "not an element"),
        ("a -- b", 1, "not an element"),
        *((f"0 1\n1 {bad}", 2, "not an element") for bad in ("-1", "0.5", "NaN", "n/a")),
        ("0;1\n1;1.000", 2, "not an element"),
        ("0 1\n1 1000000000", 2, "past the limit"),
    ],
)
def test_a_doubtful_line_is_refused(content, line, cause, saved, refusal):
    message = refusal(read_architecture, saved(content))
    assert f", line {line}: " in message
    assert cause in message


@given(st.integers(2, 8), st.integers(0, 1000))
def test_files_that_networkx_and_numpy_write(tmp_path, noted, n, seed):
    graph = nx.gnp_random_graph(n, 0.4, seed, directed=True)
    graph.add_edge(0, n - 1, weight=0.5)
    path, expected = tmp_path / "edges.txt", ct.Architecture.from_networkx(graph)
    for write in (nx.write_edgelist, nx.write_weighted_edgelist):
        write(graph, path)
        assert noted(read_architecture, path)[0] == expected
    np.savetxt(path, [edge[::-1] for edge in graph.edges], header="to from")
    assert noted(read_architecture, path)[0] == expected


def test_the_command_line_reads_an_architecture(saved, run):
    path = saved("to,from\nb,a\na,b\n")
    graph = run("probability", "--architecture", path, "--format", "csv")
    assert graph.status == 0
    assert graph.out == run("probability 2 --format csv").out
