"""The field loop must come back with its shape and most of its energy, and no field along z."""

import numpy as np
import pytest

from halfmoon.checks import Check, main
from halfmoon.magnetic import divergence_error


@pytest.mark.parametrize("average", ["ARITHMETIC", "CT_CONTACT", "UCT_HLL", "UCT_HLLD"])
def test_return(check: Check, average: str) -> None:
    out = check.run(
        defines={"CT_EMF_AVERAGE": average},
        settings={"tstop": 2 if check.full else 1},
        flags=["-xres", 128 if check.full else 64],
    )
    first, last = out[0], out[-1]
    before, after = (s["Bx1"] ** 2 + s["Bx2"] ** 2 for s in (first, last))
    # Field lines are contours of the potential, which is the sum of the field along a column.
    lines_before, lines_after = (np.cumsum(s["Bx1s"], axis=1) for s in (first, last))
    shift = abs(lines_after - lines_before).sum() / abs(lines_before).sum()
    check.between("magnetic energy that is left", after.sum() / before.sum(), 0.7, 1)
    check.below("relative L1 error of the potential", shift, 0.2)
    check.below("Bz over the loop's field", abs(last["Bx3"]).max() / 1e-3, 1e-12)
    check.below("relative divergence", divergence_error(last), 1e-13)
    check.record("energy", after)
    if average == "CT_CONTACT":
        for axes, energy in zip(check.figure("loop", 1, 2), (before, after), strict=True):
            axes.imshow(energy.T, origin="lower", extent=(-1, 1, -0.5, 0.5), vmax=1.1e-6)


if __name__ == "__main__":
    main(__file__)
