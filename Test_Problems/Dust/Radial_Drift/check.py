"""Radial drift, against the steady solution of Nakagawa, Sekiya & Hayashi (1986)."""

import numpy as np
import pytest

from halfmoon._constants import AU, GRAVITY, SOLAR_MASS, YEAR
from halfmoon.checks import Check, main
from halfmoon.output import Array, Snapshot

ASPECT = 0.05
OMEGA = np.sqrt(GRAVITY * SOLAR_MASS * YEAR**2 / AU**3)
STOKES = np.array([1e-5, 1e-3, 0.1, 1, 3])
NAMES = [f"vx1_dust{n}" for n in range(1, 6)]
PLANET = {"planet_mass": 1e-9, "planet_orbit": 1, "planet_smoothing": 100}
AXISYMMETRIC = {"disk_shape": "axisymmetric", "X2-grid": f"1 1.47 17 u {np.pi - 1.47}"}
# Name: the changes to definitions.h and to pluto.ini, and d ln p/d ln R.
CASES = {
    "flat": ({}, {}, -2),
    "rotating frame": ({}, PLANET, -2),
    "no orbital advection": ({"ORBITAL_ADVECTION": "NO"}, {}, -2),
    "ideal gas": ({}, {"disk_thermal": "cooling", "cooling_beta": 0.01}, -2),
    "spherical": ({}, AXISYMMETRIC, -3),
}


def in_midplane(state: Snapshot, names) -> tuple[Array, Array]:
    """The radii around 1 au, and the variables there in units of h² v_K."""
    radius = state.grid.x1
    inner = abs(radius - 1) < 0.1
    values = np.array([state[name][inner, state.grid.shape[1] // 2] for name in names])
    return radius[inner], values / (ASPECT**2 * OMEGA / np.sqrt(radius[inner]))


def drift(stokes: Array, slope: float) -> Array:
    return np.asarray(slope * stokes / (1 + stokes**2))


@pytest.mark.parametrize("case", CASES)
def test_drift(check: Check, case: str) -> None:
    """The finest dust is stopped a thousand times in a step."""
    defines, settings, slope = CASES[case]
    last = check.run(defines=defines, settings=settings)[-1]
    _, (gas, *dust) = in_midplane(last, ["vx1", *NAMES])
    found = (dust - gas / (1 + STOKES[:, None] ** 2)).mean(axis=1)
    check.below("largest error", abs(found / drift(STOKES, slope) - 1).max(), 0.02)
    axes = check.figure(f"drift_{case}")
    fine = np.geomspace(STOKES[0], 10, 100)
    axes.loglog(fine, -drift(fine, slope), "k-", STOKES, -found, "o")
    axes.set(xlabel="St", ylabel="−v_R / (h² v_K)")


def test_epstein_drag_in_a_flat_disk(check: Check) -> None:
    sizes = np.array([1e-3, 0.1, 1, 10, 30])
    settings = {"stokes_number": "", "grain_density": 2, "grain_size": " ".join(map(str, sizes))}
    radius, found = in_midplane(check.run(settings=settings)[-1], NAMES)
    stokes = np.pi / 2 * 2 * sizes[:, None] / (100 / radius)
    check.below("largest error", abs((found / drift(stokes, -2)).mean(axis=1) - 1).max(), 0.02)


def test_heavy_dust_pushes_the_gas_outwards(check: Check) -> None:
    """With several species (Dipierro et al. 2018)."""
    ratios, stokes = np.array([0.3, 0.5]), np.array([0.05, 0.5])
    settings = {"dust_to_gas": "0.3 0.5", "stokes_number": "0.05 0.5", "damping": "none"}
    settings |= {"X1-grid": "1 0.3 256 l+ 3", "X1-beg": "disk_outflow", "X1-end": "disk_outflow"}
    output = check.run(settings=settings | {"tstop": 6, "dbl": "0.05 -1 single_file"})
    late = [in_midplane(state, ["vx1", *NAMES[:2]])[1].mean(axis=1) for state in output[60:]]
    inertia, grip = 1 + (ratios / (1 + stokes**2)).sum(), (ratios * stokes / (1 + stokes**2)).sum()
    gas = np.array([2 * grip, -inertia]) / (inertia**2 + grip**2)
    exact = [gas[0], *((gas[0] + 2 * stokes * gas[1]) / (1 + stokes**2))]
    error = abs(np.mean(late, axis=0) - exact).max()
    check.below("largest error, over the fastest drift", error / abs(exact[-1]), 0.02)


if __name__ == "__main__":
    main(__file__)
