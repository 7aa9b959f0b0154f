"""The jump must settle to the profile of the steady equations, and stay where it is."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from halfmoon.checks import Check, main
from halfmoon.output import Array, Snapshot

SPEED, SOUND, FIELD = 10, 0.2, np.sqrt(0.5)


def density(across: Array) -> Array:
    """At which the supersonic gas has the same flux of momentum as far ahead."""
    flux = SPEED**2 + SOUND**2 + (FIELD**2 - across**2) / 2
    return 2 * SPEED**2 / (flux + np.sqrt(flux**2 - (2 * SOUND * SPEED) ** 2))


def steady_profile() -> tuple[Array, Array]:
    """The electric field is the same everywhere, which gives the slope of the field."""

    def slope(_: float, across: Array) -> Array:
        rho = density(across)
        drift = SPEED * (across / rho - FIELD) - FIELD**2 * (across - FIELD) / SPEED
        return drift * rho / (FIELD**2 + across**2)

    x = np.linspace(0, 60, 12001)
    found = solve_ivp(slope, (0, 60), [FIELD + 1e-9], t_eval=x, rtol=1e-11, atol=1e-14)
    return x, density(found.y[0])


def middle(x: Array, rho: Array) -> float:
    n = np.argmax(rho > 9)
    return float(np.interp(9, rho[n - 1 : n + 1], x[n - 1 : n + 1]))


def aligned(state: Snapshot) -> Array:
    x, rho = steady_profile()
    return np.interp(state.grid.x1 - middle(state.grid.x1, state["rho"]), x - middle(x, rho), rho)


def test_the_equations_have_the_published_compression(check: Check) -> None:
    check.below("distance to it", abs(steady_profile()[1][-1] - 17.7532), 1e-4)


@pytest.mark.parametrize("method", ["EXPLICIT", "RK_LEGENDRE"])
def test_profile(check: Check, method: str) -> None:
    output = check.run(defines={"AMBIPOLAR_DIFFUSION": method})
    last, x = output[-1], output.grid.x1
    inside = abs(x - middle(x, last["rho"])) < 8
    check.below(
        "L1 error of the density", abs(last["rho"] / aligned(last) - 1)[inside].mean(), 0.01
    )
    drift = (middle(x, last["rho"]) - middle(x, output[-2]["rho"])) / (last.time - output[-2].time)
    check.below("its drift, over the inflow's speed", abs(drift) / SPEED, 1e-3)
    check.record("rho", last["rho"])
    axes = check.figure(method)
    axes.plot(x, aligned(last), "k-", x, last["rho"], ".")
    axes.set(xlabel="x", ylabel="density")


if __name__ == "__main__":
    main(__file__)
