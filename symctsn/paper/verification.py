"""The audit of the paper: each printed formula against what the package derives."""

import re

from symctsn.arithmetic.precision import LOCK
from symctsn.base import numbers
from symctsn.base.errors import InputError, quote
from symctsn.base.progress import track
from symctsn.paper.findings import VERDICTS, Audit, Finding, unknown_id
from symctsn.paper.formula import Formula
from symctsn.paper.judge import judge
from symctsn.paper.printed import formulas
from symctsn.paper.vocabulary import with_claim


def verify(
    *ids: str,
    expression: object = None,
    line: str | int | None = None,
    section: str | int | None = None,
    only: str | None = None,
) -> Audit:
    """Check the formulas with the given ids, or all of them, and return the findings by id.

    `section`, such as "5" or "A.3", checks only the formulas there. `only` keeps one verdict.

    >>> finding = verify("h-limit")["h-limit"]
    >>> finding.verdict, finding.counterexample
    ('fails', at n = 1, m = 2, x = 1: printed 1/24, true 1/12)

    To check another version of a formula, give one id and a SymPy `expression`, and name the
    `line` if it has several. Symbols and functions are matched by name with `Finding.symbols`.

    >>> import sympy
    >>> n, m, x = sympy.symbols("n m x")
    >>> mine = x ** (n + m + 1) * sympy.beta(n + 1, m + 1)
    >>> verify("h-limit", expression=mine)["h-limit"].verdict
    'holds'
    """
    if (expression is not None or line is not None) and (len(ids) != 1 or expression is None):
        raise InputError("to check a version of a formula, give exactly one id and an expression")
    chosen = _chosen(ids) if section is None else _within(_chosen(ids), section)
    kept = VERDICTS if only is None else [numbers.choice(only, "verdict", VERDICTS)]
    if expression is not None:
        chosen = [with_claim(chosen[0], expression, line)]
    found = list(map(_judged, track(chosen, "formulas")))
    rest = tuple(finding for finding in found if finding.verdict not in kept)
    return Audit(tuple(finding for finding in found if finding.verdict in kept), rest)


def _within(chosen: list[Formula], section: object) -> list[Formula]:
    """A section includes its subsections, and "A" is the whole appendix."""
    given = quote(section) if isinstance(section, int) else section
    name = re.sub(r"^(SECTION|APPENDIX)\s*", "", str(given).strip().upper()) or "A"
    name = re.sub(r"^A(?=\d)", "A.", name)
    found = [formula for formula in chosen if f"{formula.section}.".startswith(f"{name}.")]
    if not found or given == "":
        known = ", ".join(dict.fromkeys(formula.section for formula in chosen))
        raise InputError(f"no formula to check is in section {quote(section)}; choose from {known}")
    return found


def _chosen(ids: tuple[object, ...]) -> list[Formula]:
    known = {id.lower(): formula for id, formula in formulas().items()}
    chosen = {}
    for id in ids:
        if not isinstance(id, str):
            raise InputError('give each id as text, as in verify("eq-3.3", "theta-R")')
        if (key := id.strip().lower()) not in known:
            raise unknown_id(id, formulas())
        chosen[key] = known[key]
    return list((chosen or known).values())


def _judged(formula: Formula) -> Finding:
    with LOCK:
        return judge(formula)
