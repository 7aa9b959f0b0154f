"""Lays the cells of a run on a grid that RADMC-3D accepts, each at the place that it had."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from halfmoon import Error
from halfmoon._radmc3d import EQUATOR, SHORT_PI, equator_margin
from halfmoon._regrid import overlaps, weighted_sums
from halfmoon._system import say
from halfmoon.output import Array

_CIRCLE = 2 * np.pi
_ROUNDING = 2e-4  # of an angle that is written with four or five digits
_SLIVER = 0.01  # of a cell
_EMPTY = -1
# A box may grow to this many times its cells, or to this number, for its finest cells' sake.
_MOST_GROWTH, _FEW_CELLS = 8, 1e6


@dataclass(frozen=True, eq=False)
class Cells:
    edges: tuple[Array, ...]
    density: Array  # [species, x1, x2, x3]
    temperature: Array


@dataclass(frozen=True, eq=False)
class _Axis:
    edges: Array
    sources: NDArray[np.int_]  # for each cell, the run's cell that fills it

    @staticmethod
    def of(edges: Array) -> "_Axis":
        return _Axis(edges, np.arange(len(edges) - 1))

    def with_wall(self, wall: float) -> "_Axis":
        """Splits the cell around `wall`, or moves an edge there if that would leave a sliver."""
        n = int(np.searchsorted(self.edges[1:-1], wall))
        low, high = self.edges[n : n + 2]
        if min(wall - low, high - wall) > _SLIVER * (high - low):
            sources = np.insert(self.sources, n, self.sources[n])
            return _Axis(np.insert(self.edges, n + 1, wall), sources)
        edges = self.edges.copy()
        edges[n + (high - wall < wall - low)] = wall
        return _Axis(edges, self.sources)

    def ending_at(self, wall: float) -> "_Axis":
        """Cuts off what lies beyond `wall`, or widens the last cell to reach it."""
        walled = self.with_wall(wall)
        inside = walled.edges[walled.edges < wall]
        return _Axis(np.append(inside, wall), walled.sources[: len(inside)])

    def flipped(self) -> "_Axis":
        return _Axis(np.pi - self.edges[::-1], self.sources[::-1])

    def followed_by(self, other: "_Axis") -> "_Axis":
        return _Axis(np.append(self.edges, other.edges[1:]), np.append(self.sources, other.sources))


def _hemisphere(theta: _Axis, *, unfold: bool) -> _Axis:
    if abs(gap := EQUATOR - theta.edges[-1]) > _ROUNDING:
        say(f"θ ends {abs(gap):.2g} from the equator; for RADMC-3D it now ends there")
    upper = theta.ending_at(EQUATOR)
    return upper.followed_by(upper.flipped()) if unfold else upper


def _theta_axis(edges: Array, *, unfold: bool) -> _Axis:
    """RADMC-3D starts above the equator, needs a wall there, and mirrors what ends there."""
    edges = np.where(edges < _ROUNDING, np.maximum(edges, 0), np.minimum(edges, np.pi))
    if abs(edges[-1] - np.pi) < _ROUNDING:
        edges[-1] = np.pi
    theta, margin = _Axis.of(edges), equator_margin(edges)
    for side in (theta, theta.flipped()):
        if abs(side.edges[-1] - EQUATOR) < min(margin, (EQUATOR - side.edges[0]) / 2):
            return _hemisphere(side, unfold=unfold)
    if edges[0] > EQUATOR:
        gap = np.array([np.pi - edges[0], EQUATOR, edges[0]])
        return _Axis(gap, np.full(2, _EMPTY)).followed_by(theta)
    return theta.with_wall(EQUATOR) if edges[-1] > EQUATOR else theta


def _phi_axis(edges: Array, *, periodic: bool) -> _Axis:
    """From 0 to 2π, where RADMC-3D alone lets light go around."""
    span = edges[-1] - edges[0]
    copies = max(round(_CIRCLE / span), 1)
    if abs(copies * span - _CIRCLE) > 2 * SHORT_PI or (copies > 1 and not periodic):
        raise Error(
            f"RADMC-3D needs the whole circle in φ, and the run spans {span:.4g}; a wedge is "
            "repeated only if it is periodic and a whole number of them make 2π"
        )
    if copies > 1:
        say(f"the wedge in φ is repeated {copies} times to fill the circle")
    wedge = edges * _CIRCLE / (copies * span)
    starts = np.concatenate([wedge[:-1] + n * _CIRCLE / copies for n in range(copies)])
    turn = np.append(starts, starts[0] + _CIRCLE) - _CIRCLE * np.ceil(starts[0] / _CIRCLE)
    circle = _Axis(turn, np.tile(np.arange(len(edges) - 1), copies)).with_wall(0)
    # The cells before φ = 0 go to the end.
    behind = int((circle.edges < 0).sum())
    order = np.roll(np.arange(len(circle.sources)), -behind)
    return _Axis(np.append(circle.edges[order] % _CIRCLE, _CIRCLE), circle.sources[order])


def on_sphere(cells: Cells, *, periodic: bool, unfold: bool) -> Cells:
    """With `unfold`, a hemisphere gets its mirror image as cells of its own."""
    r, theta, phi = cells.edges
    rings, sectors = cells.density.shape[2:]
    if r[0] == 0:
        r = np.append(1e-3 * r[1], r[1:])  # RADMC-3D needs a hole
    if rings == 1 and sectors > 1:
        if not 0 <= theta[0] < theta[1]:
            raise Error("RADMC-3D needs a thickness in θ, and the run's X2-grid gives none")
        say(f"the run has no θ direction; its one layer spans θ = {theta[0]:.4g} to {theta[1]:.4g}")
    polar = _theta_axis(theta, unfold=unfold) if rings * sectors > 1 else _Axis.of(np.r_[0, np.pi])
    around = _phi_axis(phi, periodic=periodic) if sectors > 1 else _Axis.of(np.r_[0, _CIRCLE])

    def placed(values: Array) -> Array:
        with_empty = np.pad(values, ((0, 0), (0, 0), (0, 1), (0, 0)))
        return np.asarray(with_empty[:, :, polar.sources][..., around.sources])

    return Cells((r, polar.edges, around.edges), placed(cells.density), placed(cells.temperature))


def on_cubes(cells: Cells) -> Cells:
    """RADMC-3D's Cartesian cells are equal cubes. Others share out their mass among such."""
    widths = np.concatenate([np.diff(x) for x in cells.edges])
    if np.ptp(widths) < 5e-5 * widths.min():
        return cells
    volume = np.prod([np.ptp(x) for x in cells.edges])
    most = max(_MOST_GROWTH * cells.density[0].size, _FEW_CELLS)
    side = max(widths.min(), np.cbrt(volume / most))
    edges = [x[0] + side * np.arange(np.ceil(np.ptp(x) / side - 1e-6) + 1) for x in cells.edges]
    density, heat = cells.density, cells.density * cells.temperature
    for axis, (new, old) in enumerate(zip(edges, cells.edges, strict=True), 1):
        density, heat = (weighted_sums(overlaps(new, old) / side, x, axis) for x in (density, heat))
    counts = " × ".join(map(str, density.shape[1:]))
    say(f"RADMC-3D needs equal cubes, so the cells are averaged onto {counts} of them")
    return Cells(tuple(edges), density, heat / np.where(density > 0, density, 1))
