"""The errors and warnings that symctsn raises."""

from symctsn.base.pickles import stored


@stored
class SymctsnError(ValueError):
    """The base of every error that symctsn raises on purpose. It is a `ValueError`.

    Examples
    --------
    >>> import symctsn as ct
    >>> try:
    ...     ct.probability(3, 4)
    ... except ct.SymctsnError as error:
    ...     print(type(error).__name__)
    InputError
    """


class InputError(SymctsnError):
    """An argument or a file is not valid. The message names the cause and the remedy.

    Examples
    --------
    >>> import symctsn as ct
    >>> ct.Ensemble(connectivity=2)
    Traceback (most recent call last):
    symctsn.base.errors.InputError: connectivity must be from 0 to 1, not 2
    """


class LimitError(InputError):
    """The input is valid, but past a stated limit on size or work. It is an `InputError`.

    Attributes
    ----------
    elements : tuple of str
        If some elements have too many ancestors for their exact chances, their names.

    Examples
    --------
    >>> import symctsn as ct
    >>> try:
    ...     law = ct.distribution(2000)
    ... except ct.LimitError:
    ...     law = ct.distribution(2000, tolerance=1e-6)
    >>> law[2000]
    1.000000
    """

    elements: tuple[str, ...] = ()


class TooMuchWork(LimitError):
    """A refusal that gives only its cause. Whoever knows the question adds the remedies."""


class UnknownFormula(InputError, KeyError):
    """A name that is not in a mapping of formulas."""

    __str__ = Exception.__str__  # KeyError would put the message in quotes.


class PrecisionError(SymctsnError):
    """The digits, or the tolerance, could not be reached. No doubtful value is returned.

    Examples
    --------
    >>> import symctsn as ct
    >>> try:
    ...     ct.distribution(100, ct.Ensemble(weight=(-0.2, 0.2)), tolerance=1e-14)
    ... except ct.PrecisionError:
    ...     print("ask for a larger tolerance")
    ask for a larger tolerance
    """


@stored
class SymctsnWarning(UserWarning):
    """A result was returned, with a caveat. It is a `UserWarning`.

    Examples
    --------
    >>> import symctsn as ct
    >>> import warnings
    >>> narrow = ct.Ensemble(bias=(0, 1), weight=(0, 10), self_weight=(3, 4))
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     ct.probability(3, 3, narrow, method="gaussian", digits=4)
    -1.436e-9
    >>> caught[0].category is ct.SymctsnWarning
    True
    """


def quote(value: object, width: int = 40) -> str:
    """Show a user's value inside a message: short, on one line, control characters escaped."""
    if isinstance(value, int) and value.bit_length() > 3 * width:
        return "a huge integer"
    try:
        text = repr(value) if isinstance(value, str) else " ".join(str(value).split())
    except ValueError:  # Python refuses to print integers of thousands of digits.
        return "a huge number"
    return text if len(text) <= width else text[: width - 1] + "…"
