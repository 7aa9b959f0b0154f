"""Checkpoints of every format that was ever released must still open. Never renew these files."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import halfmoon
from batch_runs import Batch

STORED = Path(__file__).parent / "checkpoints"
SETTINGS = {"X1-grid": "1 1 7 l+ 2", "X2-grid": "1 1 5 u 2", "dbl": "-1 3", "tstop": 0.03}


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("case", ["mhd2d", "star2d"])
def test_format_1(check, tmp_path, case, ranks):
    """Both have face fields, and star2d has three groups of half moments."""
    stored = STORED / "format1" / case
    assert (stored / "dbl.0001.ckpt").read_bytes().startswith(b"Halfmoon checkpoint\nformat 1\n")
    settings = SETTINGS | ({"write_sectors": "yes"} if case == "star2d" else {})
    batch = Batch(check, tmp_path / "run", case, settings)
    shutil.copytree(stored, batch.folder)

    # A format that is new to the run shows the state as it was loaded.
    batch.run("-restart", "-maxsteps", 3, ranks=ranks, settings={"tab": "1 -1"})
    then = halfmoon.Output(batch.folder)[1]
    table = np.loadtxt(batch.folder / "data.0000.tab")
    for name, column in zip(batch.index("tab")[0][6:], table.T[2:], strict=True):
        scale = np.abs(then[name]).max()
        np.testing.assert_allclose(column, then[name].ravel(), 0, 1e-11 * scale, err_msg=name)

    # Later solvers may differ a little from the one that took the first three steps.
    batch.run("-restart", ranks=ranks)
    straight = Batch(check, tmp_path / "straight", case, settings)
    straight.run()
    resumed, expected = halfmoon.load(batch.folder), halfmoon.load(straight.folder)
    assert resumed.time == expected.time == 0.03
    for name in ("rho", "prs", "Bx1", "Bx2", *["enr"] * (case == "star2d")):
        scale = np.abs(expected[name]).max()
        np.testing.assert_allclose(resumed[name], expected[name], 0, 0.01 * scale, err_msg=name)
