"""Builds the solver library with CMake, once for each compiler, CPU and set of options."""

import json
import os
import platform
import re
import shlex
import shutil
import subprocess
import sys
from dataclasses import dataclass
from functools import cache as memoised
from pathlib import Path

from halfmoon import Error
from halfmoon._install import ADVICE
from halfmoon._system import SOURCE, cache, digest, jobs, locked, say

_PROGRESS = re.compile(r"\[ *(\d+/\d+|\d+%)\] ")
_CHATTER = re.compile(r"ninja: |-- |Consolidate |Scanning |g?make(\[\d+\])?: ")
# CMake reads these only when it first sees a folder.
_HINTS = ("CXX", "CC", "CXXFLAGS", "LDFLAGS", "MPI_HOME", "HDF5_ROOT", "HALFMOON_CMAKE_FLAGS")


@dataclass(frozen=True)
class Library:
    """A built library, and how to compile and link against it."""

    folder: Path
    c_compiler: str
    cxx_compiler: str
    compile_flags: tuple[str, ...]  # for C and C++ alike
    link_flags: tuple[str, ...]  # relative to `folder`
    has_mpi: bool
    has_hdf5: bool
    mpi_launcher: str

    @property
    def archive(self) -> Path:
        return self.folder / "libhalfmoon.a"

    def yielding(self, env: dict[str, str]) -> dict[str, str]:
        """`env`, changed so that a waiting rank of MPICH gives up its core."""
        helper = self.folder / "libyield_when_idle.so"
        if not helper.exists() or re.search("[ :]", str(helper)):  # LD_PRELOAD has no quoting
            return env
        return env | {
            "LD_PRELOAD": f"{env.get('LD_PRELOAD', '')} {helper}".strip(),
            "ASAN_OPTIONS": f"verify_asan_link_order=0:{env.get('ASAN_OPTIONS', '')}",
        }

    def make_program(self, target: str) -> Path:
        """Builds unit tests or benchmarks."""
        with locked(self.folder / "lock"):
            if not _replies(self.folder, target):  # its library may have been installed since
                subprocess.run(["cmake", self.folder], stdout=subprocess.DEVNULL, check=False)
            if not _replies(self.folder, target):
                needed = "GoogleTest" if target.startswith("unit") else "Google Benchmark"
                raise Error(f"{target} needs {needed}, which CMake did not find")
            _make(self.folder, target)
        return self.folder / "Tests" / target


def _cpu() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    return next((x for x in lines if x.startswith(("flags", "Features"))), platform.processor())


def _tool(name: str) -> tuple[str, int] | None:
    found = shutil.which(name)
    return (os.path.realpath(found), Path(found).stat().st_size) if found else None


def _options() -> dict[str, str]:
    defaults = {"ISA": "native", "SANITIZE": "", "MPI": "AUTO", "MPICC": "", "HDF5": "AUTO"}
    return {key: os.environ.get(f"HALFMOON_{key}") or value for key, value in defaults.items()}


def _prefixes() -> list[str]:
    """CMAKE_PREFIX_PATH without the repeats that come of running a script of exports twice."""
    folders = os.environ.get("CMAKE_PREFIX_PATH", "").split(os.pathsep)
    return list(dict.fromkeys(filter(None, folders)))


def library_folder() -> Path:
    """Where the library of the present compiler, CPU and settings is kept."""
    options = _options()
    compilers = (os.environ.get("CXX") or "c++", os.environ.get("CC") or "cc")
    tools = [_tool(name) for name in (*compilers, options["MPICC"] or "mpicc", "h5pcc", "h5cc")]
    hints = [os.environ.get(key) or None for key in _HINTS], _prefixes()
    cpu = _cpu() if options["ISA"] == "native" else ""
    # Checkouts that keep their own cache share a name, so that ccache serves them all.
    source = "" if cache().parent == SOURCE else SOURCE
    return cache() / f"{options['ISA']}-{digest(options, tools, hints, cpu, source)[:8]}"


def _configure(folder: Path) -> None:
    if not shutil.which("cmake"):
        raise Error(f"cmake was not found.\n{ADVICE}")
    say(f"setting up the solver library in {folder}; it is compiled only once")
    query = folder / ".cmake/api/v1/query/codemodel-v2"
    query.parent.mkdir(parents=True, exist_ok=True)
    query.touch()
    command = ["cmake", "-S", str(SOURCE), "-B", str(folder)]
    command += ["-GNinja"] if shutil.which("ninja") else []
    command += [f"-DHALFMOON_{key}={value}" for key, value in _options().items()]
    command += [f"-DHALFMOON_WERROR={os.environ.get('HALFMOON_WERROR') or 'OFF'}"]
    command += shlex.split(os.environ.get("HALFMOON_CMAKE_FLAGS", ""))
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    if result.returncode:
        (folder / "CMakeCache.txt").unlink(missing_ok=True)
        raise Error(f"CMake failed:\n{result.stderr}\n{ADVICE}")
    for summary in re.findall(r"-- Halfmoon: (.*)", result.stdout):
        say(summary)
    (folder / "configured").touch()


def _make(folder: Path, target: str) -> None:
    """Runs the build. Shows the compiler's messages, and on a terminal the progress."""
    command = ["cmake", "--build", str(folder), "--parallel", str(jobs()), "--target", target]
    env = {
        "CCACHE_BASEDIR": str(SOURCE),
        **os.environ,
    }  # so that copies of the source share objects
    clear = "\r\033[K" if sys.stderr.isatty() else ""
    with subprocess.Popen(
        command,
        env=env,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    ) as build:
        for line in build.stdout or ():
            if progress := _PROGRESS.match(line):
                if clear:
                    print(f"{clear}compiling {progress[1]}", end="", file=sys.stderr, flush=True)
            elif not _CHATTER.match(line) or "error" in line:
                print(clear + line, end="", file=sys.stderr)
    print(clear, end="", file=sys.stderr, flush=True)
    if build.returncode:
        raise Error(f"could not build {target} in {folder}")


def _replies(folder: Path, target: str) -> list[Path]:
    """The files in which CMake's file API describes a target, the newest last."""
    files = (folder / ".cmake/api/v1/reply").glob(f"target-{target}-*.json")
    return sorted(files, key=lambda path: path.stat().st_mtime)


def _read(folder: Path) -> Library:
    def words(fragments: list[dict[str, str]]) -> list[str]:
        return [word for part in fragments for word in shlex.split(part["fragment"])]

    recipe = json.loads((folder / "recipe.json").read_text())
    target = json.loads(_replies(folder, "problem_recipe")[-1].read_text())
    group = target["compileGroups"][0]
    flags = [x for x in words(group["compileCommandFragments"]) if not x.startswith("-std=")]
    flags += [f"-D{item['define']}" for item in group.get("defines", [])]
    for item in group["includes"]:
        flags += ["-isystem" if item.get("isSystem") else "-I", item["path"]]
    return Library(
        folder=folder,
        c_compiler=recipe["c"],
        cxx_compiler=recipe["cxx"],
        compile_flags=tuple(flags),
        link_flags=tuple(words(target["link"]["commandFragments"])),
        has_mpi=recipe["mpi"] == "ON",
        has_hdf5=recipe["hdf5"] == "ON",
        mpi_launcher=recipe["launcher"],
    )


def configured_library() -> Library:
    """The library's settings, without compiling it."""
    folder = library_folder()
    with locked(folder / "lock"):
        if not (folder / "configured").exists():
            _configure(folder)
        return _read(folder)


@memoised
def library() -> Library:
    """The library, brought up to date."""
    folder = configured_library().folder
    with locked(folder / "lock"):
        _make(folder, "halfmoon")
        return _read(folder)
