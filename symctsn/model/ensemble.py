"""The laws from which a network's parameters are drawn."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import sympy

from symctsn.base import numbers
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, quote
from symctsn.base.numbers import NumberLike, PairLike
from symctsn.base.pickles import stored
from symctsn.model import rules
from symctsn.model.interval import Interval
from symctsn.model.keys import Key
from symctsn.model.laws.law import Law, refuse_symbols
from symctsn.model.laws.reading import LawLike, read_law
from symctsn.model.laws.uniform import Uniform
from symctsn.sigmoids.sigmoid import Sigmoid, SigmoidLike, centered, read_sigmoid, sigmoid_record

PARAMETERS = ("bias", "weight", "self_weight")
"""The fields of an ensemble that are laws."""

NO_INPUT = Interval(sympy.S.Zero, sympy.S.Zero)

CENTER_CROSSING = "biases offset from center-crossing"
"""What titles say of an ensemble that has it."""

_MAX_RULES_SHOWN = 4


Range = Uniform  # Pickles of 0.1.0 look for it here, under this name.


@stored
@dataclass(frozen=True, init=False, repr=False)
@documented
class Ensemble:
    r"""Random networks whose parameters are independent, and drawn from the given laws.

    A law is a pair `(lower, upper)`, which is uniform; a number; a `Normal` or a `Mixture`; any of
    these truncated or clipped; a `PiecewisePolynomial` of mass 1; or a law of `scipy.stats`.
    SciPy's uniform and normal laws serve everywhere, truncated and mixed too. Its others serve
    only for `sample`.

    A number may be an int, `Fraction`, `Decimal`, SymPy rational, NumPy scalar, text such as
    "1/3", or a float, which is read as the decimal that it prints as. For `input_density`,
    `boundary`, `chi_exact`, `probability_exact` and `probability_formula`, a constant, or an end of
    a range or of `input`, may be an expression in your own symbols, none named x. Such a range may
    be mixed; or truncated or clipped, if SymPy can tell its ends from the cuts. Keeping each lower
    end below its upper one is then up to you.

    It is immutable, and has its arguments as attributes. `dataclasses.replace` gives a changed
    copy.

    Parameters
    ----------
    bias : law, default (-10, 10)
        The law of each bias.
    weight : law, default (-10, 10)
        The law of each coupling weight.
    self_weight : law, default (-10, 10)
        The law of each self-weight.
    sigmoid
    connectivity : number, default 1
        The chance that each coupling is present, whatever its law.
    input : pair of numbers, default (0, 0)
        Each element's external input may be anywhere in this interval. It is not drawn at
        random: an element is ON or OFF only if it is so for every such input.
    elements : mapping, optional
        From keys to mappings with some of "bias", "self_weight", "input" and "clamp". A key is a
        name, a position from 0, a tuple or range of them, or ``...`` for all. A later entry
        overrides an earlier one. A clamp, "ON" or "OFF", holds the element so whatever its inputs.
    couplings : mapping, optional
        From pairs of keys `(from, to)` to laws. It adds no edge, and leaves self-weights alone.
    center_crossing : bool, default False
        Make each bias an offset δ from its center-crossing value. If the sigmoid has its
        inflection at s₀, with the output c, the bias is then δ + s₀ − c·Σw, over the weights that
        the element has, its own included. Give `bias=0` for no offset. `input_density`,
        `boundary` and `mean_boundaries` then measure each output from c, and each bias as δ.

    Raises
    ------
    InputError
        If a law is not valid, such as a reversed range. A key that names no element, or a pair
        that holds no coupling, is refused once the ensemble meets a network.
    LimitError
        If a bound is too large, or has too many decimal places.

    See Also
    --------
    read_ensemble : The same from a TOML file.

    Notes
    -----
    The paper's ranges, of section 3, are :math:`[\theta_{\min}, \theta_{\max}]`,
    :math:`[w_{\min}, w_{\max}]` and :math:`[w^{\text{self}}_{\min}, w^{\text{self}}_{\max}]`.

    Examples
    --------
    >>> import symctsn as ct
    >>> print(ct.Ensemble(weight=(-3.7, "25/3"), self_weight=0))
    bias [-10, 10], weight [-3.7, 25/3], self-weight [0, 0]
    >>> print(ct.Ensemble(couplings={(range(8, 10), ...): (-12, 0)}))
    bias [-10, 10], weight [-10, 10], self-weight [-10, 10]; from 8, 9 to all: weight [-12, 0]
    >>> print(ct.Ensemble(bias=(-1, 1), center_crossing=True))
    bias [-1, 1], weight [-10, 10], self-weight [-10, 10], biases offset from center-crossing
    """

    bias: Law
    weight: Law
    self_weight: Law
    sigmoid: Sigmoid
    connectivity: sympy.Rational
    input: Interval
    elements: tuple[rules.ElementRule, ...]
    couplings: tuple[rules.CouplingRule, ...]
    center_crossing: bool = False

    def __init__(
        self,
        bias: LawLike = (-10, 10),
        weight: LawLike = (-10, 10),
        self_weight: LawLike = (-10, 10),
        sigmoid: SigmoidLike = "logistic",
        connectivity: NumberLike = 1,
        input: PairLike | NumberLike = (0, 0),
        elements: rules.ElementsLike | None = None,
        couplings: rules.CouplingsLike | None = None,
        center_crossing: bool = False,
    ) -> None:
        fields = {
            "bias": read_law(bias, "bias", symbolic=True),
            "weight": read_law(weight, "weight", symbolic=True),
            "self_weight": read_law(self_weight, "self-weight", symbolic=True),
            "sigmoid": read_sigmoid(sigmoid),
            "connectivity": numbers.bound(connectivity, "connectivity"),
            "input": rules.read_input(input),
            "elements": rules.read_elements(elements),
            "couplings": rules.read_couplings(couplings),
            "center_crossing": numbers.flag(center_crossing, "center_crossing"),
        }
        for name, value in fields.items():
            object.__setattr__(self, name, value)
        if not 0 <= self.connectivity <= 1:
            raise InputError(f"connectivity must be from 0 to 1, not {quote(connectivity)}")

    def __str__(self) -> str:
        parts = [f"bias {self.bias}", f"weight {self.weight}", f"self-weight {self.self_weight}"]
        if self.sigmoid != Sigmoid():
            parts.append(f"sigmoid {self.sigmoid}")
        if self.connectivity != 1:
            parts.append(f"connectivity {numbers.plain(self.connectivity)}")
        return ", ".join(parts) + particulars(self)

    def __repr__(self) -> str:
        parts = [f"{name}={getattr(self, name).source()}" for name in PARAMETERS]
        if self.sigmoid != Sigmoid():
            parts.append(f"sigmoid={self.sigmoid!r}")
        if self.connectivity != 1:
            parts.append(f"connectivity={numbers.literal(self.connectivity)}")
        if self.input != NO_INPUT:
            parts.append(f"input={self.input.source()}")
        for name in ("elements", "couplings"):
            if given := getattr(self, name):
                parts.append(f"{name}={{{', '.join(rule.source() for rule in given)}}}")
        if self.center_crossing:
            parts.append("center_crossing=True")
        return f"Ensemble({', '.join(parts)})"

    def __reduce__(self) -> tuple[Any, ...]:
        # Releases without center-crossing can read all but an ensemble that has it.
        arguments = [value for name, value in vars(self).items() if name != "center_crossing"]
        if self.center_crossing:
            arguments.append(True)
        return Ensemble, tuple(arguments)


def read_ensemble(value: object, symbolic: bool = False) -> Ensemble:
    """A user's ensemble; the nominal one for `None`. Only if `symbolic` may it have symbols."""
    if value is None:
        return Ensemble()
    if not isinstance(value, Ensemble):
        raise InputError(f"the ensemble must be a symctsn.Ensemble, not {quote(value)}")
    if not symbolic:
        refuse_symbols(symbols_of(value))
    return value


def effective_sigmoid(ensemble: Ensemble) -> Sigmoid:
    """The sigmoid with which the draws from the law of the biases act as ordinary biases.

    With center-crossing it is shifted. Drawn networks have `ensemble.sigmoid` itself.
    """
    return centered(ensemble.sigmoid) if ensemble.center_crossing else ensemble.sigmoid


def symbols_of(ensemble: Ensemble) -> set[sympy.Symbol]:
    """The symbols in all of its bounds."""
    parts: list[Law | Interval] = [getattr(ensemble, name) for name in (*PARAMETERS, "input")]
    parts += [part for rule in ensemble.elements for _, part in rule.own]
    parts += [rule.weight for rule in ensemble.couplings]
    return {symbol for part in parts for symbol in part._symbols}


def with_intervals(ensemble: Ensemble, change: Callable[[Interval], Interval]) -> Ensemble:
    """The ensemble with each range and each interval of input changed, those of its rules too."""

    def changed(part: object) -> Any:
        if isinstance(part, Law):
            return part.with_intervals(change)
        return change(part) if isinstance(part, Interval) else part

    fields = {name: changed(getattr(ensemble, name)) for name in (*PARAMETERS, "input")}
    fields["elements"] = [
        rule._replace(own=tuple((name, changed(part)) for name, part in rule.own))
        for rule in ensemble.elements
    ]
    fields["couplings"] = [
        rule._replace(weight=changed(rule.weight)) for rule in ensemble.couplings
    ]
    return replace(ensemble, **fields)


def keys_of(ensemble: Ensemble) -> list[Key]:
    """Every key by which its rules choose elements."""
    keys = [rule.which for rule in ensemble.elements]
    return keys + [key for rule in ensemble.couplings for key in rule.ends]


def has_clamps(ensemble: Ensemble) -> bool:
    """Whether any of its rules clamps an element."""
    return any(rule.clamps for rule in ensemble.elements)


def particulars(ensemble: Ensemble) -> str:
    """The end of its description: any input, center-crossing, and the first few rules."""
    phrases: list[object] = [*ensemble.elements, *ensemble.couplings]
    if len(phrases) > _MAX_RULES_SHOWN:
        kept = _MAX_RULES_SHOWN - 1
        rest = f"and {len(phrases) - kept} more rules"
        if any(rule.clamps for rule in ensemble.elements[kept:]):
            rest += ", with clamps"
        phrases = [*phrases[:kept], rest]
    start = f", input {ensemble.input}" if ensemble.input != NO_INPUT else ""
    if ensemble.center_crossing:
        start += f", {CENTER_CROSSING}"
    return "; ".join([start, *map(str, phrases)])


def as_record(ensemble: Ensemble) -> dict[str, Any]:
    """The ensemble for JSON and TOML, with exact numbers as text."""
    record = {name: getattr(ensemble, name).record() for name in PARAMETERS}
    record |= sigmoid_record(ensemble.sigmoid)
    record["connectivity"] = numbers.plain(ensemble.connectivity)
    if ensemble.input != NO_INPUT:
        record["input"] = ensemble.input.record()
    if ensemble.center_crossing:
        record["center_crossing"] = True
    if ensemble.elements:
        record["elements"] = [rule.record() for rule in ensemble.elements]
    if ensemble.couplings:
        record["couplings"] = [rule.record() for rule in ensemble.couplings]
    return record
