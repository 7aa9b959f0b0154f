"""The cooling law against its exact solutions."""

import numpy as np
import pytest
from scipy.linalg import expm

from halfmoon._constants import ATOMIC_MASS, BOLTZMANN, GRAVITY
from halfmoon.checks import Check, main


@pytest.mark.parametrize(("beta", "step"), [(2, 0.1), (2, 10), (1e-3, 10), (0, 1)])
def test_beta_at_any_step(check: Check, beta: float, step: float) -> None:
    """The bound is that of the 13 digits of the radii in grid.out, times the exponent."""
    last = check.run(settings={"cooling_beta": beta, "first_dt": step})[-1]
    left = np.exp(-10 * last.grid.x1**-1.5 / beta) if beta else 0
    check.below(
        "error of T", abs(last["prs"] / last["rho"] / 1e-20 / (1 + 4 * left) - 1).max(), 1e-10
    )


def test_units(check: Check) -> None:
    """The hook's temperature is then in kelvin, and Ω that of a star in solar masses."""
    defines = {"UNIT_LENGTH": 1e15, "UNIT_VELOCITY": 1e4}
    settings = {"star_mass": 0.5, "molecular_weight": 2.3, "EXCESS": 1e-3}
    last = check.run(defines=defines, settings=settings)[-1]
    kelvin = 2.3 * ATOMIC_MASS * 1e8 / BOLTZMANN
    frequency = np.sqrt(GRAVITY * 1e33 / (1e15 * last.grid.x1) ** 3) * 1e11
    exact = 1 + (1e-3 * kelvin - 1) * np.exp(-10 * frequency / 2)
    check.below(
        "error of T", abs(last["prs"] / last["rho"] * kelvin / 1e-20 / exact - 1).max(), 1e-10
    )


def wave_error(check: Check, cooling_time: float, cells: int) -> float:
    """Against the linearised equations for δρ = a cos kx, v = b sin kx and δT = c cos kx."""
    settings = {
        "X1-grid": f"1 0 {cells} u 1",
        "X1-beg": "periodic",
        "X1-end": "periodic",
        "cooling_beta": "",
    }
    settings |= {"TEMPERATURE": 1, "EXCESS": 1, "WAVE": 1e-6, "COOLING_TIME": cooling_time}
    settings |= {"tstop": 1, "first_dt": 0.25 / cells}
    last = check.run(defines={"GEOMETRY": "CARTESIAN"}, settings=settings)[-1]
    k = 2 * np.pi
    rates = np.array([[0, -k, 0], [k, 0, k], [0, -0.4 * k, -1 / cooling_time]])
    density, speed, _ = expm(rates) @ [0, 1e-6, 0]
    phase = k * last.grid.x1
    return float(
        (
            abs(last["rho"] - 1 - density * np.cos(phase))
            + abs(last["vx1"] - speed * np.sin(phase))
        ).mean()
        / 1e-6
    )


@pytest.mark.parametrize(("cooling_time", "order"), [(10, 1.8), (0.2, 1.8), (1e-8, 0.9)])
def test_damped_sound(check: Check, cooling_time: float, order: float) -> None:
    """Cooling within a step acts as if it took half a step, which is of first order."""
    coarse, fine = (wave_error(check, cooling_time, cells) for cells in (64, 128))
    check.below("error", fine, 0.02)
    check.above("its order", np.log2(coarse / fine), order)


if __name__ == "__main__":
    main(__file__)
