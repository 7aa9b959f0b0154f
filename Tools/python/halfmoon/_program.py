"""Makes the program of a problem: its own files, a thin main and the library."""

import os
import shutil
import time
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from halfmoon import Error
from halfmoon._compile import Source, compile_source, run_compiler
from halfmoon._library import Library, library
from halfmoon._pluto import explain_missing_names, pluto_sources
from halfmoon._problem import Problem
from halfmoon._system import SOURCE, digest, replacing, stored

_TEMPLATES = SOURCE / "Tools" / "cmake"
_KEEP_SECONDS = 86400
_NO_PROBLEM = '#include "Problem/problem.hpp"\nvoid halfmoon::setup(Problem&) {}\n'
_PLUTO_DIALECT = """
#include "Driver/program.hpp"
namespace halfmoon {
Dialect dialect() { return {.is_init_c = true}; }
}
"""
_ANY_RADIATION = """
#define PHYSICS HD
#define DIMENSIONS 1
#define GEOMETRY SPHERICAL
#define RADIATION YES
"""


class ProblemCodeError(Error):
    """The problem's own files cannot be compiled or linked."""


def _c_string(text: bytes) -> str:
    return '"' + "".join(f"\\x{byte:02x}" for byte in text) + '"'


def _no_problem() -> Source:
    return Source(stored("no_problem.cpp", _NO_PROBLEM))


def _native_sources(problem: Problem) -> list[Source]:
    if not (problem.folder / "init.cpp").is_file():
        return [_no_problem()]
    # Only the problems that ship with Halfmoon are held to its standard.
    strict = os.environ.get("HALFMOON_WERROR") and problem.folder.is_relative_to(SOURCE)
    flags = ("-Wall", "-Werror") if strict else ("-Wall",)
    files = sorted([*problem.folder.glob("*.cpp"), *problem.folder.glob("*.c")])
    return [Source(file, flags) for file in files if not file.name.startswith(".")]


def _entry_sources(problem: Problem, settings: Path) -> list[Source]:
    text = (_TEMPLATES / "problem_text.c.in").read_text()
    own_settings = f"pluto_{problem.config}.ini" if problem.config and not problem.settings else ""
    for name, value in {
        "definitions": problem.definitions().encode(),
        "definitions_name": os.fsencode(problem.original_definitions()),
        "folder": os.fsencode(problem.folder),
        "settings": os.fsencode(settings),
        "own_settings": os.fsencode(own_settings),
    }.items():
        text = text.replace(f"@{name}_literal@", _c_string(value))
    return [Source(_TEMPLATES / "problem_main.cpp"), Source(stored("problem_text.c", text))]


def _remove_old_programs(folder: Path) -> None:
    for program in folder.glob("[!.]*"):
        with suppress(FileNotFoundError):  # another process was faster
            if time.time() - program.stat().st_mtime > _KEEP_SECONDS:
                program.unlink()


def _link(
    problem: Problem, sources: list[Source], built: Library, libraries: Sequence[str] = ()
) -> Path:
    objects = [compile_source(source, built) for source in sources]
    version = digest(objects, libraries, built.archive.stat().st_mtime_ns)
    program = built.folder / "programs" / f"{problem.folder.name}-{version}"
    if not program.exists():
        with replacing(program) as fresh:
            link = [built.cxx_compiler, *map(str, objects), *built.link_flags, *libraries]
            link += ["-o", str(fresh)]
            run_compiler(link, built.folder, f"could not link {problem.folder}")
        _remove_old_programs(program.parent)
    program.touch()
    return program


def _link_pluto_folder(problem: Problem, entry: list[Source], built: Library) -> Path:
    """A local_make often names libraries of another machine, which the problem does not need."""
    sources, libraries = pluto_sources(problem, built)
    try:
        with suppress(Error):
            if libraries:
                return _link(problem, sources + entry, built)
        return _link(problem, sources + entry, built, libraries)
    except Error as error:
        raise Error(explain_missing_names(str(error))) from None


def cached_program(problem: Problem, settings: Path | None = None) -> Path:
    """The problem's program in the cache. Without -i it reads `settings`."""
    has_code = any((problem.folder / name).is_file() for name in ("init.cpp", "init.c"))
    if not has_code and not problem.is_ready_made():
        raise Error(
            f"{problem.folder} has neither init.cpp nor init.c, nor a [Disk] with a "
            "`surface_density` in its pluto.ini"
        )
    entry = _entry_sources(problem, settings or Path("pluto.ini"))
    built = library()
    try:
        if has_code and not (problem.folder / "init.cpp").is_file():
            return _link_pluto_folder(problem, entry, built)
        return _link(problem, _native_sources(problem) + entry, built)
    except Error as error:
        raise ProblemCodeError(str(error)) from None


def input_reader(problem: Problem) -> Path:
    """A program without the problem's code, which can still judge its two input files."""
    sources = [_no_problem(), *_entry_sources(problem, Path("pluto.ini"))]
    if (problem.folder / "init.c").is_file() and not (problem.folder / "init.cpp").is_file():
        sources.append(Source(stored("pluto_dialect.cpp", _PLUTO_DIALECT)))
    return _link(problem, sources, library())


@cache
def table_reader() -> Path:
    """A program without any problem, which can still read opacity tables and spectra."""
    return input_reader(Problem(stored("definitions.h", _ANY_RADIATION).parent))


def build_program(problem: Problem, target: Path) -> Path:
    """Writes a stand-alone program, and returns the pluto.ini that it reads by default."""
    if target.is_dir():
        raise Error(f"{target} is a folder; -o takes the name of the program")
    settings = problem.original_settings()
    if problem.settings:
        settings = target.resolve().with_name(f"{target.name}.ini")
        if settings == problem.original_settings():
            raise Error(f"--set would overwrite {settings}; give the program another name")
    program = cached_program(problem, settings)
    with replacing(target) as fresh:
        shutil.copy(program, fresh)
    if problem.settings:
        settings.write_text(problem.settings_text(), encoding="utf-8")
    return settings
