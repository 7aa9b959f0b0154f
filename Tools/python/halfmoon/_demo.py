"""`halfmoon demo`: the irradiated disk, against Monte Carlo."""

import time
from collections.abc import Sequence
from pathlib import Path

from halfmoon._launch import default_ranks, prepare
from halfmoon._problem import Problem
from halfmoon._system import SOURCE, say
from halfmoon.disk_benchmark import draw, score
from halfmoon.output import load

DISK = SOURCE / "Test_Problems" / "Radiation" / "Irradiated_Disk"


def demo(out: Path | None, ranks: int | None, config: str | None, flags: Sequence[str]) -> None:
    # The default folder is the demo's own; in any other, an earlier run is protected as usual.
    flags = flags if out or "-restart" in flags else ["-overwrite", *flags]
    out = out or Path("halfmoon-demo")
    ranks = ranks or default_ranks()
    problem = Problem(DISK, config)
    launch = prepare(problem, out, ranks, flags)
    say(f"solving the irradiated disk on {ranks} core{'s' * (ranks > 1)}")
    start = time.monotonic()
    launch.run()
    seconds = time.monotonic() - start

    scatters = problem.setting("table_scattering").lower() == "yes"
    reference = DISK / ("temperature_scattering.txt" if scatters else "temperature.txt")
    snapshot = load(out)
    result = score(snapshot, reference)
    draw(snapshot, reference, out / "irradiated_disk.png")
    print(
        f"\nSolved in {seconds:.0f} s. Temperature against Monte Carlo (RADMC-3D):\n"
        f"  midplane inside 10 au   {result.midplane_min:+.1f} to {result.midplane_max:+.1f} %\n"
        f"  midplane, 0.5 to 10 au  within {result.midplane_abs:.1f} %\n"
        f"  all cells               {result.mean_abs:.1f} % on average, "
        f"{result.cell_min:+.1f} to {result.cell_max:+.1f} %\n"
        f"Figure: {out / 'irradiated_disk.png'}"
    )
