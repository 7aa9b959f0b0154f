"""ENTROPY_SWITCH keeps smooth, cold gas adiabatic, and SELECTIVE still gets shocks right."""

import pytest

from halfmoon.checks import Check, main


@pytest.mark.parametrize("switch", ["SELECTIVE", "ALWAYS", "NO"])
def test_smooth_compression_is_adiabatic(check: Check, switch: str) -> None:
    """The density doubles in the middle, where the streams would cross at twice this time."""
    output = check.run(defines={"ENTROPY_SWITCH": switch}, settings={"X1-grid": "1 0 512 u 1"})
    last = output[-1]
    error = abs(last["prs"] / last["rho"] ** (5 / 3) / 1e-8 - 1).max()
    if switch == "NO":
        check.above("error of the entropy without the switch", error, 1)
    else:
        check.below("error of the entropy", error, 1e-3)
    check.below("error of the peak", abs(last["rho"].max() * (1 - 6.283185 * last.time) - 1), 0.01)


def test_a_strong_shock_has_the_right_jump(check: Check) -> None:
    settings = {"COLLIDES": 1, "tstop": 0.6, "X1-beg": "outflow", "X1-end": "outflow"}
    last = check.run(settings=settings)[-1]
    distance = abs(last.grid.x1 - 0.5)
    behind = (distance > 0.05) & (distance < 0.15)
    check.below("error of the density", abs(last["rho"][behind].mean() / 4 - 1), 0.02)
    check.below("error of the pressure", abs(last["prs"][behind].mean() * 0.75 - 1), 0.02)
    check.record("rho", last["rho"])


if __name__ == "__main__":
    main(__file__)
