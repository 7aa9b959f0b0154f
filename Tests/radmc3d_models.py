"""RADMC-3D model folders, written here as a user's script would write them."""

import shutil

import numpy as np

from tool_support import DISK

AU, PARSEC, SIGMA = 1.495978707e13, 3.08572e18, 5.670374e-5
STAR_RADIUS, STAR_TEMPERATURE = 1.4512302e11, 4000.0
WAVELENGTHS = np.loadtxt(DISK / "dustkappa_mix.inp", skiprows=6)[:, 0]


def lines(*items):
    return "".join(f"{value}\n" for item in items for value in np.atleast_1d(item))


def centres(edges):
    return (edges[:-1] + edges[1:]) / 2


def write_model(folder, edges, densities, species=("mix",), scattering=0):
    """`densities` holds an array [r, θ, φ] for each species."""
    folder.mkdir(exist_ok=True)
    shape = [len(x) - 1 for x in edges]
    flags = " ".join(str(int(n > 1)) for n in shape)
    texts = {
        "amr_grid": lines(1, 0, 100, 0, flags, " ".join(map(str, shape)), *edges),
        "dust_density": lines(1, np.prod(shape), len(species), *(x.ravel("F") for x in densities)),
        "wavelength_micron": lines(len(WAVELENGTHS), WAVELENGTHS),
        "stars": lines(
            2, f"1 {len(WAVELENGTHS)}", f"{STAR_RADIUS} 1d33 0 0 0", WAVELENGTHS, -STAR_TEMPERATURE
        ),
        "dustopac": lines(
            "2  format",
            f"{len(species)}  species",
            "====",
            *(f"1  style\n0\n{x}  name\n----" for x in species),
        ),
        "radmc3d": f"nphot = 1000000\nscattering_mode_max = {scattering}  ; a comment\n",
    }
    for stem, text in texts.items():
        (folder / f"{stem}.inp").write_text(text)
    shutil.copy(DISK / "dustkappa_mix.inp", folder)
    (folder / "dustkappa_gray.inp").write_text("1\n2\n0.01 100\n1e4 100\n")
    return folder


def read_temperature(folder, shape):
    """As [r, θ, φ, species]."""
    numbers = np.loadtxt(folder / "dust_temperature.dat")
    assert list(numbers[:2]) == [1, np.prod(shape)]
    return numbers[3:].reshape([*shape, int(numbers[2])], order="F")
