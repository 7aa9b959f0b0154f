"""A radiating MHD blast conserves the modified total energy and momentum."""

import numpy as np
import pytest

from halfmoon.checks import Check, main
from halfmoon.output import Array, Output, Snapshot

GAMMA = 5 / 3
LIGHT_SPEED = 1000
REDUCED_SPEED = 100
RADIATION_CONSTANT = 1e-4
RATIO = LIGHT_SPEED / REDUCED_SPEED

CASES = {
    "M1": ("M1", "no", "NO"),
    "M1 with v/c terms": ("M1", "yes", "NO"),
    "half moments": ("HALF_MOMENT", "no", "NO"),
    "half moments with SSP2": ("HALF_MOMENT", "no", "YES"),
    "quadrants": ("QUADRANT", "no", "NO"),
}


def grid(cells: int) -> dict[str, object]:
    return {f"X{axis}-grid": f"1 -0.5 {cells} u 0.5" for axis in (1, 2)}


def blast(check: Check, case: tuple[str, str, str], settings: dict[str, object]) -> Output:
    closure, velocity_terms, ssp2 = case
    return check.run(
        defines={"RADIATION_CLOSURE": closure, "RADIATION_IMEX_SSP2": ssp2},
        settings=settings | {"velocity_terms": velocity_terms},
    )


def energy(state: Snapshot) -> float:
    ordered = sum(state["rho"] * state[f"vx{n}"] ** 2 + state[f"Bx{n}"] ** 2 for n in (1, 2, 3))
    return float(np.mean(state["prs"] / (GAMMA - 1) + ordered / 2 + RATIO * state["enr"]))


def momentum(state: Snapshot) -> Array:
    parts = [state["rho"] * state[f"vx{n}"] + state[f"fr{n}"] / REDUCED_SPEED for n in (1, 2, 3)]
    return np.asarray(np.mean(parts, axis=(1, 2)))


def test_conservation(check: Check) -> None:
    panels = check.figure("blast", 2, 3)
    columns = dict(zip(("M1", "half moments", "quadrants"), panels.T, strict=True))
    for label, case in CASES.items():
        first, last = blast(check, case, grid(128 if check.full else 32))
        check.below(f"{label}: change of energy", abs(energy(last) / energy(first) - 1), 1e-12)
        check.report(f"{label}: change of momentum", abs(momentum(last) - momentum(first)).max())
        divergence = np.diff(last["Bx1s"], axis=0) + np.diff(last["Bx2s"], axis=1)
        check.below(f"{label}: div B times the cell width", abs(divergence).max(), 1e-12)
        # Far more than the bound above passes through the radiation.
        radiated = RATIO * np.mean(last["enr"] - first["enr"]) / energy(first)
        check.above(f"{label}: share of the energy that radiation has gained", radiated, 1e-4)
        check.record(f"{label}: rho", last["rho"])
        check.record(f"{label}: enr", last["enr"])
        for axes, name in zip(columns.get(label, ()), ("rho", "temp"), strict=False):
            image = axes.pcolormesh(last.grid.x1, last.grid.x2, last[name].T)
            axes.set(title=f"{label}: {name}", aspect=1)
            axes.figure.colorbar(image)


def test_momentum_in_warm_gas(check: Check) -> None:
    """Only a front that runs into the dark has its flux cut to a physical one, at some momentum."""
    for label, case in CASES.items():
        first, last = blast(check, case, grid(16) | {"AMBIENT": 15, "tstop": 0.02})
        drift = abs(momentum(last) - momentum(first)).max()
        check.below(f"{label}: change of momentum", drift, 1e-12)


def test_transparent_gas_ignores_the_radiation(check: Check) -> None:
    coupled = check.run(settings=grid(16) | {"OPACITY": 0})[-1]
    alone = check.run(defines={"RADIATION": "NO"}, settings=grid(16))[-1]
    for name in ("rho", "prs", "vx1", "Bx2"):
        check.below(f"difference in {name}", abs(coupled[name] - alone[name]).max(), 1e-10)


@pytest.mark.parametrize("field", [0, 10])
def test_magnetic_energy_is_not_radiated(check: Check, field: float) -> None:
    """Uniformly hot gas cools until its heat and the radiation share what they had."""
    settings = grid(8) | {"FIELD": field, "BLAST_SIZE": 1, "OPACITY": 1000, "tstop": 0.02}
    last = check.run(settings=settings)[-1]
    heat = 20 / (GAMMA - 1) + RATIO * RADIATION_CONSTANT * 0.5**4
    roots = np.roots([RATIO * RADIATION_CONSTANT, 0, 0, 1 / (GAMMA - 1), -heat])
    temperature = roots[abs(roots.imag) < 1e-9].real.max()
    check.below("error of the temperature", abs(last["temp"] / temperature - 1).max(), 1e-8)


if __name__ == "__main__":
    main(__file__)
