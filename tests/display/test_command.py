"""`symctsn figures`."""

import os
import subprocess
import sys

import pytest

from symctsn.display.figures import layout

pytestmark = pytest.mark.slow


@pytest.fixture
def asked(monkeypatch):
    """The name and ensemble of each figure that the command draws, in place of drawing it."""
    seen = []

    def record(sheet, chosen, ensemble):
        seen.append((chosen.name, str(ensemble)))
        return sheet

    monkeypatch.setattr(layout, "compose", record)
    return seen


@pytest.mark.parametrize(("form", "mark"), [("png", b"PNG"), ("PDF", b"%PDF"), ("svg", b"<svg")])
def test_each_format_is_written_to_a_new_folder(run, tmp_path, form, mark):
    file = tmp_path / "new" / "deep" / f"figure-A1B.{form.lower()}"
    assert run("figures", "a1b", "A1B", "--out", file.parent, "--format", form) == (
        0,
        f"{file}\n",
        "",
    )
    assert mark in file.read_bytes()[:400]


def test_no_display_is_needed(tmp_path):
    settings = {**os.environ, "MPLBACKEND": "TkAgg", "DISPLAY": "", "WAYLAND_DISPLAY": ""}
    command = [sys.executable, "-m", "symctsn", "figures", "5B"]
    subprocess.run(command, cwd=tmp_path, env=settings, check=True, capture_output=True)
    assert (tmp_path / "figures" / "figure-5B.png").stat().st_size > 20_000


def test_every_figure_is_drawn_by_default(run, tmp_path, asked):
    run("figures", "--out", tmp_path)
    assert [name for name, _ in asked] == [*"12345678", "A1"]
    assert len(list(tmp_path.iterdir())) == 9


def test_options_replace_a_captions_ranges_only_where_given(run, tmp_path, asked):
    run("figures", 4, 8, "--out", tmp_path, "--weight", -3, 7, "--sigmoid", "tanh")
    run("figures", 8, "--out", tmp_path, "--bias", -10, 10)
    assert [ensemble for _, ensemble in asked] == [
        "bias [-10, 10], weight [-3, 7], self-weight [-5, 15], sigmoid tanh",
        "bias [-20, 20], weight [-3, 7], self-weight [-10, 10], sigmoid tanh",
        "bias [-10, 10], weight [-10, 10], self-weight [-10, 10]",
    ]


def test_a_missing_approximation_is_noted_once(run, tmp_path):
    status, _, err = run("figures", 2, "--sigmoid", "tanh", "--out", tmp_path)
    assert (status, err.count("\n")) == (0, 1)
    assert "does not apply to the sigmoid tanh" in err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("1 10", "unknown figure '10'"),
        ("1 --format jpg", "png, pdf, svg"),
        ("1 --bias 3 1", "reversed"),
    ],
)
def test_bad_input_is_refused_before_a_folder_is_made(refused, tmp_path, words, message):
    assert message in refused("figures", *words.split(), "--out", tmp_path / "new")
    assert list(tmp_path.iterdir()) == []


def test_bad_folders_are_refused_before_any_work(refused, tmp_path, asked):
    (file := tmp_path / "notes").write_text("kept")
    (tmp_path / "figure-8.png").mkdir()
    assert "it is a file" in refused("figures", "--out", file)
    assert "as a folder" in refused("figures", "--out", file / "below")
    assert "figure-8.png" in refused("figures", "--out", tmp_path)
    assert (asked, file.read_text()) == ([], "kept")
