"""Diffusion, cooling and the switches write the same bytes on any ranks, and across a restart."""

import numpy as np
import pytest

from same_bytes import assert_same_bytes
from test_pluto_modules import CLEANED, MAGNET, MODULES, OLDER
from tool_support import ROOT

PROBLEMS = ROOT / "Test_Problems"
WAVE, FIELD = PROBLEMS / "Diffusion/Alfven_Wave", PROBLEMS / "Diffusion/Field_Diffusion"
SUPER = "RK_LEGENDRE"


def until(stop):
    return {"tstop": stop, "dbl": f"{stop / 3.5} -1 single_file", "first_dt": stop / 200}


BOX = until(0.1) | {"OHMIC": 0.02, "AMBIPOLAR": 0.03, "VISCOUS": 0.01}
for axis, cells in enumerate((13, 11, 7), 1):
    BOX |= {f"X{axis}-grid": f"1 0 {cells} u 1"}
    BOX |= dict.fromkeys((f"X{axis}-beg", f"X{axis}-end"), "periodic")
MIXED = {"DIMENSIONS": 3, "RESISTIVITY": SUPER, "AMBIPOLAR_DIFFUSION": "EXPLICIT"}
SWITCHES = {"ENTROPY_SWITCH": "SELECTIVE", "BACKGROUND_FIELD": "YES", "IS_SPLIT": 1}
POLE = until(0.02) | {"X1-grid": "1 0.4 11 l+ 1", "X2-grid": "1 0 9 u 1", "X2-beg": "polaraxis"}
POLE |= {"X3-grid": f"1 0 16 u {2 * np.pi}", "X3-beg": "periodic", "X3-end": "periodic"}
SPHERE = {"GEOMETRY": "SPHERICAL", "GRID_KIND": 3, "DIMENSIONS": 3, "RESISTIVITY": "NO"}
RING = until(4) | {"X1-grid": "1 -1 37 u 1", "X2-grid": "1 -1 31 u 1", "CONTRAST": 1e4}
RING |= {"first_dt": 0.3, "CFL_max_var": 1}
WIND = until(1) | {"X1-grid": "1 5 17 l+ 12", "X2-grid": f"1 1.25 13 u {np.pi / 2}"}
EVERY = dict.fromkeys(("RESISTIVITY", "THERMAL_CONDUCTION"), SUPER) | {"COOLING": "TABULATED"}

# Name: the folder, the changes to definitions.h and to pluto.ini, and a split.
CASES = {
    "box": (WAVE, MIXED | {"VISCOSITY": SUPER}, BOX, (2, 2, 2)),
    "switches": (WAVE, MIXED | SWITCHES | {"VISCOSITY": "EXPLICIT"}, BOX, (2, 2, 1)),
    "pole": (
        FIELD,
        SPHERE | {"AMBIPOLAR_DIFFUSION": SUPER, "RING_AVERAGE": 4},
        POLE | {"AMBIPOLAR": 1, "DENSITY": 1},
        (2, 3, 1),
    ),
    "retries": (PROBLEMS / "Diffusion/Ring_Of_Field", {"THERMAL_CONDUCTION": SUPER}, RING, (2, 2)),
    "cooling": (PROBLEMS / "HD/Thin_Cooling", {}, until(20), (3,)),
    "wind": (PROBLEMS / "Disk/Magnetic_Wind", {}, WIND, (2, 2)),
    "init_c": (MODULES, EVERY, {"FIELD_WAVE": 1, "HEAT_WAVE": 1, "DRAG": 1e-7}, (3, 1)),
    "magnet": (MODULES, CLEANED, MAGNET, (2, 2)),
    "older": (OLDER, {}, {}, (2, 2)),
}


@pytest.mark.mpi
@pytest.mark.parametrize("case", CASES)
def test_ranks_and_restarts_keep_the_bytes(check, tmp_path, case):
    assert_same_bytes(check, tmp_path, *CASES[case])
