"""Reads the dbl, flt, dbl.h5 and flt.h5 outputs of Halfmoon and of PLUTO.

Arrays are indexed [x1, x2, x3], with as many axes as the run has dimensions, in code units.
"""

import math
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import overload

import numpy as np
from numpy.typing import NDArray

from halfmoon import Error
from halfmoon._columns import surface_density
from halfmoon._planet_table import Planet, read_planet_table
from halfmoon._run_record import CgsRecord, read_units

__all__ = ["Array", "Grid", "Output", "Planet", "Snapshot", "Units", "load"]

Array = NDArray[np.float64]
_FORMATS = ("dbl", "dbl.h5", "flt", "flt.h5")


@dataclass(frozen=True)
class Units:
    """The size of the code units in cgs."""

    density: float
    length: float
    velocity: float

    @property
    def time(self) -> float:
        return self.length / self.velocity

    @property
    def pressure(self) -> float:
        """Also the unit of radiation energy density, and of flux divided by c."""
        return self.density * self.velocity**2

    @property
    def magnetic_field(self) -> float:
        return math.sqrt(4 * math.pi * self.pressure)


@dataclass(frozen=True, eq=False)
class Grid:
    geometry: str  # CARTESIAN, CYLINDRICAL, POLAR or SPHERICAL
    dimensions: int
    edges: tuple[Array, ...]  # of all three directions

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(edges) - 1 for edges in self.edges[: self.dimensions])

    @property
    def centres(self) -> tuple[Array, ...]:
        """The midpoints of the cells along each of the three directions."""
        return tuple((edges[:-1] + edges[1:]) / 2 for edges in self.edges)

    @property
    def x1(self) -> Array:
        return self.centres[0]

    @property
    def x2(self) -> Array:
        return self.centres[1]

    @property
    def x3(self) -> Array:
        return self.centres[2]

    def mesh(self) -> tuple[Array, ...]:
        """The midpoints along each dimension, in the shape of a variable."""
        return tuple(np.meshgrid(*self.centres[: self.dimensions], indexing="ij"))

    def volumes(self) -> Array:
        """The cell volumes, from the run's dimensions only."""
        x1, x2, x3 = self.edges
        power = {"CARTESIAN": 1, "CYLINDRICAL": 2, "POLAR": 2, "SPHERICAL": 3}[self.geometry]
        measures = (x1**power / power, -np.cos(x2) if self.geometry == "SPHERICAL" else x2, x3)
        widths = np.meshgrid(*map(np.diff, measures[: self.dimensions]), indexing="ij")
        return np.asarray(np.prod(np.abs(widths), axis=0))


def _read_grid(path: Path) -> Grid:
    if not path.is_file():
        raise Error(f"{path.parent} is not an output folder: it has no grid.out")
    text = path.read_text(errors="replace")
    header = dict(re.findall(r"^# (DIMENSIONS|GEOMETRY): +(\w+)", text, re.MULTILINE))
    words = re.sub(r"#.*", "", text).split()
    edges = []
    try:
        for _ in range(3):
            end = 1 + 3 * int(words[0])
            cells = np.array(words[1:end], dtype=float).reshape(int(words[0]), 3)
            edges.append(np.append(cells[:, 1], cells[-1, 2]))
            words = words[end:]
        return Grid(header["GEOMETRY"], int(header["DIMENSIONS"]), tuple(edges))
    except (IndexError, KeyError, ValueError):
        raise Error(f"{path} is damaged or is not a grid file") from None


def _cgs_factor(name: str, units: Units) -> float:
    """What the option `cgs` multiplies a variable by."""
    factors = {"rho": units.density, "prs": units.pressure}
    for n in (1, 2, 3):
        factors |= {f"vx{n}": units.velocity, f"Bx{n}": units.magnetic_field}
    return factors.get(re.sub(r"_dust\d+$", "", name), 1)


class Snapshot(Mapping[str, Array]):
    """One output: `snapshot["rho"]` reads a variable. Face fields are one longer on their axis."""

    def __init__(self, output: "Output", index_line: str) -> None:
        words = index_line.split()
        self.output = output
        self.grid = output.grid
        self.number, self.step = int(words[0]), int(words[3])
        self.time, self.dt = float(words[1]), float(words[2])
        self._single_file = words[4] == "single_file"
        self._byte_order = ">" if words[5] == "big" else "<"
        self._names = words[6:]

    def __repr__(self) -> str:
        return f"<Snapshot {self.number} at t = {self.time:g}: {' '.join(self._names)}>"

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __getitem__(self, name: str) -> Array:
        if name not in self._names:
            raise KeyError(f"no variable '{name}'; there are {', '.join(self._names)}")
        kind = self.output.format
        path = self.output.folder / (
            f"{'data' if self._single_file else name}.{self.number:04d}.{kind}"
        )
        values = self._from_hdf5(path, name) if kind.endswith("h5") else self._from_raw(path, name)
        if kind == "flt" and self.output._cgs.holds_for(self.number, self.step):
            values = self._from_cgs(values, name)
        return values.reshape(self._shape(name), order="F")

    def surface_density(self, name: str = "rho") -> Array:
        """The mass per area of the midplane, of both halves of the disk; indexed [R] or [R, φ]."""
        return surface_density(self.grid, self[name], self.output.folder)

    def _from_cgs(self, values: Array, name: str) -> Array:
        if units := self.output.units:
            return values / _cgs_factor(name, units)
        warnings.warn(
            f"the flt outputs of {self.output.folder} stay in cgs, since the code units are not "
            "known; put the run's log there, or a definitions.h with numbers for UNIT_*",
            stacklevel=3,
        )
        return values

    def _shape(self, name: str) -> tuple[int, ...]:
        staggered = re.fullmatch(r"[BE]x([123])s", name)
        axis = int(staggered[1]) - 1 if staggered else None
        return tuple(n + (d == axis) for d, n in enumerate(self.grid.shape))

    def _from_raw(self, path: Path, name: str) -> Array:
        dtype = np.dtype(self._byte_order + ("f8" if self.output.format == "dbl" else "f4"))
        before = self._names[: self._names.index(name)] if self._single_file else []
        offset = dtype.itemsize * sum(math.prod(self._shape(other)) for other in before)
        count = math.prod(self._shape(name))
        if path.stat().st_size < offset + count * dtype.itemsize:
            raise Error(f"{path} is too short to hold {name}")
        return np.fromfile(path, dtype, count, offset=offset).astype(np.float64)

    def _from_hdf5(self, path: Path, name: str) -> Array:
        import h5py

        with h5py.File(path) as file:
            step = file[f"Timestep_{self.number}"]
            dataset = step["vars" if name in step["vars"] else "stag_vars"][name]
            return np.asarray(dataset, dtype=np.float64).ravel()


class Output(Sequence[Snapshot]):
    """The snapshots of one format in an output folder; by default of the most precise format."""

    def __init__(self, folder: str | Path, format: str | None = None) -> None:
        if format not in (None, *_FORMATS):
            raise Error(f"cannot read the format '{format}', only {', '.join(_FORMATS)}")
        self.folder = Path(folder)
        present = (x for x in _FORMATS if (self.folder / f"{x}.out").is_file())
        self.format = format or next(present, "dbl")

    @cached_property
    def grid(self) -> Grid:
        return _read_grid(self.folder / "grid.out")

    @cached_property
    def units(self) -> Units | None:
        """From the folder's settings.out, definitions.h or log; None if it has none of them."""
        units = read_units(self.folder)
        return Units(*units) if units else None

    @cached_property
    def planets(self) -> list[Planet]:
        """From the folder's planets.out, in the order of their numbers; empty if it has none."""
        return read_planet_table(self.folder).planets

    @cached_property
    def _cgs(self) -> CgsRecord:
        return CgsRecord(self.folder)

    @cached_property
    def _snapshots(self) -> list[Snapshot]:
        index = self.folder / f"{self.format}.out"
        if not index.is_file():
            if others := [x for x in ("vtk", "tab") if (self.folder / f"{x}.out").is_file()]:
                raise Error(
                    f"{self.folder} has no {index.name}, and {' and '.join(others)} outputs are "
                    f"not read; switch on one of {', '.join(_FORMATS)} in pluto.ini"
                )
            raise Error(f"{self.folder} holds no outputs: it has no {index.name}")
        try:
            return [Snapshot(self, line) for line in index.read_text().splitlines() if line.strip()]
        except (IndexError, ValueError):
            raise Error(f"{index} is damaged") from None

    @property
    def times(self) -> Array:
        return np.array([snapshot.time for snapshot in self])

    def __len__(self) -> int:
        return len(self._snapshots)

    @overload
    def __getitem__(self, index: int) -> Snapshot: ...
    @overload
    def __getitem__(self, index: slice) -> list[Snapshot]: ...
    def __getitem__(self, index: int | slice) -> Snapshot | list[Snapshot]:
        return self._snapshots[index]


def load(folder: str | Path, number: int = -1, format: str | None = None) -> Snapshot:
    """One snapshot of an output folder, by default the last."""
    output = Output(folder, format)
    if not -len(output) <= number < len(output):
        raise Error(f"{folder} has no output {number}: {output.format}.out lists {len(output)}")
    return output[number]
