"""A giant planet opens a gap and raises spirals in an irradiated disk, which RADMC-3D images."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from halfmoon import Output
from halfmoon._constants import AU
from halfmoon._export import export_radmc3d
from halfmoon._opacity import planck, read_opacity_table
from halfmoon.checks import Check, main
from halfmoon.output import Array, Snapshot

TABLE = Path(__file__).parent / "../../Radiation/Irradiated_Disk/dustkappa_mix.inp"
PIXELS, WIDTH = 200, 190


def column_change(output: Output) -> Array:
    return np.asarray(output[-1].surface_density() / output[0].surface_density())


def image(model: Path, micron: float) -> Array:
    """The intensity of the face-on disk without its star, in cgs."""
    command = f"image lambda {micron} npix {PIXELS} sizeau {WIDTH} nostar nphot_scat 2000000"
    (model / "image.out").unlink(missing_ok=True)  # RADMC-3D also fails with status 0
    subprocess.run(["radmc3d", *command.split()], cwd=model, capture_output=True, check=True)
    return np.loadtxt(model / "image.out", skiprows=5).reshape(PIXELS, PIXELS)


def thin_power(state: Snapshot, micron: float) -> float:
    """∫ κ ρ B_ν dV of both hemispheres."""
    wavelength = np.array([micron])
    opacity = 1e-3 * read_opacity_table(TABLE, wavelength).absorption
    mass = 2 * state["rho"] * state.grid.volumes() * state.output.units.density * AU**3
    return float((opacity * mass * planck(wavelength, state["temp"])).sum())


def draw(check: Check, output: Output, millimetre: Array, infrared: Array) -> None:
    panels = check.figure("planet_image", 1, 3)
    r, phi = np.meshgrid(output.grid.edges[0], output.grid.edges[2], indexing="ij")
    gas = panels[0].pcolormesh(r * np.cos(phi), r * np.sin(phi), column_change(output), vmax=2)
    panels[0].figure.colorbar(gas)
    along = np.linspace(-WIDTH / 2, WIDTH / 2, PIXELS)
    for axes, values in zip(panels[1:], (millimetre, infrared), strict=True):
        scaled = values * (along**2 + along[:, None] ** 2)
        scaled /= np.percentile(scaled, 97)
        axes.figure.colorbar(axes.pcolormesh(along, along, scaled, cmap="inferno", vmax=1))
    titles = ("Σ over its first value", "1.3 mm, times R²", "1.6 µm, times R²")
    for axes, title in zip(panels, titles, strict=True):
        axes.set(xlabel="x [au]", ylabel="y [au]", aspect="equal", title=title)


def judge_gas(check: Check, output: Output) -> None:
    """The planet has 14 thermal masses, so its waves are shocks at once, and open a gap."""
    change, radius, azimuth = column_change(output), output.grid.x1, output.grid.x3
    rings = change[:, abs(azimuth) > 0.5].mean(axis=1)
    check.below("Σ in the gap over its first value", rings.min(), 0.7)
    check.below(
        "distance of the gap from the orbit, in Hill radii",
        abs(radius[rings.argmin()] - 40) / 4.7,
        2,
    )
    outside = change[abs(radius - 65).argmin()]
    check.above("contrast of the outer spiral", outside.max() / outside.min(), 1.3)


def judge_images(check: Check, output: Output, model: Path) -> None:
    export_radmc3d(output[-1], model)
    if not shutil.which("radmc3d"):
        print("There is no radmc3d in the PATH, so there are no images.")
        return
    millimetre = image(model, 1300)
    power = millimetre.sum() * (WIDTH * AU / PIXELS) ** 2
    check.between(
        "flux at 1.3 mm over that of thin dust", power / thin_power(output[-1], 1300), 0.98, 1.02
    )
    (model / "radmc3d.inp").write_text("scattering_mode_max = 1\n")
    draw(check, output, millimetre, image(model, 1.6))


@pytest.mark.full
def test_gap_spirals_and_images(check: Check, tmp_path: Path) -> None:
    output = check.run(ranks=2)
    judge_gas(check, output)
    judge_images(check, output, tmp_path / "model")


def test_first_orbit_on_a_coarse_grid(check: Check) -> None:
    """The wake trails the planet outside its orbit, and leads it inside."""
    settings = {"disk_resolution": 0.7, "planet_smoothing": 2, "planet_growth": 100, "tstop": 250}
    output = check.run(settings=settings)
    change, radius, azimuth = column_change(output), output.grid.x1, output.grid.x3
    check.between(
        "azimuth of the wake at 30 au", azimuth[change[abs(radius - 30).argmin()].argmax()], 0.1, 2
    )
    check.between("and at 52 au", azimuth[change[abs(radius - 52).argmin()].argmax()], -2, -0.1)
    check.record("temp", output[-1]["temp"], rtol=2e-3)


if __name__ == "__main__":
    main(__file__)
