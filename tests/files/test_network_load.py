"""Large and damaged files. With every buffer made tiny, a small file takes a large one's path."""

import io
import json
import os
import threading
import tracemalloc
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat

import symctsn as ct
from symctsn import read_networks
from symctsn.base import scratch
from symctsn.files import cells, child, json_text, source, table
from symctsn.files.networks import arrays, columns, gene_rows, header, read_batches

N = 9
VALUES = np.random.default_rng(1).uniform(0.1, 1, (7, N + N * N)).round(3)
ROWS = VALUES.tolist()
GENES = {"size": N, "order": "bias,weights", "scale": 1, "orientation": "from-to"}
NETWORKS = [
    {"weights": np.reshape(row[N:], (N, N)).tolist(), "biases": row[:N], "name": f"é{k}"}
    for k, row in enumerate(ROWS)
]
EXPORT = {
    "format_version": "1.0",
    "network_type": "ctrnn",
    "nodes": [{"id": 0, "bias": 1, "activation": "tanh", "aggregation": {"name": "sum"}}],
    "connections": [{"from": 0, "to": 0, "weight": 0.5, "enabled": True}] * 9,
}
HEADER = [f"bias{i}" for i in range(N)] + [f"w_{i}->{j}" for i, j in np.ndindex(N, N)]


def text(rows, separator):
    return "".join(separator.join(map(str, row)) + "\r\n" for row in rows)


def written(save, *arguments, **options):
    save(buffer := io.BytesIO(), *arguments, **options)
    return buffer.getvalue()


STACK = {"weights": VALUES[:, N:].reshape(-1, N, N), "biases": VALUES[:, :N]}
STREAM = [N, *[1] * N, *ROWS[0][:N], *[1] * N, *ROWS[0][N:]]
DOCUMENT = {"networks": NETWORKS, "orientation": "from-to", "population": 7}
FILES = {
    "spaces.txt": ("# " + "long " * 99 + "\n" + text(ROWS, " "), GENES),
    "commas.csv": (text(ROWS, ",").encode("utf-16"), GENES),
    "decimal-commas.csv": (text(ROWS, ";").replace(".", ","), GENES),
    "column.txt": (text([ROWS[0]], "\n"), GENES),
    "braces.wl": (json.dumps(ROWS).replace("[", "{").replace("]", "}"), GENES),
    "wrapped.wl": (json.dumps(ROWS, indent=1).replace("[", "{").replace("]", "}"), GENES),
    "lists.json": (json.dumps(ROWS), GENES),
    "keyed.json": (json.dumps({k: dict(enumerate(row)) for k, row in enumerate(ROWS)}), GENES),
    "document.json": ("// é\n" + json.dumps(DOCUMENT, ensure_ascii=False), {}),
    "comments.json": (json.dumps(DOCUMENT, indent=1).replace("],\n", "],\n % a note\n"), {}),
    "export.json": (json.dumps(EXPORT), {}),
    "line.ns": (text([STREAM], " "), {}),
    "table.csv": (text([HEADER, *ROWS], ","), {}),
    "genes.npy": (written(np.save, VALUES), GENES),
    "stack.npz": (written(np.savez, **STACK, labels=list("abcdefg"), orientation="from-to"), {}),
    "stack.mat": (written(savemat, {"run": STACK}), {"orientation": "from-to"}),
}


def shrink(monkeypatch):
    for module, name, value in [
        (scratch, "_HELD", 100),
        (source, "_HELD", 100),
        (source, "_BLOCK", 14),
        (table, "PIECE", 100),
        (cells, "AT_ONCE", 20),
        (arrays, "AT_ONCE", 20),
        (gene_rows, "_WIDE", 5),
        (json_text, "_WINDOWS", (24, 200)),
    ]:
        monkeypatch.setattr(module, name, value)


@pytest.fixture(autouse=True)
def in_process(monkeypatch):
    monkeypatch.setattr(child, "run", lambda parser, *arguments: parser(*arguments))


@pytest.mark.filterwarnings("ignore:.*ignored the key")
@pytest.mark.parametrize("name", FILES)
def test_a_file_reads_the_same_in_pieces(name, saved, monkeypatch):
    content, options = FILES[name]
    whole = read_networks(path := saved(content, name), **options)
    if name != "export.json":
        assert [each.weights.T.ravel().tolist() for each in whole] == [
            row[N:] for row in ROWS[: 1 if name in ("column.txt", "line.ns") else None]
        ]
    shrink(monkeypatch)
    assert read_networks(path, **options) == whole


@pytest.mark.slow
@pytest.mark.parametrize("options", ["", "--neurons", "--format json", "--format csv", "--compare"])
def test_the_command_prints_the_same_in_batches(options, saved, run, monkeypatch):
    rows = np.random.default_rng(2).uniform(-12, 12, (50, 3)).tolist()
    path = saved(text([["bias1", "w_1->1", "w_S->1"], *rows], ","))
    given = ["classify", path, "--sensor", "S", "0", "1", *options.split()]
    whole = run(*given)
    shrink(monkeypatch)
    assert (whole.status, run(*given)) == (0, whole)


@pytest.mark.parametrize("name", ["spaces.txt", "lists.json", "document.json", "table.csv"])
def test_a_late_fault_has_the_same_place_in_pieces(name, saved, refusal, monkeypatch):
    content, options = FILES[name]
    path = saved("NaN".join(content.rsplit(str(ROWS[-1][-1]), 1)), name)
    whole = refusal(read_networks, path, **options)
    shrink(monkeypatch)
    assert refusal(read_networks, path, **options) == whole


def test_white_space_that_float_rejects(saved):
    assert read_networks(saved("bias1,w_1->1\n2,\x1f3")).weights.tolist() == [[[3]]]


def test_a_late_fault_prints_no_rows(saved, refused, monkeypatch):
    shrink(monkeypatch)
    assert "line 9" in refused("classify", saved(FILES["table.csv"][0] + "1,2"), "--format", "csv")


@pytest.mark.slow
def test_memory_does_not_grow_with_a_table(saved, monkeypatch):
    shrink(monkeypatch)
    monkeypatch.setattr(source, "_BLOCK", 1000)
    monkeypatch.setattr(cells, "AT_ONCE", 1000)
    peaks = []
    for count in (2000, 20_000):
        path = saved("bias1,w_1->1\n" + "1.5,2.5\n" * count)
        tracemalloc.start()
        assert sum(map(len, read_batches(path))) == count
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.5 * peaks[0]


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_read_once(tmp_path, monkeypatch):
    shrink(monkeypatch)
    os.mkfifo(path := tmp_path / "pipe")
    threading.Thread(target=path.write_text, args=[FILES["table.csv"][0]], daemon=True).start()
    assert read_networks(path).biases.tolist() == VALUES[:, :N].tolist()


def test_what_cannot_be_held_is_refused(saved, refusal, monkeypatch):
    shrink(monkeypatch)

    def cause(content, name):
        return refusal(read_networks, saved(content, name), ct.LimitError, orientation="from-to")

    assert "10000 neurons" in cause(json.dumps({"weights": [[]] * 10_001}), "a.json")
    monkeypatch.setattr(json_text, "MAX_KEYS", 50)
    assert "50 keys" in cause(FILES["keyed.json"][0], "a.json")
    for module in (header, columns):
        monkeypatch.setattr(module, "MAX_LINE", 200)
    assert "for a table" in cause(FILES["table.csv"][0], "a.csv")
    assert "not a row of cells" in cause("1" * 999, "a.ns")
    assert "nested" in refusal(read_networks, saved("[" * 10_000, "a.json"))


SPLINTERS = [*'{}[],;:"\\`#\n\t 0-e\0é', "(*", "*)", "*^", "null", "1e999", "[[", '"weights":', ""]


@pytest.mark.slow
@pytest.mark.parametrize("small", [False, True], ids=["whole", "pieces"])
@pytest.mark.parametrize("name", [name for name in FILES if name != "stack.mat"])
@settings(max_examples=25, derandomize=True)
@given(
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 9), st.sampled_from(SPLINTERS)), max_size=3)
)
def test_damage_raises_only_input_errors(name, small, saved, changes):
    """MATLAB's parser is SciPy's, and whatever it raises in its child becomes an `InputError`."""
    content, options = FILES[name]
    data = content if isinstance(content, bytes) else content.encode()
    for share, length, splinter in changes:
        at = int(share**3 * len(data))
        data = data[:at] + splinter.encode() + data[at + length :]
    with pytest.MonkeyPatch.context() as monkeypatch, warnings.catch_warnings():
        warnings.simplefilter("ignore", ct.SymctsnWarning)
        if small:
            shrink(monkeypatch)
        try:
            ct.classify(read_networks(saved(data, name), **options))
        except ct.InputError as error:
            assert "\n" not in str(error)  # noqa: PT017
