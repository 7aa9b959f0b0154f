"""The streaming instability's mode linA, against the linearised equations."""

import numpy as np
from scipy.linalg import eig

from halfmoon.checks import Check, main
from halfmoon.output import Array, Snapshot

HEADWIND, RATIO, STOKES = 0.05, 3, 0.1
K = 30 / HEADWIND
PUBLISHED = 0.3480127 + 0.4190204j  # ω/Ω (Youdin & Johansen 2007), for a wave that runs outwards
FORCES = np.array([[0, 0, 2], [0, 0, 0], [-0.5, 0, 0]])
NAMES = [f"{name}{kind}" for kind in ("", "_dust1") for name in ("rho", "vx1", "vx2", "vx3")]


def steady_drift() -> tuple[Array, Array]:
    """The velocities of gas and dust at which all forces cancel."""
    drag = np.kron([[-RATIO, RATIO], [1, -1]], np.eye(3)) / STOKES
    push = np.r_[2 * HEADWIND, np.zeros(5)]
    both = np.linalg.lstsq(np.kron(np.eye(2), FORCES) + drag, -push, rcond=None)[0]
    return both[:3], both[3:]


def matrix() -> Array:
    """For δρ/ρ and δv of the gas, and then of the dust."""
    gas, dust = steady_drift()
    k, a = K * np.array([1, 1, 0]), np.zeros((8, 8), complex)
    for first, flow in ((0, gas), (4, dust)):
        own = a[first : first + 4, first : first + 4]
        own -= 1j * (k @ flow) * np.eye(4)
        own[0, 1:] -= 1j * k
        own[1:, 1:] += FORCES
    a[1:4, 0] -= 1j * k
    slip = np.zeros((3, 8))
    slip[:, 5:], slip[:, 1:4] = np.eye(3), -np.eye(3)
    a[5:] -= slip / STOKES
    a[1:4] += RATIO * slip / STOKES
    a[1:4, 4] += RATIO * (dust - gas) / STOKES
    a[1:4, 0] -= RATIO * (dust - gas) / STOKES
    return a


def amplitudes(state: Snapshot) -> Array:
    wave = np.exp(-1j * K * sum(state.grid.mesh()))
    scales = [1, 1, 1, 1, RATIO, 1, 1, 1]
    return np.array([(state[name] * wave).mean() for name in NAMES]) / scales


def test_growth_and_frequency(check: Check) -> None:
    rates, left = eig(matrix(), left=True, right=False)
    mode = rates.real.argmax()
    check.below(
        "distance of the equations' mode from linA", abs(1j * rates[mode] - PUBLISHED), 1e-4
    )
    cells = 128 if check.full else 64
    side = f"1 0 {cells} u {2 * np.pi / K}"
    output = check.run(settings={"X1-grid": side, "X2-grid": side})
    share = np.array([left[:, mode].conj() @ amplitudes(state) for state in output])
    growth = np.polyfit(output.times, np.log(abs(share)), 1)[0]
    frequency = -np.polyfit(output.times, np.unwrap(np.angle(share)), 1)[0]
    check.between("growth rate over linA's", growth / PUBLISHED.imag, 0.97, 1.03)
    check.between("frequency over linA's", frequency / PUBLISHED.real, 0.97, 1.03)
    check.record("growth", growth, rtol=1e-4)
    axes = check.figure("growth")
    axes.semilogy(output.times, abs(share / share[0]), ".")
    axes.semilogy(output.times, np.exp(PUBLISHED.imag * output.times), "k-", linewidth=0.5)
    axes.set(xlabel="Ω t", ylabel="amplitude of the mode")


if __name__ == "__main__":
    main(__file__)
