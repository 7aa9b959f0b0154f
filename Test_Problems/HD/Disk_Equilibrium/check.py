"""A disk in equilibrium must stay there for 20 orbits, also if it is ten scale heights tall."""

import numpy as np
import pytest

from halfmoon import Output
from halfmoon.checks import Check, main


def departures(out: Output, sound_speed: float) -> tuple[float, float]:
    """Over all outputs: the largest relative L1 change of the density, and the largest
    mass-weighted rms Mach number of the meridional flow."""
    volume = out.grid.volumes()
    start = out[0]["rho"]
    change = max((abs(s["rho"] - start) * volume).sum() / (start * volume).sum() for s in out)
    speed2 = max(np.average(s["vx1"] ** 2 + s["vx2"] ** 2, weights=s["rho"] * volume) for s in out)
    return change, np.sqrt(speed2) / sound_speed


@pytest.mark.parametrize("gas", ["ideal", "isothermal"])
def test_stays(check: Check, gas: str) -> None:
    settings: dict[str, object] = {"TEMPERATURE_SLOPE": -1 if gas == "ideal" else 0}
    if check.full:
        settings |= {"X1-grid": "1 0.7 96 l+ 1.5", "X2-grid": "1 1.2707963268 192 u 1.8707963268"}
    out = check.run(None if gas == "ideal" else gas, settings=settings)
    change, mach = departures(out, 0.1)
    check.above("orbits", out[-1].time / (2 * np.pi), 19.999)
    check.below("change of the density", change, 3e-3)
    check.below("meridional Mach number", mach, 1.5e-3)
    check.record("rho", out[-1]["rho"])


@pytest.mark.parametrize("gas", ["ideal", "isothermal"])
def test_ten_scale_heights(check: Check, gas: str) -> None:
    """Sound from the midplane grows as ρ^(-1/2) on its way up and shocks above five scale heights.
    Ideal gas keeps that heat and forms a thin corona, so only the body of the disk is judged."""
    defines = {"EOS": "ISOTHERMAL", "ISOTHERMAL_GAS": 1} if gas == "isothermal" else {}
    settings: dict[str, object] = {} if check.full else {"tstop": 8 * np.pi}
    if gas == "isothermal":  # needs no floors
        settings |= {"density_floor": "", "pressure_floor": ""}
    out = check.run("tall", defines=defines, settings=settings)
    first, last = out[0], out[-1]
    change, mach = departures(out, 0.05)
    check.above("decades of density", np.log10(first["rho"].max() / first["rho"].min()), 21.7)
    check.below("change of the density", change, 0.02)
    check.below("meridional Mach number", mach, 0.02)
    check.record("rho", last["rho"], rtol=1e-3)

    column, speed = check.figure(f"tall_{gas}", 1, 2)
    height = (np.pi / 2 - last.grid.x2) / 0.05
    middle = last.grid.shape[0] // 2
    column.semilogy(height, first["rho"][middle], "k", height, last["rho"][middle], ".")
    column.set(xlabel="latitude / h", ylabel="density")
    mesh = speed.pcolormesh(
        last.grid.x1, height, np.hypot(last["vx1"], last["vx2"]).T / 0.05, norm="log"
    )
    speed.figure.colorbar(mesh, label="meridional Mach number")
    speed.set(xlabel="r", ylabel="latitude / h")


if __name__ == "__main__":
    main(__file__)
