"""Reads and writes the files of a RADMC-3D model. All is in cgs, and wavelengths are in micron."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from halfmoon import Error
from halfmoon._constants import LIGHT_SPEED, MICRON, SOLAR_MASS
from halfmoon._inputs import read_text
from halfmoon._opacity import OpacityTable, number_rows, planck, read_opacity_table
from halfmoon._system import replacing
from halfmoon.output import Array

_FLUX_TO_LUMINOSITY = 4 * math.pi * 3.08572e18**2  # stars.inp gives the flux at one parsec
_GRID_STYLES = {1: "an octree grid", 10: "a layered grid"}
_NOT_MODELLED = {
    "external_source": "an external radiation field",
    "stellarsrc_density": "smoothly distributed stars",
    "unstr_grid": "an unstructured grid",
    "illum": "plane-parallel illumination",
}


@dataclass(frozen=True, eq=False)
class Star:
    radius: float
    temperature: float | None = None  # of a blackbody
    luminosity: Array | None = None  # else L_ν at the model's wavelengths

    def spectrum(self, wavelength: Array) -> Array:
        """Per unit frequency, up to a factor, at the model's wavelengths."""
        return (
            planck(wavelength, self.temperature or 0)
            if self.luminosity is None
            else self.luminosity
        )


@dataclass(frozen=True, eq=False)
class Model:
    edges: tuple[Array, ...]
    density: Array  # [species, x1, x2, x3]
    wavelength: Array
    opacities: dict[str, OpacityTable]  # by the name of the species
    star: Star | None
    scattering: int  # 0 none, 1 isotropic, more anisotropic
    heating: Array | None = None  # erg/s/cm³
    spherical: bool = True


class _Numbers:
    """The numbers of a text or binary file, taken from the front."""

    def __init__(self, folder: Path, stem: str) -> None:
        found = _files(folder, stem)
        if len(found) != 1:
            names = " and ".join(x.name for x in found)
            raise Error(f"{folder} has both {names}" if found else f"{folder} has no {stem}.inp")
        self.path = found[0]
        if self.path.suffix == ".uinp":
            raise Error(f"{self.path}: Fortran records are not read; write a .inp or .binp file")
        self.binary = self.path.suffix == ".binp"
        self._bytes = memoryview(self.path.read_bytes() if self.binary else b"")
        self._values = np.array(
            [] if self.binary else [x for r in number_rows(self.path) for x in r]
        )

    def reals(self, count: int, kind: str = "f8") -> Array:
        size = np.dtype(kind).itemsize
        left = len(self._bytes) // size if self.binary else len(self._values)
        if not 0 <= count <= left:
            raise Error(f"{self.path} ends early: expected {count} more numbers, found {left}")
        if self.binary:
            taken = np.frombuffer(self._bytes, kind, count).astype(float)
            self._bytes = self._bytes[count * size :]
        else:
            taken, self._values = self._values[:count], self._values[count:]
        if not np.isfinite(taken).all():
            raise Error(f"{self.path} holds a number that is not finite")
        return taken

    def integers(self, count: int) -> list[int]:
        return [int(value) for value in self.reals(count, "i8")]

    def finish(self) -> None:
        if len(self._values) or len(self._bytes):
            raise Error(f"{self.path} holds more numbers than its header promises")


def _files(folder: Path, stem: str) -> list[Path]:
    return [x for end in ("inp", "binp", "uinp") if (x := folder / f"{stem}.{end}").is_file()]


def _read_grid(folder: Path) -> tuple[Array, ...]:
    file = _Numbers(folder, "amr_grid")
    _, style, system, _, *active = file.integers(7)
    if style:
        kind = _GRID_STYLES.get(style, f"grid style {style}")
        raise Error(f"{file.path} has {kind}; only regular grids are supported")
    if not 100 <= system < 200:
        raise Error(f"{file.path} has a Cartesian grid; only spherical grids are supported")
    r, theta, phi = (file.reals(max(n, 0) + 1) for n in file.integers(3))
    theta = theta if active[1] else np.array([0, np.pi / 2])
    phi = phi if len(phi) > 2 else np.array([0, 2 * np.pi])
    # Files often hold too few digits to hit the poles and the equator.
    for edges, special in ((theta, 0), (theta, np.pi / 2), (theta, np.pi), (phi, 2 * np.pi)):
        nearest = np.argmin(abs(edges - special))
        edges[nearest] = special if abs(edges[nearest] - special) < 1e-4 else edges[nearest]
    for name, edges, top in (("r", r, np.inf), ("θ", theta, np.pi), ("φ", phi, np.inf)):
        if len(edges) < 2 or np.diff(edges).min() <= 0 or edges[-1] > top:
            raise Error(f"{file.path}: the edges in {name} do not rise, or are out of range")
    if r[0] <= 0 or theta[0] < 0:
        raise Error(f"{file.path}: r must be positive, and θ between 0 and π")
    return r, theta, phi


def _read_cells(folder: Path, stem: str, shape: list[int], *, by_species: bool) -> Array:
    file = _Numbers(folder, stem)
    file.integers(1)
    precision = file.integers(1)[0] if file.binary else 8
    if precision not in (4, 8):
        raise Error(f"{file.path}: the precision is {precision} bytes, but must be 4 or 8")
    if (cells := file.integers(1)[0]) != math.prod(shape):
        raise Error(f"{file.path} has {cells} cells, but the grid has {math.prod(shape)}")
    species = file.integers(1)[0] if by_species else 1
    values = file.reals(cells * species, f"f{precision}")
    file.finish()
    if (values < 0).any():
        raise Error(f"{file.path} holds a negative value")
    return np.moveaxis(values.reshape([*shape, species], order="F"), -1, 0)


def _read_wavelengths(folder: Path) -> Array:
    by_frequency = _files(folder, "frequency") and not _files(folder, "wavelength_micron")
    file = _Numbers(folder, "frequency" if by_frequency else "wavelength_micron")
    values = file.reals(file.integers(1)[0])
    if len(np.unique(values)) < max(len(values), 2) or values.min() <= 0:
        raise Error(f"{file.path} needs two or more positive values, none of them twice")
    return np.sort(LIGHT_SPEED / MICRON / values if by_frequency else values)


def _read_opacities(folder: Path) -> dict[str, OpacityTable]:
    path = folder / "dustopac.inp"
    words = [x.split()[0] for x in read_text(path).split("\n") if re.match(r"\s*[\w'\"]", x)]
    if len(words) < 2 or not words[1].isdigit() or len(words) < 2 + 3 * int(words[1]):
        raise Error(f"{path}: expected a format, a number of species and three lines for each")
    tables = {}
    for n in range(int(words[1])):
        style, quantum, name = (word.strip("'\"") for word in words[2 + 3 * n : 5 + 3 * n])
        prefix = {"1": "dustkappa", "10": "dustkapscatmat", "20": "dustkapscatmat"}.get(style)
        if prefix is None:
            raise Error(f"{path}: input style {style} of '{name}' is not supported, only 1 and 10")
        if quantum != "0":
            raise Error(f"{path}: '{name}' is a quantum-heated grain, which is not supported")
        table = read_opacity_table(folder / f"{prefix}_{name}.inp")
        tables[f"{name}_{n + 1}" if name in tables else name] = table
    return tables


def _read_star(folder: Path, wavelength: Array, inner_radius: float) -> Star:
    file = _Numbers(folder, "stars")
    style, stars, count = file.integers(3)
    if stars != 1:
        raise Error(f"{file.path} has {stars} stars; only one central star is supported")
    radius, _, *position = file.reals(5)
    if math.hypot(*position) > 1e-6 * inner_radius:
        raise Error(f"{file.path} has an off-centre star; only a central star is supported")
    own = file.reals(count) if style == 2 else LIGHT_SPEED / MICRON / file.reals(count)
    if count != len(wavelength) or not np.allclose(np.sort(own), wavelength, rtol=1e-3, atol=0):
        raise Error(f"{file.path} does not have the wavelengths of wavelength_micron.inp")
    if (first := file.reals(1))[0] < 0:
        return Star(radius, temperature=-first[0])
    flux = np.append(first, file.reals(count - 1))[np.argsort(own)]
    return Star(radius, luminosity=_FLUX_TO_LUMINOSITY * flux)


def read_options(folder: Path) -> dict[str, str]:
    """The settings of radmc3d.inp."""
    path = folder / "radmc3d.inp"
    text = read_text(path) if path.is_file() else ""
    return dict(re.findall(r"^\s*(\w+)\s*=\s*([^\s;#]+)", text.lower(), re.MULTILINE))


def _scattering_mode(folder: Path) -> int:
    options = read_options(folder)
    for key, value in options.items():
        if key.startswith("thermal_boundary") and re.search(r"^[0.]*[1-9]", value):
            raise Error(f"{folder}/radmc3d.inp: {key} is not supported")
    mode = options.get("scattering_mode_max", options.get("scattering_mode", "2"))
    if not mode.isdigit():
        raise Error(f"{folder}/radmc3d.inp: scattering_mode_max is '{mode}', not a whole number")
    return int(mode)


def read_model(folder: Path) -> Model:
    """A model on a regular spherical grid around one star. Any other is refused by name."""
    if not folder.is_dir():
        raise Error(f"there is no model folder {folder}")
    for stem, what in _NOT_MODELLED.items():
        if found := _files(folder, stem):
            raise Error(f"{found[0]} asks for {what}, which is not supported")
    edges = _read_grid(folder)
    shape = [len(x) - 1 for x in edges]
    density = _read_cells(folder, "dust_density", shape, by_species=True)
    opacities = _read_opacities(folder)
    if len(opacities) != len(density):
        raise Error(
            f"{folder}: dustopac.inp has {len(opacities)} species, the density {len(density)}"
        )
    wavelength = _read_wavelengths(folder)
    star = _read_star(folder, wavelength, edges[0][0])
    heated = _files(folder, "heatsource")
    heating = _read_cells(folder, "heatsource", shape, by_species=False)[0] if heated else None
    return Model(edges, density, wavelength, opacities, star, _scattering_mode(folder), heating)


def _write_numbers(path: Path, header: str, values: Array, digits: int = 15) -> None:
    with replacing(path) as fresh:
        fresh.write_text(header + "\n" + "".join(f"{x:.{digits}e}\n" for x in values.tolist()))


def write_cells(path: Path, values: Array) -> None:
    """Writes dust_density.inp or dust_temperature.dat from values[species, x1, x2, x3]."""
    header = f"1\n{values[0].size}\n{len(values)}"
    _write_numbers(path, header, np.moveaxis(values, 0, -1).ravel(order="F"), digits=8)


def write_model(folder: Path, model: Model) -> None:
    """Writes all that RADMC-3D needs besides the temperature."""
    shape = model.density.shape[1:]
    active = " ".join("1" if n > 1 or not model.spherical else "0" for n in shape)
    header = f"1\n0\n{100 if model.spherical else 1}\n0\n{active}\n{' '.join(map(str, shape))}"
    _write_numbers(folder / "amr_grid.inp", header, np.concatenate(model.edges))
    write_cells(folder / "dust_density.inp", model.density)
    _write_numbers(folder / "wavelength_micron.inp", str(len(model.wavelength)), model.wavelength)

    species = "".join(f"1\n0\n{name}\n{'-' * 20}\n" for name in model.opacities)
    (folder / "dustopac.inp").write_text(f"2\n{len(model.opacities)}\n{'=' * 20}\n{species}")
    for name, table in model.opacities.items():
        table.write(folder / f"dustkappa_{name}.inp")
    if star := model.star:
        header = f"2\n1 {len(model.wavelength)}\n{star.radius:.9e} {SOLAR_MASS} 0 0 0"
        light = (
            -(star.temperature or 0)
            if star.luminosity is None
            else star.luminosity / _FLUX_TO_LUMINOSITY
        )
        _write_numbers(folder / "stars.inp", header, np.append(model.wavelength, light))
    (folder / "radmc3d.inp").write_text(f"scattering_mode_max = {model.scattering}\n")
