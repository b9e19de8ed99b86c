"""Sparse graphs, which are solved by elimination. `circuits.py` measures published ones."""

import random
import tempfile
from collections.abc import Callable
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

from cases_core import Work, _loaded
from harness import case


def _tree(ct: Any) -> Any:
    generator, fresh = random.Random(1), count(1)
    edges = [(next(fresh), i) for i in range(300) for _ in range(generator.randint(1, 10))]
    return ct.Architecture(300, edges[:299])


def _hub(ct: Any) -> Any:
    return ct.Architecture(102, [edge for i in range(1, 101) for edge in ((0, i), (i, 101))])


def _ask(question: str, graph: Callable[[Any], Any]) -> Work:
    ct = _loaded()
    return partial(getattr(ct, question), graph(ct))


_GRAPHS = {
    "chain1000": ("A chain of 1000", lambda ct: ct.Architecture.chain(1000)),
    "ring1000": ("A ring of 1000", lambda ct: ct.Architecture.ring(1000)),
    "tree300": ("A random tree of 300, with up to 10 senders", _tree),
    "hub100": ("A hub of 100 senders with one common source", _hub),
}
for _key, (_label, _graph) in _GRAPHS.items():
    case(_label, key=_key, seconds=20, megabytes=2000)(partial(_ask, "distribution", _graph))
    case("Its elements' chances", key=f"{_key}_elements", against=_key, speedup=1 / 5)(
        partial(_ask, "element_probabilities", _graph)
    )


@case("A ring of 100")
def ring100() -> Work:
    return _ask("distribution", lambda ct: ct.Architecture.ring(100))


@case("A ring of 1000", against="ring100", speedup=1 / 100)
def ring_tenfold() -> Work:
    return _ask("distribution", lambda ct: ct.Architecture.ring(1000))


_DAMAGE = """
damage -> ATM -> Chk2 -> p53
ATM -> p53 -> Mdm2 -| p53
ATM -| Mdm2
p53 -> Wip1 -| ATM
p53 -> PTEN -| Akt -> Mdm2
growth -> Akt -> CycD -| Rb -| E2F -> CycE -| Rb
p53 -> p21 -| CycE
E2F -> E2F
p53 -> Bax -> Casp3 -> Bax
Akt -> Bcl2 -| Bax
"""


def _about_damage(question: str, *arguments: Any, **options: Any) -> Work:
    """A question about the guide's circuit of 17."""
    ct = _loaded()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "damage.txt").write_text(_DAMAGE)
        cell = ct.read_architecture(Path(folder, "damage.txt"), signed=True, self_loops="listed")
    return partial(getattr(ct, question), cell, *arguments, **options)


case("An event in the circuit of 17", key="event17")(
    partial(_about_damage, "event_probability", {"Casp3": "ON", "Rb": "OFF"}, given={"ATM": "ON"})
)
case("Its screen of 17 knock-outs", key="screen17", seconds=2)(partial(_about_damage, "screen"))
case("Its screen of 25 cuts", key="screen17_cuts")(partial(_about_damage, "screen", change="cut"))
case("Its knock-outs, from 10,000 networks", key="screen17_sampled")(
    partial(_about_damage, "screen", count=10_000, seed=1)
)


def _read(name: str, frame: str, form: str, edges: int) -> Work:
    ct, generator = _loaded(), random.Random(1)
    folder = tempfile.TemporaryDirectory()
    pairs = (divmod(k, 2000) for k in generator.sample(range(2000**2), edges))
    lines = "".join(form.format(*pair) for pair in pairs)
    Path(folder.name, name).write_text(frame.format(lines))
    options = {"signed": True, "self_loops": "listed"}
    return lambda: ct.read_architecture(Path(folder.name, name), **options)


for _name, _frame, _form in [
    ("edges.csv", "from,to,sign\n{}", "g{},g{},-1\n"),
    ("circuit.sif", "{}", "g{} inhibits g{}\n"),
    ("model.aeon", "{}", "g{} -| g{}\n"),
    ("circuit.dot", "digraph {{\n{}}}\n", "g{} -> g{} [arrowhead=tee];\n"),
]:
    for _edges in (10_000, 100_000):
        case(f"Read `{_name}`, {_edges:,} edges", key=f"graph_{_name}_{_edges}")(
            partial(_read, _name, _frame, _form, _edges)
        )
