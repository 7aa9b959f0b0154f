"""`halfmoon new --from` gives a folder that stands alone."""

import re
import shutil

import pytest

from halfmoon._new import new_problem
from halfmoon._problem import Problem, configurations
from halfmoon._problem_copy import is_problem
from tool_support import ROOT, halfmoon

PROBLEMS = sorted(filter(is_problem, (ROOT / "Test_Problems").rglob("*")))


def write_tree(root, files):
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)


def read_tree(root):
    return {str(x.relative_to(root)): x.read_text() for x in root.rglob("*") if x.is_file()}


@pytest.mark.parametrize("original", PROBLEMS, ids=lambda x: x.name)
def test_every_configuration_finds_the_same_files_inside_the_copy(original, tmp_path):
    copy = tmp_path / "copy"
    new_problem(copy, str(original.relative_to(ROOT / "Test_Problems")))
    assert configurations(copy) == configurations(original)
    for config in configurations(original) + [None] * (original / "pluto.ini").exists():
        ours, theirs = Problem(copy, config), Problem(original, config)
        assert ours.definitions() == theirs.definitions()
        words = (x.settings_text().split() for x in (ours, theirs))
        for new, old in zip(*words, strict=True):
            if (original / old).is_file():
                assert (copy / new).resolve().is_relative_to(copy)
                assert (copy / new).read_bytes() == (original / old).read_bytes()
            else:
                assert new == old
    for source in copy.rglob("*.[ch]*"):
        for name in re.findall(r'#include "(.*)"', source.read_text()):
            assert name in ("halfmoon.hpp", "pluto.h") or (source.parent / name).is_file()


def test_a_problem_that_borrows_its_table_passes_check(tmp_path):
    halfmoon("new", "disk", "--from", "Disk_Dynamics", cwd=tmp_path)
    assert "The input is understood" in halfmoon(
        "check", "disk", "--set", "X1-grid=1 1 16 l+ 9", cwd=tmp_path
    )


def test_what_the_files_name_is_taken_along_and_what_runs_left_is_not(tmp_path):
    settings = 'opacity_table {} 1 "{}" 1  # not ../unused.inp\nX1-grid file edges.out\n'
    code = (
        '#include "{}"\n#include "parts/own.h"\n#include {}\n// "run.log"\n'
        'char q = \'"\', *a = "{}", *b = "start/rho.%04d.dbl", *c = "grid.out", *d = "%s/%d";\n'
    )
    same = {
        "dust.inp": "own dust",
        "edges.out": "edges",
        "grid.out": "grid",
        "parts/own.h": '#include "../definitions.h"',
        "definitions.h": "",
        "start/rho.0003.dbl": "density",
        "tables/picked_at_run_time.txt": "table",
    }
    left = ["run.log", "data.0001.dbl", "dbl.out", "stop.ckpt", "check.py", ".git/HEAD"]
    left += ["out/settings.out", "out/averages.dat", "start/dbl.out", "start/prs.0003.dbl"]
    write_tree(tmp_path / "old/disk", same | dict.fromkeys(left, ""))
    write_tree(
        tmp_path / "old",
        {
            "disk/pluto.ini": settings.format("../a/dust.inp", "../b/my dust.inp"),
            "disk/pluto_far.ini": f"star_spectrum {tmp_path}/old/star.txt\n",
            "disk/init.c": code.format("../common/shape.h", "<far.h>", "../a/profile.txt"),
            "disk/local_make": "OBJ += ../common/tool.o\nCFLAGS += -I../headers\n",
            "common/shape.h": '#include "deep/more.c"\n#include "pluto.h"',
            "common/deep/more.c": '#include "../shape.h"',
            "common/tool.c": "tool",
            "headers/far.h": "far",
            "a/dust.inp": "dust a",
            "a/profile.txt": "profile",
            "b/my dust.inp": "dust b",
            "star.txt": "star",
            "unused.inp": "",
        },
    )
    new_problem(tmp_path / "new", str(tmp_path / "old/disk"))
    shutil.rmtree(tmp_path / "old")
    assert read_tree(tmp_path / "new") == same | {
        "pluto.ini": settings.format("dust_2.inp", "my dust.inp"),
        "pluto_far.ini": "star_spectrum star.txt\n",
        "init.c": code.format("imported/shape.h", '"imported/far.h"', "profile.txt"),
        "local_make": "OBJ += imported/tool.o\nCFLAGS += -I../headers\n",
        "imported/shape.h": '#include "more.c"\n#include "pluto.h"',
        "imported/more.c": '#include "shape.h"',
        "imported/tool.c": "tool",
        "imported/far.h": "far",
        "dust_2.inp": "dust a",
        "profile.txt": "profile",
        "my dust.inp": "dust b",
        "star.txt": "star",
    }


def test_a_path_that_cannot_be_followed_draws_a_warning(tmp_path):
    write_tree(tmp_path, {"old/init.c": 'sprintf(name, "../maps/rho.%04d.dbl", n);'})
    said = halfmoon("new", tmp_path / "new", "--from", tmp_path / "old")
    assert "warning: the copy still names ../maps/rho.%04d.dbl" in said
