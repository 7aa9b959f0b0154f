"""Two opposed beams in an absorber, against the steady solutions of transport and of M1."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from halfmoon.checks import Check, main
from halfmoon.output import Array, Snapshot

INJECTED = 1.1357e4
ABSORPTION = 2.5  # ρκ


def beam(distance: Array) -> Array:
    return INJECTED * np.exp(-ABSORPTION * distance)


def exact(x: Array) -> Array:
    return beam(0.5 + x) + beam(0.5 - x)


def exact_m1(x: Array) -> Array:
    """Each beam ends in a standing shock, across which F and P are continuous.

    Between the shocks F′ = -ρκE and P′ = -ρκF, with F = 0 at the centre; they stand where |F| = P.
    """

    def energy(flux: Array, pressure: Array) -> Array:
        """Inverts P = ξ(F/E) E on the branch of small fluxes."""
        return (5 * pressure + 2 * np.sqrt(np.maximum(4 * pressure**2 - 3 * flux**2, 0))) / 3

    def shock(_: float, moments: Array) -> float:
        return float(moments[0] + moments[1])

    inside = solve_ivp(
        lambda _, moments: [-ABSORPTION * energy(*moments), -ABSORPTION * moments[0]],
        (0, 0.5),
        [0, 1],
        events=shock,
        dense_output=True,
        rtol=1e-10,
    )
    place, (_, pressure) = inside.t_events[0][0], inside.y_events[0][0]
    merged = energy(*inside.sol(np.minimum(abs(x), place))) * beam(0.5 - place) / pressure
    return np.where(abs(x) < place, merged, beam(0.5 - abs(x)))


def run(check: Check, config: str | None, cells: int) -> Snapshot:
    return check.run(config, settings={"X1-grid": f"1 -0.5 {cells} u 0.5"})[-1]


def distance(energy: Array, reference: Array) -> float:
    return float(abs(energy - reference).sum() / reference.sum())


@pytest.mark.parametrize("config", [None, "quadrant"], ids=["half_moment", "quadrant"])
def test_beams_cross(check: Check, config: str | None) -> None:
    coarse, fine = run(check, config, 500), run(check, config, 1000)
    errors = [distance(last["enr"], exact(last.grid.x1)) for last in (coarse, fine)]
    check.below("L1 error on 1000 cells", errors[1], 1e-5)
    check.between("order", np.log2(errors[0] / errors[1]), 1.9, 2.1)
    check.record("enr", fine["enr"])


def test_m1_piles_up(check: Check) -> None:
    cells = 1000 if check.full else 250
    m1, halves = run(check, "m1", cells), run(check, None, cells)
    x = m1.grid.x1
    check.between("centre / exact", np.interp(0, x, m1["enr"] / exact(x)), 1.75, 1.85)
    check.report("the same of M1's own solution", np.interp(0, x, exact_m1(x) / exact(x)))
    check.below("L1 distance from M1's own solution", distance(m1["enr"], exact_m1(x)), 3 / cells)
    check.record("enr", m1["enr"], rtol=1e-4)

    axes = check.figure("crossing_fluxes")
    axes.plot(x, exact(x) / (2 * np.pi), "k", linewidth=4, label="exact")
    axes.plot(x, halves["enr"] / (2 * np.pi), "C1", label="half moments")
    axes.plot(x, m1["enr"] / (2 * np.pi), "C0", label="M1")
    axes.plot(x, exact_m1(x) / (2 * np.pi), "k:", linewidth=1, label="exact for M1")
    axes.set(xlabel="x", ylabel="E / 2π", ylim=(0, None))
    axes.legend(ncols=2)


if __name__ == "__main__":
    main(__file__)
