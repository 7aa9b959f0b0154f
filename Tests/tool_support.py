"""What the tests of the tools share."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
DISK = ROOT / "Test_Problems/Radiation/Irradiated_Disk"


def run(*words, fails=False, **options):
    """Runs a command, which must succeed or else fail without a traceback. Returns its text."""
    result = subprocess.run(
        [str(word) for word in words],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        **options,
    )
    assert (result.returncode != 0) == fails, result.stdout
    assert "Traceback" not in result.stdout, result.stdout
    return result.stdout


def halfmoon(*words, **options):
    return run(sys.executable, ROOT / "Tools/halfmoon", *words, **options)
