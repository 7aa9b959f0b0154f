"""WELL_BALANCED holds a disk through 22 decades of density, and lets it move if it should."""

import re

import numpy as np
import pytest

from halfmoon.checks import Check, main
from halfmoon.output import Snapshot

ISOTHERMAL = {"EOS": "ISOTHERMAL", "ISOTHERMAL_GAS": 1}
PLAIN = {"WELL_BALANCED": "NO"}
SIDES = ("X1-beg", "X1-end", "X2-beg", "X2-end")
IN_3D = {"X3-grid": f"1 0 8 u {2 * np.pi}", "X3-beg": "periodic", "X3-end": "periodic", "CFL": 0.3}
VARIANTS = {
    "ideal": ({}, {}),
    "isothermal": (ISOTHERMAL, {}),
    "open": ({}, {"X2-beg": "outflow", "X2-end": "outflow", "density_floor": 1e-24}),
    "disk": ({}, dict.fromkeys(SIDES, "disk")),
    "disk_outflow": (ISOTHERMAL, dict.fromkeys(SIDES, "disk_outflow")),
    "userdef": ({}, dict.fromkeys(SIDES, "userdef")),
    "parabolic": ({"RECONSTRUCTION": "PARABOLIC", "TIME_STEPPING": "RK3"}, {}),
    "weno": ({"RECONSTRUCTION": "WENO3"}, {"Solver": "roe"}),
    "stretched": (
        {},
        {
            "X1-grid": "1 0.6 20 l+ 1.5",
            "X2-grid": "2 1.0708 8 u 1.4 12 u 1.5707963267948966",
            "X2-end": "eqtsymmetric",
        },
    ),
    "rotating": ({"ROTATING_FRAME": "YES"}, {"FRAME": 0.8}),
    "magnetic": ({"PHYSICS": "MHD"}, {"Solver": "hlld"}),
    "3d": ({"DIMENSIONS": 3, "ORBITAL_ADVECTION": "YES"}, IN_3D),
}


def mach(state: Snapshot) -> float:
    return float(
        (np.hypot(state["vx1"], state["vx2"]) * np.sqrt(state.grid.mesh()[0])).max() / 0.05
    )


@pytest.mark.parametrize("variant", VARIANTS)
def test_stays_at_rest(check: Check, variant: str) -> None:
    """Only round-off stirs it, but sound grows 1e10-fold on its way up from the midplane."""
    output = check.run(defines=VARIANTS[variant][0], settings=VARIANTS[variant][1])
    check.above("decades of density", np.log10(output[0]["rho"].max() / output[0]["rho"].min()), 21)
    check.below("largest Mach number in ten orbits", max(mach(s) for s in output), 1e-3)
    check.below(
        "largest change of the density", abs(output[-1]["rho"] / output[0]["rho"] - 1).max(), 1e-3
    )
    check.above("time step", output[-2].dt, 0.01)


def warmed(cells: int, warmth: float) -> dict[str, object]:
    """Three scale heights, which both schemes resolve."""
    grid = {
        "X1-grid": f"1 0.8 {cells} u 1.2",
        "X2-grid": f"1 {np.pi / 2 - 0.15} {cells} u {np.pi / 2 + 0.15}",
    }
    return grid | {"WARMTH": warmth, "tstop": 0.5}


@pytest.mark.parametrize("gas", ["ideal", "isothermal"])
@pytest.mark.parametrize("excess", [1e-3, 0.2])
def test_warm_disk_expands(check: Check, gas: str, excess: float) -> None:
    """Until the walls are heard of, v_θ = -excess v_φ² cot θ t/r, up to a few times (Ωt)²/6."""
    defines = ISOTHERMAL if gas == "isothermal" else {}
    last = check.run(defines=defines, settings=warmed(32, 1 + excess) | {"tstop": 0.2})[-1]
    r, theta = last.grid.mesh()
    exact = -excess * (1 - 3 * 0.05**2) / (r**2 * np.tan(theta)) * 0.2
    inside = np.s_[8:-8, 8:-8]
    check.below(
        "error of the first motion",
        abs(last["vx2"] - exact)[inside].sum() / abs(exact)[inside].sum(),
        0.04,
    )


@pytest.mark.parametrize("gas", ["ideal", "isothermal"])
def test_converges_to_the_plain_scheme(check: Check, gas: str) -> None:
    defines = ISOTHERMAL if gas == "isothermal" else {}
    distances = []
    for cells in (64, 128):
        balanced, plain = (
            check.run(defines=defines | more, settings=warmed(cells, 1.2))[-1]
            for more in ({}, PLAIN)
        )
        inside = np.s_[cells // 4 : -cells // 4, cells // 4 : -cells // 4]
        distances.append(
            abs(balanced["vx2"] - plain["vx2"])[inside].sum() / abs(plain["vx2"])[inside].sum()
        )
    check.below("distance", distances[1], 0.01)
    check.above("its order", np.log2(distances[0] / distances[1]), 1.7)


def test_violent_flow_keeps_the_totals(check: Check) -> None:
    """A disk at twice its temperature runs into the walls."""
    output = check.run(settings={"WARMTH": 2, "X2-grid": "1 1.2708 24 u 1.8708", "tstop": 10})
    r, theta = output.grid.mesh()
    check.above("largest Mach number", max(mach(s) for s in output), 0.5)
    totals = []
    for s in (output[0], output[-1]):
        speed2 = s["vx1"] ** 2 + s["vx2"] ** 2 + s["vx3"] ** 2
        densities = (
            s["rho"],
            s["rho"] * s["vx3"] * r * np.sin(theta),
            1.5 * s["prs"] + s["rho"] * (speed2 / 2 - 1 / r),
        )
        totals.append(np.array([(x * s.grid.volumes()).sum() for x in densities]))
    check.below(
        "change of mass, angular momentum and energy", abs(totals[1] / totals[0] - 1).max(), 1e-13
    )


def test_collapsing_step_names_its_cell(check: Check) -> None:
    output = check.run(defines=PLAIN, settings=VARIANTS["open"][1], flags=["-maxsteps", 1000])
    log = (output.folder / "pluto.0.log").read_text()
    row = re.search(
        r"warning: .*time step has fallen.* in cell \(\d+, (\d+), 0\).*WELL_BALANCED", log
    )
    assert row, log
    assert int(row[1]) in (0, 1, 30, 31)


if __name__ == "__main__":
    main(__file__)
