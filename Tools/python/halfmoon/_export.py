"""`halfmoon export-radmc3d`: a snapshot as a model from which RADMC-3D makes images and spectra."""

from pathlib import Path

import numpy as np

from halfmoon import Error
from halfmoon._lighting import read_lighting
from halfmoon._radmc3d import Model, write_cells, write_model
from halfmoon.output import Array, Snapshot


def _spherical_cells(theta: Array, fields: Array) -> tuple[Array, Array]:
    """RADMC-3D needs a wall at the equator, and mirrors only an upper hemisphere."""
    theta = np.clip(np.where(abs(theta - np.pi / 2) < 1e-6, np.pi / 2, theta), 0, np.pi)
    if theta[0] >= np.pi / 2:
        return np.pi - theta[::-1], fields[:, :, ::-1]
    if theta[-1] > np.pi / 2 and np.pi / 2 not in theta:
        j = int(np.searchsorted(theta, np.pi / 2))
        return np.insert(theta, j, np.pi / 2), np.insert(fields, j, fields[:, :, j - 1], axis=2)
    return theta, fields


def export_radmc3d(snapshot: Snapshot, folder: Path) -> None:
    grid, units, source = snapshot.grid, snapshot.output.units, snapshot.output.folder
    spherical = grid.geometry == "SPHERICAL"
    if not spherical and (grid.geometry, grid.dimensions) != ("CARTESIAN", 3):
        kind = f"{grid.dimensions}D {grid.geometry}"
        raise Error(f"RADMC-3D has spherical and 3D Cartesian grids, and {source} is {kind}")
    if "temp" not in snapshot or units is None:
        raise Error(f"{source} has no `temp` or no units; only a run with radiation has both")
    if taken := sorted(x.name for end in ("*.*inp", "*.*dat") for x in folder.glob(end)):
        raise Error(f"{folder} already has {', '.join(taken)}; nothing was written")
    lighting = read_lighting(source)

    fields = np.array(
        [snapshot[x].reshape(grid.shape[0], -1, len(grid.x3)) for x in ("rho", "temp")]
    )
    x1, x2, x3 = (edges * units.length for edges in grid.edges)
    if spherical:
        theta = grid.edges[1] if len(grid.x2) > 1 else np.array([0, np.pi])
        x2, fields = _spherical_cells(theta, fields) if len(grid.x2) > 1 else (theta, fields)
        x3 = grid.edges[2] - grid.edges[2][0] if len(grid.x3) > 1 else np.array([0, 2 * np.pi])
        if abs(x3[-1] - 2 * np.pi) > 1e-3:
            raise Error(f"RADMC-3D needs the whole circle in φ, and {source} spans {x3[-1]:.4g}")
        x3[-1] = 2 * np.pi
    density = np.array([share * units.density * fields[0] for share in lighting.dust_to_gas])
    model = Model(
        edges=(x1, x2, x3),
        density=density,
        wavelength=lighting.wavelength,
        opacities=lighting.opacities,
        star=lighting.star,
        # RADMC-3D images a 2D model with anisotropic scattering only from a full matrix.
        scattering=lighting.scattering if len(grid.x3) > 1 else min(lighting.scattering, 1),
        spherical=spherical,
    )
    write_model(folder, model)
    write_cells(folder / "dust_temperature.dat", np.broadcast_to(fields[1], density.shape))
