"""The audit of the paper: each printed formula against what the package derives."""

from symctsn.arithmetic.precision import LOCK
from symctsn.base.errors import InputError
from symctsn.base.progress import track
from symctsn.paper.findings import Audit, Finding, unknown_id
from symctsn.paper.formula import Formula
from symctsn.paper.judge import judge
from symctsn.paper.printed import formulas
from symctsn.paper.vocabulary import with_claim


def verify(*ids: str, expression: object = None, line: str | int | None = None) -> Audit:
    """Check the formulas with the given ids, or all of them, and return the findings by id.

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
    chosen = _chosen(ids)
    if expression is not None:
        chosen = [with_claim(chosen[0], expression, line)]
    return Audit(tuple(map(_judged, track(chosen, "formulas"))))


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
