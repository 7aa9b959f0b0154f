"""The keys and tables of diffusion and cooling do what they say, and bad ones are refused."""

import numpy as np
import pytest

from halfmoon._constants import ATOMIC_MASS, AU, BOLTZMANN
from test_diffusion_restarts import FIELD, PROBLEMS, WAVE
from test_pluto_interface import failure, log_of

WIND, COOLING = PROBLEMS / "Disk/Magnetic_Wind", PROBLEMS / "HD/Thin_Cooling"
AXIS, RING = PROBLEMS / "MHD/Across_The_Axis", PROBLEMS / "Diffusion/Ring_Of_Field"
UNITS = {"UNIT_DENSITY": 1e-12, "UNIT_LENGTH": "CONST_au", "UNIT_VELOCITY": 1e5}
DIFFUSIVITY, GAUSS = AU * 1e5, np.sqrt(4 * np.pi * 1e-12) * 1e5


def assert_same_wave(a, b, tolerance=1e-9):
    assert np.ptp(a[-1]["Bx2"]) < 0.9 * np.ptp(a[0]["Bx2"])
    np.testing.assert_allclose(a[-1]["Bx2"], b[-1]["Bx2"], atol=tolerance * np.ptp(a[0]["Bx2"]))


def test_the_keys_are_in_cgs_and_the_cap_holds(check):
    hook = check.run(folder=WAVE)
    key = {"OHMIC": 0, "ohmic_diffusivity": 0.05 * DIFFUSIVITY}
    assert_same_wave(hook, check.run(folder=WAVE, defines=UNITS, settings=key))
    assert_same_wave(hook, check.run(folder=WAVE, settings={"OHMIC": 7, "diffusivity_cap": 0.05}))


@pytest.mark.parametrize("term", ["OHMIC", "AMBIPOLAR"])
def test_a_table_of_power_laws_is_exact(check, tmp_path, term):
    """The wave is so weak that the gas keeps its temperature. Without a disk, μ is 1."""
    kelvin = 0.3 * ATOMIC_MASS * 1e10 / BOLTZMANN
    nodes = [(rho, t) for t in (1000, 3, 20) for rho in (1e-14, 1e-9)]
    eta = [0.05 * DIFFUSIVITY * (rho / 1e-12) ** -0.5 * (t / kelvin) ** 1.5 for rho, t in nodes]
    np.savetxt(tmp_path / "table.txt", np.column_stack([nodes, eta, np.divide(eta, GAUSS**2)]))
    key = {"OHMIC": "RESISTIVITY", "AMBIPOLAR": "AMBIPOLAR_DIFFUSION"}[term]
    defines = UNITS | {"RESISTIVITY": "NO", key: "EXPLICIT"}
    weak = {"AMPLITUDE": 1e-4, "OHMIC": 0}
    table = weak | {"diffusivity_table": tmp_path / "table.txt"}
    hook, tabulated = (
        check.run(folder=WAVE, defines=defines, settings=x) for x in (weak | {term: 0.05}, table)
    )
    assert_same_wave(hook, tabulated, 1e-6)


def test_the_elsasser_number(check, tmp_path):
    """Against a hook with η = v_A²/(Am Ω), on a spherical grid about a star with GM = 4."""
    (tmp_path / "folder").mkdir()
    for name in ("definitions.h", "pluto.ini"):
        (tmp_path / "folder" / name).write_text((FIELD / name).read_text())
    (tmp_path / "folder/init.cpp").write_text("""#include "halfmoon.hpp"
    void halfmoon::setup(Problem& problem) {
      problem.initial = [](Position x) {
        return Gas{.rho = 100, .prs = 100, .B = {0, 0, 3 + std::sin(6 * x.x1)}}; };
      if (problem.parameter("AMBIPOLAR") == 0) return;
      problem.ambipolar_diffusivity = [](Position x, const Gas& gas, double) {
        const double frequency = 2 * std::pow(x.x1 * std::sin(x.x2), -1.5);
        return gas.B[2] * gas.B[2] / (gas.rho * 0.5 * frequency); };
    }""")
    defines = {"GEOMETRY": "SPHERICAL", "RESISTIVITY": "NO", "AMBIPOLAR_DIFFUSION": "EXPLICIT"}
    settings = {"X1-grid": "1 1 24 u 2", "X2-grid": "1 0.6 8 u 1.2", "tstop": 0.05}
    settings |= dict.fromkeys(("X1-beg", "X1-end", "X2-beg", "X2-end"), "outflow")
    key, hook = (
        check.run(folder=tmp_path / "folder", defines=defines, settings=settings | x)
        for x in ({"ambipolar_elsasser": 0.5, "star_mass": 4}, {"AMBIPOLAR": 1})
    )
    assert abs(hook[-1]["Bx3"] - hook[0]["Bx3"]).max() > 0.1
    np.testing.assert_allclose(key[-1]["Bx3"], hook[-1]["Bx3"], rtol=1e-10)


@pytest.mark.parametrize(
    ("folder", "defines", "settings", "cause"),
    [
        (WAVE, {"HALL_MHD": "EXPLICIT"}, {}, "the Hall effect is not implemented"),
        (WAVE, {"PHYSICS": "HD"}, {"Solver": "hll"}, "it needs PHYSICS MHD"),
        (WAVE, {"RESISTIVITY": "IMPLICIT"}, {}, "'IMPLICIT' is not one of"),
        (WAVE, {"RESISTIVITY": "NO"}, {}, "needs RESISTIVITY"),
        (WAVE, {}, {"OHMIC": 0}, "needs the problem to set `ohmic_diffusivity`"),
        (WAVE, {}, {"ohmic_diffusivity": -1}, "ohmic_diffusivity '-1'"),
        (WAVE, {}, {"ambipolar_elsasser": 1}, "it needs AMBIPOLAR_DIFFUSION"),
        (WAVE, {}, {"diffusivity_table": WIND / "diffusivities.txt"}, "needs the UNIT_"),
        (WAVE, {"THERMAL_CONDUCTION": "EXPLICIT"}, {}, "needs the problem to set `conductivity`"),
        (WAVE, {"BACKGROUND_FIELD": "YES"}, {}, "needs the problem to set `background_field`"),
        (WAVE, {"RESISTIVITY": "RK_LEGENDRE", "RKL_ORDER": 3}, {}, "RKL_ORDER '3'"),
        (RING, {}, {"TOP_SPEED": -1}, "The `conductivity` hook gives -"),
        (RING, {"EOS": "ISOTHERMAL"}, {}, "it needs EOS IDEAL"),
        (COOLING, {"COOLING": "MINEq"}, {}, "chemistry is not implemented"),
        (COOLING, {"COOLING": "POWER_LAW"}, {"COOLING_TIME": 1}, "needs COOLING TABULATED"),
        (COOLING, {}, {"cooling_table": "lost.dat"}, "lost.dat"),
        (WAVE, {"COOLING": "TABULATED"}, {}, "needs a file cooltable.dat"),
    ],
)
def test_bad_settings(check, folder, defines, settings, cause):
    assert cause in failure(check, folder=folder, defines=defines, settings=settings)


@pytest.mark.parametrize(
    ("key", "text", "cause"),
    [
        ("diffusivity_table", "1e-12 10 1 1\n1e-10 20 1 1", "each density needs each temperature"),
        ("diffusivity_table", "1e-12 10 1 1\n1e-12 10 2 2", "line 1 has the same"),
        ("diffusivity_table", "1e-12 10 0 1", "must be positive"),
        ("diffusivity_table", "1e12 10 1 1", "not a number"),
        ("diffusivity_table", "1e-12 10 1", "expected"),
        ("cooling_table", "1e5 1e-22\n1e4 1e-22", "must rise"),
        ("cooling_table", "4 -22\n5 -21", "far too much"),
        ("cooling_table", "1e4 1e-22", "at least two rows"),
    ],
)
def test_bad_tables(check, tmp_path, key, text, cause):
    (tmp_path / "table.txt").write_text(text + "\n")
    folder = COOLING if key == "cooling_table" else WIND
    assert cause in failure(check, folder=folder, settings={key: tmp_path / "table.txt"})


@pytest.mark.parametrize(("asked", "taken"), [(12, 8), (64, 32)])
def test_chunks_that_do_not_fit_get_smaller(check, asked, taken):
    runs = [
        check.run(folder=AXIS, defines={"RING_AVERAGE": n}, settings={"tstop": 0.01})
        for n in (asked, taken)
    ]
    assert f"runs as {taken}," in log_of(runs[0])
    np.testing.assert_array_equal(runs[0][-1]["rho"], runs[1][-1]["rho"])
