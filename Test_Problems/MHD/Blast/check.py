"""A blast at low β must obey the second law, keep its field solenoidal, and not depend on the
geometry of the grid."""

import numpy as np
import pytest

from halfmoon import Output, Snapshot
from halfmoon.checks import Check, main
from halfmoon.magnetic import divergence_error

# The share of p/ρ^γ that every cell must keep; the exact solution keeps all. At β = 0.02 a cell
# within a jump δB of about 3 has its pressure of 1 wrong by up to (γ - 1) δB²/8, or nearly half.
KEPT = 0.5


def energies(state: Snapshot) -> tuple[float, float, float]:
    """Thermal, kinetic and magnetic."""
    kinetic = state["rho"] * sum(state[f"vx{d}"] ** 2 for d in (1, 2, 3)) / 2
    magnetic = sum(state[f"Bx{d}"] ** 2 for d in (1, 2, 3)) / 2
    volume = state.grid.volumes()
    return (state["prs"] * volume).sum() / 0.4, (kinetic * volume).sum(), (magnetic * volume).sum()


def least_entropy(out: Output) -> float:
    """The least p/ρ^γ at the end over that at the start. Shocks and mixing can only raise it."""
    before, after = ((state["prs"] / state["rho"] ** 1.4).min() for state in (out[0], out[-1]))
    return float(after / before)


@pytest.mark.parametrize("grids", ["cartesian-polar", "cylindrical-spherical"])
def test_two_grids(check: Check, grids: str) -> None:
    shares = []
    for name, axes in zip(grids.split("-"), check.figure(grids, 1, 2), strict=True):
        cells = (96 if name == "cartesian" else 48) * (2 if check.full else 1)
        config = None if name == "cartesian" else name
        out = check.run(config, flags=["-xres", cells])
        # The ambient heat is below the truncation error of the field's energy, and only the
        # correction keeps that error out of the pressure.
        corrected = check.run(config, defines={"CT_EN_CORRECTION": "YES"}, flags=["-xres", cells])
        check.above(f"{name}: least entropy with CT_EN_CORRECTION", least_entropy(corrected), KEPT)
        check.report(f"{name}: least entropy without", least_entropy(out))
        first, last = out[0], out[-1]
        gains = np.subtract(energies(last), energies(first)) / energies(first)[0]
        shares.append(gains)
        check.below(f"{name}: relative divergence", divergence_error(last), 1e-10)
        check.below(f"{name}: change of energy, over the blast's", abs(gains.sum()), 0.03)
        check.record(name, last["rho"], rtol=1e-3)

        a, b = np.meshgrid(*last.grid.edges[:2], indexing="ij")
        turned = {
            "polar": (a * np.cos(b), a * np.sin(b)),
            "spherical": (a * np.sin(b), a * np.cos(b)),
        }
        axes.pcolormesh(*turned.get(name, (a, b)), last["prs"], norm="log", vmin=0.03, vmax=500)
        axes.set(aspect=1, title=f"pressure, {name}")
    # Cells that keep their entropy add heat, which the change of energy bounds above.
    work = [gains[1] + gains[2] for gains in shares]
    check.below("difference in the work on gas and field", abs(work[1] / work[0] - 1), 0.05)
    check.below("difference in kinetic energy", abs(shares[1][1] / shares[0][1] - 1), 0.05)


def test_moderate_beta_needs_no_floors(check: Check) -> None:
    """At β = 0.02 (Gardiner & Stone 2008), any floor would show as a change of energy."""
    settings = {"BLAST_PRESSURE": 100, "AMBIENT_PRESSURE": 1, "FIELD": 10, "tstop": 0.02}
    out = check.run(settings=settings)
    change = sum(energies(out[-1])) / sum(energies(out[0])) - 1
    check.below("change of energy", abs(change), 1e-12)
    check.above("least entropy", least_entropy(out), KEPT)
    check.record("rho", out[-1]["rho"], rtol=1e-5)


if __name__ == "__main__":
    main(__file__)
