"""Elimination, against the patterns, the reference figures, transfer matrices and samples."""

import math
import random
from contextlib import contextmanager
from functools import partial
from itertools import pairwise, permutations

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from reference_circuits import CASES
from scipy.stats import binomtest
from support import agree, circuits, close, ensembles, polynomial_laws

import symctsn as ct
from symctsn import Architecture
from symctsn.base import limits
from symctsn.solvers import plan
from symctsn.solvers.elimination import Elimination, planner
from symctsn.solvers.recurrence import Recurrence

pytestmark = pytest.mark.slow


class Lone(Recurrence):
    """For the parts that have only one group, which elimination leaves."""

    @classmethod
    def seconds(cls, problem, bits, time_limit):
        return 0 if len(problem.groups) == 1 else math.inf


@contextmanager
def only(*solvers):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(plan, "SOLVERS", solvers)
        yield


def by_both(question):
    with only(Recurrence):
        patterns = question()
    with only(Elimination, Lone):
        return patterns, question()


@st.composite
def digraphs(draw, most):
    n = draw(st.integers(2, most))
    signs = st.sampled_from(draw(st.sampled_from([[1, -1], [1, -1, 0], [0]])))
    pairs = st.sampled_from(list(permutations(range(n), 2)))
    signed = draw(st.dictionaries(pairs, signs, min_size=min(n, 2 * n - 3), max_size=3 * n))
    loops = draw(st.none() | st.dictionaries(st.integers(0, n - 1), signs))
    return Architecture(n, signed, signs=signed, self_loops=loops)


def sparse(n, edges, seed):
    """A signed graph whose edges join elements that are near in number, with many loops."""
    generator, signs = random.Random(seed), {}
    while len(signs) < edges:
        i = generator.randrange(n)
        signs[i, (i + generator.choice([-3, -2, -1, 1, 1, 2, 3])) % n] = generator.choice(
            [1, 1, -1]
        )
    return Architecture(n, signs, signs=signs, self_loops=dict.fromkeys(range(0, n, 5), 1))


def tangle(n, senders=4):
    """A graph that is far too wide."""
    generator = random.Random(n)
    return Architecture(n, [(i, j) for j in range(n) for i in generator.sample(range(n), senders)])


@pytest.mark.parametrize("name", CASES)
def test_the_reference_figures(name):
    graph, expected = CASES[name]
    assert agree(ct.distribution(graph, digits=33), expected, 32)
    m = graph.n // 2
    lower, upper = ct.probability_bounds(graph, m)
    assert lower <= sympy.Float(expected[m], 40) <= upper


@settings(max_examples=40)
@given(digraphs(7), ensembles(["logistic", "tanh"]), st.booleans())
def test_against_the_patterns(graph, ensemble, bistable):
    """Their digits are the same, and so are their exact zeros."""
    options = {"ensemble": ensemble, "method": "certified"}
    for question in (
        lambda: list(ct.distribution(graph, bistable=bistable, **options)),
        lambda: ct.probability(graph, graph.n - 2, **options),
        lambda: dict(ct.joint_distribution(graph, **options)),
        lambda: list(ct.element_probabilities(graph, **options)),
    ):
        first, second = by_both(question)
        assert first == second


@settings(max_examples=10)
@given(circuits(polynomial_laws(), most=5))
def test_with_rules_and_any_law(case):
    first, second = by_both(lambda: list(ct.distribution(*case, digits=12)))
    assert first == second


@pytest.mark.filterwarnings("ignore:.*unclipped")
@pytest.mark.parametrize(
    "options",
    [
        {"ensemble": ct.Ensemble(ct.Normal(0, 2), ct.Normal(1, 3), 0), "digits": 8},
        {"ensemble": ct.Ensemble(sigmoid="erf", connectivity="0.6"), "digits": 12},
        {"method": "gaussian"},
    ],
    ids=["normal", "erf", "gaussian"],
)
def test_with_any_method(options):
    signs = {(0, 1): 1, (1, 2): -1, (2, 0): -1, (1, 0): -1, (2, 3): 1, (0, 3): 1}
    graph = Architecture(4, signs, signs=signs)
    first, second = by_both(lambda: list(ct.distribution(graph, **options)))
    assert first == second


@pytest.mark.parametrize(("n", "edges", "seed"), [(25, 45, 1), (60, 100, 2), (150, 210, 3)])
def test_against_a_sample(n, edges, seed):
    graph, ensemble = sparse(n, edges, seed), ct.Ensemble(bias=(-6, 4), connectivity="0.9")
    drawn = ct.sample(graph, ensemble, count=40_000, seed=seed)
    law, chances = ct.distribution(graph, ensemble), ct.element_probabilities(graph, ensemble)
    pairs = [*zip(drawn.probabilities, law, strict=True)]
    pairs += [(seen.on, exact.on) for seen, exact in zip(drawn.elements, chances, strict=True)]
    tests = [binomtest(round(share * drawn.count), drawn.count, float(p)) for share, p in pairs]
    assert min(test.pvalue for test in tests) > 1e-5
    assert close(law.mean(), sum(element.active for element in chances), 28)


def test_both_tails_of_a_long_chain_against_a_transfer_matrix():
    chi = partial(ct.chi, digits=45, method="certified")
    senders = [{"on": 1}, {"off": 1}]
    step = sympy.Matrix([[1 - chi("R", **sender), chi("L", **sender)] for sender in senders])
    law = ct.distribution(Architecture.chain(1000))
    assert close(law[0], sum(sympy.Matrix([[1 - chi("R"), chi("L")]]) * step**999), 29)
    stay = chi("R", active=1) - chi("L", active=1)
    assert close(law[1000], (chi("R") - chi("L")) * stay**999, 29)


def test_a_hub_costs_only_its_counts():
    """Given the source, the hub's 30 senders are independent."""
    graph = Architecture(32, [(0, i) for i in range(1, 31)] + [(i, 31) for i in range(1, 31)])
    first, second = by_both(lambda: list(ct.distribution(graph, method="certified")))
    assert first == second


def test_zeros_are_exact_on_a_ring_that_cannot_start_itself():
    """An element is OFF unless its sender can be ON, and ON if that is."""
    stuck = ct.Ensemble(bias=(-5, -3), weight=(9, 10), self_weight=0)
    assert [*map(str, ct.distribution(Architecture.ring(40), stuck, digits=2))] == [
        *"0" * 40,
        "1.0",
    ]
    elements = ct.element_probabilities(Architecture.ring(40), stuck)
    assert {(chances.on, chances.off) for chances in elements} == {(0, 0)}


def test_zeros_between_other_values_are_exact():
    """Each element of a chain has a follower that always takes its status, so M is even."""
    graph = Architecture(300, [*pairwise(range(150)), *((i, i + 150) for i in range(150))])
    followers = {range(150, 300): {"bias": -5, "self_weight": 0}}
    ensemble = ct.Ensemble(elements=followers, couplings={(..., range(150, 300)): 10})
    law = ct.distribution(graph, ensemble)
    assert set(law[1::2]) == {0}
    assert agree(law[::2], ct.distribution(Architecture.chain(150)), 29)


def test_a_wide_graph_is_refused_with_what_can_still_be_had():
    graph = tangle(100)
    with pytest.raises(
        ct.LimitError, match=r"too wide.*all ACTIVE.*M from 98 up.*sample"
    ) as caught:
        ct.distribution(graph)
    assert "elements=" in str(caught.value)
    assert 0 < ct.probability(graph, 98, digits=5) < 1


def test_tables_past_the_limit_on_memory_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_TABLE_BYTES", 1e4)
    with pytest.raises(ct.LimitError, match="too wide"):
        ct.distribution(sparse(31, 60, 9))


def test_a_few_elements_need_only_their_ancestors(run, tmp_path):
    edges = [(0, 1), (1, 0), (1, 2), (2, 3), *((i + 3, j + 3) for i, j in tangle(1200).edges)]
    graph = Architecture(1203, edges, [f"g{i}" for i in range(1203)])
    ensemble = ct.Ensemble(elements={"g2": {"bias": (0, 3)}, "g900": {"bias": 1}})
    few = ct.element_probabilities(graph, ensemble, elements=["g2", 0])
    alone = ct.element_probabilities(
        Architecture(3, edges[:3]), ct.Ensemble(elements={2: {"bias": (0, 3)}})
    )
    assert (few.names, list(few), few["g0"]) == (("g2", "g0"), [alone[2], alone[0]], alone[0])
    assert few.plot().figure
    for wrong, cause in [("g3", "past the limit"), ("x", "no element named"), ([], "names no")]:
        with pytest.raises(ct.InputError, match=cause):
            ct.element_probabilities(graph, elements=wrong)
    (path := tmp_path / "g.txt").write_text("".join(f"g{i} g{j}\n" for i, j in edges))
    out = run("probability", "--architecture", path, "--element", "g1", "--format", "csv").out
    assert [line.split(",")[0] for line in out.splitlines()] == ["element", "g1"]


def test_tune_and_sweep_plan_a_graph_once(monkeypatch):
    graph, compile_program, plans = sparse(16, 24, 4), planner.compile_program, []

    def counted(*given):
        plans.append(compile_program(*given))
        return plans[-1]

    monkeypatch.setattr(planner, "compile_program", counted)
    planner.planner_of.cache_clear()
    rows = ct.sweep(graph, bias=[2, 4], gain=[1, 2], digits=6, workers=1)
    assert (len(rows), len(plans)) == (4 * 17, 1)
    tuned = ct.tune(graph, m=8, vary="bias", at_least="0.05", within=(4, 40), digits=6)
    assert tuned.probability >= 0.05
    assert len(plans) == 2


def test_an_element_with_too_many_counts_of_inputs_is_refused():
    graph = Architecture(15, [*pairwise(range(14)), *((i, 14) for i in range(14))])
    with pytest.raises(ct.LimitError, match="element '14' has too many inputs: 14"):
        ct.distribution(graph, ct.Ensemble(couplings={(i, 14): (-i - 1, 3) for i in range(14)}))
