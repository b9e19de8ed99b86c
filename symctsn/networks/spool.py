"""The statuses of more networks than memory may hold."""

import marshal
from collections.abc import Iterable, Iterator

import numpy as np

from symctsn.base.scratch import scratch
from symctsn.networks.statuses import RECORD, Classifications, Statuses
from symctsn.networks.survey import Survey


class Spool(Statuses):
    """Batches of classified networks, kept in a temporary file."""

    def __init__(self, batches: Iterable[Classifications]) -> None:
        self._file = scratch(self)
        self._sizes = []  # The bytes of each batch in the file.
        self._surveyed = Survey()
        for batch in batches:
            batch._add_to(self._surveyed)
            texts = batch._labels.tolist(), batch._names.tolist()
            arrays = batch._starts.tobytes(), batch._records.tobytes()
            counts = None if batch._counts is None else batch._counts.tolist()
            self._sizes.append(self._file.write(marshal.dumps((*texts, *arrays, counts))))

    def __len__(self) -> int:
        return self._surveyed.count

    def _survey(self) -> Survey:
        return self._surveyed

    def _batches(self) -> Iterator[Classifications]:
        start = 0
        for size in self._sizes:
            self._file.seek(start)
            labels, names, starts, records, counts = marshal.loads(self._file.read(size))
            start += size
            yield Classifications(
                np.array(labels, object),
                np.frombuffer(starts, np.int64),
                np.array(names, object),
                np.frombuffer(records, RECORD),
                _counts=None if counts is None else np.array(counts),
            )
