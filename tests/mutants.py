"""Change one sign, index or coefficient of each sound line of the audit, and see what is caught.

`python tests/mutants.py [MOST] [ID ...]` tries at most MOST of each kind in a line.
"""

import sys
import warnings
from collections import Counter
from dataclasses import replace
from random import Random

import sympy

from symctsn import SymctsnWarning
from symctsn.paper import judge
from symctsn.paper.formula import Statement, cases
from symctsn.paper.printed import formulas
from symctsn.paper.probes import probes, within_reach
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
        outcome = judge.examine(formula, line, mutant, line.restriction)
        if outcome.passed:
            inputs = [
                case for case in probes(formula, mutant, seed=1) if within_reach(formula, case)
            ]
            twin = replace(formula, instances=inputs or formula.instances, regimes=())
            own = Statement("", mutant, line.meant, anchor=line.anchor)
            differs = judge.examine(twin, own, mutant, line.restriction).counterexample
            return FAULTS[0] if differs else "equal"
    if not outcome.counterexample:
        return "unknown"
    regimes = [regime for regime in formula.regimes if meets(regime.values, domain)]
    stopped = not regimes or any(judge.unproven(replace(formula, regimes=regimes), line, mutant))
    return "refuted" if stopped else FAULTS[1]


def fates(formula, most):
    for line in formula.lines:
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
