"""The decay time of a ripple of temperature, against linear theory."""

from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pytest
from scipy.linalg import block_diag

from halfmoon.checks import Check, main
from halfmoon.output import Array, Output, Snapshot

LIGHT_SPEED = 2.99792458e10
RADIATION = 4 * 5.67051e-5 / LIGHT_SPEED * 1e24  # aT⁴ at 10⁶ K
HEAT = 1.5 * 1.3806505e-16 / 1.66053886e-24 * 1e6  # ρε at ρ = 1 and molecular weight 1
ABSORPTION, EXTINCTION = 5, 10  # per cm
WAVENUMBER = 2 * np.pi / 10
AMPLITUDE = 1e-3
REDUCTIONS = (1, 0.1, 0.01, 0.001)


def decay_time(reduced_c: float) -> float:
    """The paper's cooling time, lengthened by the heat that slow radiation appears to hold."""
    capacity_ratio = 4 * RADIATION / HEAT
    thickness = 1 + 3 * ABSORPTION * EXTINCTION / WAVENUMBER**2
    cooling_time = thickness / (capacity_ratio * ABSORPTION * LIGHT_SPEED)
    return cooling_time * (1 + capacity_ratio / reduced_c)


def ripple(snapshot: Snapshot) -> float:
    """The amplitude of sin kx in E, over its first value."""
    wave = np.sin(WAVENUMBER * snapshot.grid.x1)
    return float(2 * (snapshot["enr"] * wave).mean() / (4 * AMPLITUDE * RADIATION))


def run(
    check: Check, config: str | None, reduced_c: float, stop: float, **changes: object
) -> Output:
    """Judges the decay time, leaving out the first output, in which there is no flux yet."""
    settings = {"reduced_c": reduced_c, "tstop": stop, "dbl": f"{stop / 20} -1 single_file"}
    output = check.run(config, settings=settings | changes)
    slope = np.polyfit(output.times[1:], np.log([ripple(one) for one in output[1:]]), 1)[0]
    ratio = -1 / slope / decay_time(reduced_c)
    check.between(f"ĉ/c = {reduced_c}: decay time / theory", ratio, 0.99, 1.01)
    check.record(f"decay time at {reduced_c}", -1 / slope, rtol=1e-5)
    return output


@pytest.mark.parametrize("config", [None, "m1", "quadrant"], ids=lambda name: name or "half_moment")
def test_decay_time(check: Check, config: str | None) -> None:
    """Each run lasts as many steps as the paper's 20 µs take at the slowest ĉ."""
    for reduced_c in REDUCTIONS:
        run(check, config, reduced_c, 2e-8 / reduced_c)


@pytest.mark.full
def test_whole_decay(check: Check) -> None:
    """At ĉ = c the 20 µs would take six million steps, so that run ends at 3 µs."""
    axes = check.figure("diffusive_cooling")
    x = np.linspace(0, 10, 200)
    microseconds = (0, 3, 9, 20)
    for time in microseconds:
        height = 4 * AMPLITUDE * np.exp(-1e-6 * time / decay_time(np.inf))
        (exact,) = axes.plot(x, height * np.sin(WAVENUMBER * x), "k", linewidth=3.5)
    lines = {"exact": exact}
    for n, (reduced_c, style) in enumerate(zip(REDUCTIONS, ("-", "--", ":", "-"), strict=True)):
        stop = 3 if reduced_c == 1 else 20
        output = run(check, None, reduced_c, 1e-6 * stop, CFL=0.8)
        for snapshot in (output[20 * time // stop] for time in microseconds if time <= stop):
            excess = snapshot["enr"] / RADIATION - 1
            (line,) = axes.plot(snapshot.grid.x1, excess, f"C{n}{style}", linewidth=1.2)
        lines[f"ĉ/c = {reduced_c}"] = line
    axes.set(xlabel="x [cm]", ylabel="E / aT₀⁴ − 1", title="t = 0, 3, 9 and 20 µs")
    axes.legend(lines.values(), lines.keys(), fontsize="small")


def implicit_steps(dt: float) -> dict[str, Any]:
    return {"transport": "implicit", "first_dt": dt, "CFL_max_var": 1}


@pytest.mark.parametrize("config", [None, "quadrant"], ids=lambda name: name or "half_moment")
def test_implicit_decay_time(check: Check, config: str | None) -> None:
    """The paper's whole 20 µs at the true speed of light. Backward Euler adds Δt/2, or 0.5 %."""
    dt = 1e-7
    check.report("step over a cell's light-crossing time", dt * LIGHT_SPEED * 101 / 10)
    run(check, config, 1, 2e-5, **implicit_steps(dt))


def test_implicit_order_in_time(check: Check) -> None:
    stop = 1e-5
    coarse, middle, fine = (
        ripple(check.run(settings=implicit_steps(stop / steps) | {"tstop": stop})[-1])
        for steps in (10, 20, 40)
    )
    check.between("order", np.log2((coarse - middle) / (middle - fine)), 0.9, 1.1)


def half_moment_flux(light: Array, _axis: int) -> Array:
    f = light[1] / light[0]
    return np.array([f, 8 * f**2 / (1 + 6 * f + np.sqrt(1 + 12 * f * (1 - f)))]) * light[0]


def quadrant_flux(light: Array, axis: int) -> Array:
    """Of the quadrant in which both cosines are positive."""
    f = light[1:] / light[0]
    spread = 1 - f @ f
    covariance = np.full(2, 8 * (2 / (3 * np.pi) - 1 / 4) * spread * f.prod())
    covariance[axis] = 2 / 3 * spread * f[axis] * (1 - f[axis])
    return np.array([f[axis], *(f[axis] * f + covariance)]) * light[0]


@dataclass(frozen=True)
class SmallWave:
    """A ripple in gas that only absorbs, so light that radiation holds a tenth of the heat."""

    config: str | None
    depth: float  # of a cell along x1
    tilt: int = 0

    CELLS = 64  # in a wavelength along x1
    DENSITY = 40 * RADIATION / HEAT

    @property
    def absorption(self) -> float:
        return self.depth * self.CELLS / 10

    def rates(self) -> tuple[Array, Array]:
        """The linear equations d/dt (δT/T, δ moments/4aT⁴), and their state in LTE."""
        axes, flux = (2, quadrant_flux) if self.config else (1, half_moment_flux)
        isotropic = np.array([1, *[0.5] * axes]) / 2**axes
        nudges = 1e-6 * np.eye(1 + axes)
        jacobians = [
            np.transpose([flux(isotropic + x, n) - flux(isotropic - x, n) for x in nudges]) / 2e-6
            for n in range(axes)
        ]
        wavevector = WAVENUMBER * np.array([1, self.tilt])[:axes]
        streaming = block_diag(
            0,
            *(
                np.tensordot(wavevector * signs, jacobians, 1)
                for signs in product(*[(1, -1)] * axes)
            ),
        )
        lte = np.array([1, *np.tile(isotropic, 2**axes)])
        gas = np.eye(len(lte))[0]
        exchange = np.outer(lte, gas) - np.eye(len(lte))
        exchange[0] = -4 * RADIATION / (self.DENSITY * HEAT) * exchange[1 :: 1 + axes].sum(axis=0)
        return LIGHT_SPEED * (self.absorption * exchange - 1j * streaming), lte

    def cooling_time(self) -> float:
        """Of the slowest mode."""
        return float(abs(np.linalg.eigvals(np.linalg.inv(self.rates()[0]))).max())

    def predicted(self, dt: float, steps: int) -> Array:
        """The amplitude of T after each backward Euler step, with exact derivatives in space."""
        rates, lte = self.rates()
        step = np.linalg.inv(np.eye(len(lte)) - dt * rates)
        return np.array([(np.linalg.matrix_power(step, n) @ lte)[0].real for n in range(steps + 1)])

    def measured(
        self, check: Check, dt: float, steps: int, **changes: object
    ) -> tuple[Array, Array]:
        """The same from a run, and half the range of T, which shows any other mode that grows."""
        settings = implicit_steps(dt) | {
            "X1-grid": f"1 0 {self.CELLS} u 10",
            "absorption": self.absorption / self.DENSITY,
            "scattering": 0,
            "DENSITY": self.DENSITY,
            "TILT": self.tilt,
            "tstop": 2 * steps * dt,
            "dbl": "-1 1 single_file",
        }
        if self.tilt:
            settings |= {"X2-grid": f"1 0 {self.CELLS} u {10 / self.tilt}"}
            settings |= {"X2-beg": "periodic", "X2-end": "periodic"}
        defines = {"DIMENSIONS": 2} if self.tilt else {}
        output = check.run(
            self.config, defines=defines, settings=settings | changes, flags=["-maxsteps", steps]
        )
        x = output.grid.mesh()
        wave = np.sin(WAVENUMBER * (x[0] + self.tilt * x[-1]))
        excess = [(one["temp"] - one["temp"].mean()) / (1e6 * AMPLITUDE) for one in output]
        amplitudes = np.array([2 * (one * wave).mean() for one in excess])
        return amplitudes, np.array([np.ptp(one) / 2 for one in excess])

    def truncation_error(self) -> float:
        """kΔx/2 for the share of the light that streams upwind, and (kΔx)²/4 for the rest."""
        phase = 2 * np.pi / self.CELLS
        return float(phase / 2 / (1 + 0.75 * self.depth / max(self.tilt, 1)) + phase**2 / 4)


SMALL_WAVES = {"half_moment": (None, 0), "quadrant": ("quadrant", 0), "oblique": ("quadrant", 2)}
COOLING_TIMES = (0.1, 1, 10, 100)
# Light circles a transparent periodic box many times, so there the iterations converge slowly.
# A step takes about 200, give or take round-off. One that ran out of them would be halved.
CONVERGED = {"implicit_tolerance": 1e-11, "implicit_max_iterations": 1000}


def small_waves(check: Check, name: str) -> list[SmallWave]:
    config, tilt = SMALL_WAVES[name]
    depths = np.geomspace(1e-4, 1e4, 9) if check.full else (1e-4, 0.1, 1, 1e4)
    return [SmallWave(config, depth, tilt) for depth in depths]


def judge_stability(
    check: Check, label: str, amplitudes: Array, ranges: Array, noise: float
) -> None:
    check.above(f"{label}: least amplitude", amplitudes.min(), -noise)
    check.below(f"{label}: largest growth in a step", np.diff(ranges).max(), noise)


@pytest.mark.parametrize("name", SMALL_WAVES)
def test_implicit_decay_rate(check: Check, name: str) -> None:
    """A step divides a mode by 1 + λΔt. Rates are judged while the wave is far above the noise."""
    noise = 1e-6  # of the first amplitude
    waves = small_waves(check, name)
    errors = np.empty((len(waves), len(COOLING_TIMES)))
    for (row, wave), (column, length) in product(enumerate(waves), enumerate(COOLING_TIMES)):
        label = f"depth {wave.depth:g}, {length:g} cooling times"
        dt = length * wave.cooling_time()
        found, ranges = wave.measured(check, dt, 8, **CONVERGED)
        exact = wave.predicted(dt, 8)
        clear = np.flatnonzero(exact[1:] > 1000 * noise)
        rate, exact_rate = (x[clear] / x[clear + 1] - 1 for x in (found, exact))
        errors[row, column] = abs(rate / exact_rate - 1).max()
        check.below(f"{label}: error of λ", errors[row, column], wave.truncation_error())
        judge_stability(check, label, found, ranges, noise)
    check.report("largest error of λ", errors.max())

    axes = check.figure(f"decay_rate_{name}")
    depths = [wave.depth for wave in waves]
    axes.loglog(depths, errors, "o-", label=[f"Δt = {length:g}/λ" for length in COOLING_TIMES])
    axes.loglog(depths, [wave.truncation_error() for wave in waves], "k--", label="bound")
    axes.set(xlabel="optical depth of a cell", ylabel="relative error of the decay rate λ")
    axes.legend(fontsize="small")


@pytest.mark.parametrize("name", SMALL_WAVES)
def test_implicit_stability_at_the_default_tolerance(check: Check, name: str) -> None:
    """The tolerance is a tenth of this wave, but a step resolves a thousandth of its change."""
    noise = 1e-3
    for wave, length in product(small_waves(check, name), (1, 100)):
        label = f"depth {wave.depth:g}, {length:g} cooling times"
        found, ranges = wave.measured(check, length * wave.cooling_time(), 20)
        judge_stability(check, label, found, ranges, noise)
        check.below(f"{label}: left after 20 steps", ranges[-1], noise / 100)


if __name__ == "__main__":
    main(__file__)
