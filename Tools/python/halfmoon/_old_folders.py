"""Migration of output folders from before radiation.out and flt.units.out were written.

What those files would say is recovered from settings.out, the log and the run's own tables.
"""

import re
import tempfile
from pathlib import Path

import numpy as np

from halfmoon import Error
from halfmoon._description import species_name
from halfmoon._inputs import parse_settings, read_text, recorded_block
from halfmoon._launch import ask_program
from halfmoon._run_record import find_logs
from halfmoon.output import Array

_KEYS = ("absorption", "scattering", "table_scattering", "scattering_anisotropy", "star")
_ANY_RUN = """
X1-grid 1 1 8 u 2
X2-grid 1 1 1 u 2
X3-grid 1 0 1 u 1
X1-beg outflow
X1-end outflow
CFL 0.3
tstop 1
first_dt 1e-4
Solver hll
"""


def _data_files(folder: Path, key: str) -> list[Path]:
    """The files that a key named: where the run found them, or else copies in its output folder."""
    recorded = [
        Path(x) for x in re.findall(rf"^ +{key} +(.*)", recorded_block(folder, "run"), re.M)
    ]
    files = [path if path.is_file() else folder / path.name for path in recorded]
    if gone := [path for path, file in zip(recorded, files, strict=True) if not file.is_file()]:
        raise Error(f"the run read {gone[0]}, which is gone; copy it to {folder}")
    return files


def _linked(file: Path, folder: Path) -> Path:
    """The file under a plain name, which any pluto.ini can hold, in a new folder."""
    folder.mkdir()
    link = folder / f"dustkappa_{species_name(file)}.inp"
    link.symlink_to(file.absolute())
    return link


def describe_radiation(folder: Path) -> str:
    """The dust and the star of radiation.out, from the program."""
    recorded = recorded_block(folder, "pluto.ini")
    if not (ini := parse_settings(recorded)):
        raise Error(f"{folder} has no settings.out, which says what the dust and the star were")
    # The words of this line stand two spaces apart, and a file's name may hold any character.
    tables = re.search(r"^ +opacity_table +(.*)", recorded, re.I | re.M)
    if not tables and "absorption" not in ini:
        return ""
    lines = [" ".join([key, *ini[key]]) for key in _KEYS if key in ini]
    with tempfile.TemporaryDirectory() as work:
        if tables:
            pairs = zip(
                _data_files(folder, "opacity_table"), tables[1].split("  ")[1::2], strict=True
            )
            words = [
                f'"{_linked(file, Path(work, str(n)))}" {share}'
                for n, (file, share) in enumerate(pairs)
            ]
            lines.append(" ".join(["opacity_table", *words]))
        for file in _data_files(folder, "star_spectrum"):
            lines.append(f'star_spectrum "{_linked(file, Path(work, "star"))}"')
        settings = Path(work, "pluto.ini")
        settings.write_text(_ANY_RUN + "\n".join(lines) + "\n", encoding="utf-8")
        return ask_program(["-i", str(settings), "--print-radiation"])


def logged_group_edges(folder: Path) -> Array:
    for log in find_logs(folder):
        if lines := re.findall(r"group edges \[Hz\]:([^;\n]*)", read_text(log)):
            return np.array(lines[-1].split(), dtype=float)
    raise Error(f"neither a radiation.out nor a log in {folder} lists the edges of the groups")


def logged_cgs(folder: Path) -> dict[tuple[int, int], bool]:
    """Whether an flt output has the option `cgs`, by its number and step."""
    logged = {}
    for log in find_logs(folder):
        # Each start of the program echoes its settings, before it writes anything.
        for start in read_text(log).split("\n> pluto.ini\n")[1:]:
            words = parse_settings(start.partition("\n\n")[0]).get("flt", [])
            written = re.findall(r"^> Wrote .*?\bflt (\d+)\b.* at step (\d+)", start, re.M)
            for number, step in written:
                logged[int(number), int(step)] = "cgs" in map(str.lower, words)
    return logged
