"""The errors and warnings that symctsn raises."""

from symctsn.base.pickles import stored


@stored
class SymctsnError(ValueError):
    """Base of every error that symctsn raises on purpose."""


class InputError(SymctsnError):
    """An argument or a file is not valid. The message names the cause and the remedy."""


class LimitError(InputError):
    """The input is valid, but past a stated limit on size or work."""


class UnknownFormula(InputError, KeyError):
    """A name that is not in a mapping of formulas."""

    __str__ = Exception.__str__  # KeyError would put the message in quotes.


class PrecisionError(SymctsnError):
    """The digits asked for could not be established."""


@stored
class SymctsnWarning(UserWarning):
    """A result was returned, with a caveat."""


def quote(value: object, width: int = 40) -> str:
    """Show a user's value inside a message: short, on one line, control characters escaped."""
    if isinstance(value, int) and value.bit_length() > 3 * width:
        return "a huge integer"
    try:
        text = repr(value) if isinstance(value, str) else " ".join(str(value).split())
    except ValueError:  # Python refuses to print integers of thousands of digits.
        return "a huge number"
    return text if len(text) <= width else text[: width - 1] + "…"
