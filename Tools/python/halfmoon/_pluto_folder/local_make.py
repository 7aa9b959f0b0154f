"""What a folder's `local_make` adds to PLUTO's makefile."""

import re
import shlex
from dataclasses import dataclass
from pathlib import Path

from .c_text import words
from .core_files import is_core_source

# PLUTO itself links these. Halfmoon brings what it needs of them.
_OF_THE_SOLVER = words("-lm -lhdf5 -lhdf5_hl -lz -lsz -lpng -ldl -lpthread -lmpi")


@dataclass(frozen=True)
class LocalMake:
    files: list[Path]
    flags: list[str]
    libraries: list[str]
    refusal: str
    doubt: str


def _without_functions(text: str) -> str:
    """Make's variables and functions, such as $(filter-out ...), add nothing that we could know."""
    count = 1
    while count:
        text, count = re.subn(r"\$\([^()]*\)|\$\{[^{}]*\}", "$", text)
    return text


def read_local_make(folder: Path, definitions: str) -> LocalMake:
    path = folder / "local_make"
    text = path.read_text(encoding="latin-1") if path.is_file() else ""
    text = re.sub(r"#.*", "", text.replace("\\\n", " "))
    doubt = ""
    if filtered := re.findall(r"^\s*(\w+)\s*:?=.*\$\(filter", text, re.M):
        doubt = (
            f"local_make filters {', '.join(filtered)} of the makefile of PLUTO, which is not used"
        )
    text = _without_functions(text)

    def added(variable: str) -> list[str]:
        lines = re.findall(rf"^\s*{variable}\s*[+:]?=(.*)", text, re.M)
        return [word for line in lines for word in shlex.split(line) if "$" not in word]

    def in_folder(flag: str) -> str:
        return f"{flag[:2]}{folder / flag[2:]}" if flag[:2] in ("-I", "-L") else flag

    places = [folder, *(folder / x for line in added("VPATH") for x in line.split(":") if x)]
    files, missing = [], []
    for stem in (word.removesuffix(".o") for word in added("OBJ")):
        found = [place / f"{stem}.c" for place in places if (place / f"{stem}.c").is_file()]
        files += found[:1]
        if not found and not is_core_source(stem, definitions):
            missing.append(f"{stem}.c")
    refusal = missing and (
        f"{path} needs {', '.join(missing)}, which the folder does not have. If that is a part of "
        "a fork of PLUTO, or not C, build it as a library and name that in LDFLAGS"
    )
    flags = [x for x in added("CFLAGS") + added("INCLUDE_DIRS") if x[:2] in ("-D", "-U", "-I")]
    libraries = [x for x in added("LDFLAGS") if x[:2] in ("-l", "-L") and x not in _OF_THE_SOLVER]
    return LocalMake(
        files, [*map(in_folder, flags)], [*map(in_folder, libraries)], refusal or "", doubt
    )
