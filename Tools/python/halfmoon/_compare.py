"""`halfmoon compare`: the relative L1 differences of two snapshots."""

import re
import textwrap

import numpy as np

from halfmoon import Error
from halfmoon._regrid import overlaps, weighted_sums
from halfmoon._system import say
from halfmoon.output import Array, Grid, Snapshot


def _on_grid(values: Array, source: Grid, target: Grid) -> Array:
    for axis in range(target.dimensions):
        old, new = source.edges[axis], target.edges[axis]
        if len(old) != len(new) or abs(old - new).max() > 1e-6 * np.diff(new).min():
            shared = overlaps(new, old)
            values = weighted_sums(shared / shared.sum(axis=1, keepdims=True), values, axis)
    return values


def _check_domains(a: Grid, b: Grid) -> None:
    if (a.geometry, a.dimensions) != (b.geometry, b.dimensions):
        raise Error(f"the grids differ: {a.dimensions}D {a.geometry}, {b.dimensions}D {b.geometry}")
    for axis in range(a.dimensions):
        ends_a, ends_b = a.edges[axis][[0, -1]], b.edges[axis][[0, -1]]
        if abs(ends_a - ends_b).max() > 1e-6 * np.ptp(ends_a):
            raise Error(f"the domains differ: x{axis + 1} spans {ends_a} and {ends_b}")


def _quantities(a: Snapshot, b: Snapshot) -> dict[str, list[str]]:
    """The cell variables that both have. A vector counts once, since a component may be zero."""
    result: dict[str, list[str]] = {}
    for name in a:
        if name in b and not re.fullmatch(r"[BE]x[123]s", name):
            vector = re.fullmatch(r"([vBA])x[123]|(fr)[123]", name)
            result.setdefault(vector[1] or vector[2] if vector else name, []).append(name)
    return result


def differences(a: Snapshot, b: Snapshot) -> dict[str, float]:
    """∫|a − b| dV / ∫|b| dV of each quantity, on the coarser grid."""
    _check_domains(a.grid, b.grid)
    grid = min(b.grid, a.grid, key=lambda x: np.prod(x.shape))
    volumes = grid.volumes()
    result = {}
    for quantity, names in _quantities(a, b).items():
        ours, theirs = (np.array([_on_grid(s[x], s.grid, grid) for x in names]) for s in (a, b))
        error = float((np.linalg.norm(ours - theirs, axis=0) * volumes).sum())
        size = float((np.linalg.norm(theirs, axis=0) * volumes).sum())
        result[quantity] = error / size if size else (np.inf if error else 0.0)
    return result


def compare(a: Snapshot, b: Snapshot, tolerance: float | None) -> int:
    """Prints the differences, and returns the exit status."""
    found = differences(a, b)
    for name, snapshot in (("A", a), ("B", b)):
        cells = " × ".join(map(str, snapshot.grid.shape))
        which = f"{snapshot.output.folder}, output {snapshot.number}"
        print(f"{name}: {which}, t = {snapshot.time:g}, {cells} cells")
    if abs(a.time - b.time) > 1e-5 * abs(b.time):
        say("warning: the snapshots are of different times")
    print("relative L1 difference, ∫|A − B| dV / ∫|B| dV")
    for quantity, value in found.items():
        print(f"  {quantity:<10} {value:.3e}")
    if alone := [name for name in (*a, *b) if (name in a) != (name in b)]:
        print(textwrap.shorten(f"in only one of them: {' '.join(alone)}", 80))
    if tolerance is None or all(value <= tolerance for value in found.values()):
        return 0
    say(f"above {tolerance:g}: {' '.join(k for k, v in found.items() if not v <= tolerance)}")
    return 1
