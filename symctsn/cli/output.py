"""Where a command's words go: results to stdout, notes to stderr, pictures to a file."""

import contextlib
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from symctsn.base.text import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from symctsn.base.formats import Report
    from symctsn.model.ensemble import Ensemble


def note(message: str) -> None:
    """One line on stderr."""
    print(f"symctsn: {printable(message)}", file=sys.stderr)


def show(result: object) -> None:
    """A result on stdout. If the reader has gone, the command still goes on to save its plot."""
    try:
        print(result, flush=True)
    except BrokenPipeError:
        _point_stdout_nowhere()


def discard_output() -> None:
    """Keep Python from complaining, as it exits, about output that it cannot flush."""
    try:
        sys.stdout.flush()
    except OSError:
        _point_stdout_nowhere()


def _point_stdout_nowhere() -> None:
    with contextlib.suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def emit(report: "Report", form: str) -> None:
    """Print a report. CSV has no place for the method, so an approximation is noted on stderr."""
    if form == "csv" and report.about.get("method") == "gaussian":
        note("note: these values are the Gaussian approximation")
    show(report.render(form))


def about(ensemble: "Ensemble", network: object = None, **facts: Any) -> dict[str, Any]:
    """What JSON says of how its numbers were obtained."""
    from symctsn.model.architecture import Architecture
    from symctsn.model.ensemble import as_record

    if "method" in facts:
        facts["approximation"] = facts["method"] in ("gaussian", "sampling")
    if isinstance(network, Architecture):
        facts["architecture"] = {"names": network.names, "edges": network.edges}
    return {"ensemble": as_record(ensemble), **facts}


def plotter(path: Path | None) -> Callable[[Callable[["Axes"], object]], None]:
    """Check the file of `--plot` now, before any work; return a function that draws into it."""
    if path is None:
        return lambda draw: None
    from symctsn.display import canvas

    canvas.check_picture(path)

    def save(draw: Callable[["Axes"], object]) -> None:
        with canvas.styled():
            figure = canvas.new_figure()
            draw(figure.add_subplot())
            canvas.save(figure, path)

    return save
