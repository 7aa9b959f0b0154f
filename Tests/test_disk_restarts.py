"""Disks with all their operators write the same bytes on any ranks, and across a restart."""

import numpy as np
import pytest

from same_bytes import assert_same_bytes
from tool_support import ROOT

DISKS = ROOT / "Test_Problems/Disk"
READY, LOOP = DISKS / "Ready_Made", DISKS / "Magnetic_Loop"
FARGO = ROOT / "Tests/init_c"
DUST = ROOT / "Test_Problems/Dust"

CIRCLE = f"1 0 37 u {2 * np.pi}"
FLAT = {"X1-grid": "1 8 23 l+ 30", "X2-grid": CIRCLE, "disk_radii": "", "tstop": 30}
FLAT |= {"disk_noise": 1e-3, "dbl": "8 -1 single_file", "alpha_viscosity": 0.01}
WEDGE = FLAT | {"X1-grid": "1 8 13 l+ 20", "X2-grid": f"1 1.37 7 u {np.pi / 2}", "tstop": 12}
WEDGE |= {"dbl": "4 -1 single_file", "damping_height": 0.3}
SHELL = WEDGE | {"disk_shape": "3d", "X3-grid": f"1 0 19 u {2 * np.pi}"}
PLANETS = {"planet_mass": "1 0.3", "planet_orbit": "12 16", "planet_eccentricity": "0.05 0.1"}
PLANETS |= {"planet_motion": "migrating nbody", "planet_accretion": 1, "planet_growth": 10}
PLANETS |= {"planet_log": 3, "planet_smoothing": 2}
GLOW = PLANETS | {"planet_luminosity": 1e28}
FIELD = {"SHEAR": 1.5, "FIELD": 0.01, "SIZE": 0.2, "tstop": 1.2, "dbl": "0.4 -1 single_file"}
FLAT_FIELD = FIELD | {"X1-grid": "1 0.5 17 u 1.5", "X2-grid": CIRCLE}
ROUND_FIELD = FLAT_FIELD | {"X2-grid": "1 1.2 11 u 1.9", "X3-grid": CIRCLE, "CFL": 0.3}
ROUND_FIELD |= dict.fromkeys(("X2-beg", "X2-end"), "reflective")
ROUND_FIELD |= dict.fromkeys(("X3-beg", "X3-end"), "periodic")
SPHERE = {"GEOMETRY": "SPHERICAL", "DIMENSIONS": 3, "IS_SPHERICAL": 1}
TABLE = "../../Radiation/Irradiated_Disk/dustkappa_mix.inp"
GRAINS = {"opacity_table": f"{TABLE} 1e-4 {TABLE} 4e-4 {TABLE} 5e-4", "grain_density": 2}
GRAINS |= {"grain_size": "1e-4 0.01 1", "dust_motion": "gas fluid fluid"}
LIT = {"disk_shape": "axisymmetric", "disk_thermal": "irradiated", "dust_temperature": "own"}
LONE = {"grain_size": 1e-3, "grain_density": 2, "dust_motion": "fluid"}
RIM = {"X1-grid": "1 0.15 23 l+ 1.5", "X2-grid": f"1 1.27 9 u {np.pi / 2}", "tstop": 3}
RIM |= {"mode": "real_time", "dust_temperature": "own", "grain_size": 1e-3, "grain_density": 3}
EXPLICIT = {"transport": "explicit", "reduced_c": 1e-3, "DENSITY": 0.03}
SHOCK = {"X1-grid": "1 0 41 u 8", "tstop": 2, "dbl": "0.5 -1 single_file"}

# Name: the folder, the changes to definitions.h and to pluto.ini, and a split. A ring that is cut
# in seven is shifted past its neighbour's whole block.
CASES = {
    "isothermal": (
        READY,
        {},
        FLAT | PLANETS | {"indirect_terms": "all", "damping": "mean"},
        (1, 7),
    ),
    "cooling": (READY, {}, FLAT | GLOW | {"disk_thermal": "cooling", "corotate": "no"}, (2, 2)),
    "surface": (READY, {}, FLAT | GLOW | {"disk_thermal": "irradiated"}, (3, 1)),
    "axisymmetric": (
        READY,
        {},
        WEDGE | {"disk_shape": "axisymmetric", "disk_thermal": "irradiated"},
        (2, 2),
    ),
    "3d": (READY, {}, SHELL | PLANETS | {"damping": "mean"}, (2, 2, 2)),
    "irradiated": (READY, {}, SHELL | GLOW | {"disk_thermal": "irradiated"}, (2, 1, 2)),
    "magnetic": (LOOP, {}, FLAT_FIELD, (2, 3)),
    "magnetic3d": (LOOP, SPHERE, ROUND_FIELD, (2, 2, 2)),
    "fargo": (FARGO / "fargo", {}, {}, (2, 3)),
    "fargo_old": (FARGO / "fargo_old", {"FARGO": "YES"}, {}, (2, 2)),
    "dust": (
        READY,
        {},
        FLAT | GLOW | GRAINS | {"disk_thermal": "irradiated", "damping": "mean"},
        (2, 3),
    ),
    "dust3d": (READY, {}, SHELL | PLANETS | GRAINS | {"dust_profile": "settled"}, (2, 2, 2)),
    "dusty_shock": (DUST / "Dusty_Shock", {"TIME_STEPPING": "RK3"}, SHOCK, (3,)),
    "grains": (READY, {}, WEDGE | LIT | GRAINS | {"dust_profile": "settled"}, (2, 2)),
    "lone_grains": (READY, {}, WEDGE | LIT | LONE, (2, 2)),
    "rim": (DUST / "Inner_Rim", {}, RIM | {"mode": "equilibrium_first"}, (2, 2)),
    "explicit_rim": (DUST / "Inner_Rim", {}, RIM | EXPLICIT, (2, 2)),
}


@pytest.mark.mpi
@pytest.mark.parametrize("case", CASES)
def test_ranks_and_restarts_keep_the_bytes(check, tmp_path, case):
    assert_same_bytes(check, tmp_path, *CASES[case])
