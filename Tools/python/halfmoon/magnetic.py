"""The staggered magnetic field of a run with constrained transport."""

import numpy as np

from halfmoon import Error
from halfmoon.output import Array, Grid, Snapshot

__all__ = ["divergence_error"]


def _face_areas(grid: Grid, axis: int) -> Array:
    """Of the faces normal to `axis`, as a product of one factor for each direction."""
    x1, x2, _ = grid.edges
    factors = [np.ones(len(e)) if d == axis else np.diff(e) for d, e in enumerate(grid.edges)]
    if grid.geometry == "SPHERICAL":
        factors[0] = x1**2 if axis == 0 else np.diff(x1**2) / 2
        factors[1] = np.asarray((-np.diff(np.cos(x2)), abs(np.sin(x2)), np.diff(x2))[axis], float)
    elif grid.geometry != "CARTESIAN" and (grid.geometry, axis) != ("POLAR", 1):
        factors[0] = x1 if axis == 0 else np.diff(x1**2) / 2
    return np.asarray(np.prod(np.meshgrid(*factors[: grid.dimensions], indexing="ij"), axis=0))


def divergence_error(state: Snapshot) -> float:
    """The largest net magnetic flux out of a cell, over the largest flux through a face.

    The edges in grid.out have 13 digits, which can leave about 1e-13 times the number of cells
    along a direction.
    """
    fluxes = {
        axis: state[f"Bx{axis + 1}s"] * _face_areas(state.grid, axis)
        for axis in range(3)
        if f"Bx{axis + 1}s" in state
    }
    if not fluxes:
        raise Error("this output has no staggered field; dbl and dbl.h5 outputs have one")
    net = np.sum([np.diff(flux, axis=axis) for axis, flux in fluxes.items()], axis=0)
    largest = max(abs(flux).max() for flux in fluxes.values())
    return float(abs(net).max() / largest) if largest else 0.0
