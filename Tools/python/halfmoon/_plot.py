"""`halfmoon plot`: lines in 1D, maps in 2D, slices in 3D, and the spectrum of a cell."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from halfmoon import Error
from halfmoon._constants import LIGHT_SPEED, MICRON
from halfmoon._figure_text import show_as_typed, without_tex
from halfmoon._lighting import read_group_edges
from halfmoon._opacity import planck
from halfmoon._panels import Selection, Style, optical_depths
from halfmoon._sheet import Extent, Sheet, save
from halfmoon._view import View
from halfmoon.output import Array

__all__ = ["group_energies", "optical_depths", "plot", "plot_spectrum"]


@without_tex()
def plot(view: View, names: Sequence[str], file: Path, **style: bool) -> None:
    """The keywords are the members of `Style`."""
    frame, extent = Selection(view, names, Style(**style)).frame(view), Extent()
    extent.include(frame)
    save(Sheet(frame, extent).figure, file)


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
    save(figure, file)
