"""`halfmoon equilibrium`: the dust temperature of a RADMC-3D model."""

import itertools
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np

from halfmoon import Error
from halfmoon._constants import AU
from halfmoon._launch import default_ranks, prepare
from halfmoon._model_checks import doubts_about
from halfmoon._opacity import read_opacity_table
from halfmoon._problem import Problem
from halfmoon._radmc3d import Model, read_model, read_options, write_cells
from halfmoon._solver_grid import SolverGrid
from halfmoon._system import PACKAGE, say
from halfmoon.output import Array, load

_CLOSURES = {"m1": "M1", "hm": "HALF_MOMENT", "quadrant": "QUADRANT", "octant": "OCTANT"}
_UNIT_DENSITY = 1e-15
_EMPTY = 1e-30  # g/cm³, the dust of an empty cell


def _definitions(grid: SolverGrid, closure: str) -> str:
    macros = {
        "PHYSICS": "HD",
        "DIMENSIONS": grid.dimensions,
        "GEOMETRY": "SPHERICAL",
        "RECONSTRUCTION": "LINEAR",
        "LIMITER": "VANLEER_LIM",
        "TIME_STEPPING": "RK2",
        "EOS": "IDEAL",
        "RADIATION": "YES",
        "RADIATION_CLOSURE": _CLOSURES[closure],
        "RADIATION_SPLIT_DIR": "JDIR",
        "UNIT_DENSITY": _UNIT_DENSITY,
        "UNIT_LENGTH": AU,
        "UNIT_VELOCITY": 1e5,
    }
    return "".join(f"#define  {key:<20} {value}\n" for key, value in macros.items())


def _theta_boundary(theta: float) -> str:
    return {0: "axisymmetric", np.pi: "axisymmetric", np.pi / 2: "reflective"}.get(theta, "userdef")


def _is_swept(grid: SolverGrid, closure: str, settings: dict[str, str]) -> bool:
    """Whether the program will take the implicit search."""
    suits = closure == "octant" or (closure == "quadrant" and grid.dimensions == 2)
    return suits and settings.get("transport") != "explicit"


def _tolerance(grid: SolverGrid, *, is_swept: bool) -> float:
    """The explicit search of a large grid has coarser ones to do its work, and may stop early."""
    if is_swept:
        return 2e-4
    cells = np.prod([len(edges) - 1 for edges in grid.edges])
    return float(f"{np.clip(cells / 4e6, 4e-4, 7e-3):.1g}")


def _settings(model: Model, grid: SolverGrid, closure: str, groups: int, tolerance: float) -> str:
    star = model.star
    assert star is not None
    sections: dict[str, dict[str, object]] = {
        "Grid": {f"X{n}-grid": f"file x{n}_edges.txt" for n in (1, 2, 3)},
        "Time": {"CFL": 0.8 / grid.dimensions, "tstop": 0, "first_dt": 1e-6},
        "Solver": {"Solver": "hll"},
        "Boundary": {
            "X1-beg": "reflective" if grid.fills_hole else "userdef",
            "X1-end": "userdef",
            "X2-beg": _theta_boundary(grid.edges[1][0]),
            "X2-end": _theta_boundary(grid.edges[1][-1]),
            "X3-beg": "periodic",
            "X3-end": "periodic",
        },
        "Static Grid Output": {"dbl": "1 -1 single_file"},
        "Radiation": {
            "mode": "equilibrium",
            "equilibrium_tolerance": tolerance,
            "groups": f"auto {groups}",
            "flux_fix": "v2" if closure == "hm" else "none",
            "opacity_table": " ".join(f"dustkappa_{name}.inp 1" for name in model.opacities),
            "table_scattering": "yes" if model.scattering else "no",
            "scattering_anisotropy": "yes" if model.scattering > 1 else "no",
            **(
                {"star": f"{star.temperature} {star.radius}"}
                if star.luminosity is None
                else {"star_spectrum": "star.txt"}
            ),
        },
        "Parameters": {"SPECIES": len(model.opacities), "HEATED": int(model.heating is not None)},
    }
    return "\n".join(
        f"[{name}]\n\n" + "".join(f"{key:<22} {value}\n" for key, value in lines.items())
        for name, lines in sections.items()
    )


def _write_cells(path: Path, model: Model, grid: SolverGrid) -> None:
    """The file that problems/radmc3d/init.cpp reads."""
    # Empty cells get a trace of the model's average mix, so that they too have a temperature.
    dust = np.array([grid.spread(x) for x in model.density])
    dust = np.where(
        dust.any(axis=0), dust, _EMPTY * dust.sum(axis=(1, 2, 3), keepdims=True) / dust.sum()
    )
    total = dust.sum(axis=0)
    heating = np.zeros_like(total) if model.heating is None else grid.spread(model.heating)
    fields = [np.maximum(total, _EMPTY), heating, *(dust / total)]
    with path.open("wb") as file:
        np.array([*total.shape, len(fields)], dtype=np.int64).tofile(file)
        for array in (*_code_edges(grid), *fields):
            array.ravel(order="F").tofile(file)


def _code_edges(grid: SolverGrid) -> tuple[Array, ...]:
    return (grid.edges[0] / AU, *grid.edges[1:])


def _write_problem(
    folder: Path, model: Model, grid: SolverGrid, closure: str, settings: str
) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(PACKAGE / "problems" / "radmc3d" / "init.cpp", folder / "init.cpp")
    (folder / "definitions.h").write_text(_definitions(grid, closure))
    (folder / "pluto.ini").write_text(settings)
    _write_cells(folder / "cells.bin", model, grid)
    for number, edges in enumerate(_code_edges(grid), start=1):
        np.savetxt(folder / f"x{number}_edges.txt", edges)
    for name, table in model.opacities.items():
        table.write(folder / f"dustkappa_{name}.inp")
    if model.star and model.star.luminosity is not None:
        np.savetxt(folder / "star.txt", np.column_stack([model.wavelength, model.star.luminosity]))


def _set_aside(path: Path) -> None:
    """An earlier temperature may have taken hours."""
    if path.exists():
        names = (path.with_name(f"{path.name}.{n}") for n in itertools.count(1))
        kept = path.rename(next(name for name in names if not name.exists()))
        say(f"the earlier {path.name} is now {kept.name}")


def equilibrium(
    folder: Path,
    out: Path,
    closure: str,
    groups: int | None,
    ranks: int | None,
    settings: dict[str, str],
) -> None:
    model = read_model(folder)
    if not model.density.any():
        raise Error(f"{folder} holds no dust: every density is zero")
    doubts = doubts_about(model)
    for doubt in doubts:
        say(f"warning: {doubt}")
    # RADMC-3D too sees the dust only at the model's wavelengths.
    tables = {
        name: read_opacity_table(table.file, model.wavelength)
        for name, table in model.opacities.items()
    }
    scatters = model.scattering > 0 and any(table.scattering.any() for table in tables.values())
    model = replace(model, opacities=tables, scattering=model.scattering if scatters else 0)
    groups = groups or (12 if scatters else 8)
    if len(tables) > 1:
        say(f"the {len(tables)} dust species share one temperature; RADMC-3D gives each its own")
    sphere, place = read_options(folder).get("istar_sphere", ("0", ""))
    if sphere != "0":
        say(f"{place}: the star is taken as a point, although istar_sphere asks for a sphere")

    grid, work = SolverGrid(model), (out / "halfmoon-equilibrium").resolve()
    tolerance = _tolerance(grid, is_swept=_is_swept(grid, closure, settings))
    _write_problem(work, model, grid, closure, _settings(model, grid, closure, groups, tolerance))
    problem = Problem(work, settings=settings)
    prepare(problem, work, ranks or min(default_ranks(), grid.most_ranks), ["-overwrite"]).run()

    temperature = grid.collect(load(work)["temp"] ** 4) ** 0.25
    for suffix in ("dat", "bdat"):
        _set_aside(out / f"dust_temperature.{suffix}")
    write_cells(out / "dust_temperature.dat", np.broadcast_to(temperature, model.density.shape))
    span = f"{temperature.min():.4g} to {temperature.max():.4g} K"
    say(f"wrote {out / 'dust_temperature.dat'}, {span}")
    if doubts:
        say(
            f"the model drew {len(doubts)} warning{'s' * (len(doubts) > 1)}, above the solver's log"
        )
