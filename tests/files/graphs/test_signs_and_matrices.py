"""Signs, weights of zero, SIF and matrices."""

import pytest
from graph_writers import read_signed, signs_of

import symctsn as ct
from symctsn import read_architecture

PAIR = {("a", "b"): 1, ("b", "c"): -1}
RING = {("a", "b"): 1, ("b", "c"): -1, ("c", "a"): 1}


@pytest.mark.parametrize(
    ("name", "content"),
    [
        *(
            ("g.csv", f"a,b,{up}\nb,c,{down}")
            for up, down in [
                ("Activation", "REPRESSION"),
                ("+1", "−0.5"),
                ("->", "-|"),
                ("up-regulates activity", "down_regulation"),
                ("excitatory", "inhibitory"),
            ]
        ),
        ("g.csv", "from,to,weight,type\na,b,2,excitatory\nb,c,1,inhibitory"),
        ("g.csv", "from,to,type,weight\na,b,chemical,2\nb,c,chemical,-1"),
        ("g.csv", "Source,Target,Type\na,b,1\nb,c,-1"),
        ("g.csv", "source,target,type\na,b,1\nb,c,2"),
        ("g.tpo", "a b 1\nb c 2"),
        ("g.topo", "S T Kind\na b 1\nb c 2"),
        ("g.txt", "a -> b 2\nb -> c -5"),
        ("g.txt", "a -> b : activates\nc |- b"),
        ("g.txt", "a -> b [weight=1]\nb --| c 2"),
        ("g.txt", "a b weight=1\nb c weight=-1"),
        ("g.txt", "a,1,b\nb,-1,c"),
        ("g.sif", "a\t1\tb\nb -1 c"),
        ("g.sif", "a -> b -| c"),
        ("g.sif", "a b 1\nb c -1"),
        ("g.sif", "PARTICIPANT_A\tINTERACTION_TYPE\tPARTICIPANT_B\na\t+\tb\nb\t-\tc"),
    ],
)
def test_the_spellings_of_signs(name, content, saved, noted):
    assert read_signed(saved(content, name), noted) == PAIR


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("g.csv", "a,b,1\nb,c,2", "2 may be a weight"),
        ("g.csv", "from,to,type\na,b,1.0\nb,c,2.0", "2 may be a weight"),
        ("g.sif", "a 1 b\nb 2 c", "2 may be a weight"),
        ("g.topo", "a b 1\nb c 3", "line 2: '3' is not one of RACIPE's codes"),
        ("g.csv", "from,to,weight,type\na,b,1,inhibits\nb,c,1,binds", "line 3: 'binds' is not a"),
        ("g.csv", "a,b\nb,c", "no edge has a sign"),
    ],
)
def test_doubtful_signs_are_refused_only_if_they_are_wanted(
    name, content, cause, saved, refusal, noted
):
    path = saved(content, name)
    assert cause in refusal(read_architecture, path, signed=True)
    assert ("a", "b") in signs_of(noted(read_architecture, path)[0])


def test_named_weights_of_one_and_two_are_positive(saved, noted):
    for content in ("from,to,weight\na,b,1\nb,c,2", "a -> b 1\nb -> c 2"):
        assert read_signed(saved(content), noted) == dict.fromkeys(PAIR, 1)


def test_an_edge_with_both_signs_is_unsigned(saved, noted):
    graph, notes = noted(read_architecture, saved("a -> b\nb -| c\na -| b"), signed=True)
    assert signs_of(graph) == {("a", "b"): 0, ("b", "c"): -1}
    assert "given with both signs: line 3" in notes


def test_rows_of_weight_zero_are_counted_or_dropped(saved, noted):
    path = saved("a\tb\t1\nb\tc\t1\na\tc\t0\nd\ta\t0.0")
    kept, notes = noted(read_architecture, path)
    assert len(kept.edges) == 4
    assert "in 2 rows (line 3, 4); --skip-zero" in notes
    dropped, notes = noted(read_architecture, path, skip_zero=True)
    assert dropped == ct.Architecture(4, [(0, 1), (1, 2)], "abcd")
    assert "--skip-zero" not in notes


def test_gephis_undirected_edges_run_both_ways(saved, noted):
    graph, _ = noted(read_architecture, saved("Source,Target,Type\na,b,Undirected\nb,c,Directed"))
    assert graph.edges == ((0, 1), (1, 0), (1, 2))


def test_sif_has_several_targets_lone_names_and_no_numbering(saved, noted):
    graph, _ = noted(read_architecture, saved("a\tpd\tbig one\tc\nd\n", "g.sif"))
    assert graph == ct.Architecture(4, [(0, 1), (0, 2)], ["a", "big one", "c", "d"])
    assert noted(read_architecture, saved("7157 pd 4193 1029", "g.sif"))[0].n == 3


@pytest.mark.parametrize(
    "content",
    [
        ",c,a,b\na,0,0,1\nb,-1,0,0\nc,0,1,0",
        "pre;a;b;c\na;;0,5;\nb;;;-2\nc;3;;",
        'A title\n\n"a" "b" "c"\n"a" 0 1 0\n"b" 0 0 -1\n"c" 1 0 0',
        "a\tb\tc\n0\t1\t0\n0\t0\t-1\n1\t0\t0",
        "a,0,1,0\nb,0,0,-1\nc,1,0,0",
        ",a,b,c\n0,0,1,0\n1,0,0,-1\n2,1,0,0",
        "0,3,0\n0,0,-2\n5,0,0",
        "0,1,2\n0,3,0\n0,0,-2\n5,0,0",
        ",2,0,1\n0,0,0,1\n1,-1,0,0\n2,0,1,0",
        "[[ 0  1  0]\n [ 0  0 -1]\n [ 1  0  0]]",
        "0.0e+00 1.5e+00 0.0e+00\n0 0 -1e-3\n2 0 0",
    ],
)
def test_a_matrix_is_read_the_way_that_the_user_says(content, saved, noted, refusal):
    path, name = saved(content), dict(zip("012abc", "abcabc", strict=True))
    for orientation, step in (("from-to", 1), ("to-from", -1)):
        found = read_signed(path, noted, orientation=orientation)
        assert {tuple(map(name.get, edge[::step])): s for edge, s in found.items()} == RING
    assert "--orientation" in refusal(read_architecture, path)


def test_a_cross_table_need_not_be_square(saved, noted):
    assert read_signed(saved("pre,b,c\na,1,0\nb,0,-1"), noted, orientation="from-to") == PAIR


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (",a,b\na,0,NaN\nb,1,0", "not finite"),
        (",a,b\na,0,x\nb,1,0", "line 2: entry 2 is 'x'"),
        ("pre,a,b\na,x,y\nb,1,0\nc,0,1\nd,1,1", "line 2: entry 1 is 'x'"),
        (",a,b,c\na,NA,1,0\nb,1,NA,0\nc,0,1,NA", "line 2: entry 1 is 'NA'"),
        ("a,b,c\n0,1..5,0\n0,0,1\n1,0,0", "line 2: entry 2 is '1..5'"),
        ("a,2,O.5,3\nb,0,0,1\nc,1,0,0", "line 1: entry 2 is 'O.5'"),
        ("0 O.5 0\n0 0 1\n1 0 0", "line 1: entry 2 is 'O.5'"),
        ("O,1,0\n0,0,1\n1,0,0", "line 1: entry 1 is 'O'"),
        (",a,b\na,0,1\nb,1", "ragged"),
        (",a,a\na,0,1\nb,1,0", "more than one column"),
        (",x,y\na,0,1\nb,1,0", "share no label"),
        (",a,b,All\na,0,1,1\nb,1,0,1\nAll,1,1,2", "a total"),
        ("0 1 0 0\n0 0 1 0\n1 0 0 1", "not square"),
    ],
)
def test_a_faulty_matrix_is_refused(content, cause, saved, refusal):
    assert cause in refusal(read_architecture, saved(content), orientation="from-to")


def test_a_square_that_is_plainly_an_edge_list_is_one(saved, noted, refusal):
    for content in ("0 1 0.5\n1 2 -0.3\n2 0 1", "0 1 1\n1 2 -1\n2 0 1"):
        assert read_signed(saved(content), noted) == {("0", "1"): 1, ("1", "2"): -1, ("2", "0"): 1}
    assert "leave the option out" in refusal(read_architecture, saved("a,b"), orientation="to-from")
