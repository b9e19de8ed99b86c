"""An ensemble from a TOML file. Its numbers are read exactly, as decimals."""

import tomllib
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import sympy

from symctsn.base import limits, numbers
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, LimitError, quote
from symctsn.files.source import FilePath, Source
from symctsn.model.ensemble import PARAMETERS, Ensemble
from symctsn.model.interval import read_interval
from symctsn.model.laws.law import Law
from symctsn.model.laws.mixture import Mixture
from symctsn.model.laws.normal import Normal
from symctsn.model.laws.reading import read_law
from symctsn.model.rules import OWN
from symctsn.piecewise.boxes import box, point_mass
from symctsn.piecewise.normal import NOTHING
from symctsn.piecewise.polynomial import PiecewisePolynomial
from symctsn.sigmoids.sigmoid import Sigmoid

MAX_BYTES = 1 << 22
"""Size of an ensemble's file."""

_TABLES = {"elements": ("which", *OWN), "couplings": ("from", "to", "weight")}
_SIGMOID = {"sigmoid": "form", "gain": "gain", "sigmoid_range": "range"}
_KEYS = (*PARAMETERS, *_SIGMOID, "connectivity", "input", *_TABLES)
_BASES = ("uniform", "normal", "mixture", "pieces", "masses", "law")
_CUTS = ("truncated", "clipped")


@documented
def read_ensemble(path: FilePath, *, encoding: str | None = None) -> Ensemble:
    r"""Read an ensemble from a TOML file, whose keys are the arguments of `Ensemble`.

    Parameters
    ----------
    path, encoding

    Returns
    -------
    Ensemble
        What the file leaves out is as in `Ensemble()`.

    Raises
    ------
    InputError
        If the file cannot be read, or has an unknown key or a law that is not valid.

    Notes
    -----
    The file gives the paper's three ranges, of section 3, or other laws in their place. The
    manual's page "File formats" has every form.

    Examples
    --------
    >>> import symctsn as ct
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "laws.toml")
    ...     _ = path.write_text("bias = { normal = [0, 0.1] }\nself_weight = 0\n")
    ...     print(ct.read_ensemble(path))
    bias normal(0, 0.1), weight [-10, 10], self-weight [0, 0]
    """
    source = Source(path, encoding)
    ensemble = _read(source)
    source.warn()
    return ensemble


def _read(source: Source) -> Ensemble:
    """The file's ensemble. What it leaves out is as in `Ensemble()`."""
    if len(source.data) > MAX_BYTES:
        cause = f"the file is past the limit of {MAX_BYTES >> 20} MiB for an ensemble"
        raise source.error(cause, kind=LimitError)
    text = "\n".join(source.lines)
    try:
        given = tomllib.loads(text, parse_float=_decimal)
    except RecursionError:
        raise source.error("its brackets are nested past the limit", kind=LimitError) from None
    except (ValueError, ArithmeticError) as error:
        raise source.error(f"this is not TOML: {error}") from None
    with source.blamed():
        numbers.known_keys(given, _KEYS, "the file")
        rules = {name: list(_tables(given, name)) for name in _TABLES}
        return Ensemble(
            **{name: _law(given[name], name) for name in PARAMETERS if name in given},
            **{name: given[name] for name in ("connectivity", "input") if name in given},
            sigmoid=Sigmoid(**{_SIGMOID[key]: given[key] for key in _SIGMOID if key in given}),
            elements=[(table.pop("which", ...), table) for table in rules["elements"]],
            couplings=[
                ((table.get("from", ...), table.get("to", ...)), table["weight"])
                for table in rules["couplings"]
            ],
        )


def _decimal(text: str) -> Decimal | float:
    return number if (number := Decimal(text)).is_finite() else float(text)


def _tables(given: dict[str, Any], name: str) -> Iterator[dict[str, Any]]:
    """Each `[[elements]]` or `[[couplings]]`, with its laws read."""
    tables, keys = given.get(name, []), _TABLES[name]
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise InputError(f"start each entry of {name} with the line [[{name}]]")
    for number, table in enumerate(tables, 1):
        where = f"entry {number} of [[{name}]]"
        if misplaced := [key for key in table if key in _KEYS and key not in keys]:
            raise InputError(
                f"{where} cannot have {quote(misplaced[0])}, only {', '.join(keys)}; a key of the "
                "whole ensemble goes above the first entry"
            )
        numbers.known_keys(table, keys, where)
        if not table.keys() & {"weight", *OWN}:
            raise InputError(f"{where} gives no {'weight' if 'weight' in keys else 'law or input'}")
        if any(isinstance(table.get(key), dict) for key in ("which", "from", "to")):
            raise InputError(f'{where} must list its elements, as in ["touch", 2]')
        yield {k: _law(value, k) if k in PARAMETERS else value for k, value in table.items()}


def _law(value: object, key: str, depth: int = 0) -> Law:
    """A pair, a number, or a table with one base and any cuts, which apply as they are written."""
    name = key.replace("_", "-")
    if not isinstance(value, dict):
        return read_law(value, name)
    if depth > limits.MAX_NESTING:
        raise LimitError(f"the {name} law is nested past the limit of {limits.MAX_NESTING} deep")
    numbers.known_keys(value, (*_BASES, *_CUTS), f"the {name} law")
    bases = {"pieces" if word == "masses" else word for word in value if word in _BASES}
    if len(bases) != 1:
        raise InputError(f"the {name} law needs just one of uniform, normal, mixture and pieces")
    law: Law
    if "normal" in bases:
        law = Normal(*_row(value["normal"], "normal", "mean", "sd"))
    elif "mixture" in bases:
        parts = _rows(value["mixture"], "a part of a mixture", "law", "share")
        law = Mixture((_law(part, key, depth + 1), share) for part, share in parts)
    elif "pieces" in bases:
        law = read_law(_density(value), name)
    else:
        law = _law(value[bases.pop()], key, depth + 1)
    for cut in (word for word in value if word in _CUTS):
        law = getattr(law, cut)(*_row(value[cut], cut, "lower", "upper"))
    return law


def _density(value: dict[str, Any]) -> PiecewisePolynomial:
    pieces = _rows(value.get("pieces", []), "a piece", "lower", "upper", "coefficients")
    masses = _rows(value.get("masses", []), "a point mass", "position", "mass")
    if not all(isinstance(piece[2], list) for piece in pieces):
        raise InputError("a piece's coefficients must be a list, from the constant term up")
    degree = max((len(piece[2]) - 1 for piece in pieces), default=0)
    if len(pieces) + len(masses) > limits.MAX_KNOTS or degree > limits.MAX_DEGREE:
        raise LimitError(
            f"the density is past the limit; give at most {limits.MAX_KNOTS} pieces and masses, "
            f"of degree up to {limits.MAX_DEGREE}"
        )

    def number(given: object) -> sympy.Rational:
        return numbers.bound(given, "a number of a density")

    terms = [point_mass(number(at)) * number(mass) for at, mass in masses]
    for *ends, coefficients in pieces:
        lower, upper = read_interval(ends, "the piece")
        for power, coefficient in enumerate(coefficients):
            terms.append(box(lower, upper, power) * number(coefficient))
    return sum(terms, NOTHING)


def _rows(value: object, name: str, *columns: str) -> list[list[Any]]:
    """A list of lists, each with these columns."""
    return [_row(row, name, *columns) for row in (value if isinstance(value, list) else [value])]


def _row(value: object, name: str, *columns: str) -> list[Any]:
    if not isinstance(value, list) or len(value) != len(columns):
        raise InputError(f"{name} must be [{', '.join(columns)}], not {quote(value)}")
    return value
