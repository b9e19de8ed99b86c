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
        "a -> b [color=red];\na -> c\nc ⟶ b",
        "a b {}\na c {'color': 'red'}\nc b {}",
        *(
            f"{head}\na,b\na,c\nc,b"
            for head in ("Gene1,Gene2", "Neuron 1,Neuron 2", "0,1", "TF,Target")
        ),
        ",0,1\n0,a,b\n1,a,c\n2,c,b",
        "from\tto\na b\na\tc\nc b",
        "(a, b)\n(a, c)\n(c, b)",
        "edges = [('a', 'b'), (\"a\", 'c'),\n  ('c', 'b')]",
        "a: b, c\nc: b",
        "a: b c\nb:\nc: [b]",
        "a\nb\nc\na b\na c\nc b",
    ],
)
def test_the_way_of_writing_changes_nothing(content, saved, noted):
    architecture, notes = noted(read_architecture, saved(content))
    assert (architecture.n, named_edges(architecture), notes) == (3, FORK, "")


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("a,b,0.5,x\na,c,-1,y\nc,b,2,z", "ignored 1 column"),
        ("a -> b [weight=2];\na -> c : 3\nc -> b -0.5", "has 3 signs"),
        ("a b {}\na c {'weight': 0.5}\nc b {}", "has 1 sign"),
        ("a b 0,5\na c -1,5\nc b 2", "has 3 signs"),
        ("a;b;0,5\na;c\nc;b;2", "has 2 signs"),
        ("weight,post,kind,pre\n1,b,axon,a\n2,c,,a\n3,b,axon,c", "the column 'kind'"),
        (
            "a,b,1\na,c,0\nc,b,1",
            "weight of 0 still counts as an edge, in 1 row (line 2); --skip-zero",
        ),
        ("Edges from sensors to motors\n\nfrom to\na b\na c\nc b", "title: line 1"),
        ("from -> to\na -> b\na -> c\nc -> b", "line 1: skipped as a header"),
        ("a,b\na,c\nc,b\nc,c", "self-loop on 'c'"),
        ("a,b\na,c\nc,b\na,b", "1 repeated edge"),
        ("a -> b 2\na -> c\nc -> b", "read 'b 2' as 'b' and a weight"),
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


def test_names_may_hold_what_biologists_put_in_them(saved):
    edges = {
        ("Ca2+", "PI(3)K"),
        ("PI(3)K", "GO:1"),
        ("AVA (left)", "GO:1"),
        ("GO:1", "x[1]"),
        ("x[1]", "IL-6/R*"),
    }
    for form in ("{},{}", "{} -> {}"):
        path = saved(
            "\n".join(form.format(*edge) for edge in sorted(edges)[1:] + sorted(edges)[:1])
        )
        assert named_edges(read_architecture(path)) == edges


@pytest.mark.parametrize("form", ["{},{}", "{}\t{}", "{} -> {}", "{}\tpd\t{}"])
@pytest.mark.parametrize(
    "names",
    [("Cdk", "Cdk 2", "p21"), ("iav", "nan", "inf"), ("-1", "1", "0"), ("01", "1", "001")],
    ids=" ".join,
)
def test_names_may_look_like_numbers_or_weights(form, names, saved, noted):
    edges = [(a, b) for a in names for b in names if a != b]
    graph, _ = noted(read_architecture, saved("\n".join(form.format(*edge) for edge in edges)))
    assert (graph.n, named_edges(graph)) == (3, set(edges))


def test_whole_numbers_saved_as_floats_are_the_same_names(saved):
    assert read_architecture(saved("from,to\n-1.0,2\n2.0,-1")).names == ("-1", "2")


@pytest.mark.parametrize(
    "content", ["TF,Target\nTF,a\na,TF", "regulator,target,effect\ntarget,a,+\na,target,-"]
)
def test_a_gene_may_have_a_headings_name(content, saved, noted):
    assert noted(read_architecture, saved(content))[0].edges == ((0, 1), (1, 0))


def test_a_header_quotes_or_the_format_make_anything_a_name(saved):
    for content, form in [
        ("from,to\n<b>,a & b", None),
        ('"<b>","a & b"', None),
        ("<b>,a & b", "edges"),
    ]:
        assert read_architecture(saved(content), graph_format=form).names == ("<b>", "a & b")


def test_a_numbered_pair_among_its_like_is_an_edge(saved, noted):
    assert noted(read_architecture, saved("Gene1,Gene2\nGene3,Gene4"))[0].n == 4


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
        ("i,j\n0,1\n1,2\n2,0", 1, "header with no direction"),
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
        ("x -> motor 1\ny -> motor 2", 2, "a name and a weight"),
        ("a - b\nb - c", 1, "not an element"),
        ("a + b -> c", 1, "rule or markup"),
        *((f"a {link} b", 1, "rule or markup") for link in ("--", "=>", ">", "&")),
        ("edge(a,b).", 1, "rule or markup"),
        ("a,b\n" * 300 + "b,!a", 301, "rule or markup"),
        ("p, not q\nq, p", 1, "rule or markup"),
        ("a,b 2\nb,c 3", 1, "weights follow a space"),
        ("a,b\nb,a 0.5", 2, "not an element"),
        ("p, q\nq, 1", 1, "Boolean rules"),
        ("a-b\nb-c", 1, "another separator"),
        ("a:b,c\nb:c,a", 1, "space after the colon"),
        ("a needs b\nc needs d", 1, "SIF"),
        ("0 1 0 0\n0 0 1 0\n1 0 0 1", 1, "not square"),
        ("0 1 5\n1 2 3\n2 0 4", 1, "--orientation from-to or to-from for a matrix, or --graph-f"),
        ("0 1\n0 0", 1, "may be a matrix"),
        ("(0, 1)\n(1, 2", 2, "never closed"),
        ("name: ring\nsize: 3", 2, "may not be an element"),
        *((f"2 1\n1 {bad}\n1 0", 2, "not an element") for bad in ("0.5", "NaN", "n/a")),
        ("2;1\n1;1.000\n1;0", 2, "not an element"),
        ("0 1\n1 1000000000\n1 0", 2, "past the limit"),
    ],
)
def test_a_doubtful_line_is_refused(content, line, cause, saved, refusal):
    message = refusal(read_architecture, saved(content))
    assert f", line {line}: " in message
    assert cause in message


@pytest.mark.slow
@given(st.integers(2, 8), st.integers(0, 1000))
def test_files_that_networkx_and_numpy_write(tmp_path, noted, n, seed):
    graph = nx.gnp_random_graph(n, 0.4, seed, directed=True)
    graph.add_edge(0, n - 1, weight=0.5)
    path, expected = tmp_path / "edges.txt", ct.Architecture.from_networkx(graph)
    for write in (nx.write_edgelist, nx.write_weighted_edgelist):
        write(graph, path)
        form = "edges" if len(graph.edges) == 2 else None  # Two pairs may be a matrix.
        assert noted(read_architecture, path, graph_format=form)[0] == expected
    np.savetxt(path, [edge[::-1] for edge in graph.edges], header="to from")
    assert noted(read_architecture, path)[0] == expected


def test_the_command_line_reads_an_architecture(saved, run):
    path = saved("to,from\nb,a\na,b\n")
    graph = run("probability", "--architecture", path, "--format", "csv")
    assert graph.status == 0
    assert graph.out == run("probability 2 --format csv").out
