"""A field spreads through heavy gas as the heat equation says, on every kind of grid."""

import numpy as np
import pytest

from halfmoon.checks import Check, main
from halfmoon.magnetic import divergence_error
from halfmoon.output import Array, Snapshot

ETA = 0.05
GEOMETRIES = ["CARTESIAN", "CYLINDRICAL", "POLAR", "SPHERICAL"]
OPEN = "userdef userdef"
PI = np.pi
# The geometry, the cells at the coarser resolution, and each direction's patch and sides.
GRIDS = {
    "cartesian": ("CARTESIAN", 24, [("-1 {} u 1", OPEN)] * 2),
    "cartesian_3d": ("CARTESIAN", 12, [("-1 {} u 1", OPEN)] * 3),
    "column": ("POLAR", 32, [("0 {} u 1", "axisymmetric userdef")]),
    "cylindrical": ("CYLINDRICAL", 24, [("0 {} u 1", "axisymmetric userdef"), ("-1 {} u 1", OPEN)]),
    "polar": ("POLAR", 24, [("0.3 {} l+ 1", OPEN), ("-0.5 {} u 2", OPEN)]),
    "polar_3d": (
        "POLAR",
        12,
        [("0.4 {} u 1", OPEN), ("-0.3 {} u 1", OPEN), ("-0.5 {} u 0.5", OPEN)],
    ),
    "polar_axis": (
        "POLAR",
        12,
        [("0 {} u 0.6", "polaraxis userdef"), (f"0 {{}} u {2 * PI}", "periodic periodic")],
    ),
    "spherical": (
        "SPHERICAL",
        24,
        [("0.3 {} l+ 1", OPEN), (f"0 {{}} u {PI}", "axisymmetric axisymmetric")],
    ),
    "spherical_3d": (
        "SPHERICAL",
        12,
        [("0.4 {} u 1", OPEN), ("0.7 {} u 2", OPEN), ("-0.3 {} u 1", OPEN)],
    ),
}


def run(check: Check, name: str, refinement: int, term: str, method: str, **settings):
    geometry, cells, axes = GRIDS[name]
    for axis, (patch, ends) in enumerate(axes, 1):
        lines = {f"X{axis}-grid": "1 " + patch.format(cells * refinement)}
        settings = (
            lines
            | dict(zip((f"X{axis}-beg", f"X{axis}-end"), ends.split(), strict=True))
            | settings
        )
    defines = {"GEOMETRY": geometry, "GRID_KIND": GEOMETRIES.index(geometry)}
    defines |= {"DIMENSIONS": len(axes), "RESISTIVITY": "NO", term: method}
    return check.run(defines=defines, settings=settings | {"AMBIPOLAR": int(term != "RESISTIVITY")})


def cartesian(state: Snapshot) -> tuple[Array, Array]:
    """The places of the cells, and their fields."""
    a, b, c = np.broadcast_arrays(*state.grid.mesh(), 0.0, 0.0)[:3]
    p, q, r = (state[f"Bx{n}"] for n in (1, 2, 3))
    if state.grid.geometry == "CARTESIAN":
        return np.array([a, b, c]), np.array([p, q, r])
    if state.grid.geometry == "CYLINDRICAL":
        b, c, q, r = c, b, r, q
    if state.grid.geometry == "SPHERICAL":
        p, q, r = p * np.sin(b) + q * np.cos(b), r, p * np.cos(b) - q * np.sin(b)
        a, b, c = a * np.sin(b), c, a * np.cos(b)
    place, field = a * np.exp(1j * b), (p + 1j * q) * np.exp(1j * b)
    return np.array([place.real, place.imag, c]), np.array([field.real, field.imag, r])


def error(state: Snapshot, is_across: bool) -> float:
    (x, y, z), found = cartesian(state)
    t, whole = 1 + state.time, not is_across
    fx, fy, fz = np.exp(-(np.array([x, y, z]) ** 2) / (4 * ETA * t)) / np.sqrt(t)
    exact = [fy, fz * (state.grid.dimensions == 3), fx] if whole else [1 + 0 * x, 0 * x, fx]
    if state.grid.dimensions == 1:
        exact = fx * fy * np.array([0 * x, whole * x / t, 1 + 0 * x])
    elif state.grid.dimensions == 2 and state.grid.geometry in ("CYLINDRICAL", "SPHERICAL"):
        exact = (
            fx
            * fy
            * fz
            / t
            * np.array([x * z / (2 * ETA * t), whole * x, 2 - x**2 / (2 * ETA * t)])
        )
    return float(abs(found - exact).sum() / abs(np.array(exact)).sum())


@pytest.mark.parametrize(
    ("term", "method"),
    [
        ("RESISTIVITY", "EXPLICIT"),
        ("RESISTIVITY", "RK_LEGENDRE"),
        ("AMBIPOLAR_DIFFUSION", "RK_LEGENDRE"),
    ],
)
@pytest.mark.parametrize("name", GRIDS)
def test_second_order(check: Check, name: str, term: str, method: str) -> None:
    coarse, fine = (run(check, name, n, term, method, tstop=0.5)[-1] for n in (1, 2))
    found = [error(state, term != "RESISTIVITY") for state in (coarse, fine)]
    check.below("L1 error", found[1], 0.01)
    check.above("order", np.log2(found[0] / found[1]), 1.8)
    if name != "column":
        check.below("relative divergence", divergence_error(fine), 1e-10)
    check.record("field", cartesian(coarse)[1])


def test_the_heat_appears_where_the_current_flows(check: Check) -> None:
    last = run(check, "cartesian", 4, "RESISTIVITY", "RK_LEGENDRE")[-1]
    t = np.linspace(1, 2, 401)[:, None]
    x = last.grid.x1
    power = ETA * (x / (2 * ETA * t)) ** 2 * np.exp(-(x**2) / (2 * ETA * t)) / t
    heat = (power[1:] + power[:-1]).mean(axis=0) / 2
    exact = heat[:, None] + heat[None, :]
    check.below("L1 error", abs(1.5 * (last["prs"] - 1) - exact).sum() / exact.sum(), 0.01)


@pytest.mark.parametrize("method", ["EXPLICIT", "RK_LEGENDRE"])
@pytest.mark.parametrize("term", ["RESISTIVITY", "AMBIPOLAR_DIFFUSION"])
def test_a_closed_shell_keeps_its_energy(check: Check, term: str, method: str) -> None:
    """Here the gas is light, and moves."""
    walls = {"X1-beg": "reflective", "X1-end": "reflective", "X1-grid": "1 0 48 u 3"}
    output = run(check, "spherical", 1, term, method, DENSITY=1, tstop=0.1, **walls)

    def energies(state: Snapshot) -> Array:
        kinetic = state["rho"] * sum(state[f"vx{c}"] ** 2 for c in (1, 2, 3))
        magnetic = sum(state[f"Bx{c}"] ** 2 for c in (1, 2, 3))
        return (np.array([3 * state["prs"], kinetic, magnetic]) * state.grid.volumes()).sum((1, 2))

    gains = (energies(output[-1]) - energies(output[0])) / energies(output[0])[2]
    check.above("share of the field's energy that is spent", -gains[2], 0.1)
    check.below("change of the sum", abs(gains.sum()), 1e-10)


if __name__ == "__main__":
    main(__file__)
