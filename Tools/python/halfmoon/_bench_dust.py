"""`halfmoon bench dust` and `photons`: the cost of `halfmoon equilibrium`, beside other ways."""

import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from halfmoon import Error
from halfmoon import _dust_models as models
from halfmoon._equilibrium import solver_for
from halfmoon._radmc3d import Model, read_temperature, write_model
from halfmoon._timing import Cost, cost_of, in_rounds
from halfmoon.output import Array

_MODELS: dict[str, Callable[[], Model]] = {
    "The demo's disk with its rim": models.disk_with_rim,
    "Pinte, depth 1e3": partial(models.pinte, 1e3),
    "Pinte, depth 1e6": partial(models.pinte, 1e6),
    **{f"Ivezić, depth {depth}": partial(models.ivezic, depth) for depth in (1, 10, 100, 1000)},
    "A uniform shell": models.uniform_shell,
    "Two grain sizes": partial(models.grain_sizes, 2),
    "Five grain sizes": partial(models.grain_sizes, 5),
    "A ring with its shadow": models.ring,
    "A viscously heated disk": models.viscous_disk,
}
_SPECIES = (2, 5, 10, 20)
_RACES: dict[str, tuple[Callable[[], Model], str]] = {
    "A ring with its shadow": (models.ring, "Monte_Carlo/ring.txt"),
    "Pinte, depth 1e3": (partial(models.pinte, 1e3), "Pinte_Disk/radmc3d_1e3.txt"),
    "A uniform shell": (models.uniform_shell, "Monte_Carlo/shell.txt"),
}
_RAYS = (2048, 8192, 32768, 131072)
_PHOTONS = (10**4, 3 * 10**4, 10**5, 3 * 10**5, 10**6, 3 * 10**6)
# The seed is not that of the stored references, whose noise would otherwise be shared.
_RADMC3D_OPTIONS = (
    "iseed = -4242\nmodified_random_walk = 1\nntemp = 3000\ntemp0 = 1.\ntemp1 = 1e4\n"
)


def _ours(model: Model, **settings: str) -> tuple[Cost, Array]:
    with tempfile.TemporaryDirectory() as folder:
        solver = solver_for(model, Path(folder), **settings)
        cost = cost_of(lambda _out, _flags: solver.launch(ranks=1), [])
        return cost, solver.temperature()


def _cost(model: Model, **settings: str) -> Cost:
    return _ours(model, **settings)[0]


def bench_dust(repeats: int) -> None:
    print("\n| Model | Explicit | Default | Explicit / default |\n|---|---|---|---|")
    for title, build in _MODELS.items():
        ways = [partial(_cost, build(), transport="explicit"), partial(_cost, build())]
        slow, fast = (cost.cpu for cost in in_rounds(ways, repeats))
        print(f"| {title} | {slow:.3g} s | {fast:.3g} s | {slow / fast:.3g} |", flush=True)
    print("\n| Species | Time |\n|---|---|")
    costs = in_rounds([partial(_cost, models.grain_sizes(count)) for count in _SPECIES], repeats)
    for count, cost in zip(_SPECIES, costs, strict=True):
        print(f"| {count} | {cost.cpu:.3g} s |")


def _theirs(program: str, model: Model, photons: int) -> tuple[float, Array]:
    with tempfile.TemporaryDirectory() as name:
        write_model(folder := Path(name), model)
        with (folder / "radmc3d.inp").open("a") as options:
            options.write(f"nphot = {photons}\n{_RADMC3D_OPTIONS}")
        began = time.monotonic()
        subprocess.run([program, "mctherm"], cwd=folder, capture_output=True, check=True)
        return time.monotonic() - began, read_temperature(folder, model)


def _race(program: str, model: Model) -> dict[str, dict[int, tuple[float, Array]]]:
    """The seconds and the temperature, for each number of rays and of photon packages."""
    ours = {count: _ours(model, rays=str(count)) for count in _RAYS}
    return {
        "Halfmoon": {count: (cost.wall, result) for count, (cost, result) in ours.items()},
        "RADMC-3D": {count: _theirs(program, model, count) for count in _PHOTONS},
    }


def bench_photons(figure_file: Path) -> None:
    if (program := shutil.which("radmc3d")) is None:
        raise Error("the benchmark 'photons' needs radmc3d in the PATH")
    figure = Figure(figsize=(4.2 * len(_RACES), 3.7), layout="constrained")
    panels = figure.subplots(1, len(_RACES), sharey=True)
    print("\n| Model | Code | Rays or photons | Time | Mean error | 98 % of the cells |")
    print("|---" * 6 + "|")
    for axes, (title, (build, stored)) in zip(panels, _RACES.items(), strict=True):
        model = build()
        reference = models.monte_carlo_temperature(model, stored)
        for colour, (code, runs) in enumerate(_race(program, model).items()):
            seconds = [duration for duration, _ in runs.values()]
            errors = [100 * abs(result / reference - 1) for _, result in runs.values()]
            means, tails = [x.mean() for x in errors], [np.percentile(x, 98) for x in errors]
            for row in zip(runs, seconds, means, tails, strict=True):
                print("| {} | {} | {} | {:.2g} s | {:.2g} % | {:.2g} % |".format(title, code, *row))
            axes.loglog(seconds, means, f"C{colour}o-", label=f"{code}, mean")
            axes.loglog(seconds, tails, f"C{colour}.--", label=f"{code}, 98 % of the cells")
        axes.set(xlabel="time on one core [s]", title=title)
    panels[0].set_ylabel("error of T [%]")
    panels[-1].legend(fontsize="small")
    figure.savefig(figure_file, dpi=110)
    print(f"Figure: {figure_file}")
