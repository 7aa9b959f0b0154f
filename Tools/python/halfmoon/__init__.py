"""Halfmoon's tools. In a notebook, start with `halfmoon.load(folder)`."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from halfmoon.output import Grid, Output, Planet, Snapshot, Units, load

__all__ = ["Error", "Grid", "Output", "Planet", "Snapshot", "Units", "load"]


class Error(Exception):
    """A failure that the user can mend; its message says how."""


def __getattr__(name: str) -> object:
    # The reader needs NumPy, which building and running do not.
    if name in __all__:
        from halfmoon import output

        return getattr(output, name)
    raise AttributeError(f"module 'halfmoon' has no attribute '{name}'")
