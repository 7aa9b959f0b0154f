"""Surface densities, planets, changes, profiles and movies, on output folders that are made up."""

import gc
import shutil
import subprocess

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image, ImageSequence

from halfmoon import Error, Output, Planet, load
from halfmoon._cli import main
from halfmoon._constants import AU, PROTON_MASS, YEAR
from halfmoon._panels import Frame
from halfmoon._planet_table import position_at

ASPECT = 0.05
RADII = np.geomspace(0.4, 2.5, 25)
CIRCLE = np.linspace(0, 2 * np.pi, 17)
THETA = np.pi / 2 + np.linspace(-0.3, 0.3, 61)
HEIGHTS = np.linspace(-0.8, 0.8, 161)
UNITS = (1e-12, 5 * AU, 2e6)
READY_MADE = "surface_density 100\n  disk_shape flat"
COLUMNS = "step time planet mass x y vx vy semi_major_axis eccentricity torque power accreted"


def column(radius, phi=0.0, time=0.0):
    """A power law, in which a gap and a spiral grow."""
    gap = 1 - 0.4 * time * np.exp(-(((radius - 1) / 0.15) ** 2))
    return gap * (1 + 0.1 * time * np.cos(phi + 6 * np.log(radius))) / radius


def gas(geometry, x1, x2, x3, time, flat):
    radius, phi, z = {
        "SPHERICAL": (x1 * np.sin(x2), x3, x1 * np.cos(x2)),
        "CYLINDRICAL": (x1, x3, x2),
    }.get(geometry, (x1, x2, x3))
    height = ASPECT * radius
    layer = 1 if flat else np.exp(-((z / height) ** 2) / 2) / (np.sqrt(2 * np.pi) * height)
    # The velocity turns and keeps its size.
    return {
        "rho": column(radius, phi, time) * layer,
        "vx1": np.sin(time) / np.sqrt(radius),
        "vx2": np.cos(time) / np.sqrt(radius),
        "vx3": 0 * radius,
    }


def write_run(folder, geometry="POLAR", edges=(RADII, CIRCLE), ini="", units=UNITS, **extra):
    """Three outputs, at the times 0, 1 and 2. `extra` are further variables, as functions."""
    folder.mkdir(exist_ok=True)
    axes = [*edges, *[np.array([0.0, 1.0])] * (3 - len(edges))]
    text = f"# DIMENSIONS: {len(edges)}\n# GEOMETRY: {geometry}\n"
    for x in axes:
        text += f"{len(x) - 1}\n" + "".join(f"{n} {x[n - 1]} {x[n]}\n" for n in range(1, len(x)))
    (folder / "grid.out").write_text(text)
    settings = f"> run\n  units {' '.join(map(str, units))}\n\n> pluto.ini\n  CFL 0.4\n  {ini}\n"
    (folder / "settings.out").write_text(settings)
    mesh = np.meshgrid(*[(x[1:] + x[:-1]) / 2 for x in axes], indexing="ij")
    index = ""
    for n in range(3):
        variables = gas(geometry, *mesh, n, flat=geometry == "POLAR" and len(edges) < 3)
        variables |= {name: function(mesh[0], n) for name, function in extra.items()}
        data = b"".join(x.astype("<f8").tobytes(order="F") for x in variables.values())
        (folder / f"data.{n:04d}.dbl").write_bytes(data)
        index += f"{n} {n:e} 1e-3 {10 * n} single_file little {' '.join(variables)}\n"
    (folder / "dbl.out").write_text(index)
    return folder


def row(time, planet=1):
    """Of a planet that drifts outwards and turns by 2.5 radians in a unit of time."""
    radius, phi = planet + 0.1 * time, 2.5 * time
    place = f"{radius * np.cos(phi)} {radius * np.sin(phi)}"
    return f"{round(10 * time)} {time} {planet} 1e-3 {place} 3 4 {radius} 0.02 -1e-5 -2e-5 1e-6\n"


def write_planets(folder, rows, header="# star_mass_g 2e+33\n"):
    (folder / "planets.out").write_text(f"# Planets\n{header}# {COLUMNS}\n{''.join(rows)}")
    return folder


def plot(*words):
    return main(["plot", *map(str, words)])


def label(axes):
    return axes.collections[0].colorbar.ax.get_ylabel() if axes.collections else axes.get_ylabel()


@pytest.fixture
def drawn(monkeypatch):
    """Runs the command, and returns the panels of its figure by their labels."""
    figures = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: figures.append(figure))

    def draw(*words):
        assert plot(*words) == 0
        return {label(axes): axes for axes in figures[-1].axes}

    return draw


@pytest.mark.parametrize(
    ("geometry", "edges", "ini", "share"),
    [
        ("POLAR", (RADII,), "", 1),
        ("POLAR", (RADII, CIRCLE), "", 1),
        ("POLAR", (RADII, CIRCLE, HEIGHTS), "", 1),
        ("POLAR", (RADII, CIRCLE, HEIGHTS[80:]), "X3-beg eqtsymmetric", 1),
        ("POLAR", (RADII, CIRCLE, HEIGHTS[80:]), "X3-end eqtsymmetric", 0.5),
        ("CYLINDRICAL", (RADII, HEIGHTS), "X2-beg eqtsymmetric", 1),
        ("CYLINDRICAL", (RADII, HEIGHTS[:81]), "X2-end eqtsymmetric", 1),
        ("CYLINDRICAL", (RADII, HEIGHTS[80:]), "X2-beg outflow", 0.5),
        ("SPHERICAL", (RADII, THETA), "", 1),
        ("SPHERICAL", (RADII, THETA[:31]), "", 1),
        ("SPHERICAL", (RADII, THETA[30:]), "", 1),
        ("SPHERICAL", (RADII, THETA[:31], CIRCLE), "", 1),
    ],
)
def test_sigma_is_the_exact_column_of_a_gaussian_disk(tmp_path, geometry, edges, ini, share):
    snapshot = load(write_run(tmp_path, geometry, edges, ini), 1)
    grid = snapshot.grid
    phi = grid.x2 if geometry == "POLAR" else grid.x3
    exact = share * column(grid.x1[:, None], phi, 1).squeeze()
    assert snapshot.surface_density().shape == exact.shape
    # A shell bends away from the vertical, which counts with the square of the aspect ratio.
    tolerance = 4 * ASPECT**2 if geometry == "SPHERICAL" else 1e-8
    np.testing.assert_allclose(snapshot.surface_density(), exact, rtol=tolerance)


def test_sigma_of_a_spherical_grid_holds_all_the_mass(tmp_path):
    theta = np.linspace(1.2, 1.57, 20)
    last = load(write_run(tmp_path, "SPHERICAL", (RADII, theta, CIRCLE)))
    areas = np.outer(np.diff(RADII**2 / 2), np.diff(CIRCLE))
    mass = 2 * (last["rho"] * last.grid.volumes()).sum()
    assert (last.surface_density() * areas).sum() == pytest.approx(mass, rel=1e-12)


def test_sigma_shares_a_figure_as_a_map_or_a_line(tmp_path, drawn):
    out = write_run(tmp_path, "SPHERICAL", (RADII, THETA))
    panels = drawn(out, "sigma", "rho")
    x, y = panels["sigma [g/cm²]"].lines[0].get_data()
    np.testing.assert_allclose(x, 5 * load(out).grid.x1)
    np.testing.assert_allclose(y, 1e-12 * 5 * AU * load(out).surface_density())
    assert panels["rho [g/cm³]"].get_ylabel() == "z [au]"

    out = write_run(tmp_path, "SPHERICAL", (RADII, THETA, CIRCLE))
    axes = drawn(out, "rho", "sigma", "--code-units")["sigma"]
    assert (axes.get_xlabel(), axes.get_ylabel(), len(axes.figure.axes)) == ("x", "y", 3)
    np.testing.assert_allclose(axes.collections[0].get_array(), load(out).surface_density())


def test_a_sigma_of_the_run_comes_first(tmp_path, drawn):
    out = write_run(tmp_path, sigma=lambda r, _: 0 * r + 7)
    assert (drawn(out, "sigma")["sigma"].collections[0].get_array() == 7).all()


def test_a_ready_made_disk_shows_sigma_and_has_units_but_no_radiation(tmp_path, drawn, capsys):
    default = (PROTON_MASS, AU, 1e5)
    assert list(drawn(write_run(tmp_path, units=default))) == ["rho", "|v|"]
    out = write_run(tmp_path, ini=READY_MADE, units=default)
    assert list(drawn(out)) == ["sigma [g/cm²]", "|v| [km/s]"]
    out = write_run(tmp_path, "SPHERICAL", (RADII, THETA), READY_MADE, temp=lambda r, _: 100 / r)
    assert list(drawn(out)) == ["sigma [g/cm²]", "rho [g/cm³]", "temp [K]", "|v| [km/s]"]
    assert "τ" not in capsys.readouterr().err


def test_surfaces_are_drawn_where_there_is_radiation(tmp_path, drawn):
    warm = {"temp": lambda r, _: 100 / r, "enr": lambda r, _: 1 / r}
    out = write_run(tmp_path, "SPHERICAL", (RADII, THETA), **warm)
    (out / "radiation.out").write_text(
        "group_edges\nscattering_mode 0\nwavelength 0.1 10 1000\nspecies gray\ndust_to_gas 0.01\n"
        "absorption 100 100 100\nscattering 0 0 0\nasymmetry 0 0 0\nstar 4000 1e11\n"
    )
    axes = drawn(out, "rho", "sigma")["rho [g/cm³]"]
    assert len(axes.collections) == 3
    assert len(axes.figure.legends[0].texts) == 2
    assert not drawn(out, "sigma")["sigma [g/cm²]"].figure.legends


def test_planets_are_read_by_the_names_of_their_columns(tmp_path):
    assert Output(tmp_path).planets == []
    assert Output(write_planets(tmp_path, [])).planets == []
    lines = [f"{COLUMNS} spin", *(x.strip() + " 9" for x in (row(0), row(1), row(1, 2)))]
    text = "".join(" ".join(line.split()[::-1]) + "\n" for line in lines)
    (tmp_path / "planets.out").write_text("# Planets\n# " + text)
    inner, outer = Output(tmp_path).planets
    assert isinstance(inner, Planet)
    assert (list(inner.step), list(inner.time), list(outer.time)) == ([0, 10], [0, 1], [1])
    last = [10, 1, 1e-3, 2.1 * np.cos(2.5), 2.1 * np.sin(2.5), 3, 4, 2.1, 0.02, -1e-5, -2e-5, 1e-6]
    names = COLUMNS.replace("planet", "").split()
    assert [getattr(outer, name)[0] for name in names] == pytest.approx(last)


@pytest.mark.parametrize("kept", [1, 20, -4, -1])
def test_a_half_written_last_line_is_ignored(tmp_path, kept):
    (planet,) = Output(write_planets(tmp_path, [row(0), row(1)[:kept]])).planets
    assert list(planet.time) == [0]


@pytest.mark.parametrize(
    ("damaged", "cause"),
    [
        (row(2)[:20] + "\n", "columns"),
        (row(2).replace("0.02", "0,02"), "0,02"),
        (row(2, planet=0), "number of a planet"),
        (row(0), "before"),
        ("# star_mass_g\n", "star_mass_g"),
    ],
)
def test_other_damage_is_named_by_its_line(tmp_path, damaged, cause):
    write_planets(tmp_path, [row(1), damaged, row(3)])
    with pytest.raises(Error, match=rf"planets\.out is damaged at line 5: .*{cause}"):
        _ = Output(tmp_path).planets


def test_a_missing_column_is_named_and_does_not_stop_a_map(tmp_path, drawn, capsys):
    (write_run(tmp_path) / "planets.out").write_text(f"# {COLUMNS.replace('vx', 'u')}\n{row(0)}")
    assert not drawn(tmp_path, "rho")["rho [g/cm³]"].lines
    assert "line 2: the header above it does not name vx" in capsys.readouterr().err


def test_planets_move_along_their_orbits_between_and_just_beyond_records(tmp_path):
    rows = [row(1), row(2), row(2), row(3), row(3, 2)]
    planet, newcomer = Output(write_planets(tmp_path, rows)).planets
    for time in (0.1, 1, 1.5, 2.7, 3.9):
        exact = (1 + 0.1 * time) * np.exp(2.5j * time)
        assert position_at(planet, time) == pytest.approx((exact.real, exact.imag))
    assert position_at(planet, -0.1) is position_at(planet, 4.1) is None
    assert position_at(newcomer, 3.000001) == (newcomer.x[0], newcomer.y[0])
    assert position_at(newcomer, 2.9) is None


def test_only_maps_with_an_azimuth_mark_planets(tmp_path, drawn):
    write_run(tmp_path, "SPHERICAL", (RADII, THETA, CIRCLE))
    write_planets(tmp_path, [row(1.5), row(1.5, 3), row(2.5), row(2.5, 3)])
    meridian, midplane = drawn(tmp_path, "rho")["rho [g/cm³]"].figure.axes
    assert (len(meridian.lines), len(midplane.lines)) == (0, 2)
    assert midplane.lines[0].get_xydata()[0] == pytest.approx([6 * np.cos(5), 6 * np.sin(5)])
    assert midplane.get_ylim() == pytest.approx((-12.5, 12.5))  # although one is off the grid
    assert not drawn(tmp_path, "sigma", "--number", 0)["sigma [g/cm²]"].lines


def test_the_history_of_planets_in_both_kinds_of_units(tmp_path, drawn):
    write_planets(write_run(tmp_path), [row(0), row(2), row(2, 2)])
    years = 2 * 5 * AU / 2e6 / YEAR
    physical = {
        "semi-major axis [au]": 6,
        "eccentricity": 0.02,
        "mass [Jupiter masses]": 2 / 1.8986,
        "specific torque [au²/yr²]": -1e-5 * (2e6 * YEAR / AU) ** 2,
    }
    code = {"semi-major axis": 1.2, "mass [star masses]": 1e-3, "specific torque": -1e-5}
    for flags, time, expected in (([], years, physical), (["--code-units"], 2, code)):
        panels = drawn(tmp_path, "--planets", *flags)
        for name, value in expected.items():
            assert len(panels[name].lines) == 2
            assert panels[name].lines[0].get_xydata()[-1] == pytest.approx([time, value])
    (tmp_path / "dbl.out").unlink()
    assert list(drawn(tmp_path, "--planets")) == list(physical)
    write_planets(write_run(tmp_path, units=(PROTON_MASS, AU, 1e5)), [row(0)], header="")
    assert code.keys() < drawn(tmp_path, "--planets").keys()


def test_changes_are_relative_or_differences_and_centred_on_zero(tmp_path, drawn):
    hot = {"prs": lambda r, time: 1 + 50 * time * (r < 1), "enr": lambda r, time: time + (r > 1)}
    radius, phi = load(write_run(tmp_path, **hot)).grid.mesh()
    expected = {
        "change: sigma / sigma₀ − 1": column(radius, phi, 2) * radius - 1,
        "change: vx2 − vx2₀ [km/s]": 20 * (np.cos(2) - 1) / np.sqrt(radius),
        "change: |v − v₀| [km/s]": 20 * 2 * np.sin(1) / np.sqrt(radius),
        "change: vx3 − vx3₀ [km/s]": 0 * radius,
        "change: prs / prs₀ − 1": 100 * (radius < 1),
        "change: enr / enr₀ − 1": np.where(radius > 1, 2, np.nan),
    }
    panels = drawn(tmp_path, "sigma", "vx2", "v", "vx3", "prs", "enr", "--change")
    for name, values in expected.items():
        image = panels[name].collections[0]
        np.testing.assert_allclose(image.get_array().filled(np.nan), values, atol=1e-12)
        assert (image.cmap.name, image.norm(0)) == ("RdBu_r", pytest.approx(0.5))
        assert image.norm.vmax >= np.nanmax(abs(values)) * (1 - 1e-12)


def test_a_profile_is_the_mean_in_the_midplane_beside_the_first_output(tmp_path, drawn):
    uneven = np.append(np.linspace(0, np.pi, 60, endpoint=False), np.linspace(np.pi, 2 * np.pi, 21))
    out = write_run(tmp_path, "POLAR", (RADII, uneven, np.linspace(-0.105, 0.805, 92)))
    radius = load(out).grid.x1
    mean = (column(radius, 0, 2) + column(radius, np.pi, 2)) / 2
    panels = drawn(out, "sigma", "rho", "--profile", "--code-units", "--log-radius")
    now, first = panels["rho"].lines
    thickness = np.sqrt(2 * np.pi) * ASPECT * radius
    np.testing.assert_allclose(now.get_ydata(), mean / thickness, rtol=1e-3)
    np.testing.assert_allclose(first.get_ydata(), column(radius) / thickness)
    assert (first.get_linestyle(), panels["sigma"].get_xscale()) == ("--", "log")
    (axes,) = drawn(out, "sigma", "--profile", "--change").values()
    np.testing.assert_allclose(axes.lines[0].get_ydata(), mean * radius - 1, atol=1e-3)


@pytest.mark.parametrize("flags", [[], ["--change", "--log-radius"], ["--profile"]])
def test_a_movie_keeps_its_scales_and_holds_one_frame(tmp_path, monkeypatch, flags):
    out = write_run(tmp_path, "SPHERICAL", (RADII, THETA), tr1=lambda r, n: 0 * r + (2, 9, 1)[n])
    scales, held, save = [], [], Figure.savefig

    def spy(figure, *args, **options):
        save(figure, *args, **options)
        tracer = figure.axes[0]
        limits = tracer.collections[0].get_clim() if tracer.collections else tracer.get_ylim()
        places = [(x.get_position().bounds, x.get_xlim(), x.get_ylim()) for x in figure.axes]
        scales.append((limits, places))
        held.append(sum(type(x) is Frame for x in gc.get_objects()))

    monkeypatch.setattr(Figure, "savefig", spy)
    assert plot(out, "tr1", "sigma", "--movie", *flags) == 0
    assert scales == [scales[0]] * 3
    expected = (-7, 7) if "--change" in flags else (0.6, 9.4) if flags else (1, 9)
    assert scales[0][0] == pytest.approx(expected)
    assert max(held) <= 1
    with Image.open(out / "movie.gif") as movie:
        assert (movie.info["loop"], movie.info["duration"]) == (0, 100)
        frames = [np.array(x.convert("RGB")) for x in ImageSequence.Iterator(movie)]
    assert len({x.tobytes() for x in frames}) == 3
    assert all(x[[0, -1]].min() > 240 and x[:, [0, -1]].min() > 240 for x in frames)  # none is cut


def test_a_failed_movie_leaves_the_earlier_one(tmp_path, capsys):
    (write_run(tmp_path) / "data.0001.dbl").write_bytes(b"")
    (tmp_path / "movie.gif").write_text("earlier")
    assert plot(tmp_path, "--movie") == 1
    assert "too short" in capsys.readouterr().err
    assert [x.read_text() for x in tmp_path.glob("movie*")] == ["earlier"]


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="needs ffmpeg")
def test_an_mp4_has_a_frame_for_each_output(tmp_path):
    assert plot(write_run(tmp_path), "rho", "--movie", "-o", tmp_path / "disk.mp4") == 0
    subprocess.run(["ffmpeg", "-i", "disk.mp4", "frame%d.png"], cwd=tmp_path, check=True)
    assert len(list(tmp_path.glob("frame*.png"))) == 3


def test_a_missing_or_failing_ffmpeg_is_named(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PATH", str(tmp_path))
    words = (write_run(tmp_path), "rho", "--movie", "-o", tmp_path / "disk.mp4")
    assert plot(*words) == 1
    assert "needs ffmpeg" in capsys.readouterr().err
    (tmp_path / "ffmpeg").write_text("#!/bin/sh\necho no encoder >&2\nexit 1\n")
    (tmp_path / "ffmpeg").chmod(0o755)
    assert plot(*words) == 1
    assert "ffmpeg failed: no encoder" in capsys.readouterr().err


def test_default_names_differ(tmp_path):
    write_planets(write_run(tmp_path), [row(0)])
    for flags in ("rho", "rho --change", "rho --profile", "rho --profile --change", "--planets"):
        assert plot(tmp_path, *flags.split()) == 0
    kinds = ("plot.0002", "change.0002", "profile.0002", "profile_change.0002", "planets")
    assert {x.stem for x in tmp_path.glob("*.png")} == set(kinds)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("sigma", "CARTESIAN run has no surface density"),
        ("--profile", "--profile needs a grid with a radius"),
        ("--planets", "has no planets.out"),
        ("--planets --movie", "--planets cannot be combined with --movie"),
        ("--planets --log-radius", "--planets cannot be combined with --log-radius"),
        ("rho --planets", "--planets cannot be combined with variables"),
        ("--spectrum 1 1 --change", "--spectrum cannot be combined with --change"),
        ("--movie --number 0", "--movie cannot be combined with --number"),
        ("--movie -o disk.png", "must end in .gif or .mp4"),
    ],
)
def test_mistakes_are_named(tmp_path, capsys, words, cause):
    assert plot(write_run(tmp_path, "CARTESIAN"), *words.split()) == 1
    assert cause in capsys.readouterr().err
