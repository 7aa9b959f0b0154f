"""The terms of first order in v/c against exact results, and the warning about slow light."""

import numpy as np
import pytest

from halfmoon.checks import Check, main

LIGHT_SPEED = 100


def test_opaque_gas_carries_radiation(check: Check) -> None:
    """∂E/∂t + (ĉ/c) v ∂E/∂x = ĉ/(3ρσ) ∂²E/∂x², and without the terms it only diffuses."""
    axes = check.figure("pulse")
    cells = 512 if check.full else 128
    for reduced_c, terms in ((1, "yes"), (0.5, "yes"), (0.5, "no")):
        settings = {"reduced_c": reduced_c, "velocity_terms": terms}
        last = check.run(settings=settings | {"X1-grid": f"1 -1 {cells} u 1"})[-1]
        x = last.grid.x1
        centre = -0.25 + (reduced_c * last.time if terms == "yes" else 0)
        variance = 0.1**2 + 2 * last.time * reduced_c * LIGHT_SPEED / (3 * 4000)
        pulse = 0.1 / np.sqrt(variance) * np.exp(-((x - centre) ** 2) / (2 * variance))
        label = f"reduced_c {reduced_c}, velocity_terms {terms}"
        error = abs(last["enr"] - 1 - pulse).sum() / pulse.sum()
        check.below(f"{label}: L1 error", error, 5e-3 if check.full else 0.02)
        check.record(label, last["enr"])
        axes.plot(x, last["enr"], ".", markersize=3, label=label)
        axes.plot(x, 1 + pulse, "k", linewidth=0.6)
    axes.set(xlabel="x", ylabel="radiation energy", ylim=(0.95, 2.2))
    axes.legend(fontsize="small")


@pytest.mark.parametrize("opacity", ["ABSORPTION", "SCATTERING"])
@pytest.mark.parametrize("reduced_c", [1, 0.25])
def test_radiation_slows_thin_gas(check: Check, opacity: str, reduced_c: float) -> None:
    """ρ dv/dt = ρχ (F - 4βE/3) = -(dF/dt)/ĉ, until gas and radiation move together."""
    rho, extinction = 2e-4, 0.01
    settings: dict[str, object] = {"X1-grid": "1 -1 48 u 1", "dbl": "0.25 -1 single_file"}
    settings |= {"tstop": 3, "PULSE": 0, "DENSITY": rho, "SCATTERING": 0, "reduced_c": reduced_c}
    output = check.run(settings=settings | {opacity: extinction})
    reduced_speed = reduced_c * LIGHT_SPEED
    inertia = 4 / 3 / (rho * LIGHT_SPEED * reduced_speed)
    rate = extinction * reduced_speed * (1 + inertia)
    exact = (1 + inertia * np.exp(-rate * output.times)) / (1 + inertia)
    speed = np.array([snapshot["vx1"].mean() for snapshot in output])
    check.below("error of the velocity", abs(speed - exact).max(), 1e-3)
    check.record("vx1", speed[-1])


@pytest.mark.parametrize(("ratio", "warnings"), [(9, 1), (11, 0)])
def test_warning_of_slow_light(check: Check, ratio: float, warnings: int) -> None:
    signal = 1 + np.sqrt(5 / 3)
    settings = {"X1-grid": "1 -1 16 u 1", "reduced_c": ratio * signal / LIGHT_SPEED, "tstop": 10}
    result = check.prepare(settings=settings).capture()
    assert result.returncode == 0
    assert result.stdout.count(f"is only {ratio} times the fastest flow plus sound") == warnings
    assert result.stdout.count("raise reduced_c") == warnings


if __name__ == "__main__":
    main(__file__)
