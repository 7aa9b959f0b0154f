"""`halfmoon plot --planets`: the orbits, masses and torques of the planets against time."""

from pathlib import Path

from matplotlib.figure import Figure

from halfmoon import Error
from halfmoon._constants import AU, JUPITER_MASS, YEAR
from halfmoon._figure_text import show_as_typed, without_tex
from halfmoon._planet_table import PLANET_FILE, read_planet_table
from halfmoon._sheet import save
from halfmoon._view import View
from halfmoon.output import Output, Units


def _scales(units: Units | None, star_mass: float | None) -> dict[str, tuple[float, str]]:
    """The factor and the label of each member of a planet that is drawn."""
    scales = {
        "time": (1.0, "t"),
        "semi_major_axis": (1.0, "semi-major axis"),
        "eccentricity": (1.0, "eccentricity"),
        "mass": (1.0, "mass [star masses]"),
        "torque": (1.0, "specific torque"),
    }
    if units:
        scales["time"] = units.time / YEAR, "t [yr]"
        scales["semi_major_axis"] = units.length / AU, "semi-major axis [au]"
        scales["torque"] = (units.velocity * YEAR / AU) ** 2, "specific torque [au²/yr²]"
    if units and star_mass:
        scales["mass"] = star_mass / JUPITER_MASS, "mass [Jupiter masses]"
    return scales


def _units(output: Output, star_mass: float | None) -> Units | None:
    try:
        return View(output[-1]).units
    except (Error, IndexError):  # the table needs no snapshots, which may be vtk files
        return output.units if star_mass else None


@without_tex()
def plot_planets(output: Output, file: Path, *, code_units: bool = False) -> None:
    table = read_planet_table(output.folder)
    if not table.planets:
        lack = "no rows in its" if (output.folder / PLANET_FILE).is_file() else "no"
        raise Error(f"--planets needs a run with planets: {output.folder} has {lack} {PLANET_FILE}")
    scales = _scales(None if code_units else _units(output, table.star_mass), table.star_mass)
    time_factor, time_label = scales.pop("time")

    figure = Figure(figsize=(9.6, 6.4), layout="constrained")
    panels = figure.subplots(2, 2, sharex=True)
    for axes, (member, (factor, label)) in zip(panels.flat, scales.items(), strict=True):
        for number, planet in enumerate(table.planets, start=1):
            time, values = time_factor * planet.time, factor * getattr(planet, member)
            axes.plot(time, values, ".-" if len(time) <= 100 else "-", label=f"planet {number}")
        axes.set(ylabel=label)
        axes.ticklabel_format(axis="y", useOffset=False)
    for axes in panels[-1]:
        axes.set(xlabel=time_label)
    show_as_typed(figure.suptitle(""), output.folder.resolve().name)
    if len(table.planets) > 1:
        figure.legend(
            handles=panels[0, 0].lines, loc="outside lower center", ncols=6, frameon=False
        )
    save(figure, file)
