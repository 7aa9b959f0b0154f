"""A clump of dust in a closed disk, in every curved geometry: what is conserved, and its orbit."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from halfmoon.checks import Check, main
from halfmoon.output import Array, Snapshot

SPIN, KICK = 0.7, 0.1
CIRCLE = f"1 0 24 u {2 * np.pi}"
WALLS = {"X2-beg": "reflective", "X2-end": "reflective"}
ROUND = {"X3-grid": CIRCLE, "X3-beg": "periodic", "X3-end": "periodic"}
AXISYMMETRIC = {"AZIMUTH": 2, "ORBITAL_ADVECTION": "NO"}
SPHERE = {"GEOMETRY": "SPHERICAL", "IS_SPHERICAL": 1, "AZIMUTH": 2}
WEDGE = WALLS | {"X2-grid": f"1 1.37 20 u {np.pi - 1.37}"}
CASES = {
    "polar": ({}, {}),
    "polar, plain": ({"ORBITAL_ADVECTION": "NO", "TIME_STEPPING": "RK3"}, {}),
    "polar, 3d": (
        {"DIMENSIONS": 3},
        {"X2-grid": CIRCLE, "X3-grid": "1 -0.2 16 u 0.2"}
        | dict.fromkeys(("X3-beg", "X3-end"), "reflective"),
    ),
    "cylindrical": (
        AXISYMMETRIC | {"GEOMETRY": "CYLINDRICAL"},
        WALLS | {"X2-grid": "1 -0.2 20 u 0.2"},
    ),
    "spherical": (AXISYMMETRIC | SPHERE, WEDGE),
    "spherical, 3d": (SPHERE | {"DIMENSIONS": 3}, WEDGE | ROUND),
}


def places(state: Snapshot) -> tuple[Array, Array]:
    """Each cell's distance from the axis and from the star."""
    x, geometry = state.grid.mesh(), state.grid.geometry
    if geometry == "SPHERICAL":
        return x[0] * np.sin(x[1]), x[0]
    return x[0], x[0] if (geometry, len(x)) == ("POLAR", 2) else np.hypot(x[0], x[-1])


def totals(state: Snapshot) -> Array:
    """The masses, the inertial frame's angular momentum, and the rotating frame's energy."""
    radius, distance = places(state)
    fluids = ["", "_dust1", "_dust2"]
    mass = np.array([state[f"rho{x}"] for x in fluids]) * state.grid.volumes()
    v = np.array([[state[f"vx{c}{x}"] for x in fluids] for c in (1, 2, 3)])
    spin = v[1 if state.grid.geometry == "POLAR" else 2] * radius + SPIN * radius**2
    energy = (v**2).sum(axis=0) / 2 - 1 / distance - (SPIN * radius) ** 2 / 2
    heat = 1.5 * (state["prs"] * state.grid.volumes()).sum()
    return np.array([*(x.sum() for x in mass), (mass * spin).sum(), (mass * energy).sum() + heat])


@pytest.mark.parametrize("case", CASES)
def test_conservation_and_positivity(check: Check, case: str) -> None:
    """The volumes come from grid.out, whose edges have 13 digits."""
    defines, settings = CASES[case]
    output = check.run(defines=defines, settings=settings)
    check.below(
        "largest change of a total", abs(totals(output[-1]) / totals(output[0]) - 1).max(), 1e-10
    )
    least = min(state[f"rho_dust{n}"].min() for state in output for n in (1, 2))
    check.above("least density", least, 1e-300)


@pytest.mark.parametrize("case", ["polar", "polar, plain"])
def test_free_dust_follows_keplers_orbit(check: Check, case: str) -> None:
    defines, settings = CASES[case]
    settings = settings | {"stokes_number": 1e9, "dust_alpha": 0, "X1-grid": "1 0.6 96 l+ 1.6"}
    output = check.run(defines=defines, settings=settings | {"tstop": 3})
    radius, volumes = output.grid.mesh()[0], output.grid.volumes()
    found = [np.average(radius, weights=s["rho_dust1"] * volumes) for s in output]
    r, weights = output.grid.x1, (output[0]["rho_dust1"] * volumes).sum(axis=1)
    orbits = solve_ivp(
        lambda _, y: np.r_[y[len(r) :], r / y[: len(r)] ** 3 - 1 / y[: len(r)] ** 2],
        (0, 3),
        np.r_[r, np.full_like(r, KICK)],
        t_eval=np.minimum(output.times, 3),
        rtol=1e-9,
    )
    exact = np.average(orbits.y[: len(r)], axis=0, weights=weights)
    check.below("error of the mean radius, over its swing", abs(found - exact).max() / KICK, 0.01)
    axes = check.figure(f"orbit_{case}")
    axes.plot(output.times, exact, "k-", output.times, found, "o")
    axes.set(xlabel="t", ylabel="mean radius of the clump")


if __name__ == "__main__":
    main(__file__)
