"""Put a figure's panels on a sheet of their own, or on a user's axes."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from symctsn.base.errors import InputError, quote
from symctsn.base.progress import track
from symctsn.display import canvas, subplots
from symctsn.display.figures.catalogue import Chosen
from symctsn.display.figures.labels import describe
from symctsn.model.ensemble import Ensemble

_LONE_PANEL = (6.0, 4.0)
_MARGINS = 0.9  # Inches of height for the heading and the legend.
_PADDING = {"h_pad": 0.08, "w_pad": 0.08}
_LETTERS_PER_INCH = 12


def compose(sheet: Figure, chosen: Chosen, ensemble: Ensemble) -> Figure:
    """Fill an empty sheet. Legends stand outside the axes, so that they cover no curve."""
    design, (rows, columns) = chosen.design, chosen.grid
    width, height = design.panel_size
    if len(chosen.panels) == 1:
        width, height = max(width, _LONE_PANEL[0]), max(height, _LONE_PANEL[1])
    sheet.set_size_inches(columns * width, rows * height + _MARGINS)
    grid = sheet.add_gridspec(rows, columns)
    panels = [
        sheet.add_subplot(grid[place], projection="3d" if panel in design.in_3d else None)
        for place, panel in enumerate(chosen.panels)
    ]
    _draw(panels, chosen, ensemble)
    sheet.set_layout_engine("constrained", **_PADDING)
    ranges = _ranges(chosen, ensemble)
    lines = textwrap.wrap(ranges, int(columns * width * _LETTERS_PER_INCH), max_lines=3)
    sheet.suptitle("\n".join([design.title, *map(canvas.literal, lines)]), size="medium")
    keys = _keys(panels)
    if design.own_legend:
        _legend_for_each(sheet, panels)
    elif len(panels) < rows * columns:  # The last cell of the grid is free.
        middle = 1 - 0.45 / columns, 0.5 / rows
        sheet.legend(keys.values(), keys, loc="center", bbox_to_anchor=middle)
    else:
        _legend_below(sheet, keys)
    return sheet


def draw_on(given: Any, chosen: Chosen, ensemble: Ensemble) -> Figure:
    """Draw on a user's axes, each with a legend of its own, and leave the rest of their sheet."""
    panels = _read_axes(given, chosen)
    _draw(panels, chosen, ensemble)
    for ax in panels:
        if chosen.design.filled:
            ax.legend(fontsize="small", loc="center left", bbox_to_anchor=(1.02, 0.5))
        else:
            ax.legend(fontsize="small")
        subplots.fit(ax)
    sheet = panels[0].get_figure(root=True)
    assert sheet is not None
    return sheet


def _ranges(chosen: Chosen, ensemble: Ensemble) -> str:
    """What the panels are drawn for; or if they differ, what they are varied from."""
    own = [chosen.design.varied(ensemble, panel) for panel in chosen.panels]
    fields = [*chosen.design.uses, "sigmoid"]
    if chosen.design.uses:  # The others show fixed networks, with their real biases.
        fields.append("center_crossing")
    if all(each == own[0] for each in own):
        return describe(own[0], fields)
    return f"nominal: {describe(ensemble, fields)}"


def _keys(panels: Sequence[Axes]) -> dict[str, Any]:
    """One handle for each label that the panels use."""
    found = (zip(*ax.get_legend_handles_labels(), strict=True) for ax in panels)
    return {label: handle for pairs in found for handle, label in pairs}


def _legend_for_each(sheet: Figure, panels: Sequence[Axes]) -> None:
    """A legend under each panel of one row, in a strip that the panels keep out of."""
    legends = [
        sheet.legend(handles=list(_keys([ax]).values()), loc="upper center") for ax in panels
    ]
    strip = max(legend.get_window_extent().height for legend in legends) / sheet.bbox.height + 0.02
    for place, legend in enumerate(legends):
        legend.set_bbox_to_anchor(((place + 0.55) / len(panels), strip))
    sheet.set_layout_engine("constrained", rect=(0, strip, 1, 1 - strip), **_PADDING)


def _legend_below(sheet: Figure, keys: Mapping[str, Any]) -> None:
    """A legend in as few rows as fit the sheet's width."""
    for rows in range(1, len(keys) + 1):
        columns = math.ceil(len(keys) / rows)
        legend = sheet.legend(keys.values(), keys, loc="outside lower center", ncols=columns)
        if columns == 1 or legend.get_window_extent().width < 0.98 * sheet.bbox.width:
            return
        legend.remove()


def _draw(panels: Sequence[Axes], chosen: Chosen, ensemble: Ensemble) -> None:
    pairs = list(zip(panels, chosen.panels, strict=True))
    for ax, panel in track(pairs, f"Figure {chosen.name}"):
        chosen.design.draw(ax, chosen.design.varied(ensemble, panel), panel)
        if len(pairs) > 1:
            letter = rf"$\mathbf{{{chosen.design.letter(panel)}}}$"
            ax.title.set(text=f"{letter}   {ax.get_title()}", x=0, ha="left")
    if chosen.design.one_scale:
        ends = [end for ax in panels for end in ax.get_ylim()]
        for ax in panels:
            ax.set_ylim(min(ends), max(ends))


def _read_axes(given: Any, chosen: Chosen) -> list[Axes]:
    panels = list(np.ravel(np.array(given, dtype=object)))
    if not all(isinstance(ax, Axes) for ax in panels):
        raise InputError(f"ax must be Matplotlib axes, or a list of them, not {quote(given)}")
    if len(panels) != (count := len(chosen.panels)):
        lone = f", or name one panel, as in {chosen.name}A" * (count > 1)
        raise InputError(
            f"Figure {chosen.name} takes {count} axes, not {len(panels)}; give one for each "
            f"panel{lone}"
        )
    for ax, panel in zip(panels, chosen.panels, strict=True):
        if (ax.name == "3d") != (solid := panel in chosen.design.in_3d):
            raise InputError(
                f"panel {chosen.design.letter(panel) or chosen.name} is in {2 + solid}-D; make its "
                f"axes {'with' if solid else 'without'} projection='3d'"
            )
    return panels
