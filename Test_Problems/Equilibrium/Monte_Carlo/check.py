"""Disks and a shell of our own, against RADMC-3D 2.0 on the same cells."""

from functools import partial
from pathlib import Path

import numpy as np
import pytest

from halfmoon import _dust_models as models
from halfmoon._constants import AU
from halfmoon._disk_comparison import compare_model, draw_alone
from halfmoon._equilibrium import solve
from halfmoon.checks import Check, main

DISKS = {
    "ring": models.ring,
    "two_sizes": partial(models.grain_sizes, 2),
    "five_sizes": partial(models.grain_sizes, 5),
    "viscous": models.viscous_disk,
    "cluster": models.disk_in_a_cluster,
}


def deviation_of(name: str, model, folder: Path, **settings: str):
    theirs = models.monte_carlo_temperature(model, f"Monte_Carlo/{name}.txt")
    return 100 * (solve(model, folder, **settings) / theirs - 1)


def draw(check: Check, name: str, model, deviation) -> None:
    """Each species at the first azimuth."""
    radii, height = model.edges[0] / AU, np.pi / 2 - model.edges[1]
    (panels,) = check.figure(name, 1, len(deviation), squeeze=False)
    for axes, species, cells in zip(panels, model.opacities, deviation, strict=True):
        image = axes.pcolormesh(radii, height, cells[:, :, 0].T, vmin=-6, vmax=6, cmap="RdBu_r")
        axes.set(xscale="log", xlabel="r [au]", ylabel="π/2 − θ", title=f"{name}: {species}")
    axes.figure.colorbar(image, label="T / T(Monte Carlo) − 1 [%]")


def judge(check: Check, name: str, model, deviation) -> None:
    check.below("mean deviation [%]", abs(deviation).mean(), 1.5)
    check.below("98 % of the cells [%]", np.percentile(abs(deviation), 98), 6)
    draw(check, name, model, deviation)


@pytest.mark.parametrize("name", DISKS)
def test_a_disk(check: Check, tmp_path: Path, name: str) -> None:
    model = DISKS[name]()
    judge(check, name, model, deviation_of(name, model, tmp_path))


@pytest.mark.full
def test_rays_through_the_azimuthal_mean_help_a_disk_with_spirals(check: Check, tmp_path: Path):
    model = models.planet_disk()
    deviation = deviation_of("spiral", model, tmp_path)
    judge(check, "spiral", model, deviation)
    without = abs(deviation_of("spiral", model, tmp_path, ray_correction="no"))
    check.above("mean deviation without rays [%]", without.mean(), abs(deviation).mean())
    check.report("98 % of the cells without rays [%]", np.percentile(without, 98))


def test_a_shell_is_as_warm_at_the_pole_as_at_the_equator(check: Check, tmp_path: Path) -> None:
    model = models.uniform_shell()
    deviation = deviation_of("shell", model, tmp_path)
    check.below("largest deviation at any latitude [%]", abs(deviation).max(), 3)
    draw(check, "shell", model, deviation)


@pytest.mark.parametrize(
    "transport", ["implicit", pytest.param("explicit", marks=pytest.mark.full)]
)
def test_and_so_it_is_without_rays(check: Check, tmp_path: Path, transport: str) -> None:
    settings = {"ray_correction": "no", "transport": transport}
    deviation = deviation_of("shell", models.uniform_shell(), tmp_path, **settings)
    check.below("largest deviation at any latitude [%]", abs(deviation).max(), 5)
    check.below("spread over the latitudes [%]", np.ptp(deviation, axis=2).max(), 3)


def test_the_demos_disk_with_its_rim(check: Check, tmp_path: Path) -> None:
    model = models.disk_with_rim()
    disk = compare_model(model, solve(model, tmp_path))
    # The goal is 2 %. Inside 1 au it is not met, and there the reference has 1.5 % of noise.
    check.below(
        "midplane, 1 to 10 au [%]",
        abs(disk.midplane()[(disk.radii > 1) & (disk.radii < 10)]).max(),
        2,
    )
    check.below("midplane, 0.5 to 10 au [%]", disk.score().midplane_abs, 2 + 1.5)
    check.below("mean deviation [%]", disk.score().mean_abs, 0.6)
    check.below("99 % of the cells [%]", np.percentile(abs(disk.deviation), 99), 3)
    draw_alone(disk, check.figure_path("disk_with_rim"), "Quadrants with rays")


if __name__ == "__main__":
    main(__file__)
