"""The RADMC-3D models on which `halfmoon equilibrium` is judged, built from their formulas."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from halfmoon._constants import AU, MICRON, SOLAR_RADIUS
from halfmoon._opacity import OpacityTable, planck
from halfmoon._radmc3d import EQUATOR, Model, Star
from halfmoon._regrid import midpoints
from halfmoon._system import DISK
from halfmoon.output import Array

PROBLEMS = DISK.parents[1] / "Equilibrium"
_CIRCLE = np.array([0, 2 * np.pi])
_WAVELENGTHS = np.geomspace(0.1, 5000, 80)
_T_TAURI = Star(2 * SOLAR_RADIUS, 4000)

_Density = Callable[[Array, Array], Array]  # of the cylindrical radius and the height, in au


def monte_carlo_temperature(model: Model, name: str) -> Array:
    """RADMC-3D's, from a file in `PROBLEMS`, indexed like the density."""
    species, *cells = model.density.shape
    return np.loadtxt(PROBLEMS / name).reshape(species, *cells[::-1]).transpose(0, 3, 2, 1)


def _table(wavelength: Array, absorption: Array, scattering: Array) -> OpacityTable:
    return OpacityTable(wavelength, absorption, scattering, np.zeros_like(wavelength))


def _table_in(path: Path, skip: int = 0) -> OpacityTable:
    return _table(*np.loadtxt(path, skiprows=skip).T[:3])


def _small_grains() -> OpacityTable:
    return _table_in(DISK / "dustkappa_mix.inp", skip=6)


def _simple_grains(size: float) -> OpacityTable:
    """Spheres of this radius in micron that are black to shorter waves, and weigh 3 g/cm³."""
    x = np.minimum(2 * np.pi * size / _WAVELENGTHS, 1)
    geometric = 1 / (4 * size * MICRON)
    return _table(_WAVELENGTHS, geometric * x**1.5, geometric * x**4)


def _radii(inner: float, outer: float, first: float, widest: float) -> Array:
    """Edges whose steps in ln r grow by half from `first`, and are then even and under `widest`."""
    growing = first * 1.5 ** np.arange(np.ceil(np.log(widest / first) / np.log(1.5)))
    rest = np.log(outer / inner) - growing.sum()
    even = int(np.ceil(rest / widest))
    return np.asarray(inner * np.exp(np.cumsum([0, *growing, *[rest / even] * even])))


def _angles(coarse: int, half_opening: float, fine: int) -> Array:
    top = EQUATOR - half_opening
    return np.append(np.linspace(0, top, coarse + 1)[:-1], np.linspace(top, EQUATOR, fine + 1))


def _cell_means(density: _Density, r: Array, theta: Array, points: int = 5) -> Array:
    """Indexed [r, θ, φ]."""
    shares = (np.arange(points) + 0.5) / points
    radius = (r[:-1, None] + np.diff(r)[:, None] * shares)[:, None, :, None] / AU
    angle = (theta[:-1, None] + np.diff(theta)[:, None] * shares)[None, :, None, :]
    values = density(radius * np.sin(angle), radius * np.cos(angle))
    weights = radius**2 * np.sin(angle)
    means = (weights * values).sum(axis=(2, 3)) / weights.sum(axis=(2, 3))
    return np.asarray(np.maximum(means, 1e-35)[..., None])


def _flared(surface: Callable[[Array], Array], aspect: float, flaring: float) -> _Density:
    """A Gaussian disk of this surface density, with H/R = `aspect` (R/au)^`flaring`."""

    def density(radius: Array, height: Array) -> Array:
        scale = aspect * radius ** (1 + flaring)
        midplane = surface(radius) / (np.sqrt(2 * np.pi) * scale * AU)
        return np.asarray(midplane * np.exp(-((height / scale) ** 2) / 2))

    return density


def ivezic(depth: int) -> Model:
    """Ivezić et al. (1997): ρ ∝ 1/r², with 800 K at the inner edge and this depth at 1 µm."""
    inner = {1: 3.36e14, 10: 4.2e14, 100: 6.45e14, 1000: 1.68e15}[depth]
    r = _radii(inner, 1000 * inner, min(0.05 / depth, 0.046), 0.0461)
    wavelength = np.geomspace(0.1, 3e4, 120)
    x = np.minimum(1 / wavelength, 1)
    density = depth / (2 * 0.999) * inner * 3 * np.diff(r) / np.diff(r**3)
    return Model(
        (r, np.array([0, EQUATOR]), _CIRCLE),
        density.reshape(1, -1, 1, 1),
        wavelength,
        {"grain": _table(wavelength, x, x**4)},
        Star(3.70847335e13, 2500),
        scattering=1,
    )


def pascucci(depth: float) -> Model:
    """Pascucci et al. (2004), with this optical depth along the midplane at 550 nm."""
    table = _table_in(PROBLEMS / "Pascucci_Disk" / "silicate.txt")
    extinction = np.interp(0.55, table.wavelength, table.absorption + table.scattering)
    r, theta = _radii(AU, 1000 * AU, 0.01, 0.08), _angles(8, 0.7, 40)

    def density(radius: Array, height: Array) -> Array:
        scale = 125 * (radius / 500) ** 1.125
        midplane = depth / (extinction * np.log(1000) * radius * AU)
        return np.asarray(midplane * np.exp(-np.pi / 4 * (height / scale) ** 2))

    cells = _cell_means(density, r, theta)[None]
    star = Star(SOLAR_RADIUS, 5800)
    return Model((r, theta, _CIRCLE), cells, table.wavelength, {"silicate": table}, star, 1)


def pinte(depth: float, *, is_sphere: bool = False) -> Model:
    """Pinte et al. (2009), with this optical depth along the midplane at 810 nm."""
    r, theta = _radii(0.1 * AU, 400 * AU, 0.1 / depth, 0.0815), _angles(8, 0.6, 60)

    def density(radius: Array, height: Array) -> Array:
        scale = 10 * (radius / 100) ** 1.125
        midplane = 2.8746e-24 * depth * (radius / 100) ** -2.625
        return np.asarray(midplane * np.exp(-((height / scale) ** 2) / 2))

    return Model(
        (r, theta, _CIRCLE),
        _cell_means(density, r, theta)[None],
        np.geomspace(0.050125, 9999, 120),
        {"silicate": _table_in(PROBLEMS / "Pinte_Disk" / "silicate.txt")},
        replace(_T_TAURI, is_sphere=is_sphere),
        scattering=1,
    )


def disk_with_rim() -> Model:
    """The demo's disk from 10 stellar radii. Its outer 200 shells are those of its reference."""
    star = Star(1.4512302e11, 4000)
    outer = np.geomspace(0.4 * AU, 100 * AU, 201)
    inner = np.geomspace(10 * star.radius, outer[0], 53)[:-1]
    rim = inner[0] + (inner[1] - inner[0]) * np.geomspace(1e-5, 1, 30)
    r = np.concatenate([inner[:1], rim, inner[2:], outer])
    theta = np.linspace(EQUATOR - 0.4, EQUATOR, 101)
    gas = _cell_means(_flared(lambda radius: 600 / radius, 0.03, 2 / 7), r, theta, points=1)
    table = _small_grains()
    dust = 1e-3 * np.maximum(gas, 1e-22)[None]
    return Model((r, theta, _CIRCLE), dust, table.wavelength, {"mix": table}, star, 0)


def _small_disk(densities: list[_Density], tables: list[OpacityTable], scattering: int) -> Model:
    r, theta = _radii(0.5 * AU, 100 * AU, 1e-3, 0.1), _angles(6, 0.5, 34)
    cells = np.array([_cell_means(density, r, theta) for density in densities])
    opacities = {f"grain{n}": table for n, table in enumerate(tables, start=1)}
    return Model((r, theta, _CIRCLE), cells, _WAVELENGTHS, opacities, _T_TAURI, scattering)


def grain_sizes(count: int) -> Model:
    """From 0.1 to 100 µm, with masses ∝ √size. The largest have settled to half the height."""
    sizes = np.geomspace(0.1, 100, count)
    masses = 0.3 * np.sqrt(sizes) / np.sqrt(sizes).sum()
    densities = [
        _flared(partial(np.divide, mass), 0.05 * settling, 0.2)
        for mass, settling in zip(masses, np.geomspace(1, 0.5, count), strict=True)
    ]
    return _small_disk(densities, [_simple_grains(size) for size in sizes], scattering=1)


def _ring_density(radius: Array, height: Array) -> Array:
    disk = _flared(lambda x: 0.01 / x, 0.04, 0.15)
    ring = _flared(lambda x: 0.02 * np.exp(-((np.log(x / 5) / 0.15) ** 2) / 2), 0.08, 0)
    return disk(radius, height) + ring(radius, height)


def ring() -> Model:
    """A tall ring at 5 au leaves the disk behind it in the shade."""
    return _small_disk([_ring_density], [_small_grains()], scattering=0)


def viscous_disk() -> Model:
    """Accretion of 1e-7 solar masses a year heats the dust, in proportion to its density."""
    model = _small_disk([_flared(lambda x: 0.03 / x, 0.05, 0.2)], [_small_grains()], scattering=0)
    rate, gravity = 6.3e18, 1.327e26

    def per_area(radius: Array) -> Array:
        return 3 * gravity * rate / (4 * np.pi * (radius * AU) ** 3)

    r, theta, _ = model.edges
    return replace(model, heating=_cell_means(_flared(per_area, 0.05, 0.2), r, theta))


def disk_in_a_cluster() -> Model:
    """The ring's disk under a sky of hot stars, which outshines its own star beyond 30 au."""
    return replace(ring(), sky=2e-12 * planck(_WAVELENGTHS, 2e4), scattering=1)


def planet_disk() -> Model:
    """The ring's disk in 3D, with a spiral wave of 50 % in density."""
    flat = ring()
    phi = np.linspace(0, 2 * np.pi, 13)
    phase = midpoints(phi) + np.log(midpoints(flat.edges[0]))[:, None, None] * 2
    density = flat.density * (1 + 0.5 * np.cos(phase))
    return replace(flat, edges=(*flat.edges[:2], phi), density=density)


def uniform_shell() -> Model:
    """Opaque to starlight, on a grid from the pole to the equator."""
    r, theta = _radii(AU, 10 * AU, 0.01, 0.06), np.linspace(0, EQUATOR, 33)
    density = np.full((1, len(r) - 1, 32, 1), 3e-17)
    return Model((r, theta, _CIRCLE), density, _WAVELENGTHS, {"mix": _small_grains()}, _T_TAURI, 0)
