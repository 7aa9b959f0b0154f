"""Which files of a PLUTO folder are compiled."""

import pytest

from halfmoon._pluto_folder import FolderError, select
from tool_support import ROOT

INIT = """#include "pluto.h"
extern double table[];
/* Unused(1) */
void Init(double *v, double x, double y, double z) { if (x > 0) { v[0] = Profile(x) * table[0]; } }
"""
PROFILE = "static double a = 1;\ndouble Profile (double x)\n{ return Deeper(x); }"


def chosen(folder, files, definitions=""):
    for name, text in {"init.c": INIT, **files}.items():
        (folder / name).write_text(text)
    return select(folder, definitions, ROOT / "Src/Pluto")


def names(selection):
    return sorted(path.name for path in selection.files)


def test_helpers_are_found_and_leftovers_are_not(tmp_path):
    files = {
        "profile.c": PROFILE,
        "deeper.c": '#include "inlined.c"\ndouble Deeper(double x) { return Inlined(x); }',
        "inlined.c": "double Inlined(double x) { return x; }",
        "table.c": "double table[] = {1, 2};",
        "gravity.c": "double BodyForcePotential(double x, double y, double z) { return 0; }",
        "init_old.c": INIT + "void Analysis(const Data *d, Grid *grid) {}",
        "generator.c": "double Profile(double x) { return 1; }\nint main(void) { return 0; }",
        "unused.c": "double Unused(double x) { return x; }",
        "res_eta.c": "void Resistive_eta(double *v) {}",
        "._init.c": "\0\5",
    }
    selection = chosen(tmp_path, files)
    assert names(selection) == ["deeper.c", "gravity.c", "init.c", "profile.c", "table.c"]
    assert "generator.c, init_old.c, res_eta.c, unused.c" in selection.binding_flags[-1]


@pytest.mark.parametrize(("value", "files"), [("NO", []), ("EXPLICIT", ["visc_nu.c"])])
def test_companion_follows_its_switch(tmp_path, value, files):
    companion = {"visc_nu.c": "void Visc_nu(double *v) {}"}
    assert names(chosen(tmp_path, companion, f"#define VISCOSITY {value}")) == ["init.c", *files]


def test_local_make_settles_two_versions(tmp_path):
    versions = {"profile.c": PROFILE, "profile_old.c": PROFILE}
    with pytest.raises(FolderError, match=r"profile.c and profile_old.c each define Profile"):
        chosen(tmp_path, versions)
    make = {"local_make": "OBJ += profile_old.o # the good one\nCFLAGS += -O3 -DFAST=1\n"}
    selection = chosen(tmp_path, make)
    assert names(selection) == ["init.c", "profile_old.c"]
    assert selection.flags[-1] == "-DFAST=1"


def test_local_make_names_libraries(tmp_path):
    assert chosen(tmp_path, {"local_make": "LDFLAGS += -lgsl -lm -lhdf5"}).libraries == ["-lgsl"]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"rk_step.c": ""}, r"rk_step.c.*core source file"),
        ({"structs.h": ""}, r"structs.h.*core source file"),
        ({"local_make": "OBJ += lost.o"}, r"needs lost.c"),
        ({"rhs_source.c": "", "main.c": ""}, r"rhs_source.c: give forces in BodyForceVector"),
        ({"init.c": '#include "definitions.h"', "definitions.h": "#define A 1"}, "undo --config"),
    ],
)
def test_refusals(tmp_path, files, message):
    with pytest.raises(FolderError, match=message):
        chosen(tmp_path, files)
