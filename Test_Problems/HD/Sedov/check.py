"""The Sedov-Taylor blast against its similarity solution (Landau & Lifshitz 1987, section 106)."""

import numpy as np
import pytest
from numpy.typing import NDArray

from halfmoon.checks import Check, main

GAMMA = 1.4
Array = NDArray[np.float64]


def similarity_solution(energy: float, time: float) -> tuple[Array, Array, Array]:
    """Radius, density and pressure, from the centre to the shock."""
    g = GAMMA
    inner = (g - 1) / (g + 1) * np.geomspace(1e-30, 1, 20000)  # gV - 1, with V = 5tv/2r
    v = (1 + inner) / g
    nu1 = -(13 * g**2 - 7 * g + 12) / ((3 * g - 1) * (2 * g + 1))
    nu2 = 5 * (g - 1) / (2 * g + 1)
    a = (g + 1) / (7 - g) * (5 - (3 * g - 1) * v)
    b = (g + 1) / (g - 1) * inner
    c = (g + 1) / (g - 1) * (1 - v)
    xi = (((g + 1) / 2 * v) ** -2 * a**nu1 * b**nu2) ** 0.2
    rho = (g + 1) / (g - 1) * b ** (3 / (2 * g + 1)) * a ** (-nu1 / (2 - g)) * c ** (-2 / (2 - g))
    sound2 = g * (g - 1) * (1 - v) * v**2 / (2 * inner)
    content = rho * (v**2 / 2 + sound2 / (g * (g - 1))) * xi**4
    integral = np.sum((content[1:] + content[:-1]) / 2 * np.diff(xi))
    radius = xi * (energy * time**2 / (16 * np.pi / 25 * integral)) ** 0.2
    return radius, rho, rho * sound2 / g * (0.4 * radius / time) ** 2


# Configuration, the sphere's volume over the grid's, the cells of a full run, and the
# largest L1 errors of density and pressure in a quick run. The shell behind the shock is only 6 %
# of the radius thick, so they fall with the first power of the cell width;
# a full run must halve them.
GRIDS = {
    "spherical": (None, 4 * np.pi, 1600, 0.06, 0.04),
    "cylindrical": ("cylindrical", 4 * np.pi, 256, 0.2, 0.13),
    "cartesian": ("cartesian", 8, 112, 0.3, 0.24),
}


@pytest.mark.parametrize("name", GRIDS)
def test_profile(check: Check, name: str) -> None:
    config, copies, cells, density_limit, pressure_limit = GRIDS[name]
    dimensions = list(GRIDS).index(name) + 1
    finer = {f"X{d + 1}-grid": f"1 0 {cells} u 1.2" for d in range(dimensions)}
    out = check.run(config, settings=finer if check.full else {})
    first, last = out[0], out[-1]
    volume = last.grid.volumes()
    energy = copies * (first["prs"] * volume).sum() / (GAMMA - 1)
    r = np.sqrt(sum(x**2 for x in last.grid.mesh()[:dimensions]))
    radius, rho, prs = similarity_solution(energy, last.time)

    near = volume * (r < 1.2 * radius[-1])
    for variable, profile, outside, limit in (
        ("rho", rho, 1, density_limit),
        ("prs", prs, 0, pressure_limit),
    ):
        exact = np.interp(r, radius, profile, right=outside)
        error = (abs(last[variable] - exact) * near).sum() / (exact * near).sum()
        check.below(f"relative L1 error of {variable}", error, limit / (2 if check.full else 1))
    # The mean radius of the heat hardly depends on how sharp the shock is.
    weight = np.gradient(radius) * radius**2 * prs
    mean_radius = (r * last["prs"] * volume).sum() / (last["prs"] * volume).sum()
    check.between("mean radius / exact", mean_radius * weight.sum() / (weight @ radius), 0.99, 1.03)
    kinetic = last["rho"] * sum(last[f"vx{d}"] ** 2 for d in (1, 2, 3)) / 2
    final = copies * ((last["prs"] / (GAMMA - 1) + kinetic) * volume).sum()
    check.below("change of energy", abs(final / energy - 1), 1e-12)
    check.record("rho", last["rho"], rtol=1e-4)

    axes = check.figure(name)
    axes.plot(r.ravel(), last["rho"].ravel(), ".", markersize=2)
    axes.plot([*radius, radius[-1], 1.2], [*rho, 1, 1], "k", linewidth=1)
    axes.set(xlabel="r", ylabel="density", xlim=(0, 1.2))


if __name__ == "__main__":
    main(__file__)
