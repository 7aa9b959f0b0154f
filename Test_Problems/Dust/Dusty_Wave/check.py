"""Sound in dusty gas, against the linearised equations (Benítez-Llambay, Krapp & Pessah 2019)."""

from dataclasses import dataclass

import numpy as np
import pytest
from scipy.linalg import expm

from halfmoon.checks import Check, main
from halfmoon.output import Array, Output, Snapshot


@dataclass(frozen=True)
class Mixture:
    ratios: tuple[float, ...]
    times: tuple[float, ...]
    is_carried: bool = False  # whether the dust starts with the wave too

    def settings(self) -> dict[str, str]:
        lines = {"dust_to_gas": self.ratios, "stopping_time": self.times}
        lines["CARRIED"] = (int(self.is_carried),)
        return {key: " ".join(map(str, values)) for key, values in lines.items()}

    def matrix(self, k: float) -> Array:
        """For δρ/ρ and v of the gas, and then of each species."""
        a = np.zeros((2 + 2 * len(self.ratios),) * 2, complex)
        a[0, 1] = a[1, 0] = -1j * k
        for n, (ratio, time) in enumerate(zip(self.ratios, self.times, strict=True), 1):
            v = 2 * n + 1
            a[v - 1, v] = -1j * k
            a[v, [1, v]] = np.array([1, -1]) / time
            a[1, [1, v]] += np.array([-1, 1]) * ratio / time
        return a


ONE = Mixture((1,), (1,))
FOUR = Mixture((0.1, 0.233333, 0.366667, 0.5), (0.1, 0.215443, 0.464159, 1))
STIFF = Mixture((1, 3), (1e-7, 1e-3), is_carried=True)
SIXTEEN = Mixture((0.1,) * 16, tuple(np.geomspace(1e-5, 10, 16)), is_carried=True)
IDEAL = {"EOS": "IDEAL", "IS_IDEAL": 1}


def grid(cells: int, dimensions: int = 1) -> dict[str, str]:
    settings = {f"X{n + 1}-grid": f"1 0 {cells} u 1" for n in range(dimensions)}
    sides = (f"X{n + 1}-{end}" for n in range(dimensions) for end in ("beg", "end"))
    return settings | dict.fromkeys(sides, "periodic") | {"CFL": "0.3"}


def waves(state: Snapshot, mixture: Mixture, wind: float = 0) -> tuple[Array, Array]:
    """As found and as exact, in units of the amplitude: [variable, cell]."""
    root = np.sqrt(state.grid.dimensions)
    found = []
    for n, ratio in enumerate((1, *mixture.ratios)):
        name = f"_dust{n}" if n else ""
        found += [state[f"rho{name}"] / ratio - 1, state[f"vx1{name}"] * root - wind]
    k = 2 * np.pi * root
    amplitudes = expm(mixture.matrix(k) * state.time)[:, : None if mixture.is_carried else 2].sum(
        axis=1
    )
    phase = 2 * np.pi * sum(state.grid.mesh()) - k * wind * state.time
    exact = np.multiply.outer(amplitudes, np.exp(1j * phase)).real
    return np.reshape(found, (len(found), -1)) / 1e-6, exact.reshape(len(found), -1)


def error(output: Output, mixture: Mixture, wind: float = 0) -> float:
    found, exact = waves(output[-1], mixture, wind)
    return float(abs(found - exact).mean(axis=1).max())


@pytest.mark.parametrize(
    ("mixture", "published"), [(ONE, -0.487015 + 6.18400j), (FOUR, -0.912414 + 5.493800j)]
)
def test_the_equations_have_the_published_mode(check: Check, mixture, published) -> None:
    modes = np.linalg.eigvals(mixture.matrix(2 * np.pi))
    check.below("distance to it", abs(modes - published).min(), 1e-5)


@pytest.mark.parametrize("name", ["one", "four", "stiff", "sixteen"])
def test_second_order(check: Check, name: str) -> None:
    """Also where a step is many stopping times long, and the mixture moves as one heavy gas."""
    mixture = {"one": ONE, "four": FOUR, "stiff": STIFF, "sixteen": SIXTEEN}[name]
    outputs = [check.run(settings=mixture.settings() | grid(n)) for n in (64, 128, 256)]
    errors = [error(output, mixture) for output in outputs]
    check.below("error with 256 cells", errors[-1], (2 * np.pi / 256) ** 2 * 2)
    check.above("order", np.log2(errors[0] / errors[-1]) / 2, 1.8)
    check.record("gas", outputs[0][-1]["vx1"] / 1e-6)
    axes = check.figure(f"wave_{name}")
    found, exact = np.array([waves(state, mixture) for state in outputs[0]]).swapaxes(0, 1)
    axes.plot(outputs[0].times, exact[:, 1::2, 0], "k-", linewidth=0.5)
    axes.plot(outputs[0].times, found[:, 1::2, 0], ".")
    axes.set(xlabel="t", ylabel="v of the gas and each species in the first cell")


@pytest.mark.parametrize(
    ("dimensions", "defines"),
    [(2, IDEAL), (3, {}), (1, {"TIME_STEPPING": "RK3", "RECONSTRUCTION": "PARABOLIC"})],
    ids=["2d", "3d", "parabolic"],
)
def test_second_order_in_a_wind(check: Check, dimensions: int, defines) -> None:
    defines = defines | {"DIMENSIONS": dimensions}
    settings = FOUR.settings() | {"WIND": -1.5, "tstop": 0.25}
    coarse, fine = (
        error(check.run(defines=defines, settings=settings | grid(n, dimensions)), FOUR, -1.5)
        for n in ((20, 40) if dimensions == 3 else (32, 64))
    )
    check.above("order", np.log2(coarse / fine), 1.7)


@pytest.mark.parametrize("stepping", ["RK2", "RK3"])
def test_a_shock_keeps_mass_momentum_and_energy(check: Check, stepping: str) -> None:
    """The wave is strong, and the slowest dust runs into itself."""
    mixture = Mixture((0.5, 1, 0.3), (1e-6, 0.05, 3))
    settings = mixture.settings() | grid(48, 2) | {"AMPLITUDE": 0.5, "WIND": 1, "tstop": 1}
    defines = IDEAL | {"DIMENSIONS": 2, "TIME_STEPPING": stepping}
    output = check.run(defines=defines, settings=settings)

    def totals(state: Snapshot) -> Array:
        names = ["", "_dust1", "_dust2", "_dust3"]
        rho = np.array([state[f"rho{x}"] for x in names])
        v = np.array([[state[f"vx{c}{x}"] for x in names] for c in (1, 2)])
        energy = 1.5 * state["prs"].sum() + (rho * v**2).sum() / 2
        return np.array([*rho.sum(axis=(1, 2)), *(rho * v).sum(axis=(1, 2, 3)), energy])

    check.below("their change", abs(totals(output[-1]) / totals(output[0]) - 1).max(), 1e-13)
    check.above("gain in heat", output[-1]["prs"].mean() / output[0]["prs"].mean(), 1.02)


if __name__ == "__main__":
    main(__file__)
