"""Sums a disk's density along its vertical axis."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from halfmoon import Error
from halfmoon._run_record import _last_settings

if TYPE_CHECKING:
    from halfmoon.output import Array, Grid

VERTICAL_AXIS = {"CYLINDRICAL": 1, "POLAR": 2, "SPHERICAL": 1}


def has_columns(grid: "Grid") -> bool:
    return grid.geometry in VERTICAL_AXIS and (grid.geometry, grid.dimensions) != ("SPHERICAL", 1)


def _is_half_disk(grid: "Grid", folder: Path) -> bool:
    axis = VERTICAL_AXIS[grid.geometry]
    ends = grid.edges[axis][[0, -1]]
    if grid.geometry == "SPHERICAL":
        # Users type the equator as 1.57.
        return bool(abs(ends - np.pi / 2).min() < min(2e-3, 0.1 * np.ptp(ends)))
    settings = _last_settings(folder)
    return any(
        abs(z) < 1e-9 * np.ptp(ends)
        and "eqtsymmetric" in map(str.lower, settings.get(f"x{axis + 1}-{side}", []))
        for z, side in zip(ends, ("beg", "end"), strict=True)
    )


def surface_density(grid: "Grid", rho: "Array", folder: Path) -> "Array":
    if not has_columns(grid):
        raise Error(
            f"a {grid.dimensions}D {grid.geometry} run has no surface density, which needs a "
            "POLAR or CYLINDRICAL grid, or a SPHERICAL one with θ"
        )
    axis = VERTICAL_AXIS[grid.geometry]
    if axis >= grid.dimensions:
        return rho  # a flat disk is one unit of length thick
    columns = np.moveaxis(rho, axis, -1)
    if grid.geometry == "SPHERICAL":
        r, theta, _ = grid.edges
        volume_per_area = np.diff(r**3 / 3) / np.diff(r**2 / 2)
        sigma = ((columns @ np.diff(-np.cos(theta))).T * volume_per_area).T
    else:
        sigma = columns @ np.diff(grid.edges[axis])
    return np.asarray(2 * sigma if _is_half_disk(grid, folder) else sigma)
