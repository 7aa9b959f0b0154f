"""Picks the C files of a folder with PLUTO's init.c, and the flags that they need.

Such folders collect backups and stand-alone programs, so not every file belongs to the problem.
CMake runs this package by itself, so it imports nothing from around it.
"""

from .c_text import FolderError
from .selection import HEADER, Selection, select

__all__ = ["HEADER", "FolderError", "Selection", "select"]
