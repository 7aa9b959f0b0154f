"""The dusty shells of Ivezić et al. (1997), against the temperatures from DUSTY."""

from pathlib import Path

import pytest

from halfmoon._dust_models import ivezic
from halfmoon._equilibrium import solve
from halfmoon._published_profile import Profile
from halfmoon._regrid import midpoints
from halfmoon.checks import Check, main


@pytest.mark.parametrize("depth", [1, 10, 100, 1000])
def test_the_published_temperatures(check: Check, tmp_path: Path, depth: int) -> None:
    model = ivezic(depth)
    radii = midpoints(model.edges[0]) / model.edges[0][0]
    ours = solve(model, tmp_path).ravel()
    profile = Profile(radii, ours, check.folder / f"published_{depth}.txt")
    check.below("largest deviation [%]", abs(profile.deviation).max(), 3)
    check.record("temperature", ours, rtol=2e-3)
    profile.draw(
        check.figure(f"depth_{depth}", 1, 2), "DUSTY", "r / r_in", f"Depth {depth} at 1 µm"
    )


if __name__ == "__main__":
    main(__file__)
