"""Ensembles in TOML, and edge lists with signs."""

import pytest
import sympy
import tomlkit
from hypothesis import given
from support import circuits, normal_laws, polynomial_laws

import symctsn as ct
from symctsn.model.ensemble import as_record

TEXT = """\
bias = { normal = [0, 2], clipped = [-3, inf] }
weight = { mixture = [[[-8, -2], 0.25], [0, "3/4"]] }  # Mostly absent.
sigmoid = "algebraic"
sigmoid_range = [0, 1]

[[elements]]
which = ["tâche"]
self_weight = 0
input = [0, 10]

[[couplings]]
from = ["inhibitor", 0]
weight = [-12, 0]
"""
MEANT = ct.Ensemble(
    ct.Normal(0, 2).clipped(-3, None),
    ct.Mixture([((-8, -2), "1/4"), (0, "3/4")]),
    sigmoid=ct.Sigmoid("algebraic", range=(0, 1)),
    elements={"tâche": {"self_weight": 0, "input": (0, 10)}},
    couplings={(("inhibitor", 0), ...): (-12, 0)},
)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_file_reads_however_it_was_saved(saved, encoding, end):
    assert ct.read_ensemble(saved(TEXT.replace("\n", end).encode(encoding), "e.toml")) == MEANT


def test_numbers_are_exact_decimals(saved):
    ensemble = ct.read_ensemble(saved("bias = 0.1000000000000000000000001", "e.toml"))
    assert ensemble.bias.lower == sympy.Rational(10**24 + 1, 10**25)


@pytest.mark.slow
@given(circuits(polynomial_laws() | normal_laws()))
def test_an_ensembles_record_reads_back(saved, circuit):
    assert ct.read_ensemble(saved(tomlkit.dumps(as_record(circuit[1])), "e.toml")) == circuit[1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("wieght = [0, 1]", "'weight'"),
        ("self-weight = 0", "'self_weight'"),
        ("bias = { nromal = [0, 1] }", "'normal'"),
        ("[[element]]\nbias = 0", "'elements'"),
        ("[[elements]]\nwich = 0\nbias = 0", "'which'"),
        ("[[couplings]]\nform = 0\nweight = 0", "'from'"),
        ("[[couplings]]\nweight = 0\nbias = 0", "above the first entry"),
        ("[elements]\nbias = 0", "[[elements]]"),
        ("bias = { normal = [0, -1] }", "must not be negative"),
        ("bias = { normal = [0, inf] }", "must be finite"),
        ("bias = { normal = [0, 1], uniform = [0, 1] }", "just one of"),
        ("bias = { mixture = [[0, 0.5], [1, 0.6]] }", "sum to 1"),
        ("bias = { mixture = [[0, -0.5], [1, 1.5]] }", "must not be negative"),
        ("bias = { uniform = [0, 1], truncated = [2, 3] }", "no mass"),
        ("bias = { pieces = [[0, 1, [3, -4]]] }", "negative at x"),
        ("bias = " + "{ law = " * 20 + "0" + " }" * 20, "nested past the limit"),
        ("bias = " + "[" * 5000, "nested past the limit"),
        ("bias = 1e999999999", "limit"),
        ("bias = true", "must be"),
        ("bias = 2026-01-01", "must be"),
        ("bias = [0, 1", "not TOML"),
    ],
    ids=lambda text: text[:30],
)
def test_a_bad_file_gets_one_line(saved, refusal, refused, text, cause):
    path = saved(text, "e.toml")
    assert cause in refusal(ct.read_ensemble, path)
    assert cause in refused("probability", 2, "--ensemble", path)


@pytest.mark.parametrize(
    "text",
    [
        "from,to,sign\na,b,+\nb,c,-\nc,c,+\nc,a,\n",
        "source;note;target;weight\na;x;b;0,5\nb;y;c;-2\nc;z;c;1\nc;w;a;0\n",
        "a b activates\nb c Inhibits\nc c +\nc a ?\n",
    ],
)
def test_signs_and_self_loops_come_from_an_edge_list(saved, noted, text):
    graph, notes = noted(ct.read_architecture, saved(text), signed=True, self_loops="listed")
    assert "read as unsigned" in notes
    assert (graph.signs, graph.self_loops) == ({(0, 1): 1, (1, 2): -1}, {2: 1})
    plain, _ = noted(ct.read_architecture, saved(text))
    assert plain == ct.Architecture(3, graph.edges, "abc")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,b\nb,a\n", "no edge has a sign"),
        ("from,to,colour\na,b,red\n", "no edge has a sign"),
        ("from,to,sign\na,b,+\nb,a,maybe\n", "'maybe' is not a sign"),
        ("a,b,1\nb,a,2\n", "code for inhibition"),
    ],
)
def test_doubtful_signs_are_refused(saved, refusal, text, cause):
    assert cause in refusal(ct.read_architecture, saved(text), signed=True)
