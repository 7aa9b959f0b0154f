"""The `halfmoon` command, the reader and the harness of check.py, as users meet them."""

import json
import shutil
import subprocess
import sys

import numpy as np
import pytest

from halfmoon import Error, Output, load
from halfmoon._compare import differences
from halfmoon._launch import environment
from halfmoon.checks import Check
from tool_support import ROOT, halfmoon

SMALL = ["--set", "X1-grid=1 -0.5 24 u 0.5", "--set", "X2-grid=1 -0.5 16 u 0.5"]


@pytest.fixture
def problem(tmp_path):
    halfmoon("new", tmp_path / "my problem")
    return tmp_path / "my problem"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_new_problem_runs_plots_and_is_left_untouched(problem, tmp_path):
    before = contents(problem)
    assert "warning" not in halfmoon("check", problem, cwd=problem).lower()
    halfmoon("run", problem, "--out", tmp_path / "out", *SMALL, "--set", "PRESSURE=10")
    assert contents(problem) == before
    first = load(tmp_path / "out", 0)
    x, y = first.grid.mesh()
    assert np.allclose(first["prs"], np.where(np.hypot(x, y) < 0.1, 10, 1))
    halfmoon("plot", tmp_path / "out")
    assert (tmp_path / "out/plot.0002.png").read_bytes().startswith(b"\x89PNG")


def test_a_built_program_reads_the_settings_it_was_built_with(problem, tmp_path):
    ini = (problem / "pluto.ini").read_text().replace("0.05", "0.01")
    (problem / "pluto_short.ini").write_text(ini, encoding="utf-16")
    halfmoon("build", problem, "--config", "short", "-D", "DIMENSIONS=1", *SMALL[:2], cwd=tmp_path)
    shutil.rmtree(problem)
    subprocess.run(["./simulation"], cwd=tmp_path, env=environment(), check=True)
    assert load(tmp_path).time == 0.01
    assert load(tmp_path)["rho"].shape == (24,)


def test_a_changed_header_is_compiled_again(problem, check):
    source = (problem / "init.cpp").read_text().replace(".rho = 1", ".rho = density")
    (problem / "init.cpp").write_text('#include "density.hpp"\n' + source)
    for density in (2, 3):
        (problem / "density.hpp").write_text(f"constexpr double density = {density};\n")
        assert check.run(folder=problem, flags=["-maxsteps", 0])[0]["rho"].max() == density


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["run", "nowhere"], "no problem folder"),
        (["run", ".", "--config", "typo"], "no configuration 'typo'"),
        (["run", ".", "--set", "CFL"], "is not KEY=VALUE"),
        (["run", ".", "-n", "0"], "not a positive whole number"),
        (["check", ".", "--set", "CFL=0,4"], "0,4"),
        (["build", ".", "--", "-restart"], "takes no words after --"),
        (["run", ".", "-restart", "3"], "run DIR -- -restart"),
        (["run", ".", "-n2", "-no-write"], "run DIR -- -no-write"),
        (["check", ".", "-h5restart"], "check DIR -- -h5restart"),
        (["new", "."], "nothing was written"),
        (["new", "other", "--from", "Sodd"], "Irradiated_Disk"),
        (["plot", "."], "holds no outputs"),
    ],
)
def test_mistakes_are_named(problem, words, cause):
    before = contents(problem)
    assert cause in halfmoon(*words, cwd=problem, fails=True)
    assert contents(problem) == before


def test_building_needs_no_python_packages(problem):
    command = [sys.executable, "-IS", ROOT / "Tools/halfmoon", "build", problem]
    subprocess.run(command, cwd=problem.parent, check=True)
    assert (problem.parent / "simulation").is_file()


@pytest.mark.hdf5
def test_the_reader_gives_the_same_arrays_from_every_format(problem, check):
    source = (problem / "init.cpp").read_text().replace("hot : 1}", "hot : 1, .B = {1, 2, 3}}")
    (problem / "init.cpp").write_text(source)
    settings = {f"X{n}-grid": f"1 -0.5 {cells} u 0.5" for n, cells in ((1, 10), (2, 8), (3, 6))}
    settings |= {"dbl.h5": "1 -1", "flt.h5": "1 -1", "flt": "1 -1 multiple_files"}
    settings |= {"RADIUS": 0.3, "CFL": 0.3, "tstop": 1e-3, "Solver": "hlld"}
    defines = {"PHYSICS": "MHD", "DIVB_CONTROL": "CONSTRAINED_TRANSPORT", "DIMENSIONS": 3}
    out = check.run(folder=problem, settings=settings, defines=defines | {"UNIT_LENGTH": "(2*3.5)"})
    assert out.units.length == 7
    assert out[0]["Bx2s"].shape == (10, 9, 6)
    assert np.all(out[0]["Bx2s"] == 2)
    assert out.grid.volumes().sum() == pytest.approx(1)
    for kind, rtol in (("dbl.h5", 0), ("flt", 1e-6), ("flt.h5", 1e-6)):
        for name, values in Output(out.folder, kind)[-1].items():
            np.testing.assert_allclose(values, out[-1][name], rtol=rtol, atol=1e-30, err_msg=kind)
    (out.folder / "data.0000.dbl").write_bytes(b"short")
    with pytest.raises(Error, match="too short"):
        out[0]["rho"]


def test_compare_measures_a_known_difference_across_grids(problem, check):
    def start(cells, pressure):
        settings = {"X1-grid": f"1 0 {cells} u 1", "RADIUS": 0.25, "PRESSURE": pressure}
        defines, flags = {"DIMENSIONS": 1}, ["-maxsteps", 0]
        return check.run(folder=problem, defines=defines, settings=settings, flags=flags)

    a, b = start(12, 3), start(8, 5)
    # They differ by 2 over a quarter of the domain, and b's mean is 2.
    assert differences(a[0], b[0]) == pytest.approx({"rho": 0, "v": 0, "prs": 0.25})
    assert "2.500e-01" in halfmoon("compare", a.folder, b.folder, "--tolerance", 0.3)
    assert "above 0.2: prs" in halfmoon(
        "compare", a.folder, b.folder, "--tolerance", 0.2, fails=True
    )


def test_a_check_fails_on_a_missed_bound_and_on_a_moved_or_absent_baseline(tmp_path):
    def conclude(values, error=0.0, renew=False):
        check = Check(tmp_path, "test", tmp_path, full=False, renew=renew)
        check.below("error", error, 1)
        check.record("values", values)
        check.conclude()

    with pytest.raises(pytest.fail.Exception, match="no baseline"):
        conclude([1, 2, 3])
    conclude([1, 2, 3], renew=True)
    conclude([1, 2, 3 + 1e-9])
    for values in ([3, 2, 1], [1, 2, np.nan]):
        with pytest.raises(pytest.fail.Exception, match="has moved"):
            conclude(values)
    with pytest.raises(pytest.fail.Exception, match="error: nan"):
        conclude([7, 8, 9], error=np.nan, renew=True)
    assert json.loads((tmp_path / "baseline.json").read_text())["test"]["values"][0] == 2


def test_a_check_file_runs_alone_outside_the_checkout(problem):
    (problem / "check.py").write_text(
        "from halfmoon.checks import main\n"
        "def test_density(check):\n"
        "    check.below('density', check.run(flags=['-maxsteps', 0])[0]['rho'].max(), 0.5)\n"
        "if __name__ == '__main__':\n"
        "    main(__file__)\n"
    )
    env = environment() | {"PYTHONPATH": str(ROOT / "Tools/python")}
    result = subprocess.run(
        [sys.executable, "check.py"], cwd=problem, env=env, capture_output=True, text=True
    )
    assert result.returncode == 1
    assert "density: 1 (at most 0.5)" in result.stdout
