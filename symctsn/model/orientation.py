"""Which index of a matrix is the sender. It is never guessed."""

from symctsn.base import numbers
from symctsn.base.errors import InputError

ORIENTATIONS = ("from-to", "to-from")


def read_orientation(value: object) -> str:
    """ "from-to" or "to-from". Leaving it out is an error that explains both."""
    if value is None:
        raise InputError(
            "the matrix needs an orientation: 'from-to' if row i, column j is the connection from "
            "i to j, or 'to-from' if it is the one from j to i. The wrong one gives a plausible "
            "wrong answer, so it is not guessed"
        )
    return numbers.choice(value, "orientation", ORIENTATIONS)
