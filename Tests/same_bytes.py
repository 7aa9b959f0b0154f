"""A run writes the same bytes on any ranks, and across a restart."""

import shutil

import numpy as np

from batch_runs import differing_files


class Run:
    def __init__(self, output):
        self.output = output

    def files(self):
        files = self.output.folder.iterdir()
        return {x.name: x.read_bytes() for x in files if x.suffix not in (".log", ".txt")}


def assert_same_bytes(check, tmp_path, folder, defines, settings, split):
    def run(out, flags=(), ranks=1):
        options = {"defines": defines, "settings": settings, "flags": flags, "ranks": ranks}
        return Run(check.run(folder=folder, out=out, **options))

    straight = run(tmp_path / "straight")
    assert 0 < straight.output[1].step < straight.output[-1].step - 3
    shared = run(tmp_path / "shared", ["-dec", *split], int(np.prod(split)))
    assert differing_files(straight, shared) == []

    for number, ranks in ((1, 2), (0, 1)):
        out = shutil.copytree(shared.output.folder, tmp_path / f"from{number}")
        (out / "data.0002.dbl").unlink()
        assert differing_files(straight, run(out, ["-restart", number], ranks)) == [], number
