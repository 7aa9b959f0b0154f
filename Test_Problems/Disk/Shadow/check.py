"""A shadow stands still while orbital advection carries the gas through it."""

import numpy as np

from halfmoon.checks import Check, main
from halfmoon.output import Array, Snapshot


def dip_azimuth(state: Snapshot, name: str, row: int) -> float:
    """Where the first harmonic of a variable is least, in the middle shell."""
    ring = state[name][state.grid.shape[0] // 2, row]
    return float(np.angle(-(ring * np.exp(1j * state.grid.x3)).sum()))


def contrast(state: Snapshot, name: str) -> Array:
    return np.asarray(state[name] / state[name].mean(axis=2, keepdims=True) - 1)


def test_shadow_stands_still(check: Check) -> None:
    """The gas turns by 2.5 radians. It cools within a year, so its temperature hardly lags."""
    output = check.run()
    shifted, plain = output[-1], check.run(defines={"ORBITAL_ADVECTION": "NO"})[-1]
    cell = np.diff(shifted.grid.x3)[0]
    turn = (shifted["vx3"] / shifted.grid.mesh()[0]).mean() * shifted.time
    check.above("cells that the gas passes in a step", turn / cell / shifted.step, 1)
    for name, row, place in (("temp", 0, "surface"), ("temp", -1, "midplane"), ("enr", -1, "midplane")):
        label = f"{name} in the {place}"
        check.above(f"{label}: depth of the shadow", -contrast(shifted, name)[6, row].min(), 0.03)
        lag = dip_azimuth(shifted, name, row)
        check.report(f"{label}: its azimuth in cells", lag / cell)
        check.below(
            f"{label}: cells from the shadow without orbital advection",
            abs(lag - dip_azimuth(plain, name, row)) / cell,
            0.5,
        )
    check.below("cells from the cloud, at the surface", abs(dip_azimuth(shifted, "temp", 0)) / cell, 0.5)
    apart = abs(contrast(shifted, "temp") - contrast(plain, "temp")).sum()
    check.below("L1 distance of the two shadows", apart / abs(contrast(plain, "temp")).sum(), 0.15)
    check.record("temp", shifted["temp"], rtol=2e-3)

    for axes, row, title in zip(check.figure("shadow", 1, 2), (0, -1), ("surface", "midplane"), strict=True):
        axes.plot(shifted.grid.x3, output[0]["temp"][6, row], "k:", label="gas at rest")
        axes.plot(shifted.grid.x3, shifted["temp"][6, row], label="with orbital advection")
        axes.plot(shifted.grid.x3, plain["temp"][6, row], "--", label="without")
        axes.set(xlabel="φ", ylabel="T [K]", title=title)
    axes.legend()


if __name__ == "__main__":
    main(__file__)
