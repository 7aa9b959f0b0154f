"""`halfmoon export-radmc3d` on every kind of grid, and the outputs that it and `plot` read."""

import shutil
import subprocess

import numpy as np
import pytest
from matplotlib import rc_context
from matplotlib.figure import Figure

from halfmoon import Error, Output, load
from halfmoon._compare import differences
from halfmoon._export import export_radmc3d
from halfmoon._lighting import read_group_edges, read_lighting
from halfmoon._opacity import read_opacity_table
from halfmoon._plot import plot, plot_spectrum
from halfmoon._view import View
from halfmoon.disk_benchmark import draw
from tool_support import DISK

PI = np.pi
LENGTH, DENSITY, DUST_TO_GAS = 1.5e13, 1e-12, 0.01
DEFINITIONS = f"""
#define PHYSICS HD
#define DIMENSIONS 3
#define GEOMETRY SPHERICAL
#define RADIATION YES
#define UNIT_DENSITY {DENSITY}
#define UNIT_LENGTH {LENGTH}
#define UNIT_VELOCITY 2e5
"""
SETTINGS = f"""
X1-grid 1 4 5 l+ 9
X2-grid 1 1.2 4 u {PI / 2}
X3-grid 1 0 6 u {2 * PI}
CFL 0.3
tstop 1
first_dt 1e-4
Solver hll
opacity_table "my dust.csv" {DUST_TO_GAS}
star 5000 1e11
reduced_c 1e-4
X1-beg outflow
X1-end outflow
X2-beg outflow
X2-end outflow
X3-beg periodic
X3-end periodic
dbl 10 -1
"""
# No two cells are alike, so one that is misplaced shows.
INIT = """
#include "halfmoon.hpp"
void halfmoon::setup(Problem& problem) {
  const double kelvin = problem.units.kelvin();
  problem.initial = [=](Position x) {
    const double rho = 1e-6 * std::exp(0.1 * x.x1 + 0.9 * x.x2 + 0.23 * x.x3);
    const double prs = rho * (60 + x.x1 + x.x2 + x.x3) / kelvin;
    return Gas{.rho = rho, .v = {0.1, 0.2, 0.3}, .prs = prs, .B = {0, 0, 1e-4}};
  };
}
"""
SCATTERING = {"table_scattering": "yes"}
BOX = {"star": "", "X1-grid": "1 -2 4 u 2", "X2-grid": "1 0 3 u 3", "X3-grid": "1 1 5 u 6"}
CARTESIAN = {"GEOMETRY": "CARTESIAN"}


@pytest.fixture(scope="module")
def problem(tmp_path_factory):
    folder = tmp_path_factory.mktemp("export")
    (folder / "definitions.h").write_text(DEFINITIONS)
    (folder / "pluto.ini").write_text(SETTINGS)
    (folder / "init.cpp").write_text(INIT)
    (folder / "my dust.csv").write_text("micron;abs;sca;g\n1;900;500;0.6\n10;100;1;0\n20;1;0;0\n")
    return folder


@pytest.fixture
def start(check, problem):
    def run(settings=None, defines=None, flags=("-maxsteps", 0), **options):
        return check.run(folder=problem, settings=settings, defines=defines, flags=flags, **options)

    return run


def read_export(folder):
    """The flags of the directions, their edges, and the density and temperature."""
    numbers = np.array((folder / "amr_grid.inp").read_text().split(), dtype=float)
    shape = numbers[7:10].astype(int)
    edges = np.split(numbers[10:], np.cumsum(shape + 1)[:-1])
    files = ("dust_density.inp", "dust_temperature.dat")
    return (
        numbers[4:7],
        edges,
        *(np.loadtxt(folder / x)[3:].reshape(shape, order="F") for x in files),
    )


def image_with_radmc3d(folder):
    """Where RADMC-3D is installed, it has the last word. It stops with status 0."""
    if program := shutil.which("radmc3d"):
        for wavelength in (1, 1300):
            command = f"image lambda {wavelength} incl 45 npix 8 nphot_scat 200"
            done = subprocess.run([program, *command.split()], cwd=folder, capture_output=True)
            assert (folder / "image.out").is_file(), done.stdout.decode()
            brightest = np.loadtxt(folder / "image.out", skiprows=5).max()
            (folder / "image.out").unlink()
        assert brightest > 0


def cell_of(edges, x):
    return np.searchsorted(edges[1:-1], x)


@pytest.mark.parametrize(
    ("settings", "defines", "images"),
    [
        ({}, {}, 1),
        ({"X3-grid": f"1 {-PI} 7 u {PI}"}, {}, 1),
        ({"X3-grid": "1 -3.1416 6 u 3.1416", "X2-grid": "1 1.2 4 u 1.5708"}, {}, 1),
        ({"X3-grid": "1 0 6 u 6.28", "X2-grid": "1 1.2 4 u 1.57"}, {}, 1),
        ({"X3-grid": f"2 7 2 u 8 3 u {7 + 2 * PI}", "X2-grid": "1 0 5 u 3.1416"}, {}, 1),
        ({"X3-grid": f"1 {-PI / 4} 3 u {PI / 4}", "X2-grid": "1 1.2708 6 u 1.8708"}, {}, 4),
        ({"X2-grid": "1 1.5707 4 u 2"}, {}, 1),
        ({"X2-grid": "1 1.9 4 u 2.5"}, {}, 1),
        ({"X2-grid": "1 0.4 4 u 1.1"}, {}, 1),
        (SCATTERING, {}, 2),
        (SCATTERING | {"X2-grid": f"1 {PI / 2} 4 u {PI}", "X3-grid": f"1 1 4 u {1 + PI}"}, {}, 4),
        ({"X1-grid": "1 0 5 u 9", "star": ""}, {}, 1),
        ({"dbl": "-1 -1", "flt": "1 -1 multiple_files cgs"}, {}, 1),
        pytest.param({"dbl": "-1 -1", "flt.h5": "1 -1"}, {}, 1, marks=pytest.mark.hdf5),
        (SCATTERING, {"DIMENSIONS": 2}, 1),
        (SCATTERING, {"DIMENSIONS": 1}, 1),
        ({"X2-grid": f"1 {PI / 2 - 0.1} 1 u {PI / 2 + 0.1}"}, {"INCLUDE_JDIR": "NO"}, 1),
        ({}, {"INCLUDE_JDIR": "NO"}, 1),
    ],
)
def test_every_cell_of_a_spherical_grid_keeps_its_place(start, tmp_path, settings, defines, images):
    """The model holds the run's mass `images` times."""
    state = start(settings, defines)[0]
    export_radmc3d(state, tmp_path / "model")
    active, (r, theta, phi), density, temperature = read_export(tmp_path / "model")

    # What RADMC-3D asks of a grid.
    assert r[0] > 0
    assert (phi[0], phi[-1]) == (0, 2 * PI)
    assert 0 <= theta[0] < PI / 2 and theta[-1] <= PI
    assert min(np.diff(theta).min(), np.diff(phi).min()) > 1e-3
    assert active[1] >= active[2]
    assert not active[1] or PI / 2 in theta or theta[-1] < PI / 2 - 0.01 * np.ptp(theta)
    mirrored = theta[-1] == PI / 2
    mode = int((tmp_path / "model/radmc3d.inp").read_text().split()[-1])
    assert mode == ("table_scattering" in settings) * (1 + active[2])
    assert not (mirrored and mode > 1)
    image_with_radmc3d(tmp_path / "model")

    x1, x2, x3 = state.grid.centres
    x2 = np.minimum(x2, PI - x2) if mirrored else x2
    cells = np.ix_(cell_of(r, x1 * LENGTH), cell_of(theta, x2), cell_of(phi, x3 % (2 * PI)))
    dust = DUST_TO_GAS * DENSITY * state["rho"]
    assert 1e-20 < dust.min() < 1e-18
    np.testing.assert_allclose(density[cells].ravel(), dust.ravel(), rtol=1e-7)
    np.testing.assert_allclose(temperature[cells].ravel(), state["temp"].ravel(), rtol=1e-7)
    measures = (np.diff(r**3) / 3, -np.diff(np.cos(theta)), np.diff(phi))
    absent = {1: 4 * PI, 2: 2 * PI, 3: 1}[state.grid.dimensions]
    mass = absent * LENGTH**3 * (dust * state.grid.volumes()).sum()
    # 1.57 lacks 8e-4 of 0.37 in θ, and 6.28 lacks 5e-4 of the circle.
    tolerance = 4e-3 if "6.28" in settings.get("X3-grid", "").split() else 3e-4
    assert np.einsum("ijk,i,j,k", density, *measures) == pytest.approx(images * mass, rel=tolerance)


@pytest.mark.parametrize(
    "settings", [{"X3-grid": "1 0 4 u 1"}, {"X3-grid": f"1 0 4 u {PI}", "X3-beg": "outflow"}]
)
def test_a_wedge_that_makes_no_circle_is_refused(start, tmp_path, settings):
    state = start(settings | {"X3-end": settings.get("X3-beg", "periodic")})[0]
    with pytest.raises(Error, match="whole circle"):
        export_radmc3d(state, tmp_path / "model")
    assert not (tmp_path / "model").exists()


@pytest.mark.parametrize("x2", ["1 0 3 u 3", "2 0 2 u 1 3 u 3.3"])
def test_a_box_becomes_equal_cubes_with_the_same_mass_and_heat(start, tmp_path, x2):
    state = start(BOX | SCATTERING | {"X2-grid": x2}, CARTESIAN)[0]
    export_radmc3d(state, tmp_path / "model")
    _, edges, density, temperature = read_export(tmp_path / "model")
    side = min(np.diff(x).min() for x in state.grid.edges) * LENGTH
    np.testing.assert_allclose(np.concatenate([np.diff(x) for x in edges]), side, rtol=1e-10)
    np.testing.assert_allclose([x[0] for x in edges], np.array([-2, 0, 1]) * LENGTH)
    masses = DUST_TO_GAS * DENSITY * LENGTH**3 * state["rho"] * state.grid.volumes()
    assert density.sum() * side**3 == pytest.approx(masses.sum(), rel=1e-7)
    mean = np.average(state["temp"], weights=masses)
    assert np.average(temperature, weights=density) == pytest.approx(mean, rel=1e-7)
    assert temperature[0, 0, 0] == pytest.approx(state["temp"][0, 0, 0], rel=1e-7)
    image_with_radmc3d(tmp_path / "model")


def test_the_wavelengths_cover_the_star_and_the_table_goes_on_as_in_the_run(start, tmp_path):
    wavelength = np.geomspace(0.2, 50, 300)
    np.savetxt(tmp_path / "star.txt", np.column_stack([wavelength, 1e19 / wavelength]))
    state = start({"star": "", "star_spectrum": tmp_path / "star.txt"})[0]
    export_radmc3d(state, tmp_path / "model")
    table = read_opacity_table(tmp_path / "model/dustkappa_my_dust.inp")
    np.testing.assert_allclose(table.wavelength[[0, -1]], [0.2, 1300])
    np.testing.assert_allclose(table.absorption[[0, -1]], [900, (20 / 1300) ** 2])
    flux = np.loadtxt(tmp_path / "model/stars.inp", skiprows=3 + len(table.wavelength))
    expected = 1e19 / table.wavelength * (table.wavelength < 50.001)
    np.testing.assert_allclose(4 * PI * 3.08572e18**2 * flux, expected, rtol=1e-6)
    image_with_radmc3d(tmp_path / "model")


def test_the_export_keeps_the_scattering_that_the_solver_interpolates(start, tmp_path):
    """That is κ (1 − g): 200 at 1 micron and 20 at 10, so 200/λ beyond 1 micron."""
    (tmp_path / "dust.txt").write_text("1 1 1000 0.8\n10 1 25 0.2\n")
    state = start(SCATTERING | {"opacity_table": f"{tmp_path / 'dust.txt'} 0.01"})[0]
    export_radmc3d(state, tmp_path / "model")
    wavelength, _, scattering, g = np.loadtxt(tmp_path / "model/dustkappa_dust.inp", skiprows=2).T
    np.testing.assert_allclose(scattering * (1 - g), 200 / np.maximum(wavelength, 1), rtol=1e-8)
    np.testing.assert_allclose(g[[0, -1]], [0.8, 0.2])


@pytest.mark.parametrize("light", ["blackbody", "spectrum", "gray"])
def test_a_folder_without_radiation_out_gives_the_same_model(start, tmp_path, light):
    """Such folders were written before that file existed."""
    (tmp_path / "star.txt").write_text("0.2 1e19\n1 3e19\n50 1e17\n")
    two_species = {"opacity_table": '"my dust.csv" 0.01 "my dust.csv" 0.002', "groups": "auto 3"}
    settings = {
        "blackbody": SCATTERING | two_species,
        "spectrum": {"star": "", "star_spectrum": tmp_path / "star.txt", "groups": 3},
        "gray": {"opacity_table": "", "absorption": 3, "scattering": 2, "groups": 3},
    }[light]
    out = start(settings, out=tmp_path / "out").folder

    def exported(name):
        export_radmc3d(load(out), tmp_path / name)
        return {path.name: path.read_text() for path in (tmp_path / name).iterdir()}

    (out / "pluto.0.log").rename(tmp_path / "log")
    model, edges = exported("new"), read_group_edges(out)
    (tmp_path / "log").rename(out / "pluto.0.log")
    (out / "radiation.out").unlink()
    assert exported("old") == model
    assert len(edges) == 2
    np.testing.assert_allclose(read_group_edges(out), edges, rtol=5e-6)


def test_a_damaged_radiation_out_is_named(start, tmp_path):
    out = start(out=tmp_path).folder
    (out / "radiation.out").write_text((out / "radiation.out").read_text().split("asymmetry")[0])
    with pytest.raises(Error, match=r"radiation\.out is damaged"):
        read_lighting(out)


def assert_flt_equals_dbl(folder, count):
    pairs = list(zip(Output(folder, "flt"), Output(folder, "dbl"), strict=True))
    assert len(pairs) == count
    for single, double in pairs:
        assert max(differences(single, double).values()) < 1e-7


@pytest.mark.parametrize("lost", ["pluto.0.log", "flt.units.out"])  # old folders lack the second
@pytest.mark.parametrize("words", [("cgs", "", "CGS"), ("", "cgs", "")])
def test_cgs_is_undone_for_each_output_although_restarts_change_it(start, tmp_path, words, lost):
    for step, word in enumerate(words, start=1):
        settings = {"dbl": "-1 1", "flt": f"-1 1 single_file {word}"}
        start(settings, flags=["-maxsteps", step, *["-restart"] * (step > 1)], out=tmp_path)
    (tmp_path / lost).unlink()
    assert_flt_equals_dbl(tmp_path, 4)
    stored = [np.fromfile(tmp_path / f"data.{n:04}.flt", "f4", 1)[0] for n in (1, 2, 3)]
    assert [x < 1e-12 for x in stored] == [bool(word) for word in words]
    shown = [View(load(tmp_path, 2, x)).quantity("rho").values for x in ("flt", "dbl")]
    np.testing.assert_allclose(*shown, rtol=1e-7)


def test_cgs_without_a_log_and_in_a_folder_as_pluto_leaves_it(start, tmp_path):
    out = start({"flt": "1 -1 single_file cgs"}, out=tmp_path / "runs/a").folder
    (out / "pluto.0.log").unlink()
    (out / "flt.units.out").unlink()
    assert_flt_equals_dbl(out, 1)
    (out / "settings.out").unlink()
    (tmp_path / "pluto.ini").write_text("output_dir ./runs/a\nflt 1 -1 single_file cgs\n")
    with pytest.warns(UserWarning, match="stay in cgs"):
        assert load(out, format="flt")["rho"].max() < 1e-12
    (tmp_path / "definitions.h").write_text(
        "#define HALF 1.0/2\n#define UNIT_DENSITY (2e-12*HALF)\n"
        "#define UNIT_VELOCITY sqrt(4e10*UNIT_LENGTH/CONST_au)\n"
    )
    assert_flt_equals_dbl(out, 1)


def test_cgs_is_undone_for_the_magnetic_field(start):
    """A uniform field in the run's own units, so that a factor of √4π shows."""
    out = start({"flt": "1 -1 single_file cgs"}, {"PHYSICS": "MHD", "DIMENSIONS": 1})
    assert_flt_equals_dbl(out.folder, 1)
    assert np.allclose(load(out.folder, format="flt")["Bx3"], 1e-4, rtol=1e-7, atol=0)


@pytest.fixture
def drawn(monkeypatch):
    """The texts of each figure that is saved, unless they are read as formulas."""
    texts, save = [], Figure.savefig

    def spy(figure, *args, **options):
        save(figure, *args, **options)
        found = figure.findobj(lambda x: hasattr(x, "get_parse_math") and not x.get_parse_math())
        texts.append([x.get_text() for x in found])

    monkeypatch.setattr(Figure, "savefig", spy)
    return texts


@pytest.mark.parametrize("dimensions", [1, 2])
def test_names_are_drawn_as_typed(start, tmp_path, drawn, dimensions):
    settings = {"groups": 2, "write_sectors": "yes"}
    out = start(settings, {"DIMENSIONS": dimensions}, out=tmp_path / "out").folder
    (out / "dbl.out").write_text((out / "dbl.out").read_text().replace("prs", "cost$a_b_c$"))
    view = View(load(out.rename(tmp_path / "T$1_a_b$2 \\x{%\udce9")))
    with rc_context({"text.usetex": True}):
        plot(view, ["cost$a_b_c$", "rho"], tmp_path / "plot.png")
        plot_spectrum(view, [5, 1.3][:dimensions], tmp_path / "spectrum.png")
    assert "cost$a_b_c$" in drawn[0]
    assert all(any(x.startswith("T$1_a_b$2 \\x{%\\udce9,") for x in texts) for texts in drawn)
    with pytest.raises(Error, match="must end in"):
        plot(view, ["rho"], tmp_path / "plot.v2")


def test_the_label_of_the_benchmark_is_drawn_as_typed(start, tmp_path, drawn):
    state = start({"X1-grid": "1 0.4 8 l+ 100"}, {"DIMENSIONS": 2})[0]
    draw(state, DISK / "temperature.txt", tmp_path / "disk.png", label="_$a_b_c$")
    assert drawn[0].count("_$a_b_c$") == 2
