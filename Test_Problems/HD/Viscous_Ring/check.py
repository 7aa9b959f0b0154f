"""A viscous ring against the spreading solution of Lynden-Bell & Pringle (1974)."""

import numpy as np
import pytest
from scipy.special import ive

from halfmoon.checks import Check, main

VISCOSITY, START_TAU = 2e-5, 0.016


@pytest.mark.parametrize("frame", ["inertial", "rotating"])
def test_spreading(check: Check, frame: str) -> None:
    rotating = frame == "rotating"
    out = check.run(
        defines={"ROTATING_FRAME": "YES" if rotating else "NO"},
        settings={
            "FRAME_OMEGA": int(rotating),
            "X1-grid": f"1 0.2 {1024 if check.full else 256} u 2.2",
        },
    )
    last = out[-1]
    radius = last.grid.x1
    tau = START_TAU + 12 * VISCOSITY * last.time
    exact = radius**-0.25 / tau * np.exp(-((radius - 1) ** 2) / tau) * ive(0.25, 2 * radius / tau)

    check.between("fall of the peak", last["rho"].max() / out[0]["rho"].max(), 0.49, 0.53)
    check.below("relative L1 error", abs(last["rho"] - exact).sum() / exact.sum(), 2e-3)
    check.record("rho", last["rho"])
    if not rotating:
        axes = check.figure("ring")
        axes.plot(
            radius, out[0]["rho"], "k:", radius, exact, "k", radius[::4], last["rho"][::4], "."
        )
        axes.set(xlabel="R", ylabel="surface density")


if __name__ == "__main__":
    main(__file__)
