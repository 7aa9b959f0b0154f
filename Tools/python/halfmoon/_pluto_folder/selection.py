"""Which of a folder's files belong to the problem."""

import re
from dataclasses import dataclass
from pathlib import Path

from . import core_files, idioms
from .c_text import FolderError, exports, read_code, value_of, without_comments, words
from .header import write_header
from .local_make import read_local_make

HEADER = "halfmoon_folder.h"

# The files that PLUTO picks up by name, with the key that switches each on.
_COMPANIONS = {
    "init.c": None,
    "userdef_output.c": None,
    "eos.c": None,
    "split_source.c": None,
    "mean_mol_weight.c": None,
    "visc_nu.c": "VISCOSITY",
    "irradiation.c": "RADIATION",
}
_HOOKS = words(
    """Init InitDomain Analysis UserDefBoundary BodyForceVector BodyForcePotential Visc_nu
    SoundSpeed2 UserDefOpacities RadIrradiationFlux ComputeUserVar ChangeOutputVar
    FARGO_SetVelocity"""
)
# Further hooks, which count only with their key. Each has the file that PLUTO takes it from.
_OF_MODULES = [
    ("VISCOSITY", "eta_visc.c", "eta_visc_func"),
    ("(?:RESISTIVITY|RESISTIVE_MHD)", "res_eta.c", "Resistive_eta"),
    ("AMBIPOLAR_DIFFUSION", "ambipolar_eta.c", "Ambipolar_eta"),
    ("THERMAL_CONDUCTION", "tc_kappa.c", "TC_kappa"),
    ("BACKGROUND_FIELD", "init.c", "BackgroundField"),
    (r"COOLING(?=\s+TABULATED)", "radiat.c", "Radiat"),
    (r"COOLING(?=\s+TABULATED)", "cooling_source.c", "CoolingSource"),
    (r"COOLING(?=\s+POWER_LAW)", "cooling.c", "PowerLawCooling"),
]


@dataclass(frozen=True)
class Selection:
    files: list[Path]
    flags: list[str]  # for these files and the binding
    binding_flags: list[str]
    libraries: list[str]
    header: str  # the text of HEADER


def _with_includes(path: Path, texts: dict[Path, str]) -> None:
    """Adds the text of a file, and of the folder's files that it includes."""
    if path in texts or not path.is_file():
        return
    texts[path] = read_code(path)
    for name in re.findall(r'#\s*include\s*"([^"]+)"', texts[path]):
        _with_includes((path.parent / name).resolve(), texts)


def _next_helper(texts: dict[Path, str], others: list[Path], hooks: set[str]) -> Path | None:
    """A file that defines something that the chosen ones lack, and no function that they have."""
    code = "\n".join(texts.values())
    functions, variables = exports(code)
    lacking = (set(re.findall(r"\w+", code)) | hooks) - functions - variables
    providers: dict[str, list[Path]] = {}
    for path in others:
        if path in texts:
            continue
        its_functions, its_variables = exports(read_code(path))
        if not its_functions & (functions | {"main"}):
            for name in sorted((its_functions | its_variables) & lacking):
                providers.setdefault(name, []).append(path)
    for paths in providers.values():
        if len(paths) == 1:
            return paths[0]
    for name, paths in providers.items():
        raise FolderError(
            f"{' and '.join(path.name for path in paths)} each define {name}; remove one, or name "
            f"the right one in a file local_make with a line such as 'OBJ += {paths[0].stem}.o'"
        )
    return None


def _gather(
    present: list[Path], named: list[Path], definitions: str
) -> tuple[list[Path], dict[Path, str]]:
    """The files to compile, and the text of all that they include."""
    modules = [(name, hook) for key, name, hook in _OF_MODULES if value_of(key, definitions)]
    names = [name for name, key in _COMPANIONS.items() if not key or value_of(key, definitions)]
    by_name = {path.name: path for path in present}
    if "visc_nu.c" in by_name:
        modules = [module for module in modules if module[0] != "eta_visc.c"]
    names += [name for name, _ in modules]
    files = list(dict.fromkeys([*(by_name[name] for name in names if name in by_name), *named]))
    others = [path for path in present if path.suffix == ".c" and path.name not in _COMPANIONS]
    texts: dict[Path, str] = {}
    for path in files:
        _with_includes(path, texts)
    hooks = {*_HOOKS, *(hook for _, hook in modules)}
    while helper := _next_helper(texts, others, hooks):
        files.append(helper)
        _with_includes(helper, texts)
    return files, texts


def _c_string(macro: str, text: str) -> str:
    return '-DHALFMOON_{}="{}"'.format(macro, re.sub(r"[^\w.,:+ -]", "-", text.replace(";", ":")))


def select(folder: Path, definitions: str, adapter: Path) -> Selection:
    """What to compile, given the text of definitions.h and the folder of pluto.h."""
    folder, definitions = folder.resolve(), without_comments(definitions)
    present = sorted(path for path in folder.glob("[!.]*") if path.is_file())
    make = read_local_make(folder, definitions)
    if refusals := [
        x for x in (core_files.refusal(folder, present, definitions), make.refusal) if x
    ]:
        raise FolderError("\n".join(refusals))
    files, texts = _gather(present, make.files, definitions)

    own_definitions = texts.get(folder / "definitions.h")
    if own_definitions is not None and own_definitions.split() != definitions.split():
        raise FolderError(
            f'a file of {folder} has #include "definitions.h", which would undo --config and -D; '
            "remove that line, since pluto.h includes it"
        )

    note = "Compiled " + ", ".join(path.name for path in files)
    if unused := [path.name for path in present if path.suffix == ".c" and path not in texts]:
        note += "; left out, since nothing in this configuration uses them: " + ", ".join(unused)
    doubts = [make.doubt] if make.doubt else []
    if folder / "prototypes.h" in present:
        doubts.append("of prototypes.h, only what declares the code in this folder is read")
    code = "\n".join(texts.values())
    flags = [*idioms.version_flags(code), *idioms.with_fargo(folder, definitions, code, make.flags)]
    uses = idioms.uses(code, exports(code)[0], flags, definitions)
    binding = ["-DHALFMOON_USES=" + ",".join(str(int(x)) for x in uses)]
    binding += [_c_string("DOUBTS", ". And ".join(doubts)), _c_string("FILES", note)]
    # QUIT_PLUTO throws through these files, and old code declares its globals in headers.
    flags = ["-std=c17", "-fexceptions", "-fcommon", f"-idirafter{folder}", *flags]
    header = write_header(folder, code, definitions, adapter)
    return Selection(files, flags, binding, make.libraries, header)
