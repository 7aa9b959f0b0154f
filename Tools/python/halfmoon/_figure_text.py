"""Keeps matplotlib from reading users' names as formulas."""

from collections.abc import Iterator
from contextlib import contextmanager

from matplotlib import rc_context
from matplotlib.text import Text


@contextmanager
def without_tex() -> Iterator[None]:
    """A matplotlibrc may ask for LaTeX, which knows neither θ nor a bare _ or %."""
    with rc_context({"text.usetex": False}):
        yield


def show_as_typed(artist: Text, text: str) -> None:
    """What no font can draw, such as a byte of another encoding, becomes its escape sequence."""
    artist.set_text("".join(x if x.isprintable() or x == "\n" else ascii(x)[1:-1] for x in text))
    artist.set_parse_math(False)
