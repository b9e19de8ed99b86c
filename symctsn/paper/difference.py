"""How far a printed formula is from the true one, written briefly."""

import sympy


def difference(printed: sympy.Expr, true: sympy.Expr) -> sympy.Expr:
    """The shortest of a few forms. Sums, integrals and calls are left as they stand."""
    return _tidy(printed - true)


def _tidy(gap: sympy.Expr) -> sympy.Expr:
    if gap.is_Add and all(
        term.as_coeff_Mul()[1].is_Piecewise and len(gap.args) == 2 for term in gap.args
    ):
        (c, one), (d, other) = (term.as_coeff_Mul() for term in gap.args)
        if [case.cond for case in one.args] == [case.cond for case in other.args]:
            pairs = zip(one.args, other.args, strict=True)
            return sympy.Piecewise(*((_tidy(c * p.expr + d * q.expr), p.cond) for p, q in pairs))
    whole = gap.atoms(sympy.Function, sympy.Sum, sympy.Integral, sympy.Max, sympy.Min)
    whole |= {node for node in gap.atoms(sympy.Pow) if node.exp.is_Symbol}
    hidden = {node: sympy.Dummy() for node in sympy.ordered(whole)}
    shown = {dummy: node for node, dummy in hidden.items()}
    plain = gap.xreplace(hidden)
    forms = [plain, sympy.expand_mul(plain), sympy.factor_terms(sympy.expand_mul(plain))]
    return min((form.xreplace(shown) for form in forms), key=lambda form: len(str(form)))
