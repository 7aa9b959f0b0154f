"""The header that fits pluto.h to one folder. It is included three times, for its three parts."""

import re
from pathlib import Path

from .c_text import (
    declarations,
    is_prototype,
    macros,
    names_in,
    own_names,
    read_code,
    variables_anywhere,
)

# Of PLUTO 4.0. They are too short to be defined for everybody.
_OLD_INDICES = {"DN": "RHO", "PR": "PRS", "EN": "ENG", "TR": "TRC"} | {
    f"{stem}{axis}": f"{stem}X{n}" for stem in "VMBA" for n, axis in enumerate("XYZ", 1)
}


def _declared_in(path: Path) -> set[str]:
    return {name for one, _ in declarations(read_code(path)) for name in names_in(one)}


def _own_prototypes(folder: Path, defined: set[str], adapter: Path) -> list[str]:
    """Those lines of a local prototypes.h that are about the folder's own code."""
    path = folder / "prototypes.h"
    known = _declared_in(adapter / "c/hooks.h") | macros(read_code(adapter / "c/older.h"))
    lines = [one for one, _ in declarations(read_code(path))] if path.is_file() else []
    return [
        " ".join(line.split()) + ";"
        for line in lines
        if (is_prototype(line) or line.startswith("extern"))
        and set(names_in(line)) & (defined - known)
    ]


def write_header(folder: Path, code: str, definitions: str, adapter: Path) -> str:
    defined = own_names(code)
    taken = defined | macros(definitions)
    local = variables_anywhere(code)
    hidden = taken & _declared_in(adapter / "c/extras.h")
    hidden |= (taken | local) & macros(read_code(adapter / "c/extra_macros.h"))
    lines = ["#if defined(HALFMOON_HIDE_NAMES)"]
    for name in sorted(hidden):
        lines += [f'#pragma push_macro("{name}")', f"#undef {name}"]
        lines.append(f"#define {name} halfmoon_hidden_{name}")
    lines.append("#elif defined(HALFMOON_RESTORE_NAMES)")
    lines += [f'#pragma pop_macro("{name}")' for name in sorted(hidden)]
    lines.append("#elif defined(HALFMOON_DECLARE_NAMES)")
    is_old = macros(definitions) & {"INTERPOLATION", "MHD_FORMULATION"}
    indices = set(re.findall(r"\w+" if is_old else r"\[\s*(\w+)\s*[]+]", code)) - taken - local
    lines += [f"#define {old} {new}" for old, new in _OLD_INDICES.items() if old in indices]
    return "\n".join([*lines, *_own_prototypes(folder, defined, adapter), "#endif\n"])
