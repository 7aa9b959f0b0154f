"""The manual names every key, flag, hook, command and output, and its links lead somewhere."""

import argparse
import os
import re
import sys
from pathlib import Path

import pytest

from halfmoon import load
from halfmoon._cli import make_parser
from tool_support import DISK, ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "Doc").glob("*.md"))]
HOOKS = {
    "Src/Problem/problem.hpp": "Problem",
    "Src/Problem/fluid_hooks.hpp": "FluidHooks",
    "Src/Problem/radiation_hooks.hpp": "RadiationHooks",
    "Src/Problem/dust_hooks.hpp": "DustHooks",
}


def undocumented(names):
    """The names that stand in no `code span` of the manual's prose and tables."""
    assert names
    text = "\n".join(re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL) for page in PAGES)
    spans = " ".join(re.findall(r"`([^`]+)`", text))
    return sorted(x for x in names if not re.search(rf"(?<![\w-]){re.escape(x)}(?![\w-])", spans))


def test_keys(check):
    keys = check.prepare(folder=DISK, flags=["-keys"]).capture().stdout.split()
    assert "group_edges" in keys
    assert not undocumented(keys)


def test_flags_of_the_program(check):
    usage = check.prepare(folder=DISK, flags=["--help"]).capture().stdout
    assert not undocumented(re.findall(r"(?<![\w-])--?[a-z][\w-]*", usage))


def test_commands_and_their_options():
    (commands,) = (x for x in make_parser()._actions if isinstance(x, argparse._SubParsersAction))
    options = {x for sub in commands.choices.values() for x in sub._option_string_actions}
    names = [f"halfmoon {name}" for name in commands.choices] + list(options - {"-h"})
    assert not undocumented(names)


def test_environment_variables():
    files = [ROOT / "CMakeLists.txt", *(ROOT / "Tools/python").rglob("*.py")]
    setting = r'(?:get|set|option)\("?(HALFMOON_[A-Z]\w+)'
    assert not undocumented({x for file in files for x in re.findall(setting, file.read_text())})


@pytest.mark.parametrize(("header", "struct"), HOOKS.items())
def test_hooks(header, struct):
    body = re.search(rf"^struct {struct}\b.*?^}};", (ROOT / header).read_text(), re.DOTALL | re.M)[
        0
    ]
    public = [line for line in body.split("\n") if "internal" not in line.lower()]
    members = re.findall(
        r"^  \w.*?[\w>&] (\w+)(?: = .*|{.*}|\(.*\) const)?;", "\n".join(public), re.M
    )
    assert not undocumented(members)


def test_outputs(check):
    defines = {"PHYSICS": "MHD", "DIVB_CONTROL": "CONSTRAINED_TRANSPORT", "NTRACER": 1}
    settings = {"mode": "real_time", "Solver": "hll", "X1-end": "outflow"}
    settings |= {"X2-beg": "outflow", "X2-end": "outflow"}
    out = check.run(
        folder=DISK, defines=defines, settings=settings, flags=["-maxsteps", 0, "-xres", 16]
    )
    files = {path.name.replace("0000", "NNNN") for path in out.folder.iterdir()} - {"screen.txt"}
    assert not undocumented([*out[0], *files])


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    prose = re.sub(r"```.*?```|`[^`]+`", "", page.read_text(), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert not [target for target in targets if not (page.parent / target).exists()]


def follow_tutorial(page, folder, edit=str):
    names = {"c": "definitions.h", "ini": "pluto.ini", "cpp": "init.cpp"}
    path = os.pathsep.join(
        [str(ROOT / "Tools"), str(Path(sys.executable).parent), os.environ["PATH"]]
    )
    env = os.environ | {"PATH": path, "PYTHONPATH": str(ROOT / "Tools/python")}
    blocks = re.findall(r"```(\w+)\n(.*?)```", (ROOT / "Doc" / page).read_text(), re.DOTALL)
    for language, text in blocks:
        if language in names:
            (folder / "my_disk" / names[language]).write_text(text)
        else:
            program = ["bash", "-e"] if language == "sh" else [sys.executable]
            assert "warning" not in run(*program, "-c", edit(text), cwd=folder, env=env).lower()


@pytest.mark.full
def test_the_tutorial_word_for_word(tmp_path):
    follow_tutorial("tutorial.md", tmp_path)
    for made in ("blast_out/plot.0002.png", "model/dust_temperature.dat"):
        assert (tmp_path / made).is_file()
    # The shaded midplane is colder than a black grain in full starlight, and warmer than the sky.
    disk = load(tmp_path / "half")
    outer = disk.grid.x1 > 3
    black = 4400 * (1.4e11 / (2 * disk.grid.x1[outer] * 1.496e13)) ** 0.5
    assert (disk["temp"][outer, -1] < black).all()
    assert (disk["temp"][outer, -1] > 10).all()


@pytest.mark.full
@pytest.mark.mpi
def test_the_commands_of_the_second_tutorial(tmp_path):
    """Its long runs are cut short, since their own folders judge them."""

    def shorten(text):
        return re.sub(r"-n 2( --set tstop=\d+)?", "-n 2 --set tstop=5", text)

    follow_tutorial("tutorial-disks.md", tmp_path, shorten)
    for made in ("flat/change.0010.png", "flat/movie.gif", "giant_model/dust_temperature.dat"):
        assert (tmp_path / made).is_file()
