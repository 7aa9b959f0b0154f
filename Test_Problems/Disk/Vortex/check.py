"""A vortex goes round a disk, with and without orbital advection."""

import re

import numpy as np
import pytest

from halfmoon import Output
from halfmoon.checks import Check, main
from halfmoon.output import Snapshot

PLAIN = {"ORBITAL_ADVECTION": "NO"}


def grid(cells: int) -> dict[str, object]:
    return {"X1-grid": f"1 0.5 {cells} u 1.5", "X2-grid": f"1 0 {6 * cells} u {2 * np.pi}"}


def distance(found: Snapshot, expected: Snapshot, name: str = "vx1") -> float:
    return float(abs(found[name] - expected[name]).sum() / abs(expected[name]).sum())


def error(output: Output) -> float:
    return distance(output[-1], output[0])


def test_steady_vortex_comes_round(check: Check) -> None:
    coarse, fine = (check.run(settings=grid(cells)) for cells in (32, 64))
    plain = check.run(defines=PLAIN, settings=grid(64))
    check.below("error after an orbit", error(fine), 0.05)
    check.above("its order", np.log2(error(coarse) / error(fine)), 1.8)
    check.above(
        "error without orbital advection, over that with it", error(plain) / error(fine), 1.5
    )
    check.above("steps without it, over those with it", plain[-1].step / fine[-1].step, 3)
    check.below("error of the tracer", distance(fine[-1], fine[0], "tr1"), 0.02)
    check.above("least tracer", fine[-1]["tr1"].min(), 0)
    check.below(
        "largest tracer, over that at the start",
        fine[-1]["tr1"].max() / fine[0]["tr1"].max(),
        1.001,
    )
    check.record("vx1", fine[-1]["vx1"])


@pytest.mark.parametrize("viscosity", [0, 1e-4])
def test_sheared_vortex(check: Check, viscosity: float) -> None:
    """In a Keplerian disk both methods must converge to one flow, and conserve all they should."""
    settings = {"SHEAR": 1.5, "tstop": 2, "NU": viscosity}
    defines = {"VISCOSITY": "EXPLICIT" if viscosity else "NO"}
    runs = [
        [check.run(defines=defines | more, settings=settings | grid(cells)) for more in ({}, PLAIN)]
        for cells in (32, 64)
    ]
    apart = [distance(shifted[-1], plain[-1]) for shifted, plain in runs]
    check.below("distance between the methods", apart[1], 0.1)
    check.above("its fall on halving the cells", apart[0] / apart[1], 2)

    output = runs[1][0]
    radius = output.grid.mesh()[0]

    def totals(s: Snapshot) -> dict[str, float]:
        energy = s["prs"] / 0.4 + s["rho"] * ((s["vx1"] ** 2 + s["vx2"] ** 2) / 2 - 1 / radius)
        densities = {"mass": s["rho"], "tracer": s["rho"] * s["tr1"], "energy": energy}
        densities["angular momentum"] = s["rho"] * s["vx2"] * radius
        return {name: (x * s.grid.volumes()).sum() for name, x in densities.items()}

    # The volumes come from the 13 digits of grid.out, of which a difference of edges loses two.
    for name, before in totals(output[0]).items():
        check.below(f"change of the {name}", abs(totals(output[-1])[name] / before - 1), 1e-11)

    panels = check.figure(f"vortex_{viscosity:g}", 1, 2)
    for axes, run, title in zip(panels, runs[1], ("with", "without"), strict=True):
        axes.pcolormesh(
            output.grid.x2, output.grid.x1, run[-1]["vx1"], cmap="RdBu_r", vmin=-0.02, vmax=0.02
        )
        axes.set(xlabel="φ", ylabel="R", title=f"{title} orbital advection: {run[-1].step} steps")


def test_linear_shift(check: Check) -> None:
    errors = [
        error(check.run(defines={"FARGO_ORDER": order}, settings=grid(32))) for order in (2, 3)
    ]
    check.between("error over that of the parabolic shift", errors[0] / errors[1], 1.001, 2)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"X2-grid": "2 0 8 u 1 8 u 6.283185307179586"}, "X2-grid.*orbital advection.*stretched"),
        ({"X2-beg": "outflow", "X2-end": "outflow"}, "X2-beg.*orbital advection.*periodic"),
    ],
    ids=["stretched", "open"],
)
def test_refusals(check: Check, settings: dict[str, object], cause: str) -> None:
    result = check.prepare(settings=settings).capture()
    assert result.returncode == 1
    assert re.search(cause, result.stdout), result.stdout


if __name__ == "__main__":
    main(__file__)
