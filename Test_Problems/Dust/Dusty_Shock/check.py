"""A shock in dusty gas, against its steady equations (Benítez-Llambay, Krapp & Pessah 2019)."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import minimize_scalar

from halfmoon.checks import Check, main
from halfmoon.output import Array

MACH = 2


def gas_speed(dust: Array) -> Array:
    """The subsonic root of the conserved flux of momentum. All mass fluxes are equal."""
    rest = MACH + 1 / MACH + (MACH - dust).sum(axis=0)
    return np.asarray(rest / 2 - np.sqrt(rest**2 / 4 - 1))


def steady_speeds(species: int):
    """Of the gas and each species, against the distance behind the jump."""
    friction = 1 + 2 * np.arange(species)
    solution = solve_ivp(
        lambda _, v: friction * (gas_speed(v) - v) / MACH,
        (0, 50),
        np.full(species, float(MACH)),
        rtol=1e-10,
        dense_output=True,
    )

    def speeds(x: Array) -> Array:
        dust = solution.sol(np.maximum(x, 0))
        return np.where(x > 0, np.vstack([gas_speed(dust), dust]), MACH)

    return speeds


@pytest.mark.parametrize("species", [1, 3])
def test_profile(check: Check, species: int) -> None:
    last = check.run(settings={"SPECIES": species, "dust_to_gas": " ".join("1" * species)})[-1]
    names = ["", *(f"_dust{n + 1}" for n in range(species))]
    x, steady = last.grid.x1, steady_speeds(species)
    found = np.array([last[f"vx1{name}"] for name in names])
    jump = x[np.argmax(found[0] < 1)]
    fit = minimize_scalar(
        lambda at: abs(steady(x - at) - found)[1:].sum(), bounds=(jump - 0.3, jump + 0.3)
    )
    exact = steady(x - fit.x)
    behind = (x > fit.x + 0.25) & (x < fit.x + 10)
    densities = np.array([last[f"rho{name}"] for name in names])
    check.below("largest error of a speed", abs(found / exact - 1)[:, behind].max(), 0.02)
    check.below("and of a density", abs(densities * exact / MACH - 1)[:, behind].max(), 0.02)
    check.record("speeds", found)
    axes = check.figure(f"shock_{species}")
    axes.plot(x, exact.T, "k-", linewidth=0.5)
    axes.plot(x, found.T, ".")
    axes.set(xlim=(fit.x - 1, fit.x + 8), xlabel="x", ylabel="v of the gas and each species")


if __name__ == "__main__":
    main(__file__)
