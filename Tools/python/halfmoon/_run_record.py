"""What an output folder says about the run that wrote it: its units, and the `cgs` option."""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from halfmoon._constants import AU, BOLTZMANN, LIGHT_SPEED, PROTON_MASS, SOLAR_MASS, SOLAR_RADIUS
from halfmoon._inputs import parse_definitions, parse_settings, read_text, recorded_block

_DEFAULT_UNITS = {"UNIT_DENSITY": "CONST_mp", "UNIT_LENGTH": "CONST_au", "UNIT_VELOCITY": "1e5"}
_CONSTANTS = {
    "CONST_PI": math.pi,
    "CONST_amu": 1.66053886e-24,
    "CONST_au": AU,
    "CONST_c": LIGHT_SPEED,
    "CONST_G": 6.6726e-8,
    "CONST_kB": BOLTZMANN,
    "CONST_ly": 0.9461e18,
    "CONST_mH": 1.6733e-24,
    "CONST_mp": PROTON_MASS,
    "CONST_Msun": SOLAR_MASS,
    "CONST_pc": 3.0856775807e18,
    "CONST_Rsun": SOLAR_RADIUS,
}
_FUNCTIONS: dict[str, Callable[..., float]] = {"sqrt": math.sqrt, "pow": math.pow}
_OPERATORS: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: lambda a, b: int(a / b) if isinstance(a, int) and isinstance(b, int) else a / b,
}


def _settings(path: Path) -> dict[str, list[str]]:
    return parse_settings(read_text(path)) if path.is_file() else {}


def _folder_named(settings: Mapping[str, list[str]], key: str) -> Path:
    return Path(" ".join(settings.get(key, [])).strip("'\""))


def _pluto_folder(folder: Path) -> Path:
    """Where PLUTO ran: here, or above in the folder whose pluto.ini sends the outputs here."""
    for above in (*folder.absolute().parents, *folder.resolve().parents):
        with suppress(OSError):
            if (above / _folder_named(_settings(above / "pluto.ini"), "output_dir")).samefile(
                folder
            ):
                return above
    return folder


def _pluto_file(folder: Path, name: str) -> Path:
    return folder / name if (folder / name).is_file() else _pluto_folder(folder) / name


def _last_settings(folder: Path) -> dict[str, list[str]]:
    recorded = parse_settings(recorded_block(folder, "pluto.ini"))
    return recorded or _settings(_pluto_file(folder, "pluto.ini"))


def find_logs(folder: Path) -> list[Path]:
    """Those in the output folder, or else the first rank's in `log_dir`."""
    if (folder / "pluto.0.log").is_file():
        return sorted(folder.glob("*.log"))
    settings = _last_settings(folder)
    depth = len(_folder_named(settings, "output_dir").parts)
    started_in = folder.absolute().joinpath(*[".."] * depth)
    elsewhere = started_in / _folder_named(settings, "log_dir") / "pluto.0.log"
    logs = sorted(folder.glob("*.log"))
    return [elsewhere, *logs] if "log_dir" in settings and elsewhere.is_file() else logs


def _value(node: ast.expr) -> float:
    match node:
        case ast.Constant(int(number) | float(number)):
            return number
        case ast.Name(name):
            return _CONSTANTS[name]
        case ast.UnaryOp(ast.USub(), operand):
            return -_value(operand)
        case ast.BinOp(left, sign, right):
            return _OPERATORS[type(sign)](_value(left), _value(right))
        case ast.Call(ast.Name(name), arguments):
            return _FUNCTIONS[name](*map(_value, arguments))
    raise ValueError


def _expanded(text: str, macros: Mapping[str, str]) -> str:
    """As text, like the preprocessor: a macro need not have parentheses around it."""

    def expand(word: re.Match[str]) -> str:
        others = {name: value for name, value in macros.items() if name != word[0]}
        return _expanded(macros[word[0]], others) if word[0] in macros else word[0]

    return re.sub(r"\w+", expand, text).replace("\\\n", " ")


def _defined_units(macros: Mapping[str, str]) -> list[float] | None:
    """None if one has a value only in the run, as with g_inputParam."""
    texts = (_expanded(name, {**_DEFAULT_UNITS, **macros}) for name in _DEFAULT_UNITS)
    with suppress(ArithmeticError, KeyError, SyntaxError, TypeError, ValueError):
        return [float(_value(ast.parse(text, mode="eval").body)) for text in texts]
    return None


def _logged_units(folder: Path) -> list[float] | None:
    names = ("Density", "Length", "Velocity")
    for log in find_logs(folder):
        found = dict(re.findall(r"\[(\w+)\]: +(\d\.\d+e[-+]\d+)", read_text(log)))
        if all(name in found for name in names):
            return [float(found[name]) for name in names]
    return None


def read_units(folder: Path) -> list[float] | None:
    """Of density, length and velocity. PLUTO's log has only four digits, so it comes last."""
    if words := parse_settings(recorded_block(folder, "run")).get("units"):
        return [float(word) for word in words]
    if not (path := _pluto_file(folder, "definitions.h")).is_file():
        return _logged_units(folder)
    macros = parse_definitions(read_text(path))
    if macros.keys() & _DEFAULT_UNITS:
        return _defined_units(macros) or _logged_units(folder)
    return _logged_units(folder) or _defined_units(macros)


class CgsRecord:
    """Which flt outputs have the option `cgs`. A restart may change it."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._at_last = "cgs" in map(str.lower, _last_settings(folder).get("flt", []))
        path = folder / "flt.units.out"
        lines = re.findall(r"(\d+) (\d+) (cgs|code)", read_text(path)) if path.is_file() else []
        self._recorded: dict[tuple[int, int], bool] = {
            (int(number), int(step)): x == "cgs" for number, step, x in lines
        }

    @cached_property
    def _logged(self) -> dict[tuple[int, int], bool]:
        from halfmoon._old_folders import logged_cgs  # which imports this module

        return logged_cgs(self._folder)

    def holds_for(self, number: int, step: int) -> bool:
        if (number, step) in self._recorded:
            return self._recorded[number, step]
        return self._logged.get((number, step), self._at_last)
