"""A strong Alfvén wave decays as its dispersion relation says (Balsara 1996), and heats the gas."""

import numpy as np
import pytest
from scipy.linalg import expm

from halfmoon.checks import Check, main
from halfmoon.magnetic import divergence_error
from halfmoon.output import Array, Output, Snapshot

KEYS = {"OHMIC": "RESISTIVITY", "AMBIPOLAR": "AMBIPOLAR_DIFFUSION", "VISCOUS": "VISCOSITY"}
ALL = {"OHMIC": 0.02, "AMBIPOLAR": 0.03, "VISCOUS": 0.01}
AMPLITUDE = 0.5


def run(check: Check, terms, method, cells, dimensions=1, defines=None, **settings) -> Output:
    """`method` is one for all terms, or one for each."""
    methods = dict(zip(terms, np.broadcast_to(method, len(terms)), strict=True))
    switches = {key: methods.get(term, "NO") for term, key in KEYS.items()}
    for axis in range(1, dimensions + 1):
        settings[f"X{axis}-grid"] = f"1 0 {cells} u 1"
        settings[f"X{axis}-beg"] = settings[f"X{axis}-end"] = "periodic"
    return check.run(
        defines=switches | {"DIMENSIONS": dimensions} | (defines or {}),
        settings=dict.fromkeys(KEYS, 0) | terms | settings,
    )


def exact(terms, k: float, time: float) -> Array:
    """The amplitudes of B and v."""
    eta = terms.get("OHMIC", 0) + terms.get("AMBIPOLAR", 0)
    rates = np.array([[-eta * k**2, 1j * k], [1j * k, -terms.get("VISCOUS", 0) * k**2]])
    return expm(rates * time) @ [AMPLITUDE, -AMPLITUDE]


def wave(state: Snapshot, name: str) -> Array:
    """The two components across the diagonal as a complex number, less the local phase."""
    along = (np.arange(3) < state.grid.dimensions) / np.sqrt(state.grid.dimensions)
    first = np.cross([0, 0, 1], along) / np.hypot(*along[:2])
    weights = first + 1j * np.cross(along, first)
    across = sum(weight * state[f"{name}x{c}"] for c, weight in enumerate(weights, 1))
    return across * np.exp(-2j * np.pi * sum(state.grid.mesh()))


def errors(state: Snapshot, terms) -> Array:
    """Of the wave and of the heat, both relative."""
    field, velocity = exact(terms, 2 * np.pi * np.sqrt(state.grid.dimensions), state.time)
    distance = abs(wave(state, "B") - field).mean() + abs(wave(state, "v") - velocity).mean()
    heat = AMPLITUDE**2 - (abs(field) ** 2 + abs(velocity) ** 2) / 2
    return np.array([distance / AMPLITUDE, abs(1.5 * (state["prs"] - 0.3) / heat - 1).mean()])


def energy(state: Snapshot) -> float:
    ordered = sum(state["rho"] * state[f"vx{c}"] ** 2 + state[f"Bx{c}"] ** 2 for c in (1, 2, 3))
    return float((1.5 * state["prs"] + ordered / 2).mean())


@pytest.mark.parametrize("method", ["EXPLICIT", "RK_LEGENDRE"])
@pytest.mark.parametrize("term", ["OHMIC", "AMBIPOLAR"])
@pytest.mark.parametrize("dimensions", [1, 2, 3])
def test_second_order(check: Check, dimensions: int, term: str, method: str) -> None:
    terms, cells = {term: 0.05}, (128, 64, 24)[dimensions - 1]
    stop = 0.5 / dimensions
    coarse, fine = (
        run(check, terms, method, n, dimensions, tstop=stop) for n in (cells // 2, cells)
    )
    found = errors(fine[-1], terms)
    check.below("error of the wave", found[0], (2 * np.pi / cells) ** 2)
    check.below("error of the heat", found[1], (2 * np.pi / cells) ** 2)
    check.above("order", np.log2(errors(coarse[-1], terms)[0] / found[0]), 1.8)
    check.below("change of energy", abs(energy(fine[-1]) / energy(fine[0]) - 1), 1e-13)
    if dimensions > 1:
        check.below("relative divergence", divergence_error(fine[-1]), 1e-11)
    check.record("field", coarse[-1]["Bx3"])


@pytest.mark.parametrize(
    ("method", "defines"),
    [
        (["RK_LEGENDRE", "EXPLICIT", "SUPER_TIME_STEPPING"], {}),
        (["EXPLICIT", "RK_LEGENDRE", "EXPLICIT"], {"TIME_STEPPING": "RK3"}),
        ("EXPLICIT", {"ENTROPY_SWITCH": "ALWAYS"}),
        ("RK_LEGENDRE", {"ENTROPY_SWITCH": "SELECTIVE"}),
        ("EXPLICIT", {"BACKGROUND_FIELD": "YES", "IS_SPLIT": 1}),
        ("RK_LEGENDRE", {"BACKGROUND_FIELD": "YES", "IS_SPLIT": 1, "ENTROPY_SWITCH": "ALWAYS"}),
    ],
    ids=["mixed", "mixed_rk3", "entropy", "entropy_split", "background", "background_split"],
)
def test_all_terms_together(check: Check, method, defines) -> None:
    coarse, fine = (
        errors(run(check, ALL, method, n, 2, defines, tstop=0.25)[-1], ALL) for n in (32, 64)
    )
    check.below("error of the wave", fine[0], (2 * np.pi / 64) ** 2)
    check.below("error of the heat", fine[1], (2 * np.pi / 64) ** 2)
    check.above("order", np.log2(coarse[0] / fine[0]), 1.8)


def test_a_line_needs_no_constrained_transport(check: Check) -> None:
    last = run(check, ALL, "EXPLICIT", 128, 1, {"DIVB_CONTROL": "NO"})[-1]
    check.below("error of the wave and the heat", errors(last, ALL).max(), (2 * np.pi / 128) ** 2)


@pytest.mark.parametrize("order", [1, 2])
def test_order_of_the_super_steps(check: Check, order: int) -> None:
    """Without a guide field, and at a tiny amplitude, only the steps' own error is left."""
    terms, cells, stop, amplitude = {"OHMIC": 1, "VISCOUS": 0.5}, 256, 0.04, 1e-9
    k = 2 * cells * np.sin(np.pi / cells)  # as centred differences see it
    found = []
    for steps in (4, 8, 16):
        settings = {"first_dt": stop / steps, "CFL_max_var": 1, "tstop": stop, "rmax_par": 1e6}
        settings |= {"FIELD": 0, "AMPLITUDE": amplitude, "PRESSURE": amplitude**2}
        last = run(check, terms, "RK_LEGENDRE", cells, 1, {"RKL_ORDER": order}, **settings)[-1]
        decays = np.array([wave(last, "B").mean(), -wave(last, "v").mean()]) / amplitude
        found.append(abs(decays - np.exp(-np.array([1, 0.5]) * k**2 * stop)))
    for name, slope in zip(("field", "flow"), np.log2(found[0] / found[-1]) / 2, strict=True):
        check.between(f"order for the {name}", slope, order - 0.15, order + 0.15)


def test_super_steps_keep_the_fluids_step(check: Check) -> None:
    terms = {"OHMIC": 0.2}
    explicit, split = (run(check, terms, x, 256)[-1] for x in ("EXPLICIT", "RK_LEGENDRE"))
    check.above("explicit steps for each super step", explicit.step / split.step, 30)
    check.below("error of the wave", errors(split, terms)[0], (2 * np.pi / 256) ** 2)


if __name__ == "__main__":
    main(__file__)
