"""What `halfmoon plot` shows of a snapshot: its maps and lines, and what is marked on them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from halfmoon import Error
from halfmoon._lighting import Lighting, read_lighting
from halfmoon._planet_table import Planet, position_at
from halfmoon._system import say
from halfmoon._view import Plane, Quantity, View
from halfmoon.output import Array

STARLIGHT, OWN_EMISSION = "starlight, τ = 1 along r", "own emission, τ = 1 along θ"


@dataclass(frozen=True)
class Style:
    log_radius: bool = False
    change: bool = False
    profile: bool = False


@dataclass(frozen=True, eq=False)
class Map:
    quantity: Quantity
    values: Array
    plane: Plane


@dataclass(frozen=True, eq=False)
class Line:
    quantity: Quantity
    values: Array
    x: Array
    x_label: str
    log_x: bool
    first: Array | None  # the same of the first output


Panel = Map | Line


@dataclass(frozen=True, eq=False)
class Frame:
    title: str
    panels: dict[tuple[int, int], Panel]  # by row and column
    surfaces: dict[str, Array]  # the optical depths that reach 1 somewhere
    planets: list[tuple[float, float]]  # x and y in the units shown


def optical_depths(view: View, lighting: Lighting) -> dict[str, Array]:
    """τ at the cells of a spherical grid: from the inner edge along r, and from outside along θ."""
    grid, units = view.snapshot.grid, view.snapshot.output.units
    if units is None:
        return {}
    rho = lighting.densities(view.snapshot) * units.density * units.length
    radial = (
        np.tensordot(lighting.starlight_means(), rho, 1) * np.diff(grid.edges[0])[:, None, None]
    )
    arcs = np.outer(grid.x1, np.diff(grid.edges[1]))[:, :, None]
    polar = (rho * lighting.planck_means(lighting.temperatures(view.snapshot))).sum(axis=0) * arcs
    from_above, from_below = polar.cumsum(axis=1), polar[:, ::-1].cumsum(axis=1)[:, ::-1]
    vertical = np.where(grid.x2[:, None] < np.pi / 2, from_above, from_below) - polar / 2
    return {STARLIGHT: radial.cumsum(axis=0) - radial / 2, OWN_EMISSION: vertical}


def _dust_names(view: View, *, in_columns: bool) -> list[str]:
    """Of many species, the first and the last stand for all."""
    names: list[str] = []
    for kind in ("rho", "temp", "solid"):
        species = [x for x in view.snapshot if re.fullmatch(rf"{kind}_dust\d+", x)]
        names += dict.fromkeys(species[:1] + species[-1:])
    return [x.replace("rho", "sigma") for x in names] if in_columns else names


def _default_names(view: View) -> list[str]:
    scalars = ["rho", "temp", "enr"] if "temp" in view.snapshot else ["rho", "prs"]
    if view.is_ready_made_disk:
        grid = view.snapshot.grid
        flat = grid.geometry == "POLAR" and grid.dimensions < 3
        scalars = ["sigma", *(scalars[1:] if flat else scalars)]
    scalars += _dust_names(view, in_columns="rho" not in scalars)
    vectors = ("v", "B") if view.planes() else ("vx1", "vx2", "Bx2")
    return [x for x in (*scalars, *vectors) if view.has(x) and view.cells(x).any()]


class Selection:
    """The user's choice of panels, which can be taken from any snapshot of the run."""

    def __init__(self, view: View, names: Sequence[str], style: Style) -> None:
        self._output, self._style = view.snapshot.output, style
        self._names = names or _default_names(view)
        self._first = view.of(self._output[0])
        self._planes = view.planes(log_radius=style.log_radius)

    def frame(self, view: View) -> Frame:
        panels = self._arranged([self._panels(view, name) for name in self._names])
        planes = [panel.plane for panel in panels.values() if isinstance(panel, Map)]
        surfaces = self._surfaces(view) if any(x.meridional for x in planes) else {}
        planets = self._positions(view) if any(x.face_on for x in planes) else []
        return Frame(view.title(), panels, surfaces, planets)

    def _quantity(self, view: View, name: str) -> Quantity:
        return view.change(name, self._first) if self._style.change else view.quantity(name)

    def _panels(self, view: View, name: str) -> list[Panel]:
        quantity = self._quantity(view, name)
        planes = view.column_planes() if view.is_column(name) else self._planes
        if planes and not self._style.profile:
            return [Map(quantity, plane.cut(quantity.values), plane) for plane in planes]
        x, label = view.axis(0, view.snapshot.grid.x1)
        if view.is_column(name):
            label = "R" + view.length_unit()[1]
        values, first = quantity.values.ravel(), None
        if self._style.profile:
            values = view.profile(quantity.values)
            first = view.profile(self._quantity(self._first, name).values)
        return [Line(quantity, values, x, label, self._style.log_radius, first)]

    @staticmethod
    def _arranged(variables: list[list[Panel]]) -> dict[tuple[int, int], Panel]:
        """Slices get a row each. A surface density joins the midplane, which is the last."""
        if (rows := max(map(len, variables))) > 1:
            return {
                (row, column): panel
                for column, panels in enumerate(variables)
                for row, panel in enumerate(panels, start=rows - len(panels))
            }
        columns = len(variables) if len(variables) < 4 else (len(variables) + 1) // 2
        return {divmod(n, columns): panel for n, (panel,) in enumerate(variables)}

    @cached_property
    def _lighting(self) -> Lighting | None:
        try:
            return read_lighting(self._output.folder)
        except Error as error:
            say(f"no τ = 1 surfaces: {error}")
            return None

    def _surfaces(self, view: View) -> dict[str, Array]:
        if not (view.has("temp") and view.has("enr") and self._lighting):
            return {}
        depths = optical_depths(view, self._lighting)
        return {name: tau for name, tau in depths.items() if tau.min() < 1 < tau.max()}

    @cached_property
    def _planets(self) -> list[Planet]:
        try:
            return self._output.planets
        except Error as error:
            say(f"the planets are not marked: {error}")
            return []

    def _positions(self, view: View) -> list[tuple[float, float]]:
        factor = view.length_unit()[0]
        places = (position_at(planet, view.snapshot.time) for planet in self._planets)
        return [(factor * x, factor * y) for x, y in filter(None, places)]
