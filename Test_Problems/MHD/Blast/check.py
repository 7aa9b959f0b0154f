"""A blast at low β must keep its pressure positive and its field solenoidal, and must not depend
on the geometry of the grid."""

import numpy as np
import pytest

from halfmoon import Snapshot
from halfmoon.checks import Check, main
from halfmoon.magnetic import divergence_error


def energies(state: Snapshot) -> tuple[float, float, float]:
    """Thermal, kinetic and magnetic."""
    kinetic = state["rho"] * sum(state[f"vx{d}"] ** 2 for d in (1, 2, 3)) / 2
    magnetic = sum(state[f"Bx{d}"] ** 2 for d in (1, 2, 3)) / 2
    volume = state.grid.volumes()
    return (state["prs"] * volume).sum() / 0.4, (kinetic * volume).sum(), (magnetic * volume).sum()


@pytest.mark.parametrize("grids", ["cartesian-polar", "cylindrical-spherical"])
def test_two_grids(check: Check, grids: str) -> None:
    shares = []
    for name, axes in zip(grids.split("-"), check.figure(grids, 1, 2), strict=True):
        cells = (96 if name == "cartesian" else 48) * (2 if check.full else 1)
        out = check.run(None if name == "cartesian" else name, flags=["-xres", cells])
        first, last = out[0], out[-1]
        gains = np.subtract(energies(last), energies(first)) / energies(first)[0]
        shares.append(gains)
        check.above(f"{name}: least pressure", last["prs"].min(), 1e-300)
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
    check.record("rho", out[-1]["rho"], rtol=1e-5)


if __name__ == "__main__":
    main(__file__)
