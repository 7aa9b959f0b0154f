"""Two planets over 1000 turns, against SciPy's integrator and the conservation laws."""

import numpy as np
from scipy.integrate import solve_ivp

from halfmoon._constants import AU, GRAVITY, SOLAR_MASS, YEAR
from halfmoon.checks import Check, main
from halfmoon.output import Array

GM = GRAVITY * SOLAR_MASS * YEAR**2 / AU**3


def three_bodies(_time: float, state: Array, masses: Array) -> Array:
    """Newton's equations in the inertial frame, with places and velocities as complex numbers."""
    ways = state[None, :3] - state[:3, None]
    cubes = abs(ways) ** 3 + np.eye(3)
    return np.concatenate([state[3:], GM * (masses * ways / cubes).sum(axis=1)])


def test_two_planets(check: Check) -> None:
    planets = check.run(settings={"corotate": "no"}).planets
    times = planets[0].time
    masses = np.array([1, *(p.mass[0] for p in planets)])
    places = np.array([0 * times, *(p.x + 1j * p.y for p in planets)])
    velocities = np.array([0 * times, *(p.vx + 1j * p.vy for p in planets)])
    velocities -= masses @ velocities / masses.sum()

    energy = masses @ abs(velocities) ** 2 / 2
    for a, b in ((0, 1), (0, 2), (1, 2)):
        energy -= GM * masses[a] * masses[b] / abs(places[a] - places[b])
    spin = masses @ (places.conj() * velocities).imag
    check.above("turns", times[-1] * np.sqrt(GM) / (2 * np.pi), 1000)
    check.below("change of the energy", abs(energy / energy[0] - 1).max(), 1e-9)
    check.below("change of the angular momentum", abs(spin / spin[0] - 1).max(), 1e-11)

    start = np.concatenate([places[:, 0], velocities[:, 0]])
    exact = solve_ivp(
        three_bodies, times[[0, -1]], start, "DOP853", times, args=(masses,), rtol=1e-12, atol=1e-14
    ).y
    check.below(
        "distance from SciPy's planets [au]", abs(exact[:3] - exact[0] - places).max(), 1e-5
    )
    check.above("swing of the outer eccentricity", np.ptp(planets[1].eccentricity), 0.01)

    axes = check.figure("eccentricities")
    for number, planet in enumerate(planets, start=1):
        axes.plot(times, planet.eccentricity, label=f"planet {number}")
    axes.set(xlabel="t [years]", ylabel="eccentricity")
    axes.legend()


def test_fixed_orbits_obey_kepler(check: Check) -> None:
    """Also while the planets grow, and seen from the frame that turns with the first."""
    settings = {"planet_motion": "fixed", "planet_eccentricity": "0.4 0.6", "tstop": 5}
    settings |= {"planet_growth": 2, "planet_start": "0 1", "planet_log": 1}
    planets = check.run(settings=settings).planets
    times = planets[0].time
    frame = np.sqrt(GM * (1 + planets[0].mass[-1]))
    for planet, start, axis, eccentricity in zip(
        planets, (0, 1), (1, 1.83), (0.4, 0.6), strict=True
    ):
        place = (planet.x + 1j * planet.y) * np.exp(1j * frame * times)
        first = [0, place[0], 1e30, 0, planet.vx[0] + 1j * planet.vy[0], 0]
        masses = np.array([1 + planet.mass[-1], 0, 0])
        exact = solve_ivp(
            three_bodies, (0, 5), first, "DOP853", times, args=(masses,), rtol=1e-12, atol=1e-14
        ).y
        check.below("distance from Newton's orbit", abs(exact[1] - place).max(), 1e-8)
        check.below("error of the semi-major axis", abs(planet.semi_major_axis - axis).max(), 1e-12)
        check.below(
            "error of the eccentricity", abs(planet.eccentricity - eccentricity).max(), 1e-12
        )
        grown = np.sin(np.pi / 2 * np.clip((times - start) / 2, 0, 1)) ** 2
        check.below("error of the growth", abs(planet.mass / planet.mass[-1] - grown).max(), 1e-12)
    check.below(
        "error of the outer azimuth at the start",
        abs(np.angle(planets[1].x[0] + 1j * planets[1].y[0]) - 1),
        1e-12,
    )


if __name__ == "__main__":
    main(__file__)
