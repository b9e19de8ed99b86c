"""Sweeps on real processes and a real local cluster, interrupted in every way."""

import inspect
import json
import os
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import closing
from multiprocessing import get_context

import psutil
import pytest

import symctsn as ct
from symctsn.ranges import sweeping
from symctsn.ranges.sweeping import cluster, running

pytestmark = [pytest.mark.slow, pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals")]

SWEEP = ["sweep", "5", "--vary", "bias=1:10", "--vary", "weight=1:6", "--digits", "15"]
# With another thread alive, workers are started afresh, and not forked.
THREAD = "import threading as t; t.Thread(target=t.Event().wait, daemon=True).start()"
GRID = {"n": 5, "bias": range(1, 11), "weight": range(1, 7), "digits": 15}


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    path = tmp_path_factory.mktemp("serial") / "s.csv"
    ct.sweep(**GRID, out=path, workers=1)
    return path.read_bytes()


@pytest.fixture
def path(tmp_path):
    return tmp_path / "s.csv"


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def rows(path):
    return path.read_bytes().count(b"\n") - 1 if path.exists() else 0


def ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def midway(action):
    """A stand-in for a sweep's progress bar, which acts once the first rows are saved.

    A test that only watched the file would race the sweep to its end.
    """

    def track(results, *_):
        yield next(results)
        action()
        yield from results

    return track


def script_midway(action):
    """Lines that do the same in another process."""
    return (
        f"import time; from symctsn.ranges import sweeping\n{inspect.getsource(midway)}"
        f"{inspect.getsource(workers_of)}"
        f"sweeping.track = midway(lambda: {action})"
    )


def workers_of(parent=None):
    """A process's children, but for loky's helpers, which free its locks and hold no task."""
    import psutil

    caller = psutil.Process(parent)
    lines = ((child, child.cmdline()) for child in caller.children())
    return [child for child, line in lines if "--process-name" in line or line == caller.cmdline()]


def start(path, *options, prelude=""):
    script = (
        f"import signal, sys; signal.signal(signal.SIGINT, signal.default_int_handler); {prelude}\n"
        "from symctsn.cli import main; sys.exit(main())"
    )
    command = [sys.executable, "-c", script, *SWEEP, "--out", str(path), *options]
    return subprocess.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True)


@pytest.mark.parametrize("other", ["pass", THREAD], ids=["forked", "afresh"])
@pytest.mark.parametrize("kill", [os.killpg, os.kill], ids=["group", "alone"])
@pytest.mark.parametrize(("how", "status"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_a_stopped_run_leaves_no_worker_and_is_resumed(whole, path, run, how, status, kill, other):
    wait = script_midway("[time.sleep(0.01) for _ in range(12_000)]")
    parent = start(path, "--workers", "2", prelude=f"{other}\n{wait}")
    until(lambda: rows(path) > 0)
    children, workers = psutil.Process(parent.pid).children(), workers_of(parent.pid)
    forked = all("--process-name" not in worker.cmdline() for worker in workers)
    kill(parent.pid, getattr(signal, how))
    assert (parent.communicate(timeout=120)[1], parent.returncode) == ("", status)
    assert (len(workers), forked) == (2, sys.platform == "linux" and other != THREAD)
    until(lambda: all(map(ended, children)))
    assert 0 < rows(path) < 360
    assert run(*SWEEP, "--out", path, "--workers", 1).status == 0
    assert path.read_bytes() == whole


def test_a_full_disk_leaves_whole_rows(whole, path, run):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))"
    parent = start(path, "--workers", "1", prelude=f"sys.dont_write_bytecode = True; {limit}")
    (message,) = parent.communicate(timeout=120)[1].splitlines()
    assert parent.returncode == 2
    assert "run the same sweep again" in message
    assert rows(path) > 0
    assert path.read_bytes() == whole[: whole.rindex(b"\n", 0, 5000) + 1]
    assert run(*SWEEP, "--out", path, "--workers", 1).status == 0
    assert path.read_bytes() == whole


def test_a_script_needs_no_guard_and_outlives_a_killed_worker(whole, path):
    script = path.with_name("script.py")
    kill = script_midway("(workers_of()[0].kill(), print('killed'))")
    script.write_text(
        f"import symctsn as ct\n{kill}\nprint('once')\n"
        f"ct.sweep(**{GRID}, out={str(path)!r}, workers=2)\n"
    )
    command = [sys.executable, "-W", "error::ResourceWarning", script]
    parent = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    assert (parent.communicate(timeout=120)[0], parent.returncode) == ("once\nkilled\n", 0)
    assert path.read_bytes() == whole


def test_ctrl_c_while_the_workers_are_loading(path):
    parent = start(path, "--workers", "2", prelude=THREAD)
    until(lambda: len(psutil.Process(parent.pid).children()) > 2)
    os.killpg(parent.pid, signal.SIGINT)
    assert (parent.communicate(timeout=120)[1], parent.returncode) == ("", 130)


def test_workers_may_print_as_they_start(whole, path, monkeypatch):
    path.with_name("sitecustomize.py").write_text("print('Welcome')")
    monkeypatch.setenv("PYTHONPATH", str(path.parent), prepend=os.pathsep)
    parent = start(path, "--workers", "2", prelude=THREAD)
    assert "complete" in parent.communicate(timeout=120)[1]
    assert path.read_bytes() == whole


def test_a_worker_passes_on_errors_and_is_not_replaced_for_ever(monkeypatch):
    monkeypatch.setattr(running, "compute", lambda task: ct.probability(1, 2))
    with pytest.raises(ct.InputError, match="more than"):
        ct.sweep([1, 2], bias=[1, 2], workers=2)
    monkeypatch.setattr(running, "compute", lambda task: os._exit(1))
    with pytest.raises(ct.SymctsnError, match="died 3 times"):
        ct.sweep([1, 2], bias=[1, 2], workers=2)
    assert workers_of() == []


@pytest.mark.parametrize(
    "make", [lambda: ThreadPoolExecutor(3), lambda: ProcessPoolExecutor(1, get_context("spawn"))]
)
def test_any_executor_serves_and_stays_open(whole, path, make):
    with make() as executor:
        ct.sweep(**GRID, out=path, executor=executor)
        assert executor.submit(abs, -1).result() == 1
    assert path.read_bytes() == whole


@pytest.mark.parametrize(("presses", "submitted"), [(1, 1), (2, 0)])
def test_only_a_second_ctrl_c_breaks_into_an_executor(press, presses, submitted):
    futures = []

    class Pressed(ThreadPoolExecutor):
        def submit(self, *arguments):
            for _ in range(presses):
                press()
            futures.append(super().submit(*arguments))
            return futures[-1]

    with Pressed(1) as executor, pytest.raises(KeyboardInterrupt):
        ct.sweep(**GRID, executor=executor)
    assert len(futures) == submitted


def test_a_sweep_runs_inside_a_pool_of_the_users_own():
    with get_context("spawn").Pool(1) as pool:
        assert pool.apply(ct.sweep, [[1, 2]], {"workers": 2}) == ct.sweep([1, 2], workers=1)


def test_a_sweep_runs_outside_the_main_thread():
    with ThreadPoolExecutor(2) as pool:
        rows = pool.submit(ct.sweep, [1, 2], executor=pool).result()
    assert rows == ct.sweep([1, 2], workers=1)


class Cluster:
    """A scheduler, and the workers that a test starts, each a process on loopback."""

    def __init__(self, folder):
        self.folder, self.processes = folder, []

    def launch(self, role, *options, env=None):
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *local, *options]
        process = subprocess.Popen(command, stderr=subprocess.DEVNULL, env=env, cwd=self.folder)
        self.processes.append(process)
        return process

    def add_worker(self, stand_in=None):
        """With a `stand_in`, that source is what the worker gets for `import symctsn`."""
        env = None
        if stand_in is not None:
            (folder := self.folder / f"path{len(self.processes)}").mkdir()
            (folder / "symctsn.py").write_text(stand_in)
            env = {**os.environ, "PYTHONPATH": str(folder)}
        count = len(self.client.nthreads())
        options = "--no-nanny", "--nthreads=1", "--local-directory", self.folder
        worker = self.launch("worker", self.address, *options, env=env)
        self.client.wait_for_workers(count + 1, timeout=120)
        return worker


@pytest.fixture
def dask(tmp_path):
    distributed = pytest.importorskip("distributed")
    own, card = Cluster(tmp_path), tmp_path / "scheduler.json"
    try:
        own.launch("scheduler", "--port", "0", "--scheduler-file", card)
        until(lambda: card.exists() and card.read_text().rstrip().endswith("\n}"))
        own.address = json.loads(card.read_text())["address"]
        own.client = distributed.Client(own.address, set_as_default=False)
        with closing(own.client):
            yield own
    finally:
        for process in own.processes:
            process.kill()
            process.wait()


def test_a_dask_worker_must_have_this_version(dask, path, refused):
    for source, has in [("raise ImportError", "no symctsn"), ("__version__ = '0'", "symctsn 0;")]:
        worker = dask.add_worker(stand_in=source)
        assert f"has {has}" in refused(*SWEEP, "--out", path, "--scheduler", dask.address)
        with pytest.raises(ct.InputError, match=has):
            ct.sweep([1, 2], executor=dask.client.get_executor())
        worker.kill()
        until(lambda: not dask.client.nthreads())
    assert not path.exists()


def test_a_dask_cluster_without_workers_is_given_up(whole, path, dask, run, monkeypatch):
    monkeypatch.setattr(cluster, "WAIT_SECONDS", 1)
    monkeypatch.setattr(sweeping, "track", midway(dask.add_worker().kill))
    for _ in ("the last worker dies", "there is none at the start"):
        status, _, err = run(*SWEEP, "--out", path, "--scheduler", dask.address)
        assert status == 2
        assert "waiting up to 1 seconds" in err
        assert "no workers for 1 seconds" in err
        assert 0 < rows(path) < 360
    monkeypatch.undo()
    assert run(*SWEEP, "--out", path, "--workers", 1).status == 0
    assert path.read_bytes() == whole


def test_a_dask_cluster_loses_a_worker_and_then_its_scheduler(
    whole, path, dask, run, refused, monkeypatch
):
    address, scheduler, victim = dask.address, dask.processes[0], dask.add_worker()
    dask.add_worker()
    assert ct.sweep([1, 2], executor=dask.client) == ct.sweep([1, 2], workers=1)
    dask.client.close()
    sockets = [
        c for process in dask.processes for c in psutil.Process(process.pid).net_connections()
    ]
    assert {connection.laddr.ip for connection in sockets} == {"127.0.0.1"}
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 3)
    command = [*SWEEP, "--out", path, "--scheduler", address]

    monkeypatch.setattr(sweeping, "track", midway(victim.kill))
    assert run(*command).status == 0
    assert victim.wait(timeout=120) == -signal.SIGKILL
    assert path.read_bytes() == whole

    path.unlink()
    monkeypatch.setattr(sweeping, "track", midway(scheduler.kill))
    assert "run the same sweep again" in refused(*command)
    assert 0 < rows(path) < 360


@pytest.mark.parametrize("listens", [False, True])
def test_a_scheduler_that_does_not_answer(refused, path, monkeypatch, listens):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        if listens:
            held.listen()
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        assert "does not answer" in refused(f"sweep 2 --scheduler {address} --out {path}")
    assert not path.exists()


def test_a_scheduler_without_the_extra(refused, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "symctsn[dask]" in refused("sweep 2 --scheduler tcp://127.0.0.1:0")
