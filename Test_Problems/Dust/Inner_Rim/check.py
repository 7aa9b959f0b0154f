"""The sublimation front: where it stands, and that it comes to rest."""

import numpy as np
import pytest

from halfmoon._constants import AU
from halfmoon.checks import Check, main
from halfmoon.output import Array, Snapshot

STAR, RADIUS = 1e4, 1.7e11 / AU
MIX = "../../Radiation/Irradiated_Disk/dustkappa_mix.inp"
SMALL_GRAINS = {
    "opacity_table": f"{MIX} 1e-4 ../Relaxation/gray.txt 0.01",
    "groups": "auto 4",
    "dust_temperature": "own",
    "grain_size": "1e-5 3e-3",
    "grain_density": 3,
}
CASES = {"gray": {}, "dense": {"DENSITY": 100}, "two sizes": SMALL_GRAINS}


def sublimation_temperature(state: Snapshot) -> Array:
    return np.asarray(2000 * (1e-10 * state["rho"]) ** 0.0195)


def thin_front(state: Snapshot) -> Array:
    """For each θ, where gray dust in undimmed starlight begins."""
    return np.asarray(RADIUS / 2 * (STAR / sublimation_temperature(state)[0]) ** 2)


def wall(state: Snapshot, species: int) -> float:
    """Where the midplane's dust reaches a depth of 1 in gray opacity."""
    solid = (state["rho"] * state[f"solid_dust{species}"])[:, -1]
    depth = np.cumsum(1e-10 * solid * AU * np.diff(state.grid.edges[0]))
    return float(np.interp(0, np.log(depth), state.grid.edges[0][1:]))


def judge_wall(check: Check, state: Snapshot, species: int) -> None:
    """It warms itself, by up to √2 in T. Gas that dims the star lets it come closer."""
    radius = wall(state, species)
    gas_depth = 1e-4 * 1e-10 * state["rho"][0, -1] * AU * (radius - state.grid.edges[0][0])
    check.between(
        "wall over the thin front", radius / thin_front(state)[-1], np.exp(-gas_depth / 2), 2
    )


def draw(check: Check, name: str, state: Snapshot, species: int) -> None:
    radii, height = state.grid.edges[0], np.pi / 2 - state.grid.edges[1]
    shown = {
        "log₁₀ solid share": np.log10(state[f"solid_dust{species}"]).clip(-8),
        "T [K]": state["temp"],
    }
    for axes, (label, values) in zip(check.figure(name, 1, 2), shown.items(), strict=True):
        axes.figure.colorbar(axes.pcolormesh(radii, height, values.T), label=label)
        axes.plot(thin_front(state), np.pi / 2 - state.grid.x2, "w:")
        axes.set(xlim=(0.2, 1.1), xlabel="r [au]", ylabel="π/2 − θ")


def test_thin_dust_begins_where_a_black_grain_sublimates(check: Check) -> None:
    state = check.run(settings={"DENSITY": 1e-7, "ASPECT": 0.1})[-1]
    fronts = [np.interp(0.5, solid, state.grid.x1) for solid in state["solid_dust1"].T]
    check.below("largest error of the front", abs(fronts / thin_front(state) - 1).max(), 0.005)


@pytest.mark.parametrize("case", CASES)
def test_an_opaque_wall_in_equilibrium(check: Check, case: str) -> None:
    """Steps in time must then leave it alone."""
    species = 2 if case == "two sizes" else 1
    output = check.run(settings=CASES[case] | {"mode": "equilibrium_first", "tstop": 20})
    first, last = output[0], output[-1]
    judge_wall(check, first, species)
    temperature = first.get(f"temp_dust{species}", first["temp"]) / sublimation_temperature(first)
    balance = (1 - np.tanh((temperature - 1) / 0.02)) / 2
    check.below(
        "error of the solid share", abs(first[f"solid_dust{species}"] - balance).max(), 0.02
    )
    check.below(
        "its drift in 400 steps", abs(wall(last, species) / wall(first, species) - 1), 0.005
    )
    check.below("and that of T", abs(last["temp"] / first["temp"] - 1).mean(), 2e-3)
    check.record("temp", first["temp"], rtol=2e-3)
    draw(check, case, first, species)


@pytest.mark.parametrize("case", [*CASES, "explicit"])
def test_the_front_comes_to_rest_in_time(check: Check, case: str) -> None:
    """The last outputs are those of successive steps, so that no flicker can hide between them.

    The opaque interior is still warming, and only what goes back and forth counts.
    """
    species = 2 if case == "two sizes" else 1
    settings = {"mode": "real_time", "X1-grid": "1 0.15 60 l+ 1.5", "first_dt": 0.2, "tstop": 400}
    settings |= {"X2-grid": f"1 1.27 16 u {np.pi / 2}", "dbl": "10 -1 single_file"}
    settings |= CASES.get(
        case, {"transport": "explicit", "reduced_c": 1e-3, "DENSITY": 0.03, "CFL_max_var": 1.1}
    )
    early = check.run(settings=settings)
    more = {"dbl": "-1 1 single_file", "tstop": 1e4}
    flags = ["-restart", "-maxsteps", early[-1].step + 100]
    history = [wall(state, species) for state in early]
    output = check.run(settings=settings | more, out=early.folder, flags=flags)
    late = np.array([state["temp"] for state in output[-100:]])
    back_and_forth = abs(np.diff(late, axis=0)).sum(axis=0) - abs(late[-1] - late[0])
    check.below("largest swing of T in 100 steps", (back_and_forth / late[0]).max(), 1e-3)
    check.below(
        "motion of the wall in the last quarter", np.ptp(history[-10:]) / history[-1], 0.005
    )
    judge_wall(check, output[-1], species)
    axes = check.figure(f"history_{case}")
    axes.plot(early.times, history)
    axes.set(xlabel="t [days]", ylabel="radius of the wall [au]")


if __name__ == "__main__":
    main(__file__)
