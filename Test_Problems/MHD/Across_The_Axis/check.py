"""RING_AVERAGE lengthens the step at an axis, conserves, and lets a flow pass."""

import numpy as np
import pytest

from halfmoon.checks import Check, main
from halfmoon.magnetic import divergence_error
from halfmoon.output import Snapshot

HD = {"PHYSICS": "HD", "ASSIGN_VECTOR_POTENTIAL": "NO"}
CAP = {"X1-grid": "1 1.5 4 u 1.6", "X2-grid": "1 0 24 u 0.6", "X3-grid": f"1 0 64 u {2 * np.pi}"}
CAP |= {"X1-beg": "userdef", "X2-beg": "polaraxis", "X2-end": "userdef", "IS_SPHERICAL": 1}
CAP |= {"X3-beg": "periodic", "X3-end": "periodic", "CFL": 0.3}


def error(state: Snapshot) -> float:
    x = state.grid.mesh()
    radius, phi = (x[0] * np.sin(x[1]), x[2]) if len(x) == 3 else x
    blob = np.exp(-(abs(radius * np.exp(1j * phi) + 0.3 - state.time) ** 2) / 0.05)
    volumes = state.grid.volumes()
    return float((abs(state["rho"] - 1 - blob) * volumes).sum() / (blob * volumes).sum())


@pytest.mark.parametrize("defines", [HD, {}], ids=["hd", "mhd"])
def test_a_blob_crosses_the_axis(check: Check, defines) -> None:
    plain, averaged = (check.run(defines=defines | {"RING_AVERAGE": n}) for n in (1, 16))
    check.above("steps without, for each with it", plain[-1].step / averaged[-1].step, 6)
    check.report("L1 error without", error(plain[-1]))
    check.below("L1 error", error(averaged[-1]), 0.05)
    check.record("rho", averaged[-1]["rho"])
    if "Bx1" in averaged[-1]:
        check.below("relative divergence", divergence_error(averaged[-1]), 1e-10)
        energy = [((x["Bx1"] ** 2 + x["Bx2"] ** 2) * x.grid.volumes()).sum() for x in averaged]
        check.between("what is left of the field's energy", energy[-1] / energy[0], 0.85, 1)


def test_a_blob_crosses_the_pole(check: Check) -> None:
    defines = {"GEOMETRY": "SPHERICAL", "DIMENSIONS": 3, "RING_AVERAGE": 8}
    last = check.run(defines=defines, settings=CAP)[-1]
    check.below("L1 error", error(last), 0.1)
    check.below("relative divergence", divergence_error(last), 1e-10)


@pytest.mark.parametrize("order", [1, 2, 5])
def test_a_closed_grid_keeps_mass_and_energy(check: Check, order: int) -> None:
    output = check.run(defines=HD | {"RING_AVERAGE_REC": order}, settings={"X1-end": "reflective"})

    def totals(state: Snapshot):
        energy = 1.5 * state["prs"] + state["rho"] * (state["vx1"] ** 2 + state["vx2"] ** 2) / 2
        return (np.array([state["rho"], energy]) * state.grid.volumes()).sum(axis=(1, 2))

    check.below("their change", abs(totals(output[-1]) / totals(output[0]) - 1).max(), 1e-11)


if __name__ == "__main__":
    main(__file__)
