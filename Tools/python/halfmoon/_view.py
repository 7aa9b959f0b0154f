"""A snapshot as plots show it: in physical units, and cut into planes of real space."""

import re
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from halfmoon import Error
from halfmoon._columns import VERTICAL_AXIS, has_columns
from halfmoon._constants import AU, PROTON_MASS, YEAR
from halfmoon._inputs import parse_settings, recorded_block
from halfmoon.output import Array, Snapshot

_AXES = {
    "CARTESIAN": ("x", "y", "z"),
    "CYLINDRICAL": ("R", "z", "φ"),
    "POLAR": ("R", "φ", "z"),
    "SPHERICAL": ("r", "θ", "φ"),
}
_VECTORS = {"v": "vx", "B": "Bx", "fr": "fr"}
_POSITIVE = r"(rho|sigma|temp|ratio|solid)(_dust\d+)?|prs|enr(_\d+[pm]*)?"


def _split(name: str) -> tuple[str, str]:
    """The kind of a variable, and the ending that names its dust species, if any."""
    match = re.fullmatch(r"(.*)(_dust\d+)", name)
    return (match[1], match[2]) if match else (name, "")


@dataclass(frozen=True, eq=False)
class Quantity:
    name: str
    label: str
    values: Array  # with three axes
    change: Literal["relative", "difference"] | None = None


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
    face_on: bool
    logarithmic: bool

    def cut(self, values: Array) -> Array:
        return np.asarray(values.take(self.index, axis=self.normal))


class View:
    def __init__(self, snapshot: Snapshot, *, code_units: bool = False) -> None:
        self.snapshot = snapshot
        settings = parse_settings(recorded_block(snapshot.output.folder, "pluto.ini"))
        # A problem's own parameter may well be called SURFACE_DENSITY.
        self.is_ready_made_disk = {"surface_density", "disk_shape"} <= settings.keys()
        units = None if code_units else snapshot.output.units
        # Where nothing needs units, PLUTO's default ones mean that none were chosen.
        if units and "temp" not in snapshot and not self.is_ready_made_disk:
            ratios = (units.density / PROTON_MASS, units.length / AU, units.velocity / 1e5)
            units = None if np.allclose(ratios, 1, rtol=1e-3) else units
        self.units = units

    def of(self, snapshot: Snapshot) -> "View":
        """Another snapshot of the run, in the same units."""
        view = copy(self)
        view.snapshot = snapshot
        return view

    def is_column(self, name: str) -> bool:
        """Whether the name stands for the surface density, which has no vertical extent."""
        return _split(name)[0] == "sigma" and name not in self.snapshot

    def _is_ratio(self, name: str) -> bool:
        """Whether it stands for the dust-to-gas ratio of a species."""
        kind, species = _split(name)
        return kind == "ratio" and bool(species) and name not in self.snapshot

    def has(self, name: str) -> bool:
        species = _split(name)[1]
        if self.is_column(name):
            return has_columns(self.snapshot.grid) and f"rho{species}" in self.snapshot
        needed = [f"rho{species}", "rho"] if self._is_ratio(name) else self._components(name)[:1]
        return all(x in self.snapshot for x in needed or [name])

    def _components(self, name: str) -> list[str]:
        """The variables whose size a name stands for; none if it is no vector."""
        kind, species = _split(name)
        is_vector = kind in _VECTORS and name not in self.snapshot
        return [f"{_VECTORS[kind]}{n}{species}" for n in (1, 2, 3)] if is_vector else []

    def cells(self, name: str) -> Array:
        """A variable, or the size of a vector, in code units and with three axes."""
        grid = self.snapshot.grid
        shape = [len(x) for x in grid.centres]
        species = _split(name)[1]
        if self.is_column(name) and f"rho{species}" in self.snapshot:
            sigma = self.snapshot.surface_density(f"rho{species}")
            shape[VERTICAL_AXIS[grid.geometry]] = 1
            return sigma.reshape(shape)
        if not self.has(name) or re.fullmatch(r"[BE]x[123]s", name):
            endings = [_split(x)[1] for x in self.snapshot]
            derived = [kind + x for x in endings for kind in ("v", "sigma", "ratio") if x]
            known = [
                x
                for x in dict.fromkeys((*self.snapshot, *_VECTORS, "sigma", *derived))
                if self.has(x) and x[2:] not in ("1s", "2s", "3s")
            ]
            raise Error(f"cannot plot '{name}', only {', '.join(known)}")
        if self._is_ratio(name):
            return self.cells(f"rho{species}") / self.cells("rho")
        if components := self._components(name):
            return np.sqrt(sum(self.cells(x) ** 2 for x in components))
        return self.snapshot[name].reshape(shape)

    def _unit_of(self, name: str) -> tuple[float, str]:
        kind = _split(name)[0]
        if kind == "temp":
            return 1, " [K]"
        if units := self.units:
            if self.is_column(name):
                return units.density * units.length, " [g/cm²]"
            for pattern, factor, text in (
                (r"rho", units.density, "g/cm³"),
                (r"v(x\d)?", units.velocity / 1e5, "km/s"),
                (r"prs|(enr|fr\d?)(_\d+[pm]*)?", units.pressure, "erg/cm³"),
                (r"B(x\d)?", units.magnetic_field, "G"),
            ):
                if re.fullmatch(pattern, kind):
                    return factor, f" [{text}]"
        return 1, ""

    def quantity(self, name: str) -> Quantity:
        factor, unit = self._unit_of(name)
        label = f"|{name}|" if self._components(name) else name
        return Quantity(name, label + unit, factor * self.cells(name))

    def change(self, name: str, first: "View") -> Quantity:
        """How a variable differs from that of `first`. The relative change of zero is NaN."""
        now, then = self.cells(name), first.cells(name)
        if re.fullmatch(_POSITIVE, name) and then.any() and then.min() >= 0:
            ratio = np.divide(now, then, out=np.full_like(now, np.nan), where=then > 0)
            return Quantity(name, f"change: {name} / {name}₀ − 1", ratio - 1, "relative")
        label, difference = f"{name} − {name}₀", now - then
        if components := self._components(name):
            label = f"|{label}|"
            difference = np.sqrt(sum((self.cells(x) - first.cells(x)) ** 2 for x in components))
        factor, unit = self._unit_of(name)
        return Quantity(name, f"change: {label}{unit}", factor * difference, "difference")

    def profile(self, values: Array) -> Array:
        """The mean over azimuth, in the layer of cells that is nearest to the midplane."""
        grid = self.snapshot.grid
        if grid.geometry == "CARTESIAN":
            raise Error("--profile needs a grid with a radius, and this one is CARTESIAN")
        vertical = VERTICAL_AXIS[grid.geometry]
        heights = grid.centres[vertical] - (np.pi / 2 if grid.geometry == "SPHERICAL" else 0)
        layer = int(np.argmin(abs(heights))) if values.shape[vertical] > 1 else 0
        midplane = np.asarray(values.take(layer, axis=vertical))
        if midplane.shape[1] == 1:  # its width in azimuth may be zero
            return np.asarray(midplane[:, 0])
        widths = np.diff(grid.edges[_AXES[grid.geometry].index("φ")])
        return np.asarray(np.average(midplane, axis=1, weights=widths))

    def length_unit(self) -> tuple[float, str]:
        """The factor from code units to those shown, and the end of a label."""
        if not self.units:
            return 1, ""
        size = abs(self.snapshot.grid.edges[0]).max() * self.units.length
        unit, name = (AU, "au") if size > 0.01 * AU else (1e5, "km") if size > 1e5 else (1, "cm")
        return self.units.length / unit, f" [{name}]"

    def axis(self, axis: int, positions: Array) -> tuple[Array, str]:
        """Coordinates along an axis in the units shown, and their label."""
        name = _AXES[self.snapshot.grid.geometry][axis]
        factor, unit = (1, "") if name in "θφ" else self.length_unit()
        return positions * factor, name + unit

    def title(self) -> str:
        time, unit = self.snapshot.time, ""
        if self.units:
            time *= self.units.time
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

    def column_planes(self) -> list[Plane]:
        """The plane in which a surface density lies; none if the grid has no extent in φ."""
        grid = self.snapshot.grid
        if len(grid.centres[_AXES[grid.geometry].index("φ")]) == 1:
            return []
        midplane = self._plane(VERTICAL_AXIS[grid.geometry], log_radius=False)
        return [replace(midplane, index=0, title="")]

    def _plane(self, normal: int, log_radius: bool) -> Plane:
        grid = self.snapshot.grid
        names = _AXES[grid.geometry]
        first, second = (axis for axis in range(3) if axis != normal)
        across, label = self.axis(normal, grid.centres[normal])
        middle = {"θ": np.pi / 2, "φ": across[0]}.get(names[normal], across[[0, -1]].mean())
        index = int(np.argmin(abs(across - middle)))
        kind, unit = names[second], self.length_unit()[1]
        meridional, face_on = kind == "θ", kind == "φ"
        logarithmic = log_radius and not face_on

        def mapped(positions: tuple[Array, ...]) -> tuple[Array, Array]:
            lines = [self.axis(axis, positions[axis])[0] for axis in (first, second)]
            a, b = np.meshgrid(*lines, indexing="ij")
            if meridional:
                return (a, np.pi / 2 - b) if logarithmic else (a * np.sin(b), a * np.cos(b))
            return (a * np.cos(b), a * np.sin(b)) if face_on else (a, b)

        x, y = {"θ": ("R", "z"), "φ": ("x", "y")}.get(kind, (names[first], kind))
        labels = (f"r{unit}", "π/2 − θ") if meridional and logarithmic else (x + unit, y + unit)
        title = f"{label} = {across[index]:.3g}" if len(across) > 1 else ""
        corners, centres = mapped(grid.edges), mapped(grid.centres)
        return Plane(
            normal, index, corners, centres, labels, title, meridional, face_on, logarithmic
        )
