"""The dust, the star and the frequency groups of a finished run, from its output folder."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from halfmoon import Error
from halfmoon._inputs import parse_settings, read_text, recorded_block
from halfmoon._opacity import OpacityTable, interpolate, planck, read_opacity_table
from halfmoon._radmc3d import Star
from halfmoon._run_record import find_logs
from halfmoon.output import Array

_GRAY_WAVELENGTHS = np.geomspace(0.05, 1e4, 150)
_SOLVER_SLOPES = (-2, 0)  # between which the solver continues a table
_POINT_RADIUS = 1e8  # cm, for a star that has only a spectrum
_LONGEST_IMAGED = 1300  # micron
_SHORTEST_TIMES_T = 1000  # micron kelvin; a blackbody has 0.03 % of its light below


@dataclass(frozen=True, eq=False)
class Lighting:
    wavelength: Array  # micron; all tables and the star's spectrum are given there
    opacities: dict[str, OpacityTable]  # by the name of the species
    dust_to_gas: list[float]
    scattering: int  # 0 none, 1 isotropic, 2 anisotropic
    star: Star | None

    def mean_absorption(self, spectrum: Array) -> Array:
        """In cm² per gram of gas."""
        species = zip(self.dust_to_gas, self.opacities.values(), strict=True)
        return np.asarray(sum(share * table.mean_absorption(spectrum) for share, table in species))

    def planck_mean(self, temperature: Array) -> Array:
        known = np.geomspace(1, 1e5, 100)
        means = self.mean_absorption(planck(self.wavelength, known[:, None]))
        return np.asarray(np.interp(temperature, known, means))

    def starlight_mean(self) -> float:
        return float(self.mean_absorption(self.star.spectrum(self.wavelength))) if self.star else 0


def _number(word: str) -> float:
    return float(word.lower().replace("d", "e"))


def _is_yes(words: list[str]) -> bool:
    return words[0].lower() in ("yes", "true", "on", "1")


def _data_files(folder: Path, key: str) -> list[Path]:
    """The files that a key named: where the run found them, or else copies in its output folder."""
    recorded = [
        Path(x) for x in re.findall(rf"^ +{key} +(.*)", recorded_block(folder, "run"), re.M)
    ]
    files = [path if path.is_file() else folder / path.name for path in recorded]
    if gone := [path for path, file in zip(recorded, files, strict=True) if not file.is_file()]:
        raise Error(f"the run read {gone[0]}, which is gone; copy it to {folder}")
    return files


def _dust(folder: Path, ini: dict[str, list[str]]) -> tuple[dict[str, OpacityTable], list[float]]:
    # The words of this line stand two spaces apart, and a file's name may hold any character.
    if line := re.search(
        r"^ +opacity_table +(.*)", recorded_block(folder, "pluto.ini"), re.I | re.M
    ):
        tables: dict[str, OpacityTable] = {}
        for file in _data_files(folder, "opacity_table"):
            name = re.sub(r"^dustkap(pa|scatmat)_", "", file.stem)
            name = re.sub(r"[^A-Za-z0-9_.-]", "_", name)  # Fortran must read it as one word
            name += f"_{len(tables) + 1}" if name in tables else ""
            tables[name] = read_opacity_table(file)
        return tables, [_number(word) for word in line[1].split("  ")[1::2]]
    if "absorption" not in ini:
        raise Error(f"the pluto.ini of {folder} gives neither `opacity_table` nor `absorption`")
    constants = [_number(ini.get(key, ["0"])[0]) for key in ("absorption", "scattering")]
    absorption, scattering, g = (np.full_like(_GRAY_WAVELENGTHS, x) for x in (*constants, 0))
    return {"gray": OpacityTable(_GRAY_WAVELENGTHS, absorption, scattering, g)}, [1.0]


def _star(
    ini: dict[str, list[str]], spectrum: OpacityTable | None, wavelength: Array
) -> Star | None:
    if words := ini.get("star"):
        return Star(_number(words[1]), temperature=_number(words[0]))
    if spectrum:
        known = spectrum.wavelength
        inside = (wavelength >= known[0]) & (wavelength <= known[-1])
        light = inside * interpolate(wavelength, known, spectrum.absorption)
        return Star(_POINT_RADIUS, luminosity=light)
    return None


def _wavelengths(tables: list[OpacityTable], star_temperature: float | None) -> Array:
    """Those of the longest table, continued over the other tables, the starlight and 1.3 mm."""
    own = max((table.wavelength for table in tables), key=len)
    ends = [x for table in tables for x in table.wavelength[[0, -1]]] + [_LONGEST_IMAGED]
    ends += [_SHORTEST_TIMES_T / star_temperature] if star_temperature else []
    filled = np.geomspace(min(ends), max(ends), 2 + int(12 * np.log10(max(ends) / min(ends))))
    above = np.searchsorted(own, filled)
    # RADMC-3D takes spectra at these alone, so wide gaps in a table are filled too.
    gaps = np.append(np.inf, np.append(own[1:] / own[:-1], np.inf))[above]
    apart = abs(np.log(filled[:, None] / own)).min(axis=1) > 1e-3
    return np.union1d(own, filled[(gaps > 1.5) & apart])


def read_lighting(folder: Path) -> Lighting:
    if not (ini := parse_settings(recorded_block(folder, "pluto.ini"))):
        raise Error(f"{folder} has no settings.out, which says what the dust and the star were")
    tables, shares = _dust(folder, ini)
    spectra = [read_opacity_table(file) for file in _data_files(folder, "star_spectrum")]
    temperature = _number(ini["star"][0]) if "star" in ini else None
    wavelength = _wavelengths([*tables.values(), *spectra], temperature)
    scatters = _is_yes(ini.get("table_scattering", ["no"])) or "scattering" in ini
    anisotropic = _is_yes(ini.get("scattering_anisotropy", ["yes"])) and any(
        table.asymmetry.any() for table in tables.values()
    )
    return Lighting(
        wavelength,
        {name: table.at(wavelength, _SOLVER_SLOPES) for name, table in tables.items()},
        shares,
        scatters * (1 + anisotropic),
        _star(ini, spectra[0] if spectra else None, wavelength),
    )


def read_group_edges(folder: Path) -> Array:
    """The inner edges of the frequency groups in Hz, from the log."""
    for log in find_logs(folder):
        if lines := re.findall(r"group edges \[Hz\]:([^;\n]*)", read_text(log)):
            return np.array(lines[-1].split(), dtype=float)
    raise Error(f"no log in {folder} lists the edges of the frequency groups")
