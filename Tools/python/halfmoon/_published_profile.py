"""A radial temperature profile beside one that another code has published."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from halfmoon.output import Array


class Profile:
    """`table` has the published radii and temperatures. `deviation` is in per cent, at `where`."""

    def __init__(self, radii: Array, ours: Array, table: Path) -> None:
        self._radii, self._ours = radii, ours
        self.where, self._published = np.loadtxt(table).T
        there = np.exp(np.interp(np.log(self.where), np.log(radii), np.log(ours)))
        self.deviation = 100 * (there / self._published - 1)

    def draw(self, panels: Sequence[Axes], code: str, xlabel: str, title: str) -> None:
        left, right = panels
        left.loglog(self._radii, self._ours, label="Halfmoon")
        left.plot(self.where, self._published, "k.", label=code)
        left.set(xlabel=xlabel, ylabel="T [K]", title=title)
        left.legend()
        right.semilogx(self.where, self.deviation, ".-")
        right.set(xlabel=xlabel, ylabel=f"T / T({code}) − 1 [%]")
