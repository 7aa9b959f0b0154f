"""Carries cell values from one set of edges to another."""

import numpy as np

from halfmoon.output import Array


def midpoints(edges: Array) -> Array:
    return (edges[:-1] + edges[1:]) / 2


def overlaps(target: Array, source: Array) -> Array:
    """The length that each target cell shares with each source cell, given the edges of both."""
    return np.diff(np.clip(source, target[:-1, None], target[1:, None]), axis=1)


def weighted_sums(weights: Array, values: Array, axis: int) -> Array:
    """Applies weights[new cell, old cell] along an axis."""
    return np.moveaxis(np.tensordot(weights, values, (1, axis)), 0, axis)
