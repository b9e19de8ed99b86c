"""pandas labels align rows, columns and vectors, and become names."""

import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import symctsn as ct

WEIGHTS = pd.DataFrame([[0, 9], [-1, 5]], index=["a", "b"], columns=["a", "b"])


def named_edges(frame, orientation="from-to"):
    graph = ct.Architecture.from_adjacency(frame, orientation)
    return {(graph.names[i], graph.names[j]) for i, j in graph.edges}


@pytest.mark.slow
@given(
    st.sets(st.permutations(range(5)).map(lambda order: tuple(order[:2])), min_size=1), st.data()
)
def test_a_crosstab_gives_the_edges_that_it_counts(pairs, data):
    name = data.draw(st.sampled_from([int, "abcde".__getitem__]))
    table = pd.DataFrame([(name(i), name(j)) for i, j in pairs], columns=["pre", "post"])
    expected = {(str(i), str(j)) for i, j in table.to_numpy()}
    assert named_edges(pd.crosstab(table.pre, table.post)) == expected
    assert named_edges(pd.crosstab(table.post, table.pre), "to-from") == expected


@pytest.mark.parametrize(
    ("text", "index", "edge"),
    [
        (",b,a\na,1,0\nb,0,0", 0, "ab"),
        (",1,0\n0,1,0\n1,0,0", 0, "01"),
        ("a,b\n0,1\n0,0", None, "ab"),
        (",a, b\na,0,1\nb,0,0", 0, "ab"),
    ],
)
def test_frames_as_read_csv_gives_them(text, index, edge):
    assert named_edges(pd.read_csv(io.StringIO(text), index_col=index)) == {tuple(edge)}


@pytest.mark.parametrize(
    ("frame", "cause"),
    [
        (WEIGHTS.rename(columns=str.upper), "share no label"),
        (WEIGHTS.rename(index={"b": "a"}), "more than one row has the label 'a'"),
        (WEIGHTS.reset_index(), "make it the index"),
        (pd.crosstab(pd.Series([*"ab"]), pd.Series([*"ba"]), margins=True), "a total"),
        (pd.DataFrame({"p": [0, 1], "q": [1, 2], "w": [1, 1]}), "must be square"),
        (WEIGHTS * 1j, "real numbers"),
    ],
)
def test_a_doubtful_frame_is_refused(frame, cause):
    with pytest.raises(ct.InputError, match=cause):
        named_edges(frame)


def test_a_network_is_the_same_in_any_order_of_labels():
    plain = {"orientation": "from-to", "time_constants": [1, 2], "names": ["a", "b"]}
    expected = ct.Network(WEIGHTS.to_numpy(), [3, -4], **plain)
    biases, times = pd.Series({"b": -4, "a": 3}), pd.Series({"b": 2, "a": 1})
    frame = WEIGHTS[["b", "a"]]
    assert ct.Network(frame, biases, orientation="from-to", time_constants=times) == expected
    assert ct.Network(frame.loc[["b", "a"]], biases, **plain) == expected
    assert ct.Network(WEIGHTS.to_numpy(), biases, **plain) == expected
    assert ct.Network(frame, pd.Series([3, -4]), **plain) == expected
    with pytest.raises(ct.InputError, match="differ in the labels 'b', 'c'"):
        ct.Network(WEIGHTS, pd.Series({"a": 1, "c": 2}), orientation="from-to")


def test_a_neuron_that_only_the_biases_name_has_no_weights():
    network = ct.Network(WEIGHTS, pd.Series({"c": 0, "a": 3, "b": -4}), orientation="to-from")
    assert network.names == ("c", "a", "b")
    assert network.weights.tolist() == [[0, 0, 0], [0, 0, 9], [0, -1, 5]]


def test_pandas_own_numbers_are_no_names():
    frame = pd.DataFrame(np.eye(2))
    assert ct.Network(frame, pd.Series([1, 2]), orientation="to-from").names == ("1", "2")
    assert ct.Network(frame, pd.Series({1: 5, 0: 7}), orientation="to-from").biases[0] == 7


def test_axes_that_may_spell_a_name_two_ways_get_a_warning():
    with pytest.warns(ct.SymctsnWarning, match="'B', 'b'"):
        assert ("a", "B") in named_edges(WEIGHTS.rename(columns={"b": "B"}))
    with pytest.warns(ct.SymctsnWarning, match="only counts from 0"):
        assert named_edges(pd.read_csv(io.StringIO("1,2\n0,1\n0,0"))) == {("1", "2")}
