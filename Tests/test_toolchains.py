"""Other compilers, MPIs and CPUs, as far as Debian's packages provide them."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from batch_runs import Batch
from halfmoon import Error
from halfmoon._install import install_system_packages
from halfmoon._library import configured_library, library_folder
from halfmoon._system import cache, locked
from tool_support import ROOT, run

MPICH_PACKAGES = ("mpich", "libmpich-dev", "libhdf5-mpich-dev")
CLANG_AND_MPICH = {"CXX": "clang++", "CC": "clang", "HALFMOON_MPICC": "mpicc.mpich"}
AARCH64 = {
    "HALFMOON_ISA": "generic",
    "HALFMOON_MPI": "OFF",
    "HALFMOON_HDF5": "OFF",
    "HALFMOON_CMAKE_FLAGS": "-DCMAKE_TOOLCHAIN_FILE=Tests/aarch64/toolchain.cmake",
}
UNIT_MODULES = sorted({file.parent.name for file in ROOT.glob("Tests/unit/*/*.cpp")})


def require(packages, programs):
    with locked(cache() / "apt.lock"):  # apt-get fails if another test's is running
        install_system_packages(packages)
    if missing := [name for name in programs if not shutil.which(name)]:
        pytest.skip(f"this needs {' and '.join(missing)}")


@pytest.fixture
def choose(monkeypatch):
    """Sets a toolchain in place of the one that the suite runs with."""

    for name in ("CXX", "CC", "CXXFLAGS", "LDFLAGS", "MPI_HOME", "HDF5_ROOT", "CMAKE_PREFIX_PATH"):
        monkeypatch.delenv(name, raising=False)
    for name in ("ISA", "SANITIZE", "MPI", "MPICC", "MPIRUN", "HDF5", "CMAKE_FLAGS"):
        monkeypatch.delenv(f"HALFMOON_{name}", raising=False)

    def set_variables(variables):
        for name, value in variables.items():
            monkeypatch.setenv(name, str(value))

    return set_variables


@pytest.mark.parametrize(
    "variable", ["CXX", "CC", "HALFMOON_MPICC", "MPI_HOME", "HDF5_ROOT", "CMAKE_PREFIX_PATH"]
)
def test_each_choice_has_its_own_library(choose, variable):
    usual = library_folder()
    choose({variable: "other"})
    assert library_folder() != usual


def test_a_repeated_prefix_is_no_other_choice(choose):
    choose({"CMAKE_PREFIX_PATH": "/opt:"})
    once = library_folder()
    choose({"CMAKE_PREFIX_PATH": "/opt:/opt:"})
    assert library_folder() == once


def test_a_misspelt_mpicc_is_refused(choose, tmp_path):
    choose({"HALFMOON_MPICC": "mpicc.mpicj", "HALFMOON_CACHE": tmp_path})
    with pytest.raises(Error, match=r"'mpicc\.mpicj', but there is no such program"):
        configured_library()


@pytest.mark.full
def test_an_hdf5_of_another_mpi_is_refused(choose, tmp_path):
    require(MPICH_PACKAGES, ["mpicc.mpich", "h5pcc.openmpi"])
    other = f"-DHDF5_C_COMPILER_EXECUTABLE={shutil.which('h5pcc.openmpi')}"
    choose({"HALFMOON_MPICC": "mpicc.mpich", "HALFMOON_CMAKE_FLAGS": other})
    choose({"HALFMOON_HDF5": "ON", "HALFMOON_CACHE": tmp_path})
    with pytest.raises(Error, match=r"built\s+with\s+another\s+MPI"):
        configured_library()


@pytest.mark.mpi
def test_the_launcher_of_another_mpi_is_refused(check, tmp_path, monkeypatch):
    launchers = [shutil.which(f"mpiexec.{name}") for name in ("openmpi", "mpich")]
    own = configured_library().mpi_launcher
    others = [x for x in launchers if x and not Path(x).samefile(own)]
    if len(others) != 1 or not all(launchers):
        pytest.skip("this needs Debian's Open MPI and MPICH, and a library built with one of them")
    launch = Batch(check, tmp_path).launch(ranks=2)
    command = [others[0], *launch.command[launch.command.index("-n") :]]
    screen = run(*command, cwd=tmp_path, env=launch.env, fails=True)
    assert "2 copies of this program were started" in screen
    assert not list(tmp_path.iterdir())


def test_mpich_polls_through_the_helper_that_yields(check, tmp_path):
    if not configured_library().mpi_launcher.endswith("mpiexec.mpich"):
        pytest.skip("this needs a library built with Debian's MPICH")
    launch = Batch(check, tmp_path).launch("-maxsteps", 0, ranks=2)
    trace = {"LD_DEBUG": "bindings", "LD_DEBUG_OUTPUT": str(tmp_path / "bindings")}
    run(*launch.command, cwd=tmp_path, env=launch.env | trace)
    bindings = "".join(file.read_text() for file in tmp_path.glob("bindings.*"))
    assert re.search(r"libmpich\S* .* to \S*libyield_when_idle.*ucp_worker_progress", bindings)


@pytest.mark.full
def test_the_quick_tests_with_clang_and_mpich(choose):
    require(["clang", *MPICH_PACKAGES], ["clang++", "mpicc.mpich", "h5pcc.mpich"])
    # A cache of its own keeps its figures apart from those of the long runs.
    choose(CLANG_AND_MPICH | {"HALFMOON_CACHE": cache() / "clang-mpich"})
    built = configured_library()
    assert "clang" in built.cxx_compiler
    assert built.mpi_launcher.endswith("mpiexec.mpich")
    assert built.has_hdf5
    assert not [flag for flag in built.link_flags if "openmpi" in flag]
    env = {key: value for key, value in os.environ.items() if not key.startswith("PYTEST_")}
    subprocess.run([sys.executable, ROOT / "Tools/halfmoon", "test"], env=env, check=True)


@pytest.mark.full
@pytest.mark.parametrize("module", UNIT_MODULES)
def test_the_unit_tests_on_aarch64(choose, module, tmp_path):
    packages = ["g++-aarch64-linux-gnu", "qemu-user", "googletest"]
    require(packages, ["aarch64-linux-gnu-g++", "qemu-aarch64"])
    choose(AARCH64)
    program = configured_library().make_program(f"unit_{module}")
    emulator = ["qemu-aarch64", "-cpu", "cortex-a72", "-L", "/usr/aarch64-linux-gnu"]
    subprocess.run([*emulator, program, "--gtest_brief=1"], cwd=tmp_path, check=True, timeout=14400)
