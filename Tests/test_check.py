"""`halfmoon check`, and messages that must name the user's own files and flags."""

import re
import shutil

import pytest

from halfmoon._problem import configurations
from tool_support import DISK, ROOT, halfmoon

FOLDERS = sorted(
    path.parent
    for top in ("Test_Problems", "Tests", "Tools")
    for path in (ROOT / top).rglob("pluto.ini")
    if (path.parent / "definitions.h").is_file()
)
GAS = ROOT / "Tests/init_c/gas"
SOD = ROOT / "Test_Problems/HD/Sod"


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: str(folder.relative_to(ROOT)))
def test_every_folder_passes(check, folder):
    for config in (None, *configurations(folder)):
        result = check.prepare(config, folder=folder, flags=["-check"]).capture()
        assert result.returncode == 0, result.stdout
        assert result.stdout.splitlines()[-1].startswith("> The input is understood")
        assert "warning" not in result.stdout or folder.is_relative_to(ROOT / "Tests")


@pytest.fixture
def gas(tmp_path):
    return shutil.copytree(GAS, tmp_path / "gas")


def expected_step(screen):
    return float(re.search(r"Expected time step: about (\S+),", screen)[1])


@pytest.mark.parametrize("cells", [64, 20_000, 9_000_000])
def test_the_step_follows_from_the_state_that_init_domain_sets(gas, cells):
    """The largest grid is not set up; a coarser one stands in for it."""
    with (gas / "init.c").open("a") as file:
        file.write("void InitDomain(Data *d, Grid *grid) { int i, j, k;\n")
        file.write("  TOT_LOOP(k, j, i) d->Vc[VX1][k][j][i] = 1.5; }\n")
    screen = halfmoon("check", gas, "--set", f"X1-grid=1 0 {cells} u 1")
    assert expected_step(screen) == pytest.approx(0.4 / cells / (1.5 + 0.5), rel=0.01)
    assert ("stand in for it" in screen) == (cells > 1e6)


def test_a_hook_that_the_settings_need_is_missed():
    assert "needs the problem to set `boundary`" in halfmoon(
        "check", SOD, "--set", "X1-end=userdef", fails=True
    )


def test_all_refusals_come_at_once_with_the_names_of_the_files(gas):
    definitions = (gas / "definitions.h").read_text().replace("EXPLICIT", "IMPLICIT")
    lines = definitions.count("\n")
    definitions += "#define COOLING SNEq\n#define HALL_MHD EXPLICIT\n"
    (gas / "definitions_hot.h").write_text(definitions)
    (gas / "rk_step.c").touch()
    for command in ("check", "run", "build"):
        screen = halfmoon(command, gas, "--config", "hot", "--set", "Solver=exact", fails=True)
        for place in ("9: VISCOSITY", f"{lines + 1}: COOLING", f"{lines + 2}: HALL_MHD"):
            assert f"{gas}/definitions_hot.h:{place}" in screen
        assert f"{gas}/pluto.ini:16: Solver" in screen
        assert ("has its own rk_step.c" in screen) == (command == "check")
        assert "binding.c" not in screen
        (gas / "rk_step.c").unlink(missing_ok=True)


def test_warnings_are_counted_and_cite_the_users_file():
    assert halfmoon("check", SOD).endswith("> The input is understood\n")
    screen = halfmoon("check", SOD, "--set", "tstpo=2", "--set", "png=1 -1")
    assert screen.count(f"! warning: {SOD}/pluto.ini:") == 2
    assert screen.endswith("> The input is understood, with 2 warnings\n")


def test_implausible_input_is_reviewed_before_a_run_writes(tmp_path):
    assert re.search(r"pluto.ini:\d+: star .* luminosity .* L☉", halfmoon("check", DISK))
    for command in (["check"], ["run", "--out", tmp_path]):
        screen = halfmoon(*command, DISK, "--set", "star=4000 2.6", fails=True)
        assert re.search(rf"{DISK}/pluto.ini:\d+: star .* too small .*a solar radius is", screen)
    assert [path.name for path in tmp_path.iterdir()] == ["pluto.0.log"]


def test_an_unknown_closure_is_listed_with_the_other_refusals():
    screen = halfmoon("check", DISK, "-D", "RADIATION_CLOSURE=P3", "--set", "groups=0", fails=True)
    assert "the input has 2 problems" in screen
    assert "'P3' is not one of M1, HALF_MOMENT, QUADRANT, OCTANT" in screen


def test_data_files_lie_beside_the_users_ini_file_also_after_set(tmp_path):
    (tmp_path / "edges.txt").write_text("0\n0.1\n0.3\n0.6\n1\n")
    shutil.copy(SOD / "pluto.ini", tmp_path / "mine.ini")
    words = ("--set", "X1-grid=file edges.txt", "--", "-i", tmp_path / "mine.ini")
    assert "Grid: 4 x 1 x 1 cells" in halfmoon("check", SOD, *words)


def test_advice_gives_flags_as_they_must_be_typed(tmp_path):
    command = ("run", SOD, "--out", tmp_path)
    stopped = halfmoon(*command, "--", "-walltime", "1e-6s")
    halfmoon(*command, *re.search(r"; (.*) goes on from stop.ckpt", stopped)[1].split())
    refused = halfmoon(*command, fails=True)
    for advice in re.search(r"Go on with (.*), remove it with (.*), or", refused).groups():
        assert "Finished" in halfmoon(*command, *advice.split())
    assert "use -n RANKS" in halfmoon(*command, "--", "-ranks", 2, fails=True)


def test_an_output_that_replaces_one_of_the_solver_draws_a_warning():
    screen = halfmoon("check", GAS, "--set", "uservar=2 rho density")
    assert re.findall(r"warning: the problem's output '(\w+)' replaces", screen) == ["rho"]
