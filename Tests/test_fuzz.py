"""Runs the fuzz targets of Tests/fuzz under ASan and UBSan. FUZZ_SECONDS sets for how long."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

TESTS = Path(__file__).parent
SOURCES = TESTS.parent / "Src"


def seeds(target):
    if target == "opacity":
        yield (TESTS / "batch/dust.inp").read_bytes()
        yield b"1\n2\n2\n1 1 1 0\n2 1 1 0\n0\n180\n" + b"1 0 1 1 0 1\n" * 4
        yield "wavelength,kappa\r\n1.0,5d0\r\n2.0,4.0".encode("utf-16")
        return
    for ini in sorted(TESTS.parent.glob("Test*/**/pluto.ini")):
        yield ini.read_bytes()
        yield ini.read_bytes() + b"@@" + ini.with_name("definitions.h").read_bytes()
    yield b"@@#if defined(A) || 1 < 2\n#define UNIT_LENGTH pow(2, 3) * \\\n (4 % 3)\n#else\n#endif"


@pytest.mark.full
@pytest.mark.skipif(not shutil.which("clang++"), reason="libFuzzer comes with Clang")
@pytest.mark.parametrize("target", ["ini", "opacity"])
def test_no_input_crashes_a_parser(target, tmp_path):
    needed = ["*.cpp"] if target == "ini" else ["opacity_table.cpp", "table_rows.cpp", "text.cpp"]
    sources = [
        TESTS / f"fuzz/{target}_fuzz.cpp",
        *(file for name in needed for file in SOURCES.glob(f"Core/{name}")),
    ]
    flags = ["-fsanitize=fuzzer,address,undefined", "-fno-sanitize-recover=all", "-O1", "-g1"]
    flags += ["-fno-sanitize-coverage=trace-cmp"]  # it costs more than it finds in text
    program = tmp_path / "fuzz"
    subprocess.run(
        ["clang++", "-std=c++20", *flags, f"-I{SOURCES}", *sources, "-lfmt", "-o", program],
        check=True,
    )

    corpus = tmp_path / "corpus"
    corpus.mkdir()
    for number, seed in enumerate(seeds(target)):
        (corpus / str(number)).write_bytes(seed)
    limit = f"-max_total_time={os.environ.get('FUZZ_SECONDS', '60')}"
    result = subprocess.run(
        [program, limit, "-seed=1", corpus], cwd=tmp_path, capture_output=True, check=False
    )
    report = result.stderr.decode(errors="replace")
    assert result.returncode == 0, report[-4000:]
    print("\n".join(report.splitlines()[-1:]))
