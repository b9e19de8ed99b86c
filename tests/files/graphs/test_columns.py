"""`columns=`, and the refusals that show it."""

import re
import shlex

import pytest
from graph_writers import read_signed, signs_of, workbook
from hypothesis import given, settings
from hypothesis import strategies as st

import symctsn as ct
from symctsn import read_architecture

SIGNS = {("left eye", "b"): 1, ("b", "c"): -1, ("c", "left eye"): 0, ("c", "c"): -1}
WORDS = {1: "activates", -1: "-0.5", 0: "unknown"}


@pytest.mark.slow
@settings(max_examples=100)
@given(
    st.permutations(range(5)),
    st.sampled_from(",;\t"),
    st.sampled_from(["", "#", "A title\n", None]),
    st.booleans(),
)
def test_any_order_of_columns_reads_back(saved, noted, order, separator, opening, by_name):
    # These headings would be guessed wrongly.
    headings = ["Target", "Source", "how", "sign", "note"]
    rows = [[a, b, WORDS[sign], "-1", "electrical"] for (a, b), sign in SIGNS.items()]
    lines = [separator.join(row[i] for i in order) for row in [headings, *rows]]
    text = "\n".join(lines[1:]) if opening is None else opening + "\n".join(lines)
    columns = [order.index(i) + 1 for i in range(3)]
    if by_name and opening is not None:
        columns = ["Target", "SOURCE", columns[2]]
    assert read_signed(saved(text), noted, columns=columns) == SIGNS


@pytest.mark.parametrize(
    ("content", "columns", "expected"),
    [
        ("x y J\n1 2 -3\n2 1 2", "1,2,3", {("1", "2"): -1, ("2", "1"): 1}),
        ("i,j,synapses\na,b,1\nb,a,2", "i,j,synapses", {("a", "b"): 1, ("b", "a"): 1}),
        ("0 1 5\n1 2 -3\n2 0 4", (2, 1, 3), {("1", "0"): 1, ("2", "1"): -1, ("0", "2"): 1}),
        ("Source Target Type\na b 2", ("Target", "Source", "Type"), {("b", "a"): -1}),
        ("a\t\tb\tI\nb\tx\ta\tE", (1, 3, 4), {("a", "b"): -1, ("b", "a"): 1}),
        ("kinase,x,how\na,b,+\nb,c,binds", (1, 2, 3), {("a", "b"): 1, ("b", "c"): 0}),
        ("id,u,v,s\n1,a,b,+\n2,,,", ("u", "v", "s"), {("a", "b"): 1}),
        ("pre,post,w\n5813022341,7,-1", (1, 2, 3), {("5813022341", "7"): -1}),
        (
            "source,target,s,t,is_stimulation,is_inhibition\nP1,P2,a,b,0,1",
            ("s", "t", "is_inhibition"),
            {("a", "b"): -1},
        ),
        (workbook(s=[["Table 1"], ["u", "v", "how"], ["a", "b", -1]]), "v,u,3", {("b", "a"): -1}),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_named_columns_settle_a_table(content, columns, expected, saved, noted):
    assert read_signed(saved(content), noted, columns=columns) == expected


def test_no_other_column_is_used_and_a_warning_says_what_that_loses(saved, noted, refusal):
    path = saved("from,to,sign,type\na,b,-1,electrical")
    graph, notes = noted(read_architecture, path, columns=("from", "to"))
    assert signs_of(graph) == {("a", "b"): 0}
    assert "1 electrical row read one way" in notes
    assert "no edge has a sign" in refusal(read_architecture, path, columns=(1, 2), signed=True)


def test_a_first_row_that_may_be_a_header_gets_a_warning(saved, noted):
    graph, notes = noted(read_architecture, saved("u,v\na,b\nb,a"), columns=(1, 2))
    assert (graph.n, "if they are headings" in notes) == (4, True)


@pytest.mark.parametrize(
    ("content", "example"),
    [
        ("i,j\n0,1\n1,2\n2,0", "i,j"),
        ("gene x,gene's y,strength\na,b,1\nb,c,2", "gene x,gene's y"),
        ("pre,post\npost,out", "pre,post"),
        ("mode,to,from\nbinds,a,b", "from,to"),
        ("from,to,inhibitory\na,b,1\nb,c,0", "from,to"),
        ("a b c\nb c a", "1,2"),
        ("a needs b\nc needs d", "1,2"),
        ("0 1 5\n1 2 3\n2 0 4", "1,2"),
        ("[a],b\nb,[a]", "1,2"),
    ],
)
def test_a_refusal_shows_columns_that_work_on_that_file(content, example, saved, refusal, noted):
    path = saved(content)
    message = refusal(read_architecture, path, signed=True)
    assert shlex.split(re.search("as in --columns (.*)", message)[1]) == [example]
    assert all(
        repr(cell) in message for cell in re.split(r",| (?!.*,)", content.split("\n")[0])[:2]
    )
    assert noted(read_architecture, path, columns=example)[0].edges


@pytest.mark.parametrize(
    ("content", "columns", "cause"),
    [
        (
            "TF,gene,mode\na,b,+",
            ("TF", "target"),
            "no column 'target'; choose among 'TF', 'gene', 'mode'",
        ),
        ("u,v\na,b", ("x", "y"), "no column 'x'; choose among 'u', 'v'"),
        ("a,b\nb,c", (1, 3), "no column 3; the table has 2"),
        ("id,id,w\na,b,1", ("id", "w"), "give one by position"),
        ("u,v\na,b", ("u", 1), "must all be different"),
        ("a,b,1\nb,c,2", (1, 2, 3), "2 may be a weight, or a code"),
        ("a,b,+\nb,c,inhbits", (1, 2, 3), "line 2: 'inhbits' is not a sign"),
        ("a,b,+\nb,,-", (1, 2, 3), "line 2: an end of the edge is empty"),
        ("digraph { a -> b }", (1, 2), "not for DOT"),
    ],
)
def test_columns_that_do_not_fit_are_refused(content, columns, cause, saved, refusal):
    assert cause in refusal(read_architecture, saved(content), columns=columns, signed=True)


@pytest.mark.parametrize(
    "columns", ["a", (1,), (1, 2, 3, 4), (0, 1), {1, 2}, 3, (1.5, 2), ("a", "")]
)
def test_columns_are_two_or_three_headings_or_positions(columns, saved):
    with pytest.raises(ct.InputError, match="column"):
        read_architecture(saved("a,b"), columns=columns)


def test_the_command_takes_columns(saved, run, refused):
    path = saved("how,v,u\n-,b,a\n+,a,b\n")
    command = ["probability", "--format", "csv", "--signed", "--architecture"]
    named = run(*command, path, "--columns", "u,v,1")
    assert (named.status, named.out) == (0, run(*command, saved("a -| b -> a", "g.txt")).out)
    assert "--columns says how to read" in refused("probability 3 --columns 1,2")
