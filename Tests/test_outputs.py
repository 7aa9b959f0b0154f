"""The output formats as the real readers see them, their schedules, the log and the flags."""

import contextlib
import os
import pty
import re
import shutil
import subprocess
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from batch_runs import FOLDER, Batch, differing_files

CELLS = ["rho", "vx1", "vx2", "vx3", "Bx1", "Bx2", "Bx3", "prs"]
RADIATION = ["enr", "fr1", "fr2", "fr3"]


def read_dbl(batch, number, shape):
    """The arrays of a single file, from nothing but the description of the format."""
    values = np.fromfile(batch.folder / f"data.{number:04}.dbl")
    arrays = {}
    for name in batch.index()[number][6:]:
        extents = [n + (name == f"Bx{axis + 1}s") for axis, n in enumerate(shape)]
        own, values = np.split(values, [np.prod(extents)])
        arrays[name] = own.reshape(extents, order="F")
    assert values.size == 0
    return arrays


def load_with_pypluto(batch, datatype, number):
    import pyPLUTO

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return pyPLUTO.Load(number, path=str(batch.folder), datatype=datatype, text=False)


def read_with_vtk(path):
    from vtkmodules.vtkIOLegacy import vtkDataSetReader
    from vtkmodules.vtkIOXdmf2 import vtkXdmfReader

    reader = vtkXdmfReader() if path.suffix == ".xmf" else vtkDataSetReader()
    reader.SetFileName(str(path))
    if path.suffix == ".vtk":
        reader.ReadAllScalarsOn()
        reader.ReadAllVectorsOn()
    reader.Update()
    return reader.GetOutputDataObject(0)


def vtk_array(data, name):
    from vtkmodules.util.numpy_support import vtk_to_numpy

    return vtk_to_numpy(data.GetCellData().GetArray(name))


def cell_centres(data):
    cells = (data.GetCell(n).GetPoints() for n in range(data.GetNumberOfCells()))
    return np.array(
        [np.mean([c.GetPoint(p) for p in range(c.GetNumberOfPoints())], 0) for c in cells]
    )


def in_space(case, x):
    """Where the mesh of a visualisation program should put these grid coordinates."""
    if not case.startswith("star") or len(x) == 1:
        return [*x, *[0 * x[0]] * (3 - len(x))]
    axial, z = x[0] * np.sin(x[1]), x[0] * np.cos(x[1])
    return [axial, z, 0 * z] if len(x) == 2 else [axial * np.cos(x[2]), axial * np.sin(x[2]), z]


@pytest.mark.hdf5
@pytest.mark.parametrize("case", ["mhd1d", "mhd2d", "mhd3d", "star2d", "star3d"])
def test_every_reader_finds_every_variable_of_every_format(check, tmp_path, case):
    import h5py

    dimensions = int(case[-2])
    formats = ["dbl", "flt", "vtk", "dbl.h5", "flt.h5"] + ["tab"] * (dimensions < 3)
    batch = Batch(check, tmp_path, case, dict.fromkeys(formats, "1 -1"))
    batch.run("-maxsteps", 2)

    grid = load_with_pypluto(batch, "dbl", 1)
    x = np.meshgrid(*[grid.x1, grid.x2, grid.x3][:dimensions], indexing="ij")
    truth = read_dbl(batch, 1, x[0].shape)
    faces = [f"Bx{axis + 1}s" for axis in range(dimensions)]
    star = case.startswith("star")
    assert list(truth) == [*CELLS, *RADIATION * star, "tr1", *faces, *["temp"] * star, "place"]
    place = sum(10**axis * (x[axis] if axis < dimensions else 1.5) for axis in range(3))
    np.testing.assert_allclose(truth["place"], place, rtol=1e-11)
    centred = {name: values for name, values in truth.items() if name not in faces}

    for datatype in formats:
        loaded = load_with_pypluto(batch, datatype, 1)
        assert loaded.ntime == pytest.approx(2.5e-3)
        for name, values in (truth if "dbl" in datatype else centred).items():
            expected = values if "dbl" in datatype or datatype == "tab" else values.astype("f4")
            rtol = 1e-12 * (datatype == "tab")
            np.testing.assert_allclose(
                getattr(loaded, name), expected, rtol, 0, err_msg=datatype + name
            )

    with h5py.File(tmp_path / "data.0001.dbl.h5") as file:
        assert file["Timestep_1"].attrs["Time"] == 2.5e-3
        for name, values in truth.items():
            group = "vars" if name in centred else "stag_vars"
            np.testing.assert_array_equal(file[f"Timestep_1/{group}/{name}"][()].T, values)
        for name, values in zip("XYZ", in_space(case, x), strict=True):
            np.testing.assert_allclose(file[f"cell_coords/{name}"][()].T, values, atol=1e-6)

    for name in ("data.0001.vtk", "data.0001.dbl.xmf", "data.0001.flt.xmf"):
        data = read_with_vtk(tmp_path / name)
        for variable, values in centred.items():
            np.testing.assert_allclose(vtk_array(data, variable), values.ravel("F"), 1e-7, 1e-37)
        expected = np.stack([axis.ravel("F") for axis in in_space(case, x)], axis=1)
        # The mean of a curved cell's corners lies a little inside its centre.
        np.testing.assert_allclose(
            cell_centres(data)[:, :dimensions],
            expected[:, :dimensions],
            atol=0.02 if star else 1e-6,
        )


def test_multiple_files_and_cgs_units(check, tmp_path):
    single = Batch(check, tmp_path / "single")
    single.run("-maxsteps", 0)
    truth = read_dbl(single, 0, (23, 19))
    pressure = 1e-12 * 1e10
    units = {
        "rho": 1e-12,
        "vx2": 1e5,
        "prs": pressure,
        "Bx3": np.sqrt(4 * np.pi * pressure),
        "tr1": 1,
    }

    lines = {"dbl": "1 -1 multiple_files"} | dict.fromkeys(
        ["flt", "vtk"], "1 -1 multiple_files cgs"
    )
    batch = Batch(check, tmp_path / "multiple", settings=lines)
    batch.run("-maxsteps", 0)
    assert not list(batch.folder.glob("data.*"))
    for name, values in truth.items():
        np.testing.assert_array_equal(getattr(load_with_pypluto(batch, "dbl", 0), name), values)
    for datatype in ("flt", "vtk"):
        loaded = load_with_pypluto(batch, datatype, 0)
        for name, unit in units.items():
            np.testing.assert_allclose(getattr(loaded, name), truth[name] * unit, rtol=1e-7)


def test_vtk_vectors_are_cartesian(check, tmp_path):
    defines = {"VTK_VECTOR_DUMP": "YES", "VTK_TIME_INFO": "YES"}
    batch = Batch(check, tmp_path, "star3d", {"vtk": "1 -1"}, defines)
    batch.run("-maxsteps", 1)
    truth = read_dbl(batch, 1, (17, 7, 5))
    data = read_with_vtk(tmp_path / "data.0001.vtk")
    assert data.GetFieldData().GetArray("TIME").GetValue(0) == 1e-3

    outward = cell_centres(data)
    outward /= np.linalg.norm(outward, axis=1, keepdims=True)
    eastward = np.cross([0, 0, 1], outward)
    eastward /= np.linalg.norm(eastward, axis=1, keepdims=True)
    for field, stem in (("3D_Velocity_Field", "vx"), ("3D_Magnetic_Field", "Bx")):
        for axis, unit in enumerate((outward, np.cross(eastward, outward), eastward), 1):
            along = (vtk_array(data, field) * unit).sum(axis=1)
            np.testing.assert_allclose(along, truth[f"{stem}{axis}"].ravel("F"), atol=5e-3)


FIXED_STEP = {"first_dt": 2**-8, "CFL_max_var": 1, "tstop": 20.5 * 2**-8}


def test_schedules_by_time_and_steps(check, tmp_path):
    periods = {"dbl": f"{6.5 * 2**-8} -1", "flt": "-1 5", "vtk": f"{2**-5} 9", "analysis": "-1 8"}
    batch = Batch(check, tmp_path, settings=FIXED_STEP | periods)
    screen = batch.run()
    # An output comes before the step that reaches its time, but never before the last step.
    assert batch.steps("dbl") == [0, 6, 12, 19, 21]
    assert batch.steps("flt") == [0, 5, 10, 15, 21]
    assert batch.steps("vtk") == [0, 7, 9, 15, 18, 21]
    assert re.findall(r"analysis at step (\d+)", screen) == ["0", "8", "16"]
    assert float(batch.index()[-1][1]) == pytest.approx(FIXED_STEP["tstop"], rel=1e-6)
    assert batch.status() == "finished"


def test_schedule_by_wall_clock(check, tmp_path):
    batch = Batch(check, tmp_path, settings=FIXED_STEP | {"dbl": "-1 0.5s", "flt": "-1 1.00h"})
    batch.run(accident=("nap", 7, 600))
    assert 8 in batch.steps("dbl")
    assert batch.steps("flt") == [0, 21]


def test_flags_that_limit_a_run(check, tmp_path):
    batch = Batch(check, tmp_path)
    batch.run("-makegrid", "-xres", 46)
    assert list(batch.files()) == ["grid.out"]
    assert re.findall(r"^(\d+) $", (tmp_path / "grid.out").read_text(), re.MULTILINE) == [
        "46",
        "38",
        "1",
    ]

    assert "analysis at" not in batch.run("-no-write")
    assert sorted(batch.files()) == ["grid.out", "settings.out", "status.out"]
    batch.run("-maxsteps", 0)
    assert batch.steps() == [0]
    batch.run("-maxsteps", 3, "-overwrite")
    assert (batch.steps(), batch.status()) == ([0, 3], "stopped")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["-maxstep", 3], "the nearest is -maxsteps"),
        (["-maxsteps", "1,5"], "not '1,5'"),
        (["-restart", -1], "not '-1'"),
        (["-dec", 1], "-dec needs 2 numbers"),
        (["-dec", 2, 1], "cannot be split among 1 ranks"),
        (["-walltime", 30], "expected a duration"),
        (["-i", "nowhere.ini"], "cannot read nowhere.ini"),
        (["-xres", 10_000_000], "do not fit in memory"),
    ],
)
def test_bad_flags_are_refused_before_anything_is_written(check, tmp_path, flags, cause):
    assert cause in Batch(check, tmp_path).fail(*flags)
    assert not list(tmp_path.iterdir())


def test_a_fresh_start_never_overwrites_silently(check, tmp_path):
    batch = Batch(check, tmp_path, settings={"flt": "0.03 -1 multiple_files"})
    batch.run()
    (tmp_path / "mine.0001.dbl").write_text("not the program's")
    before = batch.files()
    assert "holds an earlier run" in batch.fail()
    assert "holds an earlier run" in batch.fail("-makegrid", "-xres", 7)
    assert "CFL" in batch.fail("-overwrite", settings={"CFL": "0,3"})
    batch.run("-no-write", "-xres", 7)
    assert batch.files() == before

    batch.run("-overwrite", "-maxsteps", 0, settings={"flt": "-1 -1"})
    kept = {"grid.out", "settings.out", "status.out", "mine.0001.dbl"}
    assert set(batch.files()) == kept | {"data.0000.dbl", "dbl.0000.ckpt", "dbl.out"}


def test_a_messy_ini_gives_the_same_run(check, tmp_path):
    clean, messy = Batch(check, tmp_path / "clean"), Batch(check, tmp_path / "messy")
    clean.run()
    command = clean.launch().command
    text = Path(command[command.index("-i") + 1]).read_text()
    for old, new in (("1.e-3", "1.D-3 ; café"), ("outflow", "Outflow"), ("  ", "\t")):
        text = text.replace(old, new)
    text = "[Chombo HDF5 output]\nOutput_dir amr\n#X1-grid 1 0 8 u 1\n" + text.rstrip()
    (tmp_path / "messy.ini").write_text(text, encoding="utf-16", newline="\r\n")
    messy.run("-i", tmp_path / "messy.ini")
    assert not [
        name for name in differing_files(clean, messy) if name.endswith((".dbl", "dbl.out"))
    ]


def test_the_log_tells_settings_units_work_and_energy(check, tmp_path):
    batch = Batch(check, tmp_path, "star2d")
    screen = batch.run()
    log = (tmp_path / "pluto.0.log").read_text()
    assert log == re.sub(r"analysis at step \d+\n", "", screen)
    assert "\r" not in log
    for pattern in (
        r"\[Length\]: +1.49597892\d*e\+13",
        r"RADIATION_CLOSURE +HALF_MOMENT",
        r"X1-grid +1 +1.0 +23 +l\+ +2.0",
        r"dust.inp: 5 wavelengths from 0.1 to 1000 micron.*cm²/g.*extended",
        r"step:5; t = \S+; dt = \S+; \d+.\d %\n.*\d:\d\d:\d\d left; \S+ zone-steps/s",
        r"[1-9]\d*.\d radiation substeps a step; [1-9].\d\d Newton iterations a solve; 0 floors",
        r"energy: gas \S+ \+ radiation \S+ = \S+; relative change since step 0: \S+; starlight",
    ):
        assert re.search(pattern, log), pattern
    assert load_with_pypluto(batch, "dbl", 0).units["rho"].value == pytest.approx(1e-12)


@pytest.mark.parametrize("ranks", [1, 2])
def test_only_a_terminal_gets_a_progress_bar(check, tmp_path, ranks):
    batch = Batch(check, tmp_path)
    assert "\033" not in batch.run(ranks=ranks)

    launch = batch.launch("-overwrite", ranks=ranks)
    ours, theirs = pty.openpty()
    streams = {"stdin": subprocess.DEVNULL, "stdout": theirs, "stderr": theirs}
    with subprocess.Popen(launch.command, cwd=launch.folder, env=launch.env, **streams):
        os.close(theirs)
        screen = b""
        with contextlib.suppress(OSError):  # how Linux ends a terminal's output
            while chunk := os.read(ours, 4096):
                screen += chunk
    os.close(ours)
    assert re.search(rb"\r\[[#.]+\] +\d+ % step \d+, \d:\d\d:\d\d left", screen)
    assert b"step:5" not in screen
    assert "step:5" in (tmp_path / "pluto.0.log").read_text()


@pytest.mark.mpi
def test_a_colon_in_the_output_folder_is_no_file_system_for_romio(check, tmp_path, monkeypatch):
    monkeypatch.setenv("OMPI_MCA_io", "^ompio")  # Open MPI's other choice; MPICH has only ROMIO
    folders = [tmp_path / name for name in ("plain", "12:30")]
    for folder in folders:
        for flags in (["-maxsteps", 2], ["-restart"]):
            options = {"folder": FOLDER, "ranks": 2, "out": tmp_path}
            launch = check.prepare(flags=flags, **options)
            result = replace(launch, command=[*launch.command, "-o", str(folder)]).capture()
            assert result.returncode == 0, result.stdout
    assert not differing_files(*(Batch(check, folder) for folder in folders))


def test_check_plans_a_run_without_writing(check, tmp_path):
    batch = Batch(check, tmp_path, "star2d", {"reduced_c": "5e-4", "CFL_max_var": 100, "log": 1})
    plan = batch.run("-check", "-ranks", 6, "-dec", 2, 3)
    assert "2 x 3 x 1 ranks, with blocks of up to 12 x 7 x 1 cells" in plan
    assert re.search(r"Memory per rank: [\d.]+ [KM]iB", plan)
    assert "do not fit in memory" in batch.fail(
        "-check", "-xres", 30_000, settings={"groups": 1000}
    )
    assert "cannot be split among 97 ranks" in batch.fail("-check", "-ranks", 97)
    assert not list(tmp_path.iterdir())

    expected = float(re.search(r"Expected substeps: up to (\S+) a step", plan)[1])
    taken = float(re.findall(r"(\S+) radiation substeps a step", batch.run("-maxsteps", 5))[-2])
    assert 0.5 * expected < taken < 1.2 * expected


@pytest.mark.skipif(not shutil.which("valgrind"), reason="Valgrind provides the older CPU")
def test_a_cpu_without_the_instructions_is_told_so(check, tmp_path):
    native = os.environ.get("HALFMOON_ISA", "native") == "native"
    if not native or "avx512f" not in Path("/proc/cpuinfo").read_text():
        pytest.skip("this build needs nothing that Valgrind's CPU lacks")
    if os.environ.get("HALFMOON_SANITIZE"):
        pytest.skip("Valgrind cannot run the sanitizers")
    command = ["valgrind", "--tool=none", "-q", *Batch(check, tmp_path).launch().command]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert result.returncode == 1
    assert "built for a CPU with avx512f instructions" in result.stderr
