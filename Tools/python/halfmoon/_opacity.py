"""Opacity tables and spectra, as far as plots and RADMC-3D folders need them."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from halfmoon import Error
from halfmoon._constants import BOLTZMANN, LIGHT_SPEED, MICRON, PLANCK
from halfmoon._inputs import read_text
from halfmoon.output import Array

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eEdD]?[-+]\d+|[eEdD]\d+)?|[-+]?(nan|inf)", re.I)


def number_rows(path: Path) -> list[list[float]]:
    """The numbers at the start of each line that has any, as Fortran would read them."""
    rows = []
    for line in read_text(path).split("\n"):
        row = []
        for word in line.replace(",", " ").split():
            try:
                row.append(float(word))
            except ValueError:
                if not _NUMBER.fullmatch(word):
                    break
                row.append(float(re.sub(r"[dD]|(?<=[\d.])(?=[-+])", "e", word)))
        if row:
            rows.append(row)
    return rows


def planck(wavelength: Array, temperature: Array | float) -> Array:
    """B_ν in erg/s/cm²/Hz/sr, at wavelengths in micron."""
    frequency = LIGHT_SPEED / (wavelength * MICRON)
    x = np.minimum(PLANCK * frequency / (BOLTZMANN * temperature), 600)
    return np.asarray(2 * PLANCK * frequency**3 / LIGHT_SPEED**2 / np.expm1(x))


def interpolate(wavelength: Array, known: Array, values: Array) -> Array:
    """A power law between the known wavelengths and beyond the longest; constant below."""
    x, known_x = np.log(wavelength), np.log(known)
    y = np.log(np.maximum(values, 1e-300))
    slope = (y[-1] - y[-2]) / (known_x[-1] - known_x[-2]) if values[-2:].all() else 0.0
    result = np.exp(np.interp(x, known_x, y) + slope * np.maximum(x - known_x[-1], 0))
    return np.where(result > 1e-290, result, 0.0)


@dataclass(frozen=True, eq=False)
class OpacityTable:
    """In cm² per gram of dust, by rising wavelength in micron."""

    wavelength: Array
    absorption: Array
    scattering: Array
    asymmetry: Array

    def at(self, wavelength: Array) -> "OpacityTable":
        return OpacityTable(
            wavelength,
            interpolate(wavelength, self.wavelength, self.absorption),
            interpolate(wavelength, self.wavelength, self.scattering),
            np.interp(np.log(wavelength), np.log(self.wavelength), self.asymmetry),
        )

    def mean_absorption(self, spectrum: Array) -> Array:
        """Weighted with spectra per unit frequency, whose last axis is the table's."""
        weight = spectrum * abs(np.gradient(np.log(self.wavelength))) / self.wavelength
        return np.asarray((weight * self.absorption).sum(axis=-1) / weight.sum(axis=-1))

    def write(self, path: Path) -> None:
        """In format 3 of RADMC-3D's dustkappa files."""
        columns = (self.wavelength, self.absorption, self.scattering, self.asymmetry)
        header = f"3\n{len(self.wavelength)}"
        np.savetxt(path, np.column_stack(columns), "%.9e", header=header, comments="")


def read_opacity_table(path: Path) -> OpacityTable:
    """A dustkappa or dustkapscatmat file, optool's output, or plain columns."""
    rows = number_rows(path)
    counts = next((n for n, row in enumerate(rows) if len(row) > 1), len(rows))
    promised = int(rows[min(counts - 1, 1)][0]) if counts else len(rows)
    # Only a scattering matrix, which has a third count, may follow the table.
    body = rows[counts : counts + promised] if counts == 3 else rows[counts:]
    if len(body) != promised or promised < 2 or len({len(row) for row in body}) != 1:
        raise Error(f"{path}: expected {max(promised, 2)} rows with the same number of columns")
    table = np.array(sorted(body))
    if counts < 2 and table.shape[1] == 5:
        table = np.delete(table, 3, axis=1)  # optool's extinction
    elif counts == 2:
        table = table[:, : int(rows[0][0]) + 1]
    if not np.isfinite(table).all() or table[:, :3].min() < 0 or table[0, 0] <= 0:
        raise Error(f"{path} holds a negative or non-finite wavelength or opacity")
    return OpacityTable(*np.pad(table, ((0, 0), (0, 2))).T[:4])
