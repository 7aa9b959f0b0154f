"""Heat follows the field, and makes no new extremes. Unlimited gradients would cool the cold gas
beside the patch (Sharma & Hammett 2007)."""

import numpy as np
import pytest
from scipy.special import erf

from halfmoon.checks import Check, main
from halfmoon.output import Array, Snapshot

METHODS = ["EXPLICIT", "RK_LEGENDRE"]


def temperature(state: Snapshot) -> Array:
    return state["prs"] / state["rho"] / 1e-30


def exact_excess(radius: Array, angle: Array, time: float) -> Array:
    width = np.sqrt(0.04 * time) / radius
    along = erf((angle + np.pi / 12) / width) - erf((angle - np.pi / 12) / width)
    return 0.1 * along * (abs(radius - 0.6) < 0.1)


@pytest.mark.parametrize("method", METHODS)
def test_heat_goes_round_a_cartesian_grid(check: Check, method: str) -> None:
    output = check.run(
        defines={"THERMAL_CONDUCTION": method}, settings={"dbl": "10 -1 single_file"}
    )
    x, y = output.grid.mesh()
    radius, found = np.hypot(x, y), temperature(output[-1]) - 1
    exact = exact_excess(radius, np.arctan2(y, x), output[-1].time)

    def spread(excess: Array, along: Array) -> float:
        return float(np.average(along**2, weights=excess))

    growth = spread(found, radius - 0.6) - spread(temperature(output[0]) - 1, radius - 0.6)
    check.below("diffusivity across the field, over that along it", growth / (0.02 * 10), 0.01)
    arc = radius * np.arctan2(y, x)
    check.below(
        "error of the spread along it", abs(spread(found, arc) / spread(exact, arc) - 1), 0.05
    )
    # Within a super step, the limiter lets round-off grow into ripples.
    check.record("excess", found, rtol=1e-4 if method == "RK_LEGENDRE" else 1e-6)
    for axes, excess in zip(check.figure(method, 1, 2), (found, exact), strict=True):
        axes.pcolormesh(x, y, excess, vmin=0, vmax=exact.max())
        axes.set(aspect=1)


def test_the_ripples_of_super_steps_stay_small(check: Check) -> None:
    settings = {"tstop": 40, "dbl": "40 -1 single_file"}
    explicit, split = (
        temperature(check.run(defines={"THERMAL_CONDUCTION": method}, settings=settings)[-1]) - 1
        for method in METHODS
    )
    difference = abs(split - explicit)
    check.below("largest difference, over the peak", difference.max() / explicit.max(), 0.02)
    check.below("L1 difference", difference.sum() / explicit.sum(), 2e-3)


def test_no_heat_crosses_a_polar_grid(check: Check) -> None:
    defines = {"GEOMETRY": "POLAR", "IS_POLAR": 1, "THERMAL_CONDUCTION": "RK_LEGENDRE"}
    settings = {"X1-grid": "1 0.3 24 u 0.9", "X2-grid": f"1 {-np.pi} 192 u {np.pi}"}
    settings |= {"X2-beg": "periodic", "X2-end": "periodic"}
    last = check.run(defines=defines, settings=settings)[-1]
    exact = exact_excess(*last.grid.mesh(), last.time)
    error = abs(temperature(last) - 1 - exact)
    check.below("L1 error", error.sum() / exact.sum(), 2e-3)
    check.below("warmth outside the ring", error[abs(last.grid.x1 - 0.6) > 0.1].max(), 1e-9)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("contrast", "top_speed"), [(1.2, 0), (1e4, 0), (1e4, 1e-3)])
def test_no_new_extremes(check: Check, method: str, contrast: float, top_speed: float) -> None:
    """The first step is as long as the others, which is hardest. Each may overshoot by 1e-8."""
    settings = {"CONTRAST": contrast, "TOP_SPEED": top_speed, "tstop": 2}
    settings |= {"first_dt": 0.5 if method == "RK_LEGENDRE" else 1e-3}
    output = check.run(defines={"THERMAL_CONDUCTION": method}, settings=settings)
    found = np.array([temperature(state) for state in output])
    check.below("fall of the least temperature", 1 - found.min(), 1e-6)
    check.below("rise of the largest", np.diff(found.max(axis=(1, 2))).max() / contrast, 1e-6)
    check.below("what is left of the peak", (found[-1].max() - 1) / (contrast - 1), 0.9)
    check.below("change of energy", abs(found[-1].sum() / found[0].sum() - 1), 1e-9)


if __name__ == "__main__":
    main(__file__)
