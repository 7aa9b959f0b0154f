"""Reads and writes the files of a RADMC-3D model. All is in cgs, and wavelengths are in micron."""

import math
import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from halfmoon import Error
from halfmoon._constants import LIGHT_SPEED, MICRON, SOLAR_MASS
from halfmoon._inputs import read_text
from halfmoon._number_file import Numbers, files_of
from halfmoon._opacity import OpacityTable, planck, read_opacity_table
from halfmoon._system import replacing, say
from halfmoon.output import Array

EQUATOR = np.pi / 2
SHORT_PI = 2e-3  # covers what 3.14 lacks
_FLUX_TO_LUMINOSITY = 4 * math.pi * 3.08572e18**2  # stars.inp gives the flux at one parsec
_GRID_STYLES = {1: "an octree grid", 10: "a layered grid"}
_OTHER_WAVELENGTHS = "these are not the wavelengths of wavelength_micron.inp"
_NOT_MODELLED = {
    "stellarsrc_density": "smoothly distributed stars",
    "unstr_grid": "an unstructured grid",
    "illum": "plane-parallel illumination",
}


@dataclass(frozen=True, eq=False)
class Star:
    radius: float
    temperature: float | None = None  # of a blackbody
    luminosity: Array | None = None  # else L_ν at the model's wavelengths
    is_sphere: bool = False  # else a point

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
    sky: Array | None = None  # I_ν of the light from outside, at the model's wavelengths
    own_temperatures: bool = True  # else the species share one
    places: dict[str, str] = field(default_factory=dict)  # the files and lines that were read


def equator_margin(theta: Array) -> float:
    """A grid that ends this near the equator means to end there. RADMC-3D stops within 1 %."""
    return max(SHORT_PI, 0.0101 * float(np.ptp(theta)))


def _read_edges(file: Numbers, name: str, cells: int) -> Array:
    edges = file.reals(cells + 1)
    file.refuse_any(np.append(False, np.diff(edges) <= 0), f"the edges in {name} do not rise")
    return edges


def _snap_theta(file: Numbers, theta: Array) -> None:
    """Files often hold too few digits to hit the poles and the equator."""
    for special in (0, EQUATOR, np.pi):
        nearest = np.argmin(abs(theta - special))
        theta[nearest] = special if abs(theta[nearest] - special) < 1e-4 else theta[nearest]
    margin = equator_margin(theta)
    for end, special, name, reach in (
        (0, EQUATOR, "π/2", margin),
        (-1, EQUATOR, "π/2", margin),
        (-1, np.pi, "π", SHORT_PI),
    ):
        if not 0 < (gap := abs(theta[end] - special)) < min(reach, np.ptp(theta) / 4):
            continue
        found = f"{file.place(end)}: θ ends at {theta[end]:g}"
        if gap < min(SHORT_PI, 0.1 * np.diff(theta)[end]):
            say(f"{found}, which is taken as {name}")
            theta[end] = special
        elif special == EQUATOR:
            raise Error(f"{found}, near the equator but not on it; for a mirror, write {EQUATOR}")
    file.refuse_any((theta < 0) | (theta > np.pi), "θ is in radians and must lie between 0 and π")


def _read_grid(folder: Path, places: dict[str, str]) -> tuple[Array, ...]:
    file = Numbers(folder, "amr_grid")
    _, style, system, _, *active = file.integers(7)
    if style:
        kind = _GRID_STYLES.get(style, f"grid style {style}")
        raise Error(f"{file.place(1)}: this is {kind}; only regular grids are supported")
    if not 100 <= system < 200:
        raise Error(f"{file.place(2)}: this is a Cartesian grid; only spherical ones are supported")
    cells = file.integers(3)
    file.refuse_any(np.array(cells) < 1, "each direction needs at least one cell")

    r = _read_edges(file, "r", cells[0])
    file.refuse_any(r <= 0, "r must be positive")
    places["r"] = file.place()
    if active[1]:
        _snap_theta(file, theta := _read_edges(file, "θ", cells[1]))
    else:
        file.reals(cells[1] + 1)
        theta = np.array([0, EQUATOR])
    places["θ"] = file.place(-1)
    if cells[2] > 1:
        phi = _read_edges(file, "φ", cells[2])
        # As in RADMC-3D, 6.28 closes the circle.
        if abs(np.ptp(phi) - 2 * np.pi) < min(1e-2, phi[-1] - phi[-2]):
            phi[-1] = phi[0] + 2 * np.pi
        file.refuse_any(phi > phi[0] + 2 * np.pi, "φ is in radians and can span at most 2π")
    else:
        written = file.reals(2)
        is_wedge = active[2] and 0 < written[1] - written[0] < 2 * np.pi - 1e-2
        phi = written if is_wedge else np.array([0, 2 * np.pi])
    places["φ"] = file.place(-1)
    return r, theta, phi


def _read_cells(
    folder: Path, stem: str, shape: list[int], *, by_species: bool
) -> tuple[Array, str]:
    """The values, and the place of the largest."""
    file = Numbers(folder, stem)
    file.integers(1)
    precision = file.integers(1)[0] if file.binary else 8
    if precision not in (4, 8):
        raise Error(f"{file.path}: the precision is {precision} bytes, but must be 4 or 8")
    if (cells := file.integers(1)[0]) != math.prod(shape):
        raise Error(f"{file.place()}: there are {cells} cells, but the grid has {math.prod(shape)}")
    if (species := file.integers(1)[0] if by_species else 1) < 1:
        raise Error(f"{file.place()}: there must be at least one species")
    values = file.reals(cells * species, f"f{precision}")
    file.finish()
    file.refuse_any(values < 0, "a value is negative")
    largest = file.place(int(values.argmax()))
    return np.moveaxis(values.reshape([*shape, species], order="F"), -1, 0), largest


def _read_wavelengths(folder: Path, places: dict[str, str]) -> Array:
    by_frequency = files_of(folder, "frequency") and not files_of(folder, "wavelength_micron")
    file = Numbers(folder, "frequency" if by_frequency else "wavelength_micron")
    if (count := file.integers(1)[0]) < 2:
        raise Error(f"{file.place()}: there must be two or more values")
    values = file.reals(count)
    file.refuse_any(values <= 0, "a value is not positive")
    first_of_each = np.unique(values, return_index=True)[1]
    file.refuse_any(~np.isin(np.arange(count), first_of_each), "a value is given twice")
    wavelength = LIGHT_SPEED / MICRON / values if by_frequency else values
    places["wavelength"] = file.place(int(wavelength.argmin()))
    return np.sort(wavelength)


def _read_opacities(folder: Path) -> dict[str, OpacityTable]:
    path = folder / "dustopac.inp"
    lines = [x for x in enumerate(read_text(path).split("\n"), 1) if re.match(r"\s*[\w'\"]", x[1])]
    words = [text.split()[0].strip("'\"") for _, text in lines]
    if len(words) < 2 or not words[1].isdigit() or len(words) < 2 + 3 * int(words[1]):
        raise Error(f"{path}: expected a format, a number of species and three lines for each")
    tables = {}
    for n in range(int(words[1])):
        style, quantum, name = words[2 + 3 * n : 5 + 3 * n]
        at = [f"{path}:{line}" for line, _ in lines[2 + 3 * n : 5 + 3 * n]]
        prefix = {"1": "dustkappa", "10": "dustkapscatmat", "20": "dustkapscatmat"}.get(style)
        if prefix is None:
            raise Error(f"{at[0]}: input style {style} of '{name}' is not supported, only 1 and 10")
        if quantum != "0":
            raise Error(f"{at[1]}: '{name}' is a quantum-heated grain, which is not supported")
        if not (file := folder / f"{prefix}_{name}.inp").is_file():
            raise Error(f"{at[2]}: '{name}' needs {file.name}, which the folder does not have")
        tables[f"{name}_{n + 1}" if name in tables else name] = read_opacity_table(file)
    return tables


def _require_count(file: Numbers, count: int, wavelength: Array) -> None:
    if count != len(wavelength):
        raise Error(f"{file.place(-1)}: {_OTHER_WAVELENGTHS}, which has {len(wavelength)}")


def _read_order(file: Numbers, style: int, wavelength: Array) -> NDArray[np.intp]:
    """Reads the wavelengths or frequencies of a spectrum, and returns the order that sorts it."""
    own = file.reals(len(wavelength))
    file.refuse_any(own <= 0, _OTHER_WAVELENGTHS)
    own = own if style == 2 else LIGHT_SPEED / MICRON / own
    order = np.argsort(own)
    same = np.isclose(own, wavelength[np.argsort(order)], rtol=1e-3, atol=0)
    file.refuse_any(~same, _OTHER_WAVELENGTHS)
    return order


def _read_sky(folder: Path, wavelength: Array, places: dict[str, str]) -> Array | None:
    if not files_of(folder, "external_source"):
        return None
    file = Numbers(folder, "external_source")
    style, count = file.integers(2)
    if style not in (1, 2):
        raise Error(f"{file.place(0)}: the format is {style}, but must be 1 or 2")
    _require_count(file, count, wavelength)
    order = _read_order(file, style, wavelength)
    intensity = file.reals(count)
    file.finish()
    file.refuse_any(intensity < 0, "an intensity is negative")
    places["sky"] = file.place(int(intensity.argmax()))
    return intensity[order] if intensity.any() else None


def _read_star(
    folder: Path, wavelength: Array, inner_radius: float, places: dict[str, str]
) -> Star:
    file = Numbers(folder, "stars")
    style, stars, count = file.integers(3)
    if stars != 1:
        raise Error(f"{file.place(1)}: there are {stars} stars; only one central star is supported")
    _require_count(file, count, wavelength)
    radius, _, *position = file.reals(5)
    places["radius"] = file.place()
    if math.hypot(*position) > 1e-6 * inner_radius:
        raise Error(f"{file.place(2)}: the star is off-centre; only a central star is supported")
    order = _read_order(file, style, wavelength)

    is_sphere = _is_on(folder, "istar_sphere", default=False)
    first = file.reals(1)[0]
    places["light"] = file.place()
    if first < 0:
        return Star(radius, temperature=-first, is_sphere=is_sphere)
    if not file.left():
        raise Error(f"{file.place()}: a blackbody is given as minus its temperature, not {first:g}")
    flux = np.append(first, file.reals(count - 1))
    file.refuse_any(flux[1:] < 0, "a flux is negative")
    if not flux.any():
        raise Error(f"{places['light']}: the star gives no light")
    return Star(radius, luminosity=_FLUX_TO_LUMINOSITY * flux[order], is_sphere=is_sphere)


def read_options(folder: Path) -> dict[str, tuple[str, str]]:
    """The value and the place of each setting of radmc3d.inp."""
    path = folder / "radmc3d.inp"
    lines = read_text(path).lower().split("\n") if path.is_file() else []
    matches = (re.match(r"\s*(\w+)\s*=\s*([^\s;#]+)", line) for line in lines)
    return {x[1]: (x[2], f"{path}:{line}") for line, x in enumerate(matches, start=1) if x}


def _is_on(folder: Path, key: str, *, default: bool) -> bool:
    value, place = read_options(folder).get(key, (str(int(default)), ""))
    if value not in ("0", "1"):
        raise Error(f"{place}: {key} is '{value}', but must be 0 or 1")
    return value == "1"


def _scattering_mode(folder: Path) -> int:
    options = read_options(folder)
    for key, (value, place) in options.items():
        if key.startswith("thermal_boundary") and re.search(r"^[0.]*[1-9]", value):
            raise Error(f"{place}: {key} is not supported")
    mode, place = options.get("scattering_mode_max", options.get("scattering_mode", ("2", "")))
    if not mode.isdigit():
        raise Error(f"{place}: scattering_mode_max is '{mode}', not a whole number")
    return int(mode)


def read_model(folder: Path) -> Model:
    """A model on a regular spherical grid around one star. Any other is refused by name."""
    if not folder.is_dir():
        raise Error(f"there is no model folder {folder}")
    for stem, what in _NOT_MODELLED.items():
        if found := files_of(folder, stem):
            raise Error(f"{found[0]} asks for {what}, which is not supported")
    places: dict[str, str] = {}
    edges = _read_grid(folder, places)
    shape = [len(x) - 1 for x in edges]
    density, places["density"] = _read_cells(folder, "dust_density", shape, by_species=True)
    opacities = _read_opacities(folder)
    if len(opacities) != len(density):
        raise Error(
            f"{folder}: dustopac.inp has {len(opacities)} species, the density {len(density)}"
        )
    wavelength = _read_wavelengths(folder, places)
    star = _read_star(folder, wavelength, edges[0][0], places)
    heating = None
    if files_of(folder, "heatsource"):
        (heating,), _ = _read_cells(folder, "heatsource", shape, by_species=False)
    return Model(
        edges,
        density,
        wavelength,
        opacities,
        star,
        _scattering_mode(folder),
        heating,
        sky=_read_sky(folder, wavelength, places),
        own_temperatures=_is_on(folder, "itempdecoup", default=True),
        places=places,
    )


def read_temperature(folder: Path, model: Model) -> Array:
    """From dust_temperature.dat, indexed like the density."""
    species, *shape = model.density.shape
    values = np.loadtxt(folder / "dust_temperature.dat", skiprows=3)
    return np.moveaxis(values.reshape([*shape, species], order="F"), -1, 0)


def _write_numbers(path: Path, header: str, values: Array, digits: int = 16) -> None:
    with replacing(path) as fresh:
        fresh.write_text(header + "\n" + "".join(f"{x:.{digits}e}\n" for x in values.tolist()))


def write_cells(path: Path, values: Array) -> None:
    """Writes dust_density.inp or dust_temperature.dat from values[species, x1, x2, x3]."""
    header = f"1\n{values[0].size}\n{len(values)}"
    _write_numbers(path, header, np.moveaxis(values, 0, -1).ravel(order="F"), digits=8)


def write_model(folder: Path, model: Model) -> None:
    """Writes all that RADMC-3D needs besides the temperature."""
    shape = model.density.shape[1:]
    # RADMC-3D has no φ without θ.
    used = (True, shape[1] * shape[2] > 1, shape[2] > 1) if model.spherical else (True,) * 3
    active = " ".join(str(int(x)) for x in used)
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
    if model.heating is not None:
        header = f"1\n{model.heating.size}"
        _write_numbers(folder / "heatsource.inp", header, model.heating.ravel(order="F"))
    if model.sky is not None:
        spectrum = np.append(model.wavelength, model.sky)
        _write_numbers(folder / "external_source.inp", f"2\n{len(model.sky)}", spectrum)
    options = [f"scattering_mode_max = {model.scattering}"]
    options += ["istar_sphere = 1"] if star and star.is_sphere else []
    options += [] if model.own_temperatures else ["itempdecoup = 0"]
    (folder / "radmc3d.inp").write_text("\n".join(options) + "\n")
