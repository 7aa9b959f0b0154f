"""Runs the GoogleTest programs: one for each folder of Tests/unit."""

import subprocess
from pathlib import Path

import pytest

from halfmoon._launch import environment, launcher
from halfmoon._library import library

UNIT = Path(__file__).parent / "unit"
MODULES = sorted({file.parent.name for file in UNIT.glob("*/*.cpp")})
PARALLEL = sorted({f.parent.name for f in UNIT.glob("*/*.cpp") if "(Parallel" in f.read_text()})


def run(module, folder, ranks, pattern):
    program = library().make_program(f"unit_{module}")
    command = [*launcher(ranks), program, "--gtest_brief=1", f"--gtest_filter={pattern}"]
    subprocess.run(command, cwd=folder, env=environment(ranks), check=True, timeout=1800)


@pytest.mark.parametrize("module", MODULES)
def test_unit(module, tmp_path):
    run(module, tmp_path, 1, "*")


@pytest.mark.mpi
@pytest.mark.parametrize(("module", "ranks"), [(m, n) for m in PARALLEL for n in (2, 3)])
def test_parallel_suites(module, ranks, tmp_path):
    run(module, tmp_path, ranks, "Parallel*")
