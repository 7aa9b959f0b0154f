"""The dust, the star and the frequency groups of a finished run, from its output folder."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from halfmoon import Error
from halfmoon._constants import SOLAR_RADIUS
from halfmoon._inputs import parse_settings, read_text, recorded_block
from halfmoon._opacity import OpacityTable, interpolate, planck, read_opacity_table
from halfmoon._radmc3d import Star
from halfmoon.output import Array

_GRAY_WAVELENGTHS = np.geomspace(0.05, 1e4, 150)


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
    if words := ini.get("opacity_table"):
        tables: dict[str, OpacityTable] = {}
        for file in _data_files(folder, "opacity_table"):
            name = re.sub(r"^dustkap(pa|scatmat)_", "", file.stem)
            name += f"_{len(tables) + 1}" if name in tables else ""
            tables[name] = read_opacity_table(file)
        return tables, [_number(word) for word in words[1::2]]
    if "absorption" not in ini:
        raise Error(f"the pluto.ini of {folder} gives neither `opacity_table` nor `absorption`")
    constants = [_number(ini.get(key, ["0"])[0]) for key in ("absorption", "scattering")]
    columns = [np.full_like(_GRAY_WAVELENGTHS, x) for x in (*constants, 0)]
    return {"gray": OpacityTable(_GRAY_WAVELENGTHS, *columns)}, [1.0]


def _star(folder: Path, ini: dict[str, list[str]], wavelength: Array) -> Star | None:
    if words := ini.get("star"):
        return Star(_number(words[1]), temperature=_number(words[0]))
    if files := _data_files(folder, "star_spectrum"):
        table = read_opacity_table(files[0])
        inside = (wavelength >= table.wavelength[0]) & (wavelength <= table.wavelength[-1])
        light = inside * interpolate(wavelength, table.wavelength, table.absorption)
        return Star(SOLAR_RADIUS, luminosity=light)  # the radius does not matter to a point source
    return None


def read_lighting(folder: Path) -> Lighting:
    if not (ini := parse_settings(recorded_block(folder, "pluto.ini"))):
        raise Error(f"{folder} has no settings.out, which says what the dust and the star were")
    tables, shares = _dust(folder, ini)
    wavelength = max((table.wavelength for table in tables.values()), key=len)
    scatters = _is_yes(ini.get("table_scattering", ["no"])) or "scattering" in ini
    return Lighting(
        wavelength,
        {name: table.at(wavelength) for name, table in tables.items()},
        shares,
        scatters * (1 + _is_yes(ini.get("scattering_anisotropy", ["yes"]))),
        _star(folder, ini, wavelength),
    )


def read_group_edges(folder: Path) -> Array:
    """The inner edges of the frequency groups in Hz, from the log."""
    for log in sorted(folder.glob("*.log")):
        if lines := re.findall(r"group edges \[Hz\]:([^;\n]*)", read_text(log)):
            return np.array(lines[-1].split(), dtype=float)
    raise Error(f"no log in {folder} lists the edges of the frequency groups")
