"""Spoil each sound line of the audit, and see what is caught.

A plain mutant has one sign, index or coefficient changed. A hidden one is false too, but by very
little, or only where no instance lies.

`python tests/mutants.py [MOST] [ID ...]` tries at most MOST of each kind in a line.
"""

import sys
import warnings
from collections import Counter
from random import Random

import sympy

from symctsn import SymctsnWarning
from symctsn.paper.comparison import compare_at
from symctsn.paper.examination import examine
from symctsn.paper.formula import Statement, cases
from symctsn.paper.printed import formulas
from symctsn.paper.probes import probes, within_reach
from symctsn.paper.prover import regimes_of, unproven
from symctsn.paper.scope import meets

KINDS = ("sign", "index", "coefficient")
FAULTS = ("differs, yet passed", "refuted, yet proved")


def changes(node, kind):
    """The expression with one change, at each place that admits it."""
    if node.is_Relational and kind == "sign":
        yield node.func(node.rhs, node.lhs)
    elif kind == "sign" and isinstance(node, sympy.Expr) and not node.is_Add:
        yield -node
    elif kind == "index" and node.is_Symbol and node.is_integer:
        yield from (node + 1, node - 1)
    elif kind == "coefficient" and isinstance(node, sympy.Expr):
        yield node + 1 if node.is_Rational else 2 * node
    binds = isinstance(node, sympy.Sum | sympy.Integral)
    for place, part in enumerate(node.args):
        fixed = part.args[:1] if binds and place else ()
        inner = sympy.Tuple(*part.args[1:]) if fixed else part
        for new in changes(inner, kind):
            parts = [*node.args[:place], sympy.Tuple(*fixed, *new) if fixed else new]
            parts += node.args[place + 1 :]
            yield cases(*parts) if node.is_Piecewise else node.func(*parts)


def mutants(line, kind, most):
    found = [one for one in dict.fromkeys(changes(line.meant, kind)) if one != line.meant]
    return Random(0).sample(found, min(most, len(found)))


def fate(formula, line, mutant):
    """What the judge makes of a mutant. One that passes is compared with the line it came from, on
    other inputs. One that is refuted is given to the proof alone, which must stop."""
    domain = [*formula.assumptions, line.restriction]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SymctsnWarning)
        outcome = examine(formula, line, mutant, line.restriction)
        if outcome.passed:
            inputs = [
                case for case in probes(formula, mutant, seed=1) if within_reach(formula, case)
            ]
            own = Statement("", line.meant, line.meant, anchor=line.anchor)
            inside = [case for case in inputs or formula.instances if meets(case, domain)]
            differs = compare_at(own, mutant, inside).counterexample
            return FAULTS[0] if differs else "equal"
    if not outcome.counterexample:
        return "unknown"
    stopped = not regimes_of(formula, line, domain) or any(unproven(formula, line, mutant, domain))
    return "refuted" if stopped else FAULTS[1]


def hidden_slips(formula, line):
    """Terms that are not 0, though instances can hardly tell. Each tempts a rule of the prover."""
    k, u = sympy.Dummy("k", integer=True), sympy.Dummy("u", real=True)
    inputs = list(line.anchor or formula.instances[0])
    if line.anchor:  # A constant would be no slip.
        yield sympy.exp(-200) * inputs[0]
    else:
        yield sympy.exp(-200)
    if counts := [one for one in inputs if one.is_integer and one in line.meant.free_symbols]:
        n = counts[0]
        yield sympy.binomial(49 - n, 49 - n) - 1
        yield sympy.binomial(46 - n, 2) - sympy.binomial(46 - n, 44 - n)
        yield sympy.floor(abs(n) / 48)
        yield sympy.Sum(1, (k, 48, n))
        yield sympy.binomial(n, 300)
        yield sympy.ff(n, 16)
        yield sympy.gamma(50 - n) / sympy.gamma(49 - n) / (49 - n) - 1
    if reals := [one for one in inputs if not one.is_integer and one.name != "feedback"]:
        y = reals[-1]
        yield sympy.Integral(abs(u), (u, 0, 3600 - y**2)) - (3600 - y**2) ** 2 / 2
        yield cases((1, (y > 7) & (y < sympy.Rational(701, 100))), (1, y < -60), (0, True))
        yield sympy.sqrt(sympy.expand((3600 - y**2) ** 2)) - (3600 - y**2)


def hidden_fates(formula, line, most):
    """What the judge makes of a line with each such term added."""
    if not isinstance(line.meant, sympy.Expr) or line.meant.is_infinite:
        return
    slips = list(hidden_slips(formula, line))
    for slip in Random(formula.id).sample(slips, min(most, len(slips))):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", SymctsnWarning)
            outcome = examine(formula, line, line.meant + slip, line.restriction)
        yield (
            FAULTS[0] if outcome.passed else "refuted" if outcome.counterexample else "unknown",
            slip,
        )


def fates(formula, most):
    for line in formula.lines:
        yield from hidden_fates(formula, line, most)
        for kind in KINDS:
            yield from ((fate(formula, line, one), one) for one in mutants(line, kind, most))


if __name__ == "__main__":
    counts = Counter()
    for id in sys.argv[2:] or formulas():
        for result, mutant in fates(formulas()[id], int(sys.argv[1]) if sys.argv[1:] else 5):
            counts[result] += 1
            if result in FAULTS:
                print(f"{id}: {result}: {mutant}", flush=True)
    print(f"{counts.total()} mutants: {dict(counts)}")
    sys.exit(any(counts[fault] for fault in FAULTS))
