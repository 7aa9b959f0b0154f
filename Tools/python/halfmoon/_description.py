"""The program's description of the dust and the star: lines of a key and its values."""

import re
from pathlib import Path

import numpy as np

from halfmoon.output import Array


class Description:
    """A key may come several times, once for each dust species."""

    def __init__(self, text: str) -> None:
        self._lines = [line.partition(" ") for line in text.split("\n")]

    def texts(self, key: str) -> list[str]:
        return [rest for first, _, rest in self._lines if first == key]

    def arrays(self, key: str) -> list[Array]:
        return [np.array(text.split(), dtype=float) for text in self.texts(key)]


def species_name(file: str | Path) -> str:
    """The name of an opacity table's species, which Fortran must read as one word."""
    name = re.sub(r"^dustkap(pa|scatmat)_", "", Path(file).stem)
    return re.sub(r"[^A-Za-z0-9_.-]", "_", name)
