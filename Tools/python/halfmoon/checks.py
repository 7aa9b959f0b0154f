"""What a problem's check.py uses to run the problem and to judge the result.

A check.py is a pytest file whose tests take the fixture `check`:

    def test_density(check: Check) -> None:
        last = check.run(settings={"Solver": "hll"})[-1]
        check.below("L1 error", abs(last["rho"] - exact(last.grid.x1)).mean(), 2e-3)
        check.record("rho", last["rho"])
"""

import json
import re
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np
import pytest
from numpy.typing import ArrayLike

from halfmoon._launch import Launch, prepare
from halfmoon._library import library
from halfmoon._problem import Problem
from halfmoon._system import cache, locked
from halfmoon._test import run_tests
from halfmoon.output import Output

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["Check", "main"]


def _norms(values: ArrayLike) -> list[float]:
    """A number itself; of an array the mean size, the rms and a mean that notices a shift."""
    flat = np.ravel(np.asarray(values, dtype=float))
    if flat.size == 1:
        return [float(flat[0])]
    ramp = np.linspace(0, 2, flat.size)
    return [float(x) for x in (abs(flat).mean(), np.sqrt((flat**2).mean()), (ramp * flat).mean())]


def _as_text(overrides: Mapping[str, object] | None) -> dict[str, str]:
    return {key: str(value) for key, value in (overrides or {}).items()}


class Check:
    """One test of one problem. A missed bound fails the test at its end, so all are printed."""

    def __init__(self, folder: Path, name: str, scratch: Path, *, full: bool, renew: bool) -> None:
        self.folder = folder
        self.full = full  # whether to use the resolution of the literature
        self._name = name
        self._scratch = scratch
        self._renew = renew
        self._runs = 0
        self._failures: list[str] = []
        self._recorded: dict[str, list[float]] = {}
        self._figures: dict[str, Figure] = {}

    def prepare(
        self,
        config: str | None = None,
        *,
        defines: Mapping[str, object] | None = None,
        settings: Mapping[str, object] | None = None,
        ranks: int = 1,
        flags: Sequence[object] = (),
        folder: Path | None = None,
        out: Path | None = None,
    ) -> Launch:
        """Builds a run as `halfmoon run` would, by default with a new output folder."""
        if ranks > 1 and not library().has_mpi:
            pytest.skip("the library was built without MPI")
        self._runs += 1
        where = (folder or self.folder).resolve()
        problem = Problem(where, config, _as_text(defines), _as_text(settings))
        out = out or self._scratch / f"run{self._runs}"
        return prepare(problem, out, ranks, [str(flag) for flag in flags])

    def run(self, config: str | None = None, **options: Any) -> Output:
        """Runs the problem, which must succeed. The options are those of `prepare`."""
        launch = self.prepare(config, **options)
        result = launch.capture(timeout=None if self.full else 1800)
        (launch.folder / "screen.txt").write_text(result.stdout)
        if result.returncode:
            pytest.fail(f"status {result.returncode} in {launch.folder}:\n{result.stdout[-4000:]}")
        return Output(launch.folder)

    def report(self, label: str, value: float) -> None:
        """Prints a measured figure that has no bound."""
        print(f"{label}: {value:.4g}")

    def _judge(self, label: str, value: float, passed: bool, bound: str) -> None:
        line = f"{label}: {value:.4g} ({bound})"
        print(line if passed else f"{line}  FAILED")
        if not passed:
            self._failures.append(line)

    def below(self, label: str, value: float, limit: float) -> None:
        self._judge(label, value, value <= limit, f"at most {limit:g}")

    def above(self, label: str, value: float, limit: float) -> None:
        self._judge(label, value, value >= limit, f"at least {limit:g}")

    def between(self, label: str, value: float, low: float, high: float) -> None:
        self._judge(label, value, low <= value <= high, f"{low:g} to {high:g}")

    def record(self, label: str, values: ArrayLike, rtol: float = 1e-6) -> None:
        """Holds a number, or the norms of an array, to baseline.json. Quick runs only."""
        if self.full:
            return
        norms = self._recorded[label] = _norms(values)
        if self._renew:
            return
        stored = self._baselines().get(self._name, {}).get(label)
        if stored is None or len(stored) != len(norms):
            self._failures.append(f"{label} has no baseline; run with --renew-baselines")
        elif not np.allclose(norms, stored, rtol=0, atol=rtol * np.abs(stored).max()):
            self._failures.append(f"{label} has moved from its baseline {stored} to {norms}")

    def figure(self, name: str, rows: int = 1, columns: int = 1, **options: Any) -> Any:
        """The axes of a new figure, as from `subplots`. It is saved when the test ends."""
        from matplotlib.figure import Figure

        self._figures[name] = Figure(figsize=(4.5 * columns, 3.4 * rows), layout="constrained")
        return self._figures[name].subplots(rows, columns, **options)

    def figure_path(self, name: str) -> Path:
        """Where to save a figure that is drawn by other means."""
        folder = cache() / "figures" / self.folder.name
        folder.mkdir(parents=True, exist_ok=True)
        path = folder / (re.sub(r"[^\w.+-]+", "_", name) + ".png")
        print(f"figure: {path}")
        return path

    def save_figures(self) -> None:
        """Called by the pytest plugin, also after a failure."""
        for name, figure in self._figures.items():
            figure.savefig(self.figure_path(name), dpi=110)

    def conclude(self) -> None:
        """Called by the pytest plugin. A test that misses a bound renews no baseline."""
        if self._failures:
            pytest.fail("\n".join(self._failures), pytrace=False)
        if self._renew and self._recorded:
            with locked(cache() / "baselines.lock"):
                self._write_baselines(self._baselines() | {self._name: self._recorded})

    def _baselines(self) -> dict[str, dict[str, list[float]]]:
        path = self.folder / "baseline.json"
        return dict(json.loads(path.read_text())) if path.exists() else {}

    def _write_baselines(self, baselines: dict[str, dict[str, list[float]]]) -> None:
        def one_line(numbers: re.Match[str]) -> str:
            return "[" + ", ".join(f"{x:.12g}" for x in json.loads(numbers[0])) + "]"

        text = re.sub(r"\[\n[^]]*\]", one_line, json.dumps(baselines, indent=1, sort_keys=True))
        (self.folder / "baseline.json").write_text(text + "\n")


def main(file: str) -> NoReturn:
    """Runs one check.py as a script; it takes --full and pytest's options."""
    sys.exit(run_tests([file], sys.argv[1:], full=False, renew=False))
