"""Judges a run of Test_Problems/Radiation/Irradiated_Disk against Monte Carlo temperatures."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from halfmoon import Error
from halfmoon._figure_text import show_as_typed, without_tex
from halfmoon.output import Array, Snapshot

__all__ = ["Score", "draw", "score"]

# The reference covers the upper half of this grid.
_R_IN, _R_OUT, _HALF_ANGLE, _CELLS = 0.4, 100.0, 0.4, 200
_CUTS_AU = (1, 5, 30)


@dataclass(frozen=True)
class Score:
    """Deviations from Monte Carlo in percent. The midplane is smoothed against photon noise."""

    midplane_max: float  # inside 10 au
    midplane_min: float
    midplane_abs: float  # from 0.5 to 10 au, clear of the inner boundary
    mean_abs: float  # this and the next two over all cells
    cell_max: float
    cell_min: float


def _radii(snapshot: Snapshot) -> Array:
    """The geometric centres of the cells in au, whatever the unit of length."""
    edges = snapshot.grid.edges[0] * (_R_IN / snapshot.grid.edges[0][0])
    if snapshot.grid.geometry != "SPHERICAL" or abs(edges[-1] / _R_OUT - 1) > 1e-3:
        raise Error(f"{snapshot.output.folder} does not cover the benchmark's 0.4 to 100 au")
    return np.asarray(np.sqrt(edges[:-1] * edges[1:]))


def _height(snapshot: Snapshot) -> Array:
    return np.pi / 2 - snapshot.grid.x2


def _reference(snapshot: Snapshot, path: Path) -> Array:
    """The reference at the snapshot's cells, interpolated if they are not its own."""
    table = np.loadtxt(path)[::-1]
    radii = _R_IN * (_R_OUT / _R_IN) ** ((np.arange(_CELLS) + 0.5) / _CELLS)
    heights = (np.arange(len(table)) + 0.5) * _HALF_ANGLE / len(table)
    rows = np.array([np.interp(_radii(snapshot), radii, row) for row in table])
    return np.array([np.interp(abs(_height(snapshot)), heights, column) for column in rows.T])


def _midplane(snapshot: Snapshot, deviation: Array) -> Array:
    """The mean over what are 9 by 4 cells at full resolution."""
    height = abs(_height(snapshot))
    line = deviation[:, height < max(4 * _HALF_ANGLE / _CELLS, 1.01 * height.min())].mean(axis=1)
    reach = round(4 * len(line) / _CELLS)
    return np.array([line[max(0, i - reach) : i + reach + 1].mean() for i in range(len(line))])


def score(snapshot: Snapshot, reference: Path) -> Score:
    """`reference` is temperature.txt or temperature_scattering.txt of the problem's folder."""
    deviation = 100 * (snapshot["temp"] / _reference(snapshot, reference) - 1)
    if not np.isfinite(deviation).all():
        raise Error(f"the temperature in {snapshot.output.folder} is not finite everywhere")
    radii, midplane = _radii(snapshot), _midplane(snapshot, deviation)
    return Score(
        midplane_max=float(midplane[radii < 10].max()),
        midplane_min=float(midplane[radii < 10].min()),
        midplane_abs=float(abs(midplane[(radii > 0.5) & (radii < 10)]).max()),
        mean_abs=float(abs(deviation).mean()),
        cell_max=float(deviation.max()),
        cell_min=float(deviation.min()),
    )


@without_tex()
def draw(snapshot: Snapshot, reference: Path, figure_file: Path, label: str = "Halfmoon") -> None:
    """Saves the temperature, its deviation from Monte Carlo and vertical cuts as one figure."""
    radii, height = _radii(snapshot), _height(snapshot)
    ours, theirs = snapshot["temp"], _reference(snapshot, reference)
    figure = Figure(figsize=(13, 3.9), layout="constrained")
    left, middle, right = figure.subplots(1, 3)

    deviation = 100 * (ours / theirs - 1)
    hot = left.pcolormesh(radii, height, ours.T, norm=LogNorm(), cmap="inferno")
    off = middle.pcolormesh(radii, height, deviation.T, vmin=-25, vmax=25, cmap="RdBu_r")
    ticks = [t for t in (10, 20, 50, 100, 200, 500) if ours.min() < t < ours.max()]
    figure.colorbar(hot, label="T [K]", ticks=ticks, format="%g").minorticks_off()
    figure.colorbar(off, label="T / T(Monte Carlo) − 1 [%]", extend="both")
    for axes, title in ((left, label), (middle, "Deviation from Monte Carlo")):
        axes.set(xscale="log", xlabel="r [au]", ylabel="π/2 − θ")
        show_as_typed(axes.title, title)
        axes.xaxis.set_major_formatter("{x:g}")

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
