"""For CMake. It takes the folder, its definitions.h, the adapter, and where the header goes."""

import json
import sys
from pathlib import Path

from . import HEADER, FolderError, select

folder, definitions, adapter, generated = map(Path, sys.argv[1:])
try:
    chosen = select(folder, definitions.read_text(encoding="latin-1"), adapter)
except FolderError as error:
    sys.exit(str(error))
header = generated / HEADER
if not header.is_file() or header.read_text() != chosen.header:
    generated.mkdir(parents=True, exist_ok=True)
    header.write_text(chosen.header)
lists = ("files", "flags", "binding_flags", "libraries")
print(json.dumps({name: ";".join(map(str, getattr(chosen, name))) for name in lists}))
