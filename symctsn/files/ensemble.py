"""An ensemble from a TOML file. Its numbers are read exactly, as decimals."""

import tomllib
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from symctsn.base import limits, numbers
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, LimitError, quote
from symctsn.base.pickles import laws_by_name
from symctsn.files.source import FilePath, Source
from symctsn.model.ensemble import PARAMETERS, Ensemble
from symctsn.model.laws.law import LAW_OF_KEY, Law
from symctsn.model.laws.reading import read_law
from symctsn.model.rules import OWN
from symctsn.sigmoids.sigmoid import Sigmoid

MAX_BYTES = 1 << 22
"""Size of an ensemble's file."""

_RULE_KEYS = {"elements": ("which", *OWN), "couplings": ("from", "to", "weight")}
_SIGMOID_ARGUMENTS = {"sigmoid": "form", "gain": "gain", "sigmoid_range": "range"}
_PLAIN_KEYS = ("connectivity", "input", "center_crossing")
_KEYS = (*PARAMETERS, *_SIGMOID_ARGUMENTS, *_PLAIN_KEYS, *_RULE_KEYS)
_CUTS = ("truncated", "clipped")

# Messages name these laws first, in the order of the manual. Any others follow.
_NAMED_FIRST = ("uniform", "normal", "mixture", "pieces")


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
        return _ensemble(given)


def _decimal(text: str) -> Decimal | float:
    """A TOML float, exactly. Only `inf` and `nan` stay floats."""
    number = Decimal(text)
    return number if number.is_finite() else float(text)


def _ensemble(given: dict[str, Any]) -> Ensemble:
    numbers.known_keys(given, _KEYS, "the file")
    elements, couplings = list(_rules(given, "elements")), list(_rules(given, "couplings"))
    arguments: dict[str, Any] = {key: _law(given[key], key) for key in PARAMETERS if key in given}
    arguments |= {key: given[key] for key in _PLAIN_KEYS if key in given}
    sigmoid = {argument: given[key] for key, argument in _SIGMOID_ARGUMENTS.items() if key in given}
    return Ensemble(
        **arguments,
        sigmoid=Sigmoid(**sigmoid),
        elements=[(rule.pop("which", ...), rule) for rule in elements],
        couplings=[
            ((rule.get("from", ...), rule.get("to", ...)), rule["weight"]) for rule in couplings
        ],
    )


def _rules(given: dict[str, Any], name: str) -> Iterator[dict[str, Any]]:
    """Each `[[elements]]` or `[[couplings]]`, with its laws read."""
    tables, keys = given.get(name, []), _RULE_KEYS[name]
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
            raise InputError(
                f"{where} gives no {'weight' if 'weight' in keys else 'law, input or clamp'}"
            )
        if any(isinstance(table.get(key), dict) for key in ("which", "from", "to")):
            raise InputError(f'{where} must list its elements, as in ["touch", 2]')
        yield {
            key: _law(value, key) if key in PARAMETERS else value for key, value in table.items()
        }


def _law(value: object, parameter: str, depth: int = 0) -> Law:
    """A pair, a number, or a table with one law and any cuts, which apply as they are written.

    The table holds either the keys of one kind of law, which reads them itself, or the key "law".
    """
    name = parameter.replace("_", "-")
    if not isinstance(value, dict):
        return read_law(value, name)
    if depth > limits.MAX_NESTING:
        raise LimitError(f"the {name} law is nested past the limit of {limits.MAX_NESTING} deep")

    def read_inner(inner: object) -> Law:
        return _law(inner, parameter, depth + 1)

    kinds = _kinds_of_law()
    law_keys = [key for kind in kinds for key in kind.record_keys]
    numbers.known_keys(value, (*law_keys, "law", *_CUTS), f"the {name} law")
    named = [kind for kind in kinds if value.keys() & kind.record_keys]
    if "law" in value and not named:
        law = read_inner(value["law"])
    elif "law" not in value and len(named) == 1:
        law = named[0].from_record(value, name, read_inner)
    else:
        *others, last = (kind.record_keys[0] for kind in kinds)
        raise InputError(f"the {name} law needs just one of {', '.join(others)} and {last}")
    for key, ends in value.items():
        if key in _CUTS:
            law = getattr(law, key)(*numbers.row(ends, key, "lower", "upper"))
    return law


def _kinds_of_law() -> list[type[Law]]:
    """Every class of law that a file can name."""
    laws_by_name()  # The package's own laws enter `LAW_OF_KEY` as this imports them.
    return list(dict.fromkeys(LAW_OF_KEY[key] for key in (*_NAMED_FIRST, *LAW_OF_KEY)))
