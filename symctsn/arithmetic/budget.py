"""What stops a loop that refines until it is satisfied."""

from symctsn.base import interrupts
from symctsn.base.errors import PrecisionError


class Budget:
    """The `steps` that a loop may take, and the `refusal` that ends it after those.

    It counts work and not time, so a question is refused on every machine or on none.

    >>> budget = Budget(1, "it did not converge")
    >>> budget.spend()
    >>> budget.spend()
    Traceback (most recent call last):
    symctsn.base.errors.PrecisionError: it did not converge
    """

    def __init__(self, steps: float, refusal: str) -> None:
        self._left, self._refusal = steps, refusal

    def spend(self, steps: float = 1) -> None:
        """Pay for some steps before taking them."""
        interrupts.check()
        self._left -= steps
        if self._left < 0:
            raise PrecisionError(self._refusal)
