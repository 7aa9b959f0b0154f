"""The disk of Pascucci et al. (2004), against the temperatures that they publish.

Their five codes agree to 1 % for the thinnest disk, and to 15 % for the thickest. The two whose
values are stored here agree to 4.5 % for that one, and we must come as close.

The opacity table is coarse. They sum over its wavelengths, and we integrate power laws between
them, which alone makes a grain at 1 au 1.8 % warmer.
"""

from pathlib import Path

import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator

from halfmoon._constants import AU
from halfmoon._dust_models import pascucci
from halfmoon._equilibrium import solve
from halfmoon._regrid import midpoints
from halfmoon.checks import Check, main

ABOVE_MIDPLANE = np.pi / 2 - np.radians(2.5)


def solved(depth: float, folder: Path):
    """The temperature as a function of the radius in au and θ."""
    model = pascucci(depth)
    cells = (np.log(midpoints(model.edges[0]) / AU), midpoints(model.edges[1]))
    logarithm = RegularGridInterpolator(
        cells, np.log(solve(model, folder)[0, :, :, 0]), bounds_error=False, fill_value=None
    )
    return lambda radius, theta: np.exp(logarithm((np.log(radius), theta)))


@pytest.mark.parametrize(("depth", "bound"), [(0.1, 1 + 1.8), (100, 4.5)])
def test_the_published_temperatures(check: Check, tmp_path: Path, depth: float, bound: float):
    temperature = solved(depth, tmp_path)
    # The first and the last radius lie on the disk's edges. At the fifth their cells widen
    # fourfold, and even the thin disk's temperature leaves the power law that it must follow.
    table = np.loadtxt(check.folder / f"published_{depth}.txt")
    radii, *codes = np.delete(table, [0, 4, -1], axis=0).T
    ours = temperature(radii, ABOVE_MIDPLANE)
    deviation = 100 * (ours / np.mean(codes, axis=0) - 1)
    check.below("largest deviation along r [%]", abs(deviation).max(), bound)
    check.record("temperature", ours, rtol=2e-3)

    axes = check.figure(f"depth_{depth}", 1, len(codes) + 1)
    axes[0].loglog(radii, ours, label="Halfmoon")
    axes[0].plot(radii, codes[0], "k.", label="RADICAL")
    axes[0].set(xlabel="r [au]", ylabel="T [K]", title=f"Depth {depth}, 2.5° above the midplane")
    axes[0].legend()
    for name, published in zip(("RADICAL", "RADMC"), codes, strict=False):
        axes[1].semilogx(radii, 100 * (ours / published - 1), ".-", label=name)
    axes[1].set(xlabel="r [au]", ylabel="T / T(published) − 1 [%]")
    axes[1].legend()
    if depth < 1:
        return

    theta, published = np.loadtxt(check.folder / "published_vertical.txt").T
    ours = temperature(2.096, theta)
    check.below("largest deviation along θ [%]", 100 * abs(ours / published - 1).max(), bound)
    axes[2].plot(theta, ours, theta, published, "k.")
    axes[2].set(xlabel="θ", ylabel="T [K]", title="At 2.1 au")


if __name__ == "__main__":
    main(__file__)
