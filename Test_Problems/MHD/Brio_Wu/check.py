"""The Brio-Wu shock tube against a solution by an unrelated method: the central scheme of Nessyahu
& Tadmor (1990), which needs neither wave speeds nor a Riemann solver, on a finer grid."""

from functools import cache

import numpy as np
import pytest
from numpy.typing import NDArray

from halfmoon.checks import Check, main

Array = NDArray[np.float64]
NORMAL_FIELD = 0.75


def flux(state: Array) -> Array:
    """Of density, two momenta, By and energy. With gamma = 2 the field's energy is a pressure."""
    rho, mx, my, by, energy = state
    u, v = mx / rho, my / rho
    pressure = energy - (mx * u + my * v) / 2
    work = (energy + pressure) * u - NORMAL_FIELD * (NORMAL_FIELD * u + by * v)
    return np.array(
        [mx, mx * u + pressure, my * u - NORMAL_FIELD * by, by * u - NORMAL_FIELD * v, work]
    )


def slopes(values: Array) -> Array:
    steps = np.diff(values, prepend=values[:, :1], append=values[:, -1:])
    a, b = steps[:, :-1], steps[:, 1:]
    return np.asarray((a * abs(b) + b * abs(a)) / (abs(a) + abs(b) + 1e-300))


@cache
def reference(cells: int) -> Array:
    """The conserved variables at t = 0.1. Each step staggers the grid."""
    field_energy = (NORMAL_FIELD**2 + 1) / 2
    left, right = [1, 0, 0, 1, 1 + field_energy], [0.125, 0, 0, -1, 0.1 + field_energy]
    state = np.repeat(np.transpose([left, right]), cells // 2, axis=1)
    ratio = 0.1  # of time step to cell width
    for step in range(cells):
        state = np.pad(state, ((0, 0), (1, 1)), "edge") if step % 2 == 0 else state
        slope = slopes(state)
        midway = flux(state - ratio / 2 * slopes(flux(state)))
        state = (state[:, 1:] + state[:, :-1]) / 2 - np.diff(slope / 8 + ratio * midway)
    return state


@pytest.mark.parametrize("solver", ["hlld", "roe", "hllc", "hll"])
def test_profile(check: Check, solver: str) -> None:
    cells = 3200 if check.full else 800
    last = check.run(settings={"Solver": solver, "X1-grid": f"1 0.0 {cells} u 1.0"})[-1]
    fine = reference(12800 if check.full else 2400)
    rho, _, _, by, _ = fine.reshape(5, cells, -1).mean(axis=2)
    check.below("L1 difference of the density", abs(last["rho"] - rho).mean(), 1.2e-3)
    check.below("L1 difference of By", abs(last["Bx2"] - by).mean(), 1.5e-3)
    check.record("rho", last["rho"], rtol=1e-4)
    if solver == "hlld":
        for axes, name, other in zip(
            check.figure("brio_wu", 1, 2), ("rho", "Bx2"), (rho, by), strict=True
        ):
            axes.plot(last.grid.x1, other, "k", last.grid.x1, last[name], ".", markersize=2)
            axes.set(xlabel="x", ylabel=name)


if __name__ == "__main__":
    main(__file__)
