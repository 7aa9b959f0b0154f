"""Judges whether a RADMC-3D model can be meant as it is written."""

from collections.abc import Iterator

import numpy as np

from halfmoon import Error
from halfmoon._constants import AU, BOLTZMANN, LIGHT_SPEED, MICRON, PLANCK, SOLAR_RADIUS
from halfmoon._opacity import planck
from halfmoon._radmc3d import EQUATOR, Model, Star
from halfmoon.output import Array

_STEFAN_BOLTZMANN = 5.67051e-5
_SOLAR_LUMINOSITY = 3.828e33
_MEAN_PHOTON_ENERGY = 3.83223  # hν/kT, averaged over a blackbody's energy
_SMALLEST_STAR = 1e5  # cm
_SMALLEST_USUAL_STAR = 2e9
_USUAL_LUMINOSITIES = (1e-7, 1e7)  # in the Sun's
_HOTTEST_DUST = 3000  # K
_DENSEST_DUST = 1e-3  # g/cm³
# A blackbody that is cut off at this share of its peak in νL_ν lacks 1 to 3 % of its light.
_CUT_OFF = 0.1
_TOLERATED_LOSS = 0.05
_SPECTRUM_UNITS = "the spectrum must be F_ν at 1 pc, in erg/s/cm²/Hz"


def _shares(wavelength: Array, spectrum: Array) -> Array:
    """The energy that belongs to each wavelength of a spectrum per unit frequency."""
    steps = abs(np.diff(LIGHT_SPEED / MICRON / wavelength))
    return np.asarray(spectrum * (np.append(steps, 0) + np.append(0, steps)) / 2)


def _blackbody(temperature: float) -> tuple[Array, Array]:
    """Wavelengths that cover it, and the energy of each."""
    wavelength = np.geomspace(300, 3e6, 1000) / temperature
    return wavelength, _shares(wavelength, planck(wavelength, temperature))


def _share_outside(light: tuple[Array, Array], covered: Array) -> float:
    wavelength, energy = light
    outside = (wavelength < 0.999 * covered[0]) | (wavelength > 1.001 * covered[-1])
    return float(energy[outside].sum() / energy.sum())


def _luminosity(star: Star, wavelength: Array) -> float:
    if star.luminosity is not None:
        return float(_shares(wavelength, star.luminosity).sum())
    return 4 * np.pi * star.radius**2 * _STEFAN_BOLTZMANN * (star.temperature or 0) ** 4


def _colour_temperature(wavelength: Array, energy: Array) -> float:
    frequency = np.average(LIGHT_SPEED / MICRON / wavelength, weights=energy)
    return float(PLANCK * frequency / (_MEAN_PHOTON_ENERGY * BOLTZMANN))


def _black_grain(luminosity: float, radius: float) -> float:
    """Its temperature in undimmed starlight."""
    return float((luminosity / (16 * np.pi * _STEFAN_BOLTZMANN * radius**2)) ** 0.25)


def _span(wavelength: Array) -> str:
    return f"the wavelengths, {wavelength[0]:.4g} to {wavelength[-1]:.4g} micron,"


def _blackbody_doubts(model: Model, star: Star) -> Iterator[str]:
    size = f"{model.places['radius']}: the star's radius is {star.radius:g} cm"
    if star.radius < _SMALLEST_STAR:
        raise Error(f"{size}; it must be in cm, and a solar radius is {SOLAR_RADIUS:g} cm")
    if star.radius < _SMALLEST_USUAL_STAR:
        yield f"{size}, or {star.radius / SOLAR_RADIUS:.2g} solar radii; is it in cm?"


def _spectrum_doubts(model: Model, spectrum: Array, luminosity: float) -> Iterator[str]:
    wavelength, place = model.wavelength, model.places["light"]
    colour = _colour_temperature(wavelength, _shares(wavelength, spectrum))
    if (hottest := _black_grain(luminosity, model.edges[0][0])) > colour:
        raise Error(
            f"{place}: {luminosity / _SOLAR_LUMINOSITY:.3g} solar luminosities would heat the "
            f"grid's inner edge to {hottest:.3g} K, above the {colour:.4g} K of the star's colour; "
            f"{_SPECTRUM_UNITS}, and the radii of {model.places['r']} in cm"
        )
    per_log = spectrum / wavelength
    for end in np.flatnonzero(spectrum)[[0, -1]]:
        if (level := per_log[end] / per_log.max()) > _CUT_OFF:
            yield (
                f"{place}: the spectrum ends at {wavelength[end]:.4g} micron with {level:.0%} of "
                "its peak in νL_ν; the light beyond is missing"
            )


def _star_doubts(model: Model, star: Star, luminosity: float) -> Iterator[str]:
    inner, places = model.edges[0][0], model.places
    if inner < 0.999 * star.radius:
        raise Error(
            f"{places['r']}: the grid starts at r = {inner:g} cm, inside the star, whose radius is "
            f"{star.radius:g} cm in {places['radius']}; both must be in cm, and 1 au is {AU:.4g} cm"
        )
    if star.luminosity is None:
        yield from _blackbody_doubts(model, star)
    else:
        yield from _spectrum_doubts(model, star.luminosity, luminosity)
    if (
        not _USUAL_LUMINOSITIES[0]
        < (suns := luminosity / _SOLAR_LUMINOSITY)
        < _USUAL_LUMINOSITIES[1]
    ):
        units = "the temperature must be in K" if star.luminosity is None else _SPECTRUM_UNITS
        yield f"{places['light']}: the star has {suns:.3g} solar luminosities; {units}"
    if (hottest := _black_grain(luminosity, inner)) > _HOTTEST_DUST:
        yield f"{places['r']}: starlight heats the inner edge to {hottest:.0f} K, too hot for dust"


def _coverage_doubts(model: Model, star: Star, luminosity: float) -> Iterator[str]:
    """Beyond the wavelengths of the model or of a table, opacities are only extrapolated."""
    starlight = (
        _blackbody(star.temperature or 0)
        if star.luminosity is None
        else (model.wavelength, _shares(model.wavelength, star.luminosity))
    )
    if _share_outside(starlight, model.wavelength) > 0.99:
        raise Error(
            f"{model.places['wavelength']}: {_span(model.wavelength)} miss the light of the "
            f"{star.temperature:g} K star in {model.places['light']}; are they in micron?"
        )
    outer = _black_grain(luminosity, model.edges[0][-1])
    lights = {"starlight": starlight, f"emission of dust at {outer:.3g} K": _blackbody(outer)}
    ranges = {model.places["wavelength"]: model.wavelength}
    ranges |= {table.place: table.wavelength for table in model.opacities.values()}
    for place, covered in ranges.items():
        for name, light in lights.items():
            if (lost := _share_outside(light, covered)) > _TOLERATED_LOSS:
                yield (
                    f"{place}: {_span(covered)} miss {lost:.0%} of the {name}; "
                    "the opacity there is extrapolated"
                )


def _sky_doubts(model: Model) -> Iterator[str]:
    if model.sky is None:
        return
    intensity = _shares(model.wavelength, model.sky).sum()
    if (temperature := (np.pi * intensity / _STEFAN_BOLTZMANN) ** 0.25) > _HOTTEST_DUST:
        yield (
            f"{model.places['sky']}: the sky heats a black grain to {temperature:.3g} K; "
            "its spectrum must be I_ν in erg/s/cm²/Hz/sr"
        )


def _grid_doubts(model: Model) -> Iterator[str]:
    _, theta, phi = model.edges
    if theta[-1] < EQUATOR or theta[0] > EQUATOR:
        yield (
            f"{model.places['θ']}: θ spans {theta[0]:.6g} to {theta[-1]:.6g} and does not reach "
            f"the equator, so nothing is mirrored and light leaves there; π/2 is {EQUATOR}"
        )
    if (span := phi[-1] - phi[0]) < 2 * np.pi - 1e-2:
        yield (
            f"{model.places['φ']}: φ spans only {span:.4g}. This wedge is taken as periodic; "
            "RADMC-3D lets light leave through its sides, and finds it colder"
        )
    if (densest := model.density.max()) > _DENSEST_DUST:
        yield f"{model.places['density']}: the dust density reaches {densest:g}; is it in g/cm³?"


def doubts_about(model: Model) -> list[str]:
    """What is implausible in a model from `read_model`. What is impossible raises an Error."""
    assert model.star is not None
    luminosity = _luminosity(model.star, model.wavelength)
    return [
        *_star_doubts(model, model.star, luminosity),
        *_coverage_doubts(model, model.star, luminosity),
        *_sky_doubts(model),
        *_grid_doubts(model),
    ]
