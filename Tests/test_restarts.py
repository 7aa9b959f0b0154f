"""The same bits on any number of ranks and across restarts, and nothing lost in an accident."""

import itertools
import re
import shlex
import shutil
import signal
import struct
import subprocess
from pathlib import Path

import numpy as np
import pytest

import halfmoon
from batch_runs import ALL_FORMATS, CASES, Batch, differing_files

QUICK_RANKS = {
    "mhd1d": [3],
    "mhd2d": [4, 7],
    "mhd3d": [8],
    "star1d": [7],
    "star2d": [6],
    "star3d": [5, 8],
    "frozen2d": [2],
    "implicit2d": (4,),
    "implicit3d": (3,),
    "rays2d": (4,),
    "rays3d": (8,),
}


def all_formats(case):
    return ALL_FORMATS | ({} if case.endswith("3d") else {"tab": "1 -1"})


@pytest.mark.hdf5
@pytest.mark.parametrize("case", CASES)
def test_any_number_of_ranks_writes_the_same_bytes(check, tmp_path, case):
    one = Batch(check, tmp_path / "1", case, all_formats(case))
    one.run()
    assert one.steps()[-1] > 5
    for ranks in range(2, 9) if check.full else QUICK_RANKS[case]:
        many = Batch(check, tmp_path / str(ranks), case, all_formats(case))
        # Left to itself, the program would rather not cut the rays and rows along x1.
        split = {4: [2, 2], 6: [3, 2], 8: [2, 2, 2]}.get(ranks, [])
        many.run(*(["-dec", *split] if len(split) == int(case[-2]) else []), ranks=ranks)
        assert differing_files(one, many) == [], ranks


@pytest.mark.hdf5
@pytest.mark.parametrize("case", CASES)
def test_a_split_run_equals_the_straight_run(check, tmp_path, case):
    straight = Batch(check, tmp_path / "straight", case, all_formats(case))
    straight.run()
    split = Batch(check, tmp_path / "split", case, all_formats(case))
    split.run(accident=("SIGTERM", 2))
    split.run("-restart", ranks=3)
    assert differing_files(straight, split) == []

    for flags in (["-restart", 0], ["-restart", 2], ["-h5restart", 1]):
        (split.folder / "data.0003.dbl").unlink()
        split.run(*flags)
        assert differing_files(straight, split) == [], flags


@pytest.fixture
def straight(check, tmp_path):
    batch = Batch(check, tmp_path / "straight")
    batch.run()
    return batch


@pytest.fixture
def batch(check, tmp_path):
    return Batch(check, tmp_path / "run")


@pytest.mark.parametrize(
    ("cause", "ranks", "status"),
    [("SIGTERM", 2, "interrupted"), ("SIGUSR1", 1, "interrupted"), ("stop file", 2, "stopped")],
)
def test_a_request_to_stop_leaves_a_checkpoint(straight, batch, cause, ranks, status):
    screen = batch.run(ranks=ranks, accident=(cause, 3, 300))
    assert f"{cause} at step 4" in screen
    assert batch.status() == status
    assert "stop.ckpt at step 4" in batch.run("-restart")
    assert differing_files(straight, batch) == []


def test_the_wall_clock_limit_leaves_a_checkpoint(straight, batch):
    assert "Stopped by the wall-clock limit" in batch.run(
        "-walltime", "1s", accident=("nap", 3, 1000)
    )
    assert batch.status() == "interrupted"
    batch.run("-restart")
    assert differing_files(straight, batch) == []


def test_the_slurm_script_requeues_until_the_run_is_done(straight, batch):
    launch = batch.launch(accident=("SIGUSR1", 3))
    program = shlex.join(launch.command[:3])
    mocks = f'srun() {{ shift; {program} "$@"; }}; scontrol() {{ echo "scontrol $*"; }}; . "$0"'
    script = Path(__file__).parents[1] / "Doc/requeue.slurm"
    environment = launch.env | {"SLURM_JOB_ID": "42"}
    for requeued in (True, False):
        screen = subprocess.check_output(
            ["bash", "-c", mocks, script], cwd=launch.folder, env=environment
        )
        assert (b"scontrol requeue 42" in screen) == requeued
    batch.folder /= "output"
    assert differing_files(straight, batch) == []


def test_new_intervals_apply_at_once_and_stale_lines_go(batch):
    batch.run(settings={"flt": "-1 2"})
    old, start = batch.steps("flt"), batch.steps()[1]
    screen = batch.run(
        "-restart", 1, "-maxsteps", start + 2, settings={"dbl": "-1 1", "flt": "-1 -1"}
    )
    assert "From now on:        dbl -1 1" in screen
    assert batch.steps() == [0, start, start + 1, start + 2]
    assert batch.steps("flt") == [step for step in old if step <= start]

    # The later checkpoints of the first run are still there, but are no longer the newest.
    batch.run("-restart", 1, "-maxsteps", 0)
    assert "dbl.0001.ckpt" in batch.run("-restart", "-maxsteps", 0)
    batch.run("-restart", 3, "-maxsteps", 0)
    assert len(batch.steps()) == 4


def test_a_damaged_index_is_restored(straight, batch):
    batch.run()
    (batch.folder / "dbl.out").write_text("0 0.0000")
    assert "dbl.0003.ckpt" in batch.run("-restart")
    assert differing_files(straight, batch) == []


def test_a_finished_run_can_be_extended(batch):
    batch.run()
    before = batch.files()
    batch.run("-restart")
    assert batch.files() == before
    batch.run("-restart", settings={"tstop": 0.09})
    assert [line[1] for line in batch.index()][3::2] == ["6.000000e-02", "9.000000e-02"]


@pytest.mark.hdf5
def test_kill_9_at_any_write_or_rename_loses_nothing(check, tmp_path):
    settings = {"dbl": "-1 4", "dbl.h5": "-1 4", "tstop": 0.03}
    straight = Batch(check, tmp_path / "straight", "mhd1d", settings)
    straight.run("-maxsteps", 6)
    for delay in itertools.count(0, 1 if check.full else 9):
        killed = Batch(check, tmp_path / str(delay), "mhd1d", settings)
        result = killed.attempt("-maxsteps", 6, accident=("kill", 4, delay))
        assert result.returncode == -signal.SIGKILL
        if "at step 4," in result.stdout:
            break
        assert "unusable" not in killed.run("-restart", "-maxsteps", 6)
        assert differing_files(straight, killed) == [], delay
    assert delay > 40


@pytest.mark.parametrize(
    ("accident", "ranks", "cause"),
    [
        (("full disk", 4, 3), 1, "data.0002.dbl.tmp: No space left on device"),
        (("full disk", 4, 16), 1, "dbl.0002.ckpt.tmp: No space left on device"),
        (("full disk", 4, 0), 2, "cannot write"),
        (("quota", 4), 2, "File too large"),
        (("quota elsewhere", 4), 2, "cannot write"),
        (("lock", 4), 1, "Permission denied"),
        (("lock", 4), 2, "Permission denied"),
    ],
)
def test_a_failed_write_leaves_the_previous_checkpoint(check, tmp_path, accident, ranks, cause):
    straight, batch = (Batch(check, tmp_path / name, settings={"dbl": "-1 2"}) for name in "ab")
    straight.run()
    assert cause in batch.fail(ranks=ranks, accident=accident)
    batch.folder.chmod(0o755)
    assert not list(batch.folder.glob("*.tmp"))
    assert "dbl.0001.ckpt" in batch.run("-restart")
    assert differing_files(straight, batch) == []


@pytest.mark.hdf5
@pytest.mark.parametrize(
    ("accident", "cause"), [("quota", "File too large"), ("full disk", "cannot write")]
)
def test_a_failed_hdf5_write_is_reported(check, tmp_path, accident, cause):
    batch = Batch(check, tmp_path, settings={"dbl": "-1 -1", "dbl.h5": "-1 2"})
    assert cause in batch.fail(accident=(accident, 4))
    assert "dbl.h5.0001.ckpt" in batch.run("-restart")


def test_an_unwritable_folder_is_refused_at_once(batch):
    assert "cannot write to the folder" in batch.fail(accident=("lock", -1))


@pytest.mark.parametrize("accident", ["hook throws", "analysis throws"])
def test_an_error_on_some_ranks_ends_all_with_one_message(batch, accident):
    assert "the hook gave up" in batch.fail("-dec", 1, 3, ranks=3, accident=(accident, 3))
    assert batch.status() == "unfinished"


def test_an_error_on_one_rank_ends_a_search_for_equilibrium(check, tmp_path):
    settings = {"mode": "equilibrium", "opacity_table": "", "star": ""}
    batch = Batch(check, tmp_path, "frozen2d", settings)
    assert "the hook gave up" in batch.fail("-dec", 1, 2, ranks=2, accident=("opacity throws",))


def test_a_failed_step_leaves_the_last_good_state(straight, batch):
    message = batch.fail(ranks=2, accident=("hook poisons", 3))
    assert "step 3" in message
    assert "on rank 1" in message
    assert batch.steps() == [0, 3]
    batch.run("-restart")
    assert batch.files()["data.0004.dbl"] == straight.files()["data.0003.dbl"]


def cut(path):
    path.write_bytes(path.read_bytes()[:-100])


def flip(place):
    def damage(path):
        data = bytearray(path.read_bytes())
        data[place] ^= 1
        path.write_bytes(data)

    return damage


def to_single(path):
    np.fromfile(path).astype("f4").tofile(path)


def to_format_9(path):
    path.write_bytes(path.read_bytes().replace(b"format 1", b"format 9", 1))


@pytest.mark.parametrize(
    ("name", "damage", "cause"),
    [
        ("dbl.0003.ckpt", cut, "is truncated"),
        ("dbl.0003.ckpt", lambda path: path.write_bytes(b""), "is truncated"),
        ("dbl.0003.ckpt", flip(-999), "fails its checksum"),
        ("dbl.0003.ckpt", flip(120), "header fails the checksum"),
        ("dbl.0003.ckpt", to_format_9, "has format 9"),
        ("data.0003.dbl", cut, "is truncated"),
        ("data.0003.dbl", flip(999), "corrupt or was edited"),
        ("data.0003.dbl", to_single, "single precision"),
    ],
)
def test_a_damaged_file_is_refused_and_the_one_before_it_used(batch, name, damage, cause):
    batch.run()
    whole = batch.files()
    damage(batch.folder / name)
    damaged = batch.files()
    assert cause in batch.fail("-restart", 3)
    assert batch.files() == damaged
    screen = batch.run("-restart")
    assert "Restarting from ./dbl.0002.ckpt" in screen
    assert cause in screen
    assert batch.files() == whole


def test_a_checkpoint_of_other_settings_is_refused(check, tmp_path):
    batch = Batch(check, tmp_path, "star2d")
    batch.run("-maxsteps", 0)
    before = batch.files()
    for changes, cause in (
        (
            {"settings": {"X2-grid": "1 1 20 u 2"}},
            "cells: it has '23 19 1', this run has '23 20 1'",
        ),
        ({"settings": {"X1-grid": "1 1 23 u 2"}}, "x1_edges"),
        ({"settings": {"groups": 4}}, "groups: it has '3', this run has '4'"),
        ({"settings": {"group_range": "1e12 1e15"}}, "group_edges"),
        ({"defines": {"RADIATION_CLOSURE": "M1"}}, "closure: it has 'HALF_MOMENT'"),
    ):
        assert cause in batch.fail("-restart", **changes)
    assert "only the outputs 0 to 0" in batch.fail("-restart", 5)
    assert batch.files() == before


def test_single_precision_outputs_cannot_be_restarted_from(check, tmp_path):
    batch = Batch(check, tmp_path, settings={"dbl": "-1 -1", "flt": "1 -1"})
    assert "nothing to restart from" in batch.fail("-restart")
    batch.run()
    assert "single precision" in batch.fail("-restart", 1)


@pytest.mark.parametrize(
    ("flag", "line"),
    [
        ("-restart", {"dbl": "0.02 -1 single_file"}),
        ("-restart", {"dbl": "0.02 -1 multiple_files"}),
        pytest.param("-h5restart", {"dbl.h5": "0.02 -1"}, marks=pytest.mark.hdf5),
    ],
)
def test_an_output_without_a_checkpoint_can_be_continued(check, tmp_path, flag, line):
    """That is what PLUTO leaves: primitive variables, and the exact clock in restart.out."""
    batch = Batch(check, tmp_path, settings=line)
    batch.run()
    expected = {name: np.array(halfmoon.load(tmp_path)[name]) for name in ("rho", "Bx1", "prs")}
    steps = batch.steps()
    header = (tmp_path / "dbl.0001.ckpt").read_bytes()[:300].decode().split()
    clock = [float(header[header.index(key) + 1]) for key in ("time", "dt")]
    (tmp_path / "restart.out").write_bytes(struct.pack("i68x2d40x", steps[1], *clock))
    for path in tmp_path.glob("*.ckpt"):
        path.unlink()

    assert "cells along x2" in batch.fail(flag, 1, settings={"X2-grid": "1 1 20 u 2"})
    assert "has no checkpoint" in batch.run(flag, 1, ranks=2)
    assert batch.steps() == steps
    for name, values in expected.items():
        np.testing.assert_allclose(halfmoon.load(tmp_path)[name], values, rtol=0, atol=1e-12)


EQUILIBRIUM = {"X1-grid": "1 1 11 l+ 2", "X2-grid": "1 1 7 u 2", "X1-end": "userdef"}


def test_equilibrium_is_output_1_and_a_failed_search_can_be_resumed(check, tmp_path):
    batch = Batch(check, tmp_path, "frozen2d", EQUILIBRIUM | {"mode": "equilibrium"})
    batch.fail(settings={"equilibrium_max_steps": 3})
    assert batch.steps() == [0, 0]
    batch.run("-restart")
    assert (batch.steps(), batch.status()) == ([0, 0, 0], "finished")
    batch.run("-restart")
    assert batch.steps() == [0, 0, 0]


@pytest.mark.parametrize("mode", ["equilibrium", "equilibrium_first"])
def test_a_search_for_equilibrium_can_be_stopped_and_resumed(check, tmp_path, mode):
    settings = EQUILIBRIUM | {"mode": mode, "tstop": 0}
    straight, split = (Batch(check, tmp_path / name, "star2d", settings) for name in "ab")
    straight.run()
    split.run("-walltime", "1e-6s")
    assert split.status() == "interrupted"
    assert "stop.ckpt" in split.run("-restart")
    assert split.steps() == straight.steps()
    temperatures = [halfmoon.load(run.folder)["temp"] for run in (straight, split)]
    np.testing.assert_allclose(*temperatures, rtol=5e-3)


def test_an_implicit_step_that_fails_leaves_a_state_to_go_on_from(check, tmp_path):
    batch = Batch(check, tmp_path, "implicit2d")
    batch.run("-maxsteps", 2)
    hopeless = {"implicit_tolerance": 1e-18, "implicit_max_iterations": 2}
    message = batch.fail("-restart", settings=hopeless)
    assert re.search(r"step 2.*did not converge.* in cell \(", message)
    assert batch.steps()[-1] == 2
    batch.run("-restart")
    assert batch.status() == "finished"


def test_the_explicit_search_takes_over_unless_the_implicit_one_was_asked_for(check, tmp_path):
    settings = EQUILIBRIUM | {"mode": "equilibrium", "equilibrium_max_steps": 2}
    batch = Batch(check, tmp_path, "implicit2d", settings)
    assert "no equilibrium after 2 iterations" in batch.fail()
    assert "no equilibrium after 2 steps" in batch.fail("-overwrite", settings={"transport": ""})


def test_a_restart_does_not_seek_equilibrium_again(check, tmp_path):
    settings = EQUILIBRIUM | {"mode": "equilibrium_first"}
    straight, split = (Batch(check, tmp_path / name, "star2d", settings) for name in "ab")
    straight.run()
    shutil.copytree(straight.folder, split.folder)
    split.run("-restart", 0, settings={"equilibrium_max_steps": 1})
    assert not [name for name in differing_files(straight, split) if name.endswith(".dbl")]
