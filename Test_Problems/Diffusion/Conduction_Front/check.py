"""A conduction front against the similarity solution, and saturated heat against a spectral one."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from halfmoon.checks import Check, main
from halfmoon.output import Array, Snapshot

UNIT = 1e-20
AXIS = {"X1-beg": "axisymmetric", "X2-beg": "reflective", "X2-end": "reflective"}
ANGLE = {"X1-grid": "1 0 64 u 3", "X2-grid": f"1 0 32 u {np.pi}", "HAS_ANGLE": 1}
POLES = {"X2-beg": "axisymmetric", "X2-end": "axisymmetric"}
GRIDS = {
    "CARTESIAN": {"SPREADS_IN": 1},
    "CYLINDRICAL": AXIS | {"X1-grid": "1 0 64 u 3", "X2-grid": "1 0 64 u 3", "SPREADS_IN": 3},
    "POLAR": AXIS | ANGLE | {"SPREADS_IN": 2},
    "SPHERICAL": ANGLE | POLES | {"SPREADS_IN": 3},
}


def similar(squared: Array, time: float, directions: int) -> Array:
    """Zel'dovich and Kompaneets' solution of ∂T/∂t = ∇·(T^(5/2) ∇T)."""
    growth = 1 / (2.5 * directions + 2)
    inside = np.maximum(0.25 - 1.25 * growth * squared / time ** (2 * growth), 0)
    return inside**0.4 / time ** (growth * directions)


def temperature(state: Snapshot) -> Array:
    return state["prs"] / state["rho"] / UNIT


@pytest.mark.parametrize(
    ("geometry", "method"),
    [("CARTESIAN", "EXPLICIT"), ("CYLINDRICAL", "EXPLICIT"), *((x, "RK_LEGENDRE") for x in GRIDS)],
)
def test_front(check: Check, geometry: str, method: str) -> None:
    """The front's slope is infinite, so a cell of the 40 behind it can be wrong by half."""
    settings, is_line = GRIDS[geometry], geometry == "CARTESIAN"
    defines = {"GEOMETRY": geometry, "DIMENSIONS": 1 if is_line else 2}
    defines |= {"THERMAL_CONDUCTION": method, "TC_SATURATED_FLUX": "NO"}
    output = check.run(defines=defines, settings=settings | {"tstop": 9 if is_line else 3})
    x, volumes = output.grid.mesh(), output.grid.volumes()
    squared = (
        x[0] ** 2 + 0.25 - x[0] * np.cos(x[1]) if "HAS_ANGLE" in settings else sum(a**2 for a in x)
    )
    exact = similar(squared, 1 + output[-1].time, settings["SPREADS_IN"])
    first, last = temperature(output[0]), temperature(output[-1])
    check.below("L1 error", (abs(last - exact) * volumes).sum() / (exact * volumes).sum(), 0.02)
    check.below("error of the peak", abs(last.max() / exact.max() - 1), 0.005)
    check.below(
        "change of energy", abs((last * volumes).sum() / (first * volumes).sum() - 1), 1e-10
    )
    check.above("least temperature, over the first", last.min() / first.min(), 1 - 1e-6)
    check.record("temperature", last)
    axes = check.figure(f"{geometry}_{method}")
    axes.plot(
        np.sqrt(squared).ravel(), last.ravel(), ".", np.sqrt(squared).ravel(), exact.ravel(), "k,"
    )
    axes.set(xlabel="distance", ylabel="temperature")


@pytest.mark.parametrize("method", ["EXPLICIT", "RK_LEGENDRE"])
def test_saturation(check: Check, method: str) -> None:
    """At its steepest, the wave loses half of its flux to the limit."""
    speed, stop, cells = 0.8, 0.2, 256
    x = (np.arange(cells) + 0.5) * 4 / cells

    def slope(values: Array) -> Array:
        return np.fft.irfft(0.5j * np.pi * np.arange(cells // 2 + 1) * np.fft.rfft(values))

    def rate(_: float, t: Array) -> Array:
        flux = t**2.5 * slope(t)
        return slope(flux / (1 + abs(flux) / (speed * t**1.5)))

    start = 1 + 0.5 * np.cos(np.pi * x / 2)
    exact = solve_ivp(rate, (0, stop), start, t_eval=[stop], max_step=1e-5, rtol=1e-7).y[:, 0]
    settings = {"TOP_SPEED": speed, "tstop": stop, "X1-grid": f"1 0 {cells} u 4"}
    for saturates, least, most in (("YES", 0, 2e-3), ("NO", 0.3, 2)):
        defines = {"THERMAL_CONDUCTION": method, "TC_SATURATED_FLUX": saturates}
        found = temperature(check.run(defines=defines, settings=settings)[-1])
        error = abs(found - exact).sum() / abs(exact - start).sum()
        check.between(f"error of the change, with {saturates}", error, least, most)


if __name__ == "__main__":
    main(__file__)
