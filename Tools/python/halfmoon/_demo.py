"""`halfmoon demo`: the irradiated disk, against Monte Carlo."""

import time
from collections.abc import Sequence
from pathlib import Path

from halfmoon._disk_comparison import (
    Comparison,
    Score,
    compare_model,
    compare_snapshot,
    draw_side_by_side,
)
from halfmoon._dust_models import disk_with_rim
from halfmoon._equilibrium import solver_for
from halfmoon._launch import Launch, default_ranks, prepare
from halfmoon._problem import Problem
from halfmoon._system import DISK, say
from halfmoon.disk_benchmark import draw, score
from halfmoon.output import load

_PAPER = "The paper's half moments, 3 groups"
_BEST = "Quadrants with straight rays"


def _seconds_for(launch: Launch) -> float:
    start = time.monotonic()
    launch.run()
    return time.monotonic() - start


def _summary(seconds: float, result: Score) -> str:
    return (
        f"Solved in {seconds:.0f} s. Temperature against Monte Carlo (RADMC-3D):\n"
        f"  midplane inside 10 au   {result.midplane_min:+.1f} to {result.midplane_max:+.1f} %\n"
        f"  midplane, 0.5 to 10 au  within {result.midplane_abs:.1f} %\n"
        f"  all cells               {result.mean_abs:.1f} % on average, "
        f"{result.cell_min:+.1f} to {result.cell_max:+.1f} %"
    )


def _solve_with_rays(out: Path, ranks: int) -> tuple[float, Comparison]:
    """As `halfmoon equilibrium` would, with the disk's rim on the grid."""
    say("solving it again with straight rays")
    model = disk_with_rim()
    solver = solver_for(model, out)
    seconds = _seconds_for(solver.launch(ranks))
    return seconds, compare_model(model, solver.temperature())


def demo(out: Path | None, ranks: int | None, config: str | None, flags: Sequence[str]) -> None:
    # The default folder is the demo's own; in any other, an earlier run is protected as usual.
    flags = flags if out or "-restart" in flags else ["-overwrite", *flags]
    out = out or Path("halfmoon-demo")
    ranks = ranks or default_ranks()
    problem = Problem(DISK, config)
    launch = prepare(problem, out, ranks, flags)
    say(f"solving the irradiated disk on {ranks} core{'s' * (ranks > 1)}")
    seconds = _seconds_for(launch)

    scatters = problem.setting("table_scattering").lower() == "yes"
    reference = DISK / ("temperature_scattering.txt" if scatters else "temperature.txt")
    snapshot = load(out)
    summary = _summary(seconds, score(snapshot, reference))
    figure = out / "irradiated_disk.png"
    draw(snapshot, reference, figure)
    if config is None:
        seconds, best = _solve_with_rays(out / "rays", ranks)
        summary = f"{_PAPER}\n{summary}\n\n{_BEST}\n{_summary(seconds, best.score())}"
        figure = out / "side_by_side.png"
        draw_side_by_side({_PAPER: compare_snapshot(snapshot, reference), _BEST: best}, figure)
    print(f"\n{summary}\nFigure: {figure}")
