"""χ: the mean boundary of an element's ACTIVE range, scaled to its bias range (section 6)."""

from dataclasses import replace

import sympy
from flint import arb

from symctsn.arithmetic.collected import collected
from symctsn.arithmetic.precision import bits_for, settle_one, to_bounds
from symctsn.base import limits, numbers
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError
from symctsn.base.numbers import IntegerLike
from symctsn.element.inputs import read_inputs
from symctsn.element.methods import METHODS
from symctsn.element.symbolic.closed_chi import chi_exact
from symctsn.element.symbolic.closed_form import closed_form
from symctsn.element.symbolic.naming import text_with_names
from symctsn.model.element import element_of
from symctsn.model.ensemble import Ensemble
from symctsn.model.status import Inputs
from symctsn.questions.enclosure import warn_if_outside
from symctsn.questions.settings import Settings, read_settings
from symctsn.results.result import Result
from symctsn.results.table import Table
from symctsn.sigmoids.sides import read_side


@documented
def chi(
    side: str,
    on: IntegerLike = 0,
    active: IntegerLike = 0,
    ensemble: Ensemble | None = None,
    *,
    off: IntegerLike = 0,
    digits: IntegerLike = 30,
    method: str = "quadrature",
    complement: bool = False,
) -> sympy.Number:
    r"""One element's chance of being OFF (side "L"), or of not being ON (side "R").

    So its chances of ON, OFF and ACTIVE are 1 − χ_R, χ_L and χ_R − χ_L.

    Parameters
    ----------
    side, on, active, ensemble, off, digits, method
    complement : bool, default False
        Give 1 − χ instead, with all its digits however small it is: the chance of being ON
        (side "R"), or of not being OFF (side "L").

    Returns
    -------
    sympy.Float
        The chance, rounded to `digits`. An exact zero is the integer 0.

    Raises
    ------
    InputError
        If the ensemble's elements are not all alike, or the method does not take it.
    LimitError, PrecisionError

    See Also
    --------
    chi_bounds : Proven bounds on it.
    chi_exact : Its closed form.

    Notes
    -----
    This is Eq. 3.2, 6.1 and 6.2, with F from `boundary` and ρ from `input_density`:

    .. math:: {}_R\chi^{U,A} = \int_{-\infty}^{\infty} F_R(x)\,\rho_R^{U,A}(x)\,dx

    Examples
    --------
    >>> import symctsn as ct
    >>> ct.chi("R", on=2, active=3, ensemble=ct.Ensemble(self_weight=(-5, 15)), digits=20)
    0.71233841910934098760
    >>> ct.chi("R", active=199, digits=5, complement=True)
    4.4753e-50
    """
    settings = read_settings(ensemble, digits, method)
    complement = numbers.flag(complement, "complement")
    ball = _enclose(read_side(side), read_inputs(on, off, active), settings, complement)
    return settings.accuracy.rounded(ball)


@documented
def chi_bounds(
    side: str,
    on: IntegerLike = 0,
    active: IntegerLike = 0,
    ensemble: Ensemble | None = None,
    *,
    off: IntegerLike = 0,
    digits: IntegerLike = 30,
) -> tuple[sympy.Number, sympy.Number]:
    r"""Proven lower and upper bounds on `chi`, by the certified method.

    Parameters
    ----------
    side, on, active, ensemble, off, digits

    Returns
    -------
    tuple of sympy.Float
        The lower and the upper bound, each rounded outwards to `digits`.

    Raises
    ------
    InputError
        If the sigmoid is not the logistic function or tanh, or a law has a normal part.
    LimitError, PrecisionError

    Notes
    -----
    They enclose :math:`{}_R\chi^{U,A}` of Eq. 6.1, or :math:`{}_L\chi^{U,A}` of Eq. 6.2.

    Examples
    --------
    >>> import symctsn as ct
    >>> ct.chi_bounds("L", on=2, active=3, digits=10)
    (0.1953102172, 0.1953102173)
    """
    settings = read_settings(ensemble, digits, "certified")
    ball = _enclose(read_side(side), read_inputs(on, off, active), settings)
    return to_bounds(ball, settings.digits)


def _enclose(side: str, cell: Inputs, settings: Settings, complement: bool = False) -> arb:
    """χ, or its complement, as a ball that is tight enough to round."""
    method = METHODS[settings.method].of(element_of(settings.ensemble, "chi"), [cell])
    limits.check_time(method.seconds(bits_for(settings.digits)), "use fewer inputs or digits")
    chance = method.complement if complement else method.chi
    ball = settle_one(lambda: chance(side, cell), settings.digits)
    warn_if_outside([ball], settings.approximation)
    return ball


def refuse_approximation(settings: Settings, exact: bool, what: str) -> None:
    """Refuse to set a closed form beside a value that only approximates it."""
    if exact and settings.approximation:
        raise InputError(
            f"--exact gives the true {what}, not {settings.approximation}; leave one of them out"
        )


class Chi(Result):
    """One χ as the command shows it: with any proven bounds, and if `exact`, its closed form.

    With `complement`, each of these is of 1 − χ.
    """

    def __init__(
        self, side: object, cell: Inputs, settings: Settings, exact: bool, complement: bool = False
    ) -> None:
        refuse_approximation(settings, exact, "χ")
        self.side, self.cell, self.settings = read_side(side), cell, settings
        self.complement, self._closed_form = complement, None
        if exact:
            value = chi_exact(self.side, ensemble=settings.ensemble, **cell._asdict())
            self._closed_form = closed_form(collected(1 - value)) if complement else value
        self.ball = _enclose(self.side, cell, settings, complement)

    def _table(self) -> Table:
        settings, accuracy = self.settings, self.settings.accuracy
        row = {
            "side": self.side,
            "on": self.cell.on,
            "active": self.cell.active,
            "off": self.cell.off,
            "complement" if self.complement else "chi": accuracy.rounded(self.ball),
        }
        bounds = accuracy.bounds(self.ball)
        if bounds is not None:
            row["lower"], row["upper"] = bounds
        if self._closed_form is not None:
            row["exact"] = self._closed_form

        if self.complement:
            title = "1 − χ_L = P(not OFF)" if self.side == "L" else "1 − χ_R = P(ON)"
        else:
            title = "χ_L = P(OFF)" if self.side == "L" else "χ_R = P(not ON)"
        facts = settings.facts()
        del facts["bistable"]  # That is asked only of a whole network.
        return Table(
            [title + settings.caveat, str(settings.ensemble)],
            list(row),
            [list(row.values())],
            facts,
            bounds=["lower", "upper"] if bounds else [],
        )

    def _summary(self) -> Table:
        """A closed form is too long for a column, so it goes below the table."""
        if self._closed_form is None:
            return self._table()
        return replace(self._table(), hidden=["exact"], legend=text_with_names(self._closed_form))
