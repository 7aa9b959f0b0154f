"""Whole runs of the fluid solver: the number of ranks, and a step that cannot be saved."""

import re
from pathlib import Path

import numpy as np
import pytest

from halfmoon import Output

PROBLEMS = Path(__file__).parents[1] / "Test_Problems"

# Folder, configuration, changes to definitions.h and to pluto.ini, and the split of the ranks.
CASES = {
    "retried blast": ("MHD/Blast", None, {"CT_EMF_AVERAGE": "UCT_HLLD"}, {"tstop": 1e-3}, [2, 2]),
    "flattened blast": (
        "MHD/Blast",
        "spherical",
        {"SHOCK_FLATTENING": "MULTID", "CT_EN_CORRECTION": "YES", "CHAR_LIMITING": "YES"},
        {"tstop": 1e-4, "X1-grid": "1 0.05 21 l+ 0.15"},
        [3, 1],
    ),
    "waves": (
        "MHD/Linear_Waves",
        "oblique",
        {"RECONSTRUCTION": "PARABOLIC", "TIME_STEPPING": "RK3", "SHOCK_FLATTENING": "ONED"},
        {"tstop": 0.02, "X2-grid": "1 0 45 u 1.5", "X3-beg": "outflow", "X3-end": "reflective"},
        [1, 2, 2],
    ),
    "disk": ("HD/Disk_Equilibrium", "isothermal", {"NTRACER": 1}, {"tstop": 0.5}, [1, 3]),
    "ring": (
        "HD/Viscous_Ring",
        None,
        {"ROTATING_FRAME": "YES"},
        {"tstop": 1, "FRAME_OMEGA": 1},
        [3],
    ),
}


@pytest.mark.mpi
@pytest.mark.parametrize("name", CASES)
def test_ranks_give_the_same_bits(check, name):
    folder, config, defines, settings, split = CASES[name]
    options = {"folder": PROBLEMS / folder, "defines": defines, "settings": settings}
    alone = check.run(config, **options)
    shared = check.run(config, ranks=int(np.prod(split)), flags=["-dec", *split], **options)
    assert not np.array_equal(alone[-1]["rho"], alone[0]["rho"])
    for variable in alone[-1]:
        np.testing.assert_array_equal(shared[-1][variable], alone[-1][variable], variable)
    if name == "retried blast":
        assert re.search(r"[1-9]\d* retried steps", (alone.folder / "screen.txt").read_text())


def test_a_hopeless_step_stops_the_run_and_leaves_the_last_good_state(check):
    settings = {"first_dt": 0.15}
    launch = check.prepare(folder=PROBLEMS / "HD/Sod", settings=settings)
    result = launch.capture()
    assert result.returncode != 0
    assert re.search(r"(rho|prs) = -\S+ in cell \(\d+, 0, 0\) at \(.*\) on rank 0", result.stdout)
    last = Output(launch.folder)[-1]
    assert f"step {last.step}" in result.stdout
    np.testing.assert_array_equal(last["rho"], np.where(last.grid.x1 < 0.5, 1, 0.125))
    assert last["prs"].min() > 0
