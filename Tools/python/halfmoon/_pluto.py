"""What to compile for a folder with PLUTO's init.c, and what to say if that fails."""

import re

from halfmoon import Error
from halfmoon._compile import Source
from halfmoon._library import Library
from halfmoon._pluto_folder import HEADER, FolderError, select
from halfmoon._problem import Problem
from halfmoon._system import SOURCE, stored

ADAPTER = SOURCE / "Src" / "Pluto"
# A compiler that stops in this file says less than the program, which refuses the same modules.
REFUSALS_HEADER = "c/refusals.h"

# How compilers and linkers say that they lack a name.
_MISSING_NAME = re.compile(
    r"undefined reference to `(\w+)'|undefined symbol: _?(\w+)|[‘'](\w+)[’'] undeclared"
    r"|(?:unknown type name|undeclared identifier|no member named) [‘'](\w+)[’']"
    r"|error: '?([\w./]+\.h)(?:: No such file|' file not found)"
)
_ORIGINS = {
    r"(SB_|sb_)": "the shearing box is not implemented",
    r"(Particle|PARTICLES_|particle|Nparticles|PHead|p_)": "particles are not implemented",
    r"(CompEquil|X_|f[A-Z][a-z]*I+$|InternalEnergy|GetPV_|Pressure$)": (
        "chemistry and general equations of state are not implemented"
    ),
    r"(AL_|al\.h)": "PLUTO's parallel library is not here; use Boundary(), or MPI itself",
    r"(RHO|VX\d)_D$": "PLUTO's dust fluid is not implemented; Halfmoon's needs an init.cpp",
    r".*\.h$": (
        "this header is of a library that is not installed or of a fork of PLUTO, or its folder is "
        "missing in local_make"
    ),
    r"": (
        "neither the folder nor Halfmoon's pluto.h has this. If it is inside PLUTO's solver or "
        "from a fork, do without it or define it in the folder"
    ),
}


def pluto_sources(problem: Problem, library: Library) -> tuple[list[Source], list[str]]:
    """The files that, with the library, define `halfmoon::setup`; and what else to link."""
    definitions = problem.definitions()
    try:
        chosen = select(problem.folder, definitions, ADAPTER)
    except FolderError as error:
        raise Error(str(error)) from None
    flags = (
        f"-I{stored('definitions.h', definitions).parent}",
        f"-I{stored(HEADER, chosen.header).parent}",
        f"-I{ADAPTER}",
        *(["-DPARALLEL"] if library.has_mpi else []),
        *chosen.flags,
    )
    # The binding comes first, so that a module that we lack is refused before its names are missed.
    sources = [
        Source(ADAPTER / "binding.c", (*flags, *chosen.binding_flags)),
        *(Source(file, flags) for file in chosen.files),
        Source(ADAPTER / "entry.cc"),
    ]
    return sources, chosen.libraries


def explain_missing_names(failure: str) -> str:
    """A compiler's complaint gets a preface, and a linker's is replaced."""
    names = dict.fromkeys("".join(groups) for groups in _MISSING_NAME.findall(failure))
    by_origin: dict[str, list[str]] = {}
    for name in names:
        origin = next(text for pattern, text in _ORIGINS.items() if re.match(pattern, name))
        by_origin.setdefault(origin, []).append(name)
    if not by_origin:
        return failure
    lines = "".join(f"\n  {', '.join(found)}: {origin}" for origin, found in by_origin.items())
    details = "" if failure.startswith("could not link") else f"\n{failure}"
    return f"the folder's code uses names that are missing:{lines}{details}"
