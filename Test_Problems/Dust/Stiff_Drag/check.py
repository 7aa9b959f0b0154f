"""Drag in a uniform box, against the exponential of its matrix, with short steps and long ones."""

import numpy as np
import pytest
from scipy.linalg import expm

from halfmoon.checks import Check, main
from halfmoon.output import Array, Output

TIMES = np.array([0.01, 0.002])
FIRST = np.array([1, 2, 0.5])


def drag_matrix(ratios=(1, 1)) -> Array:
    a = np.diag([0, *(-1 / TIMES)])
    a[1:, 0] = 1 / TIMES
    a[0] = [-(ratios / TIMES).sum(), *(ratios / TIMES)]
    return a


def speeds(output: Output) -> Array:
    return np.array([[s[f"vx1{x}"][0] for x in ("", "_dust1", "_dust2")] for s in output])


def steps(step: float, count: int) -> dict[str, object]:
    return {"first_dt": step, "tstop": step * count, "dbl": "-1 1 single_file"}


def test_second_order_in_time(check: Check) -> None:
    outputs = [check.run(settings=steps(0.004 / n, n)) for n in (16, 32, 64)]
    errors = [abs(speeds(x)[-1] - expm(0.004 * drag_matrix()) @ FIRST).max() for x in outputs]
    check.between("order", np.log2(errors[0] / errors[-1]) / 2, 1.8, 2.2)


@pytest.mark.parametrize("step", [1e-3, 1e-2, 1, 20])
def test_any_step_relaxes_without_overshoot(check: Check, step: float) -> None:
    output = check.run(settings=steps(step, 300 if step < 0.01 else 40))
    v = speeds(output)
    check.below("distance from 7/6 at the end", abs(v[-1] - 7 / 6).max(), 1e-12)
    check.below("change of the momentum", abs(v.sum(axis=1) / FIRST.sum() - 1).max(), 1e-14)
    heat = np.array([s["prs"][0] / 0.4 for s in output])
    energy = heat + (v**2).sum(axis=1) / 2
    check.below("change of the energy", abs(energy / energy[0] - 1).max(), 1e-13)
    check.above("least gain of heat in a step", np.diff(heat).min(), -1e-14)
    check.above("lead of the fast dust over 7/6", (v[:, 1] - 7 / 6).min(), -1e-14)
    axes = check.figure(f"step_{step}")
    fine = np.linspace(0, min(output.times[-1], 0.05), 200)
    axes.plot(fine, [expm(t * drag_matrix()) @ FIRST for t in fine], "k-", linewidth=0.5)
    axes.plot(output.times, v, ".")
    axes.set(xlim=(0, max(0.05, 4 * step)), xlabel="t", ylabel="v")


@pytest.mark.parametrize("stepping", ["EULER", "RK2", "RK3"])
def test_terminal_speed_with_steps_of_many_stopping_times(check: Check, stepping: str) -> None:
    settings = steps(10, 12) | {"GRAVITY": 0.01}
    v = speeds(check.run(defines={"TIME_STEPPING": stepping}, settings=settings))[-1]
    check.below("error of the slips g t_s", abs((v[0] - v[1:]) / (0.01 * TIMES) - 1).max(), 1e-8)


def test_without_feedback_the_gas_goes_its_way(check: Check) -> None:
    output = check.run(settings=steps(1e-4, 100) | {"dust_feedback": "no"})
    exact = expm(0.01 * drag_matrix((0, 0))) @ FIRST
    check.below("error", abs(speeds(output)[-1] - exact).max(), 1e-4)
    assert (output[-1]["vx1"] == 1).all()
    assert (output[-1]["prs"] == 1).all()


if __name__ == "__main__":
    main(__file__)
