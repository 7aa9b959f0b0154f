"""`halfmoon bench dust_fluids` and `dust_temperature`: what dust adds to the cost of a step."""

import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

from halfmoon._bench_implicit import DISK_STEPS, with_settings
from halfmoon._problem import Problem
from halfmoon._system import SOURCE
from halfmoon._timing import in_rounds, net_cost, ours

_FLUIDS = (1, 4)


def _box(cells: int, dimensions: int, eos: str) -> Problem:
    axes = [f"X{n + 1}" for n in range(dimensions)]
    settings = {f"{x}-grid": f"1 0 {cells} u 1" for x in axes}
    settings |= {f"{x}-{end}": "periodic" for x in axes for end in ("beg", "end")}
    settings |= {"AMPLITUDE": "0.1", "CARRIED": "1", "CFL": "0.3", "dust_to_gas": ""}
    defines = {"DIMENSIONS": str(dimensions), "EOS": eos, "IS_IDEAL": str(int(eos == "IDEAL"))}
    return Problem(SOURCE / "Test_Problems/Dust/Dusty_Wave", None, defines, settings)


_PLANET = Problem(SOURCE / "Tools/benchmarks/planet2d_ready")
_WEDGE = {"disk_shape": "axisymmetric", "X2-grid": "1 1.37 200 u 1.7716", "planet_mass": ""}
_WEDGE |= {"planet_orbit": "", "planet_azimuth": "", "cooling_beta": "1"}
# The gas alone, and the steps to time.
_GAS = {
    "A box of 256² cells": (_box(256, 2, "IDEAL"), 500),
    "The same, isothermal": (_box(256, 2, "ISOTHERMAL"), 500),
    "A box of 64³ cells": (_box(64, 3, "IDEAL"), 50),
    "A flat disk with a planet": (_PLANET, 100),
    "An axisymmetric disk that cools": (with_settings(_PLANET, **_WEDGE), 150),
}


def _with_fluids(problem: Problem, count: int) -> Problem:
    """The grains have Stokes numbers of 0.001 to 0.1 in the disks, where they also diffuse."""
    sizes = " ".join(f"{0.05 * 100 ** (n / 16):.3g}" for n in range(count))
    dust = {"dust_to_gas": " ".join(["0.01"] * count), "grain_size": sizes, "grain_density": "1"}
    settings = {"stopping_time": "", "tstop": "1e9", **(dust if count else {})}
    defines = {**problem.defines, "DUST_FLUID": "YES" if count else "NO"}
    return with_settings(replace(problem, defines=defines), **settings)


def bench_dust_fluids(repeats: int) -> None:
    titles = " | ".join(f"{count} fluid{'s' * (count > 1)}" for count in _FLUIDS)
    print("\nThe cost of each dust fluid, in steps of the gas alone.")
    print(f"\n| Work | A step of the gas | {titles} |\n|---|---|{'---|' * len(_FLUIDS)}")
    for title, (problem, steps) in _GAS.items():
        starts = [ours(_with_fluids(problem, count)) for count in (0, *_FLUIDS)]
        gas, *dusty = in_rounds([partial(net_cost, start, 0, steps) for start in starts], repeats)
        shares = (f"{(x.cpu / gas.cpu - 1) / n:.2f}" for x, n in zip(dusty, _FLUIDS, strict=True))
        print(f"| {title} | {1e3 * gas.cpu / steps:.3g} ms | {' | '.join(shares)} |", flush=True)


def bench_dust_temperature(repeats: int) -> None:
    print("\n| Work | Transport | Shared | Own | Own / shared |\n|---|---|---|---|---|")
    grains = {"dust_temperature": "own", "grain_size": "1e-5", "grain_density": "3"}
    for shared in DISK_STEPS:
        own = replace(shared, problem=with_settings(shared.problem, **grains))
        with tempfile.TemporaryDirectory() as first, tempfile.TemporaryDirectory() as second:
            runs = ((shared, Path(first)), (own, Path(second)))
            for steps, start in runs:
                steps.get_under_way(start)
            for transport in ("explicit", "implicit"):
                measures = [partial(steps.cost, start, transport) for steps, start in runs]
                plain, dusty = (cost.cpu for cost in in_rounds(measures, repeats))
                row = f"{plain:.3g} s | {dusty:.3g} s | {dusty / plain:.2f}"
                print(f"| {shared.title} | {transport} | {row} |", flush=True)
