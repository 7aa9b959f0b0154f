"""The grid on which a RADMC-3D model is solved: its own, with more cells where needed."""

from itertools import pairwise

import numpy as np

from halfmoon._radmc3d import EQUATOR, Model
from halfmoon._regrid import midpoints, weighted_sums
from halfmoon.output import Array

# Photon packages cross any cell exactly; moments need cells that are not too wide.
_WIDEST_LOG_RADIUS = 0.15
_WIDEST_THETA = 0.1
# A bare rim is resolved down to this optical depth of starlight.
_RIM_DEPTH = 0.5
# Of the light that a wall sends into the hole, the far side gets the share of the sky that walls
# cover. Below this share it is let go, which cools the rim by at most a quarter of it.
_OPEN_COVER = 0.15
# Otherwise empty cells carry it across. They reach in by this much in ln r, to a mirror.
_HOLE_SPAN = 1.5
_WIDEST_IN_HOLE = 0.3


def _subdivided(edges: Array, widest: float) -> Array:
    parts = (np.linspace(a, b, 1 + int(np.ceil((b - a) / widest)))[1:] for a, b in pairwise(edges))
    return np.concatenate([edges[:1], *parts])


def _widening(first: float, growth: float, widest: float, span: float) -> Array:
    """The distances from a wall, up to `span`, of the far edges of ever wider cells."""
    widths = [min(first, widest)]
    while sum(widths) < span:
        widths.append(min(growth * widths[-1], widest))
    return np.asarray(np.cumsum(widths) * span / sum(widths))


def _starlight_depths(model: Model) -> Array:
    """The radial optical depth of each cell."""
    assert model.star is not None
    light = model.star.spectrum(model.wavelength)
    opacities = [table.mean_absorption(light) for table in model.opacities.values()]
    widths = np.diff(model.edges[0])[:, None, None]
    return np.asarray(np.tensordot(opacities, model.density, 1) * widths)


def _cover(model: Model, depths: Array) -> float:
    """The share of the star's light that is absorbed within twice the hole's radius."""
    r, theta, _ = model.edges
    absorbed = -np.expm1(-depths[r[:-1] < 2 * r[0]].sum(axis=0)).mean(axis=1)
    sky = 1 if EQUATOR in (theta[0], theta[-1]) else 2
    return float(absorbed @ -np.diff(np.cos(theta)) / sky)


def _radial_edges(r: Array, rim_depth: float, *, fill_hole: bool) -> Array:
    log_r = _subdivided(np.log(r), _WIDEST_LOG_RADIUS)
    width = log_r[1] - log_r[0]
    rim = _widening(np.log(r[1] / r[0]) * _RIM_DEPTH / max(rim_depth, _RIM_DEPTH), 2, width, width)
    hole = _widening(rim[0], 4, _WIDEST_IN_HOLE, _HOLE_SPAN)[::-1] if fill_hole else rim[:0]
    parts = [log_r[0] - hole, log_r[:1], log_r[0] + rim, log_r[2:]]
    return np.asarray(np.exp(np.concatenate(parts)))


def is_spherically_symmetric(model: Model) -> bool:
    _, theta, phi = model.edges
    return list(theta) in ([0, EQUATOR], [0, np.pi]) and len(phi) == 2


class SolverGrid:
    def __init__(self, model: Model, *, is_radial: bool = False) -> None:
        r, theta, phi = self._model_edges = model.edges
        depths = _starlight_depths(model)
        self.fills_hole = _cover(model, depths) > _OPEN_COVER
        r = _radial_edges(r, depths[0].max(), fill_hole=self.fills_hole)
        self.edges = (r, theta if is_radial else _subdivided(theta, _WIDEST_THETA), phi)
        self.dimensions = 1 if is_radial else 3 if len(phi) > 2 else 2
        self.most_ranks = max(1, len(self.edges[0]) // 16)
        # For each cell, the model's cell that holds it, counted from 1; 0 is the hole.
        self._parents = [
            np.searchsorted(theirs, midpoints(ours))
            for ours, theirs in zip(self.edges, model.edges, strict=True)
        ]

    def spread(self, values: Array) -> Array:
        """Values of the model's cells on this grid; zero in the hole."""
        return np.asarray(np.pad(values, 1)[np.ix_(*self._parents)])

    def collect(self, values: Array) -> Array:
        """The volume averages over the model's cells."""
        values = values.reshape([len(x) for x in self._parents])
        r, theta, phi = self.edges
        for axis, measure in enumerate((r**3, -np.cos(theta), phi)):
            cells = np.arange(1, len(self._model_edges[axis]))
            weights = (self._parents[axis] == cells[:, None]) * np.diff(measure)
            weights /= weights.sum(axis=1, keepdims=True)
            values = weighted_sums(weights, values, axis)
        return values
