"""`--config NAME` finds the same two files for the command and for CMake."""

import shutil
import subprocess

import pytest

from halfmoon import Error
from halfmoon._inputs import parse_definitions
from halfmoon._problem import Problem, configurations
from halfmoon._program import build_program
from tool_support import DISK, ROOT, run

DISK_CONFIGS = {
    "hm1": ("HALF_MOMENT", "1"),
    "hm3": ("HALF_MOMENT", "3e12 1.2e13"),
    "hm22": ("HALF_MOMENT", "22"),
    "m1": ("M1", "3e12 1.2e13"),
    "m1_1": ("M1", "1"),
    "m1_3": ("M1", "3e12 1.2e13"),
    "m1_22": ("M1", "22"),
    "quad5": ("QUADRANT", "auto 5"),
    "quad22": ("QUADRANT", "22"),
    "quad22_scattering": ("QUADRANT", "22"),
}


def files_of_command(folder, config):
    problem = Problem(folder, config)
    return [problem.original_definitions().name, problem.original_settings().name]


def text_of_cmake(folder, config, scratch, fails=False):
    script = scratch / "find.cmake"
    script.write_text(
        "cmake_minimum_required(VERSION 3.20)\n"
        f'include("{ROOT}/Tools/cmake/HalfmoonProblem.cmake")\n'
        f'_halfmoon_config_files(definitions settings "{folder}" "{config or ""}")\n'
        'message("${definitions} ${settings}")\n'
    )
    return " ".join(run("cmake", "-P", script, fails=fails).replace(f"{folder}/", "").split())


@pytest.fixture
def disk(tmp_path):
    return shutil.copytree(DISK, tmp_path / "disk")


def test_the_disk_has_all_its_names(tmp_path):
    assert configurations(DISK) == sorted(DISK_CONFIGS)
    for config, expected in DISK_CONFIGS.items():
        problem = Problem(DISK, config)
        closure = parse_definitions(problem.definitions())["RADIATION_CLOSURE"]
        assert (closure, problem.setting("groups") or problem.setting("group_edges")) == expected
    for config in (None, *DISK_CONFIGS):
        assert text_of_cmake(DISK, config, tmp_path).split() == files_of_command(DISK, config)


def test_a_file_of_its_own_comes_before_the_list(disk, tmp_path):
    (disk / "pluto_m1_3.ini").touch()
    expected = ["definitions_m1.h", "pluto_m1_3.ini"]
    assert files_of_command(disk, "m1_3") == expected
    assert text_of_cmake(disk, "m1_3", tmp_path).split() == expected


def test_a_program_reads_a_local_file_that_is_named_for_its_configuration(tmp_path):
    program = tmp_path / "simulation"
    build_program(Problem(DISK, "hm3"), program)
    (tmp_path / "pluto_hm3.ini").write_text("[Grid]\nX1-grid nonsense\n")
    result = subprocess.run([program, "-check"], cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode != 0
    assert "pluto_hm3.ini" in result.stderr


def test_without_a_list_a_name_falls_back_to_the_plain_file(disk, tmp_path):
    (disk / "config_files.txt").unlink()
    expected = ["definitions.h", "pluto_m1_1.ini"]
    assert files_of_command(disk, "m1_1") == expected
    assert text_of_cmake(disk, "m1_1", tmp_path).split() == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("mine definitions.h", "expected a name, its definitions.h and its pluto.ini"),
        ("mine definitions.h pluto.ini\n" * 2, "'mine' is listed twice"),
        ("mine definitions.h gone.ini", "has no gone.ini, which config_files.txt names for 'mine'"),
        ("# mine definitions.h pluto.ini", "has no configuration 'mine'"),
    ],
)
def test_a_faulty_list_is_refused(disk, tmp_path, text, message):
    (disk / "config_files.txt").write_text(text)
    with pytest.raises(Error, match=message):
        files_of_command(disk, "mine")
    assert message in text_of_cmake(disk, "mine", tmp_path, fails=True)


def test_no_folder_holds_a_file_twice():
    for folder in {file.parent for file in (ROOT / "Test_Problems").rglob("definitions*.h")}:
        files = [*folder.glob("definitions*.h"), *folder.glob("pluto*.ini")]
        assert len({file.read_text() for file in files}) == len(files), folder
