"""A gray M1 init.c, as it is and with groups and half moments."""

import re
from pathlib import Path

import numpy as np
import pytest

GLOW = Path(__file__).parent / "init_c" / "glow"
HALF_MOMENTS = {"RADIATION_CLOSURE": "HALF_MOMENT", "RADIATION_SPLIT_DIR": "JDIR"}
INTERNAL = {**HALF_MOMENTS, "INTERNAL_BOUNDARY": "YES"}
COPY, MIRROR, INITIAL, UNTOUCHED, NEGATIVE = range(5)
NOTHING, LAMP, DOUBLE_ONCE, COPY_COLUMN = range(4)
EDGES = (4e13, 1.2e14)
STREAMS = [f"{group}{sector}" for group in "123" for sector in "pm"]


def run(check, defines=HALF_MOMENTS, *, keyword=None, ranks=1, out=None, flags=(), **settings):
    if "RADIATION_CLOSURE" in defines:
        settings |= {"group_edges": " ".join(map(str, EDGES)), "write_sectors": "yes"}
    if keyword:
        settings |= dict.fromkeys(("X1-beg", "X1-end", "X2-beg", "X2-end"), keyword)
    return check.run(
        folder=GLOW, defines=defines, settings=settings, ranks=ranks, out=out, flags=flags
    )


def assert_same(a, b, rtol=0):
    assert list(a) == list(b)
    for name in a:
        assert abs(a[name] - b[name]).max() <= rtol * abs(b[name]).max(), name


def planck_shares(temperature):
    """By quadrature of x³/(eˣ − 1)."""
    x = np.linspace(1e-6, 60, 60001)
    below = np.cumsum(x**3 / np.expm1(x)) * (x[1] - x[0]) * 15 / np.pi**4
    inner = [np.interp(4.799237e-11 * edge / temperature, x, below) for edge in EDGES]
    return np.diff([0 * temperature, *inner, 0 * temperature + 1], axis=0)


def group_shares(snapshot):
    groups = [snapshot[f"enr_{g}p"] + snapshot[f"enr_{g}m"] for g in "123"]
    return np.array(groups) / snapshot["enr"]


def test_totals_are_kept_and_get_a_planck_spectrum(check):
    output = run(check)
    first = output[0]
    x, y = first.grid.mesh()[:2]
    temperature = 700 + 900 * np.exp(-10 * ((x - 0.3) ** 2 + (y - 0.6) ** 2))
    energy = 1e-12 * temperature**4
    for name, total in {"enr": energy, "fr1": 0.3 * energy, "fr2": -0.4 * x * energy}.items():
        np.testing.assert_allclose(sum(first[f"{name}_{s}"] for s in STREAMS), total, rtol=1e-10)
    np.testing.assert_allclose(group_shares(first), planck_shares(temperature), atol=1e-3)

    log = (output.folder / "pluto.0.log").read_text()
    assert re.search(r"RadSolver.*uses hll\b", log)
    assert re.search("RADIATION_IMPL.*v/c terms", log)


@pytest.mark.parametrize(("choice", "keyword"), [(COPY, "outflow"), (MIRROR, "reflective")])
def test_copied_totals_keep_spectrum_and_streams(check, choice, keyword):
    by_hand = run(check, SIDES=choice)[-1]
    assert_same(by_hand, run(check, keyword=keyword)[-1])
    # A fresh split would have given another spectrum.
    planck = planck_shares((by_hand["enr"] / 1e-12) ** 0.25)
    assert abs(group_shares(by_hand) - planck)[:, 0].max() > 0.01


def test_untouched_ghosts_keep_their_initial_state(check):
    assert_same(run(check, SIDES=UNTOUCHED)[-1], run(check, SIDES=INITIAL)[-1])


def test_untouched_cells_keep_their_state(check):
    assert_same(run(check, INTERNAL)[-1], run(check)[-1])


def test_internal_boundary_sets_radiation(check):
    # So short a step leaves the cells as the hook set them.
    last = run(check, INTERNAL, INSIDE=LAMP, tstop=1e-9)[-1]
    np.testing.assert_allclose(last["enr"][:4], 50, rtol=1e-5)
    shares = planck_shares(np.array(50e12**0.25))
    np.testing.assert_allclose(group_shares(last)[:, 1, 5], shares, atol=1e-3)
    assert last["enr"][4:].max() < 7


def test_internal_copy_keeps_the_spectrum(check):
    last = run(check, INTERNAL, INSIDE=COPY_COLUMN, CFL=0.02, first_dt=1e-3)[-1]
    shares = group_shares(last)
    off_planck = abs(shares - planck_shares((last["enr"] / 1e-12) ** 0.25))[:, -2].max()
    assert abs(shares[:, -1] - shares[:, -2]).max() < 0.05 * off_planck


def test_single_edit_of_the_gas_is_not_lost_in_a_radiation_stage(check):
    output = run(check, INTERNAL, keyword="reflective", INSIDE=DOUBLE_ONCE)
    assert output[-1]["rho"].sum() == pytest.approx(2 * output[0]["rho"].sum(), rel=1e-12)


def test_unphysical_totals_are_located(check):
    launch = check.prepare(folder=GLOW, defines=HALF_MOMENTS, settings={"SIDES": NEGATIVE})
    result = launch.capture()
    assert result.returncode == 1
    assert re.search(r"gives ENR = -1 .* to cell \(-", result.stdout)


@pytest.mark.mpi
def test_ranks_and_restart_give_the_same_bits(check):
    whole = run(check, SIDES=MIRROR)[-1]
    part = run(check, SIDES=MIRROR, ranks=2, flags=["-maxsteps", 3])
    assert_same(run(check, SIDES=MIRROR, out=part.folder, flags=["-restart"])[-1], whole)


def test_implicit_transport_takes_the_sides_of_an_init_c(check):
    quadrants = {"RADIATION_CLOSURE": "QUADRANT"}
    steps = {"SIDES": INITIAL, "first_dt": 5e-4, "CFL_max_var": 1}
    first, explicit = run(check, quadrants, reduced_c=1, **steps)
    implicit = run(check, quadrants, transport="implicit", **steps)[-1]
    change = abs(explicit["enr"] - first["enr"]).mean()
    assert abs(implicit["enr"] - explicit["enr"]).mean() < 0.2 * change

    settings = {"transport": "implicit", "INSIDE": LAMP}
    defines = quadrants | {"INTERNAL_BOUNDARY": "YES"}
    result = check.prepare(folder=GLOW, defines=defines, settings=settings).capture()
    assert result.returncode == 1
    assert "implicit transport cannot hold" in result.stdout


def test_gray_output_continues_with_half_moments(check):
    gray = run(check, {})
    before = {name: gray[-1][name].copy() for name in ("rho", "prs", "enr", "fr1", "fr2")}
    for path in gray.folder.iterdir():  # leave only what PLUTO writes
        if path.suffix != ".dbl" and path.name not in ("dbl.out", "grid.out"):
            path.unlink()
    last = run(check, out=gray.folder, flags=["-restart", 1], tstop=0.05 + 1e-9)[-1]
    assert "enr_3m" in last
    for name, values in before.items():
        np.testing.assert_allclose(last[name], values, atol=1e-6 * abs(values).max())


def test_opacity_from_hook_and_from_table(check, tmp_path):
    constant = run(check, KAPPA=3)[-1]
    assert abs(constant["prs"] - run(check)[-1]["prs"]).max() > 0.01
    assert_same(run(check, {**HALF_MOMENTS, "RADIATION_VAR_OPACITIES": "YES"})[-1], constant, 1e-6)

    per_gram = 3 / (1.67262171e-24 * 1.49597892e13)
    table = tmp_path / "dustkappa_flat.inp"
    table.write_text(f"1\n3\n0.01 {per_gram}\n10 {per_gram}\n1e6 {per_gram}\n")
    assert_same(run(check, opacity_table=f"{table} 1")[-1], constant, 1e-4)


@pytest.mark.parametrize(("update", "mean_factor"), [("NO", 1), ("YES", 1.5)])
def test_irradiation_heats_at_minus_fir(check, update, mean_factor):
    defines = {"IRRADIATION": "YES", "IRRADIATION_UPDATE": update}
    output = run(check, defines, keyword="reflective", KAPPA=0)

    def energy(snapshot):
        kinetic = snapshot["rho"] * (snapshot["vx1"] ** 2 + snapshot["vx2"] ** 2) / 2
        return (1.5 * snapshot["prs"] + kinetic).mean()

    np.testing.assert_allclose(output[0]["fir"], -output[0].grid.mesh()[0], rtol=1e-12)
    gain = energy(output[-1]) - energy(output[0])
    assert gain == pytest.approx(0.5 * 0.05 * mean_factor, rel=1e-8)
