"""A problem folder in one configuration."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from halfmoon import Error
from halfmoon._inputs import (
    override_definitions,
    override_settings,
    parse_definitions,
    parse_settings,
    read_text,
)
from halfmoon._system import stored

_CONFIG_LIST = "config_files.txt"


def _listed_configurations(folder: Path) -> dict[str, dict[str, str]]:
    """The files of each name in the folder's list. HalfmoonProblem.cmake reads it too."""
    path = folder / _CONFIG_LIST
    listed: dict[str, dict[str, str]] = {}
    for number, line in enumerate(read_text(path).splitlines() if path.is_file() else [], start=1):
        if not (words := line.partition("#")[0].split()):
            continue
        if len(words) != 3:
            raise Error(f"{path}:{number}: expected a name, its definitions.h and its pluto.ini")
        name, definitions, settings = words
        if name in listed:
            raise Error(f"{path}:{number}: '{name}' is listed twice")
        listed[name] = {"definitions": definitions, "pluto": settings}
    return listed


def configurations(folder: Path) -> list[str]:
    """The names that --config takes."""
    files = [*folder.glob("definitions_*.h"), *folder.glob("pluto_*.ini")]
    return sorted(
        {file.stem.partition("_")[2] for file in files} | {*_listed_configurations(folder)}
    )


@dataclass(frozen=True)
class Problem:
    folder: Path  # absolute
    config: str | None = None
    defines: Mapping[str, str] = field(default_factory=dict)
    settings: Mapping[str, str] = field(default_factory=dict)
    ini: Path | None = None  # in place of the folder's pluto.ini

    def __post_init__(self) -> None:
        if not self.folder.is_dir():
            raise Error(f"there is no problem folder {self.folder}")
        if self.config is not None and self.config not in configurations(self.folder):
            raise Error(f"{self.folder} has no configuration '{self.config}'{self._choices()}")

    def _choices(self) -> str:
        names = configurations(self.folder)
        return f"; --config takes {', '.join(names)}" if names else ""

    def _file(self, stem: str, suffix: str) -> Path:
        """The configuration's own file, or else the listed one, or else the plain one."""
        listed = _listed_configurations(self.folder).get(self.config) if self.config else None
        fallback = listed[stem] if listed else f"{stem}{suffix}"
        for name in (f"{stem}_{self.config}{suffix}", fallback):
            if (self.folder / name).is_file():
                return self.folder / name
        hint = f", which {_CONFIG_LIST} names for '{self.config}'" if listed else self._choices()
        raise Error(f"{self.folder} has no {fallback}{hint}")

    def original_definitions(self) -> Path:
        return self._file("definitions", ".h")

    def definitions(self) -> str:
        """The text of definitions.h after -D."""
        return override_definitions(read_text(self.original_definitions()), self.defines)

    def original_settings(self) -> Path:
        return self.ini or self._file("pluto", ".ini")

    def settings_text(self) -> str:
        """The text of pluto.ini after --set."""
        labels = parse_definitions(self.definitions())
        return override_settings(read_text(self.original_settings()), self.settings, labels)

    def setting(self, key: str) -> str:
        """The words after a key of pluto.ini; none if it is absent."""
        return " ".join(parse_settings(self.settings_text()).get(key.lower(), []))

    def is_ready_made(self) -> bool:
        """Whether a [Disk] section stands in for the problem's code."""
        has_settings = self.ini or any(self.folder.glob("*.ini"))
        return bool(has_settings and self.setting("surface_density"))

    def settings_flags(self) -> list[str]:
        """The flags with which a program reads pluto.ini after --set, and names the user's file."""
        original = self.original_settings()
        changed = stored(original.name, self.settings_text()) if self.settings else original
        return ["-i", str(changed), "--from-command", str(original)]
