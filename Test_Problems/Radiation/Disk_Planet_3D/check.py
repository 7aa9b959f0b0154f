"""A planet in an irradiated disk: its pull, its wakes, and the same bits on any ranks."""

import numpy as np
import pytest

from halfmoon.checks import Check, main
from halfmoon.output import Array, Snapshot

GM = 6.6726e-8 * 1e33 / (1.49597892e13 * 1e10)
ORBIT, SMOOTHING, MASS_RATIO = 20, 2, 5e-4
OMEGA = np.sqrt(GM / ORBIT**3)
PERIOD = 2 * np.pi / OMEGA
THETA = f"{np.pi / 2 - 0.3} {{}} u {np.pi / 2}"
GRAY = {"group_edges": "", "equilibrium_tolerance": 2e-3, "hydrostatic_tolerance": 0.01}


def grid(n: int) -> dict[str, object]:
    return {
        "X1-grid": f"1 10 {16 * n} l+ 40",
        "X2-grid": "1 " + THETA.format(8 * n),
        "X3-grid": f"3 {-np.pi} {7 * n} s -0.6 {12 * n} u 0.6 {7 * n} s {np.pi}",
    }


def ripple(state: Snapshot, values: Array) -> Array:
    """What is left after the mean over azimuth."""
    mean = np.average(values, axis=-1, weights=np.diff(state.grid.edges[2]))
    return np.asarray(values - mean[..., None])


def first_kick(state: Snapshot) -> Array:
    """-∫ (1/R) ∂Φ/∂φ dt, which is the change of v_φ until the gas has moved."""
    r, theta, phi = state.grid.mesh()
    distance2 = r**2 - 2 * ORBIT * r * np.sin(theta) * np.cos(phi) + ORBIT**2 + SMOOTHING**2
    pull = -GM * MASS_RATIO * np.sin(phi) * (ORBIT / distance2**1.5 - 1 / ORBIT**2)
    return np.asarray(pull * (state.time / 2 - np.sin(2 * OMEGA * state.time) / (4 * OMEGA)))


def test_first_kick(check: Check) -> None:
    """With M1, since the ripples that half moments leave in azimuth drown so small a kick."""
    settings = grid(1) | GRAY | {"tstop": 1, "reduced_c": 2e-4}
    first, early = check.run(defines={"RADIATION_CLOSURE": "M1"}, settings=settings)
    kick = first_kick(early)
    error = np.linalg.norm(ripple(early, early["vx3"] - first["vx3"]) - kick) / np.linalg.norm(kick)
    check.below("error of the planet's first kick", float(error), 0.2)


def test_planet(check: Check) -> None:
    settings = grid(2 if check.full else 1) | GRAY | {"tstop": PERIOD / 2, "reduced_c": 2e-4}
    # Round-off decides at which iteration the start is accepted, so it must be within the baseline.
    settings["hydrostatic_tolerance"] = 1.5e-3
    output = check.run(settings=settings, ranks=2 if check.full else 1)
    first, last = output[0], output[-1]
    r, theta, _ = first.grid.mesh()
    speed2 = first["prs"] / first["rho"]
    slope = np.gradient(np.log(first["prs"]), first.grid.x1, axis=0)
    rotation = first["vx3"] + OMEGA * r * np.sin(theta)
    radial = (r * speed2 * slope + GM / r) / rotation**2 - 1
    check.below("force along r over gravity at the start", abs(radial[1:-1]).max(), 5e-3)

    radii, angles = last.grid.x1, last.grid.x3
    column = np.einsum("ijk,j->ik", last["rho"], -np.diff(np.cos(last.grid.edges[1])))
    excess = ripple(last, column) / (column - ripple(last, column))
    crest = angles[excess.argmax(axis=1)]
    inner, own, outer = (abs(radii - factor * ORBIT).argmin() for factor in (0.75, 1, 1.3))
    check.above("excess of the column at the planet's orbit", excess[own].max(), 0.05)
    check.between("its azimuth", crest[own], -0.15, 0.15)
    check.between("azimuth of the inner wake, which leads", crest[inner], 0.1, 1.5)
    check.between("azimuth of the outer wake, which trails", crest[outer], -1.5, -0.1)
    for name in ("rho", "temp", "vx3"):
        check.record(name, last[name], rtol=2e-3)

    maps = {"excess of the column": excess}
    maps["midplane T over its mean [K]"] = ripple(last, last["temp"][:, -1])
    for axes, (title, values) in zip(check.figure("wakes", 1, 2), maps.items(), strict=True):
        axes.figure.colorbar(axes.pcolormesh(last.grid.edges[0], last.grid.edges[2], values.T))
        axes.set(title=title, xlabel="r [au]", ylabel="φ")


@pytest.mark.mpi
def test_same_bits_on_several_ranks(check: Check) -> None:
    settings: dict[str, object] = {"X1-grid": "1 10 9 l+ 40", "X2-grid": "1 " + THETA.format(6)}
    settings |= {"X3-grid": f"1 {-np.pi} 7 u {np.pi}", "tstop": 1, "first_dt": 0.1}
    settings |= {"equilibrium_tolerance": 0.05, "hydrostatic_tolerance": 0.05}
    alone = check.run(settings=settings)
    assert np.ptp(alone[-1]["rho"], axis=2).min() > 0
    for split in ((2, 2, 1), (1, 1, 3)):
        shared = check.run(settings=settings, ranks=int(np.prod(split)), flags=["-dec", *split])
        for mine, theirs in zip(alone, shared, strict=True):
            for name in mine:
                np.testing.assert_array_equal(theirs[name], mine[name], err_msg=name)


if __name__ == "__main__":
    main(__file__)
