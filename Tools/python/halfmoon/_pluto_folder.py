"""Picks the C files of a folder with PLUTO's init.c, and the flags that they need.

Such folders collect backups and stand-alone programs, so not every file belongs to the problem.
CMake runs this file as a script, so it imports nothing from the package.
"""

import json
import re
import shlex
import sys
from dataclasses import dataclass
from pathlib import Path


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# The files that PLUTO picks up by name, with the key that switches each on.
_COMPANIONS = {
    "init.c": None,
    "userdef_output.c": None,
    "eos.c": None,
    "visc_nu.c": "VISCOSITY",
    "irradiation.c": "RADIATION",
}
_HOOKS = _words(
    """Init InitDomain Analysis UserDefBoundary BodyForceVector BodyForcePotential Visc_nu
    SoundSpeed2 UserDefOpacities RadIrradiationFlux ComputeUserVar ChangeOutputVar
    FARGO_SetVelocity"""
)
# A local file with one of these names takes the place of a part of PLUTO's solver.
_CORE_SOURCES = _words(
    """adv_flux advection_solver array_reconstruct arrays ausm ausm_up bckgrnd_field bin_io boundary
    char_tracing check_states cmd_line_opt colortable ct_emf ct_emf_average ct_field_average
    ct_fill_mag_field ct_flux ct_update ctu_step debug_tools eddtensor eigenv emf_boundary
    entropy_switch failsafe fargo fargo_io fargo_source fargo_velocity flag_shock flat_states
    flatten fluid_interface_boundary fluxes get_current get_nghost gforce glm hancock hdf5_io hll
    hll_speed hllc hlld hllem initialize input_data int_bound_reset jet_domain limo3_states main
    mappers mappers3D math_interp math_lu_decomp math_misc math_ode math_qr_decomp math_quadrature
    math_random math_root_finders math_table2D mean_mol_weight output_log parabolic_update
    parse_file plm_coeffs plm_states ppm_coeffs ppm_states prim_eqn rad_errors rad_flux rad_hll
    rad_hllc rad_rhs rad_rk_step rad_set_solver rad_sourcef rad_speed rad_step rad_substepping
    rad_tools rad_tvdlf rad_update_stage rbox reconstruct restart rhs rhs_source ring_average
    rk_step rk_step_failsafe roe rotate runtime_setup set_geometry set_grid set_image set_indexes
    set_output set_solver show_config source split_source startup tools tvdlf two_shock
    update_stage var_names vec_pot_diff vec_pot_update viscous_flux viscous_rhs weno3_states
    write_data write_img write_tab write_vtk write_vtk_proc"""
)
_CORE_HEADERS = _words("pluto globals macros mod_defs plm_coeffs prototypes radiation structs")

_COMMENT_OR_LITERAL = re.compile(
    r"""/\*.*?\*/|//[^\n]*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'""", re.S
)
_DIRECTIVE = re.compile(r"^[ \t]*#(?:\\\n|[^\n])*", re.M)


class FolderError(Exception):
    """The folder cannot be built; the message says why."""


@dataclass(frozen=True)
class Selection:
    files: list[Path]
    flags: list[str]  # for these files and the binding
    binding_flags: list[str]


def _text(path: Path) -> str:
    """C text without its comments."""
    text = path.read_text(encoding="latin-1")
    return _COMMENT_OR_LITERAL.sub(lambda part: " " if part[0][0] == "/" else part[0], text)


def _exports(text: str) -> tuple[set[str], set[str]]:
    """The functions and the variables that C text defines for other files, in any #if."""
    text = _DIRECTIVE.sub("", _COMMENT_OR_LITERAL.sub("0", text))
    count = 1
    while count:
        text, count = re.subn(r"\{[^{}]*\}", "@", text)
    functions, variables = set(), set()
    for declaration, end in re.findall(r"([^;]*?)(\)\s*@|;)", text):
        if re.search(r"\b(static|extern|typedef)\b", declaration):
            continue
        if end != ";":
            functions.update(re.findall(r"(\w+)\s*\(", declaration)[:1])
        elif "(" not in declaration.partition("=")[0]:
            variables.update(re.findall(r"([A-Za-z_]\w*)\s*(?:[\[=,]|$)", declaration))
    return functions, variables


def _is_on(key: str, definitions: str) -> bool:
    values = re.findall(rf"^\s*#\s*define\s+{key}\s+(\S+)", definitions, re.M)
    return any(value not in ("NO", "FALSE", "0") for value in values)


def _local_make(folder: Path, refusals: list[str]) -> tuple[list[Path], list[str]]:
    """The files and the preprocessor flags that PLUTO's `local_make` adds."""
    path = folder / "local_make"
    text = path.read_text(encoding="latin-1") if path.is_file() else ""
    text = re.sub(r"#.*", "", text.replace("\\\n", " "))

    def added(variable: str) -> list[str]:
        lines = re.findall(rf"^\s*{variable}\s*[+:]?=(.*)", text, re.M)
        return [word for line in lines for word in shlex.split(line) if "$" not in word]

    if libraries := [word for word in added("LDFLAGS") if word[:2] == "-l" and word != "-lm"]:
        refusals.append(
            f"{path} links {' '.join(libraries)}, which is not implemented; build the problem "
            "with halfmoon_add_problem() in CMake, and move that line to target_link_libraries()"
        )
    files = [folder / (word.removesuffix(".o") + ".c") for word in added("OBJ")]
    if missing := [file.name for file in files if not file.is_file()]:
        refusals.append(f"{path} needs {', '.join(missing)}, which the folder does not have")
    flags = [
        word for word in added("CFLAGS") + added("INCLUDE_DIRS") if word[:2] in ("-D", "-U", "-I")
    ]
    return files, [f"-I{folder / flag[2:]}" if flag[:2] == "-I" else flag for flag in flags]


def _with_includes(path: Path, texts: dict[Path, str]) -> None:
    """Adds the text of a file, and of the folder's files that it includes."""
    if path in texts or not path.is_file():
        return
    texts[path] = _text(path)
    for name in re.findall(r'#\s*include\s*"([^"]+)"', texts[path]):
        _with_includes((path.parent / name).resolve(), texts)


def _next_helper(texts: dict[Path, str], others: list[Path]) -> Path | None:
    """A file that defines something that the chosen ones lack, and no function that they have."""
    code = "\n".join(texts.values())
    functions, variables = _exports(code)
    lacking = (set(re.findall(r"\w+", code)) | _HOOKS) - functions - variables
    providers: dict[str, list[Path]] = {}
    for path in others:
        if path in texts:
            continue
        its_functions, its_variables = _exports(_text(path))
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


def _outside_fargo_branches(code: str) -> str:
    """The lines that no #if about FARGO or a shearing box, and no #if 0, holds."""
    guards: list[bool] = []
    lines = []
    for line in code.splitlines():
        if opening := re.match(r"\s*#\s*(el)?if(?:n?def)?\b(.*)", line):
            earlier = bool(opening[1] and guards and guards.pop())
            guards.append(earlier or bool(re.search(r"FARGO|SHEARING|^\s*0\s*$", opening[2])))
        elif re.match(r"\s*#\s*endif\b", line):
            del guards[-1:]
        elif not any(guards):
            lines.append(line)
    return "\n".join(lines)


def _with_fargo(folder: Path, definitions: str, code: str, flags: list[str]) -> list[str]:
    """The flags, with those of FARGO if the folder proves that PLUTO was set up --with-fargo."""
    others = [flag for flag in flags if flag.partition("=")[0] != "-DFARGO"]
    makefile = folder / "makefile"
    made = makefile.read_text(encoding="latin-1") if makefile.is_file() else ""
    named = re.search(r"^\s*#\s*define\s+FARGO\b[ \t]*(\w*)", definitions, re.M)
    declined = re.search(r"^\s*#\s*define\s+ORBITAL_ADVECTION\s+(NO|FALSE|0)\b", definitions, re.M)
    proven = (
        others != flags
        or re.search(r"^[^#\n]*-DFARGO\b", made, re.M)
        or re.search(r"\bFARGO_(W\b|(?!SetVelocity)\w+\s*\()", _outside_fargo_branches(code))
    )
    if named[1] in ("NO", "FALSE", "0") if named else declined or not proven:
        return others
    is_new = re.search(r"\bFARGO_(W|Velocity)\b", code) or not re.search(
        r"\b(FARGO_[GS]etVelocity|FARGO_AVERAGE_VELOCITY|define\s+COMPONENTS)\b", code + definitions
    )
    return [*others, *([] if named else ["-DFARGO"]), f"-DHALFMOON_FARGO={2 if is_new else 1}"]


def select(folder: Path, definitions: str) -> Selection:
    """What to compile, given the text of definitions.h."""
    folder = folder.resolve()
    core = {".c": _CORE_SOURCES, ".h": _CORE_HEADERS}
    present = sorted(path for path in folder.glob("[!.]*") if path.is_file())
    refusals = []
    if replaced := [path.name for path in present if path.stem in core.get(path.suffix, ())]:
        refusals.append(
            f"{folder} has its own {', '.join(replaced)}. A file of that name replaces a core "
            "source file of PLUTO's solver, which Halfmoon's solver cannot honour"
        )

    named, flags = _local_make(folder, refusals)
    if refusals:
        raise FolderError("\n".join(refusals))
    companions = [name for name, key in _COMPANIONS.items() if not key or _is_on(key, definitions)]
    files = [folder / name for name in companions if (folder / name).is_file()]
    files += [path for path in dict.fromkeys(named) if path not in files]
    others = [path for path in present if path.suffix == ".c" and path.name not in _COMPANIONS]
    texts: dict[Path, str] = {}
    for path in files:
        _with_includes(path, texts)
    while helper := _next_helper(texts, others):
        files.append(helper)
        _with_includes(helper, texts)

    own_definitions = texts.get(folder / "definitions.h")
    effective = _COMMENT_OR_LITERAL.sub(
        lambda part: " " if part[0][0] == "/" else part[0], definitions
    )
    if own_definitions is not None and own_definitions.split() != effective.split():
        raise FolderError(
            f'a file of {folder} has #include "definitions.h", which would undo --config and -D; '
            "remove that line, since pluto.h includes it"
        )

    note = "Compiled " + ", ".join(path.name for path in files)
    if unused := [path.name for path in present if path.suffix == ".c" and path not in texts]:
        note += "; left out, since nothing in this configuration uses them: " + ", ".join(unused)
    code = "\n".join(texts.values())
    uses = {"CONSERVED": r"(->|\.)\s*Uc\b", "AREAS": r"(->|\.)\s*A\b", "DIRECTION": r"\bg_dir\b"}
    uses["VISCOSITY"] = r"\bVisc_nu\b"
    flags = _with_fargo(folder, effective, code, flags)
    binding = [f"-DHALFMOON_USES_{k}={int(bool(re.search(v, code)))}" for k, v in uses.items()]
    binding.append(
        '-DHALFMOON_FILES="{}"'.format(re.sub(r"[^\w.,:+ -]", "-", note.replace(";", ":")))
    )
    # QUIT_PLUTO throws through these files, and old code declares its globals in headers.
    return Selection(files, ["-std=c17", "-fexceptions", "-fcommon", *flags], binding)


if __name__ == "__main__":
    try:
        chosen = select(Path(sys.argv[1]), Path(sys.argv[2]).read_text(encoding="latin-1"))
    except FolderError as error:
        sys.exit(str(error))
    print(json.dumps({name: ";".join(map(str, words)) for name, words in vars(chosen).items()}))
