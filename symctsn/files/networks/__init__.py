"""Read particular networks from files."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import Any, Protocol

from symctsn.base import numbers
from symctsn.base.docstrings import documented
from symctsn.base.progress import track
from symctsn.files import sheets
from symctsn.files.cells import DECIMALS
from symctsn.files.networks import archive, braces, columns, document, gene_rows, stream
from symctsn.files.networks.parameters import MAX_NEURONS
from symctsn.files.networks.request import Request, read_sensors
from symctsn.files.networks.sensors import chosen
from symctsn.files.source import FilePath, Source
from symctsn.model.network import Network, Population
from symctsn.model.orientation import read_orientation


class Reader(Protocol):
    """A module that reads one kind of file."""

    def claims(self, request: Request) -> bool:
        """Whether the file is of this kind."""

    def read(self, request: Request) -> Iterator[Sequence[Network]]:
        """Its networks, a batch at a time. A fault may come to light after the last one."""


READERS: tuple[Reader, ...] = (archive, document, braces, columns, stream, gene_rows)
"""The first that claims a file reads it."""


@documented
def read_networks(
    path: FilePath,
    *,
    orientation: str | None = None,
    size: object = None,
    order: str | Sequence[str] | None = None,
    scale: object = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    sensors: Mapping[Any, tuple[object, object]] | None = None,
) -> Sequence[Network]:
    r"""Read networks: a stream, a NumPy or MATLAB file, JSON, a table, or lists of genes.

    Parameters
    ----------
    path
    orientation : {"from-to", "to-from"}, optional
        Required where the file does not fix it. With "from-to", row i, column j of the weights
        runs from neuron i to neuron j.
    size : int, optional
        For rows of bare genes: the neurons in a network.
    order : str or sequence of str, optional
        For those: the parts of a row, from "tau", "bias", "gain", "weights", "id" and "skip:K",
        as in "tau,bias,weights".
    scale : number or str or mapping, optional
        For those: what multiplies the biases and weights, or 1 for none. A pair maps [−1, 1]
        onto that range. Parts may differ, as in `{"bias": 16, "weights": 10, "tau": (0.5, 10)}`.
    decimal : {"point", "comma"}, optional
        The decimal mark, if the file leaves it in doubt.
    encoding
    sheet : str or int, optional
        A workbook's sheet, by name or from 1.
    sensors : mapping, optional
        The interval of each sensor, by name. Each receiver's input widens by its weight from that
        sensor times the interval.

    Returns
    -------
    sequence of Network
        Even for a file of one network. Many of one size are a `Population`.

    Raises
    ------
    InputError
        If the file is faulty, or needs an option. The message names the line and the cause.
    LimitError
        If the file or a network is too large.

    Warns
    -----
    SymctsnWarning
        For whatever is passed over, such as an extra column.

    Notes
    -----
    A network has the parameters of Eq. 1.1. The manual's page "File formats" has every layout.

    Examples
    --------
    >>> import symctsn as ct
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "evolved.csv")
    ...     _ = path.write_text("id;bias1;w_1->1\na;-2,5;5\nb;7;1\n")
    ...     networks = ct.read_networks(path)
    >>> networks, networks[0].biases.tolist()
    (<Population: 2 networks of 1 neuron>, [-2.5])
    """
    request = _request(path, orientation, size, order, scale, decimal, encoding, sheet, sensors)
    first, *others = _batches(request)
    request.source.warn()
    if isinstance(first, Population) and others:
        return first._followed_by([each for each in others if isinstance(each, Population)])
    return tuple(chain(first, *others)) if others else first


def read_batches(path: FilePath, **options: Any) -> Iterator[Sequence[Network]]:
    """The same a batch at a time, given every option. Trust none until the last has come."""
    request = _request(path, **options)
    yield from _batches(request)
    request.source.warn()


def _request(
    path: FilePath,
    orientation: str | None,
    size: object,
    order: object,
    scale: object,
    decimal: str | None,
    encoding: str | None,
    sheet: object,
    sensors: object,
) -> Request:
    orientation = None if orientation is None else read_orientation(orientation)
    n = None if size is None else numbers.whole(size, "the size", least=1, most=MAX_NEURONS)
    if decimal is not None:
        word = next((word for word, mark in DECIMALS.items() if mark == decimal), decimal)
        decimal = numbers.choice(word, "decimal mark", DECIMALS)
    source = Source(path, encoding)
    if source.head.startswith(sheets.STARTS) or sheet is not None:
        archive.check_packed(source)
        if sheets.unfold(source, sheet) is not None:
            decimal = None if decimal == "comma" else decimal  # Its numbers come with points.
    return Request(source, orientation, n, order, scale, decimal, read_sensors(sensors))


def _batches(request: Request) -> Iterator[Sequence[Network]]:
    batches = next(reader for reader in READERS if reader.claims(request)).read(request)
    # The first may be one large network, which has a bar of its own.
    for batch in chain(islice(batches, 1), track(batches, "batches of networks")):
        for each in [batch] if isinstance(batch, Population) else batch:
            if request.size not in (None, each.n):
                cause = f"it holds a network of {each.n} neurons, not {request.size}"
                raise request.source.error(f"{cause}; leave the size out")
            if each.sensed is None:
                chosen(request, ())
        yield batch
