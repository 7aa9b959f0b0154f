"""Doc/hooks.md has an example of everything that a problem can set, and the examples compile."""

import os
import re
import shlex

import pytest

from tool_support import ROOT, run

PAGE = ROOT / "Doc/hooks.md"
INCLUDE = re.compile(r"^#include .*", re.MULTILINE)


def examples():
    """The page's C++ blocks, by the number of their first line."""
    text = PAGE.read_text()
    blocks = re.finditer(r"^```cpp\n(.*?)^```", text, re.DOTALL | re.MULTILINE)
    return {text.count("\n", 0, block.start(1)) + 1: block[1] for block in blocks}


def settable_members(struct):
    """The data members, less those marked as internal and the nested structs of the adapters."""
    headers = "".join(path.read_text() for path in (ROOT / "Src/Problem").glob("*.hpp"))
    body = re.search(rf"^struct {struct}\b[^;]*?{{(.*?)^}};", headers, re.DOTALL | re.MULTILINE)[1]
    body = re.sub(r"^  struct {.*?^  } \w+;", "", body, flags=re.DOTALL | re.MULTILINE)
    body = re.sub(r".*///< internal.*|//.*", "", body)
    declarations = [re.sub(r"[={].*", "", x, flags=re.DOTALL).strip() for x in body.split(";")]
    return [x.split()[-1] for x in declarations if x and not x.endswith((")", ") const"))]


@pytest.mark.parametrize(
    ("struct", "known"),
    [
        ("Problem", "outputs"),
        ("FluidHooks", "gamma"),
        ("RadiationHooks", "heating"),
        ("DustHooks", "stopping_time"),
    ],
)
def test_every_member_is_set_in_an_example(struct, known):
    members = settable_members(struct)
    assert known in members
    code = "".join(examples().values())
    assert not [x for x in members if not re.search(rf"^problem\.{x}\b\S* = ", code, re.MULTILINE)]


def test_the_examples_compile(tmp_path):
    blocks = examples()
    assert blocks
    lines = ['#include "halfmoon.hpp"', *INCLUDE.findall("".join(blocks.values()))]
    lines.append("namespace halfmoon {")
    for line, code in blocks.items():
        start = f'void example_{line}(Problem& problem) {{\n#line {line} "{PAGE}"'
        lines += [start, INCLUDE.sub("", code), "}"]
    source = tmp_path / "examples.cpp"
    source.write_text("\n".join([*lines, "}\n"]))
    compiler = shlex.split(os.environ.get("CXX") or "c++")
    run(*compiler, "-std=c++20", "-fsyntax-only", "-Wall", "-Werror", f"-I{ROOT / 'Src'}", source)
