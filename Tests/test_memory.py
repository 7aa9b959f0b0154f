"""The memory that runs take, as the kernel counts it."""

import os
import re

import pytest

from batch_runs import Batch

pytestmark = pytest.mark.skipif(
    bool(os.environ.get("HALFMOON_SANITIZE")), reason="sanitizers take memory"
)


def peak_mib(batch, *flags, **options):
    screen = batch.run("-overwrite", *flags, accident=("memory report",), **options)
    return max(int(size) for size in re.findall(r"VmHWM:\s+(\d+) kB", screen)) / 1024


@pytest.mark.parametrize("ranks", [1, pytest.param(4, marks=pytest.mark.full)])
def test_the_memory_estimate_covers_what_a_rank_takes(check, tmp_path, ranks):
    """Beyond what a tiny grid takes, which is the program itself."""
    batch = Batch(check, tmp_path, "star3d", {"vtk": "1 -1", "first_dt": 1e-6})
    cells = 100 if ranks == 1 else 160
    large, tiny = (peak_mib(batch, "-maxsteps", 1, "-xres", n, ranks=ranks) for n in (cells, 17))
    plan = batch.run("-check", "-xres", cells, "-ranks", ranks)
    estimate = float(re.search(r"per rank: (\S+) MiB", plan)[1])
    check.between("memory taken / estimate", (large - tiny) / estimate, 0.6, 1.1)


def test_a_group_takes_at_most_three_copies_of_its_moments(check, tmp_path):
    grid = {"X1-grid": "1 1 200 l+ 2", "X2-grid": "1 1 200 u 2", "first_dt": 1e-6}
    batch = Batch(check, tmp_path, "frozen2d", grid)
    few, many = (peak_mib(batch, "-maxsteps", 1, settings={"groups": n}) for n in (2, 22))
    one_copy = 20 * 2 * 4 * 200**2 * 8 / 2**20
    check.between("copies", (many - few) / one_copy, 2, 3)


@pytest.mark.parametrize(
    ("case", "cells"), [("implicit2d", 240), pytest.param("implicit3d", 48, marks=pytest.mark.full)]
)
def test_implicit_transport_takes_at_most_half_as_much_again(check, tmp_path, case, cells):
    """The tolerance is so tight that the mixing fills its whole history."""
    grid = {f"X{n}-grid": f"1 1 {cells} u 2" for n in range(1, int(case[-2]) + 1)}
    batch = Batch(check, tmp_path, case, grid | {"first_dt": 1e-6, "groups": 5})
    tight = {"mode": "equilibrium_first", "equilibrium_tolerance": 1e-5}
    implicit = peak_mib(batch, "-maxsteps", 1, settings=tight)
    explicit = peak_mib(batch, "-maxsteps", 1, settings={"transport": "explicit"})
    check.below("implicit over explicit", implicit / explicit, 1.5)
    estimate = float(re.search(r"per rank: (\S+) MiB", batch.run("-check", settings=tight))[1])
    check.between("memory taken / estimate", implicit / estimate, 0.6, 1.25)
