"""What the solvers are given: labels for a network's laws, and a table of elements' chances."""

from collections import defaultdict
from collections.abc import Iterable

import sympy
from flint import ctx

from symctsn.element.methods import METHODS
from symctsn.element.methods.clamped import Clamped
from symctsn.element.methods.method import Method
from symctsn.model.architecture import Architecture
from symctsn.model.assignment import Assignment, Catalogue
from symctsn.model.laws.law import Law
from symctsn.piecewise.terms import at_most
from symctsn.questions.cancellation import bits_cancelled
from symctsn.solvers.components import Labels
from symctsn.solvers.plan import Job, Plan
from symctsn.solvers.solver import Cell, ChanceTable

# These affect only the speed.
_FEW_BITS = 80  # Up to so many spare bits, a closer forecast of them is not worth its time.
_MOST_OF_MARGIN = 16  # Of the bits that the precision driver adds to every first attempt.


def labels_of(network: int | Architecture, catalogue: Catalogue) -> Labels:
    """What the solvers know of a network's laws: their numbers, and which have one sign."""
    assignment = Assignment(catalogue, network)
    signs = {number: _sign(law) for number, law in enumerate(catalogue.weights.items)}
    one_signed = {number: sign for number, sign in signs.items() if sign != 0}
    return Labels(assignment.kind_of, assignment.weight_of, one_signed, assignment.clamped)


def _sign(law: Law) -> int:
    """1 if a weight is never negative, −1 if it is never positive, and otherwise 0."""
    lower, upper = law.support
    if at_most(sympy.S.Zero, lower):
        return 1
    return -1 if at_most(upper, sympy.S.Zero) else 0


class Tabulation:
    """The chances of a catalogue's elements at some cells, by one of the methods for χ.

    With `bistable` they are the chances given that an element is bistable, and `chance_bistable`
    has the chance of that for each kind.
    """

    def __init__(
        self, catalogue: Catalogue, cells: Iterable[Cell], method: str, bistable: bool = False
    ) -> None:
        # One method serves each kind of element, together with the laws of the weights into it.
        needed_counts = defaultdict(list)
        for kind, laws, counts in cells:
            needed_counts[kind, laws].append(counts)
        self._methods: dict[tuple[int, tuple[int, ...]], Method] = {}
        self.chance_bistable: dict[int, sympy.Expr] = {}
        for (kind, laws), counts_of_cells in needed_counts.items():
            element = catalogue.element(kind, laws)
            if bistable:
                self.chance_bistable[kind], element = element.bistable()
            way = Clamped if element.clamp else METHODS[method]
            self._methods[kind, laws] = way.of(element, counts_of_cells)
        self._table: ChanceTable = {}
        self._table_bits = 0

    def seconds(self, bits: int) -> float:
        """A rough time for the table, to an accuracy of `bits`."""
        return sum(method.seconds(bits) for method in self._methods.values())

    def table(self) -> ChanceTable:
        """The chances, to the working precision. They are found again only for a higher one."""
        if ctx.prec > self._table_bits:
            self._table = {
                Cell(kind, laws, counts): chances
                for (kind, laws), method in self._methods.items()
                for counts, chances in method.chances().items()
            }
            self._table_bits = ctx.prec
        return self._table

    def spare_bits(self, plan: Plan, job: Job) -> int:
        """The precision that a job is expected to lose.

        The plan's guess is for any ensemble. If it is large, this one's is worth working out.
        """
        spare = plan.spare_bits(job)
        methods = self._methods.values()
        if spare > _FEW_BITS:
            forecasts = [
                bits_cancelled(method.element, max(method.cells), job.n, job.max_saturated)
                for method in methods
            ]
            spare = min(spare, max(forecasts, default=0))
        if any(method.bits_are_costly for method in methods):
            spare -= _MOST_OF_MARGIN  # An occasional second attempt costs less than these bits.
        return spare
