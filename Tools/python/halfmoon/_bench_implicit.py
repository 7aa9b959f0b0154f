"""`halfmoon bench implicit`: implicit transport against explicit, on the disks."""

import shutil
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from halfmoon import Error
from halfmoon._launch import Launch, prepare
from halfmoon._library import library
from halfmoon._problem import Problem
from halfmoon._system import DISK, cores
from halfmoon._timing import Cost, in_rounds, net_cost, ours

_THETA = f"2 {np.pi / 2 - 0.35} 20 u {np.pi / 2 - 0.24} 80 u {np.pi / 2}"
_QUADRANTS = {"RADIATION_CLOSURE": "QUADRANT"}
_OCTANTS = {"RADIATION_CLOSURE": "OCTANT"}
_MOVING_DISK = Problem(
    DISK.parent / "Disk_Dynamics",
    defines=_QUADRANTS,
    settings={"X1-grid": "1 4 80 l+ 20", "X2-grid": _THETA, "group_edges": "", "groups": "auto 5"},
)
_PLANET = Problem(DISK.parent / "Disk_Planet_3D", defines=_OCTANTS)


def with_settings(problem: Problem, **settings: str) -> Problem:
    return replace(problem, settings={**problem.settings, **settings})


@dataclass(frozen=True)
class Steps:
    """Steps of a disk that has got under way, which all go on from one implicit run."""

    title: str
    problem: Problem
    first: int
    implicit: int  # steps to time
    explicit: int

    def get_under_way(self, folder: Path) -> None:
        problem = with_settings(self.problem, transport="implicit")
        result = prepare(problem, folder, 1, ["-maxsteps", str(self.first)]).capture()
        if result.returncode:
            raise Error(f"{self.title} failed:\n{result.stdout[-2000:]}")

    def cost(self, start: Path, transport: str, ranks: int = 1) -> Cost:
        """Of one step. Explicit steps have quadrants, and take octants' light from the output."""
        problem = with_settings(self.problem, transport=transport)
        if transport == "explicit":
            problem = replace(problem, defines=_QUADRANTS)
        left_out = ["*.ckpt"] if problem.defines != self.problem.defines else []

        def resumed(out: Path, flags: Sequence[str]) -> Launch:
            shutil.copytree(
                start, out, dirs_exist_ok=True, ignore=shutil.ignore_patterns(*left_out)
            )
            return prepare(problem, out, ranks, ["-restart", "-no-write", *flags])

        steps = self.implicit if transport == "implicit" else self.explicit
        whole = net_cost(resumed, self.first, self.first + steps)
        return Cost(whole.cpu / steps, whole.wall / steps)


DISK_STEPS = (
    Steps("A step of Disk_Dynamics, 5 groups", _MOVING_DISK, 50, 200, 4),
    Steps("A step of Disk_Planet_3D, 3 groups", _PLANET, 45, 20, 2),
)
_EQUILIBRIA = {
    "Equilibrium of Irradiated_Disk, quad5": Problem(DISK, "quad5"),
    "Hydrostatic start of Disk_Dynamics": with_settings(
        _MOVING_DISK, first_dt="1e-9", tstop="1e-9"
    ),
}
_TRANSPORTS = ("explicit", "implicit")


def _print_row(title: str, measures: Sequence[Callable[[], Cost]], repeats: int) -> None:
    slow, fast = (cost.wall for cost in in_rounds(measures, repeats))
    print(f"| {title} | {slow:.3g} s | {fast:.3g} s | {slow / fast:.3g} |", flush=True)


def _print_steps(variants: Sequence[tuple[str, int]], repeats: int) -> None:
    for steps in DISK_STEPS:
        with tempfile.TemporaryDirectory() as start:
            steps.get_under_way(Path(start))
            measures = [partial(steps.cost, Path(start), *variant) for variant in variants]
            _print_row(steps.title, measures, repeats)


def bench_implicit(repeats: int) -> None:
    print("\n| Work | Explicit | Implicit | Explicit / implicit |\n|---|---|---|---|")
    _print_steps([(transport, 1) for transport in _TRANSPORTS], repeats)
    for title, problem in _EQUILIBRIA.items():
        starts = [ours(with_settings(problem, transport=transport)) for transport in _TRANSPORTS]
        _print_row(title, [partial(net_cost, start) for start in starts], repeats)


def bench_rays(repeats: int) -> None:
    print("\n| Implicit work | With rays | Without | With / without |\n|---|---|---|---|")
    plain = DISK_STEPS[0]
    rays = replace(plain, problem=with_settings(plain.problem, ray_correction="yes"))
    with tempfile.TemporaryDirectory() as first, tempfile.TemporaryDirectory() as second:
        measures = []
        for steps, start in ((rays, Path(first)), (plain, Path(second))):
            steps.get_under_way(start)
            measures.append(partial(steps.cost, start, "implicit"))
        _print_row(plain.title, measures, repeats)


def bench_implicit_ranks(repeats: int) -> None:
    if cores() < 2 or not library().has_mpi:
        print("\nTwo ranks need two cores and MPI.")
        return
    print("\n| Implicit work | One rank | Two ranks | Speed-up |\n|---|---|---|---|")
    _print_steps([("implicit", 1), ("implicit", 2)], repeats)
