"""Steady radiative shocks against their semi-analytic structure with exact gray transport."""

from dataclasses import dataclass

import numpy as np

from halfmoon.checks import Check, main
from halfmoon.output import Array, Snapshot

GAMMA = 1.4
COLD = 10.0  # K
LIGHT_SPEED = 2.99792458e5  # km/s
GAS_CONSTANT = 1.3806505e-16 / 1.66053886e-24 / 1e10  # (km/s)² per K
SIGMA = 5.67051e-5 / (7.78e-10 * 1e15)  # in the code's unit of energy flux per K⁴
POINTS = 100  # of the reference, on each side of the shock

# Direction cosines and their weights.
Rays = list[tuple[float, float]]
EXACT = [((x + 1) / 2, w / 2) for x, w in zip(*np.polynomial.legendre.leggauss(16), strict=True)]
EDDINGTON = [(1 / np.sqrt(3), 1.0)]

# The error that a closure may make in the precursor, whose light is far from isotropic.
PRECURSOR_BOUND = {"M1": 0.15, "HALF_MOMENT": 0.05, "QUADRANT": 0.05}


@dataclass(frozen=True)
class Flow:
    """Steady flow as a function of η = 1/ρ, from the conservation of mass, momentum and energy."""

    speed: float

    def temperature(self, eta: Array) -> Array:
        return eta * (COLD + self.speed**2 * (1 - eta) / GAS_CONSTANT)

    def eta(self, flux: Array, branch: Array) -> Array:
        """Where radiation carries `flux`; `branch` is +1 ahead of the shock and -1 behind it."""
        enthalpy = GAMMA / (GAMMA - 1)
        pressure = GAS_CONSTANT * COLD / self.speed**2
        a, b = enthalpy - 0.5, enthalpy * (1 + pressure)
        c = enthalpy * pressure + 0.5 - flux / self.speed**3
        return np.asarray((b + branch * np.sqrt(b * b - 4 * a * c)) / (2 * a))


def flux_matrix(depth: Array, rays: Rays) -> Array:
    """F(τ) = -2 ∫ E₃(|τ - τ'|) dS(τ'), as a matrix on a piecewise linear S = σT⁴."""
    distance = abs(depth[:, None] - depth)
    nearest = np.minimum(distance[:, 1:], distance[:, :-1])
    width = np.maximum(np.diff(depth), 1e-12)
    mean_e3 = sum(
        weight * mu**2 * np.exp(-nearest / mu) * -np.expm1(-width / mu) / width
        for mu, weight in rays
    )
    return np.asarray(2 * np.diff(mean_e3, axis=1, prepend=0, append=0))


def structure(speed: float, rays: Rays) -> tuple[Array, Array]:
    """Position and temperature; the shock is at 0, between two points."""
    flow = Flow(speed)
    ahead = 16 * np.linspace(1, 0, POINTS) ** 2.5
    depth = np.concatenate([-ahead, 10 * np.linspace(0, 1, POINTS) ** 4])
    branch = np.repeat([1.0, -1.0], POINTS)
    matrix = flux_matrix(depth, rays)

    def emission(flux: Array) -> Array:
        return SIGMA * flow.temperature(flow.eta(flux, branch)) ** 4

    # Newton's method, while the emission is turned up from nearly nothing.
    flux = np.zeros(2 * POINTS)
    step = 1e-7 * speed**3
    for strength in [*np.geomspace(0.02, 1, 40), *[1] * 6]:
        slope = (emission(flux + step) - emission(flux)) / step
        residual = flux - strength * matrix @ emission(flux)
        flux -= np.linalg.solve(np.eye(2 * POINTS) - strength * matrix * slope, residual)
    assert abs(residual).max() < 1e-8 * speed**3

    eta = flow.eta(flux, branch)
    x = np.append(0, np.cumsum(np.diff(depth) * (eta[1:] + eta[:-1]) / 2))
    return x - x[POINTS], flow.temperature(eta)


def test_reference(check: Check) -> None:
    """In the Eddington approximation, the reference has the textbook limits of strong shocks."""
    _, weak = structure(4.0, EDDINGTON)
    heating = 2 / np.sqrt(3) * SIGMA * weak[-1] ** 4 * (GAMMA - 1) / (4.0 * GAS_CONSTANT)
    check.between("weak precursor over its limit", (weak[POINTS - 1] - COLD) / heating, 1, 1.1)
    _, strong = structure(12.0, EDDINGTON)
    before, peak = strong[POINTS - 1 : POINTS + 1] / strong[-1]
    check.between("supercritical T₋/T₂", before, 0.95, 1)
    check.between("supercritical T₊/T₂", peak, 0.95 * (3 - GAMMA), 3 - GAMMA)


def shock_position(last: Snapshot) -> float:
    """Where the density passes 3, inside the jump."""
    x, rho = last.grid.x1, last["rho"]
    n = int(np.argmax(rho > 3))
    return float(np.interp(3, rho[n - 1 : n + 1], x[n - 1 : n + 1]))


def spike_over(width: float, exact_x: Array, exact: Array) -> float:
    """The temperature at which gas of this width behind the shock shines as the exact gas does."""
    x = np.linspace(0, width, 2000)
    return float(np.mean(np.interp(x, exact_x[POINTS:], exact[POINTS:]) ** 4) ** 0.25)


def judge(
    check: Check, config: str | None, speed: float, grid: str, closures: list[str], transport: str
) -> None:
    exact_x, exact = structure(speed, EXACT)
    after, before, peak = exact[-1], exact[POINTS - 1], exact[POINTS]
    print(f"semi-analytic: T₂ = {after:.1f} K, T₋ = {before:.1f} K, T₊ = {peak:.1f} K")
    whole, near = check.figure(f"{config or 'subcritical'}_{transport}", 1, 2)
    for closure in closures:
        defines = {"RADIATION_CLOSURE": closure}
        settings = {"X1-grid": grid, "transport": transport}
        last = check.run(config, defines=defines, settings=settings)[-1]
        if transport == "implicit":
            crossings = LIGHT_SPEED * last.time / last.step / last.grid.volumes().min()
            check.report("step over the narrowest cell's light-crossing time", crossings)
        x, temperature = last.grid.x1 - shock_position(last), last["temp"]
        expected = np.interp(x, exact_x, exact)
        # The third cell ahead of the shock is the last that its numerical width leaves alone.
        front = int(np.searchsorted(x, 0)) - 3
        error = abs(temperature - expected)[: front + 1] * last.grid.volumes()[: front + 1]
        heat = ((expected - COLD) * last.grid.volumes())[: front + 1].sum()
        bound = PRECURSOR_BOUND[closure]

        check.below(f"{closure}: error of T₂", abs(np.interp(1, x, temperature) / after - 1), 0.005)
        check.below(f"{closure}: error of T₋", abs(temperature[front] / expected[front] - 1), bound)
        check.below(f"{closure}: L1 error of the precursor", error.sum() / heat, 2 * bound)
        # The spike must radiate the heat of the jump, from as many cells as the scheme spreads it
        # over: three at most, and at least the dense half of one. The margin is for the overshoot.
        cell = float(np.interp(0, x, last.grid.volumes()))
        least, most = (spike_over(n * cell, exact_x, exact) for n in (3, 0.5))
        # The jump adds its heat to the precursor's, so it inherits what the closure lacks there.
        lack = max(expected[front] - temperature[front], 0)
        check.between(f"{closure}: T₊ in K", temperature.max(), least - lack, 1.03 * most)
        check.record(closure, temperature, rtol=1e-5)
        for axes in (whole, near):
            axes.plot(x, temperature, ".", markersize=3, label=closure)
    for axes, limits in ((whole, (x[0], x[-1])), (near, (-0.4, 0.4))):
        axes.plot(exact_x, exact, "k", linewidth=0.8, label="exact transport")
        axes.set(xlim=limits, xlabel="distance from the shock [mean free paths]", ylabel="T [K]")
    whole.legend()


def subcritical(check: Check, closures: list[str], transport: str) -> None:
    n = 3 if check.full else 1
    grid = f"3 -7 {40 * n} s -0.05 {24 * n} u 0.19 {24 * n} s 2"
    judge(check, None, 7.2, grid, closures, transport)


def supercritical(check: Check, closures: list[str], transport: str) -> None:
    n = 3 if check.full else 1
    grid = f"3 -14 {64 * n} s 0 {20 * n} u 0.5 {20 * n} s 4"
    judge(check, "supercritical", 12.0, grid, closures, transport)


def test_subcritical(check: Check) -> None:
    subcritical(check, ["M1", "HALF_MOMENT", "QUADRANT"], "explicit")


def test_supercritical(check: Check) -> None:
    supercritical(check, ["M1", "HALF_MOMENT"], "explicit")


def test_implicit_subcritical(check: Check) -> None:
    subcritical(check, ["HALF_MOMENT", "QUADRANT"], "implicit")


def test_implicit_supercritical(check: Check) -> None:
    supercritical(check, ["HALF_MOMENT"], "implicit")


if __name__ == "__main__":
    main(__file__)
