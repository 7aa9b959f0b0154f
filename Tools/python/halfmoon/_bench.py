"""`halfmoon bench`: times whole runs, beside PLUTO if there is one, and the kernels."""

import platform
import re
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from halfmoon import Error
from halfmoon._bench_dust import bench_dust, bench_photons
from halfmoon._bench_implicit import bench_implicit, bench_implicit_ranks, bench_rays
from halfmoon._bench_moving_dust import bench_dust_fluids, bench_dust_temperature
from halfmoon._launch import Launch, environment
from halfmoon._library import library
from halfmoon._problem import Problem
from halfmoon._system import DISK, SOURCE, cores
from halfmoon._timing import Cost, Starter, in_rounds, median_costs, net_cost, ours, slower_of_two
from halfmoon.output import load

_FOLDER = SOURCE / "Tools" / "benchmarks"
_GRAY = Problem(_FOLDER / "disk2d")
_HYDRO = replace(_GRAY, defines={"RADIATION": "NO"})
_MHD = Problem(_FOLDER / "mhd3d")
_PLANET = Problem(_FOLDER / "planet2d")
_DIFFUSION = Problem(_FOLDER / "diffusion2d")
_GROUP_COUNTS = (1, 3, 6, 12, 22, 50, 100)


def _half_moments(groups: int, **settings: str) -> Problem:
    defines = {"RADIATION_CLOSURE": "HALF_MOMENT", "RADIATION_SPLIT_DIR": "JDIR"}
    return replace(_GRAY, defines=defines, settings={"groups": str(groups), **settings})


@dataclass(frozen=True)
class _Case:
    title: str
    problem: Problem
    peer: str | None  # the case that PLUTO runs in its place


_CASES = {
    "gray": _Case("disk2d, gray M1", _GRAY, "gray"),
    "hm3": _Case("disk2d, half moments, 3 groups", _half_moments(3), "gray"),
    "hm22": _Case("disk2d, half moments, 22 groups", _half_moments(22), "gray"),
    "hydro": _Case("disk2d without radiation", _HYDRO, "hydro"),
    "mhd": _Case("mhd3d", _MHD, "mhd"),
    "diffusion": _Case("diffusion2d", _DIFFUSION, "diffusion"),
    "planet": _Case("planet2d", _PLANET, "planet"),
    "ready": _Case("planet2d as a ready-made disk", Problem(_FOLDER / "planet2d_ready"), "planet"),
    "equilibrium": _Case("Irradiated_Disk, hm3", Problem(DISK, "hm3"), None),
}


def _theirs(program: Path, problem: Problem) -> Starter:
    def start(out: Path, flags: Sequence[str]) -> Launch:
        (out / "pluto.ini").write_text(problem.settings_text())
        return Launch([str(program.resolve()), *flags], out, environment())

    return start


def _identify(program: Path) -> str:
    """The case that a PLUTO program was compiled for, judged by its first output."""
    for problem, dimensions in ((_GRAY, 2), (_MHD, 3), (_PLANET, 2), (_DIFFUSION, 2)):
        with tempfile.TemporaryDirectory() as out:
            _theirs(program, problem)(Path(out), ["-maxsteps", "0"]).capture()
            if (Path(out) / "dbl.out").exists() and (
                first := load(out)
            ).grid.dimensions == dimensions:
                if first.grid.geometry == "POLAR":
                    return "planet"
                if "Bx1" in first:
                    return "mhd" if dimensions == 3 else "diffusion"
                return "gray" if "enr" in first else "hydro"
    raise Error(f"{program} is not a PLUTO that was built for a folder of {_FOLDER}")


def _machine() -> str:
    info = Path("/proc/cpuinfo")
    name = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    version = subprocess.check_output([library().cxx_compiler, "--version"], text=True)
    flags = [x for x in library().compile_flags if x.startswith(("-m", "-O"))]
    return (
        f"{name[1] if name else platform.machine()}; {version.splitlines()[0]}; {' '.join(flags)}"
    )


def _table(names: Sequence[str], peers: Sequence[Path], repeats: int) -> None:
    cases = [_CASES[name] for name in names]
    theirs = {
        name: _theirs(program, _CASES[name].problem)
        for program in peers
        if (name := _identify(program)) in {case.peer for case in cases}
    }
    costs = median_costs([*theirs.values(), *(ours(case.problem) for case in cases)], repeats)
    peer_costs: dict[str | None, Cost] = dict(zip(theirs, costs, strict=False))
    print("| Work | Halfmoon | PLUTO | PLUTO / Halfmoon |\n|---|---|---|---|")
    for case, own in zip(cases, costs[len(theirs) :], strict=True):
        peer = peer_costs.get(case.peer)
        beside = f"{peer.cpu:.3g} s | {peer.cpu / own.cpu:.2f}" if peer else "|"
        print(f"| {case.title} | {own.cpu:.3g} s | {beside} |", flush=True)


def _even_steps(steps: int, step: float) -> dict[str, str]:
    return {"first_dt": str(step), "CFL_max_var": "1", "tstop": str(steps * step)}


def _groups(repeats: int, figure_file: Path) -> None:
    print("\n| Groups | Time | Time per group |\n|---|---|---|")
    starts = [ours(_half_moments(groups, **_even_steps(5, 0.006))) for groups in _GROUP_COUNTS]
    seconds = [cost.cpu for cost in median_costs(starts, repeats)]
    for groups, cpu in zip(_GROUP_COUNTS, seconds, strict=True):
        print(f"| {groups} | {cpu:.3g} s | {cpu / groups:.3g} s |", flush=True)
    figure = Figure(figsize=(5, 3.6), layout="constrained")
    axes = figure.subplots()
    axes.loglog(_GROUP_COUNTS, seconds, "o-", label="half moments, disk2d")
    axes.loglog(_GROUP_COUNTS, [seconds[1] * n / 3 for n in _GROUP_COUNTS], "k:", label="∝ groups")
    axes.set(xlabel="frequency groups", ylabel="CPU time [s]")
    axes.set_xticks(_GROUP_COUNTS, map(str, _GROUP_COUNTS))
    axes.set_xticks([], minor=True)
    axes.legend()
    figure.savefig(figure_file, dpi=120)
    print(f"Figure: {figure_file}")


def _refined(side: int, steps: int) -> Problem:
    # A fixed step, in proportion to the cells, gives all grids the same number of substeps.
    settings = _even_steps(steps, 1.2 / side)
    for key in ("X1-grid", "X2-grid"):
        settings[key] = _GRAY.setting(key).replace(" 200 ", f" {side} ")
    return _half_moments(3, **settings)


def _cells(repeats: int) -> None:
    print("\n| Cells, 3 groups | Time per cell and step |\n|---|---|")
    sizes = ((200, 20), (632, 5))
    costs = median_costs([ours(_refined(*size)) for size in sizes], repeats)
    for (side, steps), cost in zip(sizes, costs, strict=True):
        each = cost.cpu / (steps * side**2)
        print(f"| {side} × {side} | {each * 1e6:.3g} µs |", flush=True)


def _ranks(repeats: int) -> None:
    if cores() < 2 or not library().has_mpi:
        print("\nTwo ranks need two cores and MPI.")
        return
    print("\n| Work | One rank | Two ranks | Speed-up | The machine's |\n|---|---|---|---|---|")
    for case in (_CASES[name] for name in ("gray", "hm3", "mhd")):
        alone, split = ours(case.problem), ours(case.problem, 2)
        measures = [partial(net_cost, alone), partial(net_cost, split)]
        measures.append(partial(slower_of_two, alone))
        one, two, both = (cost.wall for cost in in_rounds(measures, repeats))
        speed_ups = f"{one / two:.2f} | {2 * one / both:.2f}"
        print(f"| {case.title} | {one:.3g} s | {two:.3g} s | {speed_ups} |", flush=True)


def bench(parts: Sequence[str], peers: Sequence[Path], repeats: int, flags: Sequence[str]) -> None:
    studies: dict[str, Callable[[], object]] = {
        "groups": lambda: _groups(repeats, Path("cost_of_groups.png")),
        "cells": lambda: _cells(repeats),
        "ranks": lambda: _ranks(repeats),
        "implicit": lambda: bench_implicit(repeats),
        "implicit_ranks": lambda: bench_implicit_ranks(repeats),
        "rays": lambda: bench_rays(repeats),
        "dust": lambda: bench_dust(repeats),
        "dust_fluids": lambda: bench_dust_fluids(repeats),
        "dust_temperature": lambda: bench_dust_temperature(repeats),
        "photons": lambda: bench_photons(Path("error_against_time.png")),
        "kernels": lambda: Launch(
            [str(library().make_program("kernel_benchmarks")), *flags], Path.cwd(), environment()
        ).run(),
    }
    if unknown := [x for x in parts if x not in (*_CASES, *studies)]:
        raise Error(f"there is no benchmark '{unknown[0]}', only {', '.join([*_CASES, *studies])}")
    print(f"{_machine()}\nRun time less start-up, median of {repeats}.\n")
    if cases := [name for name in parts or _CASES if name in _CASES]:
        _table(cases, peers, repeats)
    for name in parts:
        if name in studies:
            studies[name]()
