"""The Orszag-Tang vortex: against a spectral solution while it is smooth, and then by its symmetry,
its conserved totals, and the agreement of two schemes."""

import numpy as np
from numpy.typing import NDArray

from halfmoon import Snapshot
from halfmoon.checks import Check, main
from halfmoon.magnetic import divergence_error

Array = NDArray[np.float64]
GAMMA = 5 / 3


def spectral_density(x: Array, y: Array, time: float) -> Array:
    """Fourier derivatives and a four-stage Runge-Kutta scheme, for ρ, v and the potential. The gas
    is isentropic until the first shock."""
    k = 2j * np.pi * np.fft.fftfreq(len(x), 1 / len(x))

    def gradient(f: Array) -> Array:
        modes = np.fft.rfft2(f)
        return np.fft.irfft2([k[:, None] * modes, abs(k[: modes.shape[1]]) * 1j * modes])

    def rates(state: Array) -> Array:
        rho, v = state[0], state[1:3]
        slopes = np.array([gradient(f) for f in state])
        current = -gradient(slopes[3, 0])[0] - gradient(slopes[3, 1])[1]
        change = -(v * slopes).sum(axis=1)
        change[0] -= rho * (slopes[1, 0] + slopes[2, 1])
        change[1:3] += (current * slopes[3] - (rho * 9 / 25) ** (GAMMA - 1) * slopes[0]) / rho
        return np.asarray(change)

    a, b = 2 * np.pi * x, 2 * np.pi * y
    potential = (np.cos(b) + np.cos(2 * a) / 2) / (2 * np.pi)
    state = np.array([np.full_like(a, 25 / 9), -np.sin(b), np.sin(a), potential])
    steps = len(x) // 3
    for _ in range(steps):
        stage = state
        for fraction in (1 / 4, 1 / 3, 1 / 2, 1):
            stage = state + fraction * time / steps * rates(stage)
        state = stage
    return np.asarray(state[0])


def energy(state: Snapshot) -> float:
    ordered = sum(state["rho"] * state[f"vx{d}"] ** 2 + state[f"Bx{d}"] ** 2 for d in (1, 2, 3))
    return float((state["prs"] / (GAMMA - 1) + ordered / 2).mean())


def test_vortex(check: Check) -> None:
    size = ["-xres", 256 if check.full else 96]
    out = check.run(flags=size)
    early, last = out[1], out[-1]
    exact = spectral_density(*out.grid.mesh(), early.time)
    error = abs(early["rho"] - exact).mean() / abs(exact - 25 / 9).mean()
    check.below("early error of the density, over its change", error, 0.02)

    rho = last["rho"]
    check.below("asymmetry under a half turn", abs(rho - rho[::-1, ::-1]).max(), 1e-7)
    check.below("change of mass", abs(rho.mean() * 9 / 25 - 1), 1e-14)
    check.below("change of energy", abs(energy(last) / energy(out[0]) - 1), 1e-14)
    check.below("relative divergence", divergence_error(last), 1e-10)
    other = check.run(
        defines={"CT_EMF_AVERAGE": "UCT_HLLD", "CHAR_LIMITING": "YES"},
        settings={"Solver": "roe"},
        flags=size,
    )[-1]["rho"]
    check.below("L1 difference from Roe with UCT_HLLD", abs(other - rho).mean() / rho.mean(), 0.015)
    check.record("rho", rho, rtol=1e-5)
    for axes, name in zip(check.figure("vortex", 1, 2), ("rho", "prs"), strict=True):
        axes.imshow(last[name].T, origin="lower", extent=(0, 1, 0, 1))
        axes.set_title(name)


if __name__ == "__main__":
    main(__file__)
