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


def configurations(folder: Path) -> list[str]:
    """The names that --config takes."""
    files = [*folder.glob("definitions_*.h"), *folder.glob("pluto_*.ini")]
    return sorted({file.stem.partition("_")[2] for file in files})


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
        for name in (f"{stem}_{self.config}{suffix}", f"{stem}{suffix}"):
            if (self.folder / name).is_file():
                return self.folder / name
        raise Error(f"{self.folder} has no {stem}{suffix}{self._choices()}")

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

    def settings_flags(self) -> list[str]:
        """The flags with which a program reads pluto.ini after --set, and names the user's file."""
        original = self.original_settings()
        changed = stored(original.name, self.settings_text()) if self.settings else original
        return ["-i", str(changed), "--from-command", str(original)]
