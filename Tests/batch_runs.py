"""Runs the problem in Tests/batch, in variants that cover the kinds of saved state."""

import dataclasses
from pathlib import Path

FOLDER = Path(__file__).parent / "batch"

_SHELL = {"GEOMETRY": "SPHERICAL", "RADIATION": "YES"}
_HALF_MOMENTS = {**_SHELL, "RADIATION_CLOSURE": "HALF_MOMENT", "RADIATION_SPLIT_DIR": "JDIR"}
_HD = {"PHYSICS": "HD", "DIVB_CONTROL": "NO", "ASSIGN_VECTOR_POTENTIAL": "NO"}
_STARLIGHT = {
    "X2-beg": "reflective",
    "X2-end": "userdef",
    "opacity_table": "dust.inp 0.001",
    "star": "4000 1e11",
    "reduced_c": "5e-5",
    "groups": 3,
}
_IMPLICIT = {"transport": "implicit"}
_RAYS = {
    **_STARLIGHT,
    **_IMPLICIT,
    "X1-end": "userdef",
    "X2-beg": "userdef",
    "ray_correction": "yes",
    "rays": 2048,
    "ray_interval": 3,
    "star_sphere": 1e11,
    "sky_spectrum": "sky.txt",
}
_WEDGE = {"X1-grid": "1 1 17 l+ 2", "X2-grid": "1 1 7 u 2", "X3-grid": "1 1 5 u 2"}
_LINE = {"X1-grid": "1 1 53 l+ 2"}

# Name: the changes to definitions.h and to pluto.ini. All grid sizes are prime.
CASES = {
    "mhd1d": ({"DIMENSIONS": 1}, _LINE),
    "mhd2d": ({}, {}),
    "mhd3d": ({"DIMENSIONS": 3}, {"X1-grid": "1 1 17 u 2", "X2-grid": "1 1 13 u 2"}),
    "star1d": (
        {**_HD, **_HALF_MOMENTS, "DIMENSIONS": 1, "RADIATION_SPLIT_DIR": "IDIR"},
        {**_STARLIGHT, **_LINE},
    ),
    "star2d": (_HALF_MOMENTS, _STARLIGHT),
    "star3d": (
        {**_SHELL, "DIMENSIONS": 3},
        {**_STARLIGHT, **_WEDGE},
    ),
    "implicit2d": ({**_SHELL, "RADIATION_CLOSURE": "QUADRANT"}, {**_STARLIGHT, **_IMPLICIT}),
    "implicit3d": (
        {**_SHELL, "DIMENSIONS": 3, "RADIATION_CLOSURE": "OCTANT"},
        {**_STARLIGHT, **_IMPLICIT, **_WEDGE},
    ),
    "rays2d": ({**_SHELL, "RADIATION_CLOSURE": "QUADRANT"}, _RAYS),
    "rays3d": ({**_SHELL, "DIMENSIONS": 3, "RADIATION_CLOSURE": "OCTANT"}, {**_RAYS, **_WEDGE}),
    "frozen2d": ({**_HD, **_HALF_MOMENTS}, {**_STARLIGHT, "freeze_gas": "yes"}),
}

ALL_FORMATS = {
    "flt": "0.03 -1 multiple_files",
    "vtk": "-1 4 single_file",
    "dbl.h5": "0.025 -1",
    "flt.h5": "1 -1",
}


class Batch:
    """One variant in one output folder."""

    def __init__(self, check, folder, case="mhd2d", settings=None, defines=None):
        self.check = check
        self.folder = folder
        self.defines = CASES[case][0] | (defines or {})
        self.settings = CASES[case][1] | (settings or {})

    def launch(self, *flags, ranks=1, settings=None, defines=None, accident=None):
        """`accident` is its name, step and delay, as init.cpp describes them."""
        launch = self.check.prepare(
            folder=FOLDER,
            out=self.folder,
            defines=self.defines | (defines or {}),
            settings=self.settings | (settings or {}),
            ranks=ranks,
            flags=flags,
        )
        keys = ("ACCIDENT", "ACCIDENT_STEP", "ACCIDENT_DELAY")
        orders = {key: str(value) for key, value in zip(keys, accident or (), strict=False)}
        return dataclasses.replace(launch, env=launch.env | orders)

    def attempt(self, *flags, **options):
        return self.launch(*flags, **options).capture(timeout=900)

    def run(self, *flags, **options):
        """The screen output of a run that must succeed."""
        result = self.attempt(*flags, **options)
        assert result.returncode == 0, result.stdout
        return result.stdout

    def fail(self, *flags, **options):
        """The one error message of a run that must fail."""
        result = self.attempt(*flags, **options)
        assert result.returncode == 1, result.stdout
        assert result.stdout.count("! error:") == 1, result.stdout
        return result.stdout.partition("! error:")[2]

    def files(self):
        """The contents of all files but the log, by name."""
        return {p.name: p.read_bytes() for p in self.folder.iterdir() if p.suffix != ".log"}

    def index(self, name="dbl"):
        return [line.split() for line in (self.folder / f"{name}.out").read_text().splitlines()]

    def steps(self, name="dbl"):
        return [int(line[3]) for line in self.index(name)]

    def status(self):
        return (self.folder / "status.out").read_text().strip()


def differing_files(a, b):
    these, those = a.files(), b.files()
    return sorted(name for name in these | those if these.get(name) != those.get(name))
