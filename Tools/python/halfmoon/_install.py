"""Installs the system and Python packages that are missing."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path

from halfmoon import Error
from halfmoon._system import IN_CHECKOUT, PACKAGE, SOURCE, cache, digest, locked, say

BUILD_PACKAGES = (
    "g++",
    "cmake",
    "ninja-build",
    "ccache",
    "libxsimd-dev",
    "libfmt-dev",
    "libopenmpi-dev",
    "openmpi-bin",
    "libhdf5-openmpi-dev",
)
TEST_PACKAGES = ("libgtest-dev", "libgmock-dev", "libbenchmark-dev", "git", "lld")

ADVICE = f"""\
Halfmoon needs a C++20 compiler, CMake, xsimd and fmt; MPI and HDF5 are optional.
  Debian, Ubuntu:  sudo apt-get install {" ".join(BUILD_PACKAGES)}
  macOS:           brew install cmake ninja xsimd fmt open-mpi hdf5-mpi
  without root:    see Doc/install.md"""


def _missing_debian_packages(names: Sequence[str]) -> list[str]:
    query = ["dpkg-query", "--show", "--showformat=${Package} ${db:Status-Status}\n", *names]
    lines = subprocess.run(query, capture_output=True, text=True, check=False).stdout.splitlines()
    return [name for name in names if f"{name} installed" not in lines]


def install_system_packages(names: Sequence[str]) -> None:
    """Installs Debian packages as root. Others may have them from modules, so they get advice."""
    if not shutil.which("apt-get") or not (missing := _missing_debian_packages(names)):
        return
    if os.geteuid() != 0:
        say(f"if something turns out to be missing: sudo apt-get install {' '.join(missing)}")
        return
    say(f"installing {' '.join(missing)}")
    quiet = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
    subprocess.run(["apt-get", "-qq", "update"], env=quiet, check=False)
    install = ["apt-get", "-qq", "install", "--yes", "--no-install-recommends", *missing]
    if subprocess.run(install, env=quiet, stdout=subprocess.DEVNULL, check=False).returncode:
        raise Error(f"apt-get could not install {' '.join(missing)}")


def _numbers(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)]


def _is_met(requirement: str) -> bool:
    """Understands NAME, NAME>=LEAST and NAME>=LEAST,<LIMIT."""
    rest, _, limit = requirement.partition(",<")
    name, _, least = rest.partition(">=")
    try:
        version = _numbers(metadata.version(name))
    except metadata.PackageNotFoundError:
        return False
    return version >= _numbers(least) and (not limit or version < _numbers(limit))


def _create_environment(folder: Path) -> None:
    if Path(sys.base_prefix) == Path("/usr"):  # Debian ships venv apart from Python
        install_system_packages(["python3-venv"])
    say(f"creating a Python environment in {folder}")
    create = [sys.executable, "-m", "venv", "--system-site-packages", str(folder)]
    if subprocess.run(create, check=False).returncode:
        shutil.rmtree(folder, ignore_errors=True)
        raise Error("could not create a Python environment; is Python's venv module installed?")


def python_path() -> str:
    """A PYTHONPATH with which child processes find this package."""
    here = [str(PACKAGE.parent)] if IN_CHECKOUT else []
    return os.pathsep.join(filter(None, [*here, os.environ.get("PYTHONPATH")]))


def install_python_packages(*extras: str) -> None:
    """Returns once the packages can be imported, which may restart the command in a venv."""
    project = tomllib.loads((SOURCE / "pyproject.toml").read_text())["project"]
    wanted = project["dependencies"] + [
        requirement for extra in extras for requirement in project["optional-dependencies"][extra]
    ]
    missing = [requirement for requirement in wanted if not _is_met(requirement)]
    if not missing:
        return
    if not IN_CHECKOUT:
        raise Error(f"this needs more packages: pip install {shlex.join(missing)}")
    folder = cache() / f"venv-{digest(sys.base_prefix, sys.version)[:8]}"
    python = str(folder / "bin" / "python")
    with locked(cache() / "venv.lock"):
        if Path(sys.prefix) == folder:
            say(f"installing {' '.join(missing)}")
            install = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
            if subprocess.run([*install, *missing], check=False).returncode:
                raise Error(f"pip could not install {' '.join(missing)}")
            return
        if not (folder / "bin" / "pip").exists():
            _create_environment(folder)
    os.execve(python, [python, *sys.orig_argv[1:]], {**os.environ, "PYTHONPATH": python_path()})
