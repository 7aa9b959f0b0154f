"""Which version of PLUTO a folder's code was written for, and what it asks of the adapter."""

import re
from pathlib import Path

from .c_text import FolderError, outside_branches, value_of

_DIRECTION = r"\s*\[\s*\w+\s*\]"
_PER_AXIS = r"(?:x|xr|xl|xgc|dx|\w+_glob|np_\w+|nghost|[lg]?beg|[lg]?end|[lr]bound|nproc)\b"
# A sign in the code of PLUTO 4.0 to 4.2, and the macro that tells pluto.h of it.
_OLD_FORMS = {
    "OLD_SOUND_SPEED": r"\bSoundSpeed2\s*\(\s*(?:double|real)\s*\*\s*\*",
    "OLD_INPUT_DATA": r"\bInputDataSet\s*\(",
    "INDEX_POINTERS": r"[=(\[,]\s*\*\s*g_[ijk]\b",
    "UNIT_VARIABLES": r"\bg_unit(?:Density|Length|Velocity)\s*=[^=]",
}


def _has_grid_of_axes(code: str) -> tuple[bool, bool]:
    """Whether there is more of grid[IDIR].x than of grid->x[IDIR], and whether there are both."""
    name = "|".join({"grid", *re.findall(r"\bGrid\s*\*\s*(\w+)", code)})
    old = re.findall(rf"\b(?:{name})(?:{_DIRECTION}\s*\.|\s*\+\s*(?:[IJK]DIR|g_dir)\b)", code)
    old += re.findall(rf"&\s*(?:{name}){_DIRECTION}\s*[;,)]", code)
    new = re.findall(rf"\b(?:{name})\s*->\s*{_PER_AXIS}\s*\[\s*(?:[IJK]DIR|g_dir)\s*\]", code)
    return len(old) > len(new), bool(old and new)


def version_flags(code: str) -> list[str]:
    code = outside_branches(code, "^$")
    if re.search(r"\bunsigned\s+char\s*\*+\s*\w+\s*=\s*&?\s*\w+\s*->\s*flag\b", code):
        raise FolderError(
            "d->flag has 16 bits, as in PLUTO 4.4; declare a pointer to it as uint16_t"
        )
    flags = [f"-DHALFMOON_{name}" for name, sign in _OLD_FORMS.items() if re.search(sign, code)]
    is_old, is_mixed = _has_grid_of_axes(code)
    if is_old:
        flags.append("-DHALFMOON_GRID_OF_AXES")
    # New compilers refuse what those of the time accepted. But one form of the grid in the place
    # of the other would read garbage.
    pointers = "error" if is_mixed else "no-error"
    flags += [f"-W{pointers}={x}" for x in ("incompatible-pointer-types", "int-conversion")]
    return [*flags, "-Wno-error=implicit-function-declaration", "-Wno-error=implicit-int"]


def _resistivity_reads_current(code: str) -> bool:
    for found in re.finditer(r"\bResistive_eta\s*\(([^)]*)\)\s*\{", code):
        current = re.findall(r"\w+", found[1].split(",")[-2])[-1]
        if re.search(rf"\b{current}\b", code[found.end() :]):
            return True
    return False


def uses(code: str, functions: set[str], flags: list[str], definitions: str) -> list[bool]:
    """The members of HalfmoonUses, in their order."""
    signs = [r"(->|\.)\s*Uc\b", r"(->|\.)\s*A\b", r"(->|\.)\s*J\b", r"\bENTR\b", r"\bg_maxMach\b"]
    signs.append(r"\b(g_dir|(VX|MX|BX|FR)[ntb])\b")
    sources = {"SplitSource"}
    if cooling := value_of("COOLING", definitions):
        sources.add("PowerLawCooling" if cooling == "POWER_LAW" else "CoolingSource")
    hooks = [{"Visc_nu", "eta_visc_func"}, {"Resistive_eta", "ETA_Func"}, {"Ambipolar_eta"}]
    hooks += [{"Radiat"}, {"MeanMolecularWeight"}, sources]
    return [
        *(bool(re.search(sign, code)) for sign in signs),
        "-DHALFMOON_GRID_OF_AXES" in flags,
        *(bool(names & functions) for names in hooks),
        _resistivity_reads_current(code),
    ]


def with_fargo(folder: Path, definitions: str, code: str, flags: list[str]) -> list[str]:
    """The flags, with those of FARGO if the folder proves that PLUTO was set up --with-fargo."""
    others = [flag for flag in flags if flag.partition("=")[0] != "-DFARGO"]
    makefile = folder / "makefile"
    made = makefile.read_text(encoding="latin-1") if makefile.is_file() else ""
    named = re.search(r"^\s*#\s*define\s+FARGO\b[ \t]*(\w*)", definitions, re.M)
    declined = re.search(r"^\s*#\s*define\s+ORBITAL_ADVECTION\s+(NO|FALSE|0)\b", definitions, re.M)
    proven = (
        others != flags
        or re.search(r"^[^#\n]*-DFARGO\b", made, re.M)
        or re.search(
            r"\bFARGO_(W\b|(?!SetVelocity)\w+\s*\()", outside_branches(code, "FARGO|SHEARING")
        )
    )
    if named[1] in ("NO", "FALSE", "0") if named else declined or not proven:
        return others
    is_new = re.search(r"\bFARGO_(W|Velocity)\b", code) or not re.search(
        r"\b(FARGO_[GS]etVelocity|FARGO_AVERAGE_VELOCITY|define\s+COMPONENTS)\b", code + definitions
    )
    return [*others, *([] if named else ["-DFARGO"]), f"-DHALFMOON_FARGO={2 if is_new else 1}"]
