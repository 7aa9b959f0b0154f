"""`halfmoon new`: starts a problem folder."""

import shutil
from pathlib import Path

from halfmoon import Error
from halfmoon._system import PACKAGE, SOURCE

# What a check or a run has left in the original.
_LEFT_OUT = ("check.py", "baseline.json", "*.[0-9][0-9][0-9][0-9].*", "*.out", "*.log", ".*")


def _is_problem(folder: Path) -> bool:
    return any((folder / name).is_file() for name in ("init.cpp", "init.c"))


def _find(name: str) -> Path:
    """A problem by its path, or by the end of its path under Test_Problems."""
    if _is_problem(Path(name)):
        return Path(name)
    root = SOURCE / "Test_Problems"
    known = sorted(str(x.relative_to(root)) for x in root.rglob("*") if _is_problem(x))
    found = [x for x in known if f"/{x}".lower().endswith(f"/{name.strip('/').lower()}")]
    if len(found) != 1:
        cause = "fits several problems" if found else "is not a problem"
        raise Error(
            f"'{name}' {cause}; --from takes a folder or one of\n  " + "\n  ".join(found or known)
        )
    return root / found[0]


def new_problem(folder: Path, model: str | None) -> None:
    original = _find(model) if model else PACKAGE / "problems" / "template"
    files = [x for x in original.iterdir() if x.is_file() and not any(map(x.match, _LEFT_OUT))]
    if taken := sorted(x.name for x in files if (folder / x.name).exists()):
        raise Error(f"{folder} already has {', '.join(taken)}; nothing was written")
    folder.mkdir(parents=True, exist_ok=True)
    for file in files:
        shutil.copyfile(file, folder / file.name)
