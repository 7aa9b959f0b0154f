"""`halfmoon export-radmc3d`: a snapshot as a model from which RADMC-3D makes images and spectra."""

from pathlib import Path

from halfmoon import Error
from halfmoon._export_grid import Cells, on_cubes, on_sphere
from halfmoon._inputs import parse_settings, recorded_block
from halfmoon._lighting import read_lighting
from halfmoon._radmc3d import Model, write_cells, write_model
from halfmoon.output import Snapshot


def _is_periodic_in_x3(folder: Path) -> bool:
    words = parse_settings(recorded_block(folder, "pluto.ini")).get("x3-beg", [])
    return "periodic" in map(str.lower, words)


def export_radmc3d(snapshot: Snapshot, folder: Path) -> None:
    grid, units, source = snapshot.grid, snapshot.output.units, snapshot.output.folder
    spherical = grid.geometry == "SPHERICAL"
    if not spherical and (grid.geometry, grid.dimensions) != ("CARTESIAN", 3):
        kind = f"{grid.dimensions}D {grid.geometry}"
        raise Error(f"RADMC-3D has spherical and 3D Cartesian grids, and {source} is {kind}")
    if "temp" not in snapshot or units is None:
        raise Error(f"{source} has no `temp` or no units; only a run with radiation has both")
    if "rho" not in snapshot:
        raise Error(f"the {snapshot.output.format} outputs of {source} leave out `rho`")
    if taken := sorted(x.name for end in ("*.*inp", "*.*dat") for x in folder.glob(end)):
        raise Error(f"{folder} already has {', '.join(taken)}; nothing was written")
    lighting = read_lighting(source)
    # RADMC-3D scatters anisotropically only in 3D, and without its mirror at the equator.
    scattering = lighting.scattering if len(grid.x3) > 1 else min(lighting.scattering, 1)

    scales = (units.length, 1, 1) if spherical else (units.length,) * 3
    cells = Cells(
        tuple(edges * scale for edges, scale in zip(grid.edges, scales, strict=True)),
        units.density * lighting.densities(snapshot),
        lighting.temperatures(snapshot),
    )
    if spherical:
        cells = on_sphere(cells, periodic=_is_periodic_in_x3(source), unfold=scattering > 1)
    else:
        cells = on_cubes(cells)
    model = Model(
        edges=cells.edges,
        density=cells.density,
        wavelength=lighting.wavelength,
        opacities=lighting.opacities,
        star=lighting.star,
        scattering=scattering,
        spherical=spherical,
    )
    write_model(folder, model)
    write_cells(folder / "dust_temperature.dat", cells.temperature)
