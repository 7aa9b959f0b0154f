"""A non-equilibrium Marshak wave, against two solutions that are computed here.

The moment equations, solved explicitly, judge the solver. The transport equation, solved by
discrete ordinates, shows what each closure costs in accuracy.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

from halfmoon.checks import Check, main
from halfmoon.output import Array

LIGHT_SPEED = 2.99792458e10
HOT, COLD = 1e6, 1e4
WALL_ENERGY = 4 * 5.67051e-5 / LIGHT_SPEED * HOT**4
HEAT_CAPACITY = 1.5 * 1e-4 * 1.3806505e-16 / 1.66053886e-24 * HOT / WALL_ENERGY  # ρε/aT⁴ if hot
KELVIN_PER_HERTZ = 6.62606876e-27 / 1.3806505e-16
LENGTH = 20
TIMES = (1e-10, 3e-10, 1e-9)
# Each configuration's inner edges in Hz, and ρκ of each group in 1/cm.
MEDIA = {"gray": ((), (1,)), "groups": ((5e16, 1e17), (4, 1, 0.25))}
# Bounds on the L1 distance from transport at each time. A closure is worst in the first, thin wave.
BOUNDS = {
    "HALF_MOMENT": (0.1, 0.04, 0.015),
    "QUADRANT": (0.1, 0.04, 0.015),
    "M1": (0.2, 0.15, 0.06),
}
# The same from the closure's own equations. The first wave's sharp front is 60 cells from the wall.
GRID_ERRORS = (0.05, 0.015, 0.003)

Profiles = tuple[Array, Array]  # E and T, over those of the wall


class Slab:
    """Explicit finite volumes with the midpoint rule, in units of the wall's aT⁴ and T, and cm.

    Radiation is indexed [ray or moment, wall, group, cell], each half counted from its own wall.
    """

    def __init__(self, medium: str, cells: int) -> None:
        edges, opacities = MEDIA[medium]
        self.edges = np.array([0, *edges, np.inf])[:, None] * KELVIN_PER_HERTZ / HOT
        self.absorption = np.array(opacities)[:, None]
        self.width = LENGTH / cells
        self.x = (np.arange(cells) + 0.5) * self.width
        self._photon = np.linspace(1e-6, 50, 20000)
        below = cumulative_trapezoid(self._photon**3 / np.expm1(self._photon), initial=0)
        self._share_below = below / below[-1]
        self.walls = self.planck(np.array([1, COLD / HOT])).T[..., None]

    def planck(self, temperature: Array) -> Array:
        temperature = np.maximum(temperature, COLD / HOT)
        below = np.interp(self.edges / temperature, self._photon, self._share_below)
        return np.diff(below, axis=0) * temperature**4

    def solve(
        self, isotropic: Array, weights: Array, fluxes: Callable[[Array], Array]
    ) -> list[Profiles]:
        """The profiles at TIMES. Light relaxes to `isotropic` × B, and `weights` sum it to E."""

        def energies(light: Array) -> Array:
            return np.tensordot(weights, light[:, 0] + light[:, 1, :, ::-1], 1)

        def equilibrium(emission: Array) -> Array:
            return np.multiply.outer(isotropic, [emission, emission[:, ::-1]])

        def rates(light: Array, temperature: Array) -> Profiles:
            emission = self.planck(temperature)
            exchange = self.absorption * (equilibrium(emission) - light)
            heating = (self.absorption * (energies(light) - emission)).sum(axis=0)
            return exchange - np.diff(fluxes(light)) / self.width, heating / HEAT_CAPACITY

        temperature = np.full_like(self.x, COLD / HOT)
        light = equilibrium(self.planck(temperature))
        profiles = []
        for path in LIGHT_SPEED * np.diff(TIMES, prepend=0):
            steps = int(np.ceil(2 * path / self.width))
            step = path / steps
            for _ in range(steps):
                rate, heating = rates(light, temperature)
                rate, heating = rates(light + step / 2 * rate, temperature + step / 2 * heating)
                light, temperature = light + step * rate, temperature + step * heating
            profiles.append((energies(light).sum(axis=0), temperature))
        return profiles

    def transport(self, rays: int) -> list[Profiles]:
        """Gauss's cosines in each half, with third-order upwind fluxes."""
        nodes, weights = np.polynomial.legendre.leggauss(rays)
        cosines = (nodes[:, None, None, None] + 1) / 2
        entering = np.multiply.outer(np.ones(rays), self.walls)

        def fluxes(light: Array) -> Array:
            before = np.concatenate([2 * entering - light[..., :1], light[..., :-1]], -1)
            after = np.concatenate([light[..., 1:], light[..., -1:]], -1)
            return cosines * np.concatenate([entering, (5 * light + 2 * after - before) / 6], -1)

        return self.solve(np.ones(rays), weights / 4, fluxes)

    def moments(self, closure: str) -> list[Profiles]:
        """HLL fluxes with MC slopes. M1's one field is held twice, once from each wall."""
        is_m1 = closure == "M1"
        isotropic = np.array([1, 0] if is_m1 else [1 / 2, 1 / 4])
        entering = np.multiply.outer(isotropic, self.walls)

        def eddington(f: Array) -> Array:
            if is_m1:
                return (5 - 2 * np.sqrt(4 - 3 * f**2)) / 3
            return 8 * f**2 / (1 + 6 * f + np.sqrt(1 + 12 * f * (1 - f)))

        def flux_and_speeds(light: Array) -> tuple[Array, Array, Array]:
            """The speeds are the eigenvalues of [[0, 1], [ξ - fξ′, ξ′]]."""
            f = np.clip(light[1] / np.maximum(light[0], 1e-300), -1 if is_m1 else 0.3, 1)
            xi = eddington(f)
            slope = (eddington(f + 1e-7) - xi) / 1e-7
            spread = np.sqrt(np.maximum(slope**2 / 4 + xi - f * slope, 0))
            return np.array([f, xi]) * light[0], slope / 2 - spread, slope / 2 + spread

        def fluxes(light: Array) -> Array:
            beyond = entering[:, ::-1] if is_m1 else light[..., -1:]
            padded = np.concatenate([entering, entering, light, beyond, beyond], -1)
            jumps = np.diff(padded)
            back, forth = jumps[..., :-1], jumps[..., 1:]
            size = np.minimum(np.minimum(abs(back), abs(forth)), abs(back + forth) / 4)
            half_slope = np.copysign(size, back) * (back * forth > 0)
            left = (padded[..., 1:-1] + half_slope)[..., :-1]
            right = (padded[..., 1:-1] - half_slope)[..., 1:]
            (ours, *our_speeds), (theirs, *their_speeds) = map(flux_and_speeds, (left, right))
            slow = np.minimum(our_speeds[0], their_speeds[0]).clip(max=0)
            fast = np.maximum(our_speeds[1], their_speeds[1]).clip(min=0)
            return (fast * ours - slow * theirs + slow * fast * (right - left)) / (fast - slow)

        return self.solve(isotropic, np.array([0.5 if is_m1 else 1, 0]), fluxes)


def distance(found: Profiles, exact: Profiles) -> float:
    """The larger of the L1 distances in E and in T, with `exact` averaged over each cell."""
    means = [values.reshape(len(found[0]), -1).mean(axis=1) for values in exact]
    return max(float(abs(a - b).sum() / b.sum()) for a, b in zip(found, means, strict=True))


def run(
    check: Check, medium: str, closure: str, time: float, cells: int = 400, crossings: float = 0
) -> Profiles:
    """With `crossings`, in implicit steps of as many light-crossing times of a cell."""
    config = None if medium == "gray" else medium
    settings = {"X1-grid": f"1 0 {cells} u {LENGTH}", "tstop": time, "dbl": "1 -1 single_file"}
    if crossings:
        dt = crossings * LENGTH / cells / LIGHT_SPEED
        settings |= {"transport": "implicit", "first_dt": dt, "CFL_max_var": 1}
    last = check.run(config, defines={"RADIATION_CLOSURE": closure}, settings=settings)[-1]
    return last["enr"] / WALL_ENERGY, last["temp"] / HOT


def judge(
    check: Check,
    closure: str,
    found: list[Profiles],
    transport: list[Profiles],
    own: list[Profiles] | None,
) -> None:
    for n, time in enumerate(TIMES):
        label = f"{closure} at {time * 1e9:g} ns: L1 distance from"
        check.below(f"{label} transport", distance(found[n], transport[n]), BOUNDS[closure][n])
        if own:
            check.below(f"{label} its own equations", distance(found[n], own[n]), GRID_ERRORS[n])
    check.record(closure, found[-1])


def draw(panels: Any, series: list[Profiles], label: str, **style: Any) -> None:
    for axes, curves in zip(panels, np.transpose(series, (1, 2, 0)), strict=True):
        x = (np.arange(len(curves)) + 0.5) * LENGTH / len(curves)
        axes.plot(x, curves, **style)[0].set_label(label)


@cache
def references(medium: str, full: bool) -> tuple[list[Profiles], dict[str, list[Profiles]]]:
    """Transport, and the closures' own equations."""
    slab = Slab(medium, 1200 if full else 400)
    own = {closure: slab.moments(closure) for closure in ("HALF_MOMENT", "M1")}
    return slab.transport(rays=16 if full else 10), own


@pytest.mark.parametrize("medium", MEDIA)
def test_wave(check: Check, medium: str) -> None:
    transport, moments = references(medium, check.full)
    energy, temperature = transport[0]
    check.below("∫aT⁴ / ∫E at first", (temperature**4).sum() / energy.sum(), 0.2)
    panels = check.figure(f"marshak_{medium}", 1, 2)
    draw(panels, transport, "transport", color="k", linewidth=3)

    for colour, closure in zip(("C1", "C2", "C0"), BOUNDS, strict=True):
        found = [run(check, medium, closure, time) for time in TIMES]
        own = moments.get(closure)
        judge(check, closure, found, transport, own)
        if own and check.full:
            fine = distance(run(check, medium, closure, TIMES[0], 1200), own[0])
            check.below(f"{closure} at first, on 1200 cells", fine, distance(found[0], own[0]) / 2)
        draw(panels, found, closure, color=colour, linewidth=1)

    panels[0].set(xlabel="x [cm]", ylabel="E / aT⁴ of the wall", xlim=(0, 10), ylim=(1e-3, 1))
    panels[0].set(yscale="log", title=f"{medium}, at 0.1, 0.3 and 1 ns")
    panels[1].set(xlabel="x [cm]", ylabel="T / T of the wall", xlim=(0, 10), ylim=(0, 1))
    panels[1].legend()


@pytest.mark.parametrize("medium", MEDIA)
def test_implicit_wave(check: Check, medium: str) -> None:
    """The first front moves at nearly c, and has crossed only 60 cells. Longer steps smear it."""
    transport, moments = references(medium, check.full)
    crossings = 3
    check.report("step over a cell's light-crossing time", crossings)
    for closure in ("HALF_MOMENT", "QUADRANT"):
        found = [run(check, medium, closure, time, crossings=crossings) for time in TIMES]
        judge(check, closure, found, transport, moments.get(closure))


@pytest.mark.parametrize("medium", MEDIA)
def test_implicit_order_in_time(check: Check, medium: str) -> None:
    """The last wave diffuses, and allows longer steps."""
    transport = references(medium, check.full)[0][-1]
    found = {n: run(check, medium, "HALF_MOMENT", TIMES[-1], crossings=n) for n in (40, 20, 10)}
    for crossings in (20, 10):
        label = f"steps of {crossings} crossing times: L1 distance from transport"
        check.below(label, distance(found[crossings], transport), BOUNDS["HALF_MOMENT"][-1])
    order = np.log2(distance(found[40], found[20]) / distance(found[20], found[10]))
    check.between("order", order, 0.9, 1.1)


if __name__ == "__main__":
    main(__file__)
