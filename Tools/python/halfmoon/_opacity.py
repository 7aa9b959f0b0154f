"""Opacity tables as arrays. Only the program parses, interpolates and extends them."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from halfmoon._constants import BOLTZMANN, LIGHT_SPEED, MICRON, PLANCK
from halfmoon._description import Description
from halfmoon._launch import ask_program
from halfmoon.output import Array


def planck(wavelength: Array, temperature: Array | float) -> Array:
    """B_ν in erg/s/cm²/Hz/sr, at wavelengths in micron."""
    frequency = LIGHT_SPEED / (wavelength * MICRON)
    x = np.minimum(PLANCK * frequency / (BOLTZMANN * temperature), 600)
    return np.asarray(2 * PLANCK * frequency**3 / LIGHT_SPEED**2 / np.expm1(x))


@dataclass(frozen=True, eq=False)
class OpacityTable:
    """In cm² per gram of dust, by rising wavelength in micron."""

    wavelength: Array
    absorption: Array
    scattering: Array
    asymmetry: Array
    file: Path = Path()  # of a table that was read from one
    line: int = 0  # of its shortest wavelength there

    @property
    def place(self) -> str:
        return f"{self.file}:{self.line}"

    def mean_absorption(self, spectrum: Array) -> Array:
        """Weighted with spectra per unit frequency, whose last axis is the table's."""
        weight = spectrum * abs(np.gradient(np.log(self.wavelength))) / self.wavelength
        return np.asarray((weight * self.absorption).sum(axis=-1) / weight.sum(axis=-1))

    def write(self, path: Path) -> None:
        """In format 3 of RADMC-3D's dustkappa files."""
        columns = (self.wavelength, self.absorption, self.scattering, self.asymmetry)
        header = f"3\n{len(self.wavelength)}"
        np.savetxt(path, np.column_stack(columns), "%.9e", header=header, comments="")


def tables_in(description: Description) -> list[OpacityTable]:
    (wavelength,) = description.arrays("wavelength")
    columns = map(description.arrays, ("absorption", "scattering", "asymmetry"))
    return [OpacityTable(wavelength, *species) for species in zip(*columns, strict=True)]


def read_opacity_table(path: Path, wavelength: Array | None = None) -> OpacityTable:
    """As the program reads it, at the file's own wavelengths or at the given ones."""
    wanted = [] if wavelength is None else wavelength.tolist()
    answer = Description(ask_program(["--print-table", str(path), *map(repr, wanted)]))
    (table,) = tables_in(answer)
    return replace(table, file=path, line=int(answer.texts("line")[0]))
