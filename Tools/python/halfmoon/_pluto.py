"""What to compile for a folder with PLUTO's init.c."""

from halfmoon import Error
from halfmoon._compile import Source
from halfmoon._library import Library
from halfmoon._pluto_folder import FolderError, select
from halfmoon._problem import Problem
from halfmoon._system import SOURCE, stored

_ADAPTER = SOURCE / "Src" / "Pluto"
# A compiler that stops in this file says less than the program, which refuses the same modules.
REFUSALS_HEADER = "c/refusals.h"


def pluto_sources(problem: Problem, library: Library) -> list[Source]:
    """The files that, with the library, define `halfmoon::setup`."""
    definitions = problem.definitions()
    try:
        chosen = select(problem.folder, definitions)
    except FolderError as error:
        raise Error(str(error)) from None
    flags = (
        f"-I{stored('definitions.h', definitions).parent}",
        f"-I{_ADAPTER}",
        *(["-DPARALLEL"] if library.has_mpi else []),
        *chosen.flags,
    )
    # The binding comes first, so that a module that we lack is refused before its names are missed.
    return [
        Source(_ADAPTER / "binding.c", (*flags, *chosen.binding_flags)),
        *(Source(file, flags) for file in chosen.files),
        Source(_ADAPTER / "entry.cc"),
    ]
