"""The depth of a Jupiter's gap against the scaling law of Kanagawa et al. (2015)."""

import numpy as np

from halfmoon.checks import Check, main


def test_depth(check: Check) -> None:
    """The law holds to a factor of two. The gap settles in its viscous time, of 500 orbits."""
    settings = {} if check.full else {"disk_resolution": 2, "tstop": 600}
    output = check.run(settings=settings, ranks=2 if check.full else 1)
    radius, azimuth = output.grid.mesh()
    in_gap = (abs(radius - 1) < 0.1) & (abs(azimuth) > 0.3)
    depths = np.array([(s["rho"] / output[0]["rho"])[in_gap].mean() for s in output])
    expected = 1 / (1 + 0.04 * output.planets[0].mass[-1] ** 2 / (0.08**5 * 2e-3))
    check.between("Σ in the gap over the law's", depths[-1] / expected, 0.5, 2)
    check.below("its change in the last tenth of the run", abs(depths[-1] / depths[-2] - 1), 0.05)
    check.record("rho", output[-1]["rho"], rtol=1e-4)

    history, gap = check.figure("gap", 1, 2)
    history.semilogy(output.times, depths, "o-", output.times, np.full_like(depths, expected), "k:")
    history.set(xlabel="t [orbits]", ylabel="Σ in the gap over Σ₀")
    edges = np.meshgrid(*output.grid.edges[:2], indexing="ij")
    corners = edges[0] * np.cos(edges[1]), edges[0] * np.sin(edges[1])
    gap.figure.colorbar(gap.pcolormesh(*corners, output[-1]["rho"] / output[0]["rho"], vmax=2))
    gap.set(xlabel="x [au]", ylabel="y [au]", aspect="equal", title="Σ/Σ₀")


if __name__ == "__main__":
    main(__file__)
