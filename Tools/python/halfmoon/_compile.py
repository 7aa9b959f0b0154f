"""Compiles one source file of a problem, unless the cache has the result."""

import json
import os
import re
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from halfmoon import Error
from halfmoon._library import Library
from halfmoon._system import digest, locked


@dataclass(frozen=True)
class Source:
    """A C or C++ file, and the flags that it needs beyond the library's."""

    path: Path
    flags: tuple[str, ...] = ()


def run_compiler(command: Sequence[str | Path], folder: Path, failure: str) -> None:
    result = subprocess.run(
        command, cwd=folder, capture_output=True, text=True, errors="replace", check=False
    )
    if result.returncode:
        raise Error(f"{failure}:\n{result.stderr.rstrip()}")
    print(result.stderr, end="", file=sys.stderr)


def _dependencies(makefile: str) -> list[str]:
    words = re.findall(r"(?:\\.|[^\s\\])+", makefile.partition(": ")[2].replace("\\\n", " "))
    return [re.sub(r"\\(.)", r"\1", word).replace("$$", "$") for word in words]


def compile_source(source: Source, library: Library) -> Path:
    """The object file. Its name stands for the command and the text of every file that was read."""
    folder, is_c = source.path.parent, source.path.suffix == ".c"
    compiler = [library.c_compiler] if is_c else [library.cxx_compiler, "-std=c++20"]
    # With a relative name, a copy of the folder shares the objects of the original.
    command = [*compiler, *library.compile_flags, *source.flags, "-c", f"./{source.path.name}"]
    key = digest(command, source.path.read_bytes())
    index = library.folder / "objects" / f"{key}.json"

    def object_file(names: list[str]) -> Path:
        texts = [(folder / n).read_bytes() if (folder / n).is_file() else None for n in names]
        return index.with_name(f"{key}-{digest(names, texts)}.o")

    with locked(index):
        known = object_file(json.loads(index.read_text() or "[]"))
        if known.exists():
            return known
        fresh, makefile = index.with_suffix(".o"), index.with_suffix(".d")
        command += ["-MMD", "-MT", "object", "-MF", os.fspath(makefile), "-o", os.fspath(fresh)]
        run_compiler(command, folder, f"could not compile {source.path}")
        names = _dependencies(makefile.read_text())
        makefile.unlink()
        index.write_text(json.dumps(names))
        return fresh.replace(object_file(names))
