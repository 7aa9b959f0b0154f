"""The disk of Pinte et al. (2009), which lies in its rim's shadow, against MCFOST and RADMC-3D."""

from pathlib import Path

import numpy as np
import pytest

from halfmoon._constants import AU
from halfmoon._dust_models import monte_carlo_temperature, pinte
from halfmoon._equilibrium import solve
from halfmoon._published_profile import Profile
from halfmoon._regrid import midpoints
from halfmoon.checks import Check, main

BEYOND_THE_RIM = 0.2  # au. Further in, it matters that the star is no point.


def against_mcfost(check: Check, name: str, depth: str, radii, midplane):
    """The published radii, and the deviations there in per cent."""
    profile = Profile(radii, midplane, check.folder / f"published_{depth}.txt")
    profile.draw(check.figure(name, 1, 2), "MCFOST", "r [au]", f"The midplane, depth {depth}")
    return profile.where, profile.deviation


@pytest.mark.parametrize("depth", ["1e3", "1e6"])
def test_the_published_midplane(check: Check, tmp_path: Path, depth: str) -> None:
    model = pinte(float(depth))
    radii, ours = midpoints(model.edges[0]) / AU, solve(model, tmp_path)
    where, deviation = against_mcfost(check, f"depth_{depth}", depth, radii, ours[0, :, -1, 0])
    check.below("midplane beyond 0.2 au [%]", abs(deviation[where > BEYOND_THE_RIM]).max(), 3.5)
    check.record("temperature", ours, rtol=2e-3)
    if depth != "1e3":
        return

    cells = 100 * abs(ours / monte_carlo_temperature(model, "Pinte_Disk/radmc3d_1e3.txt") - 1)
    check.below("against RADMC-3D, in the mean [%]", cells.mean(), 1)
    check.below("98 % of the cells [%]", np.percentile(cells, 98), 4)
    check.below("the midplane behind the rim [%]", cells[0, radii < BEYOND_THE_RIM, -1].max(), 6)


def test_without_rays_the_pole_sends_no_light_into_the_shadow(check: Check, tmp_path: Path) -> None:
    model = pinte(1e6)
    radii, ours = midpoints(model.edges[0]) / AU, solve(model, tmp_path, ray_correction="no")
    where, deviation = against_mcfost(check, "no_rays_1e6", "1e6", radii, ours[0, :, -1, 0])
    check.below("midplane beyond 0.2 au [%]", abs(deviation[where > BEYOND_THE_RIM]).max(), 3.5)


def test_a_star_of_finite_size_lights_the_shadow_of_the_rim(check: Check, tmp_path: Path) -> None:
    model = pinte(1e3, is_sphere=True)
    radii, ours = midpoints(model.edges[0]) / AU, solve(model, tmp_path)
    where, deviation = against_mcfost(check, "sphere_1e3", "1e3", radii, ours[0, :, -1, 0])
    check.below("midplane beyond 0.2 au [%]", abs(deviation[where > BEYOND_THE_RIM]).max(), 3.5)
    check.below("and inside [%]", abs(deviation[where < BEYOND_THE_RIM]).max(), 6)
    theirs = monte_carlo_temperature(model, "Pinte_Disk/radmc3d_1e3_sphere.txt")
    cells = 100 * abs(ours / theirs - 1)
    check.below("against RADMC-3D, in the mean [%]", cells.mean(), 1)
    check.below("98 % of the cells [%]", np.percentile(cells, 98), 4)


if __name__ == "__main__":
    main(__file__)
