"""The parts of an expression that samples cannot speak for.

Two different analytic expressions differ almost everywhere, so samples are evidence. But a branch
can change an expression where no sample lies, and so can anything that hides a branch. A count
takes only a few values, so a polynomial in it of high degree can be zero at all of them.
"""

from collections.abc import Iterable, Iterator

import sympy
from sympy.core.function import AppliedUndef

from symctsn.paper.facts import Facts
from symctsn.paper.formula import Formula
from symctsn.paper.notation import L, P, R, S
from symctsn.paper.probes import natural_ranges, probes, within_reach
from symctsn.paper.scope import CALLS, meets
from symctsn.paper.symbols import ABBREVIATIONS

_NEAR = 2  # The smallest counts get this far from any count, or from 0.
_OF_COUNTS = (R.chi, L.chi, R.chi_N, L.chi_N, S, P)
_ANALYTIC = (sympy.Add, sympy.Mul, sympy.exp, sympy.erf, sympy.erfc, sympy.Tuple)


def blind_spot(formula: Formula, claim: sympy.Basic, domain: list[sympy.Basic]) -> str | None:
    """The first such part of a claim, in words, if it has any within a domain."""
    facts = Facts().assuming([*domain, *natural_ranges(formula)])
    own = sympy.Tuple(*(line.meant for line in formula.lines)).atoms(AppliedUndef)
    of_counts = {*_OF_COUNTS, *(call.func for call in own if _are_near_counts(call.args))}
    sampled = [
        call
        for call in claim.atoms(AppliedUndef)
        if (call.func in of_counts and _are_near_counts(call.args))
        or (call in own and not formula.regimes)  # As well sampled as in the formula's own line.
    ]
    claim = claim.xreplace({call: sympy.Dummy(real=True) for call in sampled})
    claim = claim.xreplace(ABBREVIATIONS)
    return next(_blind_spots(claim, facts), None) or _high_degree(formula, claim, domain)


def _high_degree(formula: Formula, claim: sympy.Basic, domain: list[sympy.Basic]) -> str | None:
    """A polynomial in a count, if it may have a root at each value that the count was given."""
    nearby = (values for values in probes(formula, claim) if within_reach(formula, values))
    inputs = [values for values in (*formula.instances, *nearby) if meets(values, domain)]
    for count in (symbol for symbol in formula.instances[0] if symbol.is_integer):
        degree = max(_degree(part, count) for part in sympy.preorder_traversal(claim))
        if degree >= len({values[count] for values in inputs}):
            return f"a polynomial of degree {degree} in {count}"
    return None


def _degree(node: sympy.Basic, count: sympy.Symbol) -> int:
    """In a count, without multiplying out. A function or a divisor is taken as a constant."""
    if node.is_Add:
        return max(_degree(term, count) for term in node.args)
    if node.is_Mul:
        return sum(_degree(factor, count) for factor in node.args)
    if node.is_Pow and node.exp.is_Integer and node.exp > 0:
        return int(node.exp) * _degree(node.base, count)
    return int(node == count)


def _blind_spots(node: sympy.Basic, facts: Facts) -> Iterator[str]:
    if isinstance(node, sympy.Sum):
        for index, first, last in reversed(node.limits):
            yield from _blind_spots(sympy.Tuple(first, last), facts)
            if not facts.shows_nonnegative(last - first + 1):
                yield f"a sum whose limits may cross, from {first} to {last}"
            if any(abs(factor) > _NEAR for factor in _coefficients(last - first)):
                # An alternating sum of powers is 0 until their degree reaches its length.
                yield f"a sum that is far longer than its counts, from {first} to {last}"
            facts = facts.assuming([sympy.Ge(index, first), sympy.Le(index, last)])
        yield from _blind_spots(node.function, facts)
        return
    if node.args and (fault := _fault(node, facts)):
        yield fault
    for part in node.args:
        yield from _blind_spots(part, facts)


def _fault(node: sympy.Basic, facts: Facts) -> str | None:
    """What is wrong with one operation, whatever its arguments hold."""
    if isinstance(node, (*_ANALYTIC, sympy.Integral)):
        return None
    if isinstance(node, AppliedUndef):
        smooth = node.name in CALLS and CALLS[node.name].smooth
        return None if smooth else f"{node.name}, which has branches"
    if isinstance(node, sympy.Pow):
        return _fault_of_power(node, facts)
    if isinstance(node, sympy.binomial):
        return None if _is_well_sampled(node, facts) else f"{node}, which hides a branch"
    if isinstance(node, sympy.gamma | sympy.beta | sympy.log | sympy.factorial | sympy.acosh):
        edge = {sympy.factorial: -1, sympy.acosh: 1}.get(type(node), 0)
        inside = all(facts.shows_positive(argument - edge) for argument in node.args)
        return None if inside else f"{node}, whose argument may leave its range"
    if isinstance(node, sympy.hyper):  # A series that ends is a polynomial.
        ends = any(upper.is_integer and facts.shows_nonnegative(-upper) for upper in node.ap)
        if ends and all(map(facts.shows_positive, node.bq)):
            return None
    if node.is_Relational:
        return "an inequality"
    return "a branch" if node.is_Piecewise else type(node).__name__


def _is_well_sampled(binomial: sympy.binomial, facts: Facts) -> bool:
    """A binomial is 0 outside Pascal's triangle. Either it stays inside, or small counts cross the
    triangle's sides. A negative top has yet other values."""
    top, bottom = binomial.args
    if bottom.is_Integer:
        return bool(bottom <= _NEAR)  # It is then a polynomial of low degree.
    if not facts.shows_nonnegative(top):
        return False
    stays_inside = facts.shows_nonnegative(bottom) and facts.shows_nonnegative(top - bottom)
    return stays_inside or _are_near_counts(binomial.args)


def _are_near_counts(values: Iterable[sympy.Expr]) -> bool:
    """Whether each is a sum or difference of counts, give or take a little."""
    terms = (term for value in values for term in sympy.Add.make_args(value))
    return all(
        term.is_integer
        and (abs(term) <= _NEAR if term.is_number else term.is_Symbol or (-term).is_Symbol)
        for term in terms
    )


def _coefficients(value: sympy.Expr) -> list[sympy.Expr]:
    return list(sympy.expand(value).as_coefficients_dict().values())


def _fault_of_power(power: sympy.Pow, facts: Facts) -> str | None:
    base, exponent = power.args
    if not exponent.is_integer:
        positive = facts.shows_positive(base) or facts.shows_positive(sympy.factor(base))
        return None if positive else f"a root of {base}, which may change its sign"
    if facts.shows_nonnegative(exponent) and not base.is_zero:
        return None
    return None if facts.shows_nonzero(base) else f"a power of {base}, which may be 0"
