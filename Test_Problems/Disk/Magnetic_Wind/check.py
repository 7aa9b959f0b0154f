"""The wind of an irradiated disk with Ohmic and ambipolar diffusion.

The budgets are those of a ring from 8 to 20 au and up to z/r = 1/3, in the second half of the run.
They come from the outputs and centred differences, not from the solver's fluxes. Each must close to
well below the field's part in it.
"""

import re

import numpy as np
from scipy.interpolate import RegularGridInterpolator

from halfmoon._constants import GRAVITY, LIGHT_SPEED, SOLAR_MASS, YEAR
from halfmoon.checks import Check, main
from halfmoon.magnetic import divergence_error
from halfmoon.output import Array, Output, Snapshot

CAP = 1e18


class Fields:
    """One output. Vectors are [component, r, θ]."""

    def __init__(self, state: Snapshot, output: Output, table: Array) -> None:
        self.grid, self.units = state.grid, output.units
        self.r, self.theta = state.grid.mesh()
        self.radius = self.r * np.sin(self.theta)
        self.rho, self.prs, self.temp = state["rho"], state["prs"], state["temp"]
        self.v, self.b = (np.array([state[f"{x}x{c}"] for c in (1, 2, 3)]) for x in "vB")
        self.gm = GRAVITY * SOLAR_MASS / (self.units.length * self.units.velocity**2)
        self.current = np.array(
            [
                self.slope(self.radius * self.b[2], 1) / self.radius,
                -self.slope(self.radius * self.b[2], 0) / self.radius,
                self.slope(self.r * self.b[1], 0) / self.r - self.slope(self.b[0], 1),
            ]
        )
        squared = (self.b**2).sum(axis=0)
        across = self.current - (self.current * self.b).sum(axis=0) * self.b / squared
        ohmic = self.diffusivity(table, 2, 1)
        ambipolar = self.diffusivity(table, 3, squared * self.units.magnetic_field**2)
        self.diffusive_emf = ohmic * self.current + ambipolar * across

    def slope(self, values: Array, axis: int) -> Array:
        return np.gradient(values, self.grid.centres[axis], axis=axis) / self.r**axis

    def diffusivity(self, table: Array, column: int, factor: Array | float) -> Array:
        logs = np.log(table)
        nodes = logs[::2, 0], logs[:2, 1]
        lookup = RegularGridInterpolator(nodes, logs[:, column].reshape(-1, 2))
        density = np.clip(np.log(self.rho * self.units.density), nodes[0][0], nodes[0][-1])
        eta = np.minimum(factor * np.exp(lookup((density, np.log(self.temp)))), CAP)
        return eta / (self.units.length * self.units.velocity)


class Ring:
    def __init__(self, output: Output) -> None:
        self.r, self.theta = output.grid.edges[:2]
        self.inner, self.outer = np.searchsorted(self.r, [8, 20])
        self.top = np.searchsorted(self.theta, np.arccos(1 / 3))
        self.cells = np.s_[self.inner : self.outer, self.top :]
        self.volumes = output.grid.volumes()

    def total(self, density: Array) -> float:
        return float((density * self.volumes)[self.cells].sum())

    def through_sides(self, flux: Array) -> float:
        areas = -np.diff(np.cos(self.theta))[self.top :]
        inner, outer = (
            self.r[i] ** 2 * flux[0, i - 1 : i + 1, self.top :].mean(axis=0) @ areas
            for i in (self.inner, self.outer)
        )
        return float(outer - inner)

    def through_top(self, flux: Array) -> float:
        areas = np.sin(self.theta[self.top]) * np.diff(self.r**2) / 2
        on_faces = flux[1, :, self.top - 1 : self.top + 1].mean(axis=1)
        return float(-(areas * on_faces)[self.inner : self.outer].sum())


def mass(f: Fields, ring: Ring) -> tuple[Array, dict[str, float]]:
    """The density, and the rates at which the ring loses."""
    flux = f.rho * f.v
    return f.rho, {"wind": ring.through_top(flux), "radial flow": ring.through_sides(flux)}


def angular_momentum(f: Fields, ring: Ring) -> tuple[Array, dict[str, float]]:
    density = f.rho * f.radius * f.v[2]
    stress = -f.radius * f.b[2] * f.b
    return density, {
        "wind": ring.through_top(density * f.v),
        "radial flow": ring.through_sides(density * f.v),
        "vertical stress": ring.through_top(stress),
        "radial stress": ring.through_sides(stress),
    }


def ordered_energy(f: Fields, ring: Ring) -> tuple[Array, dict[str, float]]:
    """Of motion, gravity and the field."""
    carried = f.rho * ((f.v**2).sum(axis=0) / 2 - f.gm / f.r)
    poynting = np.cross(f.diffusive_emf - np.cross(f.v, f.b, axis=0), f.b, axis=0)
    return carried + (f.b**2).sum(axis=0) / 2, {
        "wind": ring.through_top(carried * f.v),
        "radial flow": ring.through_sides(carried * f.v),
        "Poynting flux": ring.through_top(poynting) + ring.through_sides(poynting),
        "pressure": ring.total(f.v[0] * f.slope(f.prs, 0) + f.v[1] * f.slope(f.prs, 1)),
        "heat of diffusion": ring.total((f.diffusive_emf * f.current).sum(axis=0)),
    }


def judge_budget(check: Check, law, fields: list[Fields], ring: Ring, times: Array) -> dict:
    densities, rates = zip(*(law(f, ring) for f in fields), strict=True)
    weights = np.diff(times) / (times[-1] - times[0])
    series = {name: np.array([x[name] for x in rates]) for name in rates[0]}
    terms = {name: weights @ (x[1:] + x[:-1]) / 2 for name, x in series.items()}
    terms["gain"] = ring.total(densities[-1] - densities[0]) / (times[-1] - times[0])
    largest = max(map(abs, terms.values()))
    for name, value in terms.items():
        check.report(f"{law.__name__}: {name}", value / largest)
    check.below(f"{law.__name__}: what is left", abs(sum(terms.values())) / largest, 0.02)
    return terms


def light_that_leaves(output: Output) -> float:
    """Through the grid's sides, to which the fluxes are extrapolated."""
    state, (r, theta) = output[-1], output.grid.edges[:2]
    radial = state["fr1"] * output.grid.x1[:, None] ** 2
    sides = (1.5 * (radial[-1] - radial[0]) - 0.5 * (radial[-2] - radial[1])) @ -np.diff(
        np.cos(theta)
    )
    top = (
        (0.5 * state["fr2"][:, 1] - 1.5 * state["fr2"][:, 0]) @ np.diff(r**2) * np.sin(theta[0]) / 2
    )
    return float((sides + top) * LIGHT_SPEED / output.units.velocity)


def draw(check: Check, f: Fields) -> None:
    height = f.r * np.cos(f.theta)
    upwards = (f.v[0] * np.cos(f.theta) - f.v[1] * np.sin(f.theta)) / np.sqrt(f.prs / f.rho)
    flux = np.cumsum(-f.b[1] * f.radius * np.diff(f.grid.edges[0])[:, None], axis=0)
    flux += np.cumsum(f.b[0, 0] * f.r[0] * f.radius[0] * np.diff(f.grid.edges[1]))
    panels = {"temperature [K]": f.temp, "upward speed over that of sound": upwards}
    for axes, (title, values) in zip(check.figure("wind", 1, 2), panels.items(), strict=True):
        axes.figure.colorbar(axes.pcolormesh(f.radius, height, values, shading="gouraud"))
        axes.contour(f.radius, height, flux, 16, colors="w", linewidths=0.6)
        axes.set(title=title, xlabel="R [au]", ylabel="z [au]")


def test_the_wind_and_its_budgets(check: Check) -> None:
    output = check.run()
    late = output[len(output) // 2 :]
    table = np.loadtxt(check.folder / "diffusivities.txt")
    fields = [Fields(state, output, table) for state in late]
    ring, last, times = Ring(output), fields[-1], output.times[len(output) // 2 :]
    losses, torques, powers = (
        judge_budget(check, law, fields, ring, times)
        for law in (mass, angular_momentum, ordered_energy)
    )
    per_year = 4 * np.pi * last.units.density * last.units.length**2 * last.units.velocity * YEAR
    check.report(
        "the wind of both sides, in solar masses a year", losses["wind"] * per_year / SOLAR_MASS
    )
    top = np.s_[ring.inner : ring.outer, 0]
    mach = np.hypot(*last.v[:2]) / np.sqrt(last.prs / last.rho)
    check.above("least Mach number at the top of the grid", mach[top].min(), 1)
    check.above("least upward speed there", -last.v[1][top].max(), 0)
    check.above("lever arm", 1 + torques["vertical stress"] / torques["wind"], 1.1)
    check.above("heat over Poynting flux", powers["heat of diffusion"] / powers["Poynting flux"], 0)
    filling = max(((f.b**2).sum(axis=0) * f.r / (f.gm * f.rho))[ring.cells].max() for f in fields)
    check.below("nearest approach to the floor in the ring", filling, 0.9)
    check.below("relative divergence", divergence_error(output[-1]), 1e-10)

    log = (output.folder / "screen.txt").read_text()
    starlight = float(re.findall(r"starlight adds (\S+)", log)[-1])
    check.below(
        "light that leaves against starlight", abs(light_that_leaves(output) / starlight - 1), 0.05
    )
    check.record("temperature", output[len(output) // 10]["temp"], rtol=1e-3)
    draw(check, last)


if __name__ == "__main__":
    main(__file__)
