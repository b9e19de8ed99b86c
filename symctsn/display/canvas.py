"""The look of every picture, and how one reaches a file. No display is needed."""

import io
import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any
from weakref import WeakSet

from symctsn.base.errors import InputError, quote
from symctsn.base.text import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

PICTURE_FORMATS = ("png", "pdf", "svg")
_SIZE = (7.0, 4.4)
_INCHES_PER_ROW, _INCHES_AROUND_ROWS = 0.17, 1.5
_LEFT_OUT = "left-out"
_resizable: "WeakSet[Figure]" = WeakSet()

# Okabe and Ito's palette, which stays distinct under the common colour blindnesses.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = PALETTE = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#E69F00",
    "#CC79A7",
    "#56B4E9",
)
_MARKERS = "osD^vP"
LIGHT_GREY, DARK_GREY = "0.85", "0.55"
STATUS_COLOURS = {"ON": VERMILION, "OFF": BLUE, "ACTIVE": "#F0E442"}


@contextmanager
def styled() -> Iterator[None]:
    """The package's style, for one block."""
    import matplotlib
    from matplotlib.rcsetup import cycler

    with matplotlib.rc_context(
        {
            "axes.prop_cycle": cycler(color=PALETTE),
            "axes.spines.right": False,
            "axes.spines.top": False,
            "axes.titlesize": "medium",
            "legend.frameon": False,
            "savefig.dpi": 160,
        }
    ):
        yield


def new_figure(size: tuple[float, float] = _SIZE) -> "Figure":
    """A figure that pyplot does not know of, so it never opens a window."""
    from matplotlib.figure import Figure

    return Figure(figsize=size, layout="constrained")


def axes(ax: "Axes | None") -> "Axes":
    """A user's axes, or new ones that pyplot can show."""
    if ax is not None:
        if not hasattr(ax, "plot"):
            raise InputError(f"ax must be Matplotlib axes, not {quote(ax)}")
        return ax
    import matplotlib.pyplot as plt

    # Outside the style's block, whose end would undo the settings of a backend loaded within it.
    return sole_axes(plt.figure(figsize=_SIZE, layout="constrained"))


def sole_axes(figure: "Figure") -> "Axes":
    """The axes of a figure that the package made for one plot, which may `resize` it."""
    _resizable.add(figure)
    with styled():
        return figure.add_subplot()


def resize(ax: "Axes", width: float, height: float) -> None:
    """Size the figure, in inches, if it was made for this one plot. A user's is left alone."""
    if (figure := ax.get_figure(root=True)) is not None and figure in _resizable:
        figure.set_size_inches(width, height)


def hand_over(ax: "Axes") -> "Axes":
    """The axes of a finished plot. From now on their figure is the user's."""
    if (figure := ax.get_figure(root=True)) is not None:
        _resizable.discard(figure)
    return ax


def literal(text: str) -> str:
    """Users' text for a label, safe from Matplotlib's mathematics markup."""
    return printable(text).replace("$", r"\$")


def entitle(ax: "Axes", *lines: object) -> None:
    """A title of plain lines."""
    ax.set_title("\n".join(literal(str(line)) for line in lines), wrap=True)


def twins(ax: "Axes") -> list["Axes"]:
    """All the axes that lie in the same place, from the first made."""
    return [each for each in ax.figure.axes if each.bbox.bounds == ax.bbox.bounds] or [ax]


def left_out(ax: "Axes", what: str) -> None:
    """Add to the line under some axes that says what they do not show."""
    ax = twins(ax)[0]
    note = next((text for text in ax.texts if text.get_gid() == _LEFT_OUT), None)
    if note is None:
        where: dict[str, Any] = {"xycoords": ("axes fraction", ax.xaxis.label), "va": "top"}
        words = f"Not drawn: {what}"
        note = ax.annotate(words, (0.5, 0), (0, -4), textcoords="offset points", **where)
        note.set(gid=_LEFT_OUT, ha="center", size="small", color="0.25")
    elif what not in note.get_text().partition(": ")[2].split("; "):
        note.set_text(f"{note.get_text()}; {what}")


def span(ax: "Axes", start: float, end: float) -> None:
    """Set the horizontal limits, but hide nothing that an earlier plot's limits showed."""
    ends = (start, end) if ax.get_autoscalex_on() else (start, end, *ax.get_xlim())
    ax.set_xlim(min(ends), max(ends))


def name_rows(ax: "Axes", places: Iterable[float], names: Iterable[str], rows: int) -> None:
    """Name horizontal bars, which run down from place 0, and make room for so many rows."""
    ax.set_yticks([*places], [literal(name) for name in names], size="small")
    ax.tick_params(axis="y", length=0)
    ax.set_ylim(rows - 0.5, -0.5)
    width, height = _SIZE
    resize(ax, width, max(0.6 * height, _INCHES_AROUND_ROWS + rows * _INCHES_PER_ROW))


def nth_style(index: int) -> dict[str, Any]:
    """A colour and a marker for one of several curves, so that colour alone need not tell them."""
    rounds, place = divmod(index, len(PALETTE))
    return {"color": PALETTE[place], "marker": _MARKERS[(place + rounds) % len(_MARKERS)]}


def whole_ticks(*axes: "Axis") -> None:
    """Put ticks only at whole numbers."""
    from matplotlib.ticker import MaxNLocator

    for axis in axes:
        axis.set_major_locator(
            MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True, min_n_ticks=1)
        )


def check_picture(path: Path) -> None:
    """Refuse a picture's file that could not be written, without touching it."""
    if path.suffix.lower()[1:] not in PICTURE_FORMATS:
        raise InputError(f"cannot tell the format of {path}; end its name with .png, .pdf or .svg")
    check_writable(path)


def check_writable(path: Path) -> None:
    """Refuse a file that could not be written, without touching it."""
    try:
        if path.exists():
            os.close(
                os.open(path, os.O_WRONLY | os.O_NONBLOCK if os.name == "posix" else os.O_WRONLY)
            )
        else:
            tempfile.TemporaryFile(dir=path.parent).close()
    except OSError as error:
        raise _unwritable(path, error) from None


def save(figure: "Figure", path: Path) -> None:
    """Write a figure. It is drawn first, so a failure in drawing leaves an old file whole."""
    picture = io.BytesIO()
    figure.savefig(picture, format=path.suffix.lower()[1:])
    try:
        path.write_bytes(picture.getvalue())
    except OSError as error:
        raise _unwritable(path, error) from None


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(f"cannot write {path}: {error.strerror}; choose a file in a writable folder")
