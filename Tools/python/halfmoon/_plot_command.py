"""Turns the options of `halfmoon plot` into one figure or movie."""

from argparse import Namespace
from pathlib import Path

from halfmoon import Error
from halfmoon._movie import write_movie
from halfmoon._panels import Style
from halfmoon._plot import plot, plot_spectrum
from halfmoon._plot_planets import plot_planets
from halfmoon._view import View
from halfmoon.output import Output, load

_CONTRADICTIONS = {
    "planets": ("spectrum", "change", "profile", "movie", "number", "log_radius"),
    "spectrum": ("change", "profile", "movie"),
    "movie": ("number",),
}


def _refuse_contradictions(args: Namespace) -> None:
    given = {name for name, value in vars(args).items() if value is not None and value is not False}
    for option, others in _CONTRADICTIONS.items():
        for other in others:
            if {option, other} <= given:
                raise Error(f"--{option} cannot be combined with --{other.replace('_', '-')}")
    if args.planets and args.variables:
        raise Error(f"--planets cannot be combined with variables: {' '.join(args.variables)}")


def draw(args: Namespace) -> Path:
    """Returns the file that it wrote."""
    _refuse_contradictions(args)
    chosen: Path | None = args.output
    folder: Path = args.out
    if args.planets:
        file = chosen or folder / "planets.png"
        plot_planets(Output(folder), file, code_units=args.code_units)
        return file
    snapshot = load(folder, -1 if args.number is None else args.number)
    view = View(snapshot, code_units=args.code_units)
    style = Style(log_radius=args.log_radius, change=args.change, profile=args.profile)
    kind = "_".join(x for x in ("spectrum", "profile", "change") if getattr(args, x)) or "plot"
    name = "movie.gif" if args.movie else f"{kind}.{snapshot.number:04d}.png"
    file = chosen or folder / name
    if args.spectrum:
        plot_spectrum(view, args.spectrum, file)
    elif args.movie:
        write_movie(view, args.variables, file, style)
    else:
        plot(view, args.variables, file, **vars(style))
    return file
