"""-D and --set, as edits of the two input files."""

import pytest

from halfmoon._inputs import (
    override_definitions,
    override_settings,
    parse_definitions,
    parse_settings,
    read_text,
)

INI = """\
[Time]
# CFL 0.9, für später
CFL   0.4   ; half of the limit
[Chombo HDF5 output]
Output_dir  amr
[Parameters]

MU 2.35"""


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "latin-1"]
)
def test_every_encoding_gives_the_same_text(encoding, newline, tmp_path):
    (tmp_path / "pluto.ini").write_bytes(INI.replace("\n", newline).encode(encoding))
    assert read_text(tmp_path / "pluto.ini") == INI


def test_a_setting_is_replaced_on_its_own_line():
    lines = override_settings(INI, {"cfl": "0.2", "MU": ""}).split("\n")
    assert lines[1:3] == ["# CFL 0.9, für später", "CFL  0.2"]
    assert "MU 2.35" not in lines


def test_new_settings_stay_out_of_foreign_sections_and_the_parameters():
    text = override_settings(INI, {"output_dir": "here", "ALPHA": "1"}, parameters=["ALPHA"])
    assert "Output_dir  amr" in text
    assert text.split("MU 2.35")[1].split() == [
        "[Solver]",
        "output_dir",
        "here",
        "[Parameters]",
        "ALPHA",
        "1",
    ]


def test_a_doubled_key_is_left_with_one_value():
    assert parse_settings(override_settings("CFL 1\nCFL 2\n", {"CFL": "3"})) == {"cfl": ["3"]}


def test_definitions_are_overridden_outside_comments_only():
    text = "/*\n#define A 0\n*/\n#define A (1 + \\\n 2)\n#define AB 3 /* two\nlines */\n#define C 4"
    changed = override_definitions(text, {"A": "5", "AB": "6", "C": "", "D": "7"})
    assert parse_definitions(changed) == {"A": "5", "AB": "6", "D": "7"}
    assert changed.split("\n")[5] == "#define AB 6 /* two"
