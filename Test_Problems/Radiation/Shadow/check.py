"""The shadow of an opaque ellipse, against rays traced through the same gas."""

from typing import Any

import numpy as np
import pytest
from matplotlib.colors import LogNorm

from halfmoon.checks import Check, main
from halfmoon.output import Array, Snapshot

INJECTED = 2 * 4 * 5.67051e-5 / 2.99792458e10 * 1e16  # 2a (10⁴ K)⁴
ABSORPTION = 10
OBLIQUE_SINE = 20**-0.5


def density(x: Array, y: Array) -> Array:
    outside = 10 * ((x / 0.1) ** 2 + (y / 0.06) ** 2 - 1)
    return 1e-5 + (1e2 - 1e-5) / (1 + np.exp(np.minimum(outside, 100)))


def traced(snapshot: Snapshot, sine: float) -> Array:
    """E/E₁ of the two beams, from the optical depth of each cell's ray. The gas emits 1e-12."""
    x, y = snapshot.grid.mesh()
    cosine = np.sqrt(1 - sine**2)
    step = 0.002
    depths = np.zeros((2, *x.shape))
    for place in np.arange(-0.2 + step / 2, 0.2, step):
        inside = np.clip(x - (place - step / 2), 0, step) / cosine
        for depth, slope in zip(depths, (sine / cosine, -sine / cosine), strict=True):
            depth += ABSORPTION * density(np.array(place), y + slope * (place - x)) * inside
    return np.exp(-depths).mean(axis=0)


def brightness(snapshot: Snapshot, x: float, y: float) -> float:
    """The mean of E/E₁ within 0.02 cm of a point."""
    xs, ys = snapshot.grid.mesh()
    return float(snapshot["enr"][np.hypot(xs - x, ys - y) < 0.02].mean() / INJECTED)


def distance(snapshot: Snapshot, sine: float) -> float:
    exact = traced(snapshot, sine)
    return float(abs(snapshot["enr"] / INJECTED - exact).sum() / exact.sum())


def horizontal(check: Check, config: str | None, flux_fix: str = "none") -> Snapshot:
    settings = {"flux_fix": flux_fix, "write_sectors": "yes"}
    if not check.full:
        settings |= {"X1-grid": "1 -0.5 100 u 0.5", "X2-grid": "1 -0.12 24 u 0.12"}
    return check.run(config, settings=settings)[-1]


def contrast(snapshot: Snapshot) -> float:
    """Beside the shadow over within it, 0.3 cm behind the obstacle."""
    return brightness(snapshot, 0.4, 0.11) / brightness(snapshot, 0.4, 0)


def judge_shadow(check: Check, label: str, snapshot: Snapshot) -> None:
    check.above(f"{label}: contrast", contrast(snapshot), 1e9)
    check.below(f"{label}: L1 distance from the rays", distance(snapshot, 0), 0.002)
    check.record(label, snapshot["enr"], rtol=1e-4)


def reduced_fluxes(snapshot: Snapshot) -> tuple[Array, Array]:
    """|f_y| and f_x of every cell and sector."""
    sectors = [name.removeprefix("enr") for name in snapshot if name.startswith("enr_")]
    energy, along, across = (
        np.ravel([snapshot[name + sector] for sector in sectors]) for name in ("enr", "fr1", "fr2")
    )
    return abs(across) / energy, along / energy


def draw_energy(axes: Any, snapshot: Snapshot, title: str, norm: LogNorm | None = None) -> Any:
    x, y = snapshot.grid.edges[:2]
    options = {"origin": "lower", "extent": (x[0], x[-1], y[0], y[-1]), "cmap": "inferno"}
    axes.set(title=title, ylabel="y [cm]")
    return axes.imshow(snapshot["enr"].T / INJECTED, norm=norm, **options)


def draw_histogram(axes: Any, snapshot: Snapshot, title: str) -> Any:
    counts, *_ = np.histogram2d(*reduced_fluxes(snapshot), (50, 100), ((0, 1.01), (-1.01, 1.01)))
    angle = np.linspace(0, np.pi, 100)
    axes.plot(np.sin(angle), np.cos(angle), "k", linewidth=0.8)
    if "enr_1p" in snapshot:
        axes.plot(2 / 7 * np.sin(angle), np.cos(angle), "k", linewidth=0.8)
        axes.plot(np.sin(angle) / 2, np.cos(angle) / 2, "k:", linewidth=0.8)
    axes.set(title=title, xlabel="$|f_y|$", ylabel="$f_x$")
    options = {"origin": "lower", "extent": (0, 1.01, -1.01, 1.01), "norm": LogNorm(1e-4, 1)}
    return axes.imshow(counts.T / counts.max(), **options)


def test_horizontal_shadow(check: Check) -> None:
    runs = {"M1": horizontal(check, "m1"), "half moments": horizontal(check, None)}
    runs |= {f"fix {fix}": horizontal(check, None, fix) for fix in ("v1", "v2")}
    for label in ("M1", "half moments", "fix v1"):
        judge_shadow(check, label, runs[label])
    check.below("fix v2: contrast", contrast(runs["fix v2"]), 10)

    for label, snapshot in runs.items():
        across, along = reduced_fluxes(snapshot)
        check.below(f"{label}: largest reduced flux", np.hypot(across, along).max(), 1 + 1e-12)
        too_weak = np.mean(along**2 + (3.5 * across) ** 2 < 1 - 1e-9)
        if label == "half moments":
            check.above(f"{label}: share of cells below the least flux", too_weak, 1e-3)
        elif label != "M1":
            check.below(f"{label}: share of cells below the least flux", too_weak, 0)

    maps, histograms = check.figure("shadow", 4, 1), check.figure("shadow_histograms", 1, 4)
    for n, (label, snapshot) in enumerate(runs.items()):
        energy = draw_energy(maps[n], snapshot, label, LogNorm(1e-12, 1, clip=True))
        frequency = draw_histogram(histograms[n], snapshot, label)
    maps[-1].set(xlabel="x [cm]")
    maps[0].figure.set_size_inches(6.5, 6.8)
    maps[0].figure.colorbar(energy, ax=maps, label="E / E₁")
    histograms[0].figure.set_size_inches(9, 3.6)
    histograms[0].figure.colorbar(frequency, ax=histograms, label="frequency")


def test_quadrant_shadow(check: Check) -> None:
    judge_shadow(check, "quadrants", horizontal(check, "quadrant"))


@pytest.mark.parametrize("closure", ["HALF_MOMENT", "QUADRANT", "M1"])
def test_oblique_shadows(check: Check, closure: str) -> None:
    """Both beams are blocked in the umbra, one in the penumbra, and none in the antumbra."""
    coarse = {"X1-grid": "1 -0.5 64 u 0.5", "X2-grid": "1 -0.2 64 u 0.2"}
    settings = {} if check.full else coarse
    last = check.run("oblique", defines={"RADIATION_CLOSURE": closure}, settings=settings)[-1]
    antumbra = brightness(last, 0.47, 0)
    check.record("enr", last["enr"], rtol=1e-4)
    if closure == "M1":
        check.below("M1 merges the beams and loses the antumbra", antumbra, 0.5)
        return
    check.below("umbra", brightness(last, 0.17, 0), 1e-3)
    check.between("penumbra", brightness(last, 0.35, 0.08), 0.48, 0.52)
    check.between("antumbra", antumbra, 0.9, 1.02)
    check.below("L1 distance from the rays", distance(last, OBLIQUE_SINE), 0.03)
    if closure == "HALF_MOMENT":
        axes = check.figure("oblique_shadows")
        axes.set(xlabel="x [cm]")
        axes.figure.colorbar(draw_energy(axes, last, "half moments"), label="E / E₁")
        axes.figure.set_size_inches(6.5, 2.7)


if __name__ == "__main__":
    main(__file__)
