"""BACKGROUND_FIELD must not change the solution, and must exert no force of its own."""

import numpy as np
import pytest

from halfmoon.checks import Check, main
from halfmoon.magnetic import divergence_error

WHOLE = {"BACKGROUND_FIELD": "NO", "IS_SPLIT": 0}
NAMES = ("vx1", "vx2", "vx3", "Bx3")


@pytest.mark.parametrize(
    ("solver", "average"), [("hlld", "UCT_HLLD"), ("hll", "UCT_HLL"), ("roe", "CT_CONTACT")]
)
def test_both_forms_converge_to_one_solution(check: Check, solver: str, average: str) -> None:
    distances = []
    for cells in (32, 64):
        split, whole = (
            check.run(
                defines=form | {"CT_EMF_AVERAGE": average},
                settings={"Solver": solver},
                flags=["-xres", cells],
            )[-1]
            for form in ({}, WHOLE)
        )
        a, b = (np.array([x[name] for name in NAMES])[:, x.grid.x1 > 1.8] for x in (split, whole))
        distances.append(abs(a - b).sum() / abs(b).sum())
    check.below("their distance", distances[1], 0.03)
    check.above("its order", np.log2(distances[0] / distances[1]), 1.7)
    check.below("relative divergence", divergence_error(split), 1e-10)
    check.record("rho", split["rho"])


def test_gas_stays_at_rest_at_a_tiny_beta(check: Check) -> None:
    last = check.run(settings={"PRESSURE": 1e-8, "PULSE": 0, "tstop": 0.02})[-1]
    check.below("largest Mach number", np.hypot(last["vx1"], last["vx2"]).max() / 1e-4, 1e-6)
    check.below("change of the pressure", abs(last["prs"] / 1e-8 - 1).max(), 1e-6)


if __name__ == "__main__":
    main(__file__)
