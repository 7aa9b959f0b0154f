"""Draws the panels of `halfmoon plot` on a figure, with scales that hold for several frames."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import CenteredNorm, LogNorm, Normalize, SymLogNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from matplotlib.ticker import LogFormatter

from halfmoon import Error
from halfmoon._figure_text import show_as_typed
from halfmoon._panels import OWN_EMISSION, STARLIGHT, Frame, Line, Map, Panel
from halfmoon._view import Plane, Quantity

_SURFACE_COLOURS = {STARLIGHT: "cyan", OWN_EMISSION: "lime"}
_Range = tuple[float, float]


@dataclass
class Extent:
    """What the frames so far have needed: the range of each panel, and the surfaces."""

    ranges: dict[tuple[int, int], _Range] = field(default_factory=dict)
    surfaces: set[str] = field(default_factory=set)

    def include(self, frame: Frame) -> None:
        self.surfaces |= frame.surfaces.keys()
        for place, panel in frame.panels.items():
            values = np.append(panel.values, self.ranges.get(place, ()))
            if isinstance(panel, Line) and panel.first is not None:
                values = np.append(values, panel.first)
            if (finite := values[np.isfinite(values)]).size:
                self.ranges[place] = float(finite.min()), float(finite.max())


def _is_logarithmic(quantity: Quantity, least: float, most: float) -> bool:
    """Velocities, fields and changes pass through zero, so their range says nothing."""
    wide = most > (10 if quantity.name.startswith("temp") else 100) * least > 0
    return wide and not quantity.change and not re.fullmatch(r"[vB](x\d)?", quantity.name)


def _colours(quantity: Quantity, least: float, most: float) -> tuple[Normalize, str]:
    if quantity.change == "relative" and most > 3:
        # The gas around a planet would leave no colour for its gap, which ends at −1.
        return SymLogNorm(1, linscale=2, vmin=-most, vmax=most), "RdBu_r"
    if quantity.change or least < 0 < most:
        return CenteredNorm(halfrange=max(-least, most) or 1), "RdBu_r"
    colours = "inferno" if quantity.name.startswith("temp") else "viridis"
    if _is_logarithmic(quantity, least, most):
        return LogNorm(max(least, 1e-12 * most), most), colours
    return Normalize(least, most), colours


def _true_shape(plane: Plane) -> float | None:
    """Height over width of a map that has equal scales. Slender ones are stretched instead."""
    if plane.logarithmic:
        return None
    shape = float(np.ptp(plane.corners[1]) / np.ptp(plane.corners[0]))
    return shape if 1 / 4 < shape < 4 else None


def _panel_size(panel: Panel) -> tuple[float, float]:
    """The inches that a panel takes with its labels and its colour bar."""
    width, height = 3.6, 2.9
    if isinstance(panel, Line):
        return width + 1.2, height + 0.7
    if shape := _true_shape(panel.plane):
        width, height = min(width, 3.6 / shape), min(3.6, width * shape)
    return width + 1.7, height + (0.9 if panel.plane.title else 0.7)


def _draw_map(axes: Axes, panel: Map, frame: Frame, colours: tuple[Normalize, str]) -> None:
    plane, (norm, colour_map) = panel.plane, colours
    axes.pcolormesh(*plane.corners, panel.values, norm=norm, cmap=colour_map, rasterized=True)
    for name, tau in frame.surfaces.items() if plane.meridional else ():
        depth = np.log(np.maximum(plane.cut(tau), 1e-30))
        axes.contour(*plane.centres, depth, [0], colors=_SURFACE_COLOURS[name], linewidths=1.2)
    # An open ring, white on black, shows on any colour and leaves the gas inside in sight.
    outline = [withStroke(linewidth=2.4, foreground="black")]
    for x, y in frame.planets if plane.face_on else ():
        axes.plot(x, y, "wo", markersize=8, fillstyle="none", path_effects=outline)


def _label_map(axes: Axes, panel: Map) -> None:
    plane, image = panel.plane, axes.collections[0]
    # An inset keeps the height of its panel, also where equal scales shrink that.
    bar = axes.figure.colorbar(image, cax=axes.inset_axes((1.03, 0, 0.04, 1)))
    if panel.quantity.name.startswith("temp") and isinstance(
        image.norm, LogNorm
    ):  # 300, and not 3 × 10²
        bar.ax.yaxis.set(major_formatter=LogFormatter(), minor_formatter=LogFormatter())
    if isinstance(image.norm, SymLogNorm):
        ticks = [-1, -0.5, 0, 0.5, *10 ** np.arange(np.log10(image.get_clim()[1]))]
        bar.set_ticks(ticks, labels=[f"{x:g}".replace("-", "−") for x in ticks])
        bar.ax.set_ylim(bottom=-1)
    show_as_typed(bar.ax.yaxis.label, panel.quantity.label)
    axes.set(xlabel=plane.labels[0], ylabel=plane.labels[1], title=plane.title)
    axes.set(xscale="log" if plane.logarithmic else "linear")
    x, y = plane.corners
    axes.set(xlim=(x.min(), x.max()), ylim=(y.min(), y.max()))
    if _true_shape(plane):
        axes.set_aspect("equal")


def _draw_line(axes: Axes, panel: Line) -> None:
    axes.plot(panel.x, panel.values, ".-" if len(panel.x) <= 100 else "-", color="C0")
    if panel.first is not None:
        axes.plot(panel.x, panel.first, "--", color="0.3", linewidth=1)


def _label_line(axes: Axes, panel: Line, least: float, most: float) -> None:
    show_as_typed(axes.yaxis.label, panel.quantity.label)
    axes.set(xlabel=panel.x_label, xscale="log" if panel.log_x else "linear")
    axes.set(yscale="log" if _is_logarithmic(panel.quantity, least, most) else "linear")
    axes.update_datalim([(panel.x[0], least), (panel.x[-1], most)])
    axes.autoscale_view()
    axes.set_autoscale_on(False)


def _legend_entries(frame: Frame, extent: Extent) -> dict[str, Line2D]:
    entries = {
        name: Line2D([], [], color=colour)
        for name, colour in _SURFACE_COLOURS.items()
        if name in extent.surfaces
    }
    if any(isinstance(x, Line) and x.first is not None for x in frame.panels.values()):
        entries["first output"] = Line2D([], [], linestyle="--", color="0.3", linewidth=1)
    return entries


class Sheet:
    """A figure that shows a frame. Another frame of the run can take its place."""

    def __init__(self, frame: Frame, extent: Extent) -> None:
        legend = _legend_entries(frame, extent)
        rows, columns = (max(indices) + 1 for indices in zip(*frame.panels, strict=True))
        sizes = np.zeros((rows, columns, 2))
        for place, panel in frame.panels.items():
            sizes[place] = _panel_size(panel)
        widths, heights = sizes[..., 0].max(axis=0), sizes[..., 1].max(axis=1)
        size = max(widths.sum(), 4.8), heights.sum() + (0.6 if legend else 0.3)
        self.figure = Figure(figsize=size, layout="constrained")
        cells = self.figure.add_gridspec(rows, columns, width_ratios=widths, height_ratios=heights)
        self._title = self.figure.suptitle("")
        self._axes = {place: self.figure.add_subplot(cells[place]) for place in frame.panels}
        ranges = {place: extent.ranges.get(place, (0, 0)) for place in frame.panels}
        self._colours = {
            place: _colours(panel.quantity, *ranges[place]) for place, panel in frame.panels.items()
        }
        self.show(frame)
        for place, panel in frame.panels.items():
            if isinstance(panel, Map):
                _label_map(self._axes[place], panel)
            else:
                _label_line(self._axes[place], panel, *ranges[place])
        if legend:
            lines = list(legend.values())
            self.figure.legend(
                lines, list(legend), loc="outside lower center", ncols=2, frameon=False
            )

    def show(self, frame: Frame) -> None:
        show_as_typed(self._title, frame.title)
        for place, panel in frame.panels.items():
            axes = self._axes[place]
            for artist in [*axes.collections, *axes.lines]:
                artist.remove()
            if isinstance(panel, Map):
                _draw_map(axes, panel, frame, self._colours[place])
            else:
                _draw_line(axes, panel)


def save(figure: Figure, file: Path) -> None:
    formats = figure.canvas.get_supported_filetypes()
    if file.suffix and file.suffix[1:].lower() not in formats:
        raise Error(f"-o {file}: the name must end in one of .{', .'.join(formats)}")
    figure.savefig(file, dpi=120, bbox_inches="tight")
