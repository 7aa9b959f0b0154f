"""The decay time of a ripple of temperature, against linear theory."""

import numpy as np
import pytest

from halfmoon.checks import Check, main
from halfmoon.output import Output, Snapshot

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
    check: Check, config: str | None, reduced_c: float, stop: float, cfl: float = 0.4
) -> Output:
    """Judges the decay time, leaving out the first output, in which there is no flux yet."""
    settings = {"reduced_c": reduced_c, "tstop": stop, "dbl": f"{stop / 20} -1 single_file"}
    output = check.run(config, settings={**settings, "CFL": cfl})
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
        output = run(check, None, reduced_c, 1e-6 * stop, cfl=0.8)
        for snapshot in (output[20 * time // stop] for time in microseconds if time <= stop):
            excess = snapshot["enr"] / RADIATION - 1
            (line,) = axes.plot(snapshot.grid.x1, excess, f"C{n}{style}", linewidth=1.2)
        lines[f"ĉ/c = {reduced_c}"] = line
    axes.set(xlabel="x [cm]", ylabel="E / aT₀⁴ − 1", title="t = 0, 3, 9 and 20 µs")
    axes.legend(lines.values(), lines.keys(), fontsize="small")


if __name__ == "__main__":
    main(__file__)
