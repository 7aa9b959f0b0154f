"""Opacity tables and spectra, as far as plots and RADMC-3D folders need them."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from halfmoon import Error
from halfmoon._constants import BOLTZMANN, LIGHT_SPEED, MICRON, PLANCK
from halfmoon._number_file import Row, read_rows, to_number
from halfmoon.output import Array

_ANY_SLOPE = (-np.inf, np.inf)
_COLUMNS = ("wavelength", "absorption", "scattering", "asymmetry g")
_OTHER_UNITS = re.compile(r"hz|freq|\bnm\b|angstr|[\[(]c?m[\])]|kg", re.I)


def planck(wavelength: Array, temperature: Array | float) -> Array:
    """B_ν in erg/s/cm²/Hz/sr, at wavelengths in micron."""
    frequency = LIGHT_SPEED / (wavelength * MICRON)
    x = np.minimum(PLANCK * frequency / (BOLTZMANN * temperature), 600)
    return np.asarray(2 * PLANCK * frequency**3 / LIGHT_SPEED**2 / np.expm1(x))


def interpolate(
    wavelength: Array, known: Array, values: Array, slopes: tuple[float, float] = _ANY_SLOPE
) -> Array:
    """A power law between the known wavelengths and beyond the longest; constant below."""
    x, known_x = np.log(wavelength), np.log(known)
    y = np.log(np.maximum(values, 1e-300))
    slope = (y[-1] - y[-2]) / (known_x[-1] - known_x[-2]) if values[-2:].all() else 0.0
    result = np.exp(
        np.interp(x, known_x, y) + np.clip(slope, *slopes) * np.maximum(x - known_x[-1], 0)
    )
    return np.where(result > 1e-290, result, 0.0)


@dataclass(frozen=True, eq=False)
class OpacityTable:
    """In cm² per gram of dust, by rising wavelength in micron."""

    wavelength: Array
    absorption: Array
    scattering: Array
    asymmetry: Array
    place: str = ""  # the file and line of its shortest wavelength

    def at(self, wavelength: Array, slopes: tuple[float, float] = _ANY_SLOPE) -> "OpacityTable":
        """`slopes` bounds the power of λ beyond the longest wavelength."""
        return OpacityTable(
            wavelength,
            interpolate(wavelength, self.wavelength, self.absorption, slopes),
            interpolate(wavelength, self.wavelength, self.scattering, slopes),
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


def _without_titles(path: Path) -> list[Row]:
    """Lines of text may stand above the numbers, but a damaged row is no title."""
    rows = list(read_rows(path))
    first = next((n for n, row in enumerate(rows) if row.numbers), len(rows))
    for row in rows[:first]:
        if len(row.rest) > 1 and None not in map(to_number, row.rest[1:]):
            if len(row.rest) == len(rows[-1].numbers) == len(rows[first].numbers):
                raise Error(f"{path}:{row.line}: '{row.rest[0]}' is no number")
        elif _OTHER_UNITS.search(title := " ".join(row.rest)):
            raise Error(
                f"{path}:{row.line}: '{title}': wavelengths must be in micron and opacities in "
                "cm²/g; if they are, put # before this line"
            )
    if first == len(rows):
        raise Error(f"{path} holds no table")
    return rows[first:]


def _table_rows(path: Path) -> tuple[list[Row], list[Row]]:
    """The counts of the header, and the rows of the table."""
    rows = _without_titles(path)
    counts = next((n for n, row in enumerate(rows[:3]) if len(row.numbers) != 1), 3)
    header, body = rows[:counts], rows[counts:]
    for row in header:
        if not (row.numbers[0] >= 0 and row.numbers[0].is_integer()):
            raise Error(f"{path}:{row.line}: expected a count, or a wavelength and its opacity")
    promise = header[:2][-1] if header else body[0]
    promised = int(promise.numbers[0]) if header else len(body)
    # Only a scattering matrix, which has a third count, may follow the table. Remarks may too.
    if counts == 3 or (header and not any(row.numbers for row in body[promised:])):
        body = body[:promised]
    columns = max((len(row.numbers) for row in body), default=0)
    for row in body:
        if len(row.numbers) < max(columns, 2):
            found = f"'{row.rest[0]}' is no number" if row.rest else f"not {len(row.numbers)}"
            raise Error(f"{path}:{row.line}: expected {max(columns, 2)} numbers, {found}")
    if len(body) != promised or promised < 2:
        raise Error(f"{path}:{promise.line}: expected {max(promised, 2)} rows, found {len(body)}")
    return header, body


def _check_values(path: Path, rows: list[Row], table: Array) -> None:
    wavelength = table[:, 0]
    with np.errstate(invalid="ignore"):
        rising = np.sign(wavelength[-1] - wavelength[0]) * np.diff(wavelength) > 0
    for column, faulty, cause in (
        *((n, ~np.isfinite(table[:, n]), "is not finite") for n in range(4)),
        (0, wavelength <= 0, "is not positive"),
        (0, wavelength > 1e9, "is not in micron; is it a frequency?"),
        (0, np.append(False, ~rising), "repeats or is out of order"),
        *((n, table[:, n] < 0, "is negative") for n in (1, 2)),
        (3, abs(table[:, 3]) > 1, "is not between -1 and 1"),
    ):
        if faulty.any():
            n = int(faulty.argmax())
            raise Error(
                f"{path}:{rows[n].line}: the {_COLUMNS[column]} {table[n, column]:g} {cause}"
            )


def read_opacity_table(path: Path) -> OpacityTable:
    """A dustkappa or dustkapscatmat file, optool's output, or plain columns."""
    header, rows = _table_rows(path)
    table = np.array([row.numbers for row in rows])
    if len(header) < 2 and table.shape[1] == 5:
        table = np.delete(table, 3, axis=1)  # optool's extinction
    elif len(header) == 2:
        if (style := int(header[0].numbers[0])) not in range(1, min(table.shape[1], 4)):
            cause = f"format {style} does not fit a table of {table.shape[1]} columns"
            raise Error(f"{path}:{header[0].line}: {cause}")
        table = table[:, : style + 1]
    table = np.pad(table, ((0, 0), (0, 2)))[:, :4]
    _check_values(path, rows, table)
    order = np.argsort(table[:, 0])
    wavelength, absorption, scattering, asymmetry = table[order].T
    place = f"{path}:{rows[order[0]].line}"
    return OpacityTable(wavelength, absorption, scattering, asymmetry, place)
