"""The irradiated disk starts in radiative and hydrostatic equilibrium, and stays quiet."""

import re
from pathlib import Path

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from halfmoon._opacity import planck, read_opacity_table
from halfmoon.checks import Check, main
from halfmoon.output import Array, Output, Snapshot

AU = 1.49597892e13
YEAR = 3.15576e7
GM = 6.6726e-8 * 1e33 / (AU * 1e10)
STAR_RADIUS = 1.4512302e11
RADIATION_CONSTANT = 7.5659e-15 / 1e-2
ORBIT = 2.4  # at the inner edge
TOP, EQUATOR = np.pi / 2 - 0.35, np.pi / 2


def grid(shells: int, rows: int) -> dict[str, object]:
    # Rotation carries nothing from cell to cell here, so ĉ need only be far above the sound speed.
    x2 = f"1 {TOP} {rows} u {EQUATOR}"
    return {"X1-grid": f"1 4 {shells} l+ 20", "X2-grid": x2, "reduced_c": 1e-4}


SMALL = grid(8, 8) | {"equilibrium_tolerance": 5e-3, "hydrostatic_tolerance": 0.03, "tstop": 0.3}
RINGING = SMALL | {"mode": "equilibrium_first", "tstop": ORBIT}
BOTH_HEMISPHERES = {"X2-grid": f"1 {TOP} 16 u {np.pi - TOP}", "X2-end": "userdef"}
QUADRANTS = {"RADIATION_CLOSURE": "QUADRANT"}
PLAIN = {"WELL_BALANCED": "NO"}
EXPLICIT = {"transport": "explicit", "flux_fix": "none"}
IMPLICIT = {"transport": "implicit", "flux_fix": "none"}


def shell_masses(state: Snapshot) -> Array:
    return np.asarray((state["rho"] * state.grid.volumes()).sum(axis=1))


def between_shells(values: Array) -> Array:
    return np.asarray(values[1:] + values[:-1]) / 2


def mach(state: Snapshot) -> Array:
    return np.hypot(state["vx1"], state["vx2"]) / np.sqrt(1.4 * state["prs"] / state["rho"])


def rms_mach(state: Snapshot) -> float:
    """Over the mass of each shell, and then over the shells."""
    squares = np.average(mach(state) ** 2, weights=state["rho"] * state.grid.volumes(), axis=1)
    return float(np.sqrt(squares.mean()))


def assert_same_bits(found: Snapshot, expected: Snapshot) -> None:
    assert (found.step, found.time) == (expected.step, expected.time)
    for name in expected:
        np.testing.assert_array_equal(found[name], expected[name], err_msg=name)


def judge_quiet(
    check: Check, figure: str, defines: dict[str, str], changes: dict[str, str]
) -> None:
    # The cold layer under the surface needs ln p to fall by no more than about 0.3 a cell.
    shells, warm, cold, orbits = (40, 20, 80, 4) if check.full else (20, 10, 40, 2)
    settings = grid(shells, warm + cold) | {"tstop": orbits * ORBIT} | changes
    settings["X2-grid"] = f"2 {TOP} {warm} u {EQUATOR - 0.24} {cold} u {EQUATOR}"
    output = check.run(defines=defines, settings=settings)
    first, last = output[0], output[-1]
    guess = check.run(defines=defines, settings=settings, flags=["-maxsteps", 0])[0]
    kept = shell_masses(first) / shell_masses(guess)
    check.below("change of a shell's mass by the iteration", abs(kept - 1).max(), 1e-12)

    r, theta = first.grid.mesh()
    speed2 = first["prs"] / first["rho"]
    along_theta = np.gradient(np.log(first["prs"]), first.grid.x2, axis=1)
    lift = first["vx3"] ** 2 / np.tan(theta)
    vertical = (speed2 * along_theta / lift - 1)[1:-1, 1:-1]
    # Between shells, since the surface's pressure is not smooth from one to the next.
    push = (
        between_shells(speed2) * np.diff(np.log(first["prs"]), axis=0) / np.diff(np.log(r), axis=0)
    )
    radial = (push + between_shells(GM / r)) / between_shells(first["vx3"] ** 2) - 1
    check.below("force along θ over its parts, rms", np.sqrt(np.mean(vertical**2)), 0.02)
    check.below("force along r over gravity", abs(radial).max(), 3e-3)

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
    for axes, (title, values) in zip(check.figure(figure, 2, 2).flat, maps.items(), strict=True):
        axes.figure.colorbar(axes.pcolormesh(first.grid.x1, EQUATOR - first.grid.x2, values.T))
        axes.set(title=title, xscale="log", xlabel="r [au]", ylabel="π/2 - θ")


def test_quiet(check: Check, request: pytest.FixtureRequest) -> None:
    """On the fine grid, the start needs more than its default 60 rounds with half moments."""
    if check.full:
        reason = "the closure's fronts wander on this grid, and stir the top rows to Mach 0.4"
        request.applymarker(pytest.mark.xfail(reason=reason, strict=True))
    judge_quiet(check, "disk", {}, {"hydrostatic_max_iterations": "90"} if check.full else {})


def test_quiet_with_implicit_quadrants(check: Check) -> None:
    judge_quiet(check, "disk_implicit", QUADRANTS, IMPLICIT)


@pytest.mark.parametrize(("edge", "time"), [(8, 13.58), (2, 1.7)])
def test_quiet_wherever_the_edge_is(check: Check, edge: float, time: float) -> None:
    """For two inner orbits. Half moments flicker in the thin top rows, and stir these a little."""
    settings = {"X1-grid": f"1 {edge} 20 l+ {5 * edge}", "reduced_c": 1e-4, "tstop": time}
    for name, defines, changes, limit in (
        ("implicit quadrants", QUADRANTS, IMPLICIT, 0.01),
        ("half moments", {}, {}, 0.1),
    )[: 2 if check.full else 1]:
        output = check.run(defines=defines, settings=settings | changes)
        check.below(f"{name}: largest Mach number", max(mach(s).max() for s in output), limit)


def test_start_for_the_plain_scheme(check: Check) -> None:
    """Its pressure is flat in the cell at a wall, which holds up a velocity of Δ ln p/2γ there."""
    defines = QUADRANTS | PLAIN
    settings = IMPLICIT | {"X1-grid": "1 4 20 l+ 20", "tstop": 2 * ORBIT}
    output = check.run(defines=defines, settings=settings)
    check.below("largest Mach number", max(mach(s).max() for s in output), 0.1)
    check.below("mean change of T", abs(output[-1]["temp"] / output[0]["temp"] - 1).mean(), 0.02)


def test_rays_do_not_stir_the_gas(check: Check) -> None:
    """Nor may their power go unreported: the log gives it beside the starlight's."""
    rays = IMPLICIT | {"ray_correction": "yes"}
    judge_quiet(check, "disk_rays", QUADRANTS, rays)
    settings = grid(20, 40) | rays | {"tstop": ORBIT}
    outputs = [
        check.run(defines=QUADRANTS, settings=settings | {"ray_interval": n}) for n in (1, 20)
    ]
    always, seldom = (output[-1] for output in outputs)
    check.below(
        "Mach number, over that with new rays each step", rms_mach(seldom) / rms_mach(always), 1.1
    )
    check.below("mean difference in T", abs(seldom["temp"] / always["temp"] - 1).mean(), 1e-3)
    log = (outputs[1].folder / "screen.txt").read_text()
    powers = dict(re.findall(r"; ([\w ]+) adds (\S+) per unit time", log))
    share = float(powers["the ray correction"]) / float(powers["starlight"])
    check.between("their power over the starlight's", abs(share), 1e-6, 0.05)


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
    output = check.run(defines=PLAIN, settings=settings | {"equilibrium_tolerance": 2e-3})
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
    whole = check.run(defines=m1, settings=SMALL | BOTH_HEMISPHERES)[-1]
    for name in ("rho", "temp", "vx3"):
        mirrored = np.hstack([half[name], half[name][:, ::-1]])
        check.below(f"difference in {name}", abs(whole[name] / mirrored - 1).max(), 1e-6)


def test_restart(check: Check, tmp_path: Path) -> None:
    straight = check.run(settings=SMALL)[-1]
    check.run(settings=SMALL, out=tmp_path / "parts", flags=["-maxsteps", 20])
    resumed = check.run(settings=SMALL, out=tmp_path / "parts", flags=["-restart"])[-1]
    assert straight.step > 20
    assert_same_bits(resumed, straight)


def run_in_parts(check: Check, out: Path, first: dict[str, str], then: dict[str, str]) -> Snapshot:
    """Quadrants, which are stopped halfway and restarted with other settings."""
    stopped = check.run(
        defines=QUADRANTS, settings=RINGING | first, out=out, flags=["-maxsteps", 55]
    )
    assert 0.2 * ORBIT < stopped[-1].time < 0.8 * ORBIT
    return check.run(defines=QUADRANTS, settings=RINGING | then, out=out, flags=["-restart"])[-1]


def test_implicit_restart(check: Check, tmp_path: Path) -> None:
    straight = check.run(defines=QUADRANTS, settings=RINGING | IMPLICIT)[-1]
    assert_same_bits(run_in_parts(check, tmp_path / "parts", IMPLICIT, IMPLICIT), straight)


@pytest.mark.parametrize(
    ("first", "then"), [(EXPLICIT, IMPLICIT), (IMPLICIT, EXPLICIT)], ids=["implicit", "explicit"]
)
def test_restart_with_the_other_transport(
    check: Check, tmp_path: Path, first: dict[str, str], then: dict[str, str]
) -> None:
    """The run must end no further from either kind of run than these do from each other."""
    mixed = run_in_parts(check, tmp_path / "parts", first, then)["temp"]
    old, new = (
        check.run(defines=QUADRANTS, settings=RINGING | kind)[-1]["temp"] for kind in (first, then)
    )
    apart = abs(new / old - 1).mean()
    check.between(
        "T from a run with the first transport", abs(mixed / old - 1).mean(), 1e-6, 1.5 * apart
    )
    check.below("T from a run with the second", abs(mixed / new - 1).mean(), apart)


@pytest.mark.mpi
@pytest.mark.parametrize("mode", ["equilibrium_first", "hydrostatic_first"])
def test_implicit_ranks_give_the_same_bits(check: Check, mode: str) -> None:
    """Output 0 holds the equilibrium. Two ranks along θ meet at the equator, and three do not."""
    settings = SMALL | IMPLICIT | BOTH_HEMISPHERES | {"X1-grid": "1 4 19 l+ 20", "mode": mode}
    settings |= {"write_sectors": "yes", "tstop": 0.05}
    alone = check.run(defines=QUADRANTS, settings=settings)
    splits = [(2, 1), (1, 2), (3, 1), (1, 3), (2, 2), (4, 1), (1, 4)]
    if mode == "hydrostatic_first" and not check.full:
        splits = [(2, 2)]
    for along_r, along_theta in splits:
        flags = ["-dec", along_r, along_theta]
        shared = check.run(
            defines=QUADRANTS, settings=settings, ranks=along_r * along_theta, flags=flags
        )
        for found, expected in zip(shared, alone, strict=True):
            assert_same_bits(found, expected)


def midplane_history(output: Output, times: Array) -> Array:
    """The temperature, indexed [time, radius]."""
    return np.asarray(CubicSpline(output.times, [one["temp"][:, -1] for one in output])(times))


def test_reduced_light_approaches_the_true_speed(check: Check) -> None:
    """Slow light delays the midplane's answer to the ringing surface, by a time ∝ 1/ĉ.

    So four times the speed must at least halve the distance, until only the two methods' different
    errors in space are left. From there on it must merely fall.
    """
    shells, rows, orbits = (24, 40, 3) if check.full else (12, 20, 1.25)
    settings = grid(shells, rows) | {"mode": "equilibrium_first", "tstop": orbits * ORBIT}
    settings["dbl"] = "0.1 -1 single_file"
    times = np.linspace(0, orbits * ORBIT, 200)
    output = check.run(defines=QUADRANTS, settings=settings | IMPLICIT)
    true = midplane_history(output, times)
    reduced = {
        speed: midplane_history(
            check.run(defines=QUADRANTS, settings=settings | EXPLICIT | {"reduced_c": speed}), times
        )
        for speed in (2.5e-5, 1e-4, 4e-4)
    }
    change = true / true[0] - 1
    check.above("mean change of the midplane's T", abs(change).mean(), 0.02)
    distances = [
        abs(one / one[0] - 1 - change).sum() / abs(change).sum() for one in reduced.values()
    ]
    limits = [1, distances[0] / 2, distances[1]]
    for speed, distance, limit in zip(reduced, distances, limits, strict=True):
        check.below(f"ĉ/c = {speed:g}: L1 distance of that change", distance, limit)

    radii = output.grid.x1
    years = times * output.units.time / YEAR
    panels = check.figure("reduced_light", 1, 2)
    for axes, radius in zip(panels, (8, 16), strict=True):
        shell = abs(radii - radius).argmin()
        axes.plot(years, true[:, shell], "k", linewidth=3, label="implicit, true c")
        for (speed, history), colour in zip(
            reversed(reduced.items()), ("C9", "C1", "C3"), strict=True
        ):
            axes.plot(years, history[:, shell], colour, label=f"explicit, ĉ = c/{1 / speed:.0f}")
        axes.set(xlabel="t [years]", ylabel="T [K]", title=f"midplane at {radii[shell]:.0f} au")
    panels[1].legend(fontsize="small")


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
        ({}, PLAIN | {"BODY_FORCE": "NO"}, "needs BODY_FORCE POTENTIAL"),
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
