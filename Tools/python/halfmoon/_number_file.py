"""Files of numbers, read so that a message can name the line of each."""

import re
from array import array
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from halfmoon import Error
from halfmoon._inputs import read_text
from halfmoon.output import Array

_FORTRAN_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eEdD]?[-+]\d+|[eEdD]\d+)?")
_COMMENT = re.compile(r"[#!].*")


class Row(NamedTuple):
    """A line that is not blank or a comment."""

    line: int
    numbers: list[float]  # those at its start
    rest: list[str]  # the words after them


def to_number(word: str) -> float | None:
    """As Fortran would read it."""
    try:
        return float(word)
    except ValueError:
        if not _FORTRAN_NUMBER.fullmatch(word):
            return None
        return float(re.sub(r"[dD]|(?<=[\d.])(?=[-+])", "e", word))


def _words(line: str) -> list[str]:
    """A semicolon starts a comment, unless it parts the numbers of a spreadsheet."""
    if ";" in line:
        fields = line.strip("; \t").split(";")
        if not line.lstrip().startswith(";") and None not in map(to_number, fields):
            return fields
    return line.partition(";")[0].replace(",", " ").split()


def read_rows(path: Path) -> Iterator[Row]:
    lines = _COMMENT.sub("", read_text(path)).replace('"', "").split("\n")
    for line, words in enumerate(map(_words, lines), start=1):
        numbers: list[float] = []
        for word in words:
            if (number := to_number(word)) is None:
                break
            numbers.append(number)
        if words:
            yield Row(line, numbers, words[len(numbers) :])


def files_of(folder: Path, stem: str) -> list[Path]:
    """A RADMC-3D file in each of its forms."""
    return [x for end in ("inp", "binp", "uinp") if (x := folder / f"{stem}.{end}").is_file()]


class Numbers:
    """The numbers of a RADMC-3D file in text or binary, taken from the front."""

    def __init__(self, folder: Path, stem: str) -> None:
        found = files_of(folder, stem)
        if len(found) != 1:
            names = " and ".join(x.name for x in found)
            raise Error(f"{folder} has both {names}" if found else f"{folder} has no {stem}.inp")
        self.path = found[0]
        if self.path.suffix == ".uinp":
            raise Error(f"{self.path}: Fortran records are not read; write a .inp or .binp file")
        self.binary = self.path.suffix == ".binp"
        self._bytes = memoryview(self.path.read_bytes() if self.binary else b"")
        values, lines = array("d"), array("q")
        self._suspect: Row | None = None  # to blame if numbers are missing
        for row in () if self.binary else read_rows(self.path):
            values.extend(row.numbers)
            lines.extend([row.line] * len(row.numbers))
            # Words after a number may explain it.
            if row.rest and not (row.numbers and row.rest[0][0].isalpha()):
                self._suspect = self._suspect or row
        self._values, self._lines = np.array(values), np.array(lines)
        self._taken_lines = self._lines[:0]

    def place(self, index: int = 0) -> str:
        """The file and line of one of the numbers that were taken last."""
        lines = self._taken_lines
        return f"{self.path}:{lines[index]}" if len(lines) else str(self.path)

    def refuse_any(self, faulty: NDArray[np.bool_], cause: str) -> None:
        """`faulty` has an entry for each of the numbers that were taken last."""
        if faulty.any():
            raise Error(f"{self.place(int(faulty.argmax()))}: {cause}")

    def left(self, size: int = 8) -> int:
        return len(self._bytes) // size if self.binary else len(self._values)

    def reals(self, count: int, kind: str = "f8") -> Array:
        size = np.dtype(kind).itemsize
        if not 0 <= count <= (left := self.left(size)):
            cause = f"ends early: expected {count} more numbers, found {left}"
            if row := self._suspect:
                raise Error(
                    f"{self.path}:{row.line}: '{row.rest[0]}' is no number; the file {cause}"
                )
            raise Error(f"{self.path} {cause}")
        if self.binary:
            taken = np.frombuffer(self._bytes, kind, count).astype(float)
            self._bytes = self._bytes[count * size :]
        else:
            taken, self._values = self._values[:count], self._values[count:]
            self._taken_lines, self._lines = self._lines[:count], self._lines[count:]
        self.refuse_any(~np.isfinite(taken), "a number is not finite")
        return taken

    def integers(self, count: int) -> list[int]:
        values = self.reals(count, "i8")
        self.refuse_any(values != np.round(values), "expected a whole number")
        return [int(value) for value in values]

    def finish(self) -> None:
        if len(self._values) or len(self._bytes):
            place = self.path if self.binary else f"{self.path}:{self._lines[0]}"
            raise Error(f"{place}: the file holds more numbers than its header promises")
