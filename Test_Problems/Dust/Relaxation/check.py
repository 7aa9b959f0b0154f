"""Gas, dust and radiation in one cell against their ODE, and a wave against its linear decay."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from halfmoon._constants import ATOMIC_MASS, BOLTZMANN, LIGHT_SPEED, MICRON
from halfmoon._opacity import planck
from halfmoon.checks import Check, main
from halfmoon.output import Array, Output

RHO, MOLECULE = 1e-13, 2.35 * ATOMIC_MASS
CAPACITY = RHO * BOLTZMANN / MOLECULE / 0.4
RADIATION_CONSTANT = 7.56591e-15
TABLES = {"gray.txt": lambda micron: 100 + 0 * micron, "sloped.txt": lambda micron: 1e3 / micron}
TRANSPORTS = ["explicit", "implicit"]


def collisions(temperature: float, ratio: float, size: float) -> float:
    """The power per volume and kelvin."""
    speed = np.sqrt(8 * BOLTZMANN * temperature / (np.pi * MOLECULE))
    return float(2 * BOLTZMANN * RHO / MOLECULE * speed * 3 * ratio * RHO / (4 * size * 3))


@dataclass(frozen=True)
class Box:
    species: tuple[tuple[str, float, float], ...]  # the table, the ratio and the size
    edges: tuple[float, ...] = ()  # between the groups, in micron
    gas_absorption: float = 0
    accommodation: float = 1

    def settings(self) -> dict[str, object]:
        return {
            "opacity_table": " ".join(f"{table} {ratio}" for table, ratio, _ in self.species),
            "grain_size": " ".join(str(size) for *_, size in self.species),
            "group_edges": " ".join(str(LIGHT_SPEED / MICRON / x) for x in self.edges),
            "gas_absorption": self.gas_absorption,
            "dust_accommodation": self.accommodation,
        }

    def bands(self, temperature: float, opacity=TABLES["gray.txt"]) -> tuple[Array, Array]:
        """Each group's blackbody energy, and its Planck mean."""
        ends = np.log([3e3, *self.edges, 0.1])
        micron = np.exp(np.linspace(ends[:-1], ends[1:], 200))
        energy = 4 * np.pi * planck(micron, temperature) / (micron * MICRON) * -np.diff(ends) / 199
        energy[[0, -1]] /= 2
        return energy.sum(axis=0), (energy * opacity(micron)).sum(axis=0) / energy.sum(axis=0)

    def grains(self, gas: float, light: Array) -> tuple[list[float], Array]:
        """Their temperatures, and the power that all matter gives each group."""
        power = LIGHT_SPEED * RHO * self.gas_absorption * (self.bands(gas)[0] - light)
        temperatures = []
        for table, ratio, size in self.species:

            def emitted(t, table=table, ratio=ratio):
                blackbody, opacity = self.bands(t, TABLES[table])
                return LIGHT_SPEED * RHO * ratio * opacity * (blackbody - light)

            grip = self.accommodation * collisions(gas, ratio, size)
            temperatures.append(
                brentq(lambda t, k=grip: emitted(t).sum() - k * (gas - t), 200, 2e3)
            )
            power += emitted(temperatures[-1])
        return temperatures, power


@cache
def exact(box: Box):
    """Against time: the gas's temperature, the radiation's, and each species'."""

    def rates(_, y):
        power = box.grains(y[0], y[1:])[1]
        return np.r_[-power.sum() / CAPACITY, power]

    first = np.r_[1500, box.bands(500)[0]]
    solution = solve_ivp(rates, (0, 4000), first, "LSODA", rtol=1e-7, atol=1e-12, dense_output=True)

    def at(time: float) -> list[float]:
        gas, *light = solution.sol(time)
        return [
            gas,
            (sum(light) / RADIATION_CONSTANT) ** 0.25,
            *box.grains(gas, np.array(light))[0],
        ]

    return at


def temperatures(output: Output) -> Array:
    dust = [name for name in output[0] if name.startswith("temp_dust")]
    light = [(state["enr"][0] / RADIATION_CONSTANT) ** 0.25 for state in output]
    return np.column_stack(
        [[s["temp"][0] for s in output], light, *([s[x][0] for s in output] for x in dust)]
    )


def error(box: Box, output: Output) -> float:
    return float(abs(temperatures(output) / [exact(box)(t) for t in output.times] - 1).max())


def energy_change(output: Output) -> float:
    energies = np.array([(state["prs"] / 0.4 + state["enr"]).sum() for state in output])
    return float(abs(energies / energies[0] - 1).max())


ONE = Box((("gray.txt", 0.01, 1e-7),))
THREE = Box(
    (("gray.txt", 0.01, 1e-6), ("sloped.txt", 1e-3, 1e-8), ("sloped.txt", 3e-3, 1e-5)),
    (10, 4, 2),
    0.05,
)
BOXES = {
    "one": ONE,
    "groups": Box((("sloped.txt", 0.003, 1e-7),), (10, 4, 2)),
    "three": THREE,
    "uncoupled": replace(THREE, accommodation=0),
}


@pytest.mark.parametrize("transport", TRANSPORTS)
@pytest.mark.parametrize("name", BOXES)
def test_one_cell(check: Check, name: str, transport: str) -> None:
    """Both schemes are of first order, and the fastest exchange takes about a hundred steps."""
    box = BOXES[name]
    settings = box.settings() | {"transport": transport}
    long, short = (check.run(settings=settings | {"first_dt": step}) for step in (4, 2))
    check.below("largest error of a temperature", error(box, short), 3e-3)
    check.between("order", np.log2(error(box, long) / error(box, short)), 0.8, 1.2)
    check.below("change of the energy", energy_change(short), 1e-12)
    axes = check.figure(f"{name}_{transport}")
    axes.plot(short.times, [exact(box)(t) for t in short.times], "k-", linewidth=0.5)
    axes.plot(short.times, temperatures(short), ".")
    axes.set(xlabel="t [s]", ylabel="T of gas, light and dust [K]")


@pytest.mark.parametrize("name", ["one", "three"])
def test_second_order_with_imex_ssp2(check: Check, name: str) -> None:
    box = BOXES[name]
    long, short = (
        error(
            box,
            check.run(
                defines={"RADIATION_IMEX_SSP2": "YES"}, settings=box.settings() | {"first_dt": step}
            ),
        )
        for step in (40, 20)
    )
    check.above("order", np.log2(long / short), 1.7)


@pytest.mark.parametrize("transport", TRANSPORTS)
def test_without_collisions_the_gas_keeps_its_heat(check: Check, transport: str) -> None:
    settings = replace(ONE, accommodation=0).settings() | {"transport": transport}
    found = temperatures(check.run(settings=settings))
    check.below("change of any temperature", abs(found / [1500, 500, 500] - 1).max(), 1e-4)


@pytest.mark.parametrize("transport", TRANSPORTS)
@pytest.mark.parametrize("name", ["groups", "three"])
@pytest.mark.parametrize("step", [20, 1e5])
def test_the_stiff_limit_is_the_shared_temperature(check: Check, name, transport, step) -> None:
    """Denser gas collides more often. Longer steps than any exchange must be stable, too."""
    box = BOXES[name]
    settings = box.settings() | {"transport": transport, "first_dt": step, "tstop": 50 * step}
    settings |= {"grain_size": 1e-8, "grain_density": 1e-6, "dbl": f"{5 * step} -1 single_file"}
    settings |= {"spectral_absorption": "yes", "implicit_tolerance": 1e-7}
    own, shared = (
        check.run(settings=settings | {"dust_temperature": x}) for x in ("own", "shared")
    )
    gap = temperatures(own) / temperatures(shared)[:, [0, 1, *[0] * len(box.species)]] - 1
    check.below("largest difference", abs(gap).max(), 1e-4)
    check.below("change of the energy", energy_change(own), 1e-12)


def decay_rate(wavenumber: float, size: float) -> float:
    """The slowest, of the gas's δT and the light's δE and flux in Eddington's approximation."""
    absorbing, blackbody = LIGHT_SPEED * RHO, 4 * RADIATION_CONSTANT * 1000**3
    series = 1 / (1 / collisions(1000, 0.01, size) + 1 / (absorbing * blackbody))
    streaming = LIGHT_SPEED * wavenumber
    rates = [
        [-series / CAPACITY, series / (CAPACITY * blackbody), 0],
        [series, -series / blackbody, -streaming],
        [0, streaming / 3, -absorbing],
    ]
    return float(-np.linalg.eigvals(rates).real.max())


@pytest.mark.parametrize("transport", TRANSPORTS)
def test_a_wave_cools_more_slowly_as_collisions_weaken(check: Check, transport: str) -> None:
    """It is 60 mean free paths long. Diffusion sets the pace first, and then the collisions do."""
    length, sizes = 60 / RHO, np.geomspace(1e-8, 1e-4, 5)
    wave = {"X1-grid": f"1 0 128 u {length}", "WAVELENGTH": length, "RIPPLE": 1e-3}
    wave |= {"GAS": 1000, "LIGHT": 1000, "transport": transport}
    expected = np.array([1 / decay_rate(2 * np.pi / length, size) for size in sizes])
    found = []
    for size, time in zip(sizes, expected, strict=True):
        steps = {"first_dt": time / 200, "tstop": 3 * time, "dbl": f"{1.5 * time} -1 single_file"}
        _, early, late = check.run(settings=wave | steps | {"grain_size": size})
        ripples = [np.cos(2 * np.pi * s.grid.x1 / length) @ s["temp"] for s in (early, late)]
        found.append((late.time - early.time) / np.log(ripples[0] / ripples[1]))
    check.below("largest error of the cooling time", abs(found / expected - 1).max(), 0.03)
    check.above("longest time over the shortest", found[-1] / found[0], 5)
    axes = check.figure(f"wave_{transport}")
    axes.loglog(sizes, expected, "k-", sizes, found, "o")
    axes.set(xlabel="grain size [cm]", ylabel="cooling time [s]")


if __name__ == "__main__":
    main(__file__)
