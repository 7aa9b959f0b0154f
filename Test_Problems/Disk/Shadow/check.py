"""A shadow stands still while orbital advection carries the gas through it."""

import numpy as np

from halfmoon.checks import Check, main
from halfmoon.output import Array, Snapshot

SHELL = 4


def dip_azimuth(state: Snapshot, name: str, row: int) -> float:
    """The centre of the deeper half of the shadow."""
    dip = -contrast(state, name)[SHELL, row]
    return float(np.average(state.grid.x3, weights=np.maximum(dip - dip.max() / 2, 0)))


def contrast(state: Snapshot, name: str) -> Array:
    return np.asarray(state[name] / state[name].mean(axis=2, keepdims=True) - 1)


def test_shadow_stands_still(check: Check) -> None:
    """The gas turns by 1.25 radians. The surface cools at once, and the midplane lags a little."""
    output = check.run()
    shifted, plain = output[-1], check.run(defines={"ORBITAL_ADVECTION": "NO"})[-1]
    cell = np.diff(shifted.grid.x3)[0]
    turn = (shifted["vx3"] / shifted.grid.mesh()[0]).mean() * shifted.time
    check.above("cells that the gas passes in a step", turn / cell / shifted.step, 1)
    for name, row, place in (
        ("temp", 0, "surface"),
        ("temp", -1, "midplane"),
        ("enr", -1, "midplane"),
    ):
        label = f"{name} in the {place}"
        check.above(
            f"{label}: depth of the shadow", -contrast(shifted, name)[SHELL, row].min(), 0.03
        )
        lag = dip_azimuth(shifted, name, row)
        check.report(f"{label}: its azimuth in cells", lag / cell)
        check.below(
            f"{label}: cells from the shadow without orbital advection",
            abs(lag - dip_azimuth(plain, name, row)) / cell,
            0.5,
        )
    check.below(
        "cells from the cloud, at the surface", abs(dip_azimuth(shifted, "temp", 0)) / cell, 0.5
    )
    apart = abs(contrast(shifted, "temp") - contrast(plain, "temp")).sum()
    check.below("L1 distance of the two shadows", apart / abs(contrast(plain, "temp")).sum(), 0.15)
    check.record("temp", shifted["temp"], rtol=2e-3)

    for axes, row, title in zip(
        check.figure("shadow", 1, 2), (0, -1), ("surface", "midplane"), strict=True
    ):
        axes.plot(shifted.grid.x3, output[0]["temp"][SHELL, row], "k:", label="gas at rest")
        axes.plot(shifted.grid.x3, shifted["temp"][SHELL, row], label="with orbital advection")
        axes.plot(shifted.grid.x3, plain["temp"][SHELL, row], "--", label="without")
        axes.set(xlabel="φ", ylabel="T [K]", title=title)
    axes.legend()


if __name__ == "__main__":
    main(__file__)
