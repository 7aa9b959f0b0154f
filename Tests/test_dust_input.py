"""Dust that is missing something, or is unphysical, is refused by name."""

import shutil

import pytest

from tool_support import ROOT

DUST = ROOT / "Test_Problems/Dust"
WAVE, DRIFT, LIT = DUST / "Dusty_Wave", DUST / "Radial_Drift", DUST / "Settled_Disk"
CELL = DUST / "Relaxation"
EPSTEIN = {"stokes_number": "", "grain_size": 0.1, "grain_density": 2}

# The folder, the changes to its pluto.ini, and what the message says.
REFUSED = [
    (DRIFT, EPSTEIN | {"grain_size": ""}, ["grain_size", "radius, in cm"]),
    (DRIFT, EPSTEIN | {"grain_density": ""}, ["grain_density", "g/cm³"]),
    (DRIFT, EPSTEIN | {"grain_size": 0}, ["grain_size", "positive"]),
    (DRIFT, EPSTEIN | {"grain_size": "1 1 -1 1 1"}, ["grain_size", "positive"]),
    (DRIFT, EPSTEIN | {"grain_size": "nan"}, ["grain_size", "nan"]),
    (DRIFT, EPSTEIN | {"grain_size": 1e-10}, ["grain_size", "in cm"]),
    (DRIFT, EPSTEIN | {"grain_size": "1 2"}, ["grain_size", "species"]),
    (DRIFT, EPSTEIN | {"grain_density": 3000}, ["grain_density", "g/cm³"]),
    (DRIFT, {"stokes_number": ""}, ["needs its drag", "stokes_number"]),
    (DRIFT, {"stopping_time": 1}, ["stopping_time", "not both"]),
    (DRIFT, {"dust_to_gas": ""}, ["DUST_FLUID", "dust_to_gas"]),
    (DRIFT, {"dust_to_gas": "1 1 0 1 1"}, ["dust_to_gas", "positive"]),
    (DRIFT, {"dust_motion": "gas"}, ["dust_motion", "no species a fluid"]),
    (DRIFT, {"dust_alpha": 2}, ["dust_alpha", "cannot exceed 1"]),
    (WAVE, {"dust_to_gas": "1 " * 17}, ["17 dust fluids", "16"]),
    (WAVE, {"stopping_time": "", "stokes_number": 1}, ["stokes_number", "needs a star"]),
    (WAVE, {"dust_alpha": 1e-3}, ["dust_alpha", "dust_diffusivity"]),
    (WAVE, {"dust_profile": "settled"}, ["dust_profile", "vertical"]),
    (WAVE, {"sublimation": "yes"}, ["sublimation", "opacity_table"]),
    (LIT, {"dust_to_gas": "1e-5 3e-2 1"}, ["3 species", "its own table"]),
    (LIT, {"dust_to_gas": "1e-5 1e-2"}, ["dust_to_gas", "other ratios"]),
    (LIT, {"opacity_table": "small.txt 1e-5 lost.txt 3e-2"}, ["opacity_table", "lost.txt"]),
    (LIT, {"dust_profile": "settled", "dust_alpha": 0}, ["dust_profile", "dust_alpha"]),
    (LIT, {"sublimation": "yes", "sublimation_width": 50}, ["sublimation_width", "share"]),
    (LIT, {"sublimation": "yes", "sublimation_temperature": -1}, ["sublimation_temperature"]),
    (CELL, {"grain_size": "", "grain_density": ""}, ["dust_temperature", "grain_size"]),
    (CELL, {"dust_accommodation": 2}, ["dust_accommodation", "share"]),
    (CELL, {"gas_absorption": -1}, ["gas_absorption", "negative"]),
    (CELL, {"dust_motion": "fluid"}, ["dust_motion", "DUST_FLUID YES"]),
]


def refusal(launch):
    result = launch.capture(timeout=120)
    assert result.returncode == 1, result.stdout
    return result.stdout


@pytest.mark.parametrize(("folder", "settings", "words"), REFUSED)
def test_settings(check, folder, settings, words):
    text = refusal(check.prepare(folder=folder, settings=settings, flags=["-check"]))
    assert [word for word in words if word not in text] == [], text


HOOKS = """
#include "halfmoon.hpp"
void halfmoon::setup(Problem& problem) {
  const double fault = problem.parameter("AMPLITUDE");
  problem.sound_speed = [](Position) { return 1.0; };
  problem.initial = [](Position) { return Gas{.rho = 1}; };
  problem.boundary = [](const Ghost&, const Gas& inside) { return inside; };
  const auto pick = [=](int n, Position x) { return fault == n && x.x1 > 0.9 ? -1. : 1; };
  problem.initial_dust = [=](Position x, int, const DustState&) { return DustState{pick(1, x)}; };
  problem.stopping_time = [=](Position x, const Gas&, const DustState&, int) { return pick(2, x); };
  problem.dust_diffusivity = [=](Position x) { return pick(3, x); };
  problem.dust_abundance = [=](Position x, int) { return pick(4, x); };
  problem.dust_boundary = [=](const Ghost& ghost, int, const DustState&) {
    return DustState{pick(5, ghost.x)};
  };
}
"""


@pytest.mark.mpi
def test_hooks_that_fail_on_one_rank(check, tmp_path):
    folder = shutil.copytree(WAVE, tmp_path / "hooks")
    (folder / "init.cpp").write_text(HOOKS)
    settings = {"X1-beg": "userdef", "X1-end": "userdef", "WIND": "", "CARRIED": ""}
    names = ["initial_dust", "stopping_time", "dust_diffusivity", "dust_abundance", "dust_boundary"]
    for number, name in enumerate(names, 1):
        faulty = settings | {"AMPLITUDE": number}
        text = refusal(check.prepare(folder=folder, settings=faulty, ranks=2)).rpartition("rror")[2]
        assert name in text
        assert "-1" in text

    without = settings | {"dust_to_gas": "", "stopping_time": ""}
    launch = check.prepare(folder=folder, defines={"DUST_FLUID": "NO"}, settings=without)
    assert "`initial_dust`, which needs DUST_FLUID YES" in refusal(launch)
