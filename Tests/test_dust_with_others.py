"""Dust together with the rest of the code: restarts, planets, fields, light and the tools."""

import shutil

import numpy as np
import pytest

from batch_runs import Batch
from halfmoon import Output
from halfmoon._export import export_radmc3d
from halfmoon._radmc3d import read_model, read_temperature
from halfmoon._view import View
from test_disk_restarts import FLAT, GRAINS, LIT, LONE, READY, RIM, TABLE, WEDGE
from test_old_checkpoints import SETTINGS, STORED
from tool_support import ROOT, halfmoon

DUST = ROOT / "Test_Problems/Dust"
FLUID = {"DUST_FLUID": "YES"}


def test_dust_joins_a_checkpoint_of_the_first_release(check, tmp_path):
    dust = {"dust_to_gas": 0.1, "stopping_time": 1e-9, "dust_feedback": "no"}
    plain, dusty = (Batch(check, tmp_path / x, "mhd2d", SETTINGS) for x in ("plain", "dusty"))
    for batch in (plain, dusty):
        shutil.copytree(STORED / "format1/mhd2d", batch.folder)
    plain.run("-restart")
    dusty.run("-restart", defines=FLUID, settings=dust)
    before, after = Output(plain.folder)[-1], Output(dusty.folder)[-1]
    np.testing.assert_allclose(after["Bx1"], before["Bx1"], atol=1e-12)
    np.testing.assert_allclose(after["vx1_dust1"], after["vx1"], atol=1e-6)
    np.testing.assert_allclose(after["rho_dust1"], 0.1 * after["rho"], rtol=0.05)
    assert "rho_dust1" not in Output(dusty.folder)[0]


def test_a_restart_does_not_drop_dust(check):
    first = check.run(folder=READY, settings=FLAT | GRAINS, flags=["-maxsteps", 3])
    fewer = FLAT | GRAINS | {"dust_motion": "gas gas fluid"}
    for settings in (FLAT, fewer):
        launch = check.prepare(
            folder=READY, settings=settings, out=first.folder, flags=["-restart"]
        )
        result = launch.capture()
        assert result.returncode == 1
        assert "dust_fluids" in result.stdout


@pytest.mark.parametrize(
    ("folder", "settings"),
    [
        (READY, WEDGE | GRAINS | {"disk_shape": "axisymmetric", "dust_profile": "settled"}),
        (DUST / "Inner_Rim", RIM | {"write_sectors": "yes"}),
    ],
    ids=["settled", "rim"],
)
def test_outputs_alone_carry_the_dust_on(check, tmp_path, folder, settings):
    settings = settings | {"damping": "none"} if folder == READY else settings
    straight = check.run(folder=folder, settings=settings)
    out = shutil.copytree(
        straight.folder, tmp_path / "again", ignore=shutil.ignore_patterns("*.ckpt")
    )
    again = check.run(folder=folder, settings=settings, out=out, flags=["-restart", 2])
    for name in (x for x in straight[-1] if "dust" in x and not x.startswith("vx")):
        wanted = straight[-1][name]
        np.testing.assert_allclose(again[-1][name], wanted, atol=2e-3 * wanted.max(), err_msg=name)


def test_a_planet_takes_tied_dust_as_it_takes_gas(check):
    """Only dust that acts on the gas also pulls the planet and adds to its mass."""
    planet = {"planet_mass": 0.01, "planet_orbit": 15, "planet_accretion": 1}
    planet |= {"planet_smoothing": 0.1, "smoothing_unit": "distance", "corotate": "no"}
    settings = FLAT | planet | {"tstop": 5, "disk_noise": 0, "damping": "none"}
    settings |= {"X1-grid": "1 8 64 l+ 30", "X2-grid": f"1 0 256 u {2 * np.pi}"}
    dust = {"dust_to_gas": 0.1, "stokes_number": 1e-6, "dust_motion": "fluid"}
    gas, passive, active = (
        check.run(folder=READY, settings=settings | more)
        for more in ({}, dust | {"dust_feedback": "no"}, dust)
    )
    accreted = [x.planets[0].accreted[-1] / gas.planets[0].accreted[-1] for x in (passive, active)]
    assert accreted == [pytest.approx(1, rel=1e-6), pytest.approx(1.1, rel=0.01)]

    def torque_over_sum(output, *names):
        planet, (r, phi) = output.planets[0], output.grid.mesh()
        x, y = r * np.cos(phi), r * np.sin(phi)
        rho = sum(output[-1][name] for name in names)
        mass = (rho - rho.mean(axis=1, keepdims=True)) * output.grid.volumes()
        squared = (x - planet.x[-1]) ** 2 + (y - planet.y[-1]) ** 2 + 1.5**2
        return (
            planet.torque[-1] / (mass * (planet.x[-1] * y - planet.y[-1] * x) / squared**1.5).sum()
        )

    found = [torque_over_sum(passive, "rho"), torque_over_sum(active, "rho", "rho_dust1")]
    assert found == pytest.approx([torque_over_sum(gas, "rho")] * 2, rel=0.03)


def test_damping_holds_drifting_dust_at_the_edges(check):
    settings = {"dust_to_gas": 1e-3, "stokes_number": 0.3, "damping_time": 0.01, "tstop": 3}
    for target, least, most in (("initial", 0, 0.02), ("none", 0.5, 1)):
        output = check.run(folder=DUST / "Radial_Drift", settings=settings | {"damping": target})
        loss = 1 - output[-1]["rho_dust1"][-1] / output[0]["rho_dust1"][-1]
        assert least < loss.mean() < most, target


def test_dust_cools_a_flat_disk_through_its_surfaces(check):
    """Dust that is tied to the gas has the opacity that it would have without being a fluid."""
    settings = FLAT | {"disk_thermal": "irradiated", "disk_noise": 0, "alpha_viscosity": 0.1}
    tied = {"dust_motion": "fluid", "stokes_number": 1e-8, "dust_feedback": "no"}
    plain, dusty = (check.run(folder=READY, settings=settings | x) for x in ({}, tied))
    warming = plain[-1]["temp"] - plain[0]["temp"]
    assert abs(dusty[-1]["temp"] - plain[-1]["temp"]).max() < 0.02 * abs(warming).max()


@pytest.mark.parametrize("grains", [LONE, GRAINS], ids=["lone", "three"])
def test_a_disk_with_tight_grains_moves_as_with_one_temperature(check, grains):
    settings = WEDGE | LIT | grains | {"grain_size": 1e-8, "grain_density": 1e-6, "disk_noise": 0}
    own, shared = (
        check.run(folder=READY, settings=settings | {"dust_temperature": x})[-1]
        for x in ("own", "shared")
    )
    for name in ("temp", "temp_dust1"):
        np.testing.assert_allclose(own[name], shared["temp"], rtol=5e-3)


def test_both_searches_find_the_same_grains(check):
    settings = RIM | {"mode": "equilibrium", "sublimation": "no", "DENSITY": 1e-4}
    settings |= {"opacity_table": f"{TABLE} 1e-3 ../Relaxation/gray.txt 0.01", "groups": "auto 3"}
    explicit, implicit = (
        check.run(folder=DUST / "Inner_Rim", settings=settings | {"transport": x})[-1]
        for x in ("explicit", "implicit")
    )
    assert (implicit["temp_dust1"] > 1.2 * implicit["temp_dust2"])[0, 0]
    for name in ("temp", "temp_dust1", "temp_dust2"):
        np.testing.assert_allclose(explicit[name], implicit[name], rtol=0.02)


def test_a_coarse_table_does_not_coarsen_the_starlight(check):
    settings = RIM | {"mode": "equilibrium", "sublimation": "no", "groups": "auto 3"}
    fine, coarse = f"{TABLE} 1e-3", "../Relaxation/gray.txt 1e-12"
    first, second = (
        check.run(folder=DUST / "Inner_Rim", settings=settings | {"opacity_table": x})[-1]
        for x in (f"{fine} {coarse}", f"{coarse} {fine}")
    )
    np.testing.assert_allclose(first["temp_dust1"], second["temp_dust2"], rtol=2e-3)


def test_a_ready_made_disk_starts_with_its_rim(check):
    settings = {"disk_shape": "axisymmetric", "disk_thermal": "irradiated", "sublimation": "yes"}
    settings |= {"disk_radii": "0.03 0.3", "disk_resolution": 2, "inner_rim": "none"}
    settings |= {"surface_density": "10 0"}
    first = check.run(folder=READY, settings=settings, flags=["-maxsteps", 5])[0]
    midplane = first["solid_dust1"][:, first.grid.shape[1] // 2]
    assert midplane[0] < 1e-3
    assert midplane[-1] > 0.999


ABUNDANCE = """
#include "halfmoon.hpp"
void halfmoon::setup(Problem& problem) {
  problem.dust_abundance = [](Position x, int species) { return x.x1 / (10 + species); };
  problem.outputs["seen"] = [](const Cell& cell) { return cell.dust.at(2).rho; };
}
"""


def test_the_tools_know_each_species(check, tmp_path):
    folder = shutil.copytree(READY, tmp_path / "disk")
    (folder / "init.cpp").write_text(ABUNDANCE)
    settings = WEDGE | LIT | GRAINS | {"flt": "100 -1 single_file cgs"}
    settings["opacity_table"] = GRAINS["opacity_table"].replace(TABLE, str(READY / TABLE))
    output = check.run(folder=folder, settings=settings)
    last = output[-1]
    np.testing.assert_array_equal(last["seen"], last["rho_dust3"])
    radius = last.grid.mesh()[0]
    np.testing.assert_allclose(last["rho_dust1"], 1e-4 * last["rho"] * radius / 10, rtol=1e-3)
    np.testing.assert_allclose(output[0]["rho_dust3"], 5e-4 * output[0]["rho"] * radius / 12, 1e-3)

    export_radmc3d(last, tmp_path / "model")
    model = read_model(tmp_path / "model")
    temperatures = read_temperature(tmp_path / "model", model)
    single = Output(output.folder, "flt")[-1]
    for n in range(3):
        rho, temp = last[f"rho_dust{n + 1}"], last[f"temp_dust{n + 1}"]
        np.testing.assert_allclose(model.density[n, ..., 0], 1e-12 * rho, rtol=1e-6)
        np.testing.assert_allclose(temperatures[n, ..., 0], temp, rtol=1e-6)
    np.testing.assert_allclose(single["vx3_dust2"], last["vx3_dust2"], rtol=1e-6)
    in_cgs = np.fromfile(output.folder / f"data.{single.number:04}.flt", "<f4")
    assert np.isclose(in_cgs, 1e-12 * last["rho_dust2"][0, 0], rtol=1e-6, atol=0).any()

    view = View(last, code_units=True)
    np.testing.assert_allclose(view.cells("ratio_dust1")[..., 0], 1e-5 * radius, rtol=1e-3)
    for names in ([], ["sigma_dust3", "ratio_dust3", "v_dust2", "temp_dust1"]):
        halfmoon("plot", output.folder, *names)
    assert "ratio_dust3" in halfmoon("plot", output.folder, "v_dust1", fails=True)
