"""What to compile for a folder with PLUTO's init.c."""

from halfmoon import Error
from halfmoon._compile import Source
from halfmoon._library import Library
from halfmoon._problem import Problem


def pluto_sources(problem: Problem, library: Library) -> list[Source]:
    """The files that, with the library, define `halfmoon::setup`."""
    raise Error(f"{problem.folder} has no init.cpp")
