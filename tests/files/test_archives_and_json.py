"""Networks as named fields, and files that hold no network at all."""

import gzip
import io
import json
import pickle
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import symctsn as ct
from symctsn import read_networks
from symctsn.files import source
from symctsn.files.networks import archive

WEIGHTS, BIASES = [[1.5, 2], [3, 4]], [5, -6.5]
FIELDS = {"weights": WEIGHTS, "biases": BIASES}
DOCUMENT = """{
  "format_version": 1,
  "orientation": "from-to",
  "networks": [
    {"weights": [[7]], "biases": [8]},
    {"name": "pair", "names": ["a", "b"], "inputs": {"b": [0, 10]},
     "weights": [[1.5, 2],
                 [3, 4]],
     "biases": [5, -6.5], "time_constants": [1, 2], "gains": [3, 4]}
  ]
}"""


def npz(save=np.savez, **arrays):
    buffer = io.BytesIO()
    save(buffer, **arrays)
    return buffer.getvalue()


class Toucher:
    """Unpickling this makes a file."""

    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


@pytest.mark.parametrize("save", [np.savez, np.savez_compressed])
def test_an_archive_needs_an_orientation(save, saved, refusal):
    path = saved(npz(save, size=2, timeconstants=[1, 2], **FIELDS), "best.npz")
    assert "--orientation" in refusal(read_networks, path)
    for way in ("from-to", "to-from"):
        expected = ct.Network(**FIELDS, time_constants=[1, 2], orientation=way, name="best.npz")
        assert list(read_networks(path, orientation=way)) == [expected]


def test_an_archive_may_hold_a_stack_and_state_its_orientation(saved, noted, refusal):
    content = npz(Weights=[WEIGHTS] * 3, bias=[BIASES] * 3, orientation="to-from", fitness=[1])
    networks, notes = noted(read_networks, saved(content, "stack.bin"))
    assert networks.weights.tolist() == [WEIGHTS] * 3
    assert "'fitness'" in notes
    assert "states" in refusal(read_networks, saved(content), orientation="from-to")


def test_nothing_is_unpickled(saved, tmp_path, noted, refusal):
    trap = np.array([Toucher(tmp_path / "touched")], object)
    path = saved(npz(weights=trap, biases=BIASES), "a.npz")
    assert "never loaded" in refusal(read_networks, path, orientation="from-to")
    _, notes = noted(read_networks, saved(npz(log=trap, **FIELDS), "a.npz"), orientation="from-to")
    assert "'log'" in notes
    assert "pickle" in refusal(read_networks, saved(pickle.dumps(trap), "a.pkl"))
    assert not (tmp_path / "touched").exists()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (npz(**FIELDS)[:-40], "cut short"),
        (b"1 2 3", "not an .npz"),
        (npz(weights=WEIGHTS), "'biases' is missing"),
        (npz(size=10**9, **FIELDS), "the size is 1000000000"),
        (npz(weights=WEIGHTS, biases=[1, np.nan]), "finite"),
        (npz(weights=WEIGHTS, biases=[1, 2, 3]), "shape"),
        (npz(weights=WEIGHTS, biases=[1]), "shape"),
        (npz(weights=np.array(WEIGHTS) * 1j, biases=BIASES), "real"),
        (npz(w=WEIGHTS, **FIELDS), "two arrays"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_archive_is_refused(content, cause, saved, refusal):
    assert cause in refusal(read_networks, saved(content, "a.npz"), orientation="from-to")


def test_an_archive_is_measured_before_it_is_unpacked(saved, refusal, monkeypatch):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as zipped, zipped.open("weights.npy", "w") as file:
        header = {"descr": "<f8", "fortran_order": False, "shape": (10**9, 10**9)}
        np.lib.format.write_array_header_1_0(file, header)
    assert "256 MiB" in refusal(read_networks, saved(buffer.getvalue(), "a.npz"), ct.LimitError)
    monkeypatch.setattr(archive, "MAX_UNPACKED_BYTES", 1 << 20)
    path = saved(npz(np.savez_compressed, padding=np.zeros(1 << 18), **FIELDS), "a.npz")
    assert "1 MiB" in refusal(read_networks, path, ct.LimitError)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("name", ["networks.json", "networks.txt"])
def test_the_documented_json(encoding, name, saved):
    lone, pair = read_networks(saved(DOCUMENT.encode(encoding), name))
    assert lone == ct.Network([[7]], [8], orientation="from-to", name="1")
    assert pair == ct.Network(
        **FIELDS,
        orientation="from-to",
        time_constants=[1, 2],
        gains=[3, 4],
        names=["a", "b"],
        inputs=[(0, 0), (0, 10)],
        name="pair",
    )


@pytest.mark.parametrize(("form", "count"), [("{0}", 1), ("[{0}, {0}]", 2), ("{0}\n{0}\n{0}", 3)])
def test_shorter_json(form, count, saved, noted, refusal):
    path = saved(form.format(json.dumps(FIELDS | {"fitness": float("nan")})), "a.json")
    assert "--orientation" in refusal(read_networks, path)
    networks, notes = noted(read_networks, path, orientation="to-from")
    assert [each.weights.tolist() for each in networks] == [WEIGHTS] * count
    assert notes.endswith("ignored the key 'fitness'")


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("[3, 4]],", "[NaN, 4]],", 8, "networks[1].weights[1][0]: NaN is not"),
        ("-6.5", "null", 9, "networks[1].biases[1]: null is not"),
        ("-6.5", "true", 9, "true is not"),
        ("-6.5", '"-6.5"', 9, "without quotes"),
        ("-6.5", "9" * 5000, 9, "Infinity is not"),
        ("[3, 4]],", "[3]],", 8, "make it square"),
        ("[1, 2]", "[1, 0]", 6, "above 0"),
        (', "biases": [8]', "", 5, "'biases' is missing"),
        ('"b": [0', '"c": [0', 6, "no neuron is named 'c'"),
        ('"name": "pair"', '"size": 1e9', 6, "the size is"),
        ('version": 1', 'version": 2', 1, "format version 2 needs"),
        ('version": 1', 'version": 3', 1, "format version 3 is unknown"),
        ("\n  ]\n}", "", 9, "cut short"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_faulty_json_is_refused_with_its_line(old, new, line, cause, saved, refusal):
    message = refusal(read_networks, saved(DOCUMENT.replace(old, new), "a.json"))
    assert f", line {line}: " in message
    assert cause in message


@pytest.mark.slow
@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [
        ("", "a.csv", "empty"),
        ("\ufeff \r\n", "a.ns", "empty"),
        ("# nothing\n", "a.ns", "no line of numbers"),
        ("[]", "a.json", "no network"),
        ("[" * 100_000, "a.json", "nested"),
        ('{"biases": [1], "biases": [2]}', "a.json", "twice"),
        (gzip.compress(b"1"), "a.csv", "compressed"),
        (b"PK\x03\x04 workbook", "a.xlsx", "cut short"),
        ("1 2".encode("utf-16")[:-1], "a.ns", "cut short"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_file_without_networks_is_refused(content, name, cause, saved, refusal):
    assert cause in refusal(read_networks, saved(content, name))


def test_a_path_that_cannot_be_read(tmp_path, saved, refusal, monkeypatch):
    assert "cannot read" in refusal(read_networks, tmp_path / "absent.ns")
    assert "cannot read" in refusal(read_networks, tmp_path)
    with pytest.raises(ct.InputError, match="path of one file"):
        read_networks(3)
    monkeypatch.setattr(source, "MAX_FILE_BYTES", 10)
    assert "past the limit" in refusal(read_networks, saved(DOCUMENT), ct.LimitError)


@given(st.integers(1, len(DOCUMENT) - 1))
def test_json_cut_anywhere_is_refused(saved, refusal, end):
    assert "line" in refusal(read_networks, saved(DOCUMENT[:end], "a.json"))
