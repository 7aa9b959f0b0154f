"""`halfmoon test`: builds the tests and hands them to pytest."""

import os
import subprocess
import sys
from collections.abc import Sequence

from halfmoon import Error
from halfmoon._install import python_path
from halfmoon._library import library
from halfmoon._system import IN_CHECKOUT, SOURCE, jobs, say


def run_pytest(arguments: Sequence[str]) -> int:
    command = [sys.executable, "-m", "pytest", "-p", "halfmoon._pytest_plugin"]
    command += ["--import-mode=importlib", "-o", "python_files=test_*.py check.py", *arguments]
    env = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", **os.environ}
    return subprocess.run(command, env=env | {"PYTHONPATH": python_path()}, check=False).returncode


def run_tests(paths: Sequence[str], flags: Sequence[str], *, full: bool, renew: bool) -> int:
    """Runs the given tests and shows what they measure, or else runs all on every core."""
    arguments = [*flags, *["--full"] * full, *["--renew-baselines"] * renew]
    if paths:
        library()
        return run_pytest([*paths, "-rPfE", *arguments])
    if not IN_CHECKOUT:
        raise Error("the whole suite runs in a checkout; here, name a folder that has a check.py")
    library().make_program("unit_tests")
    workers = ["-n", str(jobs()), "--dist=worksteal"] if jobs() > 1 else []
    folders = [str(path) for name in ("Tests", "Test_Problems") if (path := SOURCE / name).is_dir()]
    status = run_pytest([*folders, "-q", *workers, *arguments])
    if status or not full or os.environ.get("HALFMOON_SANITIZE"):
        return status
    say("running the quick tests again under ASan and UBSan")
    again = [sys.executable, "-m", "halfmoon", "test", "--", *flags]
    env = os.environ | {"HALFMOON_SANITIZE": "address,undefined", "PYTHONPATH": python_path()}
    return subprocess.run(again, env=env, check=False).returncode
