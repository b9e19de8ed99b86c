"""χ: the mean boundary of an element's ACTIVE range, scaled to its bias range (section 6)."""

from dataclasses import replace

import sympy
from flint import arb

from symctsn.arithmetic.precision import bits_for, settle_one, to_bounds
from symctsn.base import limits
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError
from symctsn.element.exact import chi_exact
from symctsn.element.inputs import read_inputs
from symctsn.element.methods import METHODS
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
    on: int = 0,
    active: int = 0,
    ensemble: Ensemble | None = None,
    *,
    off: int = 0,
    digits: int = 30,
    method: str = "quadrature",
) -> sympy.Number:
    r"""One element's chance of being OFF (side "L"), or of not being ON (side "R").

    So its chances of ON, OFF and ACTIVE are 1 − χ_R, χ_L and χ_R − χ_L.

    Parameters
    ----------
    side, on, active, ensemble, off, digits, method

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
    """
    settings = read_settings(ensemble, digits, method)
    return settings.rounded(_enclose(read_side(side), read_inputs(on, off, active), settings))


@documented
def chi_bounds(
    side: str,
    on: int = 0,
    active: int = 0,
    ensemble: Ensemble | None = None,
    *,
    off: int = 0,
    digits: int = 30,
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
    value = _enclose(read_side(side), read_inputs(on, off, active), settings)
    return to_bounds(value, settings.digits)


def _enclose(side: str, cell: Inputs, settings: Settings) -> arb:
    method = METHODS[settings.method].of(element_of(settings.ensemble, "chi"), [cell])
    limits.check_time(method.seconds(bits_for(settings.digits)), "use fewer inputs or digits")
    value = settle_one(lambda: method.chi(side, cell), settings.digits)
    warn_if_outside([value], settings)
    return value


def refuse_approximation(settings: Settings, exact: bool, what: str) -> None:
    """Refuse to set a closed form beside a value that only approximates it."""
    if exact and settings.approximation:
        raise InputError(
            f"--exact gives the true {what}, not {settings.approximation}; leave one of them out"
        )


class Chi(Result):
    """χ with what it is of, its bounds if they are proven, and if asked its closed form."""

    def __init__(self, side: object, cell: Inputs, settings: Settings, exact: bool) -> None:
        refuse_approximation(settings, exact, "χ")
        self.side, self.cell, self.settings = read_side(side), cell, settings
        self._exact = {}
        if exact:
            self._exact["exact"] = chi_exact(
                self.side, ensemble=settings.ensemble, **cell._asdict()
            )
        self.ball = _enclose(self.side, cell, settings)

    def _table(self) -> Table:
        (on, off, active), settings = self.cell, self.settings
        bounds = dict(
            zip(("lower", "upper"), (settings.bounds([self.ball]) or [()])[0], strict=False)
        )
        cells = {"side": self.side, "on": on, "active": active, "off": off}
        cells |= {"chi": settings.rounded(self.ball), **bounds, **self._exact}
        title = f"χ_{self.side} = P({'OFF' if self.side == 'L' else 'not ON'}){settings.caveat}"
        facts = {name: fact for name, fact in settings.facts().items() if name != "bistable"}
        heading = [title, str(settings.ensemble)]
        return Table(heading, [*cells], [[*cells.values()]], facts, bounds=[*bounds])

    def _summary(self) -> Table:
        return replace(self._table(), hidden=["exact"], legend=str(self._exact.get("exact", "")))
