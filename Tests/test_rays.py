"""Straight rays, a star of finite size, the sky and the species' own temperatures.

Test_Problems/Equilibrium holds them to other codes. These tests have exact answers.
"""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from halfmoon._dust_models import grain_sizes, ring
from halfmoon._equilibrium import solve, solver_for
from halfmoon._model_checks import doubts_about
from halfmoon._opacity import OpacityTable, planck
from halfmoon._radmc3d import Model, Star, read_model, write_model
from halfmoon._regrid import midpoints
from radmc3d_models import AU
from tool_support import DISK

WAVELENGTHS = np.geomspace(0.05, 5000, 150)
STAR = Star(1.4e11, 4000)
RADII = np.geomspace(1, 4, 13) * AU
THETA = np.linspace(0, np.pi / 2, 17)


def grain(slope):
    """Its absorption falls as this power of the wavelength."""
    zeros = np.zeros_like(WAVELENGTHS)
    return OpacityTable(WAVELENGTHS, 100 * WAVELENGTHS**-slope, zeros, zeros)


def shell(slopes=(0,), star=STAR, radii=RADII, theta=THETA, density=1e-25):
    densities = np.full((len(slopes), len(radii) - 1, len(theta) - 1, 1), density)
    tables = {f"grain{n}": grain(slope) for n, slope in enumerate(slopes)}
    return Model((radii, theta, np.array([0, 2 * np.pi])), densities, WAVELENGTHS, tables, star, 0)


def test_each_of_twenty_species_has_the_temperature_of_its_own_grain(tmp_path):
    """With κ ∝ ν^β, diluted starlight gives T = T★ W^(1/(4 + β))."""
    slopes = np.linspace(0, 1.9, 20)
    dilution = (STAR.radius / (2 * midpoints(RADII))) ** 2
    exact = STAR.temperature * dilution ** (1 / (4 + slopes[:, None]))
    assert np.allclose(solve(shell(slopes), tmp_path)[:, :, 3, 0], exact, rtol=3e-3)


def test_species_share_one_temperature_if_the_model_says_so(tmp_path):
    ours = solve(replace(shell([0, 1]), own_temperatures=False), tmp_path)
    opacity = (grain(0).absorption + grain(1).absorption) / WAVELENGTHS
    absorbed = opacity @ planck(WAVELENGTHS, 4000) * (STAR.radius / (2 * midpoints(RADII)[5])) ** 2
    exact = brentq(lambda t: opacity @ planck(WAVELENGTHS, t) / absorbed - 1, 10, 1000)
    assert np.allclose(ours[:, 5], exact, rtol=3e-3)


def test_one_species_that_is_split_in_two_keeps_its_temperature(tmp_path):
    whole = ring()
    (table,) = whole.opacities.values()
    density = np.concatenate([0.3 * whole.density, 0.7 * whole.density])
    split = replace(whole, density=density, opacities={"a": table, "b": table})
    assert np.allclose(solve(split, tmp_path / "2"), solve(whole, tmp_path / "1"), rtol=5e-3)


def test_a_nearby_star_fills_more_of_the_sky_than_a_point(tmp_path):
    """W = (1 − √(1 − R²/r²))/2, which a point underrates by 20 % at the first cell."""
    radii = STAR.radius * np.geomspace(1.25, 3, 31)
    ours = solve(shell(star=replace(STAR, is_sphere=True), radii=radii), tmp_path)
    dilution = (1 - np.sqrt(1 - (STAR.radius / midpoints(radii)) ** 2)) / 2
    assert np.allclose(ours[0, :, :, 0].T, STAR.temperature * dilution**0.25, rtol=2e-3)


@pytest.mark.parametrize("theta", [THETA, THETA[10:], THETA[[0, -1]]], ids=["2D", "wedge", "1D"])
@pytest.mark.parametrize("density", [1e-25, 1e-15], ids=["thin", "opaque"])
def test_dust_under_a_black_sky_takes_its_temperature(tmp_path, theta, density):
    faint = Star(1e9, 300)
    model = shell([0, 1], faint, theta=theta, density=density)
    ours = solve(replace(model, sky=planck(WAVELENGTHS, 50)), tmp_path)
    assert np.allclose(ours, 50, rtol=0.015)


def test_a_sky_in_other_units_draws_a_warning(tmp_path):
    write_model(tmp_path, replace(shell(), sky=1e23 * planck(WAVELENGTHS, 50)))
    assert "erg/s/cm²/Hz/sr" in "".join(doubts_about(read_model(tmp_path)))


def test_more_rays_converge(tmp_path):
    """At least as fast as random lines would, whose error halves with four times as many."""
    few, more, most = (
        solve(ring(), tmp_path / str(count), rays=str(count)) for count in (2048, 8192, 131072)
    )
    assert abs(more / most - 1).mean() < 0.6 * abs(few / most - 1).mean()


@pytest.mark.mpi
def test_own_temperatures_have_the_same_bits_on_any_ranks(tmp_path):
    solver = solver_for(grain_sizes(2), tmp_path, rays="4096")
    results = []
    for ranks in (1, 3):
        solver.launch(ranks).run()
        results.append(solver.temperature())
    assert np.array_equal(*results)


QUADRANTS = {"RADIATION_CLOSURE": "QUADRANT"}
RAYS = {"ray_correction": "yes"}


@pytest.mark.parametrize(
    ("defines", "settings", "cause"),
    [
        ({}, RAYS, "needs implicit transport"),
        (QUADRANTS, RAYS | {"transport": "explicit"}, "needs `transport implicit`"),
        (QUADRANTS, RAYS | {"mode": "real_time"}, "needs `transport implicit`"),
        (QUADRANTS, RAYS | {"X2-beg": "reflective"}, "X2-beg must be outflow or userdef"),
        (QUADRANTS, RAYS | {"X1-end": "reflective"}, "X1-end, which must be outflow"),
        (QUADRANTS, RAYS | {"rays": 3}, "64"),
        (QUADRANTS, {"dust_temperature": "own", "mode": "real_time"}, "or else `mode equilibrium`"),
        ({}, {"dust_temperature": "own"}, "needs implicit transport"),
        ({}, {"star_sphere": 1e11}, "`inner_column`, which can shade a point"),
        ({}, {"sky_spectrum": "missing.txt"}, "missing.txt"),
    ],
)
def test_what_cannot_be_done_is_refused(check, defines, settings, cause):
    launch = check.prepare(folder=DISK, defines=defines, settings=settings, flags=["-xres", 16])
    result = launch.capture()
    assert result.returncode == 1
    assert cause in result.stdout


def test_a_star_that_reaches_into_the_grid_is_refused(tmp_path):
    result = solver_for(shell(), tmp_path, star_sphere="2e13").launch(1).capture()
    assert result.returncode == 1
    assert "the grid begins inside it" in result.stdout


def test_half_moments_at_the_pole_draw_a_warning(check):
    settings = {"X2-grid": f"1 0 16 u {np.pi}", "X2-beg": "axisymmetric", "X2-end": "axisymmetric"}
    screens = [
        check.prepare(folder=DISK, defines=x, settings=settings, flags=["-maxsteps", 0]).capture()
        for x in ({}, QUADRANTS)
    ]
    assert ["towards the pole" in x.stdout for x in screens] == [True, False]
