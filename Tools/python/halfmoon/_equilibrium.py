"""`halfmoon equilibrium`: the dust temperature of a RADMC-3D model."""

import itertools
import shutil
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from halfmoon import Error
from halfmoon._constants import AU
from halfmoon._launch import Launch, default_ranks, prepare
from halfmoon._model_checks import doubts_about
from halfmoon._opacity import read_opacity_table
from halfmoon._problem import Problem
from halfmoon._radmc3d import Model, read_model, write_cells, write_model
from halfmoon._solver_grid import SolverGrid, is_spherically_symmetric
from halfmoon._system import PACKAGE, say
from halfmoon.output import Array, load

_CLOSURES = {"m1": "M1", "hm": "HALF_MOMENT", "quadrant": "QUADRANT", "octant": "OCTANT"}
_UNIT_DENSITY = 1e-15
_EMPTY = 1e-30  # g/cm³, the dust of an empty cell
_BACKGROUND = 2.725  # K
_WORK = "halfmoon-equilibrium"


@dataclass(frozen=True)
class _Method:
    closure: str
    groups: int
    is_swept: bool  # whether the program will take the implicit search
    has_rays: bool
    own_temperatures: bool


def _choose_method(
    model: Model, closure: str | None, groups: int | None, settings: Mapping[str, str]
) -> _Method:
    asked = {key.lower(): value.lower() for key, value in settings.items()}
    is_3d = len(model.edges[2]) > 2
    may_sweep = asked.get("transport") != "explicit"
    closure = closure or ("octant" if is_3d and may_sweep else "quadrant")
    is_swept = may_sweep and (closure == "octant" or (closure == "quadrant" and not is_3d))
    has_rays = is_swept and asked.get("ray_correction", "yes") in ("yes", "true", "on", "1")
    wants_own = model.own_temperatures and len(model.opacities) > 1
    if wants_own and not is_swept:
        say(
            f"warning: the {len(model.opacities)} dust species share one temperature, since only "
            "the implicit search gives each its own; RADMC-3D would"
        )
    own = asked.get("dust_temperature", "own" if wants_own and is_swept else "shared") == "own"
    groups = groups or (16 if has_rays else 12 if model.scattering else 8)
    return _Method(closure, groups, is_swept, has_rays, own)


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


def _tolerance(grid: SolverGrid, method: _Method) -> float:
    """The explicit search of a large grid has coarser ones to do its work, and may stop early."""
    if method.is_swept:
        return 2e-4
    cells = np.prod([len(edges) - 1 for edges in grid.edges])
    return float(f"{np.clip(cells / 4e6, 4e-4, 7e-3):.1g}")


def _light(model: Model) -> dict[str, object]:
    star = model.star
    assert star is not None
    light: dict[str, object] = (
        {"star": f"{star.temperature} {star.radius}"}
        if star.luminosity is None
        else {"star_spectrum": "star.txt"}
    )
    if star.is_sphere:
        light["star_sphere"] = star.radius
    if model.sky is not None:
        light["sky_spectrum"] = "sky.txt"
    return light


def _settings(model: Model, grid: SolverGrid, method: _Method) -> str:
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
            "equilibrium_tolerance": _tolerance(grid, method),
            "ray_correction": "yes" if method.has_rays else "no",
            "dust_temperature": "own" if method.own_temperatures else "shared",
            "groups": f"auto {method.groups}",
            "flux_fix": "v2" if method.closure == "hm" else "none",
            "opacity_table": " ".join(f"dustkappa_{name}.inp 1" for name in model.opacities),
            "table_scattering": "yes" if model.scattering else "no",
            "scattering_anisotropy": "yes" if model.scattering > 1 else "no",
            **_light(model),
        },
        "Parameters": {
            "SPECIES": len(model.opacities),
            "HEATED": int(model.heating is not None),
            "BACKGROUND": _BACKGROUND if model.sky is None else 0,
        },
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


def _write_problem(folder: Path, model: Model, grid: SolverGrid, method: _Method) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(PACKAGE / "problems" / "radmc3d" / "init.cpp", folder / "init.cpp")
    (folder / "definitions.h").write_text(_definitions(grid, method.closure))
    (folder / "pluto.ini").write_text(_settings(model, grid, method))
    _write_cells(folder / "cells.bin", model, grid)
    for number, edges in enumerate(_code_edges(grid), start=1):
        np.savetxt(folder / f"x{number}_edges.txt", edges)
    for name, table in model.opacities.items():
        table.write(folder / f"dustkappa_{name}.inp")
    if model.star and model.star.luminosity is not None:
        np.savetxt(folder / "star.txt", np.column_stack([model.wavelength, model.star.luminosity]))
    if model.sky is not None:
        np.savetxt(folder / "sky.txt", np.column_stack([model.wavelength, model.sky]))


def _set_aside(path: Path) -> None:
    """An earlier temperature may have taken hours."""
    if path.exists():
        names = (path.with_name(f"{path.name}.{n}") for n in itertools.count(1))
        kept = path.rename(next(name for name in names if not name.exists()))
        say(f"the earlier {path.name} is now {kept.name}")


class Solver:
    """Writes the problem for a model into `folder`, and reads its result from there."""

    def __init__(
        self,
        model: Model,
        folder: Path,
        closure: str | None = None,
        groups: int | None = None,
        settings: Mapping[str, str] | None = None,
    ) -> None:
        # RADMC-3D too sees the dust only at the model's wavelengths.
        tables = {
            name: read_opacity_table(table.file, model.wavelength)
            for name, table in model.opacities.items()
        }
        scatters = any(table.scattering.any() for table in tables.values())
        model = replace(model, opacities=tables, scattering=model.scattering if scatters else 0)
        self._shape = model.density.shape
        self._method = _choose_method(model, closure, groups, settings or {})
        is_radial = self._method.has_rays and is_spherically_symmetric(model)
        self._grid = SolverGrid(model, is_radial=is_radial)
        _write_problem(folder, model, self._grid, self._method)
        self._problem = Problem(folder.resolve(), settings=settings or {})

    def launch(self, ranks: int | None) -> Launch:
        ranks = ranks or min(default_ranks(), self._grid.most_ranks)
        return prepare(self._problem, self._problem.folder, ranks, ["-overwrite"])

    def temperature(self) -> Array:
        """On the model's cells, indexed like its density."""
        result = load(self._problem.folder)
        own = [f"temp_dust{n + 1}" for n in range(self._shape[0])]
        names = own if self._method.own_temperatures else ["temp"]
        temperature = [self._grid.collect(result[name] ** 4) ** 0.25 for name in names]
        return np.broadcast_to(temperature, self._shape)


def solver_for(model: Model, folder: Path, **settings: str) -> Solver:
    """For a model that was built in memory. It goes through its files, as the command's does."""
    folder.mkdir(parents=True, exist_ok=True)
    write_model(folder, model)
    return Solver(read_model(folder), folder / _WORK, settings=settings)


def solve(model: Model, folder: Path, **settings: str) -> Array:
    solver = solver_for(model, folder, **settings)
    solver.launch(ranks=1).run()
    return solver.temperature()


def equilibrium(
    folder: Path,
    out: Path,
    closure: str | None,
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
    solver = Solver(model, out / _WORK, closure, groups, settings)
    solver.launch(ranks).run()

    temperature = solver.temperature()
    for suffix in ("dat", "bdat"):
        _set_aside(out / f"dust_temperature.{suffix}")
    write_cells(out / "dust_temperature.dat", temperature)
    span = f"{temperature.min():.4g} to {temperature.max():.4g} K"
    say(f"wrote {out / 'dust_temperature.dat'}, {span}")
    if doubts:
        say(
            f"the model drew {len(doubts)} warning{'s' * (len(doubts) > 1)}, above the solver's log"
        )
