"""The dusty shells of Ivezić et al. (1997), against the temperatures from DUSTY."""

from pathlib import Path

import numpy as np
import pytest

from halfmoon._dust_models import ivezic, midpoints
from halfmoon._equilibrium import solve
from halfmoon.checks import Check, main


@pytest.mark.parametrize("depth", [1, 10, 100, 1000])
def test_the_published_temperatures(check: Check, tmp_path: Path, depth: int) -> None:
    model = ivezic(depth)
    radii = midpoints(model.edges[0]) / model.edges[0][0]
    ours = solve(model, tmp_path).ravel()
    where, published = np.loadtxt(check.folder / f"published_{depth}.txt").T
    deviation = 100 * (
        np.exp(np.interp(np.log(where), np.log(radii), np.log(ours))) / published - 1
    )
    check.below("largest deviation [%]", abs(deviation).max(), 3)
    check.record("temperature", ours, rtol=2e-3)

    left, right = check.figure(f"depth_{depth}", 1, 2)
    left.loglog(radii, ours, label="Halfmoon")
    left.plot(where, published, "k.", label="DUSTY")
    left.set(xlabel="r / r_in", ylabel="T [K]", title=f"Depth {depth} at 1 µm")
    left.legend()
    right.semilogx(where, deviation, ".-")
    right.set(xlabel="r / r_in", ylabel="T / T(DUSTY) − 1 [%]")


if __name__ == "__main__":
    main(__file__)
