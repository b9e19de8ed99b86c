"""P(M of N ACTIVE) as a polynomial in the χ, and in closed form (Eq. 7.2, 7.3 and 7.8)."""

from collections import Counter
from collections.abc import Callable
from functools import cache

import sympy

from symctsn.arithmetic.precision import bits_for
from symctsn.base import numbers
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, LimitError
from symctsn.base.numbers import IntegerLike
from symctsn.base.progress import track
from symctsn.element.symbolic.closed_chi import check_exact, closed_chi
from symctsn.element.symbols import chi_L, chi_R
from symctsn.model.architecture import Architecture, NetworkLike, size_of
from symctsn.model.assignment import Assignment, Catalogue
from symctsn.model.element import element_of
from symctsn.model.ensemble import Ensemble, read_ensemble
from symctsn.model.status import Chances
from symctsn.questions.closed_sum import closed_sum
from symctsn.questions.enclosure import job_of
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
    n: NetworkLike, m: IntegerLike | str, ensemble: Ensemble | None = None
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
    job = _read_job(n, m)
    instead = "probability_exact, or --exact"
    laws = read_ensemble(ensemble, symbolic=True)
    sigmoid = element_of(laws, "the formula in χ", instead).sigmoid
    graph = job.network
    if isinstance(graph, Architecture) and (graph.signs or graph.self_loops is not None):
        raise InputError(
            "the formula in χ is for elements and couplings that are all alike, but this "
            f"architecture has {'signs' if graph.signs else 'listed self-loops'}; use {instead}"
        )

    def chi(side: str, cell: Cell) -> sympy.Expr:
        symbol = chi_R if side == "R" else chi_L
        on, off, active = cell.counts
        return symbol(on, active) if sigmoid.lower == 0 else symbol(on, active, off)

    polynomial, cells = _polynomial_in_chances(job, Labels())
    return _in_terms_of_chi(polynomial, cells, chi)


@documented
def probability_exact(
    n: NetworkLike,
    m: IntegerLike | str,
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
    job = _read_job(n, m)
    catalogue = Catalogue(read_ensemble(ensemble))
    assignment = Assignment(catalogue, job.network)
    bistable = numbers.flag(bistable, "bistable")
    polynomial, cells = _polynomial_in_chances(
        job, Labels(assignment.kind_of, assignment.weight_of)
    )

    elements = {}
    chance_bistable = dict.fromkeys(assignment.kind_of, sympy.S.One)  # By the kind of element.
    for cell in cells:
        element = catalogue.element(cell.kind, cell.laws)
        check_exact(element, cell.counts, "probability")
        if bistable:
            chance_bistable[cell.kind], element = element.bistable()
        elements[cell] = element
    all_bistable = sympy.Mul(
        *(chance_bistable[kind] ** count for kind, count in Counter(assignment.kind_of).items())
    )

    def chi(side: str, cell: Cell) -> sympy.Expr:
        return closed_chi(side, elements[cell], cell.counts)

    return closed_sum(all_bistable * _in_terms_of_chi(polynomial, cells, chi))


def _read_job(n: object, m: object) -> Job:
    network = read_network(n)
    return job_of(network, [read_active(m).of(size_of(network))])


def _polynomial_in_chances(job: Job, labels: Labels) -> tuple[Polynomial, list[Cell]]:
    """The probability, by running the solvers on variables in place of numbers; and their cells.

    The variables 3i, 3i + 1 and 3i + 2 are the chances of ON, OFF and ACTIVE at the i-th cell.
    """
    refusal = LimitError(
        f"the formula for P({job.n - job.max_saturated} of {job.n}) "
        f"is past the limit of {MAX_TERMS:,} "
        f"terms, or of N − M = {MAX_SATURATED} (8 in a complete network), or its graph is too "
        "wide; ask for an M nearer N, or for digits alone"
    )
    if job.max_saturated > MAX_SATURATED:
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
        polynomial = plan.law(job, table, polynomials.ring)[job.max_saturated]
    except LimitError:
        raise refusal from None
    if polynomial.size > MAX_TERMS:
        raise refusal
    return polynomial, cells


def _in_terms_of_chi(
    polynomial: Polynomial, cells: list[Cell], chi: Callable[[str, Cell], sympy.Expr]
) -> sympy.Expr:
    """A polynomial in the chances, with Eq. 7.1 put in. Only the χ that it needs are formed."""
    chi = cache(chi)

    @cache
    def chance(variable: int) -> sympy.Expr:
        cell, status = cells[variable // 3], Chances._fields[variable % 3]
        if status == "on":
            return closed_sum(1 - chi("R", cell))
        if status == "off":
            return closed_sum(chi("L", cell))
        return closed_sum(chi("R", cell) - chi("L", cell))

    terms = []
    for coefficient, factors in track(list(polynomial.terms()), "terms"):
        number = sympy.Rational(int(coefficient.p), int(coefficient.q))
        terms.append(sympy.Mul(number, *(chance(variable) ** k for variable, k in factors)))
    return sympy.Add(*terms)
