"""The vertical shear instability grows in gas that cools fast, and not in gas that cools slowly."""

import numpy as np
import pytest

from halfmoon import Output
from halfmoon._constants import (
    ATOMIC_MASS,
    AU,
    BOLTZMANN,
    GRAVITY,
    LIGHT_SPEED,
    MICRON,
    SOLAR_MASS,
    YEAR,
)
from halfmoon._opacity import planck, read_opacity_table
from halfmoon.checks import Check, main
from halfmoon.output import Array, Snapshot

TABLE = "../../Radiation/Irradiated_Disk/dustkappa_mix.inp"
# A thousand times the gas around the same dust is as warm, and cools that much more slowly.
HEAVY = {"surface_density": "1e5 -1", "opacity_table": f"{TABLE} 1e-5"}
COARSE = {"X1-grid": "1 50 24 l+ 110", "X2-grid": f"1 {np.pi / 2 - 0.5} 24 u {np.pi / 2 + 0.5}"}
RADIUS = 75
OMEGA = np.sqrt(GRAVITY * SOLAR_MASS / 2 / (RADIUS * AU) ** 3) * YEAR
HEAT_CAPACITY = BOLTZMANN / (2.35 * ATOMIC_MASS * 0.4)


def midplane_mach(output: Output) -> Array:
    """The rms of v_θ within a scale height of the midplane, away from the damping zones."""
    r, theta = output.grid.mesh()
    weights = output.grid.volumes() * ((r > 60) & (r < 95) & (abs(theta - np.pi / 2) < 0.12))
    squares = [
        (s["rho"] * s["vx2"] ** 2 * weights).sum() / (s["prs"] * weights).sum() for s in output
    ]
    return np.sqrt(squares)


def growth_rate(output: Output) -> float:
    """In units of Ω, while the Mach number rises from 0.001 to 0.02."""
    mach = midplane_mach(output)
    linear = (mach > 1e-3) & (mach < 0.02)
    return float(np.polyfit(np.array(output.times)[linear], np.log(mach[linear]), 1)[0] / OMEGA)


def cooling_over_critical(check: Check, state: Snapshot, dust_to_gas: float) -> float:
    """Ω t_c of thin gas in the midplane, over h |q|/(γ - 1) (Lin & Youdin 2015)."""
    shell, row = abs(state.grid.x1 - RADIUS).argmin(), state.grid.shape[1] // 2
    profile = state["temp"][:, row].astype(float)
    slope = np.gradient(np.log(profile), np.log(state.grid.x1))[shell]
    aspect = (np.sqrt(state["prs"] / state["rho"]) / state["vx3"])[shell, row]
    table = read_opacity_table(check.folder / TABLE)
    frequency = LIGHT_SPEED / (table.wavelength * MICRON)
    weights = 4 * np.pi * table.absorption * abs(np.gradient(frequency))
    warmer, colder = (planck(table.wavelength, profile[shell] + x) @ weights for x in (0.5, -0.5))
    time = HEAT_CAPACITY / (dust_to_gas * (warmer - colder)) / YEAR
    return float(OMEGA * time * 0.4 / (aspect * abs(slope)))


def draw(check: Check, runs: dict[str, Output]) -> None:
    history, section = check.figure("vertical_shear", 1, 2)
    for (label, output), line in zip(runs.items(), ("-", "k:", "C3-"), strict=True):
        orbits = np.array(output.times) * OMEGA / (2 * np.pi)
        history.semilogy(orbits, midplane_mach(output), line, label=label)
    history.set(xlabel=f"orbits at {RADIUS} au", ylabel="vertical Mach number, midplane")
    history.legend()
    last = runs["fast cooling"][-1]
    r, theta = np.meshgrid(*last.grid.edges[:2], indexing="ij")
    mach = -last["vx2"] / np.sqrt(last["prs"] / last["rho"])
    corners = r * np.sin(theta), r * np.cos(theta)
    colours = section.pcolormesh(*corners, mach, cmap="RdBu_r", vmin=-0.25, vmax=0.25)
    section.figure.colorbar(colours, label="vertical Mach number")
    section.set(xlabel="R [au]", ylabel="z [au]", title=f"after {last.time:.0f} years")


def judge(check: Check, fast: Output, twin: Output, slow: Output) -> None:
    check.below(
        "fast cooling time over the critical", cooling_over_critical(check, fast[0], 0.01), 0.1
    )
    check.above(
        "slow cooling time over the critical", cooling_over_critical(check, slow[0], 1e-5), 3
    )
    check.report("growth rate over Ω", growth_rate(fast))
    check.between(
        "over that of the isothermal twin", growth_rate(fast) / growth_rate(twin), 0.85, 1.15
    )
    early, late = (part.mean() for part in np.split(midplane_mach(fast)[-10:], 2))
    check.between("Mach number at saturation", late, 0.02, 0.2)
    check.below("its change in the last quarter", abs(late / early - 1), 0.15)
    quenched = midplane_mach(slow)
    check.below(
        "slow cooling: largest Mach number over the seed's", quenched[1:].max() / quenched[0], 1
    )
    draw(check, {"fast cooling": fast, "locally isothermal": twin, "slow cooling": slow})


@pytest.mark.full
def test_growth_saturation_and_quenching(check: Check) -> None:
    runs = ({}, {"HOLD": 1, "tstop": 12000}, HEAVY | {"tstop": 12000})
    judge(check, *(Output(check.run(settings=x, ranks=2).folder, format="flt") for x in runs))


def test_the_three_disks_differ_only_in_their_cooling(check: Check) -> None:
    settings = COARSE | {"tstop": 200, "disk_noise": 0.03}
    fast, twin, slow = (check.run(settings=settings | x) for x in ({}, {"HOLD": 1}, HEAVY))
    start = abs(slow[0]["temp"] / fast[0]["temp"] - 1).max()
    check.below("difference in T at the start", start, 1e-5)
    near, far = (abs(x[-1]["vx2"] - twin[-1]["vx2"])[:, 8:16].mean() for x in (fast, slow))
    check.above("distance from the twin's flow, with slow over fast cooling", far / near, 3)
    check.record("temp", fast[-1]["temp"], rtol=2e-3)


if __name__ == "__main__":
    main(__file__)
