"""Orbital advection carries a loop of field round a disk, and winds it up where the disk shears."""

import numpy as np
import pytest

from halfmoon.checks import Check, main
from halfmoon.magnetic import divergence_error
from halfmoon.output import Array, Snapshot

SIZE = 0.08
# Of the 13 digits of grid.out, in the width of one of 384 cells.
ROUND_OFF = 1e-10
STRONG = {"SHEAR": 1.5, "tstop": 1, "FIELD": 0.02}
SPHERE = {"GEOMETRY": "SPHERICAL", "DIMENSIONS": 3, "IS_SPHERICAL": 1}


def flat_grid(cells: int) -> dict[str, object]:
    return {"X1-grid": f"1 0.5 {cells} u 1.5", "X2-grid": f"1 0 {6 * cells} u {2 * np.pi}"}


def spherical_grid(cells: int) -> dict[str, object]:
    return {
        "X1-grid": f"1 0.6 {cells} u 1.4",
        "X2-grid": f"1 {np.pi / 2 - 0.4} {cells} u {np.pi / 2 + 0.4}",
        "X3-grid": f"1 0 {6 * cells} u {2 * np.pi}",
        **dict.fromkeys(("X2-beg", "X2-end"), "reflective"),
        **dict.fromkeys(("X3-beg", "X3-end"), "periodic"),
    }


def exact_field(state: Snapshot, shear: float) -> Array:
    """B_R, B_φ and B_z over FIELD, as the curl of the potential that the gas has carried."""
    spherical = state.grid.dimensions == 3
    r, *angles = state.grid.mesh()
    radius, height = (r * np.sin(angles[0]), r * np.cos(angles[0])) if spherical else (r, 0 * r)

    def loop(d_radius: float, d_azimuth: float, d_height: float) -> Array:
        at = radius + d_radius
        azimuth = angles[-1] + d_azimuth - at**-shear * state.time
        distance2 = at * (at + 2 * np.cos(azimuth)) + 1 + (height + d_height) ** 2
        return np.exp(-distance2 / (2 * SIZE**2))

    by_radius, by_azimuth, by_height = ((loop(*d) - loop(*-d)) / 2e-6 for d in 1e-6 * np.eye(3))
    by_arc = by_azimuth / radius
    return np.array(
        [by_arc, by_height - by_radius, -by_arc] if spherical else [by_arc, -by_radius, 0 * r]
    )


def field_error(state: Snapshot, shear: float) -> float:
    field = np.array([state["Bx1"], state["Bx2"], state["Bx3"]]) / 1e-5
    if state.grid.dimensions == 3:
        sine, cosine = np.sin(state.grid.mesh()[1]), np.cos(state.grid.mesh()[1])
        field = np.array(
            [field[0] * sine + field[1] * cosine, field[2], field[0] * cosine - field[1] * sine]
        )
    exact = exact_field(state, shear)
    return float(np.linalg.norm(field - exact) / np.linalg.norm(exact))


@pytest.mark.parametrize("average", ["CT_CONTACT", "UCT_HLL", "UCT_HLLD", "ARITHMETIC", "CT_FLUX"])
@pytest.mark.parametrize(("shear", "time"), [(0, 2 * np.pi), (1.5, 1)], ids=["rigid", "Keplerian"])
def test_flat_disk(check: Check, average: str, shear: float, time: float) -> None:
    settings, defines = {"SHEAR": shear, "tstop": time}, {"CT_EMF_AVERAGE": average}
    coarse, fine = (
        check.run(defines=defines, settings=settings | flat_grid(n))[-1] for n in (32, 64)
    )
    check.below("error of the field", field_error(fine, shear), 0.1)
    check.above("its order", np.log2(field_error(coarse, shear) / field_error(fine, shear)), 1.7)
    check.below("∇·B", divergence_error(fine), ROUND_OFF)
    if average != "CT_CONTACT":
        return
    plain = check.run(defines={"ORBITAL_ADVECTION": "NO"}, settings=settings | flat_grid(32))[-1]
    check.above(
        "error without orbital advection, over that with it",
        field_error(plain, shear) / field_error(coarse, shear),
        1,
    )
    check.record("Bx2", fine["Bx2"])
    axes = check.figure(f"loop_{shear:g}")
    axes.pcolormesh(fine.grid.x2, fine.grid.x1, np.hypot(fine["Bx1"], fine["Bx2"]))
    axes.set(xlabel="φ", ylabel="R", title="|B|")


def test_spherical_grid(check: Check) -> None:
    """The error at the start is that of averaging the faces, and must hardly grow."""
    runs = [
        check.run(defines=SPHERE, settings={"SHEAR": 1.5, "tstop": 0.6} | spherical_grid(n))
        for n in (16, 32)
    ]
    coarse, fine = (field_error(run[-1], 1.5) for run in runs)
    check.below("error of the field", fine, 0.1)
    check.above("its order", np.log2(coarse / fine), 1.7)
    check.below("∇·B", divergence_error(runs[1][-1]), ROUND_OFF)


def test_strong_field_keeps_the_totals(check: Check) -> None:
    """At a β of about 1, the shear does much work on the field."""
    output = check.run(settings=STRONG | flat_grid(48))
    radius, volumes = output.grid.mesh()[0], output.grid.volumes()
    magnetic, energy, spin = [], [], []
    for s in (output[0], output[-1]):
        field = (s["Bx1"] ** 2 + s["Bx2"] ** 2) / 2
        motion = s["rho"] * ((s["vx1"] ** 2 + s["vx2"] ** 2) / 2 - 1 / radius)
        magnetic.append((field * volumes).sum())
        energy.append(((1.5 * s["prs"] + field + motion) * volumes).sum())
        spin.append((s["rho"] * s["vx2"] * radius * volumes).sum())
    check.above("change of the field's energy", abs(magnetic[1] / magnetic[0] - 1), 0.05)
    check.below("change of the energy", abs(energy[1] / energy[0] - 1), 1e-11)
    check.below("change of the angular momentum", abs(spin[1] / spin[0] - 1), 1e-11)


def test_strong_field_converges_to_the_plain_scheme(check: Check) -> None:
    """The distance is mostly the plain scheme's error, which is of first order on these grids."""
    distances = []
    for cells in (48, 96):
        shifted, plain = (
            check.run(defines={"ORBITAL_ADVECTION": x}, settings=STRONG | flat_grid(cells))[-1][
                "rho"
            ]
            for x in ("YES", "NO")
        )
        distances.append(abs(plain - shifted).sum() / abs(shifted - 1).sum())
    check.below("distance of the change of density", distances[1], 0.15)
    check.above("its fall on halving the cells", distances[0] / distances[1], 1.8)


if __name__ == "__main__":
    main(__file__)
