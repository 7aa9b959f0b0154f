"""`halfmoon new`: starts a problem folder."""

from pathlib import Path

from halfmoon import Error
from halfmoon._problem_copy import ProblemCopy, is_problem
from halfmoon._system import PACKAGE, SOURCE, say


def _find(name: str) -> Path:
    """A problem by its path, or by the end of its path under Test_Problems."""
    if is_problem(Path(name)):
        return Path(name)
    root = SOURCE / "Test_Problems"
    known = sorted(str(x.relative_to(root)) for x in root.rglob("*") if is_problem(x))
    found = [x for x in known if f"/{x}".lower().endswith(f"/{name.strip('/').lower()}")]
    if len(found) != 1:
        cause = "fits several problems" if found else "is not a problem"
        raise Error(
            f"'{name}' {cause}; --from takes a folder or one of\n  " + "\n  ".join(found or known)
        )
    return root / found[0]


def new_problem(folder: Path, model: str | None, *, disk: bool = False) -> None:
    plain = (
        SOURCE / "Test_Problems" / "Disk" / "Ready_Made" if disk else PACKAGE / "problems/template"
    )
    copy = ProblemCopy(_find(model) if model else plain)
    if taken := sorted(str(x) for x in copy.names.values() if (folder / x).exists()):
        raise Error(f"{folder} already has {', '.join(taken)}; nothing was written")
    copy.write(folder)
    for file in copy.from_outside():
        say(f"{file} is now {folder / copy.names[file]}")
    for path in dict.fromkeys(copy.loose_ends):
        say(f"warning: the copy still names {path}, which lies outside its folder")
