"""Optically thin cooling against exact solutions. The gas cools no further than to 5000 K."""

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid
from scipy.linalg import expm

from halfmoon._constants import ATOMIC_MASS, BOLTZMANN
from halfmoon.checks import Check, main
from halfmoon.output import Array, Snapshot

DENSITY, SPEED, SECONDS = 1e-24, 1e7, 1e11
HYDROGEN, HELIUM = 0.711, 0.2741
METALS = 1 - HYDROGEN - HELIUM
MU = 1 / (2 * HYDROGEN / 1.008 + 3 * HELIUM / 4.004 + 16 * METALS / 30)
FLOOR = 5e3


def kelvin(state: Snapshot, mu: float) -> Array:
    return mu * ATOMIC_MASS * SPEED**2 / BOLTZMANN * state["prs"] / state["rho"]


def test_power_law(check: Check) -> None:
    """With Λ = 2e-27 √T and μ = 1/2, the root of the pressure falls at a steady rate."""
    output = check.run(defines={"COOLING": "POWER_LAW"})
    first, last = output[0], output[-1]
    rho, mass = first["rho"] * DENSITY, 1.6733e-24 / 2
    fall = 2e-27 / 3 * (rho / mass) ** 1.5 / np.sqrt(BOLTZMANN) * last.time * SECONDS
    left = np.maximum(1 - fall / np.sqrt(first["prs"] * DENSITY * SPEED**2), 0) ** 2
    exact = np.maximum(left * kelvin(first, 1), FLOOR)
    check.below("largest error", abs(kelvin(last, 1) / exact - 1).max(), 1e-6)
    check.between("share of the cells at the floor", (exact == FLOOR).mean(), 0.1, 0.9)


@pytest.mark.parametrize("first_dt", [1e-3, 200])
def test_table(check: Check, first_dt: float) -> None:
    """The time from one temperature to another is an integral (Townsend 2009). One step will do."""
    output = check.run(settings={"first_dt": first_dt, "dbl": "200 -1 single_file"})
    first, last = output[0], output[-1]
    nodes = np.geomspace(1e8, FLOOR, 400001)
    losses = np.interp(nodes, *np.loadtxt(check.folder / "cooltable.dat").T)
    losses *= 1 - 1 / np.cosh(np.minimum(nodes / FLOOR, 1.5) ** 12)
    age = -cumulative_trapezoid(1 / losses, nodes, initial=0)
    atoms = first["rho"] * DENSITY * HYDROGEN / (1.008 * ATOMIC_MASS)
    electrons = atoms * (1 + METALS / 2 * 1.008 / HYDROGEN)
    capacity = 1.5 * BOLTZMANN * first["rho"] * DENSITY / (MU * ATOMIC_MASS)
    start = np.interp(-kelvin(first, MU), -nodes, age)
    exact = np.interp(start + atoms * electrons / capacity * last.time * SECONDS, age, nodes)
    check.below("largest error", abs(kelvin(last, MU) / exact - 1).max(), 1e-3)
    check.between(
        "share of the cells that lose half", (exact < kelvin(first, MU) / 2).mean(), 0.1, 0.9
    )
    check.report("steps", last.step)


def test_a_hook_damps_sound_at_second_order(check: Check) -> None:
    k, time, gamma = 2 * np.pi, 0.15, 5 / 3
    rates = np.array([[0, -1j * k, 0], [0, 0, -1j * k], [1 / time, -1j * k * gamma, -1 / time]])
    errors = []
    for cells in (64, 128):
        settings = {"X1-grid": f"1 0 {cells} u 1", "COOLING_TIME": time, "tstop": 1}
        last = check.run(settings=settings)[-1]
        exact = (expm(rates * last.time)[1, 1] * np.exp(1j * k * last.grid.x1)).real
        errors.append(abs(last["vx1"] / 1e-6 - exact).mean())
    check.below("error", errors[1], (2 * np.pi / 128) ** 2)
    check.above("order", np.log2(errors[0] / errors[1]), 1.8)


if __name__ == "__main__":
    main(__file__)
