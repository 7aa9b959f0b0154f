"""The speed and damping of radiation-acoustic waves against their dispersion relation."""

from dataclasses import dataclass, replace

import numpy as np

from halfmoon.checks import Check, main

GAMMA = 5 / 3
WAVENUMBER = 2 * np.pi

# Near isotropy, each closure equals transport along a few direction cosines of equal weight.
COSINES = {
    "M1": np.array([-1, 1]) / np.sqrt(3),
    "HALF_MOMENT": (np.array([-1, -1, 1, 1]) + np.array([-1, 1, -1, 1]) / np.sqrt(3)) / 2,
}


@dataclass(frozen=True)
class Wave:
    closure: str
    depth: float
    energy: float = 1e-3
    light_speed: float = 1000
    reduced_speed: float = 20
    velocity_terms: bool = False
    ssp2: str = "NO"
    transport: str = "explicit"
    steps_per_cell: int = 4  # in a unit of time

    def predicted(self) -> complex:
        """ω/k of the sound wave exp(ikx - iωt) that runs to the right."""
        mu = COSINES[self.closure]
        rho, v, temperature, *rays = np.eye(3 + len(mu))
        drift = self.velocity_terms * v / self.light_speed
        emitted = [
            self.depth * (4 * self.energy * (temperature + cosine * drift) / len(mu) - ray)
            for cosine, ray in zip(mu, rays, strict=True)
        ]
        rates = [
            -1j * v,
            -1j * (rho + temperature) - mu @ emitted,
            (GAMMA - 1) * (-1j * v - self.light_speed * np.sum(emitted, axis=0)),
            *(self.reduced_speed * (-1j * mu[:, None] * rays + emitted)),
        ]
        return sound_among(1j * np.linalg.eigvals(np.array(rates)))

    def measured(self, check: Check, cells: int) -> complex:
        """From the matrix that best takes the gas's Fourier amplitudes from output to output."""
        dt = 1 / (self.steps_per_cell * cells)
        settings = {
            "X1-grid": f"1 0 {cells} u 1",
            "first_dt": dt,
            "CFL_max_var": 1,
            "dbl": f"-1 {self.steps_per_cell * cells // 16} single_file",
            "reduced_c": self.reduced_speed / self.light_speed,
            "velocity_terms": "yes" if self.velocity_terms else "no",
            "transport": self.transport,
            "LIGHT_SPEED": self.light_speed,
            "RADIATION_ENERGY": self.energy,
            "DEPTH": self.depth,
        }
        defines = {"RADIATION_CLOSURE": self.closure, "RADIATION_IMEX_SSP2": self.ssp2}
        output = check.run(defines=defines, settings=settings)
        # By then the radiation's own modes have died away.
        late = [snapshot for snapshot in output[:-1] if snapshot.time > 0.7]
        modes = np.array([[np.fft.fft(s[name])[1] for name in ("rho", "vx1", "prs")] for s in late])
        propagator = np.linalg.lstsq(modes[:-1], modes[1:], rcond=1e-4)[0]
        factors = np.linalg.eigvals(propagator)
        return sound_among(1j * np.log(factors) / (WAVENUMBER * (late[1].time - late[0].time)))


def sound_among(speeds: np.typing.NDArray[np.complex128]) -> complex:
    return complex(speeds[np.argmin(abs(speeds - np.sqrt(GAMMA)))])


def judge(check: Check, label: str, wave: Wave) -> complex:
    found, exact = wave.measured(check, 384 if check.full else 96), wave.predicted()
    speed_bound, damping_bound = (1e-3, 0.01) if check.full else (4e-3, 0.04)
    print(f"{label}: ω/k = {found:.5f}, and {exact:.5f} from the dispersion relation")
    check.below(f"{label}: error of the speed", abs(found.real / exact.real - 1), speed_bound)
    check.below(f"{label}: error of the damping", abs(found.imag / exact.imag - 1), damping_bound)
    check.record(label, [found.real, found.imag], rtol=1e-5)
    return found


def test_from_thin_to_thick(check: Check) -> None:
    speed, damping = check.figure("dispersion", 1, 2)
    depths = np.geomspace(0.05, 20, 60)
    for closure, colour in (("M1", "C0"), ("HALF_MOMENT", "C1")):
        curve = np.array([Wave(closure, depth, energy=4e-3).predicted() for depth in depths])
        speed.semilogx(depths, curve.real, colour, label=closure)
        damping.semilogx(depths, -curve.imag, colour)
        for depth in (0.1, 1, 10):
            found = judge(check, f"{closure}, depth {depth}", Wave(closure, depth, energy=4e-3))
            speed.plot(depth, found.real, colour + "o")
            damping.plot(depth, -found.imag, colour + "o")
    speed.set(xlabel="ρκ/k", ylabel="Re ω/k")
    damping.set(xlabel="ρκ/k", ylabel="-Im ω/k")
    speed.legend()


def test_convergence(check: Check) -> None:
    """The implicit exchange is of first order in time, and IMEX-SSP2 of second."""
    for ssp2, least in (("NO", 1.8), ("YES", 3.4)):
        wave = Wave("HALF_MOMENT", 1, energy=4e-3, ssp2=ssp2)
        coarse, fine = (abs(wave.measured(check, n) - wave.predicted()) for n in (32, 64))
        check.above(f"RADIATION_IMEX_SSP2 {ssp2}: error on 32 over 64 cells", coarse / fine, least)


def test_radiation_pressure(check: Check) -> None:
    """Where radiation holds as much energy as the gas, the v/c terms decide the damping."""
    wave = Wave("M1", 10, energy=1, light_speed=20, velocity_terms=True)
    judge(check, "with v/c terms", wave)
    without = replace(wave, velocity_terms=False)
    judge(check, "without them", without)
    check.above("their effect", abs(without.predicted().imag / wave.predicted().imag - 1), 0.15)


def at_true_speed(depth: float, steps_per_cell: int = 4) -> Wave:
    wave = Wave("HALF_MOMENT", depth, energy=4e-3, steps_per_cell=steps_per_cell)
    print(f"step over a cell's light-crossing time: {wave.light_speed / steps_per_cell:.3g}")
    return replace(wave, transport="implicit", reduced_speed=wave.light_speed)


def test_implicit_from_thin_to_thick(check: Check) -> None:
    for depth in (0.1, 1, 10):
        judge(check, f"depth {depth}", at_true_speed(depth))


def test_implicit_order_in_time(check: Check) -> None:
    """Runs on one grid share their error in space, so their differences are errors in time."""
    coarse, middle, fine = (at_true_speed(1, steps).measured(check, 96) for steps in (4, 8, 16))
    check.between("order", np.log2(abs(coarse - middle) / abs(middle - fine)), 0.9, 1.1)


if __name__ == "__main__":
    main(__file__)
