"""Beams in a vacuum. Real ones are straight, and together equal the sum of the single ones."""

from typing import Any

import numpy as np
import pytest
from matplotlib.colors import LogNorm

from halfmoon.checks import Check, main
from halfmoon.output import Array, Snapshot

BACKGROUND = 2e-8
STEEP, SHALLOW = 1, 5**-0.5
# The side and the height at which each beam enters, and its rise per unit of |x|.
BEAMS = {
    "LEFT_RISING": (0, 0.15, STEEP),
    "RIGHT_RISING": (2, 0.15, STEEP),
    "LEFT_FALLING": (0, 1.85, -STEEP),
    "RIGHT_FALLING": (2, 1.85, -STEEP),
    "LOWER_CONVERGING": (0, 0.55, SHALLOW),
    "UPPER_CONVERGING": (0, 1.45, -SHALLOW),
}
OPPOSED, FOUR, CONVERGING = list(BEAMS)[:2], list(BEAMS)[:4], list(BEAMS)[4:]


def run(
    check: Check, config: str | None, beams: list[str], refinement: int = 1, size: float = 2
) -> Snapshot:
    """Light crosses a square of this size at 45° in the time 1.5 × size."""
    cells = (120 if config == "quadrant" else 300) if check.full else 60
    grid = f"1 0 {round(refinement * cells * size / 2)} u {size}"
    energies = {name: int(name in beams) for name in BEAMS}
    settings = {"X1-grid": grid, "X2-grid": grid, "tstop": 1.5 * size, **energies}
    return check.run(config, settings=settings)[-1]


def light(snapshot: Snapshot) -> Array:
    return snapshot["enr"] - BACKGROUND


def cross_section(snapshot: Snapshot, beam: str, travelled: float) -> tuple[float, float]:
    """How far the beam's mean height lies above its straight ray, and its rms width in y."""
    side, height, slope = BEAMS[beam]
    x = abs(snapshot.grid.x1 - side)
    column = abs(x - travelled).argmin()
    offset = snapshot.grid.x2 - (height + slope * x[column])
    energy = light(snapshot)[column] * (abs(offset) < 0.45)
    shift = np.average(offset, weights=energy)
    return shift, np.sqrt(np.average((offset - shift) ** 2, weights=energy))


def draw(axes: Any, snapshot: Snapshot, beams: list[str], title: str) -> Any:
    for side, height, slope in (BEAMS[name] for name in beams):
        tip = (abs(side - 0.35), height + 0.35 * slope)
        axes.annotate("", tip, (side, height), arrowprops={"arrowstyle": "->", "color": "c"})
    axes.set(title=title, xlabel="x", ylabel="y")
    options = {"origin": "lower", "extent": (0, 2, 0, 2), "cmap": "inferno"}
    return axes.imshow(snapshot["enr"].T, norm=LogNorm(1e-2, 2, clip=True), **options)


def judge_crossing(check: Check, config: str | None, beams: list[str]) -> Snapshot:
    together = run(check, config, beams)
    singles = [run(check, config, [name]) for name in beams]
    difference = light(together) - sum(light(single) for single in singles)
    check.below("largest difference from the sum of the single beams", abs(difference).max(), 1e-6)
    for name, single in zip(beams, singles, strict=True):
        shift, _ = cross_section(single, name, 1.4)
        check.below(f"{name}: distance from its ray after the crossing", abs(shift), 0.01)
        side, _, slope = BEAMS[name]
        angle = np.arctan2(single["fr2"].sum(), single["fr1"].sum() * (1 - side))
        check.below(f"{name}: turn of its flux in radians", abs(angle - np.arctan(slope)), 1e-4)
    check.record("enr", together["enr"], rtol=1e-5)
    return together


def judge_merging(check: Check, config: str | None, beams: list[str], label: str) -> Snapshot:
    """Late on their way, the light has left the two rays for the line halfway between them."""
    merged = run(check, config, beams)
    x, y = merged.grid.mesh()
    along, across = (y, x) if beams == OPPOSED else (x, y)
    late = light(merged) * (along > 1.8)
    share = late[abs(across - 1) < 0.17].sum() / late.sum()
    check.above(f"{label}: share of the light between the rays", share, 0.25)
    check.record(label, merged["enr"], rtol=1e-3)
    return merged


def test_two_beams(check: Check) -> None:
    panels = {
        "M1, opposed": (judge_merging(check, "m1", OPPOSED, "M1, opposed"), OPPOSED),
        "M1, one side": (judge_merging(check, "m1", CONVERGING, "M1, one side"), CONVERGING),
        "half moments, opposed": (judge_crossing(check, None, OPPOSED), OPPOSED),
        "half moments, one side": (judge_merging(check, None, CONVERGING, "one half"), CONVERGING),
    }
    grid = check.figure("crossing_beams", 2, 2)
    for axes, (title, (snapshot, beams)) in zip(grid.flat, panels.items(), strict=True):
        image = draw(axes, snapshot, beams, title)
    axes.figure.colorbar(image, ax=grid, label="E")


def test_one_beam_in_each_quadrant(check: Check) -> None:
    together = judge_crossing(check, "quadrant", FOUR)
    if check.full:
        axes = check.figure("four_beams")
        axes.figure.colorbar(draw(axes, together, FOUR, "quadrants"), label="E")


@pytest.mark.parametrize("config", [None, "m1"], ids=["half_moment", "m1"])
def test_beams_narrow_with_resolution(check: Check, config: str | None) -> None:
    beam = "LEFT_RISING"
    widths = [cross_section(run(check, config, [beam], n, 1), beam, 0.5)[1] for n in (1, 2)]
    check.report("rms width at x = 0.5", widths[0])
    check.report("on twice the cells", widths[1])
    exact = 0.1 / np.sqrt(12)
    check.between("what remains of the excess", (widths[1] - exact) / (widths[0] - exact), 0, 0.6)
    check.record("widths", widths, rtol=1e-5)


if __name__ == "__main__":
    main(__file__)
