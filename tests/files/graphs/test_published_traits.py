"""Traits of published files that could be read as another graph."""

import pytest
from graph_writers import read_signed, sbml, workbook

from symctsn import read_architecture

pytestmark = pytest.mark.slow

CHAIN = {("a", "b"): 1, ("b", "c"): -1}


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("g.tsv", "a\tb\tActivation\t229\nb\tc\tRepression\t205;123"),
        ("g.txt", "a\tb\t+\t[BCE, GEA]\tWeak\nb\tc\t-\t[]\tWeak"),
        (
            "g.tsv",
            "1)regulatorName\t2)regulatorId\t3)regulatedName\t4)function\na\tx\tb\t+\nb\ty\tc\t-",
        ),
        ("g.csv", "TF,Gene,Effect\na,b,+\nb,c,-"),
        ("g.csv", "Type,Gene2,Gene1\n+,b,a\n-,c,b"),
        ("g.csv", "bodyId_pre,bodyId_post,type,weight\na,b,E,3\nb,c,I,5"),
        ("g.txt", '"from" "to" "sign"\n"1" "a" "b" 1\n"2" "b" "c" -1'),
        ("g.txt", "a -> b activates\nb -> c inhibits"),
        ("g.bnet", "node, rule\nb, a\nc, !b"),
        ("g.csv", "Target,Regulator\nb,a\nc,!b"),
        ("g.xlsx", workbook(s=[["a -> b"], ["b -| c"]])),
        ("g.dot", 'digraph { edge [arrowhead=vee]; a -> b; b -> c [label="-0.5"] }'),
        (
            "g.sbml",
            sbml({("a", "b"): -1, ("b", "c"): 1})
            .replace('l="0"', 'l="x"')
            .replace('resultLevel="1"', 'resultLevel="0"')
            .replace('l="x"', 'l="1"'),
        ),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "book",
)
def test_each_is_the_same_chain(name, content, saved, noted):
    assert read_signed(saved(content, name), noted) == CHAIN


@pytest.mark.parametrize(
    "content",
    [
        ",Gene1,Gene2\nGene1,0,1\nGene2,0,0",
        '"","V1","V2"\n"1",0,1\n"2",0,0',
        ",TF,Target\nTF,0,1\nTarget,0,0",
        "post,a,b\npre,,\na,0,1\nb,0,0",
        ",a,b\na,False,True\nb,False,False",
    ],
)
def test_labels_like_a_header_do_not_hide_a_matrix(content, saved, noted):
    graph, _ = noted(read_architecture, saved(content), orientation="to-from")
    assert (graph.n, graph.edges) == (2, ((1, 0),))


@pytest.mark.parametrize("content", ["1 pr 2\n2 pr 3", "TF activates Target\nTarget inhibits B"])
def test_sif_is_no_edge_list(content, saved, noted):
    assert noted(read_architecture, saved(content, "g.sif"))[0].edges == ((0, 1), (1, 2))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("- a -> b\n- b -> c", "rule or markup"),
        ("1 needs 2\n2 needs 3\n3 has 1", "SIF"),
        ("Signed report\na\tb\t+\nb\tc\t-", "a title"),
        ("from,to\na,b\n,c\nb,c", "empty"),
        ("target,source\na,b & c\nb,a\na,c", "looks like a rule"),
        ("from,to,inhibitory\na,b,1\nb,c,0", "no edge has a sign"),
        (workbook(s=[["a", "b AND NOT c"], ["b", "a"], ["c", "a"]]), "rule or markup"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "book",
)
def test_what_is_in_doubt_is_refused(content, cause, saved, refusal):
    assert cause in refusal(read_architecture, saved(content), signed=True)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("V1,V2\nLGN,MT", "if V1 and V2 are elements"),
        ("Neuron 1,Neuron 2,Type\nA,B,Sp\nB,A,Rp", "R and Rp"),
        (",a,IL.6\na,0,1\nIL-6,1,0", "'IL-6', 'IL.6'"),
        ("from,to,sign\na,b,0", "--skip-zero"),
    ],
)
def test_what_is_read_as_written_gets_a_warning(content, note, saved, noted):
    assert note in noted(read_architecture, saved(content), orientation="from-to")[1]


@pytest.mark.parametrize(("relation", "sign"), [("geq", 1), ("lt", -1)])
def test_an_sbml_input_may_name_its_threshold(relation, sign, saved, noted):
    text = (
        sbml({("a", "b"): 1})
        .replace("<cn>1</cn>", "<ci> theta </ci>")
        .replace("eq/", f"{relation}/")
    )
    text = text.replace("<qual:input ", '<qual:input qual:id="theta" qual:thresholdLevel="1" ')
    assert read_signed(saved(text), noted) == {("a", "b"): sign}
