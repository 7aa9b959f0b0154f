"""What an init.c sees and does: structures, hooks, helpers, and what is mapped or refused."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest

import halfmoon
from halfmoon.magnetic import divergence_error

PROBLEMS = Path(__file__).parent / "init_c"
INTERFACE, GAS, FIELD, SWEEPS = (PROBLEMS / x for x in ("interface", "gas", "field", "sweeps"))
GAS_CASES = re.findall(r"^  (\w+)", (GAS / "cases.h").read_text(), re.M)
OUTFLOW = dict.fromkeys(("X1-beg", "X1-end", "X2-beg", "X2-end"), "outflow")


def log_of(output):
    return (output.folder / "pluto.0.log").read_text()


def failure(check, **options):
    result = check.prepare(**options).capture()
    assert result.returncode == 1, result.stdout
    return result.stdout


@pytest.mark.parametrize("ranks", [1, pytest.param(3, marks=pytest.mark.mpi)])
def test_structures_and_helpers(check, ranks):
    output = check.run(folder=INTERFACE, ranks=ranks, settings={"flt": "1e9 -1 single_file"})
    log, first = log_of(output), output[0]
    facts = {name: float(value) for name, value in re.findall(r"fact (\w+) (\S+)", log)}
    solid_angle = 2 * np.pi * (np.cos(0.5) - np.cos(1.5))
    energy = first["prs"] / 0.4 + first["rho"] * 0.5**2 / 2
    assert facts == {
        "volume": pytest.approx(solid_angle * (27 - 1) / 3),
        "energy": pytest.approx((energy * first.grid.volumes()).sum()),
        "inner_area": pytest.approx(solid_angle),
        "cone_area": pytest.approx(np.pi * np.sin(1.5) * (9 - 1)),
        "cells": 12 * 6 * 8,
        "first": 10,
        "unit_velocity": pytest.approx(1.4e6),
        "outer_radius": 3,
        "last_edge": 3,
        "ghost_ratio": 0.25,
        "contiguous": 123 + 102,
        "uniform_mean": pytest.approx(2, abs=0.03),
        "gaussian_variance": pytest.approx(4, abs=0.3),
        "bessel": pytest.approx(0, abs=1e-14),
        "last_time": 1e-3,
    }
    assert output.units.velocity == pytest.approx(1.4e6)
    assert "warning" not in log

    edges, phi = first.grid.edges[0], first.grid.x3
    centroids = 0.75 * np.diff(edges**4) / np.diff(edges**3)
    np.testing.assert_allclose(first["rho"][:, 0, 0], centroids, rtol=1e-10)
    np.testing.assert_allclose(first["prs"][0, 0], 1 + 0.25 * np.sin(phi), rtol=1e-10)
    np.testing.assert_allclose(first["vx"][3, 2], -0.5 * np.sin(phi), rtol=1e-10)
    for snapshot in (first, output[-1]):  # the slope needs ghosts
        pressure = snapshot["prs"]
        assert (snapshot["slope"] == np.roll(pressure, -1, 2) - np.roll(pressure, 1, 2)).all()
    assert "tr1" in first
    assert "tr1" not in halfmoon.Output(output.folder, "flt")[0]


def test_input_data_from_another_geometry(check, tmp_path):
    folder = Path(shutil.copytree(INTERFACE, tmp_path / "problem"))
    axes = [np.linspace(-5, 5, cells + 1) for cells in (10, 11, 12)]
    lines = ["# GEOMETRY:   CARTESIAN"]
    for edges in axes:
        cells = len(edges) - 1
        lines += [str(cells), *(f"{n + 1} {edges[n]} {edges[n + 1]}" for n in range(cells))]
    (folder / "grid0.out").write_text("\n".join(lines))
    z, y, x = np.meshgrid(*((e[1:] + e[:-1]) / 2 for e in reversed(axes)), indexing="ij")
    values = np.concatenate([np.zeros(7), (40 + x + 2 * y + 3 * z).ravel()]).astype(">f4")
    values.tofile(folder / "rho0.flt")
    options = {"folder": folder, "defines": {"DENSITY_FILE": '"rho0.flt"'}}

    first = check.run(**options)[0]
    r, theta, phi = first.grid.mesh()
    exact = 40 + r * (np.sin(theta) * (np.cos(phi) + 2 * np.sin(phi)) + 3 * np.cos(theta))
    np.testing.assert_allclose(first["rho"], exact, rtol=1e-6)

    values[:-1].tofile(folder / "rho0.flt")
    assert "rho0.flt does not hold the 1320 values" in failure(check, **options)


def gas_case(name):
    return {"folder": GAS, "settings": {"CASE": GAS_CASES.index(name)}}


@pytest.mark.parametrize("case", ["GROWING_PULL", "STAGE_AWARE_PULL"])
def test_potential_follows_the_time_of_each_stage(check, case):
    last = check.run(**gas_case(case))[-1]
    np.testing.assert_allclose(last["vx1"], 0.2**2 / 2, rtol=1e-10)


def test_potential_that_starts_to_change_late(check):
    output = check.run(**gas_case("LATE_PULL"))
    start = float(re.search(r"pulled from (\S+)", log_of(output))[1])
    assert 0 < start < 0.2
    np.testing.assert_allclose(output[-1]["vx1"], 0.2 - start, rtol=1e-10)


def test_acceleration_sees_the_gas(check):
    output = check.run(**gas_case("DRAG"))
    np.testing.assert_allclose(output[-1]["vx2"], np.exp(-3 * 0.2), rtol=2e-4)
    assert "evaluated at every stage" not in log_of(output)


@pytest.mark.parametrize(
    ("defines", "accelerations"),
    [
        ({"DIMENSIONS": 1}, (1, 1, 1)),
        ({"DIMENSIONS": 2}, (1, 2 + 10, 2)),
        ({"DIMENSIONS": 3}, (1, 2 + 10, 3)),
        ({"DIMENSIONS": 3, "INCLUDE_JDIR": "NO"}, (1, 3, 3)),
    ],
)
def test_forces_see_the_direction_of_each_sweep(check, defines, accelerations):
    output = check.run(folder=SWEEPS, defines=defines)
    for axis, acceleration in enumerate(accelerations, start=1):
        np.testing.assert_allclose(output[-1][f"vx{axis}"], 0.1 * acceleration, rtol=1e-12)
    assert "cooling stops at 50 K, by 0.1 a step" in log_of(output)


def test_viscosity_that_depends_on_the_sweep_is_refused(check):
    message = failure(check, folder=SWEEPS, defines={"VISCOSITY": "EXPLICIT"})
    assert "Visc_nu() that depends on g_dir is not implemented" in message


@pytest.mark.mpi
def test_ranks_share_out_one_random_sequence_and_never_repeat_each_other(check):
    def draws(ranks, offset):
        folder = check.run(folder=SWEEPS, ranks=ranks, settings={"OFFSET": offset}).folder
        logs = [(folder / f"pluto.{rank}.log").read_text() for rank in range(ranks)]
        return [re.findall(r"drew (\S+)", log) for log in logs], logs[0]

    (serial,), _ = draws(1, 8)
    ranks, _ = draws(3, 8)
    assert [number for numbers in ranks for number in numbers[:8]] == serial
    assert len({number for numbers in ranks for number in numbers}) == 3 * 24
    ranks, log = draws(2, 0)
    assert ranks == [serial, serial]
    assert "has no offset, so ranks that give the same seed draw the same numbers" in log


def test_viscosity(check):
    output = check.run(**gas_case("SHEAR"))
    decay = abs(output[-1]["vx2"]).mean() / abs(output[0]["vx2"]).mean()
    assert decay == pytest.approx(np.exp(-0.05 * (2 * np.pi) ** 2 * 0.2), rel=3e-3)


def test_local_sound_speed_balances_the_density(check):
    # With one sound speed this gas would reach a velocity of 0.15.
    assert abs(check.run(**gas_case("LOCAL_SOUND_SPEED"))[-1]["vx1"]).max() < 2e-3


@pytest.mark.parametrize(
    ("case", "message"),
    [
        ("BAROTROPIC_SOUND_SPEED", r"SoundSpeed2\(\) that depends on the density"),
        ("CHANGED_CONSTANT", r"g_isoSoundSpeed is 0.6 after Analysis\(\), but was 0.5"),
        ("QUIT", r"init.c:\d+ called QUIT_PLUTO\(3\).*the planet has left the grid"),
    ],
)
def test_code_that_stops_the_run(check, case, message):
    assert re.search(message, failure(check, **gas_case(case)))


def test_missing_hook_is_named(check):
    message = failure(check, folder=FIELD, defines={"BODY_FORCE": "VECTOR"})
    assert "BODY_FORCE VECTOR needs BodyForceVector()" in message


def assert_initial_field(snapshot):
    x, y = snapshot.grid.mesh()[:2]
    np.testing.assert_allclose(snapshot["Bx1"], 0.5 + y, rtol=1e-11)
    np.testing.assert_allclose(snapshot["Bx2"], 0.3 + x, rtol=1e-11)


def test_staggered_boundary_equals_the_keyword(check):
    by_hand, keyword = check.run(folder=FIELD), check.run(folder=FIELD, settings=OUTFLOW)
    assert_initial_field(by_hand[0])
    assert abs(keyword[-1]["Bx2"] - keyword[0]["Bx2"])[0].max() > 0.05
    for name in keyword[-1]:
        np.testing.assert_array_equal(by_hand[-1][name], keyword[-1][name])


def test_mapped_methods(check):
    defines = {
        "DIVB_CONTROL": "DIV_CLEANING",
        "ASSIGN_VECTOR_POTENTIAL": "NO",
        "TIME_STEPPING": "HANCOCK",
    }
    output = check.run(folder=FIELD, defines=defines, settings={"CFL": 0.9})
    assert_initial_field(output[0])
    last = output[-1]
    divergence = 16 * np.diff(last["Bx1s"], axis=0) + 12 * np.diff(last["Bx2s"], axis=1)
    assert abs(divergence).max() < 1e-12
    for remark in ("HANCOCK.*RK2", "DIV_CLEANING.*CONSTRAINED_TRANSPORT", "AMR and FARGO"):
        assert re.search(remark, log_of(output))

    cleaned = check.run(folder=FIELD, defines=defines, settings={"DIVERGENCE": 1})
    assert "projected out" in log_of(cleaned)
    assert divergence_error(cleaned[-1]) < 1e-10


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        ("COOLING", "SNEq", "chemistry"),
        ("PARTICLES", "PARTICLES_CR", "particles"),
        ("PHYSICS", "RMHD", "relativity"),
        ("HALL_MHD", "EXPLICIT", "Hall effect"),
        ("EOS", "PVTE_LAW", "equation of state"),
    ],
)
def test_missing_module_is_refused_by_name(check, key, value, cause):
    with pytest.raises(halfmoon.Error, match=f"{cause} (is|are) not implemented"):
        check.prepare(folder=FIELD, defines={key: value})
