"""Where things are on this machine, and small helpers for files and processes."""

import fcntl
import hashlib
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from halfmoon import Error

PACKAGE = Path(__file__).resolve().parent
IN_CHECKOUT = not (PACKAGE / "source").is_dir()
SOURCE = PACKAGE.parents[2] if IN_CHECKOUT else PACKAGE / "source"
DISK = SOURCE / "Test_Problems" / "Radiation" / "Irradiated_Disk"


def cache() -> Path:
    """The folder of all that is built."""
    if chosen := os.environ.get("HALFMOON_CACHE"):
        return Path(chosen).resolve()
    if IN_CHECKOUT and os.access(SOURCE, os.W_OK):
        return SOURCE / "build"
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "halfmoon"


def cores() -> int:
    """The cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def jobs() -> int:
    """How many compilers or tests run at once."""
    text = os.environ.get("HALFMOON_JOBS") or str(min(cores(), 16))
    if not text.isdigit() or int(text) < 1:
        raise Error(f"HALFMOON_JOBS is '{text}', but must be a positive whole number")
    return int(text)


def digest(*parts: object) -> str:
    """A short name that changes whenever one of the parts does."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def say(message: str) -> None:
    print(f"halfmoon: {message}", file=sys.stderr, flush=True)


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Keeps out other processes that lock the same file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        yield


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a temporary name, which becomes `path` if all goes well."""
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        yield temporary
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def stored(name: str, text: str) -> Path:
    """A file of this name and text in the cache, alone in its folder."""
    path = cache() / "generated" / digest(name, text) / name
    if not path.exists():
        with replacing(path) as temporary:
            temporary.write_text(text, encoding="utf-8")
    return path
