"""Each family of linear waves must converge to its exact translation. The families and their
speeds come from a numerical eigen-decomposition of the linearised equations."""

import numpy as np
import pytest
from numpy.typing import NDArray

from halfmoon import Output, Snapshot
from halfmoon.checks import Check, main
from halfmoon.magnetic import divergence_error

Array = NDArray[np.float64]
OBLIQUE = np.array([[1, 2, 2], [2, 1, -2], [-2, 2, -1]]) / 3


def jacobian(*, magnetic: bool, isothermal: bool) -> Array:
    """Of ρ, three velocities, p and two fields, about unit density and sound speed."""
    bn, bs, bt = (1, np.sqrt(2), 0.5) if magnetic else (0, 0, 0)
    of_rho, of_p = (1, 0) if isothermal else (0, 1)
    matrix = [
        [0, 1, 0, 0, 0, 0, 0],
        [of_rho, 0, 0, 0, of_p, bs, bt],
        [0, 0, 0, 0, 0, -bn, 0],
        [0, 0, 0, 0, 0, 0, -bn],
        [0, 1, 0, 0, 0, 0, 0],
        [0, bs, -bn, 0, 0, 0, 0],
        [0, bt, 0, -bn, 0, 0, 0],
    ]
    kept = [0, 1, 2, 3] + [4] * (not isothermal) + [5, 6] * magnetic
    return (np.array(matrix) + 0.25 * np.eye(7))[np.ix_(kept, kept)]


def perturbations(state: Snapshot, basis: Array) -> Array:
    def turned(stem: str) -> list[Array]:
        return list(basis @ [state[f"{stem}{d}"].ravel() for d in (1, 2, 3)])

    rows = [state["rho"].ravel(), *turned("vx")]
    rows += [state["prs"].ravel()] if "prs" in state else []
    rows += turned("Bx")[1:] if "Bx1" in state else []
    return np.array([row - row.mean() for row in rows])


def errors(out: Output) -> Array:
    """The L1 error of each family over its amplitude, from the leftmost to the rightmost."""
    first, last = out[0], out[-1]
    basis = OBLIQUE if out.grid.dimensions == 3 else np.eye(3)
    speeds, waves = np.linalg.eig(jacobian(magnetic="Bx1" in last, isothermal="prs" not in last))
    before, after = (np.linalg.solve(waves, perturbations(s, basis)) for s in (first, last))
    distance = sum(n * x.ravel() for n, x in zip(basis[0], out.grid.mesh(), strict=False))
    amplitudes = 2 * (before * np.exp(-2j * np.pi * distance)).mean(axis=1, keepdims=True)
    exact = (amplitudes * np.exp(2j * np.pi * (distance - speeds[:, None] * last.time))).real
    assert abs(amplitudes).min() > 5e-8, "a family is hardly excited"
    return (abs(after - exact).mean(axis=1) / abs(amplitudes[:, 0]))[np.argsort(speeds)]


def judge(check: Check, coarse: Output, fine: Output, order: float, limit: float) -> None:
    fine_errors = errors(fine)
    check.above("lowest order of a family", np.log2(errors(coarse) / fine_errors).min(), order)
    check.below("largest error of a family", fine_errors.max(), limit)
    check.record("errors", fine_errors, rtol=2e-2)  # round-off is 1e-9 of these waves


def third(reconstruction: str, **more: str) -> dict[str, str]:
    return {"RECONSTRUCTION": reconstruction, "TIME_STEPPING": "RK3", **more}


# Configuration, solver, changes to definitions.h, the least order, the largest error when fine.
SCHEMES = {
    "flat": (None, "hlld", {"RECONSTRUCTION": "FLAT", "TIME_STEPPING": "EULER"}, 0.9, 0.06),
    "linear": (None, "hlld", {}, 1.8, 1e-3),
    "weno3": (None, "hlld", third("WENO3"), 2.8, 1e-4),
    "limo3": (None, "roe", third("LimO3", CHAR_LIMITING="YES"), 2.8, 1e-4),
    "parabolic": (None, "hlld", third("PARABOLIC"), 2.8, 1e-4),
    "isothermal": ("isothermal", "hlld", {"CHAR_LIMITING": "YES"}, 1.8, 1e-3),
    "hd": (None, "hllc", {"PHYSICS": "HD"}, 1.8, 1e-3),
    "hd_isothermal": ("isothermal", "roe", {"PHYSICS": "HD"}, 1.8, 1e-3),
}


@pytest.mark.parametrize("name", SCHEMES)
def test_line(check: Check, name: str) -> None:
    config, solver, defines, order, limit = SCHEMES[name]
    coarse, fine = (
        check.run(
            config,
            defines=defines,
            settings={"Solver": solver, "X1-grid": f"1 0 {cells} u 1", "first_dt": 0.1 / cells},
        )
        # On finer grids the error of the parabolas sinks to that of linearising the equations.
        for cells in ((32, 64) if name == "parabolic" else (128, 256))
    )
    judge(check, coarse, fine, order, limit)


@pytest.mark.parametrize(
    "average", ["CT_CONTACT", pytest.param("UCT_HLLD", marks=pytest.mark.full)]
)
def test_oblique(check: Check, average: str) -> None:
    sizes = (64, 128) if check.full else (32, 64)
    coarse, fine = (
        check.run("oblique", defines={"CT_EMF_AVERAGE": average}, flags=["-xres", cells])
        for cells in sizes
    )
    judge(check, coarse, fine, 1.7, 0.03)
    check.below("relative divergence", divergence_error(fine[-1]), 1e-13)


if __name__ == "__main__":
    main(__file__)
