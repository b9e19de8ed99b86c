"""Read graphs from files."""

from symctsn.base import limits, numbers
from symctsn.files.graphs import edge_list
from symctsn.files.source import FilePath, Source
from symctsn.model.architecture import Architecture


def read_architecture(
    path: FilePath,
    *,
    n: object = None,
    encoding: str | None = None,
    signed: bool = False,
    self_loops: str = "all",
) -> Architecture:
    r"""The graph in an edge list: one edge a line, as from and to unless a header says otherwise.

    Elements are names, or whole numbers from 0 or from 1. A lone name is an isolated element, and
    `n` adds more of them. With `signed`, each edge takes the sign of its third cell, or of a column
    such as "sign" or "weight". Every element has a self-weight, so a self-loop is left out with a
    `SymctsnWarning`; but with `self_loops="listed"`, only the elements with a self-loop have one.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "reflex.txt")
    ...     _ = path.write_text("touch -> relay\nrelay -> motor\n")
    ...     read_architecture(path)
    Architecture(3, edges=[(0, 1), (1, 2)], names=('touch', 'relay', 'motor'))
    """
    size = None if n is None else numbers.whole(n, "N", least=1, most=limits.MAX_GRAPH)
    source = Source(path, encoding)
    loops = numbers.choice(self_loops, "self_loops", ("all", "listed"))
    architecture = edge_list.read(source, size, numbers.flag(signed, "signed"), loops)
    source.warn()
    return architecture
