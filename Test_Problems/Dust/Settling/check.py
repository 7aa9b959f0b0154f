"""Settling against diffusion, against the profile of Fromang & Nelson (2009)."""

import numpy as np
import pytest

from halfmoon._constants import AU
from halfmoon.checks import Check, main
from halfmoon.output import Array, Snapshot

STOKES = np.sqrt(np.pi / 8) * np.array([0.005, 0.05])


def settled(
    gas: Array, height: Array, stokes_over_alpha: float, weights: Array | float = 1
) -> Array:
    """The density of dust that has the same mass as the gas."""
    dust = gas * np.exp(-stokes_over_alpha * np.expm1(height**2 / 2))
    return np.asarray(dust * (gas * weights).sum() / (dust * weights).sum())


def errors(state: Snapshot) -> Array:
    exact = [0.01 * settled(state["rho"], state.grid.x1, x / 0.01) for x in STOKES]
    found = np.array([state["rho_dust1"], state["rho_dust2"]])
    return np.asarray(abs(found - exact).sum(axis=1) / found.sum(axis=1))


def test_a_column(check: Check) -> None:
    coarse, fine = (check.run(settings={"X1-grid": f"1 0 {n} u 4"}) for n in (64, 128))
    check.below("error with 32 cells to H", errors(fine[-1]).max(), (1 / 32) ** 2 * 3)
    check.above("order", np.log2(errors(coarse[-1]) / errors(fine[-1])).min(), 1.8)
    first, last = fine[0], fine[-1]
    check.below(
        "change of the mass", abs(last["rho_dust2"].sum() / first["rho_dust2"].sum() - 1), 1e-11
    )
    check.above("least density", min(s["rho_dust2"].min() for s in fine), 1e-300)
    check.record("dust", coarse[-1]["rho_dust2"])
    axes = check.figure("column")
    for n, stokes in enumerate(STOKES, 1):
        axes.semilogy(last.grid.x1, last[f"rho_dust{n}"], ".")
        axes.semilogy(last.grid.x1, 0.01 * settled(last["rho"], last.grid.x1, stokes / 0.01), "k-")
    axes.set(xlabel="z/H", ylabel="ρ of the dust", ylim=(1e-20, 0.1))


def test_dust_leaves_the_top_without_slowing_the_run(check: Check) -> None:
    """Without turbulence all of it falls, at up to four times the speed of sound."""
    output = check.run(settings={"ALPHA": 0, "tstop": 300, "dbl": "30 -1 single_file"})
    dust = np.array([s["rho_dust2"] for s in output])
    check.above("least density", dust.min(), 1e-300)
    check.below("change of the mass", abs(dust.sum(axis=1) / dust[0].sum() - 1).max(), 1e-12)
    check.above("share in the first cell", dust[-1, 0] / dust[-1].sum(), 0.99)
    check.above("last step over the gas's own", output[-1].dt / (0.4 * 4 / 64), 0.5)


@pytest.mark.parametrize(
    ("motion", "profile", "thermal"),
    [
        ("fluid", "mixed", "isothermal"),
        ("fluid", "settled", "cooling"),
        ("gas", "settled", "isothermal"),
    ],
)
def test_a_disk(check: Check, motion: str, profile: str, thermal: str) -> None:
    """In physical units. The fluid gets there by itself, or stays there."""
    settings = {"disk_shape": "axisymmetric", "X1-grid": "1 0.8 32 l+ 1.25", "tstop": 30}
    settings |= {"X2-grid": f"1 {np.pi / 2 - 0.15} 48 u {np.pi / 2}", "disk_thermal": thermal}
    settings |= {"dust_to_gas": 1e-4, "stokes_number": "", "grain_size": 2, "grain_density": 1}
    settings |= {"dust_alpha": 0.02, "dust_motion": motion, "dust_profile": profile}
    settings |= {"surface_density": "100 0", "damping_radii": "0.8 1.25"}
    defines = {"DUST_FLUID": "YES" if motion == "fluid" else "NO"}
    output = check.run(
        folder=check.folder.parent / "Radial_Drift", defines=defines, settings=settings
    )
    last = output[-1]
    assert output.units.length == pytest.approx(AU)
    gas, dust = last["rho"][16], last["rho_dust1"][16]
    height = np.sqrt(2 * np.log(gas.max() / gas) + (np.cos(last.grid.x2[-1]) / 0.05) ** 2)
    exact = settled(gas, height, np.pi / 2 * 2 / 100 / 0.02)
    check.below("error", abs(dust / dust.sum() - exact / exact.sum()).sum(), 0.02)
    if profile == "settled":
        ratio = output[0].surface_density("rho_dust1") / output[0].surface_density()
        check.below("error of the columns' first ratio", abs(ratio / 1e-4 - 1).max(), 1e-12)


if __name__ == "__main__":
    main(__file__)
