"""The field loop must move with the gas, keep its shape and most of its energy, and gain no
field along z."""

import numpy as np
import pytest

from halfmoon import Output
from halfmoon.checks import Check, main
from halfmoon.magnetic import divergence_error


def potential_error(out: Output) -> float:
    """Relative L1, against the first loop carried across the box once in each unit of time."""
    back = [-round(cells * out[-1].time) for cells in out.grid.shape]
    fields = out[0]["Bx1s"][:-1], np.roll(out[-1]["Bx1s"][:-1], back, axis=(0, 1))
    # Field lines are contours of the potential, which is the sum of the field along a column.
    before, after = np.cumsum(fields, axis=2)
    return float(abs(after - before).sum() / abs(before).sum())


@pytest.mark.parametrize("average", ["ARITHMETIC", "CT_CONTACT", "UCT_HLL", "UCT_HLLD"])
def test_return(check: Check, average: str) -> None:
    # A loop that stood still would seem to have come back, so it is also caught on its way.
    early, out = (
        check.run(
            defines={"CT_EMF_AVERAGE": average},
            settings={"tstop": time},
            flags=["-xres", 128 if check.full else 64],
        )
        for time in (0.25, 2 if check.full else 1)
    )
    first, last = out[0], out[-1]
    before, after = (s["Bx1"] ** 2 + s["Bx2"] ** 2 for s in (first, last))
    check.between("magnetic energy that is left", after.sum() / before.sum(), 0.7, 1)
    check.below("relative L1 error of the potential", potential_error(out), 0.2)
    check.below("the same a quarter of the way", potential_error(early), 0.2)
    check.below("Bz over the loop's field", abs(last["Bx3"]).max() / 1e-3, 1e-12)
    check.below("relative divergence", divergence_error(last), 1e-13)
    check.record("energy", after)
    if average == "CT_CONTACT":
        for axes, energy in zip(check.figure("loop", 1, 2), (before, after), strict=True):
            axes.imshow(energy.T, origin="lower", extent=(-1, 1, -0.5, 0.5), vmax=1.1e-6)


if __name__ == "__main__":
    main(__file__)
