"""PLUTO's files for diffusion and cooling, its older forms, and its library."""

import re
import shutil

import numpy as np
import pytest
from scipy import special

import halfmoon
from test_pluto_interface import PROBLEMS, failure, log_of

MODULES, OLDER, LIBRARY = (PROBLEMS / x for x in ("modules", "older", "library"))
K2 = (2 * np.pi) ** 2
METHODS = ["EXPLICIT", "RK_LEGENDRE"]
MAGNET = {"MAGNET": 1, "X1-grid": "1 0 61 u 1", "X2-grid": "1 0 59 u 1", "tstop": 0.04}
MAGNET |= dict.fromkeys(("X1-beg", "X1-end", "X2-beg", "X2-end"), "outflow")
MAGNET |= {"dbl": "0.01 -1 single_file"}
CLEANED = {"DIVB_CONTROL": "DIV_CLEANING", "INTERNAL_BOUNDARY": "YES"}


def decay_rate(output, name):
    first, last = (np.ptp(state[name]) for state in (output[0], output[-1]))
    return np.log(first / last) / (K2 * output[-1].time)


def facts(output):
    lines = re.findall(r"fact (\w+) (.*)", log_of(output))
    return {name: [float(x) for x in values.split()] for name, values in lines}


@pytest.mark.parametrize("method", METHODS)
def test_each_component_of_the_current_has_its_resistivity(check, method):
    output = check.run(folder=MODULES, defines={"RESISTIVITY": method}, settings={"FIELD_WAVE": 1})
    assert decay_rate(output, "Bx3") == pytest.approx(0.02, rel=3e-3)
    # The mean of sin⁴ over that of sin² is 3/4.
    first, last = (np.std(state["Bx2"]) for state in (output[0], output[-1]))
    assert np.log(first / last) / (K2 * 0.5) == pytest.approx(0.75e-4, rel=0.02)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("background", ["NO", "YES"])
def test_ambipolar_diffusion_and_conduction_see_the_whole_field(check, method, background):
    defines = {"AMBIPOLAR_DIFFUSION": method, "THERMAL_CONDUCTION": method}
    settings = {"FIELD_WAVE": 1, "HEAT_WAVE": 1}
    output = check.run(
        folder=MODULES, defines=defines | {"BACKGROUND_FIELD": background}, settings=settings
    )
    assert decay_rate(output, "Bx2") == pytest.approx(0.04, rel=3e-3)
    assert decay_rate(output, "prs") == pytest.approx(0.04, rel=3e-3)


def test_a_key_stands_in_for_a_missing_file(check, tmp_path):
    folder = shutil.copytree(MODULES, tmp_path / "folder")
    for name in ("res_eta.c", "ambipolar_eta.c"):
        (folder / name).unlink()
    settings = {"FIELD_WAVE": 1, "ohmic_diffusivity": 0.03}
    output = check.run(folder=folder, defines={"RESISTIVITY": "EXPLICIT"}, settings=settings)
    assert decay_rate(output, "Bx2") == pytest.approx(0.03, rel=3e-3)
    message = failure(check, folder=folder, defines={"AMBIPOLAR_DIFFUSION": "EXPLICIT"})
    assert "Ambipolar_eta" in message


def test_radiat_and_split_source_each_act_once(check):
    last = check.run(folder=MODULES, defines={"COOLING": "TABULATED"}, settings={"DRAG": 1e-7})[-1]
    exact = 1 / (1 + 1.5 * last.grid.mesh()[0] * last.time)
    np.testing.assert_allclose(last["prs"], exact, rtol=1e-4)
    np.testing.assert_allclose(last["vx3"], 1e-7 * np.exp(-last.time), rtol=1e-6)


def test_a_magnet_that_counts_on_divergence_cleaning(check):
    """The cut dipole is projected, and the magnet's field follows the hook."""
    output = check.run(folder=MODULES, defines=CLEANED, settings=MAGNET)
    assert "projected out" in log_of(output)
    x, y = output.grid.mesh()
    z = (x - 0.5) + 1j * (y - 0.5)
    for state in (output[0], output[-1]):
        divergence = 61 * np.diff(state["Bx1s"], axis=0) + 59 * np.diff(state["Bx2s"], axis=1)
        assert abs(divergence[abs(z) >= 0.1]).max() < 1e-8
        np.testing.assert_allclose(state["Bx2"][abs(z) < 0.06], 1 + state.time, rtol=5e-3)
    far = abs(z) > 0.2
    found, dipole = (output[0]["Bx1"] - 1j * output[0]["Bx2"])[far], 0.01j / z[far] ** 2
    assert abs(found - dipole).sum() < 0.1 * abs(dipole).sum()


TODAY = [
    (r"\breal\b", "double"),
    (r"\bDN\b", "RHO"),
    (r"\b([VB])X\b", r"\1X1"),
    (r"\b([VB])Y\b", r"\1X2"),
    (r"\b([VB])Z\b", r"\1X3"),
    (r"\*g_i", "g_i"),
    (r"g_unitLength = 3e10;|void Analysis[\s\S]*|void ChangeDumpVar.*", ""),
    (r"double \*\*v, double \*cs2, double \*h", "const State *p"),
    (r"cs2\[", "p->a2["),
    (r"ETA_Func(.*)double \*eta", r"Resistive_eta\1double *J, double *eta"),
    ("eta_visc_func", "Visc_nu"),
    (r"grid\[IDIR\]\.x", "grid->x[IDIR]"),
    (r"box->ib\b", "box->ibeg"),
    ("void Init", "double Profile(double r);\nvoid Init"),
]


def test_the_older_forms_mean_what_todays_do(check, tmp_path):
    folder = shutil.copytree(OLDER, tmp_path / "today", ignore=shutil.ignore_patterns("proto*"))
    code = (OLDER / "init.c").read_text()
    for old, new in TODAY:
        code, count = re.subn(old, new, code)
        assert count, old
    (folder / "init.c").write_text(code)
    older = check.run(folder=OLDER, settings={"analysis": "1e9 -1"})
    today = check.run(folder=folder)
    for name in today[-1]:
        np.testing.assert_array_equal(older[-1][name], today[-1][name], name)
    assert abs(older[-1]["Bx3"] / older[0]["Bx3"] - 1).max() > 0.1
    assert facts(older) == {
        "volume": pytest.approx([26 / 3 * (np.cos(0.5) - np.cos(1.5))]),
        "area": pytest.approx([9 * np.sin(1.5)]),
        "cells": [7],
        "length": [3e10],
    }
    assert older.units.length == 3e10
    warnings = "\n".join(re.findall("warning.*", log_of(older)))
    for doubt in ("CFL", "X3-grid", "local_make", "prototypes.h", "tab"):
        assert doubt in warnings


def test_the_library(check):
    found = facts(check.run(folder=LIBRARY))
    nodes, weights = special.roots_legendre(3)
    bessel = [special.i0(1.5), special.i1(-1.5), *special.kn([0, 1, 3], 1.5)]
    cube = [8, 12, 6, 1]  # (1 + 2t)³
    exact = {
        "brackets": [0, 0.739085133215, 0.739085133215, 1],
        "system": [3, 4],
        "quadratic": [0, -2, 3],
        "cubic": [0, -2, 1, 3],
        "quartic": [0, -2, -1, 1, 3],
        "ode": [np.sin(2)] * 2,
        "quadrature": [np.sin(2) - 2, 4 / 3],
        "gauss": [*nodes, *weights],
        "bessel": bessel,
        "lu_status": [1],
        "lu": [1, 2, 3, -21],
        "qr": [1, 2, 3, 0],
        "elimination": [1, 2, 3],
        "identity": np.eye(3).ravel(),
        "tridiagonal": [1, 4, 9, 16, 25],
        "spline": cube,
        "monotone": cube,
        "lists": [1, 3, 3, 2],
        "table": [0, 21, 7],
        "ghost": [-2],
        "differences": [0.5, 0.5, 2, 0],
        "lengths": [0.25, 0.5 * 1.375, 0.25],
        "limiters": [1, 1.6, 2],
        "conserved": [4, 15],
        "parameter": [1.5, 0, 2],
    }
    assert found == {name: pytest.approx(values, abs=1e-6) for name, values in exact.items()}


def with_code(tmp_path, code):
    folder = shutil.copytree(MODULES, tmp_path / "folder")
    (folder / "init.c").write_text((MODULES / "init.c").read_text() + code)
    return folder


def test_a_name_of_the_solver_gets_our_words(check, tmp_path):
    folder = with_code(tmp_path, "void InitDomain(Data *d, Grid *grid) { CT_CheckDivB(d, grid); }")
    with pytest.raises(halfmoon.Error, match="CT_CheckDivB") as error:
        check.prepare(folder=folder)
    assert "undefined reference" not in str(error.value)


def test_a_folders_own_name_hides_ours(check, tmp_path):
    code = """static int Brent(int x) { return 2 * x; }
              void InitDomain(Data *d, Grid *grid) { print("fact own %d\\n", Brent(4)); }"""
    assert facts(check.run(folder=with_code(tmp_path, code)))["own"] == [8]


def test_a_file_of_another_machine_is_found_in_the_folder(check, tmp_path):
    code = """void InitDomain(Data *d, Grid *grid) {
                print("fact read %d\\n", fgetc(fopen("/no/such/home/table.txt", "r"))); }"""
    folder = with_code(tmp_path, code)
    (folder / "table.txt").write_text("A")
    output = check.run(folder=folder)
    assert facts(output)["read"] == [65]
    assert "whose folder does not exist" in log_of(output)
