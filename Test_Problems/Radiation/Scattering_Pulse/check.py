"""A pulse in a scattering medium, against the exact solution of the diffusion equation."""

import math
from typing import Any

import numpy as np
import pytest

from halfmoon.checks import Check, main
from halfmoon.output import Array, Snapshot

LIGHT_SPEED = 2.99792458e10
BACKGROUND = 4 * 5.67051e-5 / LIGHT_SPEED * 1e16  # a (10⁴ K)⁴
AMPLITUDE = 100
WIDTH = 15
NANOSECONDS = (1, 15, 50, 250, 500)
CELL_CROSSING = 200 / 201 / LIGHT_SPEED

CLOSURES = {
    "along": {},
    "across": {"defines": {"RADIATION_SPLIT_DIR": "JDIR"}},
    "m1": {"config": "m1"},
    "quadrant": {"config": "quadrant"},
}


def exact(x: Array, time: float, extinction: float) -> Array:
    """(1 + A exp(-x²/w²))⁴ is a sum of Gaussians, each of which spreads by itself."""
    energy = np.ones_like(x)
    for n in range(1, 5):
        narrowing = 1 / (1 + 4 * LIGHT_SPEED * n * time / (3 * extinction * WIDTH**2))
        height = math.comb(4, n) * AMPLITUDE**n * math.sqrt(narrowing)
        energy += height * np.exp(-n * narrowing * (x / WIDTH) ** 2)
    return BACKGROUND * energy


def exact_flux(x: Array, time: float, extinction: float) -> Array:
    """Fick's law, F = -E′ / 3ρχ."""
    step = 1e-3
    rise = exact(x + step, time, extinction) - exact(x - step, time, extinction)
    return -rise / (2 * step * 3 * extinction)


def distance(values: Array, reference: Array) -> float:
    return float(abs(values - reference).sum() / abs(reference).sum())


def diffuse_flux(snapshot: Snapshot) -> Array:
    """What the half that moves towards +x carries beyond an isotropic field: half of F."""
    return snapshot["fr1_1p"] - snapshot["enr"] / 4


def run(
    check: Check,
    closure: str,
    extinction: float,
    stretch: float = 1,
    count: int = 5,
    **changes: object,
) -> list[Snapshot]:
    """The outputs at the first `count` of the paper's times, each multiplied by `stretch`."""
    unit = 1e-9 * stretch
    chosen = []
    # Two runs, so that the long one need not write every nanosecond.
    for period, times in ((1, NANOSECONDS[:1]), (5, NANOSECONDS[1:count])):
        settings = {
            "scattering": extinction,
            "write_sectors": "yes",
            "tstop": times[-1] * unit,
            "dbl": f"{period * unit} -1 single_file",
        }
        output = check.run(**CLOSURES[closure], settings=settings | changes)
        chosen += [output[int(abs(output.times - time * unit).argmin())] for time in times]
    return chosen


def implicit_steps(dt: float) -> dict[str, Any]:
    print(f"step over a cell's light-crossing time: {dt / CELL_CROSSING:.3g}")
    return {"transport": "implicit", "first_dt": dt, "CFL_max_var": 1}


def judge(check: Check, snapshots: list[Snapshot], extinction: float) -> None:
    for snapshot in snapshots:
        error = distance(snapshot["enr"], exact(snapshot.grid.x1, snapshot.time, extinction))
        check.below(f"L1 error at {snapshot.time * 1e9:.3g} ns", error, 0.01)
    check.record("enr", snapshots[-1]["enr"])


def draw(check: Check, snapshots: list[Snapshot]) -> None:
    top, bottom = check.figure("scattering_pulse", 2, 1, sharex=True)
    for time, snapshot in zip(NANOSECONDS, snapshots, strict=True):
        x = snapshot.grid.x1
        top.plot(x, exact(x, snapshot.time, 10), "k", linewidth=3)
        top.plot(x, snapshot["enr"], linewidth=1, label=f"{time} ns")
        bottom.plot(x, exact_flux(x, snapshot.time, 10) / 2, "k", linewidth=3)
        bottom.plot(x, diffuse_flux(snapshot), linewidth=1)
    top.set(ylabel="E [erg/cm³]", title="black: exact")
    top.legend()
    bottom.set(xlabel="x [cm]", ylabel="F₊ − E/4 [erg/cm³]", xlim=(-60, 60))


def judge_flux(check: Check, closure: str, middle: Snapshot) -> None:
    fick = exact_flux(middle.grid.x1, middle.time, 10)
    check.below("L1 error of the flux at 50 ns", distance(middle["fr1"], fick), 0.03)
    if closure == "along":
        check.below("the same of F₊ - E/4", distance(diffuse_flux(middle), fick / 2), 0.03)


def judge_change(check: Check, last: Snapshot, extinction: float) -> None:
    start, end = (exact(last.grid.x1, time, extinction) for time in (0, last.time))
    check.below("L1 error of the change", distance(last["enr"] - start, end - start), 0.1)


@pytest.mark.parametrize("closure", CLOSURES)
def test_pulse(check: Check, closure: str) -> None:
    snapshots = run(check, closure, 10)
    judge(check, snapshots, 10)
    judge_flux(check, closure, snapshots[2])
    if closure == "along":
        draw(check, snapshots)


@pytest.mark.parametrize("extinction", [100, 10000])
@pytest.mark.parametrize("closure", CLOSURES)
def test_opaque_cells(check: Check, closure: str, extinction: float) -> None:
    """A cell is 1 cm wide. The pulse barely moves, so its error is also held to its change."""
    snapshots = run(check, closure, extinction)
    judge(check, snapshots, extinction)
    judge_change(check, snapshots[-1], extinction)


@pytest.mark.full
@pytest.mark.parametrize(
    ("closure", "extinction"),
    [*((closure, 100) for closure in CLOSURES), ("along", 10000), ("across", 10000)],
)
def test_opaque_cells_to_the_same_spread(check: Check, closure: str, extinction: float) -> None:
    """The times grow with the opacity, so the exact solution is that of the paper.

    At 10⁴ it takes a million steps to reach the second time, at which the error is largest.
    """
    count = 5 if extinction == 100 else 2
    judge(check, run(check, closure, extinction, extinction / 10, count), extinction)


@pytest.mark.parametrize("closure", ["along", "quadrant"])
def test_implicit_pulse(check: Check, closure: str) -> None:
    snapshots = run(check, closure, 10, **implicit_steps(1e-9))
    judge(check, snapshots, 10)
    judge_flux(check, closure, snapshots[2])


@pytest.mark.parametrize("extinction", [100, 10000])
@pytest.mark.parametrize("closure", ["along", "quadrant"])
def test_implicit_opaque_cells_to_the_same_spread(
    check: Check, closure: str, extinction: float
) -> None:
    stretch = extinction / 10
    snapshots = run(check, closure, extinction, stretch, **implicit_steps(1e-9 * stretch))
    judge(check, snapshots, extinction)
    judge_change(check, snapshots[0], extinction)


def test_implicit_order_in_time(check: Check) -> None:
    """Runs on one grid share their error in space, so their differences are errors in time."""
    coarse, middle, fine = (
        check.run(settings=implicit_steps(dt) | {"tstop": 16e-9})[-1]["enr"]
        for dt in (2e-9, 1e-9, 0.5e-9)
    )
    check.between("order", math.log2(distance(coarse, middle) / distance(middle, fine)), 0.9, 1.1)


if __name__ == "__main__":
    main(__file__)
