"""The irradiated disk against RADMC-3D. Quick runs use a quarter of the cells each way."""

import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pytest
from matplotlib.colors import LogNorm

from halfmoon._opacity import planck, read_opacity_table
from halfmoon.checks import Check, main
from halfmoon.disk_benchmark import Score, draw, score
from halfmoon.output import Snapshot

HERE = Path(__file__).parent
TOP, EQUATOR, BOTTOM = np.pi / 2 - 0.4, np.pi / 2, np.pi / 2 + 0.4
full = pytest.mark.full


def grid(radial: int, polar: int, r_in: float = 0.4, r_out: float = 100) -> dict[str, str]:
    return {
        "X1-grid": f"1 {r_in} {radial} l+ {r_out}",
        "X2-grid": f"1 {TOP!r} {polar} u {BOTTOM!r}",
    }


def judge(check: Check, config: str, **settings: object) -> tuple[Snapshot, Score]:
    """Solves a configuration, and prints, draws and records the result."""
    last = check.run(config, settings=({} if check.full else grid(50, 100)) | settings)[-1]
    scattering = "_scattering" if "scattering" in config else ""
    reference = HERE / f"temperature{scattering}.txt"
    result = score(last, reference)
    print(result)
    if check.full:
        label = " ".join([config, *(f"{key}={value}" for key, value in settings.items())])
        draw(last, reference, check.figure_path(label), label)
    check.record("temp", last["temp"], rtol=2e-3)
    return last, result


@pytest.mark.parametrize(
    ("config", "low", "high"),
    [
        ("hm3", 0, 9),
        ("m1_1", 37, 47),
        pytest.param("hm22", 0, 6, marks=full),
        pytest.param("hm1", 32, 41, marks=full),
        pytest.param("m1_3", 18, 26, marks=full),
        pytest.param("m1_22", 14, 24, marks=full),
    ],
)
def test_published_configurations(check: Check, config: str, low: float, high: float) -> None:
    _, result = judge(check, config)
    check.between("largest midplane excess [%]", result.midplane_max, low, high)
    check.above("least midplane excess [%]", result.midplane_min, -6)


@full
@pytest.mark.parametrize(("config", "published"), [("hm1", 44), ("hm3", 17), ("hm22", 13)])
def test_without_the_flux_fix(check: Check, config: str, published: float) -> None:
    """With the paper's speeds and slopes. The margin is that of the runs with the fix."""
    _, result = judge(check, config, flux_fix="none", widened_speeds="no", flat_below=0.47)
    check.between("largest midplane excess [%]", result.midplane_max, published - 7, published + 3)


def judge_quadrants(
    check: Check, config: str, midplane: float, mean: float, **settings: object
) -> Snapshot:
    last, result = judge(check, config, **settings)
    check.below("midplane deviation, 0.5 to 10 au [%]", result.midplane_abs, midplane)
    check.below("mean deviation [%]", result.mean_abs, mean)
    return last


@pytest.mark.parametrize(
    ("config", "midplane", "mean"),
    [("quad5", 3, 1.8), pytest.param("quad22", 2, 1.5, marks=full)],
)
def test_quadrants(check: Check, config: str, midplane: float, mean: float) -> None:
    judge_quadrants(check, config, midplane, mean)


@full
def test_quadrants_with_scattering(check: Check) -> None:
    """The bounds are those of the explicit search; the implicit one is printed beside it."""
    judge_quadrants(check, "quad22_scattering", 2.5, 2, transport="explicit")
    judge(check, "quad22_scattering")


def test_the_explicit_search_agrees(check: Check) -> None:
    """The two differ in space, by much less than either may differ from Monte Carlo."""
    explicit = judge_quadrants(check, "quad5", 3, 1.8, transport="explicit")
    implicit = check.run("quad5", settings={} if check.full else grid(50, 100))[-1]
    difference = 100 * abs(implicit["temp"] / explicit["temp"] - 1)
    check.below("mean difference [%]", difference.mean(), 0.5)
    check.below("largest difference [%]", difference.max(), 3)


def search(check: Check, settings: Mapping[str, object]) -> tuple[Snapshot, int]:
    """The equilibrium of `quad5`, and the iterations that it took."""
    output = check.run("quad5", settings=settings)
    screen = (output.folder / "screen.txt").read_text()
    return output[-1], int(re.findall(r"equilibrium after (\d+) iterations", screen)[-1])


def midplane_depth(last: Snapshot) -> float:
    """The largest over the radii, along θ, with Planck means at the local temperature."""
    table = read_opacity_table(HERE / "dustkappa_mix.inp")
    opacity = 1e-3 * table.mean_absorption(planck(table.wavelength, last["temp"][..., None]))
    units = last.output.units
    paths = units.length * np.outer(last.grid.x1, np.diff(last.grid.edges[1]))
    return float((opacity * units.density * last["rho"] * paths).sum(axis=1).max() / 2)


def test_iterations_hardly_grow_with_the_cells(check: Check) -> None:
    shapes = [(200, 200), (633, 634)] if check.full else [(50, 100), (158, 318)]
    few, many = (search(check, grid(*shape))[1] for shape in shapes)
    check.report("iterations", few)
    check.below("on ten times the cells", many, 1.5 * few)


def test_iterations_hardly_grow_with_the_depth(check: Check) -> None:
    depths, counts = [], []
    for surface_density in np.geomspace(1, 1e7, 5):
        settings = {} if check.full else grid(50, 100)
        last, iterations = search(check, settings | {"SURFACE_DENSITY": surface_density})
        depths.append(midplane_depth(last))
        counts.append(iterations)
        check.report(f"iterations at a midplane depth of {depths[-1]:.2g}", iterations)
    check.below("least depth", depths[0], 1)
    check.above("largest depth", depths[-1], 1e6)
    check.below("most iterations", max(counts), 1.5 * counts[0])


def draw_fluxes(check: Check, fixed: Snapshot, plain: Snapshot) -> None:
    """The radial flux, and the flux and energy of the third group's half that moves to larger θ."""
    radius, angle = fixed.grid.x1, fixed.grid.x2 - EQUATOR
    (total, half), (flux, energy) = check.figure("fluxes", 2, 2)
    unit = fixed.output.units.pressure
    for axes, name, title in ((total, "fr1", "$F^r$"), (half, "fr2_3p", r"$F^\theta_{3,+}$")):
        values = unit * abs(fixed[name]) + 1e-99
        norm = LogNorm(1e-7 * values.max(), values.max(), clip=True)
        image = axes.pcolormesh(np.log10(radius), angle, values.T, norm=norm, cmap="YlOrRd")
        axes.figure.colorbar(image, label="erg/cm³")
        axes.set(xlabel="log₁₀ r [au]", ylabel="θ − π/2", title=title)
    some = np.s_[:: len(radius) // 12, :: len(angle) // 16]
    across, along = fixed["fr1_3p"][some], fixed["fr2_3p"][some]
    size = np.hypot(across, along)
    half.quiver(np.log10(radius[some[0]]), angle[some[1]], (across / size).T, (along / size).T)

    at_1au = np.argmin(abs(radius - 1))
    for axes, name, title in (
        (flux, "fr2_3p", r"$F^\theta_{3,+}$"),
        (energy, "enr_3p", "$E_{3,+}$"),
    ):
        axes.semilogy(angle, unit * fixed[name][at_1au], label="flux fix v2")
        axes.semilogy(angle, unit * plain[name][at_1au], ":", label="no fix")
        axes.set(xlabel="θ − π/2", ylabel="erg/cm³", title=f"{title} at 1 au", xlim=(-0.15, 0.3))
        axes.set_ylim(3e-8, 4e-6)
    energy.legend()


def test_the_flux_fix_lets_more_light_out(check: Check) -> None:
    settings = {"write_sectors": "yes"} | ({} if check.full else grid(40, 64))
    fixed = check.run("hm3", settings=settings)[-1]
    plain = check.run("hm3", settings=settings | {"flux_fix": "none"})[-1]
    draw_fluxes(check, fixed, plain)

    def least_measure(last: Snapshot) -> float:
        return float((np.hypot(last["fr1_3p"], 3.5 * last["fr2_3p"]) / last["enr_3p"]).min())

    check.above("least f⊥² + (7/2)² f∥² with the fix", least_measure(fixed), 1 - 1e-9)
    check.below("and without", least_measure(plain), 0.9)
    cell = np.argmin(abs(fixed.grid.x1 - 1)), len(fixed.grid.x2) // 2
    check.above(
        "midplane T at 1 au, without over with", plain["temp"][cell] / fixed["temp"][cell], 1.03
    )


@pytest.mark.parametrize("config", ["m1_3", "hm3"])
def test_the_hemispheres_are_mirror_images(check: Check, config: str) -> None:
    settings = {} if check.full else grid(24, 48)
    whole = check.run(config, settings=settings | {"equilibrium_mirrored": "no"})[-1]["temp"]
    half = check.run(config, settings=settings)[-1]["temp"]
    asymmetry = abs(whole / whole[:, ::-1] - 1)
    if config == "m1_3":
        check.below("largest asymmetry", asymmetry.max(), 1e-6)
    check.below("mean asymmetry", asymmetry.mean(), 5e-3)
    check.below("mean difference from one hemisphere alone", abs(half / whole - 1).mean(), 1e-3)


@pytest.mark.mpi
def test_ranks_give_the_same_bits(check: Check) -> None:
    settings = {"write_sectors": "yes"} | (
        {} if check.full else grid(49, 14) | {"equilibrium_tolerance": 0.1}
    )
    files = [
        (check.run("hm3", settings=settings, ranks=ranks).folder / "data.0001.dbl").read_bytes()
        for ranks in (1, 2, 3)
    ]
    assert files[0] == files[1] == files[2]


@pytest.mark.mpi
def test_coarse_grids_that_are_too_small_for_the_ranks_give_the_same_bits(check: Check) -> None:
    """With seven ghost layers, the coarse half of 24 x 7 cells has room for only three ranks."""
    settings = grid(48, 14) | {"equilibrium_tolerance": 0.1}
    one, six = (
        check.run("m1_1", defines={"NGHOST_USR": 7}, settings=settings, ranks=ranks)[-1]["temp"]
        for ranks in (1, 6)
    )
    assert np.array_equal(one, six)


def test_real_time_ends_in_the_same_equilibrium(check: Check) -> None:
    coarse = grid(32, 32) if check.full else grid(16, 32, 1, 8) | {"reduced_c": 1e-5}
    upper_half = {"X2-grid": f"1 {TOP!r} 16 u {EQUATOR!r}", "X2-end": "eqtsymmetric"}
    settings = coarse | upper_half | {"equilibrium_mirrored": "no"}
    years = 600 if check.full else 200
    in_time = {"mode": "real_time", "freeze_gas": "yes", "tstop": years / 4.74, "log": 10**6}
    direct = check.run("hm3", settings=settings)[-1]["temp"]
    evolved = check.run("hm3", settings=settings | in_time)[-1]["temp"]
    check.below("mean difference", abs(evolved / direct - 1).mean(), 0.01)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (
            {"equilibrium_max_steps": 300, "equilibrium_tolerance": 1e-12},
            "no equilibrium after 300",
        ),
        ({"X2-grid": "1 1.2 16 u 2.0"}, "mirror images"),
        ({"group_edges": "1e13 1e12"}, "rising order"),
    ],
)
def test_what_cannot_be_solved_is_reported(
    check: Check, settings: dict[str, object], message: str
) -> None:
    result = check.prepare("hm3", settings=grid(16, 16) | settings).capture()
    assert result.returncode != 0
    assert message in result.stdout


if __name__ == "__main__":
    main(__file__)
