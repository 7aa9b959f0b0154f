"""Temperatures of the irradiated disk beside those of Monte Carlo, in figures and in pictures."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from halfmoon import Error
from halfmoon._constants import AU
from halfmoon._figure_text import show_as_typed, without_tex
from halfmoon._radmc3d import EQUATOR, Model
from halfmoon._regrid import midpoints
from halfmoon._system import DISK
from halfmoon.output import Array, Snapshot

# The reference covers the upper half of this grid.
_R_IN, _R_OUT, _HALF_ANGLE, _CELLS = 0.4, 100.0, 0.4, 200
_CUTS_AU = (1, 5, 30)
_DEVIATION = "T / T(Monte Carlo) − 1 [%]"


@dataclass(frozen=True)
class Score:
    """Deviations from Monte Carlo in percent. The midplane is smoothed against photon noise."""

    midplane_max: float  # inside 10 au
    midplane_min: float
    midplane_abs: float  # from 0.5 to 10 au, clear of the inner boundary
    mean_abs: float  # this and the next two over all cells
    cell_max: float
    cell_min: float


class Comparison:
    """`ours` is indexed by the radii in au and the angles above the equator."""

    def __init__(self, radii: Array, height: Array, ours: Array, reference: Path) -> None:
        self.radii, self.height, self.ours = radii, height, ours
        table = np.loadtxt(reference)[::-1]
        own_radii = _R_IN * (_R_OUT / _R_IN) ** ((np.arange(_CELLS) + 0.5) / _CELLS)
        heights = (np.arange(len(table)) + 0.5) * _HALF_ANGLE / len(table)
        rows = np.array([np.interp(radii, own_radii, row) for row in table])
        self.theirs = np.array([np.interp(abs(height), heights, column) for column in rows.T])
        self.deviation = 100 * (ours / self.theirs - 1)

    def midplane(self) -> Array:
        """The mean deviation over what are 9 by 4 cells at full resolution."""
        height = abs(self.height)
        rows = height < max(4 * _HALF_ANGLE / _CELLS, 1.01 * height.min())
        line = self.deviation[:, rows].mean(axis=1)
        reach = round(4 * len(line) / _CELLS)
        return np.array([line[max(0, i - reach) : i + reach + 1].mean() for i in range(len(line))])

    def score(self) -> Score:
        radii, midplane = self.radii, self.midplane()
        return Score(
            midplane_max=float(midplane[radii < 10].max()),
            midplane_min=float(midplane[radii < 10].min()),
            midplane_abs=float(abs(midplane[(radii > 0.5) & (radii < 10)]).max()),
            mean_abs=float(abs(self.deviation).mean()),
            cell_max=float(self.deviation.max()),
            cell_min=float(self.deviation.min()),
        )


def _geometric_centres(edges: Array) -> Array:
    return np.asarray(np.sqrt(edges[:-1] * edges[1:]))


def compare_snapshot(snapshot: Snapshot, reference: Path) -> Comparison:
    """The snapshot may have any unit of length."""
    edges = snapshot.grid.edges[0] * (_R_IN / snapshot.grid.edges[0][0])
    if snapshot.grid.geometry != "SPHERICAL" or abs(edges[-1] / _R_OUT - 1) > 1e-3:
        raise Error(f"{snapshot.output.folder} does not cover the benchmark's 0.4 to 100 au")
    height = EQUATOR - snapshot.grid.x2
    return Comparison(_geometric_centres(edges), height, snapshot["temp"], reference)


def compare_model(model: Model, temperature: Array) -> Comparison:
    """For the disk with its rim, of which only the part beyond 0.4 au is judged."""
    radii, theta = _geometric_centres(model.edges[0]) / AU, model.edges[1]
    height, judged = EQUATOR - midpoints(theta), radii > _R_IN
    return Comparison(radii[judged], height, temperature[0, judged, :, 0], DISK / "temperature.txt")


def _label_map(axes: Axes, title: str) -> None:
    axes.set(xscale="log", xlabel="r [au]", ylabel="π/2 − θ")
    show_as_typed(axes.title, title)
    axes.xaxis.set_major_formatter("{x:g}")


def _map_deviation(axes: Axes, disk: Comparison, title: str, limit: float) -> QuadMesh:
    _label_map(axes, title)
    return axes.pcolormesh(
        disk.radii, disk.height, disk.deviation.T, vmin=-limit, vmax=limit, cmap="RdBu_r"
    )


@without_tex()
def draw_alone(disk: Comparison, figure_file: Path, label: str) -> None:
    radii, height, ours, theirs = disk.radii, disk.height, disk.ours, disk.theirs
    figure = Figure(figsize=(13, 3.9), layout="constrained")
    left, middle, right = figure.subplots(1, 3)

    hot = left.pcolormesh(radii, height, ours.T, norm=LogNorm(), cmap="inferno")
    _label_map(left, label)
    off = _map_deviation(middle, disk, "Deviation from Monte Carlo", 25)
    ticks = [t for t in (10, 20, 50, 100, 200, 500) if ours.min() < t < ours.max()]
    figure.colorbar(hot, label="T [K]", ticks=ticks, format="%g").minorticks_off()
    figure.colorbar(off, label=_DEVIATION, extend="both")

    for number, radius in enumerate(_CUTS_AU):
        i, colour = int(np.argmin(abs(radii - radius))), f"C{number}"
        right.plot(height, ours[i], color=colour, label=None if number else "ours")
        right.plot(height, theirs[i], "k--", linewidth=0.9, label=None if number else "Monte Carlo")
        right.text(
            height[0], 1.02 * ours[i, 0], f"{radius} au", color=colour, ha="right", va="bottom"
        )
    right.set(yscale="log", xlabel="π/2 − θ", ylabel="T [K]", title="Vertical cuts")
    right.set_yticks(ticks, [str(t) for t in ticks])
    right.minorticks_off()
    right.set_ylim(0.7 * right.dataLim.y0, 1.25 * right.dataLim.y1)
    legend = right.legend(loc="lower center", ncols=2, fontsize="small", frameon=False)
    show_as_typed(legend.get_texts()[0], label)
    figure.savefig(figure_file, dpi=120)


@without_tex()
def draw_side_by_side(disks: Mapping[str, Comparison], figure_file: Path) -> None:
    """The upper hemisphere's deviation for each method, and their midplanes together."""
    figure = Figure(figsize=(13, 3.9), layout="constrained")
    *maps, midplanes = figure.subplots(1, len(disks) + 1)
    for axes, (label, disk) in zip(maps, disks.items(), strict=True):
        image = _map_deviation(axes, disk, label, 15)
        axes.set_ylim(0, _HALF_ANGLE)
        midplanes.plot(disk.radii, disk.midplane(), label=label)
    figure.colorbar(image, ax=maps, label=_DEVIATION, extend="both")
    midplanes.axhline(0, color="black", linewidth=0.8)
    midplanes.set(xscale="log", xlabel="r [au]", title="The same in the midplane")
    midplanes.xaxis.set_major_formatter("{x:g}")
    midplanes.legend(fontsize="small", frameon=False)
    figure.savefig(figure_file, dpi=120)
