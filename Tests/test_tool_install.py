"""The three ways to install: a wheel, a git URL and a CMake package."""

import os
import re
import sys

import pytest

from halfmoon import load
from halfmoon._launch import environment
from halfmoon._library import library
from tool_support import ROOT, halfmoon, run

PIP = (sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check")
OFFLINE = ("--no-deps", "--no-build-isolation", "--no-index")


def install(source, folder):
    """Installs into `folder`, and returns a function that runs the command from there."""
    if source == "wheel":
        run(*PIP, "wheel", *OFFLINE, "--wheel-dir", folder / "dist", ROOT)
        (package,) = (folder / "dist").glob("*.whl")
    elif (ROOT / ".git").exists():
        package = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("this copy of the source is not a git repository")
    site = folder / "site"
    run(*PIP, "install", *OFFLINE, "--target", site, package)
    # Laid out like a checkout, the library comes from ccache and is not compiled again.
    own = {"PYTHONPATH": str(site), "HALFMOON_CACHE": str(site / "halfmoon/source/build")}
    return lambda *words: run(site / "bin/halfmoon", *words, cwd=folder, env=os.environ | own)


def test_a_wheel_builds_and_runs_a_problem(tmp_path):
    command = install("wheel", tmp_path)
    command("new", "blast")
    assert str(tmp_path / "site") in command("run", "blast", "--out", "out", "--", "-xres", 16)
    assert load(tmp_path / "out").time == 0.05


def test_a_git_url_brings_the_problems(tmp_path):
    install("git", tmp_path)("new", "disk", "--from", "Irradiated_Disk")
    assert (tmp_path / "disk/dustkappa_mix.inp").is_file()


@pytest.mark.full
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_installed_demo(source, tmp_path):
    text = install(source, tmp_path)("demo")
    coldest, hottest = re.search(r"inside 10 au +(\S+) to (\S+) %", text).groups()
    assert -6 <= float(coldest) < float(hottest) <= 9
    assert (tmp_path / "halfmoon-demo/irradiated_disk.png").is_file()


def test_the_cmake_package(tmp_path):
    run("cmake", "--install", library().folder, "--prefix", tmp_path / "prefix")
    halfmoon("new", tmp_path / "blast")
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.20)\n"
        "project(MyDisk C CXX)\n"
        "find_package(Halfmoon REQUIRED)\n"
        "halfmoon_add_problem(simulation blast)\n"
    )
    build = tmp_path / "build"
    run("cmake", "-S", tmp_path, "-B", build, f"-DCMAKE_PREFIX_PATH={tmp_path / 'prefix'}")
    run("cmake", "--build", build)
    run(build / "simulation", "-xres", 16, cwd=build, env=environment())
    assert load(build).time == 0.05
