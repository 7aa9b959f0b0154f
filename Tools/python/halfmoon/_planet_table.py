"""Reads planets.out, in which a run records its planets."""

import math
from dataclasses import dataclass, fields
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from halfmoon import Error

PLANET_FILE = "planets.out"
_MOST_PLANETS = 9999  # keeps a damaged number from filling the memory


@dataclass(frozen=True, eq=False)
class Planet:
    """The history of a planet in code units. Each member is an array over time."""

    step: NDArray[np.int64]
    time: NDArray[np.float64]
    mass: NDArray[np.float64]  # in units of the star's mass
    x: NDArray[np.float64]  # from the star along the grid's axes, which may rotate
    y: NDArray[np.float64]
    vx: NDArray[np.float64]  # along the same axes, but inertial
    vy: NDArray[np.float64]
    semi_major_axis: NDArray[np.float64]
    eccentricity: NDArray[np.float64]
    torque: NDArray[np.float64]  # of the gas, per unit of the planet's mass
    power: NDArray[np.float64]  # likewise
    accreted: NDArray[np.float64]  # the gas taken so far, in units of the star's mass


@dataclass(frozen=True, eq=False)
class PlanetTable:
    planets: list[Planet]
    star_mass: float | None  # in grams; only runs with units give it


_MEMBERS = tuple(field.name for field in fields(Planet))


def _star_mass(words: list[str]) -> float:
    if len(words) != 2 or not 0 < float(words[1]) < math.inf:
        raise ValueError("star_mass_g takes one positive number")
    return float(words[1])


def _row(names: list[str], words: list[str]) -> dict[str, float]:
    if missing := [name for name in ("planet", *_MEMBERS) if name not in names]:
        raise ValueError(f"the header above it does not name {', '.join(missing)}")
    if len(words) != len(names):
        raise ValueError(f"it has {len(words)} columns, and the header names {len(names)}")
    row = dict(zip(names, map(float, words), strict=True))
    if not (row["planet"].is_integer() and 1 <= row["planet"] <= _MOST_PLANETS):
        raise ValueError(f"{row['planet']:g} is not the number of a planet")
    if not (row["step"].is_integer() and math.isfinite(row["time"])):
        raise ValueError("its step or its time is not valid")
    return row


def _planet(rows: list[list[float]]) -> Planet:
    step, *others = np.array(rows, dtype=np.float64).reshape(-1, len(_MEMBERS)).T
    return Planet(step.astype(np.int64), *others)


def read_planet_table(folder: Path) -> PlanetTable:
    path = folder / PLANET_FILE
    # What follows the last line end is half written, even if it reads as a whole row.
    lines = path.read_text(errors="replace").split("\n")[:-1] if path.is_file() else []
    names: list[str] = []
    star_mass = None
    histories: dict[int, list[list[float]]] = {}
    for number, line in enumerate(lines, start=1):
        try:
            if line.startswith("#"):
                names = line[1:].split()
                star_mass = _star_mass(names) if names[:1] == ["star_mass_g"] else star_mass
            elif words := line.split():
                row = _row(names, words)
                history = histories.setdefault(int(row["planet"]), [])
                if history and row["time"] < history[-1][_MEMBERS.index("time")]:
                    raise ValueError("its time lies before that of the planet's previous row")
                history.append([row[name] for name in _MEMBERS])
        except ValueError as fault:
            raise Error(f"{path} is damaged at line {number}: {fault}") from None
    count = max(histories, default=0)
    return PlanetTable([_planet(histories.get(n + 1, [])) for n in range(count)], star_mass)


def position_at(planet: Planet, time: float) -> tuple[float, float] | None:
    """x and y, linear in radius and azimuth. None more than one interval beyond the records."""
    times, records = np.unique(planet.time, return_index=True)
    rounding = 1e-6 * abs(time)  # an index gives the time of an output with seven digits
    if len(times) < 2:
        recorded = len(times) == 1 and abs(time - times[0]) <= rounding
        return (float(planet.x[0]), float(planet.y[0])) if recorded else None
    before = int(np.searchsorted(times[1:-1], time))
    start, end = times[before : before + 2]
    reach = end - start + rounding
    if not start - reach <= time <= end + reach:
        return None
    x, y = (values[records[before : before + 2]] for values in (planet.x, planet.y))
    share = np.clip((time - start) / (end - start), -1, 2)
    radius, azimuth = (
        a + share * (b - a) for a, b in (np.hypot(x, y), np.unwrap(np.arctan2(y, x)))
    )
    return float(radius * np.cos(azimuth)), float(radius * np.sin(azimuth))
