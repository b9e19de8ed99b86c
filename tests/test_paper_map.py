"""The page that maps the paper to the code names real calls and files, and its rows are true."""

import ast
import math
import re
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
import sympy

import symctsn as ct

DOCS = Path(__file__).parents[1] / "docs"
PAGE = (DOCS / "paper.md").read_text("utf-8")
ROWS = re.findall(r"^\| (.*) \| (.*) \| `(.*)` \| \[(.*)\]\((.*)\)(?:, `(\w+)`)? \|$", PAGE, re.M)
CALLS = {symbol: call for symbol, _, call, *_ in ROWS}

EQUATIONS = {1: 1, 2: 2, 3: 3, 4: 2, 5: 2, 6: 2, 7: 9, "A": 3}  # How many each section numbers.
VALUES = {"N": 4, "M": 2, "U": 1, "D": 1, "A": 2, "n": 2, "m": 1, "a": 0, "b": 1, "c": 2, "d": 4}
BOUNDS = {"w_min": -10, "w_max": 10, "theta_min": -10, "theta_max": 10}


def value(call, **counts):
    names = {name: getattr(ct, name) for name in ct.__all__}
    network = ct.Network([[5]], [-2], orientation="to-from")
    return eval(call, names | VALUES | BOUNDS | counts | {"network": network, "comb": math.comb})


def test_every_row_is_read_and_every_numbered_equation_has_one():
    assert len(ROWS) == len(re.findall(r"^\|.*symctsn/", PAGE, re.M))
    cited = {n for _, where, *_ in ROWS if "Eq." in where for n in re.findall(r"\w\.\d", where)}
    assert {f"{s}.{k + 1}" for s, count in EQUATIONS.items() for k in range(count)} <= cited


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row[2])
def test_the_call_runs_and_the_file_holds_it(row):
    _, _, call, shown, link, name = row
    assert value(call) is not None
    plt.close("all")
    assert link == f"../symctsn/{shown}"
    source = (DOCS / link).read_text("utf-8")
    if "printed" in link:
        assert re.search(r'"(?:eq-)?(.+?)"', call)[1] in source
    else:
        defined = [getattr(node, "name", None) for node in ast.walk(ast.parse(source))]
        assert (name or re.search(r"(\w+)\(", call)[1]) in defined


def test_the_rows_of_section_7_give_the_probability_of_one_saturated_element():
    """With one element saturated there is no overlap, so S is that element's own chance."""
    on, off, active = (CALLS[rf"${{}}^N P_D^U(\text{{{s}}})$"] for s in ("ON", "OFF", "ACTIVE"))
    (term,) = (call for symbol, call in CALLS.items() if "binom" in symbol)
    for own, counts in [(on, {"U": 1, "D": 0, "M": 3}), (off, {"U": 0, "D": 1, "M": 3})]:
        assert math.isclose(value(CALLS["${}^N S_D^U$"], **counts), value(own, **counts))
        others = value(CALLS["${}^N A_D^U$"], **counts)
        assert math.isclose(others, value(active, **counts) ** 3, rel_tol=1e-14)
        assert math.isclose(4 * value(own, **counts) * others, value(term, **counts), rel_tol=1e-14)


def test_chi_is_the_integral_of_the_rows_for_f_and_rho():
    from scipy.integrate import quad

    f = sympy.lambdify(ct.x, value(CALLS["$F_R(x)$"]), "mpmath")
    rho = value(CALLS[r"$\rho_R^{U,A}(x)$"]).lambdify()
    total, _ = quad(lambda x: float(f(x).real) * rho(x), -30, 10, points=[-20, -12, -10, 0, 2, 8])
    assert math.isclose(total, value(CALLS[r"${}_R\chi^{U,A}$"]), rel_tol=1e-7)
