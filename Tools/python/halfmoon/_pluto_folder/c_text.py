"""As much of C as it takes to tell what a file defines. Both sides of an #if count."""

import re
from collections.abc import Iterator
from pathlib import Path

_COMMENT_OR_LITERAL = re.compile(
    r"""/\*.*?\*/|//[^\n]*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'""", re.S
)
_DIRECTIVE = re.compile(r"^[ \t]*#(?:\\\n|[^\n])*", re.M)


class FolderError(Exception):
    """The folder cannot be built; the message says why."""


def words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def without_comments(text: str) -> str:
    return _COMMENT_OR_LITERAL.sub(lambda part: " " if part[0][0] == "/" else part[0], text)


def read_code(path: Path) -> str:
    return without_comments(path.read_text(encoding="latin-1"))


def outside_branches(code: str, condition: str) -> str:
    """The lines that no #if 0 holds, and no #if whose condition matches."""
    guards: list[bool] = []
    lines = []
    for line in code.splitlines():
        if opening := re.match(r"\s*#\s*(el)?if(?:n?def)?\b(.*)", line):
            earlier = bool(opening[1] and guards and guards.pop())
            guards.append(earlier or bool(re.search(rf"{condition}|^\s*0\s*$", opening[2])))
        elif re.match(r"\s*#\s*endif\b", line):
            del guards[-1:]
        elif not any(guards):
            lines.append(line)
    return "\n".join(lines)


def declarations(text: str) -> Iterator[tuple[str, bool]]:
    """Each one outside the functions, and whether it has a body."""
    text = _DIRECTIVE.sub("", _COMMENT_OR_LITERAL.sub("0", text))
    count = 1
    while count:
        text, count = re.subn(r"\{[^{}]*\}", "@", text)
    for declaration, end in re.findall(r"([^;]*?)(\)\s*@|;)", text):
        yield declaration.strip() + ("" if end == ";" else ")"), end != ";"


def is_prototype(declaration: str) -> bool:
    return "(" in declaration.partition("=")[0]


def names_in(declaration: str) -> list[str]:
    if is_prototype(declaration):
        return re.findall(r"(\w+)\s*\(", declaration)[:1]
    bare = re.sub(r"\[[^\]]*\]|=[^,]*", "", declaration)
    return re.findall(r"([A-Za-z_]\w*)\s*(?:,|$)", bare)


def exports(text: str) -> tuple[set[str], set[str]]:
    """The functions and the variables that the text defines for other files."""
    functions, variables = set(), set()
    for declaration, has_body in declarations(text):
        if re.search(r"\b(static|extern|typedef)\b", declaration):
            continue
        if has_body:
            functions.update(names_in(declaration))
        elif not is_prototype(declaration):
            variables.update(names_in(declaration))
    return functions, variables


def macros(text: str) -> set[str]:
    return set(re.findall(r"^[ \t]*#\s*define\s+(\w+)", text, re.M))


def own_names(text: str) -> set[str]:
    """All that the text defines outside its functions."""
    names = macros(text)
    for declaration, has_body in declarations(text):
        if has_body or not (is_prototype(declaration) or declaration.startswith("extern")):
            names.update(names_in(declaration))
    return names


def variables_anywhere(text: str) -> set[str]:
    """Those of a plain type, also inside functions and enumerations."""
    lists = re.findall(r"\b(?:double|float|int|long|real)\b([^;(){}]*)", text)
    lists += re.findall(r"\benum\b[^{;]*\{([^}]*)", text)
    return {name for one in lists for name in names_in(one.strip())}


def value_of(key: str, definitions: str) -> str:
    """Of a macro, or "" if it is absent or off."""
    values = re.findall(rf"^\s*#\s*define\s+{key}\s+(\S+)", definitions, re.M)
    return next((value for value in values if value not in ("NO", "FALSE", "0")), "")
