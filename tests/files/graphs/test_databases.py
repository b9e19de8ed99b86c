"""Tables as databases export them. Every name and number here is made up."""

import networkx as nx
import pytest
from graph_writers import read_signed, signs_of
from hypothesis import given
from hypothesis import strategies as st

import symctsn as ct
from symctsn import read_architecture

MEANINGS = {"Activation": {1}, "Repression": {-1}, "Unknown": set(), "": set(), "dual": {1, -1}}


@given(st.lists(st.sampled_from(list(MEANINGS)), min_size=1, max_size=4), st.sampled_from("\t,"))
def test_rows_for_one_edge_give_a_sign_unless_they_contradict(saved, noted, modes, separator):
    rows = [("x", "y", "Activation", "1"), *(("y", "z", mode, "123;456") for mode in modes)]
    expected = sum(set().union(*map(MEANINGS.get, modes)))
    signs = read_signed(saved("\n".join(map(separator.join, rows))), noted)
    assert signs == {("x", "y"): 1, ("y", "z"): expected}
    graph = nx.MultiDiGraph([("y", "z", {"sign": mode}) for mode in modes])
    assert signs_of(ct.Architecture.from_networkx(graph, signed=True)) == {("y", "z"): expected}


def short(signs):
    return {a + b: sign for (a, b), sign in signs.items()}


@pytest.mark.parametrize(
    "header",
    [
        "#node1\tnode2\tnode1_string_id\tnode2_string_id\tcombined_score",
        "Results\n#node1\tnode2\tcoexpression\thomology\tcombined_score",
        "protein1 protein2 neighborhood fusion combined_score",
        "preferredName_A,preferredName_B,stringId_A,stringId_B,score",
        "from,to,homology,textmining,combined_score",
    ],
)
def test_strings_associations_run_both_ways(header, saved, noted):
    separator = next(mark for mark in "\t ," if mark in header)
    rows = "a b 1 2 900\nb c 2 3 700\nc b 3 2 700".replace(" ", separator)
    graph, notes = noted(read_architecture, saved(f"{header}\n{rows}"))
    assert short(signs_of(graph)) == {"ab": 0, "ba": 0, "bc": 0, "cb": 0}
    assert ("both ways" in notes, "repeated" in notes) == (True, False)


@pytest.mark.parametrize(
    ("header", "chemical", "electrical"),
    [
        ("Source,Target,Weight,Type\n", "chemical", "Electrical"),
        ("Origin,Target,Number of Connections,Type\n", "Send", "GapJunction"),
        ("Neuron 1,Neuron 2,Nbr,Type\n", "Sp", "EJ"),
        ("pre,post,synapses,synapse_type\n", "chem", "gap"),
        ("", "chemical", "gap junction"),
    ],
)
def test_a_connectomes_gap_junctions_run_both_ways_and_its_counts_are_no_signs(
    header, chemical, electrical, saved, noted
):
    path = saved(f"{header}a,b,12,{chemical}\nb,c,2,{electrical}\nc,a,1,{chemical}")
    graph, notes = noted(read_architecture, path)
    assert short(signs_of(graph)).keys() == {"ab", "bc", "cb", "ca"}
    assert ("gap junctions are not modelled" in notes, "--signed" in notes) == (True, False)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("pre,post,syn_count\na,b,12\nb,c,3", {"ab": 0, "bc": 0}),
        ("bodyId_pre,bodyId_post,weight\na,b,12\nb,c,3", {"ab": 0, "bc": 0}),
        ("pre,post,weight,type\na,b,12,chemical\nb,c,3,chemical", {"ab": 0, "bc": 0}),
        ("pre,post,synapses\na,b,12\nb,c,NA", {"ab": 0, "bc": 0}),
        ("pre,post,synapses\na,b,12\nb,c,-3", {"ab": 1, "bc": -1}),
        ("pre,post,type\na,b,inhibitory\nb,c,electrical", {"ab": -1, "bc": 0, "cb": 0}),
        ("from,to,sign,class\na,b,-,gap\nb,c,+,pair-rule", {"ab": -1, "bc": 1}),
        (
            "a\tb\t?\t[]\tnull\nb\tc\t+?\t[X, Y]\tWeak\nc\ta\t-\t\tStrong",
            {"ab": 0, "bc": 0, "ca": -1},
        ),
        (
            "source,target,is_inhibition,is_stimulation,is_directed,references\n"
            f"a,b,True,False,True,{'1;' * 2000}1\nb,c,False,True,False,\nc,a,True,True,True,",
            {"ab": -1, "bc": 1, "cb": 1, "ca": 0},
        ),
        (
            "shared name\tshared interaction\tSUID\na (inhibits) b\tinhibits\t7\nb (pp) c\tpp\t8",
            {"ab": -1, "bc": 0},
        ),
        ("name,interaction\nx (1) (->) y,->\ny (old) z,-|", {"x (1)y": 1, "yz": -1}),
        ("from,to,sign,combined_score\na,b,+,0.9", {"ab": 1}),
        ("from,to,sign,author\na,b,+,MK\nb,c,-,EJ", {"ab": 1, "bc": -1}),
        ("pre,post,synapse,count\na,b,chem,14\nb,c,gap,3", {"ab": 0, "bc": 0, "cb": 0}),
        ("pre_root_id,post_root_id,weight\n720575940,720575941,7", {"720575940720575941": 0}),
        ("TF,Target,Mode of Regulation,PMID\na,b,Repression,1", {"ab": -1}),
        ("source,interaction,target\na,binds,b\nb,inhibits,c", {"ab": 0, "bc": -1}),
        ("SUID,name\n7,a (inhibits) b", {"ab": -1}),
        ("a\tSRC\t+\nSRC\tDST\tRepression", {"aSRC": 1, "SRCDST": -1}),
        ("a activates b\na binds b\nb pd c", {"ab": 1, "bc": 0}),
    ],
    ids=lambda value: value[:25] if isinstance(value, str) else "",
)
def test_signs_are_those_that_the_database_means(content, expected, saved, noted):
    assert short(read_signed(saved(content), noted)) == expected


def test_a_relation_that_is_no_sign_is_named_in_a_warning(saved, noted):
    _, notes = noted(read_architecture, saved("a inhbits b\nb activates a", "g.sif"), signed=True)
    assert "no sign: 'inhbits'" in notes


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("source,target,is_stimulation,is_inhibition\na,b,1,2", "'is_inhibition' is '2'"),
        ("name,interaction\nEdge 1,pp", "'Edge 1' is not an edge's name"),
        ("E1\tNazR\tE2\tobtA\t+\nE1\tNazR\tE3\tpluB\t-", "signs in column 5"),
        ("a,b,12,excitatory\nb,c,3,inhibitory", "signs in column 4"),
    ],
)
def test_a_table_that_would_be_misread_is_refused(content, cause, saved, refusal):
    assert cause in refusal(read_architecture, saved(content), signed=True)
