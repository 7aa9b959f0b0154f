"""Copies a problem folder with all that its files name, so that the copy stands alone."""

import itertools
import os
import re
import shutil
from collections.abc import Iterator
from pathlib import Path

from halfmoon._inputs import parse_settings, read_text

# What a check or a run has left in the original, unless one of its files names it.
_LEFT_OUT = (
    *("check.py", "baseline.json", "__pycache__", ".*"),
    *("*.[0-9][0-9][0-9][0-9].*", "*.out", "*.log", "stop.ckpt*"),
)
# A subfolder with one of these holds outputs, a build or a problem of its own.
_FOREIGN = ("settings.out", "dbl.out", "flt.out", "CMakeCache.txt", "pyvenv.cfg", "init.c*")
_CODE = (".c", ".cc", ".cpp", ".h", ".hh", ".hpp", ".inc")
# Sources from outside must not land where they would be compiled a second time.
_IMPORTED = Path("imported")

_IN_CODE = re.compile(
    r"""/\*.*?\*/ | //[^\n]* | '(?:\\.|[^'\\\n])'
    | \#[ \t]*include[ \t]*(?P<include>"[^"\n]+"|<[^>\n]+>)
    | "(?P<data>(?:\\.|[^"\\\n])*)" """,
    re.DOTALL | re.VERBOSE,
)
_IN_SETTINGS = re.compile(
    r"""(?:[#;!]|//).* | ^[ \t]*[\w.+-]+[ \t]*[=:]?
    | (?P<data>"[^"\n]*"|'[^'\n]*'|[^\s#;]+)""",
    re.MULTILINE | re.VERBOSE,
)
_PLACEHOLDER = re.compile(r"%[-\d.]*l*[dius]|\{[^{}]*\}")


def is_problem(folder: Path) -> bool:
    settings = folder / "pluto.ini"
    return any((folder / name).is_file() for name in ("init.cpp", "init.c")) or (
        settings.is_file() and "surface_density" in parse_settings(read_text(settings))
    )


def _own_files(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.iterdir()):
        if any(map(path.match, _LEFT_OUT)):
            continue
        if path.is_file():
            yield path
        elif path.is_dir() and not path.is_symlink():
            yield from () if any(any(path.glob(x)) for x in _FOREIGN) else _own_files(path)


def _with_group(match: re.Match[str], group: str, text: str) -> str:
    start, end = (x - match.start() for x in match.span(group))
    return match[0][:start] + text + match[0][end:]


class ProblemCopy:
    """The plan of a copy. Files from outside move in, and the text that names them follows."""

    def __init__(self, original: Path) -> None:
        self._root = original.resolve()
        self.names = {x: x.relative_to(self._root) for x in _own_files(self._root)}
        self.loose_ends: list[str] = []  # paths that lead outside, but to no one file
        self._texts: dict[Path, str] = {}
        self._seen: set[Path] = set()
        make = self._root / "local_make"
        flags = re.findall(r"(?<!\S)-I(\S+)", read_text(make)) if make.is_file() else []
        self._include_folders = [self._root / x for x in flags]
        for file in list(self.names):
            if file.suffix in _CODE:
                self._follow_code(file)
            elif file.suffix == ".ini":
                self._rewrite(file, _IN_SETTINGS.sub(self._setting, read_text(file)))
        if make.is_file():
            self._rewrite(make, re.sub(r"[^\s=]+\.o\b", self._object, read_text(make)))

    def from_outside(self) -> list[Path]:
        return [file for file in self.names if not file.is_relative_to(self._root)]

    def write(self, folder: Path) -> None:
        for file, name in self.names.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            if file in self._texts:
                (folder / name).write_text(self._texts[file], encoding="utf-8")
            else:
                shutil.copyfile(file, folder / name)

    def _rewrite(self, file: Path, text: str) -> None:
        if text != read_text(file):
            self._texts[file] = text

    def _take(self, path: Path, into: Path = Path()) -> Path | None:
        """Adds a file to the copy, if there is one of this name, and returns its key in `names`."""
        if not os.path.isfile(path):  # noqa: PTH113 - any text may come here, of any length
            return None
        file = path.resolve() if ".." in path.parts else path
        if file.is_relative_to(self._root):
            self.names[file] = file.relative_to(self._root)
        elif file not in self.names:
            others = (f"{file.stem}_{n}{file.suffix}" for n in itertools.count(2))
            choices = (into / name for name in itertools.chain([file.name], others))
            taken = set(self.names.values())
            self.names[file] = next(
                x for x in choices if x not in taken and not (self._root / x).exists()
            )
        return file

    def _data(self, name: str) -> str:
        """What the copy calls a data file. Any other text stays as it is."""
        file = self._take(self._root / name)
        if file is None and name.startswith("../"):
            self.loose_ends.append(name)
        return name if file is None or Path(name) == self.names[file] else str(self.names[file])

    def _setting(self, match: re.Match[str]) -> str:
        if not (word := match["data"]):
            return match[0]
        name = word.strip("'\"")
        return word.replace(name, self._data(name))

    def _object(self, match: re.Match[str]) -> str:
        if file := self._take((self._root / match[0]).with_suffix(".c"), _IMPORTED):
            self._follow_code(file)
            return str(self.names[file].with_suffix(".o"))
        return match[0]

    def _literal(self, text: str) -> str:
        """A string of the code may be a file's name, or a format such as "rho.%04d.dbl"."""
        parts = _PLACEHOLDER.split(text)
        if len(parts) > 1 and re.search(r"\w\.|\.\w", "".join(parts)):
            pattern = re.compile(".*".join(map(re.escape, parts)).rpartition("/")[2])
            self._take_series(os.path.dirname(parts[0]), pattern)  # noqa: PTH120
        # A path that is absolute on purpose, such as one of the system's, holds for the copy too.
        is_foreign = text.startswith("/") and not Path(text).is_relative_to(self._root)
        return text if is_foreign else self._data(text)

    def _take_series(self, subfolder: str, pattern: re.Pattern[str]) -> None:
        folder = Path(os.path.normpath(self._root / subfolder))
        if folder.is_relative_to(self._root) and os.path.isdir(folder):  # noqa: PTH112
            for file in sorted(folder.iterdir()):
                if pattern.fullmatch(file.name):
                    self._take(file)

    def _include(self, source: Path, token: str) -> str:
        name = token[1:-1]
        for folder in [source.parent] * (token[0] == '"') + self._include_folders:
            if file := self._take(folder / name, _IMPORTED):
                self._follow_code(file)
                if folder != source.parent and file.is_relative_to(self._root):
                    return token
                relative = os.path.relpath(self.names[file], self.names[source].parent)
                return (
                    token if Path(relative) == Path(name) and token[0] == '"' else f'"{relative}"'
                )
        return token

    def _follow_code(self, file: Path) -> None:
        def renamed(match: re.Match[str]) -> str:
            if match["include"]:
                return _with_group(match, "include", self._include(file, match["include"]))
            if match["data"]:
                return _with_group(match, "data", self._literal(match["data"]))
            return match[0]

        if file not in self._seen:
            self._seen.add(file)
            self._rewrite(file, _IN_CODE.sub(renamed, read_text(file)))
