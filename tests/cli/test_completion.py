"""A real shell completes the commands, and whatever it offers is accepted."""

import os
import shutil
import subprocess
import sys

import pytest

from symctsn.cli import COMMANDS

pytestmark = pytest.mark.slow


@pytest.fixture
def offered(run, monkeypatch):
    """What bash would be told at the end of a line."""

    def ask(line):
        with monkeypatch.context() as patch:
            patch.setenv("_SYMCTSN_COMPLETE", "complete_bash")
            patch.setenv("COMP_WORDS", f"symctsn {line}")
            patch.setenv("COMP_CWORD", str(line.count(" ") + 1))
            return run("").out.split()

    return ask


def test_commands_and_options(offered):
    assert offered("") == offered("--version ") == [*COMMANDS]
    assert offered("probability 3 --self-w") == ["--self-weight", "--self-weight-normal"]
    assert offered("probability 3 --plot ") == []  # The shell then offers files.


@pytest.mark.parametrize(
    "line",
    [
        "probability 1 --method",
        "probability 1 --format",
        "probability 1 --sigmoid",
        "probability --architecture a.txt --self-loops",
        "probability --architecture a.txt --graph-format",
        "probability --architecture a.txt --orientation",
        "classify a.txt --orientation",
        "classify a.txt --decimal",
        "tune 1 --maximize --vary",
        "sweep 1 --format",
        "figures --format",
        "verify --only",
        "chi",
        "density",
    ],
)
def test_the_choices_are_those_that_a_refusal_lists(line, offered, refused, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.txt").write_text("a -> b\n")
    words, message = offered(f"{line} "), refused(f"{line} nonsense")
    assert len(words) > 1
    assert [word for word in words if word not in message] == [], message


@pytest.mark.parametrize(("option", "status"), [("--method", 0), ("--plot", 1)])
def test_fish_is_told_when_to_offer_files(option, status, run, monkeypatch):
    monkeypatch.setenv("_SYMCTSN_COMPLETE", "complete_fish")
    monkeypatch.setenv("_TYPER_COMPLETE_FISH_ACTION", "is-args")
    monkeypatch.setenv("_TYPER_COMPLETE_ARGS", f"symctsn probability 3 {option} ")
    assert run("").status == status


@pytest.mark.skipif(not shutil.which("bash") or os.name != "posix", reason="it needs bash")
def test_bash_completes_once_it_is_installed(tmp_path):
    command = tmp_path / "symctsn"
    command.write_text(f'#!/bin/sh\nexec "{sys.executable}" -m symctsn "$@"\n')
    command.chmod(0o755)
    script = """
        python=$1; "$python" -m symctsn --install-completion >&2 && source ~/.bashrc
        COMP_WORDS=(symctsn sample --method ce); COMP_CWORD=3
        $(complete -p symctsn | grep -o '_symctsn\\w*') ~/symctsn; echo "${COMPREPLY[*]}"
    """
    home = {**os.environ, "HOME": str(tmp_path)}
    printed = subprocess.check_output(["bash", "-c", script, "bash", sys.executable], env=home)
    assert printed.split() == [b"certified"]
