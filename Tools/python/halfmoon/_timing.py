"""How `halfmoon bench` times a run."""

import os
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple, dataclass
from functools import partial
from pathlib import Path

import numpy as np

from halfmoon import Error
from halfmoon._launch import Launch, prepare
from halfmoon._problem import Problem


@dataclass(frozen=True)
class Cost:
    cpu: float  # seconds
    wall: float


Starter = Callable[[Path, Sequence[str]], Launch]


def ours(problem: Problem, ranks: int = 1) -> Starter:
    return lambda out, flags: prepare(problem, out, ranks, flags)


def cost_of(start: Starter, flags: Sequence[str]) -> Cost:
    with tempfile.TemporaryDirectory() as out, tempfile.TemporaryFile("w+") as log:
        launch = start(Path(out), flags)
        began = time.monotonic()
        process = subprocess.Popen(
            launch.command, cwd=launch.folder, env=launch.env, stdout=log, stderr=log
        )
        _, process.returncode, usage = os.wait4(process.pid, 0)
        wall = time.monotonic() - began
        if process.returncode:
            log.seek(0)
            raise Error(f"{' '.join(launch.command)} failed:\n{log.read()[-2000:]}")
    return Cost(usage.ru_utime + usage.ru_stime, wall)


def net_cost(start: Starter, first_step: int = 0, last_step: int | None = None) -> Cost:
    """A whole run, less one that stops before `first_step`."""
    whole = cost_of(start, [] if last_step is None else ["-maxsteps", str(last_step)])
    idle = cost_of(start, ["-maxsteps", str(first_step)])
    return Cost(whole.cpu - idle.cpu, whole.wall - idle.wall)


def in_rounds(measures: Sequence[Callable[[], Cost]], rounds: int) -> list[Cost]:
    """The medians. Each round runs them all, so that a machine that drifts treats all alike."""
    costs = [[astuple(measure()) for measure in measures] for _ in range(rounds)]
    return [Cost(*median) for median in np.median(costs, axis=0)]


def median_costs(starts: Sequence[Starter], rounds: int) -> list[Cost]:
    return in_rounds([partial(net_cost, start) for start in starts], rounds)


def slower_of_two(start: Starter) -> Cost:
    """Two separate runs at once: what the machine allows two ranks that never wait or talk."""
    with ThreadPoolExecutor(2) as pool:
        return max(pool.map(net_cost, [start, start]), key=lambda cost: cost.wall)
