"""Read particular networks from files."""

from collections.abc import Sequence

from symctsn.base import numbers
from symctsn.files import table
from symctsn.files.cells import DECIMALS
from symctsn.files.networks import archive, columns, document, genotypes, stream
from symctsn.files.networks.header import find_header, is_complete
from symctsn.files.networks.parameters import MAX_NEURONS
from symctsn.files.source import FilePath, Source
from symctsn.model.network import Network
from symctsn.model.orientation import read_orientation


def read_networks(
    path: FilePath,
    *,
    orientation: str | None = None,
    size: object = None,
    order: str | Sequence[str] | None = None,
    scale: object = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Sequence[Network]:
    r"""The networks in an `.ns` stream, an `.npz` archive, a JSON file or a table.

    `orientation`, "from-to" or "to-from", is required where the file does not fix it. Rows of bare
    genes also need the `size` of a network, the `order` of its parts, such as "tau,bias,weights",
    and the `scale` that multiplies the biases and weights (1 for none). `decimal` ("point" or
    "comma") and `encoding` settle what a file leaves in doubt. Whatever is passed over gets a
    `SymctsnWarning`.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "evolved.csv")
    ...     _ = path.write_text("id;bias1;w_1->1\na;-2,5;5\nb;7;1\n")
    ...     networks = read_networks(path)
    >>> networks, networks[0].biases.tolist()
    (<Population: 2 networks of 1 neuron>, [-2.5])
    """
    orientation = None if orientation is None else read_orientation(orientation)
    n = None if size is None else numbers.whole(size, "the size", least=1, most=MAX_NEURONS)
    if decimal is not None:
        word = next((word for word, mark in DECIMALS.items() if mark == decimal), decimal)
        decimal = numbers.choice(word, "decimal mark", DECIMALS)
    source = Source(path, encoding)
    declared = order is not None or scale is not None
    networks = _self_described(source, declared, orientation, decimal)
    if networks is None:
        genotype = genotypes.declare(source, n, order, scale)
        networks = genotypes.read(source, genotype, orientation, decimal)
    elif n is not None and (other := next((net.n for net in networks if net.n != n), None)):
        raise source.error(f"it holds a network of {other} neurons, not {n}; leave the size out")
    source.warn()
    return networks


def _self_described(
    source: Source, declared: bool, orientation: str | None, decimal: str | None
) -> Sequence[Network] | None:
    """The networks of a file that says what its numbers are; `None` for rows of bare genes."""

    def refuse_declaration(layout: str) -> None:
        if declared:
            raise source.error(f"this is {layout}, not bare genes; leave out the order and scale")

    if archive.is_archive(source):
        refuse_declaration("an archive")
        return archive.read(source, orientation)
    if document.is_json(source):
        refuse_declaration("JSON")
        return document.read(source, orientation)
    header = find_header(source)
    is_stream = stream.is_stream(source)
    if header and table.is_comment(source.lines[header.line - 1]) and (declared or is_stream):
        header = None  # It is only a legend.
    if header and (not declared or is_complete(source, header)):
        refuse_declaration("a table with named columns")
        return columns.read(source, header, orientation, decimal)
    if is_stream:
        refuse_declaration("an .ns stream")
        return stream.read(source, orientation, decimal)
    return None
