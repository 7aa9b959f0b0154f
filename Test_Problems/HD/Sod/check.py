"""Sod's shock tube against the exact solution of the Riemann problem (Toro 2009, chapter 4)."""

import numpy as np
import pytest
from numpy.typing import NDArray
from scipy.optimize import brentq

from halfmoon.checks import Check, main

GAMMA = 1.4
RIGHT_DENSITY, RIGHT_PRESSURE = 0.125, 0.1


def exact_density(speed: NDArray[np.float64]) -> NDArray[np.float64]:
    """At x - 0.5 = speed t. The left state has unit density and pressure."""
    sound = np.sqrt(GAMMA)
    ratio = (GAMMA - 1) / (GAMMA + 1)

    def behind_rarefaction(p: float) -> float:
        return float(2 * sound / (GAMMA - 1) * (1 - p ** ((GAMMA - 1) / (2 * GAMMA))))

    def behind_shock(p: float) -> float:
        inertia = RIGHT_DENSITY * (GAMMA + 1) / 2 * (p + ratio * RIGHT_PRESSURE)
        return float((p - RIGHT_PRESSURE) / np.sqrt(inertia))

    p = brentq(lambda p: behind_rarefaction(p) - behind_shock(p), RIGHT_PRESSURE, 1)
    contact = behind_shock(p)
    shocked = RIGHT_DENSITY * (p + ratio * RIGHT_PRESSURE) / (ratio * p + RIGHT_PRESSURE)
    shock = contact * shocked / (shocked - RIGHT_DENSITY)
    fan = (2 / (GAMMA + 1) - ratio * speed / sound) ** (2 / (GAMMA - 1))
    left = np.clip(fan, p ** (1 / GAMMA), 1)
    return np.select([speed < contact, speed < shock], [left, shocked], RIGHT_DENSITY)


# Solver, changes to definitions.h, and the largest L1 error with 400 cells.
SCHEMES = {
    "hllc": ("hllc", {}, 1.7e-3),
    "tvdlf": ("tvdlf", {"LIMITER": "DEFAULT"}, 2.5e-3),
    "flat": ("hll", {"RECONSTRUCTION": "FLAT", "TIME_STEPPING": "EULER"}, 8e-3),
    "weno3": ("hll", {"RECONSTRUCTION": "WENO3", "TIME_STEPPING": "RK3"}, 2.2e-3),
    "limo3": ("roe", {"RECONSTRUCTION": "LimO3", "TIME_STEPPING": "RK3"}, 1.7e-3),
    "parabolic": (
        "roe",
        {"RECONSTRUCTION": "PARABOLIC", "TIME_STEPPING": "RK3", "CHAR_LIMITING": "YES"},
        1.2e-3,
    ),
}


@pytest.mark.parametrize("name", SCHEMES)
def test_density(check: Check, name: str) -> None:
    solver, defines, limit = SCHEMES[name]
    last = check.run(defines=defines, settings={"Solver": solver})[-1]
    x, rho = last.grid.x1, last["rho"]
    points = x[:, None] + np.linspace(-0.49, 0.49, 50) * (x[1] - x[0])
    exact = exact_density((points - 0.5) / last.time).mean(axis=1)
    check.below("L1 error of the density", abs(rho - exact).mean(), limit)
    check.below("variation beyond the exact one", abs(np.diff(rho)).sum() / 0.875 - 1, 0.04)
    check.record("rho", rho)
    if name == "hllc":
        axes = check.figure("sod")
        axes.plot(x, exact, "k", x, rho, ".", markersize=3)
        axes.set(xlabel="x", ylabel="density")


if __name__ == "__main__":
    main(__file__)
