"""The sources keep the shape that Doc/architecture.md and Doc/programming.md describe."""

import re

from tool_support import ROOT

SOURCE = ROOT / "Src"
PHYSICS = {"Fluid", "Radiation", "Disk", "Dust"}


def test_includes_point_up_the_table_and_physics_folders_keep_apart():
    page = (ROOT / "Doc/architecture.md").read_text()
    folders = re.findall(r"^\| `(\w+)` \|", page.partition("\n## ")[0], re.M)
    assert sorted(folders) == sorted(path.name for path in SOURCE.iterdir() if path.is_dir())
    for file in SOURCE.glob("*/**/*.[ch]pp"):
        own = file.relative_to(SOURCE).parts[0]
        for other in set(re.findall(r'#include "(\w+)/', file.read_text())) - {own}:
            assert folders.index(other) < folders.index(own), f"{file} includes {other}"
            assert not {own, other} <= PHYSICS, f"{file} includes {other}"


def test_the_guide_shows_the_examples_that_are_compiled():
    blocks = re.findall(r"```cpp\n(/// .*?)```", (ROOT / "Doc/programming.md").read_text(), re.S)
    compiled = (ROOT / "Tests/unit/transport/guide_test.cpp").read_text()
    assert len(blocks) == 2
    assert all(block in compiled for block in blocks)
