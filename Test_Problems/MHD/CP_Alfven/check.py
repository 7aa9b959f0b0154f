"""The circularly polarised Alfvén wave must converge to its exact translation."""

import numpy as np
import pytest

from halfmoon import Output
from halfmoon.checks import Check, main
from halfmoon.magnetic import divergence_error


def error(out: Output) -> float:
    """The mean error of the field over the wave's amplitude."""
    oblique = np.array([[1, 2, 2], [2, 1, -2], [-2, 2, -1]]) / 3
    along, first, second = oblique if out.grid.dimensions == 3 else np.eye(3)
    distance = sum(n * x.ravel() for n, x in zip(along, out.grid.mesh(), strict=False))
    phase = 2 * np.pi * (distance - out[-1].time)
    exact = along + 0.1 * (np.outer(np.sin(phase), first) + np.outer(np.cos(phase), second))
    field = np.transpose([out[-1][f"Bx{d}"].ravel() for d in (1, 2, 3)])
    return float(np.linalg.norm(field - exact, axis=1).mean() / 0.1)


@pytest.mark.parametrize(
    ("reconstruction", "stepping", "order", "limit"),
    [("LINEAR", "RK2", 1.8, 3e-3), ("LimO3", "RK3", 2.8, 1e-4), ("PARABOLIC", "RK3", 2.8, 1e-5)],
)
def test_line(check: Check, reconstruction: str, stepping: str, order: float, limit: float) -> None:
    defines = {"RECONSTRUCTION": reconstruction, "TIME_STEPPING": stepping}
    coarse, fine = (check.run(defines=defines, flags=["-xres", cells]) for cells in (128, 256))
    check.above("order", np.log2(error(coarse) / error(fine)), order)
    check.below("error", error(fine), limit)
    check.record("Bx2", fine[-1]["Bx2"])


@pytest.mark.parametrize(
    "average",
    [
        "UCT_HLL",
        *(
            pytest.param(name, marks=pytest.mark.full)
            for name in ("ARITHMETIC", "CT_CONTACT", "UCT_HLLD")
        ),
    ],
)
def test_oblique(check: Check, average: str) -> None:
    coarse, fine = (
        check.run("oblique", defines={"CT_EMF_AVERAGE": average}, flags=["-xres", cells])
        for cells in ((64, 128) if check.full else (32, 64))
    )
    check.above("order", np.log2(error(coarse) / error(fine)), 1.8)
    check.below("error", error(fine), 0.02)
    check.below("relative divergence", divergence_error(fine[-1]), 1e-13)
    check.record("Bx2", fine[-1]["Bx2"])


if __name__ == "__main__":
    main(__file__)
