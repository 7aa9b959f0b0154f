"""The dust, the star and the frequency groups of a finished run, from its output folder."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from halfmoon import Error
from halfmoon._description import Description, species_name
from halfmoon._inputs import read_text
from halfmoon._old_folders import describe_radiation, logged_group_edges
from halfmoon._opacity import OpacityTable, planck, tables_in
from halfmoon._radmc3d import Star
from halfmoon.output import Array, Snapshot

_FILE = "radiation.out"
_POINT_RADIUS = 1e8  # cm, for a star that has only a spectrum


@dataclass(frozen=True, eq=False)
class Lighting:
    wavelength: Array  # micron; all tables and the star's spectrum are given there
    opacities: dict[str, OpacityTable]  # by the name of the species
    dust_to_gas: list[float]
    scattering: int  # 0 none, 1 isotropic, 2 anisotropic
    star: Star | None

    def densities(self, snapshot: Snapshot) -> Array:
        """Of each species' solids, in code units: [species, x1, x2, x3]."""

        def solids(n: int, share: float) -> Array:
            name = f"rho_dust{n}"
            whole = snapshot[name] if name in snapshot else share * snapshot["rho"]
            return np.asarray(whole * snapshot.get(f"solid_dust{n}", 1))

        return _stacked(snapshot, [solids(*pair) for pair in enumerate(self.dust_to_gas, 1)])

    def temperatures(self, snapshot: Snapshot) -> Array:
        """In the same shape."""
        names = (f"temp_dust{n + 1}" for n in range(len(self.opacities)))
        return _stacked(snapshot, [snapshot[x if x in snapshot else "temp"] for x in names])

    def planck_means(self, temperatures: Array) -> Array:
        """Of each species at its temperatures, in cm² per gram of it."""
        known = np.geomspace(1, 1e5, 100)
        spectra = planck(self.wavelength, known[:, None])
        species = zip(temperatures, self.opacities.values(), strict=True)
        return np.array([np.interp(t, known, x.mean_absorption(spectra)) for t, x in species])

    def starlight_means(self) -> Array:
        if not self.star:
            return np.zeros(len(self.opacities))
        spectrum = self.star.spectrum(self.wavelength)
        return np.array([table.mean_absorption(spectrum) for table in self.opacities.values()])


def _stacked(snapshot: Snapshot, species: list[Array]) -> Array:
    return np.reshape(species, (-1, *(len(x) for x in snapshot.grid.centres)))


def _star(description: Description) -> Star | None:
    if blackbody := description.arrays("star"):
        temperature, radius = blackbody[0].tolist()
        return Star(radius, temperature=temperature)
    spectrum = description.arrays("star_spectrum")
    return Star(_POINT_RADIUS, luminosity=spectrum[0]) if spectrum else None


def _lighting(description: Description) -> Lighting:
    tables: dict[str, OpacityTable] = {}
    for file, table in zip(description.texts("species"), tables_in(description), strict=True):
        name = species_name(file)
        tables[f"{name}_{len(tables) + 1}" if name in tables else name] = table
    (wavelength,) = description.arrays("wavelength")
    (scattering,) = description.texts("scattering_mode")
    shares = [float(text) for text in description.texts("dust_to_gas")]
    return Lighting(wavelength, tables, shares, int(scattering), _star(description))


def read_lighting(folder: Path) -> Lighting:
    path = folder / _FILE
    description = Description(read_text(path) if path.is_file() else describe_radiation(folder))
    if not description.texts("species"):
        raise Error(f"the pluto.ini of {folder} gives neither `opacity_table` nor `absorption`")
    try:
        return _lighting(description)
    except ValueError:
        raise Error(f"{path} is damaged") from None


def read_group_edges(folder: Path) -> Array:
    """The inner edges of the frequency groups in Hz."""
    if not (path := folder / _FILE).is_file():
        return logged_group_edges(folder)
    try:
        (edges,) = Description(read_text(path)).arrays("group_edges")
    except ValueError:
        raise Error(f"{path} is damaged") from None
    return edges
