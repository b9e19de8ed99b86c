"""Files of bare numbers: Beer's stream, and rows of genes."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import symctsn as ct
from symctsn import read_networks

STREAM = "2\n\n0.5 2 \n\n-3.25 4 \n\n1 1.5 \n\n5.5 -6 \n7.125 8 \n"
GENES = "0.5,0.25,-0.5,0.125,1,-1,0.75,0\n0.25,1,0,0,0.5,0.5,-0.25,0.5\n"
DECLARED = {"size": 2, "order": "tau,bias,weights", "scale": 1, "orientation": "from-to"}


def check_stream(networks):
    (network,) = networks
    assert network.weights.tolist() == [[5.5, 7.125], [-6, 8]]
    assert network.time_constants.tolist() == [0.5, 2]
    assert (network.biases.tolist(), network.gains.tolist()) == ([-3.25, 4], [1, 1.5])


@pytest.mark.parametrize(
    "content",
    [
        STREAM,
        STREAM.replace("\n", "\r"),
        STREAM.encode("utf-16"),
        STREAM.replace(".", ","),
        STREAM.replace(" ", ","),
        STREAM.replace(" ", ";").replace(".", ","),
        STREAM.replace(" ", "\t\t"),
        STREAM.replace("5.5", "55*^-1"),
        f"# tau1 tau2 bias1 bias2 ...\n{STREAM}",
        *(gap.join(STREAM.split()) for gap in ("\n", " ", ",")),
    ],
)
def test_a_stream_is_read_however_it_is_spaced(content, saved, noted):
    networks, notes = noted(read_networks, saved(content, "best.NS.dat"))
    check_stream(networks)
    assert (networks[0].name, notes) == ("best.NS.dat", "")


def test_a_stream_is_known_by_its_shape_too(saved):
    check_stream(read_networks(saved(STREAM, "best.txt")))


@pytest.mark.parametrize(
    ("tail", "note"), [("\n1.5\n", "line 12: ignored 1 more number"), ("1 nan 3", "3 more numbers")]
)
def test_numbers_after_a_stream_get_a_note(tail, note, saved, noted):
    networks, notes = noted(read_networks, saved(STREAM + tail, "best.ns"))
    check_stream(networks)
    assert note in notes


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (STREAM.removesuffix("7.125 8 \n"), 9, "ends after 9 of the 11 numbers"),
        (STREAM.replace("-6", "") + "0.9\n", 9, "1 number where the other lines have 2"),
        (STREAM.replace("-6", "nan"), 9, "weight 2 is 'nan'"),
        (STREAM.replace("-3.25", "x"), 5, "bias 1 is 'x'"),
        (STREAM.replace("0.5", "-0.5"), 3, "time constant 1 is -0.5"),
        (STREAM.replace("0.5", "0,5"), 3, "one decimal mark"),
        (STREAM.replace(".", ",").replace(" ", ","), 1, "decimal mark"),
        ("0.15 0.07 0.98\n" * 40, 1, "trajectory"),
        ("1 0.07 0.98\n" * 40, 1, "trajectory"),
        ("0 0.07 0.98\n" * 40, 1, "trajectory"),
        ("1\n" + "0.98\n" * 40, 1, "trajectory"),
    ],
)
def test_a_faulty_stream_is_refused(content, line, cause, saved, refusal):
    message = refusal(read_networks, saved(content, "best.ns"))
    assert f", line {line}: " in message
    assert cause in message


@pytest.mark.parametrize("size", ["1000000000", "1e9", "9" * 5000])
def test_a_huge_size_is_refused(size, saved, refusal):
    assert "10000 neurons" in refusal(read_networks, saved(f"{size}\n1 2\n", "a.ns"), ct.LimitError)
    with pytest.raises(ct.LimitError):
        read_networks(saved(GENES), **DECLARED | {"size": size})


def test_options_may_not_contradict_a_stream(saved, refusal):
    path = saved(STREAM, "best.ns")
    check_stream(read_networks(path, orientation="from-to", size=2))
    assert "from-to, not to-from" in refusal(read_networks, path, orientation="to-from")
    assert "2 neurons, not 3" in refusal(read_networks, path, size=3)
    assert "leave out the order and scale" in refusal(read_networks, path, scale=16)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (GENES, ""),
        *((GENES.replace(",", mark), "") for mark in (" ", "\t", ";", ", ")),
        *((GENES.replace(",", mark).replace(".", ","), "") for mark in " \t;"),
        (GENES.replace("\n", ",\r"), ""),
        ("".join(f"[{row}],\n" for row in GENES.split()), ""),
        (GENES.replace("\n", ",0.3,nan\n"), "ignored 2 more genes"),
        (f"Generation 500\n\n{GENES}", "title: line 1"),
        (f"t0,t1,b0,b1,w00,w01,w10,w11\n{GENES}", "title: line 1"),
        (f"0,1,2,3,4,5,6,7\n{GENES}", "numbers the columns"),
    ],
)
def test_genotype_rows(content, note, saved, noted):
    networks, notes = noted(read_networks, saved(content), **DECLARED)
    assert networks.weights.tolist() == [[[1, 0.75], [-1, 0]], [[0.5, -0.25], [0.5, 0.5]]]
    assert networks.biases.tolist() == [[-0.5, 0.125], [0, 0]]
    assert networks.time_constants.tolist() == [[0.5, 0.25], [0.25, 1]]
    assert note in notes if note else not notes


def test_a_single_column_is_one_genotype(saved, refusal):
    column = GENES.split()[0].replace(",", "\n")
    assert (
        read_networks(saved(column), **DECLARED)[0]
        == read_networks(saved(GENES.split()[0]), **DECLARED)[0]
    )
    assert "line 7" in refusal(read_networks, saved(column.replace("0.75", "nan")), **DECLARED)


def test_two_whole_genes_are_not_one_decimal_number(saved):
    networks = read_networks(saved("1,5\n2,3\n"), **DECLARED | {"size": 1, "order": "bias,w"})
    assert networks.biases.tolist() == [[1], [2]]


def test_scales(saved, noted):
    path = saved(GENES)
    networks, notes = noted(read_networks, path, **DECLARED | {"scale": 16})
    assert networks[0].weights.tolist() == [[16, 12], [-16, 0]]
    assert networks[0].biases.tolist() == [-8, 2]
    assert "time constants have no scale" in notes
    for scale in ("10,bias=0:4,tau=1:9", {"weights": 10, "bias": (0, 4), "tau": (1, 9)}):
        network = read_networks(path, **DECLARED | {"scale": scale})[0]
        assert network.weights.tolist() == [[10, 7.5], [-10, 0]]
        assert (network.biases.tolist(), network.time_constants.tolist()) == ([1, 2.25], [7, 6])
    _, notes = noted(read_networks, saved(GENES.replace("0.75", "12")), **DECLARED | {"scale": 16})
    assert "line 1: a weight gene, 12, lies outside" in notes


@given(
    order=st.permutations(["tau", "bias", "gain", "W", "skip:2", "id"]),
    n=st.integers(1, 4),
    orientation=st.sampled_from(["from-to", "to-from"]),
)
def test_any_order(order, n, orientation, saved):
    random = np.random.default_rng(n)
    parts = {name: random.uniform(0.1, 1, n).tolist() for name in ("tau", "bias", "gain")}
    parts |= {"W": random.normal(size=n * n).tolist(), "skip:2": [9, 9], "id": ["best"]}
    path = saved(" ".join(str(gene) for name in order for gene in parts[name]))
    assert read_networks(path, size=n, order=order, scale=1, orientation=orientation)[
        0
    ] == ct.Network(
        np.reshape(parts["W"], (n, n)),
        parts["bias"],
        time_constants=parts["tau"],
        gains=parts["gain"],
        orientation=orientation,
        name="best",
    )


@pytest.mark.parametrize("option", DECLARED)
def test_nothing_about_genotypes_is_guessed(option, saved, refusal):
    assert f"--{option}" in refusal(read_networks, saved(GENES), **DECLARED | {option: None})


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (GENES.removesuffix(",0.5\n"), 2, "7 cells where line 1 has 8"),
        (GENES[:20], 1, "need 8"),
        (GENES.replace("0.75", "oops"), 1, "gene 7 is 'oops'"),
        (GENES.replace("0.75", ""), 1, "gene 7 is empty"),
        (GENES.replace("0.75", "").replace(",", "\t"), 1, "gene 7 is empty"),
        (GENES.replace("0.5", "-0.5", 1), 1, "tau=0.5:10"),
        (GENES.split()[0].replace(".", ","), 1, "decimal marks as well as separators"),
    ],
)
def test_faulty_genotypes_are_refused(content, line, cause, saved, refusal):
    message = refusal(read_networks, saved(content), **DECLARED)
    assert f", line {line}: " in message
    assert cause in message


@pytest.mark.parametrize(
    "options",
    [
        *(
            {"order": order}
            for order in ("tau,bias", "bias,bias,w", "bias,w,volume", "bias,w,skip:0")
        ),
        *({"scale": scale} for scale in (0, "x", "bias=16", "16,speed=2", "5:1", "1,5")),
        {"order": "gain,bias,weights", "scale": 16},
    ],
)
def test_a_bad_declaration_is_refused(options, saved):
    with pytest.raises(ct.InputError, match=r"order|scale|skip"):
        read_networks(saved(GENES), **DECLARED | options)
