"""`halfmoon plot --movie`: all outputs as a GIF or an MP4, holding one at a time."""

import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from io import BytesIO
from pathlib import Path

from matplotlib.transforms import Bbox
from PIL import GifImagePlugin, Image

from halfmoon import Error
from halfmoon._figure_text import without_tex
from halfmoon._panels import Selection, Style
from halfmoon._sheet import Extent, Sheet
from halfmoon._view import View

_FRAMES_PER_SECOND = 10
_DPI = 100


def _pictures(view: View, selection: Selection) -> Iterator[bytes]:
    """Each output as a PNG. A first pass through the outputs finds the scales."""
    output, extent = view.snapshot.output, Extent()
    for snapshot in output:
        extent.include(selection.frame(view.of(snapshot)))
    sheet = Sheet(selection.frame(view), extent)
    figure = sheet.figure
    figure.set_dpi(_DPI)
    # The layout is found once, or the panels would tremble.
    figure.draw_without_rendering()
    figure.set_layout_engine("none")
    box = Bbox.union([figure.bbox_inches, figure.get_tightbbox().padded(0.1)])
    for snapshot in output:
        sheet.show(selection.frame(view.of(snapshot)))
        picture = BytesIO()
        figure.savefig(picture, format="png", dpi=_DPI, bbox_inches=box)
        yield picture.getvalue()


def _write_gif(pictures: Iterator[bytes], file: Path) -> None:
    """Frame by frame, since Image.save would hold them all."""
    with file.open("wb") as gif:
        for number, picture in enumerate(pictures):
            image = Image.open(BytesIO(picture)).convert("RGB").quantize()
            if number == 0:
                gif.writelines(GifImagePlugin.getheader(image.copy(), info={"loop": 0})[0])
            duration = 1000 / _FRAMES_PER_SECOND
            gif.writelines(
                GifImagePlugin.getdata(image, duration=duration, include_color_table=True)
            )
        gif.write(b";")


def _write_mp4(pictures: Iterator[bytes], file: Path) -> None:
    command = f"ffmpeg -y -loglevel error -f image2pipe -framerate {_FRAMES_PER_SECOND} -i -"
    # Most players need this format of the pixels, and it needs even sizes.
    command += " -pix_fmt yuv420p -vf pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white -f mp4"
    with tempfile.TemporaryFile("w+", errors="replace") as messages:
        words = [*command.split(), str(file.absolute())]
        ffmpeg = subprocess.Popen(words, stdin=subprocess.PIPE, stderr=messages)
        with suppress(BrokenPipeError), ffmpeg:  # its messages say why it stopped reading
            assert ffmpeg.stdin
            ffmpeg.stdin.writelines(pictures)
        if ffmpeg.wait():
            messages.seek(0)
            raise Error(f"ffmpeg failed: {messages.read().strip()}")


@without_tex()
def write_movie(view: View, names: Sequence[str], file: Path, style: Style) -> None:
    """`view` gives the units, and the variables if none are named."""
    write = {".gif": _write_gif, ".mp4": _write_mp4}.get(file.suffix.lower())
    if write is None:
        raise Error(f"-o {file}: the name of a movie must end in .gif or .mp4")
    if write is _write_mp4 and not shutil.which("ffmpeg"):
        raise Error(f"-o {file}: an MP4 needs ffmpeg in the PATH; install it, or write a .gif")
    if not file.parent.is_dir():
        raise Error(f"-o {file}: there is no folder {file.parent}")
    unfinished = file.with_name(file.name + ".tmp")
    try:
        write(_pictures(view, Selection(view, names, style)), unfinished)
        unfinished.replace(file)
    finally:
        unfinished.unlink(missing_ok=True)
