"""Judges a run of Test_Problems/Radiation/Irradiated_Disk against Monte Carlo temperatures."""

from pathlib import Path

import numpy as np

from halfmoon import Error
from halfmoon._disk_comparison import Score, compare_snapshot, draw_alone
from halfmoon.output import Snapshot

__all__ = ["Score", "draw", "score"]


def score(snapshot: Snapshot, reference: Path) -> Score:
    """`reference` is temperature.txt or temperature_scattering.txt of the problem's folder."""
    disk = compare_snapshot(snapshot, reference)
    if not np.isfinite(disk.deviation).all():
        raise Error(f"the temperature in {snapshot.output.folder} is not finite everywhere")
    return disk.score()


def draw(snapshot: Snapshot, reference: Path, figure_file: Path, label: str = "Halfmoon") -> None:
    """Saves the temperature, its deviation from Monte Carlo and vertical cuts as one figure."""
    draw_alone(compare_snapshot(snapshot, reference), figure_file, label)
