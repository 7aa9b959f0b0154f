"""`halfmoon equilibrium`, and the export and the plots of a disk."""

import re

import numpy as np
import pytest

from halfmoon import Error, load
from halfmoon._equilibrium import equilibrium
from halfmoon._export import export_radmc3d
from halfmoon._lighting import read_lighting
from halfmoon._model_checks import doubts_about
from halfmoon._plot import group_energies, optical_depths, plot, plot_spectrum
from halfmoon._radmc3d import read_model
from halfmoon._view import View
from radmc3d_models import (
    AU,
    PARSEC,
    SIGMA,
    STAR_RADIUS,
    STAR_TEMPERATURE,
    WAVELENGTHS,
    centres,
    lines,
    read_temperature,
    write_model,
)
from tool_support import DISK, halfmoon

R = np.geomspace(1, 4, 13) * AU
UPPER_HALF = np.linspace(0, np.pi / 2, 5)
CIRCLE = np.array([0, 2 * np.pi])
THIN = np.full((12, 4, 1), 1e-22)
BLACK = STAR_TEMPERATURE * np.sqrt(STAR_RADIUS / (2 * centres(R)))


def planck(temperature):
    frequency = 2.99792458e14 / WAVELENGTHS
    return (
        1.47450e-47
        * frequency**3
        / np.expm1(np.minimum(4.79924e-11 * frequency / temperature, 500))
    )


def solve(model, shape, groups=2, **settings):
    equilibrium(model, model / "out", "quadrant", groups, 1, settings)
    return read_temperature(model / "out", shape)


@pytest.fixture
def thin(tmp_path):
    return write_model(tmp_path / "model", (R, UPPER_HALF, CIRCLE), [THIN], ["gray"])


@pytest.mark.parametrize("closure", ["m1", "hm", "quadrant"])
def test_thin_gray_dust_is_as_warm_as_a_black_grain(thin, closure):
    (thin / "dust_temperature.dat").write_text("hours of work")
    halfmoon("equilibrium", ".", "--closure", closure, "--groups", 2, "-n", 1, cwd=thin)
    assert np.allclose(read_temperature(thin, THIN.shape).T, BLACK, rtol=0.005)
    assert (thin / "dust_temperature.dat.1").read_text() == "hours of work"


def test_a_binary_3d_model_from_pole_to_pole_with_a_spectrum_empty_cells_and_two_species(tmp_path):
    edges = (R, np.array([0, 0.7, 1.570796, 2, 3.141593]), np.linspace(0, 2 * np.pi, 5))
    gray, mix = np.zeros((2, 12, 4, 4))
    gray[:, :, 0] = mix[:, :, 2] = 1e-22
    model = write_model(tmp_path, edges, [gray, mix], ["gray", "mix"])
    (model / "dust_density.inp").unlink()
    cells = np.concatenate([gray.ravel("F"), mix.ravel("F")]).astype("f4")
    (model / "dust_density.binp").write_bytes(np.array([1, 4, 192, 2]).tobytes() + cells.tobytes())
    flux = np.pi * planck(STAR_TEMPERATURE) * (STAR_RADIUS / PARSEC) ** 2
    (model / "stars.inp").write_text(lines(2, "1 132", "1e11 1e33 0 0 0", WAVELENGTHS, flux))

    change(model / "radmc3d.inp", "nphot = 1000000", "itempdecoup = 0")
    temperature = solve(model, gray.shape, groups=3)
    assert np.allclose(temperature[:, :, 0].T, BLACK, rtol=0.005)
    # Small grains emit as much as they absorb, which the table alone decides.
    weights = np.loadtxt(DISK / "dustkappa_mix.inp", skiprows=6)[:, 1] / WAVELENGTHS
    absorbed = weights @ planck(STAR_TEMPERATURE) * (STAR_RADIUS / (2 * centres(R))) ** 2
    emitted = [weights @ planck(t) for t in temperature[:, 1, 2, 1]]
    assert np.allclose(emitted, absorbed, rtol=0.03, atol=0)
    empty = temperature[:, :, 1]
    assert (empty > temperature[:, :, 0]).all()
    assert (empty < temperature[:, :, 2]).all()


def test_the_model_the_solver_and_the_export_agree_beyond_the_ends_of_a_table(thin, tmp_path):
    """Half of the starlight lies below the table, and nearly all emission beyond its steep end."""
    short = WAVELENGTHS[(WAVELENGTHS > 1) & (WAVELENGTHS < 3)]
    table = thin / "dustkappa_gray.inp"
    np.savetxt(table, np.column_stack([short, np.where(short < short[-1], 100, 40)]))
    resampled = solve(thin, THIN.shape)
    extended_by_solver = solve(thin, THIN.shape, opacity_table=f'"{table}" 1')
    assert np.allclose(resampled, extended_by_solver, rtol=0.005)

    table.unlink()  # the output folder is enough
    export_radmc3d(load(thin / "out/halfmoon-equilibrium"), tmp_path / "export")
    wavelength, opacity = np.loadtxt(tmp_path / "export/dustkappa_gray.inp", skiprows=2).T[:2]
    weights = np.exp(np.interp(np.log(WAVELENGTHS), np.log(wavelength), np.log(opacity)))
    weights /= WAVELENGTHS
    absorbed = weights @ planck(STAR_TEMPERATURE) * (STAR_RADIUS / (2 * centres(R))) ** 2
    emitted = [weights @ planck(t) for t in extended_by_solver[:, 1, 0, 0]]
    assert np.allclose(emitted, absorbed, rtol=0.03, atol=0)


@pytest.mark.parametrize(("rays", "error"), [("no", 0.01), ("yes", 0.02)])
def test_light_crosses_the_hole_of_an_opaque_shell(tmp_path, rays, error):
    """All the star's light must diffuse out, so (4σ/3κρ) dT⁴/dr = −L/4πr² deep in the shell.

    Rays do not conserve energy exactly; 2 % in the flux is 0.5 % in T.
    """
    r = np.linspace(1, 1.5, 25) * AU
    extinction = 20 / (r[-1] - r[0])
    density = np.full((24, 1, 1), extinction / 100)
    model = write_model(tmp_path, (r, np.array([0, np.pi]), CIRCLE), [density], ["gray"])
    settings = {"equilibrium_tolerance": "1e-4", "ray_correction": rays}
    temperature = solve(model, density.shape, groups=1, **settings).ravel()
    flux_times_r2 = SIGMA * STAR_TEMPERATURE**4 * STAR_RADIUS**2
    drop = 3 * extinction * flux_times_r2 / (4 * SIGMA) * (1 / centres(r)[8] - 1 / centres(r)[18])
    assert temperature[8] ** 4 - temperature[18] ** 4 == pytest.approx(drop, rel=error)


def test_a_heat_source_warms_thin_dust(thin):
    """4σκρT⁴ = heating + starlight."""
    heating = 4 * SIGMA * 100 * THIN * 400.0**4
    (thin / "heatsource.inp").write_text(lines(1, THIN.size, heating.ravel("F")))
    assert np.allclose(solve(thin, THIN.shape).T, (BLACK**4 + 400.0**4) ** 0.25, rtol=0.005)


def change(path, old, new):
    text = path.read_text() if old else ""
    assert old in text
    path.write_text(text.replace(old, new, 1))


def refusal(model):
    with pytest.raises(Error) as caught:
        doubts_about(read_model(model))
    return str(caught.value).replace(f"{model}/", "")


def doubts(model):
    return "\n".join(doubts_about(read_model(model))).replace(f"{model}/", "")


@pytest.mark.parametrize(
    ("file", "old", "new", "cause"),
    [
        ("amr_grid.inp", "1\n0\n100", "1\n1\n100", "amr_grid.inp:2: .*octree"),
        ("amr_grid.inp", "1\n0\n100", "1\n10\n100", "layered"),
        ("amr_grid.inp", "1\n0\n100", "1\n0\n1", "amr_grid.inp:3: .*Cartesian"),
        ("amr_grid.inp", "1.5707963267948966", "90", "amr_grid.inp:24: θ is in radians"),
        ("amr_grid.inp", "1.5707963267948966", "1", "amr_grid.inp:24: .* do not rise"),
        ("amr_grid.inp", "1.5707963267948966", "1.56", "amr_grid.inp:24: .*near the equator"),
        ("stars.inp", "1d33 0 0 0", "1d33 1e12 0 0", "stars.inp:3: .*off-centre"),
        ("stars.inp", "1 132", "2 132", "stars.inp:2: .*2 stars"),
        ("stars.inp", str(STAR_RADIUS), "2.1", "stars.inp:3: .*must be in cm"),
        ("stars.inp", str(STAR_RADIUS), "2e13", "amr_grid.inp:7: .*inside the star.*stars.inp:3"),
        ("stars.inp", "-4000", "4000", "stars.inp:136: .*minus its temperature"),
        ("stars.inp", str(WAVELENGTHS[2]), "0.0571", "stars.inp:6: .*not the wavelengths"),
        ("dustopac.inp", "style\n0", "style\n1", "dustopac.inp:5: .*quantum"),
        ("dustopac.inp", "gray", "grey", "dustopac.inp:6: .*dustkappa_grey.inp"),
        ("dust_density.inp", "48\n1\n", "48\n1\n-", "dust_density.inp:4: .*negative"),
        ("dust_density.inp", "1\n1e-22\n", "1\n", "ends early"),
        ("dust_density.inp", "1\n1e-22\n", "1\nle-22\n", "dust_density.inp:4: 'le-22' is no"),
        ("dust_density.inp", "1\n1e-22\n", "1\n1,5e-22\n", "dust_density.inp:51: .*more numbers"),
        ("dust_density.inp", "1\n1e-22\n", "1\nnan\n", "dust_density.inp:4: .*not finite"),
        ("dust_density.inp", "48", "47", "dust_density.inp:2: .*47 cells"),
        ("dustkappa_gray.inp", "1\n2\n", "1\n3\n", "gray.inp:2: .*promises 3 rows"),
        ("dustkappa_gray.inp", "1\n2\n", "3\n2\n", "gray.inp:3: expected 4 columns"),
        ("dustkappa_gray.inp", "0.01", "O.01", "gray.inp:3: .*O.01"),
        ("dustkappa_gray.inp", "1e4 100", "1e4 -1", "gray.inp:4: the opacity -1 is negative"),
        ("dustkappa_gray.inp", "1e4", "0.01", "gray.inp:4: .*repeats"),
        ("dustkappa_gray.inp", "1e4", "3e14", "gray.inp:4: .*frequency"),
        (
            "dustkappa_gray.inp",
            "",
            "3\n2\n1 1 1 0\n9 1 1 nan",
            "gray.inp:4: 'nan'",
        ),
        (
            "dustkappa_gray.inp",
            "",
            "3\n2\n1 1 1 2\n9 1 1 0",
            "gray.inp:3: the asymmetry 2 is not between",
        ),
        ("dustkappa_gray.inp", "", "l,5\n2,5\n3,5", "gray.inp:1: 'l,5' .* no number"),
        ("dustkappa_gray.inp", "", "NaN,5\n2,5\n3,5", "gray.inp:1: .*NaN"),
        ("dustkappa_gray.inp", "", "lambda[nm] kappa\n2 5\n3 5", "gray.inp:1: .*in micron"),
        ("dustkappa_gray.inp", "", "1\n2\n1 5\n2 7,5 1", "gray.inp:4: "),
        ("dustkappa_gray.inp", "", "1 5\n2 7\nthe end", "gray.inp:3: "),
        ("dust_density.binp", "", "", "both"),
        ("stellarsrc_density.inp", "", "", "distributed stars"),
        ("external_source.inp", "", "2\n3\n1 2 3 1 1 1", "source.inp:2: .*not the wavelengths"),
        ("external_source.inp", "", "3\n132", "source.inp:1: the format is 3"),
        ("radmc3d.inp", "nphot", "itempdecoup", "radmc3d.inp:1: itempdecoup .* 0 or 1"),
        ("radmc3d.inp", "nphot", "thermal_boundary_xl", "radmc3d.inp:1: thermal_boundary_xl"),
    ],
)
def test_what_cannot_be_done_is_refused_by_name(thin, file, old, new, cause):
    change(thin / file, old, new)
    assert re.search(cause, refusal(thin))


@pytest.mark.parametrize(
    ("file", "old", "new", "doubt"),
    [
        ("stars.inp", str(STAR_RADIUS), "1.4e9", "stars.inp:3: .*0.02 solar radii"),
        ("stars.inp", str(STAR_RADIUS), "1.4e6", "stars.inp:136: .*solar luminosities"),
        ("amr_grid.inp", "1.5707963267948966", "1.5", "amr_grid.inp:24: .*nothing is mirrored"),
        ("dust_density.inp", "1\n1e-22\n", "1\n0.3\n", "dust_density.inp:4: .*g/cm³"),
        # Below λT = 4000 µm K a blackbody has 48.1 % of its light.
        ("dustkappa_gray.inp", "0.01", "1", "gray.inp:3: .*miss 48% of the starlight"),
        ("dustkappa_gray.inp", "1e4", "10", "gray.inp:3: .* of the emission of dust at 139 K"),
    ],
)
def test_what_is_implausible_draws_a_warning(thin, file, old, new, doubt):
    assert not doubts(thin)
    change(thin / file, old, new)
    assert re.search(doubt, doubts(thin))


@pytest.mark.parametrize(
    "text",
    [
        '"lambda";"kappa"\n1;5\n2;7',
        "Silicate 0.1\n1\n2 rows\n2 7 ; far\n1 5\nthe end",
        "1,5\n2,.7d1",
        "----\n2\n2\n1, 5 1.0-100 ...\n2, 0.7+1 0\n----",
        "1\n2\n1 5 -9 9 near\n2 7 -9 9 far",
    ],
)
def test_tables_may_have_titles_remarks_and_separators(thin, text):
    (thin / "dustkappa_gray.inp").write_text(text)
    assert list(read_model(thin).opacities["gray"].absorption) == [5, 7]


def test_a_spectrum_in_other_units_or_cut_off(thin):
    flux = np.pi * planck(STAR_TEMPERATURE) * (STAR_RADIUS / PARSEC) ** 2

    def with_flux(values):
        (thin / "stars.inp").write_text(lines(2, "1 132", "1 1e33 0 0 0", WAVELENGTHS, values))
        return thin

    assert not doubts(with_flux(flux))
    per_angstrom = flux * 2.998e10 / WAVELENGTHS**2
    for values in (1e23 * flux, per_angstrom):
        assert re.match("stars.inp:136: .*erg/s/cm²/Hz", refusal(with_flux(values)))
    assert re.match("stars.inp:136: .*solar luminosities", doubts(with_flux(1e-23 * flux)))
    assert "ends at 1.0" in doubts(with_flux(flux * (WAVELENGTHS > 1)))
    assert "stars.inp:138: a flux is negative" in refusal(with_flux(flux - (flux == flux[2])))
    assert "no light" in refusal(with_flux(0 * flux))


def test_wavelengths_that_miss_the_starlight(thin):
    def with_wavelengths(values):
        (thin / "wavelength_micron.inp").write_text(lines(len(values), values))
        (thin / "stars.inp").write_text(lines(2, 1, len(values), "1e11 1 0 0 0", values, -4000))
        return thin

    infrared, nanometres = np.geomspace(1, 1e3, 20), np.geomspace(100, 1e6, 20)
    assert re.match("wavelength_micron.inp:2: .*miss 48%", doubts(with_wavelengths(infrared)))
    assert re.match("wavelength_micron.inp:2: .*in micron", refusal(with_wavelengths(nanometres)))


def test_the_command_refuses_a_grid_in_au_and_writes_nothing(tmp_path):
    model = write_model(tmp_path / "model", (R / AU, UPPER_HALF, CIRCLE), [THIN], ["gray"])
    assert "inside the star" in halfmoon(
        "equilibrium", model, "--out", tmp_path / "out", fails=True
    )
    assert not (tmp_path / "out").exists()


def test_theta_that_ends_at_1_57_is_mirrored_and_a_wedge_is_announced(tmp_path, capfd):
    opaque = np.full((12, 4, 1), 1e-15)

    def solved(name, end, phi):
        edges = (R, np.append(np.linspace(1.25, 1.49, 4), end), phi)
        return solve(
            write_model(tmp_path / name, edges, [opaque], ["gray"]), opaque.shape, groups=1
        )

    exact = solved("exact", np.pi / 2, CIRCLE)
    assert "amr_grid.inp" not in capfd.readouterr().err
    assert np.array_equal(solved("short", 1.57, CIRCLE), exact)
    assert "amr_grid.inp:24: θ ends at 1.57, which is taken as π/2" in capfd.readouterr().err
    wedge = write_model(tmp_path, (R, UPPER_HALF, [0, 0.2, 0.4]), [np.tile(THIN, 2)], ["gray"])
    assert re.match("amr_grid.inp:27: .*periodic", doubts(wedge))


def test_a_disk_is_exported_and_drawn(check, tmp_path):
    settings = {"X1-grid": "1 0.4 20 l+ 100", "X2-grid": "1 1.1707963268 15 u 1.9707963268"}
    settings |= {"mode": "real_time", "equilibrium_mirrored": "", "write_sectors": "yes"}
    out = check.run(folder=DISK, settings=settings, flags=["-maxsteps", 0])
    halfmoon("export-radmc3d", out.folder, tmp_path / "model")
    model = read_model(tmp_path / "model")
    assert model.star.temperature == STAR_TEMPERATURE
    assert model.edges[0][-1] == pytest.approx(100 * AU, rel=1e-6)
    assert model.edges[1][8] == np.pi / 2  # the middle cell is split
    gas = out[0]["rho"] * out.units.density
    assert np.allclose(np.delete(model.density[0, :, :, 0], 8, axis=1), 1e-3 * gas, atol=0)
    assert np.allclose(read_temperature(tmp_path / "model", (20, 16)), 10)
    with pytest.raises(Error, match="nothing was written"):
        export_radmc3d(out[0], tmp_path / "model")

    view = View(load(out.folder))
    assert group_energies(view, (3, 4, 0)).sum() == pytest.approx(
        out[0]["enr"][3, 4], rel=1e-12, abs=0
    )
    radial, vertical = optical_depths(view, read_lighting(out.folder)).values()
    assert (np.diff(radial, axis=0) >= 0).all()
    assert np.allclose(vertical, vertical[:, ::-1], rtol=1e-3)
    plot(view, ["rho"], tmp_path / "map.png", log_radius=True)
    plot_spectrum(view, [5, 1.5], tmp_path / "spectrum.png")
    assert all((tmp_path / name).stat().st_size > 1e4 for name in ("map.png", "spectrum.png"))
