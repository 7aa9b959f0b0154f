"""`halfmoon plot`: lines in 1D, maps in 2D, slices in 3D, and the spectrum of a cell."""

import math
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import CenteredNorm, LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogFormatter

from halfmoon import Error
from halfmoon._constants import LIGHT_SPEED, MICRON
from halfmoon._figure_text import show_as_typed, without_tex
from halfmoon._lighting import Lighting, read_group_edges, read_lighting
from halfmoon._opacity import planck
from halfmoon._system import say
from halfmoon._view import Plane, Quantity, View
from halfmoon.output import Array

_SURFACES = {"starlight, τ = 1 along r": "cyan", "own emission, τ = 1 along θ": "lime"}


def _is_logarithmic(quantity: Quantity) -> bool:
    """Velocities and fields pass through zero, so their range says nothing."""
    least, most = quantity.values.min(), quantity.values.max()
    wide = most > (10 if quantity.name == "temp" else 100) * least > 0
    return bool(wide) and not re.fullmatch(r"[vB](x\d)?", quantity.name)


def _colours(quantity: Quantity) -> tuple[Normalize, str]:
    values = quantity.values
    colours = "inferno" if quantity.name == "temp" else "viridis"
    if _is_logarithmic(quantity):
        return LogNorm(max(values.min(), 1e-12 * values.max()), values.max()), colours
    if values.min() < 0 < values.max():
        return CenteredNorm(), "RdBu_r"
    return Normalize(), colours


def _default_names(view: View) -> list[str]:
    scalars = ("rho", "temp", "enr") if "temp" in view.snapshot else ("rho", "prs")
    vectors = ("v", "B") if view.planes() else ("vx1", "vx2", "Bx2")
    return [x for x in (*scalars, *vectors) if view.has(x) and view.cells(x).any()]


def optical_depths(view: View, lighting: Lighting) -> dict[str, Array]:
    """τ at the cells of a spherical grid: from the inner edge along r, and from outside along θ."""
    grid, units = view.snapshot.grid, view.snapshot.output.units
    if units is None:
        return {}
    rho = view.cells("rho") * units.density * units.length
    radial = rho * lighting.starlight_mean() * np.diff(grid.edges[0])[:, None, None]
    arcs = np.outer(grid.x1, np.diff(grid.edges[1]))[:, :, None]
    polar = rho * lighting.planck_mean(view.cells("temp")) * arcs
    from_above, from_below = polar.cumsum(axis=1), polar[:, ::-1].cumsum(axis=1)[:, ::-1]
    vertical = np.where(grid.x2[:, None] < np.pi / 2, from_above, from_below) - polar / 2
    return dict(zip(_SURFACES, (radial.cumsum(axis=0) - radial / 2, vertical), strict=True))


def _surfaces(view: View) -> dict[str, Array]:
    """The optical depths that reach 1 somewhere."""
    grid = view.snapshot.grid
    if grid.geometry != "SPHERICAL" or len(grid.x2) == 1 or "temp" not in view.snapshot:
        return {}
    try:
        depths = optical_depths(view, read_lighting(view.snapshot.output.folder))
    except Error as error:
        say(f"no τ = 1 surfaces: {error}")
        return {}
    return {name: tau for name, tau in depths.items() if tau.min() < 1 < tau.max()}


def _true_shape(plane: Plane | None) -> float | None:
    """Height over width of a map that has equal scales. Slender ones are stretched instead."""
    if plane is None or plane.logarithmic:
        return None
    shape = float(np.ptp(plane.corners[1]) / np.ptp(plane.corners[0]))
    return shape if 1 / 4 < shape < 4 else None


def _panel_size(plane: Plane | None) -> tuple[float, float]:
    """The inches that a panel takes with its labels and its colour bar."""
    width, height = 3.6, 2.9
    if shape := _true_shape(plane):
        width, height = min(width, 3.6 / shape), min(3.6, width * shape)
    return width + (1.7 if plane else 1.2), height + (0.9 if plane and plane.title else 0.7)


def _draw_map(axes: Axes, plane: Plane, quantity: Quantity, surfaces: dict[str, Array]) -> None:
    norm, colours = _colours(quantity)
    values = plane.cut(quantity.values)
    image = axes.pcolormesh(*plane.corners, values, norm=norm, cmap=colours, rasterized=True)
    # An inset keeps the height of its panel, also where equal scales shrink that.
    bar = axes.figure.colorbar(image, cax=axes.inset_axes((1.03, 0, 0.04, 1)))
    if quantity.name == "temp" and isinstance(norm, LogNorm):  # 300, and not 3 × 10²
        bar.ax.yaxis.set(major_formatter=LogFormatter(), minor_formatter=LogFormatter())
    show_as_typed(bar.ax.yaxis.label, quantity.label)
    axes.set(xlabel=plane.labels[0], ylabel=plane.labels[1], title=plane.title)
    axes.set(xscale="log" if plane.logarithmic else "linear")
    if _true_shape(plane):
        axes.set_aspect("equal")
    for name, tau in surfaces.items() if plane.meridional else ():
        depth = np.log(np.maximum(plane.cut(tau), 1e-30))
        axes.contour(*plane.centres, depth, [0], colors=_SURFACES[name], linewidths=1.2)


def _draw_line(axes: Axes, view: View, quantity: Quantity, *, log_radius: bool) -> None:
    x, label = view.axis(0, view.snapshot.grid.x1)
    axes.plot(x, quantity.values.ravel(), ".-" if len(x) <= 100 else "-")
    show_as_typed(axes.yaxis.label, quantity.label)
    axes.set(xlabel=label, xscale="log" if log_radius else "linear")
    axes.set(yscale="log" if _is_logarithmic(quantity) else "linear")


def _save(figure: Figure, file: Path) -> None:
    formats = figure.canvas.get_supported_filetypes()
    if file.suffix and file.suffix[1:].lower() not in formats:
        raise Error(f"-o {file}: the name must end in one of .{', .'.join(formats)}")
    figure.savefig(file, dpi=120, bbox_inches="tight")


@without_tex()
def plot(view: View, names: Sequence[str], file: Path, *, log_radius: bool = False) -> None:
    quantities = [view.quantity(name) for name in names or _default_names(view)]
    planes, surfaces = view.planes(log_radius=log_radius), _surfaces(view)
    cuts: Sequence[Plane | None] = planes or (None,)
    panels = [(quantity, cut) for cut in cuts for quantity in quantities]
    columns = len(quantities) if len(planes) > 1 or len(panels) < 4 else math.ceil(len(panels) / 2)
    rows = math.ceil(len(panels) / columns)
    widths, heights = zip(*(_panel_size(cut) for _, cut in panels[::columns]), strict=True)
    size = max(max(widths) * columns, 4.8), sum(heights) + (0.6 if surfaces else 0.3)
    figure = Figure(figsize=size, layout="constrained")
    cells = figure.add_gridspec(rows, columns, height_ratios=heights)
    show_as_typed(figure.suptitle(""), view.title())
    for number, (quantity, plane) in enumerate(panels):
        axes = figure.add_subplot(cells[number])
        if plane:
            _draw_map(axes, plane, quantity, surfaces)
        else:
            _draw_line(axes, view, quantity, log_radius=log_radius)
    if surfaces:
        lines = [Line2D([], [], color=_SURFACES[name]) for name in surfaces]
        figure.legend(lines, list(surfaces), loc="outside lower center", ncols=2, frameon=False)
    _save(figure, file)


def group_energies(view: View, cell: tuple[int, ...]) -> Array:
    """The radiation energy density of each group in a cell, in code units."""
    energies: dict[int, float] = {}
    for name in view.snapshot:
        if match := re.fullmatch(r"enr_(\d+)[pm]*", name):
            energies[int(match[1])] = energies.get(int(match[1]), 0) + view.cells(name)[cell]
    if len(energies) < 2:
        raise Error("--spectrum needs a run with several groups and --set write_sectors=yes")
    return np.array([energies[group] for group in sorted(energies)])


@without_tex()
def plot_spectrum(view: View, position: Sequence[float], file: Path) -> None:
    cell, output = view.cell_at(position), view.snapshot.output
    energies = group_energies(view, cell) * (output.units.pressure if output.units else 1)
    inner = LIGHT_SPEED / MICRON / read_group_edges(output.folder)
    # The outer groups are open; they are drawn a factor of five wide.
    edges = np.array([5 * inner[0], *inner, inner[-1] / 5])
    per_log = energies / abs(np.diff(np.log(edges)))
    temperature = view.cells("temp")[cell]
    wavelength = np.geomspace(edges[0], edges[-1], 300)
    blackbody = 4 * np.pi * planck(wavelength, temperature) / (wavelength * MICRON)

    figure = Figure(figsize=(6, 4.2), layout="constrained")
    axes = figure.subplots()
    axes.stairs(per_log, edges, baseline=None, linewidth=2, label="the groups, without starlight")
    axes.loglog(wavelength, blackbody, "k--", label=f"blackbody at the cell's {temperature:.4g} K")
    top = 3 * max(per_log.max(), blackbody.max())
    axes.set(xlabel="λ [µm]", ylabel="ν E_ν [erg/cm³]", ylim=(1e-7 * top, top))
    where = ", ".join(f"{x:g}" for x in position)
    show_as_typed(axes.set_title("", fontsize="medium"), f"{view.title()}, cell at ({where})")
    figure.legend(loc="outside lower center", ncols=2, fontsize="small", frameon=False)
    _save(figure, file)
