"""PLUTO's FARGO folders, in the form of version 4.4 and in the older one."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest

NEW, OLD = (Path(__file__).parent / "init_c" / name for name in ("fargo", "fargo_old"))
ON = {"FARGO": "YES"}
GHOSTS = 3


def log_of(output):
    return (output.folder / "pluto.0.log").read_text()


def last_facts(output):
    return {name: float(value) for name, value in re.findall(r"fact (\w+) (\S+)", log_of(output))}


def ring_speeds(output):
    return np.fromfile(output.folder / f"wFargo.{output[-1].number:04d}.dbl")


def distance(found, expected):
    return abs(found["rho"] - expected["rho"]).sum() / abs(expected["rho"] - 1).sum()


def test_hooks_and_outputs_of_version_44_have_the_residual(check):
    output = check.run(folder=NEW)
    whole = check.run(folder=NEW, defines={"FARGO_OUTPUT_VTOT": "YES"})[-1]
    last, speeds = output[-1], ring_speeds(output)
    assert len(speeds) == 31 + 2 * GHOSTS
    np.testing.assert_array_equal(last["rho"], whole["rho"])
    np.testing.assert_allclose(last["vx2"] + speeds[GHOSTS:-GHOSTS, None], whole["vx2"], rtol=1e-14)
    assert last_facts(output) == {
        "force": pytest.approx(0.02, abs=0.015),
        "seen": last["vx2"][3, 0],
        "total": pytest.approx(whole["vx2"][3, 0], rel=1e-14),
        "ring": speeds[GHOSTS + 3],
        "cells": 97,
    }


def test_rings_are_averaged_unless_that_is_switched_off(check):
    averaged = check.run(folder=NEW, flags=["-maxsteps", 1])
    assert abs(averaged[-1]["vx2"].mean(axis=1)).max() < 1e-4
    fixed = check.run(folder=NEW, defines={"FARGO_NSTEP_AVERAGE": -1}, flags=["-maxsteps", 1])
    assert fixed[-1]["vx2"].mean(axis=1).max() > 5e-4
    assert not list(fixed.folder.glob("wFargo*"))


@pytest.mark.parametrize("averages", ["YES", "NO"])
def test_the_older_form_has_the_whole_velocity_and_the_same_flow(check, averages):
    old = check.run(folder=OLD, defines=ON | {"FARGO_AVERAGE_VELOCITY": averages})
    new = check.run(folder=NEW, defines={"FARGO_OUTPUT_VTOT": "YES"})
    assert "as up to PLUTO 4.3" in log_of(old)
    assert distance(old[-1], new[-1]) < 0.01
    np.testing.assert_allclose(old[-1]["vx2"], new[-1]["vx2"], atol=1e-3)
    facts = last_facts(old)
    assert facts["seen"] == old[-1]["vx2"][3, 0]
    kepler = old.grid.x1[3] ** -0.5
    assert facts["ring"] == pytest.approx(kepler, rel=5e-3 if averages == "YES" else 1e-12)


def test_a_makefile_proves_fargo_and_a_branch_does_not(check, tmp_path):
    folder = shutil.copytree(OLD, tmp_path / "folder")
    (folder / "makefile").write_text("# CFLAGS +=  -DFARGO\n")
    plain = check.run(folder=folder)
    assert "FARGO is on" not in log_of(plain)
    (folder / "makefile").write_text("CFLAGS +=  -DFARGO\ninclude $(SRC)/Fargo/makefile\n")
    shifted = check.run(folder=folder)
    assert plain[-1].step > 3 * shifted[-1].step
    np.testing.assert_array_equal(shifted[-1]["rho"], check.run(folder=OLD, defines=ON)[-1]["rho"])


def test_restart_from_outputs_needs_the_rings_speeds(check, tmp_path):
    straight = check.run(folder=NEW)
    out = shutil.copytree(straight.folder, tmp_path / "copy")
    for checkpoint in out.glob("*.ckpt"):
        checkpoint.unlink()
    resumed = check.run(folder=NEW, out=out, flags=["-restart", 1])
    np.testing.assert_allclose(resumed[-1]["rho"], straight[-1]["rho"], rtol=1e-6)

    for file in (*out.glob("*.ckpt"), out / "wFargo.0001.dbl"):
        file.unlink()
    result = check.prepare(folder=NEW, out=out, flags=["-restart", 1]).capture()
    assert result.returncode == 1
    assert "wFargo.0001.dbl" in result.stdout
