"""Damping zones swallow waves, at the rate and in the places that the manual gives."""

import numpy as np
import pytest

from halfmoon._constants import AU, GRAVITY, SOLAR_MASS, YEAR
from halfmoon.checks import Check, main
from halfmoon.output import Array, Snapshot

OMEGA = np.sqrt(GRAVITY * SOLAR_MASS * YEAR**2 / AU**3)
ZONE = 1.15 ** (2 / 3)
LOPSIDED = {"RING": 0, "LOPSIDED": 0.1, "damping": "mean", "X2-grid": f"1 0 16 u {2 * np.pi}"}


def radial_energy(state: Snapshot) -> float:
    return float((state["rho"] * state["vx1"] ** 2 * state.grid.volumes()).sum())


def test_waves_do_not_come_back(check: Check) -> None:
    """A wave's amplitude falls by exp(-∫ rate dr/c) on its way in, and again on its way out."""
    walls = check.run(settings={"damping": "none"})
    zones = check.run(settings={"damping_radii": "0.65 1.5"})
    check.above("energy that walls keep", radial_energy(walls[-1]) / radial_energy(walls[1]), 0.2)
    check.below(
        "energy that zones leave of that", radial_energy(zones[-1]) / radial_energy(walls[-1]), 0.01
    )
    axes = check.figure("waves")
    for output, label in ((walls, "walls"), (zones, "damping zones")):
        axes.semilogy(output.times[1:], [radial_energy(s) for s in output][1:], label=label)
    axes.set(xlabel="t [orbits]", ylabel="∫ ρ v_R² dV")
    axes.legend()


def parabola(x: Array, start: float, edge: float) -> Array:
    return np.asarray(np.maximum((x - start) / (edge - start), 0) ** 2)


@pytest.mark.parametrize("shape", ["flat", "3d"])
def test_rate(check: Check, shape: str) -> None:
    """One step, against the same step without damping."""
    settings = LOPSIDED | {
        "X1-grid": "1 0.5 40 l+ 2",
        "first_dt": 1e-4,
        "tstop": 1e-4,
        "disk_shape": shape,
    }
    if shape == "3d":
        settings |= {"X3-grid": settings["X2-grid"], "X2-grid": f"1 1.3 10 u {np.pi / 2}"}
    more = {"damping_time": 1e-3} | ({"damping_height": 0.4} if shape == "3d" else {})
    damped, free = (
        check.run(defines={"IS_FLAT": int(shape == "flat")}, settings=settings | changes)[-1]
        for changes in (more, {"damping": "none"})
    )
    r, theta = free.grid.mesh()[:2]
    depth = np.maximum(parabola(r, 0.5 * ZONE, 0.5), parabola(r, 2 / ZONE, 2))
    if shape == "3d":
        depth = np.maximum(depth, parabola(theta, 1.3 + 0.4 * (np.pi / 2 - 1.3), 1.3))
    left = np.exp(-depth * OMEGA * r**-1.5 * 1e-4 / 1e-3)
    mean = free["rho"].mean(axis=-1, keepdims=True)
    check.below("least share that is left", left.min(), 0.5)
    check.below(
        "error of the density",
        abs((mean + left * (free["rho"] - mean)) / damped["rho"] - 1).max(),
        1e-10,
    )


def test_mean_keeps_mass_and_angular_momentum(check: Check) -> None:
    output = check.run(settings=LOPSIDED | {"X1-grid": "1 0.5 40 l+ 2", "tstop": 1})
    radius, volumes = output.grid.mesh()[0], output.grid.volumes()
    before, after = (
        np.array([(s["rho"] * volumes).sum(), (s["rho"] * s["vx2"] * radius * volumes).sum()])
        for s in (output[0], output[-1])
    )
    check.below("their change", abs(after / before - 1).max(), 1e-12)


if __name__ == "__main__":
    main(__file__)
