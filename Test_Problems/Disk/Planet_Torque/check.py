"""The torque and the wake of a light planet, and what a planet and the gas do to each other."""

import numpy as np
import pytest

from halfmoon import Output
from halfmoon._constants import AU, GRAVITY, SOLAR_MASS, YEAR
from halfmoon.checks import Check, main
from halfmoon.output import Array, Snapshot

GM = GRAVITY * SOLAR_MASS * YEAR**2 / AU**3
OMEGA = np.sqrt(GM)
ASPECT = 0.05
# The mass, over the star's, of a code unit of density and volume.
GAS_UNIT = 1e-12 * AU**3 / SOLAR_MASS
COARSE = {"disk_radii": "0.6 1.6", "disk_resolution": 3, "tstop": 2}


def scaled_torque(output: Output) -> Array:
    """Over Γ₀ = (q/h)² Σ r⁴ Ω², in which the disk's Σ is taken at 1 au."""
    planet = output.planets[0]
    return planet.torque * ASPECT**2 / (planet.mass * (100 * AU**2 / SOLAR_MASS) * OMEGA**2)


def wake_azimuth(radius: float) -> float:
    """Of the linear wave (Ogilvie & Lubow 2002)."""
    return float(np.sign(1 - radius) * 2 / (3 * ASPECT) * (radius**1.5 - 1.5 * np.log(radius) - 1))


def crest(state: Snapshot, radius: float) -> tuple[float, float]:
    """The nearest ring's radius, and the top of the parabola through its three densest cells."""
    ring = abs(state.grid.x1 - radius).argmin()
    rho, phi = state["rho"][ring], state.grid.x2
    before, top, after = np.roll(rho, 1 - rho.argmax())[:3]
    offset = (before - after) / (2 * (before - 2 * top + after))
    return state.grid.x1[ring], phi[rho.argmax()] + offset * (phi[1] - phi[0])


@pytest.mark.parametrize(("slope", "orbits"), [(0, 4), (1, 8)], ids=["uniform T", "falling T"])
def test_lindblad_torque(check: Check, slope: float, orbits: float) -> None:
    """Paardekooper et al. (2010), with Σ ∝ r^-1.5 and T ∝ r^-slope.

    A uniform temperature leaves no corotation torque. The falling one has up to +0.8, which fades
    only as the horseshoe orbits mix, in some 60 orbits.
    """
    settings: dict[str, object] = {"aspect_ratio": f"{ASPECT} {(1 - slope) / 2}"}
    if not check.full:
        settings |= {"disk_radii": "0.65 1.5", "disk_resolution": 10, "tstop": orbits}
    output = check.run(settings=settings, ranks=2 if check.full else 1)
    times, torque = output.planets[0].time, scaled_torque(output)
    expected = -(2.5 + 1.7 * slope - 0.1 * 1.5)
    check.between(
        "torque over the formula's", torque[times > 0.7 * times[-1]].mean() / expected, 0.85, 1.15
    )
    check.record("torque", torque[-1], rtol=1e-4)

    last = output[-1]
    history, wake = check.figure(f"torque_{slope}", 1, 2)
    history.plot(times, torque, times, np.full_like(times, expected), "k:")
    history.set(xlabel="t [orbits]", ylabel="Γ/Γ₀")
    change = last["rho"] / output[0]["rho"] - 1
    wake.pcolormesh(last.grid.x1, last.grid.x2, change.T, cmap="RdBu_r", vmin=-0.03, vmax=0.03)
    radii = np.linspace(0.6, 1.6, 100)
    wake.plot(radii, [wake_azimuth(r) for r in radii], "k:")
    wake.set(xlabel="R [au]", ylabel="φ", xlim=(0.6, 1.6), ylim=(-np.pi, np.pi))


def test_wake(check: Check) -> None:
    """The formula is for many scale heights from the planet, where the wave has a width of H."""
    settings = {"planet_mass": 1e-3, "disk_radii": "0.55 1.7", "disk_resolution": 8, "tstop": 3}
    last = check.run(settings=settings)[-1]
    for wanted in (0.7, 0.8, 0.9, 1.1, 1.2, 1.3):
        radius, azimuth = crest(last, wanted)
        pitch = abs(wake_azimuth(1.001 * radius) - wake_azimuth(radius)) / 0.001
        distance = abs(azimuth - wake_azimuth(radius)) / np.hypot(1, pitch) / ASPECT
        check.below(f"R = {wanted}: crest from the linear wake, in scale heights", distance, 1)


def test_torque_needs_neither_the_frame_nor_orbital_advection(check: Check) -> None:
    """A planet that ran ahead of its gas by half a step would be off by far more."""
    settings = COARSE | {"disk_resolution": 5, "tstop": 1.5}
    torques = [
        scaled_torque(
            check.run(
                defines={"ORBITAL_ADVECTION": shifts}, settings=settings | {"corotate": turns}
            )
        )[-3:].mean()
        for shifts, turns in (("YES", "yes"), ("YES", "no"), ("NO", "yes"))
    ]
    check.between("in the inertial frame", torques[1] / torques[0], 0.95, 1.05)
    check.between("without orbital advection", torques[2] / torques[0], 0.95, 1.05)


def angular_momenta(output: Output, rotation: float) -> tuple[float, float]:
    """The gains of the gas and of the planet, in star masses."""
    planet = output.planets[0]
    radius = output.grid.mesh()[0]
    gas = [
        GAS_UNIT * (s["rho"] * (s["vx2"] + rotation * radius) * radius * s.grid.volumes()).sum()
        for s in (output[0], output[-1])
    ]
    own = planet.mass * (planet.x * planet.vy - planet.y * planet.vx)
    return gas[1] - gas[0], own[-1] - own[0]


@pytest.mark.parametrize("accretion", [0, 1])
def test_migrating_planet_takes_what_the_gas_loses(check: Check, accretion: float) -> None:
    """Without indirect terms or damping, nothing else has a torque."""
    settings = COARSE | {"planet_motion": "migrating", "planet_mass": 0.1, "corotate": "no"}
    settings |= {"surface_density": "2000 -1.5", "indirect_terms": "none", "damping": "none"}
    output = check.run(settings=settings | {"planet_accretion": accretion})
    planet = output.planets[0]
    gas, own = angular_momenta(output, 0)
    check.between("planet's gain of angular momentum over the gas's loss", -own / gas, 0.99, 1.01)
    masses = [GAS_UNIT * (s["rho"] * s.grid.volumes()).sum() for s in (output[0], output[-1])]
    check.below("mass lost", abs(masses[1] + planet.accreted[-1] - masses[0]) / masses[0], 1e-12)
    if accretion:
        check.above("accreted share of the planet", planet.accreted[-1] / planet.mass[-1], 0.01)
    else:
        check.below("change of the semi-major axis", planet.semi_major_axis[-1] - 1, -1e-4)


def test_eccentricity_decays(check: Check) -> None:
    """In the time t_wave/0.78 of Tanaka & Ward (2004), which a flat disk meets to a factor 2."""
    settings = COARSE | {"planet_motion": "migrating", "planet_eccentricity": 0.02, "tstop": 6}
    planet = check.run(
        settings=settings | {"surface_density": "1000 -1.5", "disk_resolution": 4}
    ).planets[0]
    rate = -np.polyfit(planet.time, np.log(planet.eccentricity), 1)[0]
    expected = 0.78 * 2e-5 * (1000 * AU**2 / SOLAR_MASS) * OMEGA / ASPECT**4
    check.between("rate over the formula's", rate / expected, 0.5, 2)


def test_indirect_term(check: Check) -> None:
    """Far inside a planet's orbit, the star falls towards it as the gas does, up to a tide."""
    settings = COARSE | {"disk_radii": "0.1 1.2", "planet_mass": 1, "corotate": "no", "tstop": 1e-4}
    settings |= {"damping": "none", "disk_resolution": 1, "first_dt": 1e-4}
    pull = GM * 9.493e-4 * 1e-4
    for terms, expected in (("paired", 0), ("none", 1)):
        last = check.run(settings=settings | {"indirect_terms": terms})[-1]
        along_x = 2 * (last["vx1"][2] * np.cos(last.grid.x2)).mean()
        check.below(f"{terms}: error of the uniform pull", abs(along_x / pull - expected), 0.03)


@pytest.mark.parametrize("shape", ["flat", "3d"])
def test_luminosity(check: Check, shape: str) -> None:
    """It all goes into heat, half of it on the grid of a mirrored disk, and near the planet."""
    settings = COARSE | {
        "disk_shape": shape,
        "disk_resolution": 2,
        "damping": "none",
        "tstop": 0.01,
    }
    settings |= {"disk_thermal": "cooling", "cooling_beta": 1e30, "planet_mass": 1e-6}
    output = check.run(settings=settings | {"planet_luminosity": 1e27})
    first, last = output[0], output[-1]
    gain = (
        (last["prs"] - first["prs"]) / 0.4 * output.grid.volumes() * output.units.pressure * AU**3
    )
    share = gain.sum() / (1e27 * 0.01 * YEAR) * (1 if shape == "flat" else 2)
    check.between("heat over the planet's light", share, 0.995, 1.005)
    hottest = np.unravel_index(gain.argmax(), gain.shape)
    place = [axis[hottest] for axis in output.grid.mesh()]
    check.below("distance of the hottest cell", np.hypot(place[0] - 1, place[-1]), 0.04)


@pytest.mark.full
def test_torque_in_3d(check: Check) -> None:
    """Tanaka et al. (2002), for a disk of one temperature."""
    settings = {
        "disk_shape": "3d",
        "disk_radii": "0.55 1.7",
        "aspect_ratio": "0.05 0.5",
        "tstop": 6,
    }
    settings |= {"planet_smoothing": 0.2, "planet_mass": 0.005, "disk_height": 2.5}
    output = check.run(settings=settings | {"disk_resolution": 5}, ranks=2)
    times, torque = output.planets[0].time, scaled_torque(output)
    check.between(
        "torque over the formula's", torque[times > 4].mean() / -(1.364 + 0.541 * 1.5), 0.8, 1.2
    )


if __name__ == "__main__":
    main(__file__)
