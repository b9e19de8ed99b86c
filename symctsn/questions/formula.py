"""P(M of N ACTIVE) as a polynomial in the χ, and in closed form (Eq. 7.2, 7.3 and 7.8)."""

from collections import Counter
from collections.abc import Callable
from functools import cache, partial

import sympy

from symctsn.arithmetic.balls import from_fmpq
from symctsn.arithmetic.collected import collected, shortest
from symctsn.arithmetic.precision import bits_for
from symctsn.base import numbers
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, LimitError, quote
from symctsn.base.numbers import IntegerLike
from symctsn.base.progress import track
from symctsn.element.symbolic.closed_chi import check_exact, closed_chi
from symctsn.element.symbolic.closed_form import closed_form
from symctsn.element.symbolic.near import PointLike, as_given, closed_near
from symctsn.element.symbols import chi_L, chi_R
from symctsn.model.architecture import Architecture, NetworkLike, size_of
from symctsn.model.assignment import Assignment, Catalogue
from symctsn.model.element import element_of
from symctsn.model.ensemble import Ensemble, read_ensemble
from symctsn.model.status import Chances, Status
from symctsn.piecewise.terms import exceeds
from symctsn.questions.enclosure import job_of
from symctsn.questions.refusals import read_network
from symctsn.questions.settings import read_active
from symctsn.solvers.components import Group, Labels
from symctsn.solvers.plan import Job, Plan
from symctsn.solvers.polynomials import Polynomial, Polynomials
from symctsn.solvers.recurrence import Recurrence
from symctsn.solvers.solver import ACTIVE, Cell, ChanceTable, Problem

MAX_SATURATED = 12
"""N − M, in a formula."""

MAX_SATURATED_COMPLETE = 8
"""N − M in a complete network, where the next has more than `MAX_TERMS`."""

MAX_TERMS = 12_000
"""Products of chances that a formula sums. A complete network has 11,144 at N − M = 8."""

_MAX_SECONDS = 5  # Estimated for the same plan on numbers.

Chi = Callable[[str, Cell], sympy.Expr]
"""χ on a side, at a cell."""


@documented
def probability_formula(
    n: NetworkLike | sympy.Expr, m: IntegerLike | str | sympy.Expr, ensemble: Ensemble | None = None
) -> sympy.Expr:
    r"""The probability that exactly `m` of `n` elements stay ACTIVE, as a formula in χ.

    It holds for any laws that all elements and couplings share, and comes from the solvers that
    give the numbers.

    Parameters
    ----------
    n : int or Architecture or sympy.Symbol
        The size N of a complete network, or a graph. With a symbol for N, `m` must be "N" or
        "N-K", and the formula holds for every N above K.
    m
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
        different χ. `probability_exact` takes those. Or if N is a symbol and M is a count.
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
    >>> import sympy
    >>> ct.probability_formula(sympy.Symbol("N"), "N")
    (chi_R(0, N - 1) - chi_L(0, N - 1))**N
    """
    instead = "probability_exact, or --exact"
    laws = read_ensemble(ensemble, symbolic=True)
    sigmoid = element_of(laws, "the formula in χ", instead).sigmoid

    def chi(side: str, cell: Cell) -> sympy.Expr:
        symbol = chi_R if side == "R" else chi_L
        on, off, active = cell.counts
        return symbol(on, active) if sigmoid.lower == 0 else symbol(on, active, off)

    if _is_symbolic(n):
        return _formula_in_size(n, _read_saturated(n, m), chi)
    job = _read_job(n, m)
    graph = job.network
    if isinstance(graph, Architecture) and (graph.signs or graph.self_loops is not None):
        raise InputError(
            "the formula in χ is for elements and couplings that are all alike, but this "
            f"architecture has {'signs' if graph.signs else 'listed self-loops'}; use {instead}"
        )
    polynomial, cells = _polynomial_in_chances(job, Labels())
    return _sum_of_products(polynomial, _chances(cells, chi))


@documented
def probability_exact(
    n: NetworkLike,
    m: IntegerLike | str,
    ensemble: Ensemble | None = None,
    *,
    bistable: bool = False,
    near: PointLike | None = None,
) -> sympy.Expr:
    r"""The probability that exactly `m` of `n` elements stay ACTIVE, in closed form.

    This is `probability_formula` with `chi_exact` put in. It also takes signs, listed
    self-loops, and laws for some elements or couplings.

    Parameters
    ----------
    n, m, ensemble, bistable, near

    Returns
    -------
    sympy.Expr
        An exact constant, which `sympy.N` evaluates. With symbolic bounds it is
        `Piecewise((formula, region))`: the closed form, and the inequalities under which it
        holds. It is collected by its constants if that is shorter. If it has many, it repeats
        each χ in many terms instead, and at n − m = 6 it prints as megabytes.

    Raises
    ------
    InputError
        If the sigmoid is not the logistic function or tanh, or a law has a normal part; or if
        `near` does not give a valid number for each symbol.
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
    if _is_symbolic(n):
        raise InputError(
            "the closed form needs a number for N, since each χ depends on it; "
            "probability_formula takes a symbol"
        )
    job, bistable = _read_job(n, m), numbers.flag(bistable, "bistable")
    laws = read_ensemble(ensemble, symbolic=True)
    return closed_near(laws, near, partial(_closed_probability, job, bistable))


def _closed_probability(job: Job, bistable: bool, ensemble: Ensemble) -> sympy.Expr:
    catalogue = Catalogue(ensemble)
    assignment = Assignment(catalogue, job.network)
    polynomial, cells = _polynomial_in_chances(
        job, Labels(assignment.kind_of, assignment.weight_of, clamped=assignment.clamped)
    )
    elements = {cell: catalogue.element(cell.kind, cell.laws) for cell in cells}
    for cell, element in elements.items():
        check_exact(element, cell.counts, "probability")

    chance_bistable = dict.fromkeys(assignment.kind_of, sympy.S.One)  # By the kind of element.
    if bistable:
        for cell, element in elements.items():
            if not exceeds(element.self_weight.support.upper, element.sigmoid.critical_weight):
                return sympy.S.Zero
            chance, elements[cell] = element.bistable()
            chance_bistable[cell.kind] = as_given(collected(chance))
    all_bistable = sympy.Mul(
        *(chance_bistable[kind] ** count for kind, count in Counter(assignment.kind_of).items())
    )

    def chi(side: str, cell: Cell) -> sympy.Expr:
        if clamp := elements[cell].clamp:  # χ is P(not ON) on side R, and P(OFF) on side L.
            return sympy.S.One if clamp.status == Status.OFF else sympy.S.Zero
        return closed_chi(side, elements[cell], cell.counts)

    chances = _chances(cells, chi)
    closed_chances = cache(lambda variable: closed_form(collected(chances(variable))))
    return shortest(all_bistable * _sum_of_products(polynomial, closed_chances))


def _is_symbolic(value: object) -> bool:
    return isinstance(value, sympy.Expr) and bool(value.free_symbols)


def _read_job(n: object, m: object) -> Job:
    network = read_network(n)
    return job_of(network, [read_active(m).of(size_of(network))])


def _read_saturated(size: sympy.Expr, m: object) -> int:
    """N − M, for a symbolic N. M may also be an expression, such as N − 2."""
    if size.is_integer is False or size.is_positive is False:
        raise InputError(f"N must be a whole number, 1 or more, which {quote(size)} cannot be")
    if _is_symbolic(m):
        return numbers.whole(sympy.expand(size - m), "N − M")
    active = read_active(m)
    if not active.from_top:
        raise InputError(
            f'with a symbol for N, M must be "N" or "N-K", such as "N-2"; for M = {active} the '
            "number of terms grows with N"
        )
    return active.k


def _formula_in_size(size: sympy.Expr, saturated: int, chi: Chi) -> sympy.Expr:
    """P(N − k of N) for any N above k, from the recurrence at N = k + 1.

    There each term of Eq. 7.2 has one chance of ACTIVE, to the power M = 1, and the factor
    C(k + 1, k). Those become N − k and C(N, k). Each χ gains N − k − 1 inputs, all ACTIVE.
    """
    if saturated > MAX_SATURATED_COMPLETE:
        raise _too_long(f"N-{saturated} of N")
    least = saturated + 1
    solver = Recurrence(Problem((Group(least, ((0, 0),)),), saturated))
    cells = sorted(solver.cells)
    polynomials, table = _variables(cells)

    def widened(cell: Cell) -> Cell:
        on, off, active = cell.counts
        return cell._replace(counts=(on, off, active + size - least))

    chances = _chances([*map(widened, cells)], chi)

    @cache
    def factor(variable: int) -> sympy.Expr:
        if variable % 3 == ACTIVE:
            return sympy.binomial(size, saturated) * chances(variable) ** (size - saturated)
        return chances(variable)

    polynomial = solver.law(table, polynomials.ring)[saturated] / least
    return _sum_of_products(polynomial, factor)


def _polynomial_in_chances(job: Job, labels: Labels) -> tuple[Polynomial, list[Cell]]:
    """The probability, by running the solvers on variables in place of numbers; and their cells."""
    refusal = _too_long(f"{job.n - job.max_saturated} of {job.n}")
    if job.max_saturated > MAX_SATURATED:
        raise refusal
    try:
        plan = Plan({job: labels}, bits_for(1))
        if plan.seconds > _MAX_SECONDS:
            raise refusal
        cells = sorted(plan.cells)
        polynomials, table = _variables(cells)
        polynomial = plan.law(job, table, polynomials.ring)[job.max_saturated]
    except LimitError:
        raise refusal from None
    if polynomial.size > MAX_TERMS:
        raise refusal
    return polynomial, cells


def _too_long(event: str) -> LimitError:
    return LimitError(
        f"the formula for P({event}) is past the limit of {MAX_TERMS:,} terms, or of "
        f"N − M = {MAX_SATURATED} ({MAX_SATURATED_COMPLETE} in a complete network), or its graph "
        "is too wide; ask for an M nearer N, or for digits alone"
    )


def _variables(cells: list[Cell]) -> tuple[Polynomials, ChanceTable]:
    """Variables 3i, 3i + 1 and 3i + 2 are the chances of ON, OFF and ACTIVE at the i-th cell."""
    polynomials = Polynomials(3 * len(cells))
    table = {
        cell: Chances(*polynomials.variables[3 * i : 3 * i + 3]) for i, cell in enumerate(cells)
    }
    return polynomials, table


def _chances(cells: list[Cell], chi: Chi) -> Callable[[int], sympy.Expr]:
    """What each variable stands for, by Eq. 7.1. Only the χ that are asked for are formed."""
    chi = cache(chi)

    @cache
    def chance(variable: int) -> sympy.Expr:
        cell, status = cells[variable // 3], Chances._fields[variable % 3]
        if status == "on":
            return 1 - chi("R", cell)
        if status == "off":
            return chi("L", cell)
        return chi("R", cell) - chi("L", cell)

    return chance


def _sum_of_products(polynomial: Polynomial, value_of: Callable[[int], sympy.Expr]) -> sympy.Expr:
    """The terms of a polynomial, with a value put in for each variable."""
    products = []
    for coefficient, factors in track(list(polynomial.terms()), "terms"):
        number = from_fmpq(coefficient)
        products.append(sympy.Mul(number, *(value_of(variable) ** k for variable, k in factors)))
    return sympy.Add(*products)
