"""P(M of N ACTIVE) as a polynomial in the χ, and in closed form (Eq. 7.2, 7.3 and 7.8)."""

from collections import Counter
from collections.abc import Callable
from functools import cache

import sympy

from symctsn.arithmetic.precision import bits_for
from symctsn.base import numbers
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, LimitError
from symctsn.base.progress import track
from symctsn.element.exact import check_exact, closed_chi
from symctsn.element.symbols import chi_L, chi_R
from symctsn.model.architecture import Architecture, size_of
from symctsn.model.assignment import Assignment, Catalogue
from symctsn.model.element import element_of
from symctsn.model.ensemble import Ensemble, read_ensemble
from symctsn.model.status import Chances
from symctsn.questions.closed_sum import closed_sum
from symctsn.questions.refusals import read_network
from symctsn.questions.settings import read_active
from symctsn.solvers.components import Labels
from symctsn.solvers.plan import Job, Plan
from symctsn.solvers.polynomials import Polynomial, Polynomials
from symctsn.solvers.solver import Cell

MAX_SATURATED = 12
"""N − M, in a formula."""

MAX_TERMS = 12_000
"""Products of chances that a formula sums. A complete network has 11,144 at N − M = 8."""

_MAX_SECONDS = 5  # Estimated for the same plan on numbers.


@documented
def probability_formula(
    n: int | Architecture, m: int | str, ensemble: Ensemble | None = None
) -> sympy.Expr:
    r"""The probability that exactly `m` of `n` elements stay ACTIVE, as a formula in χ.

    It holds for any laws that all elements and couplings share, and comes from the solvers that
    give the numbers.

    Parameters
    ----------
    n, m
    ensemble : Ensemble, optional
        Only its sigmoid matters. If that has a lower limit other than 0, as tanh has, each χ
        has the count of OFF inputs too.

    Returns
    -------
    sympy.Expr
        A polynomial in `chi_R` and `chi_L`. In a complete network it has 1, 2, 7, 24, 82, 280,
        956, 3264 and 11,144 terms, for n − m from 0 to 8.

    Raises
    ------
    InputError
        If signs, listed self-loops, or laws for some elements or couplings give the elements
        different χ. `probability_exact` takes those.
    LimitError
        If it would have too many terms.

    Notes
    -----
    This is Eq. 7.2, written out as a sum of products of the chances of Eq. 7.1:
    :math:`1 - {}_R\chi`, :math:`{}_L\chi` and :math:`{}_R\chi - {}_L\chi`. With m = n − 1 it is
    Eq. 7.9.

    Examples
    --------
    >>> import symctsn as ct
    >>> ct.probability_formula(3, "N")
    (chi_R(0, 2) - chi_L(0, 2))**3
    >>> ct.probability_formula(1, 0, ct.Ensemble(sigmoid="tanh"))
    -chi_R(0, 0, 0) + chi_L(0, 0, 0) + 1
    """
    job, laws = _job(n, m), read_ensemble(ensemble, symbolic=True)
    instead = "probability_exact, or --exact"
    sigmoid = element_of(laws, "the formula in χ", instead).sigmoid
    if isinstance(graph := job.network, Architecture) and (
        graph.signs or graph.self_loops is not None
    ):
        raise InputError(
            "the formula in χ is for elements and couplings that are all alike, but this "
            f"architecture has {'signs' if graph.signs else 'listed self-loops'}; use {instead}"
        )

    def chi(side: str, cell: Cell) -> sympy.Expr:
        on, off, active = cell.counts
        return (chi_R if side == "R" else chi_L)(on, active, *[off] * (sigmoid.lower != 0))

    return _expression(*_solve(job, Labels()), chi)


@documented
def probability_exact(
    n: int | Architecture,
    m: int | str,
    ensemble: Ensemble | None = None,
    *,
    bistable: bool = False,
) -> sympy.Expr:
    r"""The probability that exactly `m` of `n` elements stay ACTIVE, in closed form.

    This is `probability_formula` with `chi_exact` put in. It also takes signs, listed
    self-loops, and laws for some elements or couplings.

    Parameters
    ----------
    n, m, ensemble, bistable

    Returns
    -------
    sympy.Expr
        An exact constant, which `sympy.N` evaluates. It repeats each χ in many terms, so at
        n − m = 6 it evaluates in under a second but prints as megabytes.

    Raises
    ------
    InputError
        If the sigmoid is not the logistic function or tanh, or a law has a normal part.
    LimitError
        If it would have too many terms, or an element has too many inputs.

    Notes
    -----
    This is the paper's :math:`P(\tilde{\mathcal R}_M^N)` of Eq. 7.2, with no quadrature.

    Examples
    --------
    >>> import symctsn as ct
    >>> ct.probability_exact(2, 1, ct.Ensemble(self_weight=(-4, 4)))
    104369/480000
    """
    job, catalogue = _job(n, m), Catalogue(read_ensemble(ensemble))
    own, bistable = Assignment(catalogue, job.network), numbers.flag(bistable, "bistable")
    solved, cells = _solve(job, Labels(own.kind_of, own.weight_of))
    elements, shares = {}, dict.fromkeys(own.kind_of, sympy.S.One)
    for cell in cells:
        elements[cell] = catalogue.element(cell.kind, cell.laws)
        check_exact(elements[cell], cell.counts, "probability")
        if bistable:
            shares[cell.kind], elements[cell] = elements[cell].bistable()
    share = sympy.Mul(*(shares[kind] ** size for kind, size in Counter(own.kind_of).items()))
    total = _expression(solved, cells, lambda side, at: closed_chi(side, elements[at], at.counts))
    return closed_sum(share * total)


def _job(n: object, m: object) -> Job:
    size = size_of(network := read_network(n))
    return Job(network, size - read_active(m).of(size))


def _solve(job: Job, labels: Labels) -> tuple[Polynomial, list[Cell]]:
    """The answer, and some cells. Its variables are their chances of each status, in turn."""
    refusal = LimitError(
        f"the formula for P({job.n - job.budget} of {job.n}) is past the limit of {MAX_TERMS:,} "
        f"terms, or of N − M = {MAX_SATURATED} (8 in a complete network), or its graph is too "
        "wide; ask for an M nearer N, or for digits alone"
    )
    if job.budget > MAX_SATURATED:
        raise refusal
    try:
        plan = Plan({job: labels}, bits_for(1))
        if plan.seconds > _MAX_SECONDS:
            raise refusal
        cells = sorted(plan.cells)
        polynomials = Polynomials(3 * len(cells))
        table = {
            cell: Chances(*polynomials.variables[3 * i : 3 * i + 3]) for i, cell in enumerate(cells)
        }
        solved = plan.law(job, table, polynomials.ring)[job.budget]
    except LimitError:
        raise refusal from None
    if solved.size > MAX_TERMS:
        raise refusal
    return solved, cells


def _expression(
    solved: Polynomial, cells: list[Cell], chi: Callable[[str, Cell], sympy.Expr]
) -> sympy.Expr:
    """A polynomial in the chances, with Eq. 7.1 put in. Only the χ that it needs are formed."""
    chi = cache(chi)

    @cache
    def chance(variable: int) -> sympy.Expr:
        cell, status = cells[variable // 3], Chances._fields[variable % 3]
        if status == "active":
            return closed_sum(chi("R", cell) - chi("L", cell))
        return closed_sum(1 - chi("R", cell) if status == "on" else chi("L", cell))

    terms = (
        sympy.Mul(sympy.Rational(int(c.p), int(c.q)), *(chance(i) ** k for i, k in factors))
        for c, factors in track([*solved.terms()], "terms")
    )
    return sympy.Add(*terms)
