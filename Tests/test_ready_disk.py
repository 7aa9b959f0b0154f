"""The three commands that lead to a first disk, and what a hand-made disk is warned of."""

import pytest

from halfmoon import Output
from tool_support import ROOT, halfmoon


def test_new_run_plot(tmp_path):
    halfmoon("new", "disk", "--disk", cwd=tmp_path)
    made = {x.name for x in (tmp_path / "disk").iterdir()}
    assert made == {"definitions.h", "pluto.ini", "dustkappa_mix.inp"}
    with (tmp_path / "disk/pluto.ini").open("a") as settings:
        settings.write("planet_mass 1\nplanet_orbit 20\n")
    small = ["--set", "disk_resolution=2", "--set", "tstop=20"]
    assert "warning" not in halfmoon("run", "disk", "--out", "out", *small, cwd=tmp_path)
    assert Output(tmp_path / "out").planets[0].time[-1] == 20
    for options, file in (([], "plot.0010.png"), (["--planets"], "planets.png")):
        halfmoon("plot", "out", *options, cwd=tmp_path)
        assert (tmp_path / "out" / file).is_file()


@pytest.mark.parametrize(("mass", "warns"), [(1, False), (2, True)])
def test_a_star_mass_that_contradicts_the_potential(check, mass, warns):
    folder, settings = ROOT / "Test_Problems/Disk/Tall_Disk", {"damping": "initial"}
    launch = check.prepare(folder=folder, settings=settings | {"star_mass": mass}, flags=["-check"])
    result = launch.capture()
    assert result.returncode == 0, result.stdout
    assert ("`potential` hook has a star of 0.5 times this mass" in result.stdout) == warns
    assert ("warning" in result.stdout) == warns
