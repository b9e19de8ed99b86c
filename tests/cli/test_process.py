"""What only a real process shows."""

import os
import signal
import subprocess
import sys

import pytest

import symctsn as ct

pytestmark = pytest.mark.slow

COMMAND = [sys.executable, "-m", "symctsn"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")


def imported(*arguments):
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], *arguments]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    return {line.rpartition("|")[2].strip() for line in report.splitlines()}


def test_heavy_libraries_load_only_on_use():
    assert not {"sympy", "numpy", "flint"} & imported("--help")
    assert not {"scipy", "matplotlib"} & imported("probability", "2")


def test_every_public_name_loads_and_is_documented():
    assert all(getattr(ct, name).__doc__ for name in ct.__all__)
    with pytest.raises(AttributeError):
        _ = ct.nothing


def test_output_survives_an_ascii_locale():
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    done = subprocess.run([*COMMAND, "chi", "R"], capture_output=True, env=environment, check=True)
    assert str(ct.chi("R")).encode() in done.stdout


@posix
def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "probability", "3"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


@posix
def test_a_closed_pipe_does_not_lose_the_plot(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    command = [*COMMAND, "density", "R", "--on", "20", "--plot", tmp_path / "kept.png"]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.stderr, (tmp_path / "kept.png").exists()) == (b"", True)


@posix
def test_long_work_shows_progress_on_a_terminal_and_stops_on_ctrl_c():
    ours, theirs = os.openpty()
    process = subprocess.Popen(
        [*COMMAND, "probability", "200"],
        stdout=subprocess.PIPE,
        stderr=theirs,
        env={**os.environ, "TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    os.close(theirs)
    shown = b""
    with open(ours, "rb", buffering=0) as terminal:
        while b"0:00:0" not in shown:
            shown += terminal.read(4096)
        process.send_signal(signal.SIGINT)
        with pytest.raises((OSError, EOFError)):  # noqa: PT012 - read until the terminal closes
            while chunk := terminal.read(4096):
                shown += chunk
            raise EOFError
    assert (process.communicate()[0], process.returncode) == (b"", 130)
    assert b"Traceback" not in shown
