"""Reads and overrides the lines of definitions.h and pluto.ini. The program judges their values."""

import codecs
import re
from collections.abc import Collection, Mapping
from pathlib import Path

_C_COMMENT = re.compile(r"/\*.*?\*/|//[^\n]*", re.DOTALL)
_DEFINE = re.compile(r"^[ \t]*#[ \t]*define[ \t]+(\w+)((?:\\\n|[^\n])*)", re.MULTILINE)
_FOREIGN_SECTIONS = ("chombo", "particles")


def read_text(path: Path) -> str:
    """A text file in UTF-8, UTF-16 or Latin-1, with any line ends, as plain lines."""
    data = path.read_bytes()
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16", errors="replace")
    elif b"\0" in data:
        big_endian = data[0::2].count(0) > data[1::2].count(0)
        text = data.decode("utf-16-be" if big_endian else "utf-16-le", errors="replace")
    else:
        try:
            text = data.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = data.removeprefix(codecs.BOM_UTF8).decode("latin-1")
    return re.sub(r"\r*\n|\r", "\n", text)


def _without_comments(text: str) -> str:
    """The C text with blanks for its comments, so that all else keeps its place."""
    return _C_COMMENT.sub(lambda comment: re.sub(r"[^\n]", " ", comment[0]), text)


def parse_definitions(text: str) -> dict[str, str]:
    """The text of each macro."""
    return {match[1]: match[2].strip() for match in _DEFINE.finditer(_without_comments(text))}


def override_definitions(text: str, overrides: Mapping[str, str]) -> str:
    """Replaces or appends `#define` lines; an empty value removes one. Line numbers are kept."""
    matches = list(_DEFINE.finditer(_without_comments(text)))
    for match in reversed(matches):
        if (key := match[1]) in overrides:
            line = f"#define {key} {overrides[key]}" if overrides[key] else ""
            end = match.start() + len(match[0].rstrip())
            text = text[: match.start()] + line + "\n" * match[0].count("\n") + text[end:]
    present = {match[1] for match in matches}
    added = [f"#define {k} {v}\n" for k, v in overrides.items() if v and k not in present]
    return text.removesuffix("\n") + "\n" + "".join(added)


def _setting_words(text: str) -> list[list[str]]:
    """The words of each line of a pluto.ini; none for headers, comments and foreign sections."""
    result: list[list[str]] = []
    foreign = False
    for line in text.split("\n"):
        content = re.split(r"[#;]", line)[0].strip()
        if header := content.startswith("["):
            foreign = content[1:].strip().lower().startswith(_FOREIGN_SECTIONS)
        result.append([] if header or foreign else content.split())
    return result


def parse_settings(text: str) -> dict[str, list[str]]:
    """The values of each key of a pluto.ini, by its name in lower case."""
    return {words[0].lower(): words[1:] for words in reversed(_setting_words(text)) if words}


def recorded_block(folder: Path, title: str) -> str:
    """A block of an output folder's settings.out; empty if there is none."""
    path = folder / "settings.out"
    blocks = re.split(r"^> ", read_text(path), flags=re.MULTILINE) if path.is_file() else []
    return next((x.removeprefix(title) for x in blocks if x.startswith(title + "\n")), "")


def override_settings(
    text: str, overrides: Mapping[str, str], parameters: Collection[str] = ()
) -> str:
    """Replaces or appends lines; an empty value removes one. Line numbers are kept.

    A new key that is among `parameters` goes under [Parameters].
    """
    keys = [words[0] if words else "" for words in _setting_words(text)]
    lines = text.split("\n")
    for key, value in overrides.items():
        found = [n for n, other in enumerate(keys) if other == key]
        found = found or [n for n, other in enumerate(keys) if other.lower() == key.lower()]
        for n in found:
            lines[n] = f"{keys[n]}  {value}" if value and n == found[0] else ""
        if value and not found:
            lines += ["[Parameters]" if key in parameters else "[Solver]", "", f"{key}  {value}"]
    return "\n".join(lines).removesuffix("\n") + "\n"
