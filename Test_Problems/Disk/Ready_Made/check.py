"""The ready-made disk is the disk that its keys describe, and stays at rest in all its forms."""

import re
from pathlib import Path

import numpy as np
import pytest

from halfmoon import Output
from halfmoon._constants import ATOMIC_MASS, AU, BOLTZMANN, GRAVITY, SOLAR_MASS, YEAR
from halfmoon.checks import Check, main
from halfmoon.output import Array, Snapshot

GM = GRAVITY * SOLAR_MASS
STEFAN_BOLTZMANN = 5.67051e-5
GAS_CONSTANT = BOLTZMANN / (2.35 * ATOMIC_MASS)
# An orbit at the inner edge takes 23 years.
SMALL = {"disk_radii": "8 20", "disk_resolution": 2, "alpha_viscosity": "", "tstop": 50}
FEW_AZIMUTHS = f"1 0 8 u {2 * np.pi}"


def column(state: Snapshot) -> Array:
    """The mean over azimuth, in g/cm²."""
    units = state.output.units
    sigma = state.surface_density() * units.density * units.length
    return np.asarray(sigma.reshape(len(sigma), -1).mean(axis=1))


def mach(state: Snapshot) -> Array:
    """Of the motion across the orbit. Isothermal gas here has H/R above 0.03."""
    radius = state.grid.mesh()[0]
    across = np.hypot(state["vx1"], state["vx3" if state.grid.geometry == "POLAR" else "vx2"])
    if "prs" in state:
        return np.asarray(across / np.sqrt(state["prs"] / state["rho"]))
    return np.asarray(across / (0.03 * np.sqrt(GM / (radius * AU)) * YEAR / AU))


@pytest.mark.parametrize("thermal", ["isothermal", "cooling", "irradiated"])
@pytest.mark.parametrize("shape", ["flat", "axisymmetric", "3d"])
def test_stays_at_rest(check: Check, shape: str, thermal: str) -> None:
    settings = SMALL | {"disk_shape": shape, "disk_thermal": thermal}
    output = check.run(settings=settings | ({"X3-grid": FEW_AZIMUTHS} if shape == "3d" else {}))
    assert "warning" not in (output.folder / "screen.txt").read_text()
    first, last = output[0], output[-1]
    check.below("error of Σ", abs(column(first) * first.grid.x1 / 600 - 1).max(), 0.01)
    radiates = "enr" in first
    check.below(
        "largest Mach number", max(mach(s).max() for s in output), 0.01 if radiates else 1e-6
    )
    check.below(
        "change of Σ", abs(column(last) / column(first) - 1).max(), 0.01 if radiates else 1e-6
    )
    check.record("rho", last["rho"], rtol=2e-3 if radiates else 1e-6)


def midplane_temperature(output: Output) -> Array:
    rows = output.grid.shape[1]
    return np.asarray(output[0]["temp"][:, rows // 2])


def test_passive_temperature_is_near_that_of_the_transport(check: Check) -> None:
    """Two layers with one grazing angle are a rough model; it is good to about a quarter."""
    settings = {"disk_shape": "axisymmetric", "disk_resolution": 2, "tstop": 0.01}
    model, solved = (
        check.run(settings=settings | {"disk_thermal": x}) for x in ("cooling", "irradiated")
    )
    ratio = midplane_temperature(model) / midplane_temperature(solved)
    check.between("least ratio", ratio.min(), 0.7, 1.4)
    check.between("largest ratio", ratio.max(), 0.7, 1.4)


def test_aspect_ratio(check: Check) -> None:
    settings = SMALL | {"disk_shape": "axisymmetric", "disk_resolution": 8, "tstop": 0.01}
    first = check.run(settings=settings | {"aspect_ratio": "0.04 0.25", "reference_radius": 10})[0]
    r, theta = first.grid.mesh()
    spread = np.sqrt(np.average(np.cos(theta) ** 2, weights=first["rho"], axis=1))
    check.below("error of H/R", abs(spread / (0.04 * (r[:, 0] / 10) ** 0.25) - 1).max(), 0.01)
    check.below("error of Σ", abs(column(first) * first.grid.x1 / 6000 - 1).max(), 0.01)


def test_table_and_taper(check: Check, tmp_path: Path) -> None:
    def ringed(radius: Array) -> Array:
        return np.asarray(100 / radius * (1 + np.exp(-((radius - 13) ** 2) / 4)))

    radii = np.geomspace(5, 30, 400)
    np.savetxt(tmp_path / "sigma.txt", np.transpose([radii, ringed(radii)]), header="au g/cm2")
    laws = {
        tmp_path / "sigma.txt": ringed,
        "100 -0.5 15": lambda r: 100 / np.sqrt(r) * np.exp(-((r / 15) ** 1.5)),
    }
    for line, law in laws.items():
        output = check.run(
            settings=SMALL
            | {"surface_density": line, "disk_resolution": 4, "X2-grid": FEW_AZIMUTHS}
        )
        check.below("error of Σ", abs(column(output[0]) / law(output.grid.x1) - 1).max(), 1e-3)
        check.below("largest Mach number", max(mach(s).max() for s in output), 0.01)


def test_alpha_viscosity_drives_accretion(check: Check) -> None:
    """With ν ∝ R^(1/2) and Σ ∝ R^(-1/2), the steady flow is v_R = -3ν/2R."""
    settings = {"surface_density": "100 -0.5", "aspect_ratio": 0.05, "alpha_viscosity": 0.01}
    output = check.run(
        settings=settings
        | {
            "disk_resolution": 4,
            "X2-grid": FEW_AZIMUTHS,
            "tstop": 3000,
            "damping": "initial",
            "dbl": "20 -1 single_file",
        }
    )
    radius = output.grid.x1
    exact = -1.5 * 0.01 * 0.05**2 * np.sqrt(GM / (radius * AU)) * YEAR / AU
    speed = np.mean([s["vx1"][:, 0] for s in output if s.time > 1500], axis=0)
    inside = (radius > 14) & (radius < 30)
    check.below("error of the inflow", abs(speed / exact - 1)[inside].max(), 0.05)


def test_viscous_heat_leaves_through_the_surface(check: Check, tmp_path: Path) -> None:
    """In opaque gas under a faint star, σT⁴ = (27/128) κ Σ² ν Ω²."""
    np.savetxt(tmp_path / "gray.inp", [[0.01, 100], [1e5, 100]])
    settings = {
        "disk_thermal": "irradiated",
        "disk_radii": "1 2",
        "X2-grid": FEW_AZIMUTHS,
        "tstop": 150,
    }
    settings |= {"opacity_table": f"{tmp_path / 'gray.inp'} 0.01", "star": "2500 5e10"}
    last = check.run(
        settings=settings
        | {"surface_density": "500 -1", "alpha_viscosity": 0.01, "disk_resolution": 1}
    )[-1]
    temperature, frequency = last["temp"][:, 0], np.sqrt(GM / (last.grid.x1 * AU) ** 3)
    viscosity = 0.01 * GAS_CONSTANT * temperature / frequency
    exact = (27 / 128 * column(last) ** 2 * viscosity * frequency**2 / STEFAN_BOLTZMANN) ** 0.25
    inside = (last.grid.x1 > 1.15) & (last.grid.x1 < 1.75)
    check.below("error of T", abs(temperature / exact - 1)[inside].max(), 0.02)


HOOKS = """#include "halfmoon.hpp"
void halfmoon::setup(Problem& problem) {
  problem.sound_speed = [](Position) { return 0.1; };
  problem.potential = [star = problem.potential](Position x) {
    return star(x) + 0.002 * x.x1 * x.x1;
  };
  problem.kinematic_viscosity = [](Position) { return 0.0; };
  problem.boundary = [disk = problem.initial](const Ghost& ghost, const Gas&) {
    return disk(ghost.x).gas;
  };
}
"""


def test_hooks_replace_their_parts(check: Check, tmp_path: Path) -> None:
    """The start follows the new sound speed and potential, so the disk is still at rest."""
    for name in ("definitions.h", "pluto.ini"):
        (tmp_path / name).write_text((check.folder / name).read_text())
    (tmp_path / "init.cpp").write_text(HOOKS)
    output = check.run(
        folder=tmp_path,
        settings=SMALL | {"opacity_table": "", "alpha_viscosity": 0.1, "X2-grid": FEW_AZIMUTHS},
    )
    radius = output.grid.mesh()[0]
    speed = np.sqrt(GM / (radius * AU) * (YEAR / AU) ** 2 + 0.004 * radius**2 - 0.1**2)
    check.below("error of the rotation", abs(output[-1]["vx2"] / speed - 1).max(), 1e-4)
    check.below("largest Mach number", mach(output[-1]).max(), 1e-3)
    screen = (output.folder / "screen.txt").read_text()
    assert "own viscosity replaces `alpha_viscosity`" in screen
    assert "`boundary` replaces the sides" in screen


PLANET = {"planet_mass": 1, "planet_orbit": 20}
REFUSALS = {
    "no radii": ({"disk_radii": ""}, {}, "disk_radii.*inner and outer radius"),
    "radii": ({"disk_radii": "50 8"}, {}, "disk_radii.*must be the smaller"),
    "column": ({"surface_density": "-3 -1"}, {}, "surface_density.*positive"),
    "cliff": ({"surface_density": "600 0 1.5"}, {}, "no rotation can balance it"),
    "no warmth": ({"star": ""}, {}, "star.*`aspect_ratio`"),
    "thick": ({"aspect_ratio": 5}, {}, "aspect_ratio.*H/R = 5"),
    "no dust": (
        {"disk_thermal": "irradiated", "opacity_table": ""},
        {},
        "opacity_table.*needs its dust",
    ),
    "grams": ({"star_mass": 2e33}, {}, "star_mass.*solar masses"),
    "alpha": ({"alpha_viscosity": 3}, {}, "alpha_viscosity.*cannot exceed 1"),
    "geometry": ({}, {"GEOMETRY": "CARTESIAN"}, "GEOMETRY.*contradicts `disk_shape`"),
    "eos": ({}, {"EOS": "IDEAL"}, "EOS.*contradicts `disk_thermal`"),
    "zones": ({"damping_radii": "30 20"}, {}, "damping_radii.*overlap"),
    "far zones": ({"damping_radii": "5 40"}, {}, "damping_radii.*inside the grid"),
    "stretched": ({"X2-grid": "2 0 8 u 1 8 u 6.283185307179586"}, {}, "X2-grid.*stretched"),
    "outside": (PLANET | {"planet_orbit": 60}, {}, "planet 1 is outside the grid"),
    "eccentric": (
        PLANET | {"planet_eccentricity": 0.7},
        {},
        "planet 1 is outside the grid: it reaches 6 au",
    ),
    "unbound": (PLANET | {"planet_eccentricity": 1}, {}, "planet_eccentricity.*below 1"),
    "heavy": (PLANET | {"planet_mass": 2000}, {}, "planet_mass.*lighter than its star"),
    "twins": (PLANET | {"planet_mass": "1 1"}, {}, "planets 1 and 2 start at the same place"),
    "counts": (
        {"planet_mass": "1 1 1", "planet_orbit": "10 20"},
        {},
        "planet_orbit.*each of the 3",
    ),
    "no mass": ({"planet_orbit": 20}, {}, "planet_orbit.*no `planet_mass`"),
    "no orbit": ({"planet_mass": 1}, {}, "planet_orbit.*semi-major axis"),
    "ring": (PLANET | {"disk_shape": "axisymmetric"}, {}, "planet_mass.*cells along φ"),
    "wedge": (PLANET | {"X2-grid": "1 0 32 u 1"}, {}, "planet_mass.*full circle"),
    "glow": (PLANET | {"planet_luminosity": 1e28}, {}, "planet_luminosity.*cannot be heated"),
}


@pytest.mark.parametrize("case", REFUSALS)
def test_refusals(check: Check, case: str) -> None:
    settings, defines, cause = REFUSALS[case]
    result = check.prepare(settings=settings, defines=defines, flags=["-check"]).capture()
    assert result.returncode == 1, result.stdout
    assert re.search(cause, result.stdout), result.stdout


if __name__ == "__main__":
    main(__file__)
