"""Each seam takes one more from outside the package. docs/architecture.md describes these toys."""

import json
import math
import pickle
import subprocess
import sys
import textwrap
from collections import Counter
from dataclasses import dataclass
from math import comb

import numpy as np
import pytest
import sympy
from flint import arb
from matplotlib.figure import Figure
from scipy.stats import binomtest
from support import close
from sympy import S

import symctsn as ct
from symctsn.base import numbers
from symctsn.display.plots.registry import picture
from symctsn.element.methods import METHODS
from symctsn.element.methods.method import Method
from symctsn.model.laws.law import Law
from symctsn.model.status import Chances, Inputs
from symctsn.piecewise.boxes import box, point_mass
from symctsn.results.result import Result
from symctsn.results.table import Table
from symctsn.solvers import plan
from symctsn.solvers.solver import Cell, Solver


@dataclass(frozen=True)
class Wedge(Law):
    """A density that rises in a straight line from `start` to `end`."""

    start: int
    end: int

    record_keys = ("wedge",)

    @property
    def density(self):
        width = S(self.end - self.start)
        return box(S(0), width, degree=1).convolve(point_mass(S(self.start))) * 2 / width**2

    def draw(self, shares):
        return self.start + (self.end - self.start) * np.sqrt(shares)

    def record(self):
        return {"wedge": [self.start, self.end]}

    @classmethod
    def from_record(cls, record, name, read_inner):
        return cls(*numbers.row(record["wedge"], "wedge", "start", "end"))

    def __str__(self):
        return f"wedge from {self.start} to {self.end}"


@dataclass(frozen=True)
class Gapped(Law):
    """Uniform on [−6, −2] or on [3, 9], or else exactly 5, each a third of the time."""

    @property
    def density(self):
        return (ct.box_power(1, -6, -2) / 4 + ct.box_power(1, 3, 9) / 6 + point_mass(S(5))) / 3

    def draw(self, shares):
        third, within = np.divmod(3 * shares, 1)
        return np.choose(third.astype(int), [-6 + 4 * within, 3 + 6 * within, 5])

    def record(self):
        return "gapped"

    def __str__(self):
        return "gapped"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("ensemble", "bistable"),
    [
        (ct.Ensemble(weight=Wedge(-9, 6)), False),
        (ct.Ensemble(bias=Wedge(-12, 5), weight=Wedge(-4, 3), connectivity="2/3"), True),
        (ct.Ensemble(bias=Gapped(), weight=Wedge(-3, 2), sigmoid="tanh"), False),
        (ct.Ensemble(weight=Gapped(), self_weight=Gapped()), False),
        (ct.Ensemble(self_weight=Gapped()), True),
        (ct.Ensemble(self_weight=Wedge(-3, 9), sigmoid="tanh"), False),
        (ct.Ensemble(self_weight=Wedge(-3, 9)), True),
    ],
    ids=str,
)
def test_a_law_serves_the_exact_route_and_sampling(ensemble, bistable):
    exact = ct.distribution(4, ensemble, bistable=bistable)
    assert exact == ct.distribution(4, ensemble, bistable=bistable, method="certified")
    drawn = ct.sample(4, ensemble, count=400_000, seed=1, bistable=bistable)
    for hits, chance in zip(drawn.counts, exact, strict=True):
        assert binomtest(hits, drawn.count, float(chance)).pvalue > 1e-4


@pytest.mark.slow
def test_a_law_has_densities_closed_forms_text_and_a_record():
    ensemble = ct.Ensemble(bias=Wedge(-12, 5), weight=Wedge(-4, 3), self_weight=Gapped())
    assert ct.input_density("R", on=1, ensemble=ensemble)(0) == sympy.Rational(8, 49)
    closed = ct.chi_exact("L", 1, 1, ensemble).evalf(40)
    assert close(closed, ct.chi("L", 1, 1, ensemble), 29)
    alone = ct.boundary("R", ensemble).subs(ct.x, 0).evalf(40)
    assert close(alone, ct.chi("R", ensemble=ensemble), 29)
    result = ct.distribution(2, ensemble, digits=5)
    assert "bias wedge from -12 to 5" in repr(result)
    assert json.loads(result.to_json())["ensemble"]["weight"] == {"wedge": [-4, 3]}


def test_a_law_survives_pickling():
    mixed = ct.Mixture([(Wedge(-4, 3).clipped(0, 2), "1/2"), (Gapped(), "1/2")])
    result = ct.distribution(2, ct.Ensemble(bias=Wedge(-12, 5), weight=mixed), digits=5)
    loaded = pickle.loads(pickle.dumps(result))
    assert loaded == result
    assert loaded.ensemble.bias == Wedge(-12, 5)
    assert loaded.ensemble.weight == mixed


def test_a_law_is_read_from_an_ensembles_file(tmp_path):
    path = tmp_path / "laws.toml"
    path.write_text(
        "bias = { wedge = [-12, 5] }\n"
        "weight = { mixture = [[{ wedge = [-4, 3], clipped = [0, 2] }, 0.5], [0, 0.5]] }\n"
    )
    mixed = ct.Mixture([(Wedge(-4, 3).clipped(0, 2), "1/2"), (0, "1/2")])
    assert ct.read_ensemble(path) == ct.Ensemble(bias=Wedge(-12, 5), weight=mixed)
    for text, cause in [
        ("{ wedg = [0, 1] }", "did you mean 'wedge'"),
        ("{ wedge = [0] }", r"wedge must be \[start, end\]"),
        ("{ wedge = [0, 1], normal = [0, 1] }", "just one of uniform, .* and wedge"),
    ]:
        path.write_text(f"bias = {text}")
        with pytest.raises(ct.InputError, match=cause):
            ct.read_ensemble(path)


def test_a_law_cannot_take_the_key_of_another():
    with pytest.raises(TypeError, match="'uniform' already stands for Uniform"):

        class Flat(Wedge):
            record_keys = ("uniform",)


@pytest.mark.slow
def test_a_new_module_in_the_folder_of_laws_is_found_by_files_and_pickles(tmp_path):
    module = """
        from symctsn.model.laws.normal import Normal

        class Standard(Normal):
            record_keys = ("standard",)

            @classmethod
            def from_record(cls, record, name, read_inner):
                return cls()
    """
    (tmp_path / "standard.py").write_text(textwrap.dedent(module))
    (tmp_path / "laws.toml").write_text("bias = { standard = true }")

    def in_new_process(code, given=b""):
        start = (
            "import pickle, sys, symctsn as ct, symctsn.model.laws as laws; "
            "laws.__path__.append(sys.argv[1]); "
        )
        return subprocess.check_output([sys.executable, "-c", start + code, tmp_path], input=given)

    data = in_new_process(
        "pickle.dump(ct.read_ensemble(sys.argv[1] + '/laws.toml').bias, sys.stdout.buffer)"
    )
    assert b"symctsn.model" not in data
    name = in_new_process("print(type(pickle.load(sys.stdin.buffer)).__name__)", data)
    assert name.strip() == b"Standard"


def test_a_method_refuses_a_law_that_it_cannot_take():
    cause = "uniform bias and self-weight, not wedge from 0 to 9; use the quadrature"
    with pytest.raises(ct.InputError, match=cause):
        ct.probability(2, 2, ct.Ensemble(self_weight=Wedge(0, 9)), method="gaussian")


class Deaf(Method):
    """Ignores every input: a third of the elements are ON, and a sixth OFF."""

    approximation = "ignoring the inputs"

    @classmethod
    def check(cls, element):
        if element.connectivity != 1:
            raise ct.InputError("the deaf method needs every coupling")

    def seconds(self, bits):
        return 0

    def saturated(self, side):
        return dict.fromkeys(self.cells, arb(1) / (3 if side == "R" else 6))


def test_a_method_serves_every_question(monkeypatch, run, refused):
    monkeypatch.setitem(METHODS, "deaf", Deaf)
    law = ct.distribution(5, method="deaf")
    assert all(close(law[m], sympy.Rational(comb(5, m), 32), 29) for m in range(6))
    assert close(ct.chi("R", on=2, method="deaf"), sympy.Rational(2, 3), 29)
    assert "by ignoring the inputs" in run("probability 3 --joint --method deaf").out
    assert "needs every coupling" in refused("probability 3 --method deaf --connectivity 0.5")


class Lone(Solver):
    """Solves an element with no links, whose chances are its law."""

    cells = (Cell(0, (0,), Inputs(0, 0, 0)),)

    cost = 0

    @classmethod
    def seconds(cls, problem, bits, time_limit):
        return cls.cost if problem.groups == ((1, (), 0),) else math.inf

    def law(self, table, ring):
        on, off, _ = table[self.cells[0]]
        law = Counter({0: 1 - on - off, 1: off})
        law[self.problem.on_exponent] += on
        return law

    def marginals(self, table, ring):
        return [Chances(*table[self.cells[0]])]


@pytest.mark.parametrize(("cost", "chosen"), [(0, True), (1, False)])
def test_the_cheapest_solver_that_accepts_a_component_gets_it(monkeypatch, cost, chosen):
    graph, made = ct.Architecture(5, [(0, 1), (1, 2)]), []
    questions = ct.distribution, ct.joint_distribution, ct.element_probabilities
    expected = [ask(graph) for ask in questions]

    class Counted(Lone):
        def __init__(self, problem):
            super().__init__(problem)
            made.append(problem)

    Counted.cost = cost
    monkeypatch.setattr(plan, "SOLVERS", [*plan.SOLVERS, Counted])
    assert [ask(graph) for ask in questions] == expected
    assert len(made) == 4 * chosen  # For their chances, the two lone elements are planned apart.


def test_a_solver_that_subtracts_serves_formulas_too(monkeypatch):
    graph = ct.Architecture(3)
    expected = ct.probability_formula(graph, 2)
    monkeypatch.setattr(plan, "SOLVERS", [Lone])
    assert sympy.expand(ct.probability_formula(graph, 2) - expected) == 0


class Squares(Result):
    def _table(self):
        return Table(["Squares"], ["k", "square"], [(k, sympy.Rational(k, 2) ** 2) for k in (1, 3)])


def test_a_result_has_every_format_from_its_table():
    result = Squares()
    assert repr(result) == "Squares\n\nk  square\n1  1/4\n3  9/4"
    assert ">9/4</td>" in result._repr_html_()
    assert result.to_csv() == "k,square\n1,1/4\n3,9/4\n"
    assert json.loads(result.to_json())["results"][1] == {"k": 3, "square": "9/4"}
    assert r"$3$ & $\frac{9}{4}$" in result.to_latex()
    assert result.to_frame()["square"].tolist() == [0.25, 2.25]
    with pytest.raises(ct.InputError, match="cannot plot"):
        result.plot()
    picture.register(Squares, lambda result, ax: ax.plot([1, 3], [0.25, 2.25]))
    assert len(result.plot(Figure().add_subplot()).lines) == 1
