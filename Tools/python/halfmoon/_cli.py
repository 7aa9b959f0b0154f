"""The `halfmoon` command. Modules that need NumPy are imported once it is installed."""

import argparse
import re
import shlex
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from pathlib import Path

from halfmoon import Error
from halfmoon._install import (
    BUILD_PACKAGES,
    TEST_PACKAGES,
    install_python_packages,
    install_system_packages,
)
from halfmoon._launch import listing_refusals, prepare
from halfmoon._new import new_problem
from halfmoon._problem import Problem
from halfmoon._program import build_program
from halfmoon._system import say
from halfmoon._test import run_tests


def _assignment(text: str) -> tuple[str, str]:
    if not (match := re.fullmatch(r"([\w.+-]+)\s*=(.*)", text)):
        raise argparse.ArgumentTypeError(f"'{text}' is not KEY=VALUE")
    return match[1], match[2].strip()


def _count(text: str) -> int:
    if not text.isdigit() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"'{text}' is not a positive whole number")
    return int(text)


def _problem(args: Namespace) -> Problem:
    """The problem that the arguments name. A `-i FILE` moves from the flags into it."""
    ini = None
    if "-i" in args.flags[:-1]:
        at = args.flags.index("-i")
        name = Path(args.flags[at + 1])
        ini = (name if name.exists() else args.folder / name).resolve()
        del args.flags[at : at + 2]
    return Problem(args.folder.resolve(), args.config, dict(args.define), dict(args.set), ini)


def _build(args: Namespace) -> int:
    problem = _problem(args)
    with listing_refusals(problem):
        settings = build_program(problem, args.output)
    say(f"built {args.output}; it reads ./{settings.name}, or else {settings}")
    return 0


def _run(args: Namespace) -> int:
    prepare(_problem(args), args.out, args.ranks, args.flags).become()


def _check(args: Namespace) -> int:
    problem = _problem(args)
    prepare(problem, None, 1, ["-check", "-ranks", str(args.ranks), *args.flags]).become()


def _test(args: Namespace) -> int:
    install_system_packages([*BUILD_PACKAGES, *TEST_PACKAGES])
    install_python_packages("test")
    return run_tests(args.paths, args.flags, full=args.full, renew=args.renew_baselines)


def _demo(args: Namespace) -> int:
    install_system_packages(BUILD_PACKAGES)
    install_python_packages()
    from halfmoon._demo import demo

    demo(args.out, args.ranks, args.config, args.flags)
    return 0


def _new(args: Namespace) -> int:
    new_problem(args.folder, args.model, disk=args.disk)
    typed = shlex.quote(str(args.folder))
    say(f"edit the files in {args.folder}, then: halfmoon run {typed} --out OUT")
    return 0


def _compare(args: Namespace) -> int:
    install_python_packages()
    from halfmoon._compare import compare
    from halfmoon.output import load

    return compare(load(args.a, args.number), load(args.b, args.number), args.tolerance)


def _plot(args: Namespace) -> int:
    install_python_packages()
    from halfmoon._plot_command import draw

    say(f"wrote {draw(args)}")
    return 0


def _equilibrium(args: Namespace) -> int:
    install_python_packages()
    from halfmoon._equilibrium import equilibrium

    equilibrium(args.model, args.out, args.closure, args.groups, args.ranks, dict(args.set))
    return 0


def _export_radmc3d(args: Namespace) -> int:
    install_python_packages()
    from halfmoon._export import export_radmc3d
    from halfmoon.output import load

    export_radmc3d(load(args.out, args.number), args.model)
    say(f"wrote {args.model}; there, try: radmc3d image lambda 1300 incl 45")
    return 0


def _bench(args: Namespace) -> int:
    install_system_packages([*BUILD_PACKAGES, "libbenchmark-dev"])
    install_python_packages()
    from halfmoon._bench import bench

    bench(args.parts, args.peer, args.repeat, args.flags)
    return 0


def _add_override(parser: ArgumentParser, flag: str, name: str, file: str) -> None:
    parser.add_argument(
        flag,
        dest=name,
        metavar="KEY=VALUE",
        type=_assignment,
        action="append",
        default=[],
        help=f"override a line of {file}; KEY= removes it",
    )


def _add_problem_options(parser: ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="the problem folder")
    parser.add_argument("--config", metavar="NAME", help="use definitions_NAME.h, pluto_NAME.ini")
    _add_override(parser, "-D", "define", "definitions.h")
    _add_override(parser, "--set", "set", "pluto.ini")


def _add_ranks(parser: ArgumentParser, default: int | None = 1) -> None:
    meaning = f"MPI ranks (default: {default or 'one for each core'})"
    parser.add_argument("-n", dest="ranks", type=_count, default=default, help=meaning)


def _add_number(parser: ArgumentParser) -> None:
    meaning = "the number of the output (default: the last)"
    parser.add_argument("--number", metavar="N", type=int, default=-1, help=meaning)


def make_parser() -> ArgumentParser:
    parser = ArgumentParser(prog="halfmoon", description="Radiation HD and MHD for disks.")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)

    def command(action: Callable[[Namespace], int], text: str, flags: str = "") -> ArgumentParser:
        name = action.__name__.strip("_").replace("_", "-")
        epilog = f"Words after -- go to {flags}." if flags else None
        sub = commands.add_parser(name, help=text, description=text, epilog=epilog)
        sub.set_defaults(action=action, takes_flags=bool(flags))
        return sub

    sub = command(_demo, "solve an irradiated disk and compare it with Monte Carlo", "the program")
    sub.add_argument("--config", metavar="NAME", help="another closure or number of groups")
    sub.add_argument("--out", type=Path, help="the output folder (default: halfmoon-demo)")
    _add_ranks(sub, None)

    sub = command(_new, "start a problem folder")
    sub.add_argument("folder", metavar="DIR", type=Path)
    kind = sub.add_mutually_exclusive_group()
    kind.add_argument("--disk", action="store_true", help="a ready-made disk, which needs no code")
    kind.add_argument(
        "--from", dest="model", metavar="PROBLEM", help="a problem to copy, as HD/Sod"
    )

    sub = command(_build, "make a stand-alone program of a problem")
    _add_problem_options(sub)
    sub.add_argument("-o", dest="output", metavar="FILE", type=Path, default=Path("simulation"))

    sub = command(_run, "build and run a problem", "the program")
    _add_problem_options(sub)
    sub.add_argument("--out", type=Path, help="the output folder (default: the working directory)")
    _add_ranks(sub)

    sub = command(_check, "read a problem's input and size up its run", "the program")
    _add_problem_options(sub)
    _add_ranks(sub)

    sub = command(_plot, "draw an output")
    sub.add_argument("out", metavar="OUT", type=Path, help="the output folder")
    meaning = "v, B and fr are magnitudes, and sigma is the surface density"
    sub.add_argument("variables", metavar="VARIABLE", nargs="*", help=meaning)
    sub.add_argument("-o", dest="output", metavar="FILE", type=Path, help="default: a file in OUT")
    sub.add_argument("--log-radius", action="store_true", help="show log r and the angle")
    sub.add_argument("--code-units", action="store_true", help="do not convert to physical units")
    meaning = "draw the spectrum of the cell at these coordinates"
    sub.add_argument("--spectrum", metavar="X", type=float, nargs="+", help=meaning)
    sub.add_argument("--change", action="store_true", help="draw the change from the first output")
    sub.add_argument("--profile", action="store_true", help="draw the azimuthal mean along radius")
    sub.add_argument("--movie", action="store_true", help="animate all outputs, as GIF or MP4")
    sub.add_argument("--planets", action="store_true", help="draw the planets' orbits over time")
    _add_number(sub)
    sub.set_defaults(number=None)  # to tell whether it was given

    sub = command(_equilibrium, "find the dust temperature of a RADMC-3D model")
    sub.add_argument("model", metavar="MODEL", type=Path, help="the model folder")
    sub.add_argument("--out", type=Path, default=Path(), help="default: the working directory")
    closures = ("m1", "hm", "quadrant", "octant")
    sub.add_argument("--closure", choices=closures, help="default: quadrant, and in 3D octant")
    sub.add_argument("--groups", metavar="N", type=_count, help="default: 16 with rays")
    _add_override(sub, "--set", "set", "the generated pluto.ini")
    _add_ranks(sub, None)

    sub = command(_export_radmc3d, "turn an output into a RADMC-3D model")
    sub.add_argument("out", metavar="OUT", type=Path, help="the output folder")
    sub.add_argument("model", metavar="MODEL", type=Path, help="the folder to write")
    _add_number(sub)

    sub = command(_compare, "print the relative L1 differences of two output folders")
    sub.add_argument("a", metavar="A", type=Path)
    sub.add_argument("b", metavar="B", type=Path, help="the reference")
    sub.add_argument("--tolerance", metavar="X", type=float, help="fail if a difference is larger")
    _add_number(sub)

    sub = command(_bench, "measure the speed", "Google Benchmark")
    parts = (
        "gray, hm3, hm22, hydro, mhd, planet, ready, equilibrium (the default), groups, cells, "
        "ranks, implicit, implicit_ranks, rays, dust, photons, kernels"
    )
    sub.add_argument("parts", metavar="PART", nargs="*", help=parts)
    peer = "a PLUTO built for disk2d, mhd3d or planet2d; may be repeated"
    sub.add_argument("--peer", metavar="PROGRAM", type=Path, action="append", default=[], help=peer)
    sub.add_argument(
        "--repeat", metavar="N", type=_count, default=3, help="take the median of N runs"
    )

    sub = command(_test, "install what is missing, build and run the tests", "pytest")
    sub.add_argument("paths", metavar="PATH", nargs="*", help="only these folders, files or tests")
    sub.add_argument("--full", action="store_true", help="add the long runs and the sanitizers")
    sub.add_argument("--renew-baselines", action="store_true", help="rewrite each baseline.json")
    return parser


def _refuse_early_flags(parser: ArgumentParser, words: Sequence[str]) -> None:
    """PLUTO's flags come after --. Before it, argparse would read -no-write as -n o-write."""
    if words and words[0] in ("run", "check", "demo"):
        for word in words:
            if re.fullmatch(r"-(?!h$|n[\d=]|n$)[a-z].*", word):
                command = "demo" if words[0] == "demo" else f"{words[0]} DIR"
                parser.error(f"the program's flags go after --, as in: {command} -- {word}")


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    split = words.index("--") if "--" in words else len(words)
    parser = make_parser()
    _refuse_early_flags(parser, words[:split])
    args = parser.parse_args(words[:split] or ["--help"])
    args.flags = words[split + 1 :]
    if args.flags and not args.takes_flags:
        parser.error(f"{words[0]} takes no words after --")
    try:
        return int(args.action(args))
    except (Error, OSError) as error:
        say(f"error: {error}")
        return 1
    except KeyboardInterrupt:
        return 130
