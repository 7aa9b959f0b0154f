"""The irradiated disk starts in radiative and hydrostatic equilibrium, and stays quiet."""

from pathlib import Path

import numpy as np
import pytest

from halfmoon._opacity import planck, read_opacity_table
from halfmoon.checks import Check, main
from halfmoon.output import Array, Snapshot

AU = 1.49597892e13
GM = 6.6726e-8 * 1e33 / (AU * 1e10)
STAR_RADIUS = 1.4512302e11
RADIATION_CONSTANT = 7.5659e-15 / 1e-2
ORBIT = 2.4  # at the inner edge
# The pressure is flat in the cell at a wall. The jump to the next one holds up a velocity of about
# Δ ln p/2γ times the sound speed there, which moves no mass.
CLEAR_OF_WALL = 5.5
TOP, EQUATOR = np.pi / 2 - 0.35, np.pi / 2


def grid(shells: int, rows: int) -> dict[str, object]:
    # Rotation carries nothing from cell to cell here, so ĉ need only be far above the sound speed.
    x2 = f"1 {TOP} {rows} u {EQUATOR}"
    return {"X1-grid": f"1 4 {shells} l+ 20", "X2-grid": x2, "reduced_c": 1e-4}


SMALL = grid(8, 8) | {"equilibrium_tolerance": 5e-3, "hydrostatic_tolerance": 0.03, "tstop": 0.3}


def shell_masses(state: Snapshot) -> Array:
    return np.asarray((state["rho"] * state.grid.volumes()).sum(axis=1))


def mach(state: Snapshot) -> Array:
    return np.hypot(state["vx1"], state["vx2"]) / np.sqrt(1.4 * state["prs"] / state["rho"])


def rms_mach(state: Snapshot) -> float:
    """Over the mass of each shell, and then over the shells clear of the wall."""
    squares = np.average(mach(state) ** 2, weights=state["rho"] * state.grid.volumes(), axis=1)
    return float(np.sqrt(squares[state.grid.x1 > CLEAR_OF_WALL].mean()))


def test_quiet(check: Check) -> None:
    # The cold layer under the surface needs ln p to fall by no more than about 0.3 a cell.
    shells, warm, cold, orbits = (40, 20, 80, 4) if check.full else (20, 10, 40, 2)
    settings = grid(shells, warm + cold) | {"tstop": orbits * ORBIT}
    settings["X2-grid"] = f"2 {TOP} {warm} u {EQUATOR - 0.24} {cold} u {EQUATOR}"
    output = check.run(settings=settings)
    first, last = output[0], output[-1]
    guess = check.run(settings=settings, flags=["-maxsteps", 0])[0]
    kept = shell_masses(first) / shell_masses(guess)
    check.below("change of a shell's mass by the iteration", abs(kept - 1).max(), 1e-12)

    r, theta = first.grid.mesh()
    speed2 = first["prs"] / first["rho"]
    along_r, along_theta = np.gradient(np.log(first["prs"]), first.grid.x1, first.grid.x2)
    lift = first["vx3"] ** 2 / np.tan(theta)
    vertical = (speed2 * along_theta / lift - 1)[1:-1, 1:-1]
    radial = (r * speed2 * along_r + GM / r) / first["vx3"] ** 2 - 1
    check.below("force along θ over its parts, rms", np.sqrt(np.mean(vertical**2)), 0.02)
    check.below("force along r over gravity", abs(radial[1:-1]).max(), 3e-3)

    warming = last["temp"] / first["temp"] - 1
    check.below("Mach number, rms by mass", max(rms_mach(s) for s in output), 0.01)
    check.below("largest Mach number", max(mach(s).max() for s in output), 0.1)
    check.below("mean change of T", abs(warming).mean(), 0.02)
    check.below("largest change of T in the midplane", abs(warming[:, -1]).max(), 0.02)
    drift = shell_masses(last) / shell_masses(first) - 1
    check.below("largest change of a shell's mass", abs(drift).max(), 0.05)
    # The iterations stop at a tolerance, which another instruction set may meet a step later.
    for name in ("rho", "temp", "vx3"):
        check.record(name, last[name], rtol=2e-3)

    maps = {"log ρ": np.log10(first["rho"]), "T [K]": first["temp"]}
    maps |= {"change of T": warming, "Mach number at the end": mach(last)}
    for axes, (title, values) in zip(check.figure("disk", 2, 2).flat, maps.items(), strict=True):
        axes.figure.colorbar(axes.pcolormesh(first.grid.x1, EQUATOR - first.grid.x2, values.T))
        axes.set(title=title, xscale="log", xlabel="r [au]", ylabel="π/2 - θ")


def starlit_temperature(state: Snapshot) -> Array:
    """Of dust that the star heats, from rays through the state's density."""
    table = read_opacity_table(Path(__file__).parent / "../Irradiated_Disk/dustkappa_mix.inp")
    opacity = 1e-3 * table.absorption
    weights = opacity * abs(np.gradient(1 / table.wavelength))
    inside = np.geomspace(10 * STAR_RADIUS / AU, 4, 400)[:, None]
    radius, height = inside * np.sin(state.grid.x2), inside * np.cos(state.grid.x2)
    thickness = 0.035 * radius ** (9 / 7)
    hidden = 600 / (radius * np.sqrt(2 * np.pi) * thickness) / np.exp((height / thickness) ** 2 / 2)
    within = state["rho"] * 1e-12 * AU * np.diff(state.grid.edges[0])[:, None]
    before = (hidden * np.gradient(inside, axis=0)).sum(axis=0) + within.cumsum(axis=0) - within
    depth = within[..., None] * opacity
    passing = np.exp(-before[..., None] * opacity) * -np.expm1(-depth) / depth
    dilution = (STAR_RADIUS / (2 * AU * state.grid.x1[:, None])) ** 2
    absorbed = dilution * (passing @ (weights * planck(table.wavelength, 4000)))
    trials = np.geomspace(5, 1000, 500)
    emitted = planck(table.wavelength, trials[:, None]) @ weights
    return np.asarray(np.interp(absorbed, emitted, trials))


def test_starlight_follows_the_gas(check: Check) -> None:
    """Without the hydrostatic start the disk rings, and the edge of its shadow moves."""
    settings = grid(20, 24) | {"mode": "equilibrium_first", "tstop": ORBIT}
    output = check.run(settings=settings | {"equilibrium_tolerance": 2e-3})
    check.above("Mach number, rms by mass", max(rms_mach(s) for s in output), 0.05)
    temperature = output[-1]["temp"]
    diffuse = output[-1]["enr"] / RADIATION_CONSTANT
    then, now = ((starlit_temperature(output[n]) ** 4 + diffuse) ** 0.25 for n in (0, -1))
    lit = now**4 > 5 * diffuse
    check.above("cells that starlight rules", lit.sum(), 50)
    check.below("T against rays through the gas", abs(temperature / now - 1)[lit].max(), 0.02)
    check.above("and through the initial gas", abs(temperature / then - 1)[lit].max(), 0.12)


def test_both_hemispheres(check: Check) -> None:
    """With M1, since half moments let the hemispheres drift apart, by 1e-5 to 1e-3."""
    m1 = {"RADIATION_CLOSURE": "M1"}
    half = check.run(defines=m1, settings=SMALL)[-1]
    both = {"X2-grid": f"1 {TOP} 16 u {np.pi - TOP}", "X2-end": "userdef"}
    whole = check.run(defines=m1, settings=SMALL | both)[-1]
    for name in ("rho", "temp", "vx3"):
        mirrored = np.hstack([half[name], half[name][:, ::-1]])
        check.below(f"difference in {name}", abs(whole[name] / mirrored - 1).max(), 1e-6)


def test_restart(check: Check, tmp_path: Path) -> None:
    straight = check.run(settings=SMALL)[-1]
    check.run(settings=SMALL, out=tmp_path / "parts", flags=["-maxsteps", 20])
    resumed = check.run(settings=SMALL, out=tmp_path / "parts", flags=["-restart"])[-1]
    assert straight.step > 20
    for name in straight:
        np.testing.assert_array_equal(resumed[name], straight[name])


def test_density_floor(check: Check) -> None:
    settings = SMALL | {"density_floor": 1e-3, "ASPECT_RATIO": 0.08}
    guess = check.run(settings=settings, flags=["-maxsteps", 0])[0]
    first = check.run(settings=settings, flags=["-maxsteps", 1])[0]
    assert guess["rho"].min() > first["rho"].min() == 1e-3
    np.testing.assert_allclose(shell_masses(first), shell_masses(guess), rtol=1e-12)


@pytest.mark.parametrize(
    ("settings", "defines", "cause"),
    [
        ({"hydrostatic_max_iterations": 1}, {}, "no hydrostatic equilibrium after 1 iteration"),
        ({"X2-grid": "1 1.2 8 u 1.5"}, {}, "needs an X2-grid that reaches the equator"),
        ({"freeze_gas": "yes"}, {}, "needs gas that may move"),
        ({"STAR_MASS": 1e-3}, {}, "no rotation balances the radial forces"),
        ({"STAR_MASS": 100}, {}, "set a `density_floor`"),
        ({}, {"BODY_FORCE": "NO"}, "needs BODY_FORCE POTENTIAL"),
        ({}, {"DIMENSIONS": 1}, "with cells along both r and θ"),
    ],
    ids=["iterations", "equator", "frozen", "hot", "cold", "gravity", "1D"],
)
def test_refusals(
    check: Check, settings: dict[str, object], defines: dict[str, object], cause: str
) -> None:
    result = check.prepare(settings=SMALL | settings, defines=defines).capture()
    assert result.returncode != 0
    assert cause in result.stdout


if __name__ == "__main__":
    main(__file__)
