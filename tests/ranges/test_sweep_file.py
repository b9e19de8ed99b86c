"""The file of a sweep: resumed from any point, and never confused with another."""

import os
import sys
import zlib
from concurrent.futures import Executor, Future
from itertools import count

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import symctsn as ct
from symctsn.ranges.sweeping import file

GRID = {"n": [1, 2], "bias": [1, "7/3", 5], "digits": 20}


class Counting(Executor):
    """Runs each task at once, after calling `before`."""

    def __init__(self, before=lambda: None):
        self.calls, self.before = 0, before

    def submit(self, fn, /, *arguments):
        self.calls += 1
        self.before()
        future = Future()
        future.set_result(fn(*arguments))
        return future


def save(path, executor=None, **changes):
    return ct.sweep(**GRID | changes, out=path, executor=executor or Counting())


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    path = tmp_path_factory.mktemp("whole") / "s.csv"
    save(path)
    return path.read_bytes()


@pytest.fixture
def path(tmp_path):
    return tmp_path / "s.csv"


def test_version_1_of_the_format_stays_as_it_is(path):
    ct.sweep(1, ct.Ensemble(self_weight=(0, 0)), m=1, digits=3, out=path)
    row = b"v1-e1a79374cd24cc50,0,1,-10,10,-10,10,0,0,1,1,1,0.200,logistic,0,False,quadrature,3"
    assert path.read_bytes() == (
        b"sweep,row,n,bias_min,bias_max,weight_min,weight_max,self_weight_min,self_weight_max,"
        b"gain,connectivity,m,probability,sigmoid,edges,bistable,method,digits,check\n"
        b"%s,c%08x\n" % (row, zlib.crc32(row))
    )


@pytest.mark.slow
@given(data=st.data(), zeros=st.sampled_from([0, 0, 40]))
def test_a_file_cut_anywhere_is_completed(whole, path, data, zeros):
    cut = data.draw(st.integers(0, len(whole)))
    path.write_bytes(whole[:cut] + b"\0" * zeros * (b"\n" in whole[:cut]))
    save(path)
    assert path.read_bytes() == whole


@pytest.mark.slow
def test_every_cut_of_the_last_row(whole, path):
    for cut in range(whole.rindex(b"\n", 0, -1), len(whole)):
        path.write_bytes(whole[:cut])
        save(path)
        assert path.read_bytes() == whole


@pytest.mark.slow
@given(order=st.permutations(range(15)), kept=st.integers(0, 15))
def test_only_missing_points_are_computed(whole, path, order, kept):
    header, *rows = whole.splitlines(keepends=True)
    path.write_bytes(header + b"".join(rows[i] for i in order[:kept]))
    save(path, counting := Counting())
    assert path.read_bytes() == whole
    assert counting.calls == len({row // 5 for row in order[kept:]})
    assert list(path.parent.iterdir()) == [path]


def test_rows_are_saved_as_they_finish(path):
    seen = []
    save(path, Counting(lambda: seen.append(len(pd.read_csv(path)))))
    assert seen == [0, 5, 10]


def interrupted(work, step, witness):
    """Press Ctrl-C before the given line run by the file's code. Say what `witness` saw then."""
    steps, seen, tracer = count(), [], sys.gettrace()

    def trace(frame, event, _):
        if event == "line" and next(steps) == step:
            seen.append(witness())
            raise KeyboardInterrupt
        return trace if frame.f_code.co_filename == file.__file__ else None

    sys.settrace(trace)
    try:
        work()
    except KeyboardInterrupt:
        return seen[0]
    finally:
        sys.settrace(tracer)
    return None


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::ResourceWarning")
@pytest.mark.parametrize("resumed", [False, True])
def test_ctrl_c_at_any_line_loses_no_row(path, resumed):
    def work():
        save(path, n=1, bias=[1, 5])

    def contents():
        return path.read_bytes() if path.exists() else b""

    work()
    whole = path.read_bytes()
    header, *rows = whole.splitlines(keepends=True)
    sizes = set()
    for step in count():
        path.unlink()
        if resumed:
            path.write_bytes(header + rows[-1])
        if (before := interrupted(work, step, contents)) is None:
            break
        assert contents() == before, step
        sizes.add(before.count(b"\n"))
        path.unlink(missing_ok=True)  # The stopped run's lock may last until garbage is collected.
        path.write_bytes(before)
        work()
        assert path.read_bytes() == whole
    assert sizes == ({2, 4, 5} if resumed else {0, 1, 3, 5})


def test_the_same_grid_spelt_otherwise_is_the_same_sweep(whole, path):
    path.write_bytes(whole)
    save(path, counting := Counting(), bias=[(-1.0, "1"), "14/6", 5], gain=[1], n=range(1, 3))
    assert counting.calls == 0


@pytest.mark.parametrize(
    "change",
    [
        {"n": [1, 2, 3]},
        {"bias": [1, "2.3333333333333333", 5]},
        {"digits": 21},
        {"m": "N"},
        {"bistable": True},
        {"method": "certified"},
        {"ensemble": ct.Ensemble(sigmoid="tanh")},
        {"ensemble": ct.Ensemble(connectivity=0.5)},
    ],
)
@pytest.mark.parametrize("cut", [None, 200])
def test_another_sweep_is_left_alone(whole, path, change, cut):
    path.write_bytes(whole[:cut])
    with pytest.raises(ct.InputError, match="different sweep"):
        save(path, **change)
    assert path.read_bytes() == whole[:cut]


def test_architectures_of_one_size_are_told_apart(path):
    save(path, n=ct.Architecture.star(3, "in"))
    with pytest.raises(ct.InputError, match="different sweep"):
        save(path, n=ct.Architecture.star(3, "out"))


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda old: b"my notes", "not a sweep's file"),
        (lambda old: b"\x89PNG\r\n\0\xff", "not a sweep's file"),
        (lambda old: b"n,m,probability\n1,1,0.5\n", "not a sweep's file"),
        (lambda old: old.replace(b"v1-", b"v4-"), "version 4"),
        (lambda old: b"\xef\xbb\xbf" + old.replace(b"\n", b"\r\n"), "spreadsheet"),
        (lambda old: old.replace(b",", b";"), "spreadsheet"),
        (lambda old: old.replace(b"False", b"FALSE"), "line 2"),
        (lambda old: old.replace(b",0.", b",1.", 1), "line 2"),
        (lambda old: old + b"a note of mine", "line 17"),
        (lambda old: old[:-1] + b",a note of mine", "line 16"),
    ],
)
def test_any_other_file_is_left_alone(whole, path, edit, cause):
    path.write_bytes(edit(whole))
    with pytest.raises(ct.InputError, match=cause):
        save(path)
    assert path.read_bytes() == edit(whole)


def test_digits_lost_in_saving_it_again_are_not_trusted(whole, path):
    path.write_bytes(whole)
    pd.read_csv(path).to_csv(path, index=False)
    before = path.read_bytes()
    with pytest.raises(ct.InputError, match="was changed"):
        save(path)
    assert path.read_bytes() == before


def test_a_second_run_is_turned_away(whole, path):
    def intrude():
        with pytest.raises(ct.InputError, match="another sweep is writing"):
            save(path)

    save(path, Counting(intrude))
    assert path.read_bytes() == whole


def test_ordering_keeps_a_link_and_permissions_and_survives_failure(whole, path, monkeypatch):
    header, *rows = whole.splitlines(keepends=True)
    path.write_bytes(shuffled := header + b"".join(rows[::-1]))
    path.chmod(0o640)
    (link := path.with_name("link.csv")).symlink_to(path)

    def full(*_):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", full)
        with pytest.raises(ct.InputError, match="No space"):
            save(link)
    assert (path.read_bytes(), len(list(path.parent.iterdir()))) == (shuffled, 2)
    save(link)
    assert (path.read_bytes(), path.stat().st_mode & 0o777) == (whole, 0o640)
    assert link.is_symlink()


def test_places_that_cannot_hold_a_file(refused, tmp_path):
    assert "not an ordinary file" in refused(f"sweep 1 --out {tmp_path}")
    assert "writable folder" in refused(f"sweep 1 --out {tmp_path}/missing/s.csv")
    assert "same file" in refused(f"sweep 1 --out {tmp_path}/s.png --plot {tmp_path}/s.png")
