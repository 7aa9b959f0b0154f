"""Split diffusion and the entropy switch together with planets, dust and orbital advection."""

import numpy as np
import pytest

from test_disk_restarts import FLAT, FLAT_FIELD, GRAINS, LOOP, READY

DISK = FLAT | GRAINS | {"X1-grid": "1 8 48 l+ 30", "X2-grid": f"1 0 128 u {2 * np.pi}"}
DISK |= {"disk_noise": 0, "alpha_viscosity": 0.1, "tstop": 20}
DISK |= {"planet_mass": 0.3, "planet_orbit": 15, "planet_smoothing": 2}


@pytest.mark.parametrize(
    ("thermal", "defines"),
    [
        ("isothermal", {"VISCOSITY": "RK_LEGENDRE"}),
        ("cooling", {"VISCOSITY": "RK_LEGENDRE"}),
        ("cooling", {"ENTROPY_SWITCH": "SELECTIVE"}),
    ],
)
def test_a_viscous_disk_does_not_depend_on_the_method(check, thermal, defines):
    disk = DISK | {"disk_thermal": thermal}
    usual, other = (check.run(folder=READY, defines=x, settings=disk)[-1] for x in ({}, defines))
    weaker = check.run(folder=READY, settings=disk | {"alpha_viscosity": 0.05})[-1]
    for name in {"rho", "temp", "vx1"} & set(usual):
        distance, effect = (abs(x[name] - usual[name]).mean() for x in (other, weaker))
        assert distance < 0.1 * effect, name


@pytest.mark.parametrize("method", ["EXPLICIT", "RK_LEGENDRE"])
def test_a_loop_diffuses_alike_with_orbital_advection(check, method):
    settings = FLAT_FIELD | {"X1-grid": "1 0.5 48 u 1.5", "X2-grid": f"1 0 256 u {2 * np.pi}"}
    settings |= {"tstop": 0.4, "ohmic_diffusivity": 0.01}
    shifted, plain = (
        check.run(
            folder=LOOP, defines={"RESISTIVITY": method, "ORBITAL_ADVECTION": x}, settings=settings
        )
        for x in ("YES", "NO")
    )
    assert abs(plain[-1]["Bx1"]).max() < 0.8 * abs(plain[0]["Bx1"]).max()
    assert abs(shifted[-1]["Bx1"] - plain[-1]["Bx1"]).sum() < 0.02 * abs(plain[-1]["Bx1"]).sum()
