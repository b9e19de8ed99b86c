"""The audit of the paper: each printed formula against what the package derives."""

import re

from symctsn.arithmetic.precision import LOCK
from symctsn.base import numbers
from symctsn.base.errors import InputError, quote
from symctsn.base.progress import track
from symctsn.paper.findings import VERDICTS, Audit, Finding, unknown_id
from symctsn.paper.floats import with_floats_explained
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
    """Check the paper's formulas against derivations from the definitions.

    Parameters
    ----------
    *ids : str
        The formulas to check, such as "eq-3.3" or "theta-R". By default all, which takes about
        40 seconds.
    expression : sympy.Expr, optional
        With one id, a version to judge in place of the printed one. Its symbols and functions are
        matched by name with the finding's `symbols`, with arguments in the order shown there.
        It may also call the paper's other functions, and `chi_R` and `chi_L`.
    line : str or int, optional
        The line that `expression` stands for, if the formula has several.
    section : str or int, optional
        Check only a section and its subsections, such as "5", "A.3", or "A" for the appendix.
    only : {"fails", "conditional", "holds", "unknown"}, optional
        Keep only the findings with this verdict.

    Returns
    -------
    Audit
        A mapping from ids to findings, each with a `verdict`, its `evidence`, any
        `counterexample`, and the `steps` of its derivation. Its `passed` sums them up.

    Raises
    ------
    InputError
        If an id or a section is unknown, or the expression has names that the formula lacks.

    Notes
    -----
    It covers a transcription of sections 2 to 9 and of the appendix, A.1 to A.7.

    An expression that is not proved is tried on further inputs. If none refutes it, it holds only
    if it is analytic, and the note says at how many points it agrees. It is "unknown" if it has a
    part that samples cannot speak for: a branch, `floor`, `Abs`, `Min`, a divisor that may be zero,
    a sum whose limits may cross, or a polynomial of high degree in a count.

    Examples
    --------
    >>> import symctsn as ct
    >>> finding = ct.verify("h-limit")["h-limit"]
    >>> finding.verdict, finding.counterexample
    ('fails', at n = 1, m = 2, x = 1: printed 1/24, true 1/12)

    To check the version in your own copy:

    >>> import sympy
    >>> n, m, x = sympy.symbols("n m x")
    >>> ct.verify("h-limit", expression=x ** (n + m + 1) * sympy.beta(n + 1, m + 1)).passed
    True
    """
    if (expression is not None or line is not None) and (len(ids) != 1 or expression is None):
        raise InputError("to check a version of a formula, give exactly one id and an expression")
    chosen = _chosen(ids) if section is None else _within(_chosen(ids), section)
    kept = VERDICTS if only is None else [numbers.choice(only, "verdict", VERDICTS)]
    if expression is None:
        findings = [_judged(formula) for formula in track(chosen, "formulas")]
    else:
        findings = [_judged_version(chosen[0], expression, line)]
    shown = tuple(finding for finding in findings if finding.verdict in kept)
    return Audit(shown, tuple(finding for finding in findings if finding.verdict not in kept))


def _judged_version(formula: Formula, expression: object, line: object) -> Finding:
    def judged(version: object) -> Finding:
        return _judged(with_claim(formula, version, line))

    return with_floats_explained(judged(expression), expression, judged)


def _within(chosen: list[Formula], section: object) -> list[Formula]:
    """A section includes its subsections, and "A" is the whole appendix."""
    given = quote(section) if isinstance(section, int) else section
    name = re.sub(r"^(SECTION|APPENDIX)\s*", "", str(given).strip().upper()) or "A"
    name = re.sub(r"^A(?=\d)", "A.", name)
    inside = [formula for formula in chosen if f"{formula.section}.".startswith(f"{name}.")]
    if not inside or given == "":
        known = ", ".join(dict.fromkeys(formula.section for formula in chosen))
        raise InputError(f"no formula to check is in section {quote(section)}; choose from {known}")
    return inside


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
