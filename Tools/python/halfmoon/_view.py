"""A snapshot as plots show it: in physical units, and cut into planes of real space."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from halfmoon import Error
from halfmoon._constants import AU, PROTON_MASS, YEAR
from halfmoon.output import Array, Snapshot

_AXES = {
    "CARTESIAN": ("x", "y", "z"),
    "CYLINDRICAL": ("R", "z", "φ"),
    "POLAR": ("R", "φ", "z"),
    "SPHERICAL": ("r", "θ", "φ"),
}
_VECTORS = {"v": "vx", "B": "Bx", "fr": "fr"}


@dataclass(frozen=True, eq=False)
class Quantity:
    name: str
    label: str
    values: Array  # with three axes


@dataclass(frozen=True, eq=False)
class Plane:
    """The layer `index` across the axis `normal`."""

    normal: int
    index: int
    corners: tuple[Array, Array]
    centres: tuple[Array, Array]
    labels: tuple[str, str]
    title: str
    meridional: bool
    logarithmic: bool

    def cut(self, values: Array) -> Array:
        return np.asarray(values.take(self.index, axis=self.normal))


class View:
    def __init__(self, snapshot: Snapshot, *, code_units: bool = False) -> None:
        self.snapshot = snapshot
        units = None if code_units else snapshot.output.units
        # Without radiation, PLUTO's default units mean that none were chosen.
        if units and "temp" not in snapshot:
            ratios = (units.density / PROTON_MASS, units.length / AU, units.velocity / 1e5)
            units = None if np.allclose(ratios, 1, rtol=1e-3) else units
        self._units = units

    def has(self, name: str) -> bool:
        return name in self.snapshot or f"{_VECTORS.get(name)}1" in self.snapshot

    def cells(self, name: str) -> Array:
        """A variable, or the size of a vector, in code units and with three axes."""
        if not self.has(name) or re.fullmatch(r"[BE]x[123]s", name):
            known = [
                x
                for x in (*self.snapshot, *_VECTORS)
                if self.has(x) and x[2:] not in ("1s", "2s", "3s")
            ]
            raise Error(f"cannot plot '{name}', only {', '.join(known)}")
        if name not in self.snapshot:
            return np.sqrt(sum(self.cells(f"{_VECTORS[name]}{n}") ** 2 for n in (1, 2, 3)))
        return self.snapshot[name].reshape([len(x) for x in self.snapshot.grid.centres])

    def _unit_of(self, name: str) -> tuple[float, str]:
        if name == "temp":
            return 1, " [K]"
        if units := self._units:
            for pattern, factor, text in (
                (r"rho", units.density, "g/cm³"),
                (r"v(x\d)?", units.velocity / 1e5, "km/s"),
                (r"prs|(enr|fr\d?)(_\d+[pm]*)?", units.pressure, "erg/cm³"),
                (r"B(x\d)?", units.magnetic_field, "G"),
            ):
                if re.fullmatch(pattern, name):
                    return factor, f" [{text}]"
        return 1, ""

    def quantity(self, name: str) -> Quantity:
        factor, unit = self._unit_of(name)
        label = name if name in self.snapshot else f"|{name}|"
        return Quantity(name, label + unit, factor * self.cells(name))

    def _length(self) -> tuple[float, str]:
        if not self._units:
            return 1, ""
        size = abs(self.snapshot.grid.edges[0]).max() * self._units.length
        unit, name = (AU, "au") if size > 0.01 * AU else (1e5, "km") if size > 1e5 else (1, "cm")
        return self._units.length / unit, f" [{name}]"

    def axis(self, axis: int, positions: Array) -> tuple[Array, str]:
        """Coordinates along an axis in the units shown, and their label."""
        name = _AXES[self.snapshot.grid.geometry][axis]
        factor, unit = (1, "") if name in "θφ" else self._length()
        return positions * factor, name + unit

    def title(self) -> str:
        time, unit = self.snapshot.time, ""
        if self._units:
            time *= self._units.time
            time, unit = (time / YEAR, " yr") if time > 0.01 * YEAR else (time, " s")
        folder = self.snapshot.output.folder.resolve().name
        return f"{folder}, output {self.snapshot.number}, t = {time:.4g}{unit}"

    def cell_at(self, position: Sequence[float]) -> tuple[int, ...]:
        """The indices of the cell around a point that is given in the units shown."""
        grid = self.snapshot.grid
        if len(position) != grid.dimensions:
            raise Error(f"--spectrum takes {grid.dimensions} coordinates for this run")
        cell = [0, 0, 0]
        for axis, x in enumerate(position):
            edges, label = self.axis(axis, grid.edges[axis])
            if not edges[0] <= x <= edges[-1]:
                raise Error(f"{label} = {x:g} is not between {edges[0]:g} and {edges[-1]:g}")
            cell[axis] = int(np.searchsorted(edges[1:-1], x))
        return tuple(cell)

    def planes(self, *, log_radius: bool = False) -> list[Plane]:
        """None in 1D, the whole grid in 2D, and two or three slices in 3D."""
        grid = self.snapshot.grid
        flat = [axis for axis in (1, 2) if len(grid.centres[axis]) == 1]
        in_3d = {"CARTESIAN": [2, 1, 0], "POLAR": [1, 2], "SPHERICAL": [2, 1]}.get(
            grid.geometry, []
        )
        if log_radius and (grid.geometry == "CARTESIAN" or grid.edges[0][0] <= 0):
            raise Error("--log-radius needs a curved grid that starts at a positive radius")
        return [] if len(flat) == 2 else [self._plane(n, log_radius) for n in flat or in_3d]

    def _plane(self, normal: int, log_radius: bool) -> Plane:
        grid = self.snapshot.grid
        names = _AXES[grid.geometry]
        first, second = (axis for axis in range(3) if axis != normal)
        across, label = self.axis(normal, grid.centres[normal])
        middle = {"θ": np.pi / 2, "φ": across[0]}.get(names[normal], across[[0, -1]].mean())
        index = int(np.argmin(abs(across - middle)))
        kind, unit = names[second], self._length()[1]
        meridional = kind == "θ"
        logarithmic = log_radius and kind != "φ"

        def mapped(positions: tuple[Array, ...]) -> tuple[Array, Array]:
            lines = [self.axis(axis, positions[axis])[0] for axis in (first, second)]
            a, b = np.meshgrid(*lines, indexing="ij")
            if meridional:
                return (a, np.pi / 2 - b) if logarithmic else (a * np.sin(b), a * np.cos(b))
            return (a * np.cos(b), a * np.sin(b)) if kind == "φ" else (a, b)

        x, y = {"θ": ("R", "z"), "φ": ("x", "y")}.get(kind, (names[first], kind))
        labels = (f"r{unit}", "π/2 − θ") if meridional and logarithmic else (x + unit, y + unit)
        title = f"{label} = {across[index]:.3g}" if len(across) > 1 else ""
        corners, centres = mapped(grid.edges), mapped(grid.centres)
        return Plane(normal, index, corners, centres, labels, title, meridional, logarithmic)
