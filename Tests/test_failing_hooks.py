"""Whichever hook fails, on whichever rank, the run ends with status 1 and the user's message."""

import dataclasses
import re
from pathlib import Path

import pytest

import halfmoon
from batch_runs import FOLDER as BATCH

pytestmark = pytest.mark.mpi

NATIVE = Path(__file__).parent / "failing_hooks"
INIT_C = Path(__file__).parent / "init_c" / "failing"
DARK = {"defines": {"RADIATION": "NO", "IRRADIATION": "NO"}, "settings": {"star": ""}}
ISOTHERMAL = {**DARK, "defines": DARK["defines"] | {"EOS": "ISOTHERMAL"}}
DUSTY = {"settings": {"opacity_table": f"{BATCH / 'dust.inp'} 0.001"}}
EQUILIBRIUM = {"settings": {"mode": "equilibrium"}}
IMPLICIT = {"defines": {"RADIATION_CLOSURE": "QUADRANT"}, "settings": {"transport": "implicit"}}
HYDROSTATIC = {"settings": {"mode": "hydrostatic_first", "equilibrium_tolerance": 0.1}}


@dataclasses.dataclass
class Case:
    folder: Path
    hook: str
    step: int = 0  # from which it fails
    options: dict = dataclasses.field(default_factory=dict)
    saved: int | None = None  # the step of the state that must be left behind
    meets: bool = False  # whether that holds even if the other ranks are in an MPI_Allreduce

    def __str__(self):
        changes = self.options.get("defines", {}) | self.options.get("settings", {})
        return "-".join(map(str, [self.hook, self.step, *list(changes.values())[:1]]))[:40]


CASES = [
    *(Case(NATIVE, hook) for hook in ("setup", "initial", "opacity", "inner_column", "outputs")),
    *(Case(NATIVE, hook, 0, DARK, 0) for hook in ("potential", "kinematic_viscosity")),
    Case(NATIVE, "sound_speed", 0, ISOTHERMAL),
    Case(NATIVE, "dust_abundance", 0, DUSTY),
    *(Case(NATIVE, hook, 0, EQUILIBRIUM, 0) for hook in ("radiation_boundary", "heating")),
    Case(NATIVE, "potential", 0, HYDROSTATIC, 0),
    *(
        Case(NATIVE, hook, 3, DARK, 3)
        for hook in ("moving_potential", "acceleration", "viscosity", "source", "boundary")
    ),
    *(
        Case(NATIVE, hook, 3, {}, 3)
        for hook in ("internal_boundary", "radiation_boundary", "opacity", "heating")
    ),
    *(Case(NATIVE, hook, 3, {}, 3) for hook in ("inner_column", "analysis", "integral", "maximum")),
    *(Case(NATIVE, hook, 3, IMPLICIT, 3) for hook in ("radiation_boundary", "opacity")),
    Case(NATIVE, "outputs", 3, {}, 4),
    *(
        Case(INIT_C, hook, meets=True)
        for hook in ("Init", "InitDomain", "ChangeOutputVar", "RadIrradiationFlux", "SoundSpeed2")
    ),
    Case(INIT_C, "UserDefBoundary"),
    Case(INIT_C, "BodyForcePotential", 0, DARK, 0),
    *(
        Case(INIT_C, hook, 3, DARK, 3)
        for hook in ("UserDefBoundary", "BodyForceVector", "BodyForcePotential", "Visc_nu")
    ),
    *(Case(INIT_C, hook, 3, {}, 3) for hook in ("UserDefBoundary", "UserDefOpacities")),
    Case(INIT_C, "InternalBoundary", 3, DARK, 3, meets=True),
    *(
        Case(INIT_C, hook, 3, {}, 3, meets=True)
        for hook in ("InternalBoundary", "RadIrradiationFlux", "Analysis")
    ),
    Case(INIT_C, "ComputeUserVar", 3, {}, 4, meets=True),
]


def attempt(check, out, case, flags=(), **orders):
    flags = ["-dec", 1, 3, *flags]
    launch = check.prepare(folder=case.folder, ranks=3, flags=flags, out=out, **case.options)
    env = launch.env | {key: str(value) for key, value in orders.items()}
    return dataclasses.replace(launch, env=env).capture(timeout=300)


def fail(check, out, case, rank, **orders):
    orders |= {"FAILING_HOOK": case.hook, "FAILING_STEP": case.step, "FAILING_RANK": rank}
    result = attempt(check, out, case, **orders)
    assert result.returncode == 1, result.stdout
    assert result.stdout.count("! error:") == 1, result.stdout
    assert re.search(f"! error:.*{case.hook} gave up", result.stdout), result.stdout
    assert "could not be written" not in result.stdout
    assert any(f"{case.hook} gave up" in log.read_text() for log in out.glob("pluto.*.log"))
    return result.stdout


def last_saved_step(out):
    headers = [path.read_bytes()[:400] for path in out.glob("*.ckpt")]
    return max((int(re.search(rb"\bstep (\d+)", text)[1]) for text in headers), default=None)


@pytest.mark.parametrize("rank", [0, 2])
@pytest.mark.parametrize("case", CASES, ids=str)
def test_a_hook_fails_on_one_rank(check, tmp_path, case, rank):
    assert "MPI_ABORT" not in fail(check, tmp_path, case, rank).upper()
    if case.saved is not None:
        assert last_saved_step(tmp_path) == case.saved


def waits_in_vain(case):
    """Where the ranks cannot meet, the failed one waits for seconds; quick runs try only a few."""
    quick = case.meets or (case.hook, case.step) in (("analysis", 3), ("UserDefBoundary", 0))
    return pytest.param(case, marks=() if quick else pytest.mark.full, id=str(case))


@pytest.mark.parametrize("rank", [0, 2])
@pytest.mark.parametrize("case", [waits_in_vain(case) for case in CASES])
def test_a_hook_fails_just_before_its_own_reduction(check, tmp_path, case, rank):
    screen = fail(check, tmp_path, case, rank, THEN_REDUCES=1)
    assert "the sum is" not in screen
    if case.meets and case.saved is not None:
        assert last_saved_step(tmp_path) == case.saved


@pytest.mark.parametrize("hook", ["UserDefBoundary", "Analysis", "ComputeUserVar"])
def test_the_saved_state_is_the_true_one(check, tmp_path, hook):
    case, straight, broken = Case(INIT_C, hook, 3, DARK), tmp_path / "straight", tmp_path / "broken"
    assert attempt(check, straight, case).returncode == 0
    assert "called exit(2) on rank 2" in fail(check, broken, case, 2, BY_EXIT=1)
    assert re.search(
        "Restarting from .* step [34]", attempt(check, broken, case, ["-restart"]).stdout
    )
    for name in ("rho", "vx1", "prs"):
        assert (halfmoon.load(broken)[name] == halfmoon.load(straight)[name]).all()


def test_what_each_rank_prints_reaches_its_log(check, tmp_path):
    (tmp_path / "pluto.7.log").write_text("of an earlier run on more ranks")
    orders = {"FAILING_HOOK": "InitDomain", "FAILING_STEP": 0, "FAILING_RANK": -1}
    result = attempt(check, tmp_path, Case(INIT_C, ""), THEN_REDUCES=1, **orders)
    assert result.returncode == 0, result.stdout
    logs = [path.read_text() for path in sorted(tmp_path.glob("*.log"))]
    assert "once for all ranks\ngreetings from rank 0\nthe sum is 3\n" in logs[0]
    assert logs[1:] == [f"greetings from rank {rank}\nthe sum is 3\n" for rank in (1, 2)]
