"""Dust settles in an irradiated disk. RADMC-3D judges the temperatures of the exported snapshot."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from halfmoon._export import export_radmc3d
from halfmoon._radmc3d import read_model, read_temperature
from halfmoon.checks import Check, main
from halfmoon.output import Array, Output

PHOTONS = 30_000_000
TEMPERATURES = ["shared", "own"]


def monte_carlo(folder: Path, kind: str) -> Array:
    """Runs RADMC-3D on an exported model: [species, r, θ]."""
    with (folder / "radmc3d.inp").open("a") as file:
        file.write(f"nphot = {PHOTONS}\nitempdecoup = {int(kind == 'own')}\n")
    subprocess.run(["radmc3d", "mctherm"], cwd=folder, check=True, capture_output=True)
    return read_temperature(folder, read_model(folder))[..., 0]


def judge(check: Check, kind: str, output: Output, ours: Array, theirs: Array) -> None:
    """Cells are judged for the species that they hold.

    RADMC-3D has no collisions. In the shadow they tie the small grains, which radiate poorly, to
    the gas and so to the large ones. With their own temperature, those count only in starlight.
    """
    last = output[-1]
    deviation = 100 * (ours / theirs - 1)
    holds = np.array(
        [last[f"rho_dust{n}"] > 1e-6 * x * last["rho"] for n, x in ((1, 1e-5), (2, 0.03))]
    )
    if kind == "own":
        holds[0] &= last["temp_dust1"] > 0.9 * last["temp_dust1"][:, :1]
    check.below("mean deviation [%]", abs(deviation[holds]).mean(), 1.5)
    check.below("largest deviation [%]", abs(deviation[holds]).max(), 3)
    midplane, *maps = check.figure(kind, 1, 3)
    for state, label in ((output[0], "mixed"), (last, "settled")):
        midplane.plot(last.grid.x1, state.get("temp_dust2", state["temp"])[:, -1], label=label)
    midplane.plot(last.grid.x1, theirs[1, :, -1], "k.", label="RADMC-3D")
    midplane.set(xlabel="r [au]", ylabel="T of the large grains in the midplane [K]")
    midplane.legend()
    for axes, cells, title in zip(
        maps, np.where(holds, deviation, np.nan), ("small", "large"), strict=True
    ):
        r, theta = last.grid.edges[:2]
        image = axes.pcolormesh(r, np.pi / 2 - theta, cells.T, vmin=-3, vmax=3, cmap="RdBu_r")
        axes.set(xlabel="r [au]", ylabel="π/2 − θ", title=f"{title} grains")
    axes.figure.colorbar(image, label="T / T(Monte Carlo) − 1 [%]")


def settle(check: Check, kind: str, folder: Path) -> tuple[Output, Array]:
    output = check.run(settings={"dust_temperature": kind})
    export_radmc3d(output[-1], folder)
    model, last = read_model(folder), output[-1]
    np.testing.assert_allclose(model.density[1, ..., 0], last["rho_dust2"] * output.units.density)
    return output, read_temperature(folder, model)[..., 0]


@pytest.mark.parametrize("kind", TEMPERATURES)
def test_the_midplane_cools(check: Check, tmp_path: Path, kind: str) -> None:
    output, ours = settle(check, kind, tmp_path / "model")
    first, last = output[0], output[-1]
    middle = abs(last.grid.x1 - 40) < 10
    ratio = (last["rho_dust2"] / last["rho"])[middle, -1]
    check.above("midplane's dust-to-gas ratio over its first", ratio.min() / 0.03, 2)
    check.below(
        "its temperature over its first", (last["temp"] / first["temp"])[middle, -1].max(), 0.95
    )
    # The stored temperatures hold only as long as this does.
    check.record("dust", last["rho_dust2"], rtol=3e-3)
    judge(
        check,
        kind,
        output,
        ours,
        np.loadtxt(check.folder / f"{kind}.txt").reshape(2, -1, len(ours[0])).swapaxes(1, 2),
    )


@pytest.mark.full
@pytest.mark.skipif(not shutil.which("radmc3d"), reason="there is no radmc3d in the PATH")
@pytest.mark.parametrize("kind", TEMPERATURES)
def test_against_a_new_run_of_radmc3d(check: Check, tmp_path: Path, kind: str) -> None:
    """It leaves its temperatures beside its figure, and they can replace the stored ones."""
    output, ours = settle(check, kind, tmp_path / "model")
    theirs = monte_carlo(tmp_path / "model", kind)
    header = f"Temperature in K from RADMC-3D 2.0 (Dullemond et al. 2012), {PHOTONS:,} photons."
    header += "\nA line runs along r. From line to line, theta changes first, then the species."
    path = check.figure_path(kind).with_suffix(".txt")
    np.savetxt(path, theirs.swapaxes(1, 2).reshape(-1, len(ours[0])), "%.4g", header=header)
    judge(check, kind, output, ours, theirs)


if __name__ == "__main__":
    main(__file__)
