"""Tables with named columns, saved in every way, and spoilt in every way."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import symctsn as ct
from symctsn import read_networks

HEADER = "id,tau1,tau2,bias1,bias2,w_1->1,w_1->2,w_2->1,w_2->2"
FIRST = "é,0.5,2,-3.25,4,5.5,-6,7.125,8"
SECOND = "b,1,1.5,0.25,-1e-3,1,2,3,-4"
TABLE = f"{HEADER}\n{FIRST}\n{SECOND}\n"
TO_FROM = [[[5.5, 7.125], [-6, 8]], [[1, 3], [2, -4]]]


def each_cell(change, separator=","):
    lines = (separator.join(map(change, line.split(","))) for line in TABLE.splitlines())
    return "\n".join(lines)


def decimal_comma(cell):
    return cell.replace(".", ",")


def check(networks):
    assert [each.name for each in networks] == ["é", "b"]
    assert [each.weights.tolist() for each in networks] == TO_FROM
    assert [each.biases.tolist() for each in networks] == [[-3.25, 4], [0.25, -0.001]]
    assert [each.time_constants.tolist() for each in networks] == [[0.5, 2], [1, 1.5]]


QUIET = {
    "plain": TABLE,
    "crlf": TABLE.replace("\n", "\r\n"),
    "cr": TABLE.replace("\n", "\r"),
    "no final line end": TABLE.rstrip(),
    "end-of-file mark": TABLE + "\x1a",
    **{name: TABLE.encode(name) for name in ("utf-8-sig", "utf-16", "utf-32")},
    **{name: TABLE.encode(name) for name in ("utf-16-le", "utf-16-be")},
    "decomposed accent": TABLE.replace("é", "e\u0301"),
    **{repr(mark): TABLE.replace(",", mark) for mark in (";", "\t", " ", "   ", ", ", " ; ")},
    **{f"decimal comma {mark!r}": each_cell(decimal_comma, mark) for mark in ";\t "},
    "quoted decimal comma": each_cell(lambda cell: f'"{decimal_comma(cell)}"'),
    "quoted with spaces": each_cell(lambda cell: f'"{cell}"', " , "),
    "quoted between spaces": each_cell(lambda cell: f'"{cell}"', " "),
    "capitals": TABLE.replace(HEADER, HEADER.upper()),
    "blank rows": TABLE.replace("\n", "\n\n  \n,,,\n"),
    "trailing separators": TABLE.replace("\n", ",,\n"),
    "trailing separator in the header": TABLE.replace("\n", ",\n", 1),
    "trailing separator in the rows": f"{HEADER}\n{FIRST},\n{SECOND},\n",
    "comments": f"# saved today\n{HEADER}\n# the best\n{FIRST}\n{SECOND}",
    "header in a comment": f"# {TABLE}",
    "separator hint": "sep=;\n" + TABLE.replace(",", ";"),
    "code fence": f"```csv\n{TABLE}```\n",
    "minus sign": TABLE.replace(",-", ",−"),
    "reversed columns": "\n".join(",".join(line.split(",")[::-1]) for line in TABLE.split()),
    "unnamed index": TABLE.removeprefix("id"),
    "other names": TABLE.replace("tau", "timConst").replace("bias", "Theta_").replace("->", "-to-"),
    "names as words": TABLE.replace("w_", "Weight ").replace("->", " → ").replace("bias", "Bias "),
    "backward arrows": re.sub(r"(\d)->(\d)", r"\2<-\1", TABLE),
}


@pytest.mark.parametrize("name", QUIET)
def test_the_way_of_saving_changes_nothing(name, saved, noted):
    networks, notes = noted(read_networks, saved(QUIET[name]))
    check(networks)
    assert notes == ""


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (TABLE.encode("cp1252"), "Windows-1252"),
        (f"Evolved circuits; run 3, bias1 fixed\n\n{TABLE}", "title: line 1"),
        (f"{HEADER}\n{FIRST}\n{HEADER}\n{SECOND}", "line 3: skipped a repeat"),
        (
            f'{HEADER},fitness,w_AS->1,bias_mean\n{FIRST},NaN,1,\n{SECOND},"a, b",2,0',
            "'fitness', 'w_AS->1', 'bias_mean'",
        ),
        (f'{HEADER},remark\n{FIRST},"two\nlines"\n{SECOND},', "line 2: a quoted cell runs on"),
    ],
)
def test_what_is_passed_over_gets_a_note(content, note, saved, noted):
    networks, notes = noted(read_networks, saved(content))
    check(networks)
    assert note in notes


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("7.125", "NaN", 2, "'w_2->1' is 'NaN', which is not finite"),
        ("7.125", "-inf", 2, "not finite"),
        ("7.125", "1e999", 2, "not finite"),
        ("7.125", "1e60", 2, "past the limit"),
        ("7.125", "", 2, "'w_2->1' is empty"),
        ("7.125", "#DIV/0!", 2, "not a number"),
        ("7.125", "7_125", 2, "not a number"),
        ("7.125", "7 125", 2, "not a number"),
        ("7.125", "(7.125)", 2, "not a number"),
        ("7.125", '"7,125.5"', 2, "not a number"),
        ("7.125", '"7,125"', 2, "one decimal mark"),
        ("7.125", "7,125", 2, "10 cells where the header has 9"),
        (",3,-4\n", ",3", 3, "cut short"),
        (",-4\n", ",\n", 3, "is empty"),
        ("b,1,", "b,0,", 3, "time constant 1 is 0"),
        ("b,1,", '"b,1,', 3, "quotation mark"),
        ("b,1,", "Total,1,", 3, "summary"),
        ("b,1,", "b\0,1,", 3, "NUL"),
        ("bias2", "other", 1, "no column for a bias, such as 'bias_2'"),
        ("tau2", "other", 1, "'tau_2'"),
        ("w_2->1", "other", 1, "'w_2->1'"),
        ("tau2", "BIAS_01", 1, "mean the same"),
        (f"{FIRST}\n{SECOND}", "", 1, "no rows"),
        (f"{HEADER}\n{FIRST}", f"{FIRST}\n{HEADER}", 1, "above the header"),
    ],
)
@pytest.mark.parametrize("end", ["\n", "\r"])
def test_a_fault_is_refused_with_its_line(old, new, line, cause, end, saved, refusal):
    message = refusal(read_networks, saved(TABLE.replace(old, new).replace("\n", end)))
    assert f", line {line}: " in message
    assert cause in message


def test_a_comma_that_may_mark_thousands_needs_the_decimal_mark(saved, refusal):
    path = saved("bias1;w_1->1\n1,250;3\n")
    assert "decimals or thousands" in refusal(read_networks, path)
    assert read_networks(path, decimal="comma")[0].biases.tolist() == [1.25]
    assert "'1,250' has a comma" in refusal(read_networks, path, decimal=".")
    assert read_networks(saved("bias1;w_1->1\n1,250;0,125\n"))[0].biases.tolist() == [1.25]


def test_a_split_number_cannot_hide_behind_an_empty_last_column(saved, refusal):
    assert "line 3" in refusal(read_networks, saved("bias1,w_1->1,remark\n1,2,\n1,5,2,\n"))


def test_a_fault_far_down_has_the_right_line(saved, refusal):
    rows = ["1.5;2"] * 40_000
    rows[35_000] = "1,5;2"
    assert ", line 35003: " in refusal(read_networks, saved("\n".join(["bias1;w_1->1", "", *rows])))


def test_a_row_marked_like_a_comment_is_never_lost_silently(saved, noted):
    networks, notes = noted(read_networks, saved("id,bias1,w_1->1\n#1,2,3\n#2,4,5\n"))
    assert [each.name for each in networks] == ["#1", "#2"]
    assert "line 2, 3" in notes
    for mark in ("#", "# "):
        networks, notes = noted(read_networks, saved(f"bias1,w_1->1\n{mark}2,3\n4,5\n"))
        assert len(networks) == 1
        assert "skipped as comments, though shaped like rows: line 2" in notes


def test_arrows_fix_the_orientation(saved, refusal):
    check(read_networks(saved(TABLE), orientation="from-to"))
    assert "from-to, not to-from" in refusal(read_networks, saved(TABLE), orientation="to-from")


@pytest.mark.parametrize("form", [r"w\1\2", r"w_\1_\2", r"W[\1][\2]", r'"w(\1,\2)"'])
def test_bare_indices_do_not(form, saved, refusal):
    path = saved(re.sub(r"w_(\d)->(\d)", form, TABLE))
    assert re.search("'from-to' if .* 'to-from' if", refusal(read_networks, path))
    check(read_networks(path, orientation="from-to"))
    assert read_networks(path, orientation="to-from")[0].weights.T.tolist() == TO_FROM[0]


def test_neurons_may_have_names_and_gains(saved):
    text = "bias_LP,bias_PY,gain_lp,gain_py,w_PY->PY,w_LP->PY,w_PY->LP,w_LP->LP\n1,2,3,4,5,6,7,8"
    (network,) = read_networks(saved(text))
    assert (network.names, network.name) == (("LP", "PY"), "networks.csv")
    assert (network.gains.tolist(), network.weights.tolist()) == ([3, 4], [[8, 7], [6, 5]])


def test_a_declared_code_page_gives_the_right_names(saved):
    path = saved(TABLE.replace("é", "нейрон").encode("cp1251"))
    assert read_networks(path, encoding="cp1251")[0].name == "нейрон"
    with pytest.raises(ct.InputError, match="unknown encoding"):
        read_networks(path, encoding="hex")


@given(
    n=st.integers(1, 11),
    first=st.integers(0, 1),
    seed=st.integers(0, 2**32),
    separator=st.sampled_from([",", ";", "\t", " "]),
    comma=st.booleans(),
)
def test_shuffled_columns_read_back_bit_for_bit(n, first, seed, separator, comma, saved):
    random = np.random.default_rng(seed)
    weights, biases = random.normal(size=(3, n, n)), random.normal(size=(3, n)) * 1e-5
    named = {f"bias{i + first}": biases[:, i] for i in range(n)}
    named |= {f"w_{j + first}->{i + first}": weights[:, i, j] for i, j in np.ndindex(n, n)}
    order = random.permutation(list(named))
    mark = "," if comma and separator != "," else "."
    rows = [[str(named[name][k]).replace(".", mark) for name in order] for k in range(3)]
    networks = read_networks(saved("\n".join(map(separator.join, [order, *rows]))))
    assert np.array_equal(networks.weights, weights)
    assert np.array_equal(networks.biases, biases)
