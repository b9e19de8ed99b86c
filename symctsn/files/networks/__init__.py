"""Read particular networks from files."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import Any

from symctsn.base import numbers
from symctsn.base.docstrings import documented
from symctsn.base.progress import track
from symctsn.files import sheets
from symctsn.files.cells import DECIMALS
from symctsn.files.networks import archive, braces, columns, document, gene_rows, stream
from symctsn.files.networks.parameters import MAX_NEURONS
from symctsn.files.networks.request import Request
from symctsn.files.networks.sensors import match_sensors, read_sensors
from symctsn.files.source import FilePath, Source
from symctsn.model.orientation import read_orientation
from symctsn.networks.network import Network, Population, gathered

Reader = Callable[[Request], Iterator[Sequence[Network]]]
"""Gives a file's networks, a batch at a time. A fault may come to light after the last one."""

READERS: tuple[tuple[Callable[[Request], bool], Reader], ...] = (
    (archive.is_file_of_arrays, archive.read),
    (document.is_json, document.read),
    (braces.is_nested_list, braces.read),
    (columns.has_named_columns, columns.read),
    (stream.is_stream, stream.read),
)
"""Each format's test and reader, in the order in which they are tried."""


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
    request = _request(
        path,
        orientation=orientation,
        size=size,
        order=order,
        scale=scale,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
        sensors=sensors,
    )
    batches = list(_batches(request))
    request.source.warn()
    return batches[0] if len(batches) == 1 else gathered(batches)


def read_batches(path: FilePath, **options: Any) -> Iterator[Sequence[Network]]:
    """The same a batch at a time. Trust none until the last has come."""
    request = _request(path, **options)
    yield from _batches(request)
    request.source.warn()


def _request(
    path: FilePath,
    *,
    orientation: str | None = None,
    size: object = None,
    order: object = None,
    scale: object = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: object = None,
    sensors: object = None,
) -> Request:
    """Check the options, and open the file. Of a workbook, one sheet is opened as text."""
    orientation = None if orientation is None else read_orientation(orientation)
    n = None if size is None else numbers.whole(size, "the size", least=1, most=MAX_NEURONS)
    decimal = None if decimal is None else _read_decimal(decimal)
    source = Source(path, encoding)
    if source.head.startswith(sheets.STARTS) or sheet is not None:
        archive.check_packed(source)
        is_workbook = sheets.unfold(source, sheet) is not None
        if is_workbook and decimal == "comma":
            decimal = None  # Its numbers come with points, however the spreadsheet shows them.
    return Request(
        source,
        orientation=orientation,
        size=n,
        order=order,
        scale=scale,
        decimal=decimal,
        sensors=read_sensors(sensors),
    )


def _read_decimal(given: str) -> str:
    """The word for a decimal mark, from that word or from the mark itself."""
    for word, mark in DECIMALS.items():
        if given == mark:
            return word
    return numbers.choice(given, "decimal mark", DECIMALS)


def _choose_reader(request: Request) -> Reader:
    r"""The reader of the first format that fits. Any other file can only be rows of genes.

    >>> _choose_reader(Request.example("bias1,w_1->1\n2,3")) is columns.read
    True
    >>> _choose_reader(Request.example("2,3")) is gene_rows.read
    True
    """
    for fits, reader in READERS:
        if fits(request):
            return reader
    return gene_rows.read


def _batches(request: Request) -> Iterator[Sequence[Network]]:
    read = _choose_reader(request)
    batches = read(request)
    # The first may be one large network, which has a progress bar of its own.
    for batch in chain(islice(batches, 1), track(batches, "batches of networks")):
        for network in [batch] if isinstance(batch, Population) else batch:
            _check_options_fit(request, network)
        yield batch


def _check_options_fit(request: Request, network: Network | Population) -> None:
    """Refuse a size that is not the network's, and sensors if it has none."""
    if request.size not in (None, network.n):
        cause = f"it holds a network of {network.n} neurons, not {request.size}"
        raise request.source.error(f"{cause}; leave the size out")
    if network.sensed is None:
        match_sensors(request, names=())
