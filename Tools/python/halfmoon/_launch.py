"""Starts programs, on one rank or under MPI."""

import os
import shlex
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn

from halfmoon import Error
from halfmoon._library import library
from halfmoon._pluto import REFUSALS_HEADER
from halfmoon._problem import Problem
from halfmoon._program import ProblemCodeError, cached_program, input_reader, table_reader
from halfmoon._system import cores

_BATCH_JOB = ("SLURM_JOB_ID", "PBS_JOBID", "LSB_JOBID", "PE_HOSTFILE", "HALFMOON_MPIRUN")

# On one machine, Open MPI need not look for networks, daemons and parallel file systems.
_ONE_MACHINE = {
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_osc": "sm",
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
    "OMPI_MCA_ess_singleton_isolated": "1",
    "OMPI_MCA_plm_rsh_agent": "false",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_orte_execute_quiet": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "HWLOC_COMPONENTS": "-gl,-opencl,-pci,-linuxio",
    "HWLOC_PLUGINS_PATH": os.devnull,
}


def environment(ranks: int = 1) -> dict[str, str]:
    """The environment of a run. What the user has set wins."""
    defaults = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
    if not any(key in os.environ for key in _BATCH_JOB):
        # Runs that share Open MPI's session folder may remove it under each other.
        session = Path(tempfile.gettempdir(), f"ompi.{os.urandom(6).hex()}")
        defaults |= _ONE_MACHINE | {"OMPI_MCA_orte_top_session_dir": str(session)}
    if ranks > cores():
        defaults["OMPI_MCA_mpi_yield_when_idle"] = "1"
    if os.environ.get("HALFMOON_SANITIZE"):
        defaults["ASAN_OPTIONS"] = "detect_leaks=0"  # MPI libraries never free all they take
    env = defaults | dict(os.environ)
    # The tests set Open MPI's switch too, since they share the cores among themselves.
    shares_cores = ranks > 1 and env.get("OMPI_MCA_mpi_yield_when_idle") == "1"
    return library().yielding(env) if shares_cores else env


def default_ranks() -> int:
    """One for each core, but no more than a small grid has work for."""
    return min(cores(), 64) if library().has_mpi else 1


def launcher(ranks: int) -> list[str]:
    """The words that go before a program to start it on this many ranks."""
    if ranks == 1:
        return []
    if not library().has_mpi:
        raise Error(f"{ranks} ranks need MPI, and the library was built without it")
    words = shlex.split(os.environ.get("HALFMOON_MPIRUN", "")) or [library().mpi_launcher]
    return [*words, "-n", str(ranks)]


@dataclass(frozen=True)
class Launch:
    """A run that is ready to start."""

    command: list[str]
    folder: Path
    env: dict[str, str]

    def become(self) -> NoReturn:
        """Turns this process into the run, so that signals and the exit status are the run's."""
        os.chdir(self.folder)
        os.execvpe(self.command[0], self.command, self.env)

    def run(self) -> None:
        """Runs in view of the user."""
        status = subprocess.run(self.command, cwd=self.folder, env=self.env, check=False).returncode
        if status:
            raise Error(f"the run in {self.folder} failed with status {status}")

    def capture(self, timeout: float | None = None) -> subprocess.CompletedProcess[str]:
        """Runs quietly. Both streams end up in `stdout`."""
        return subprocess.run(
            self.command,
            cwd=self.folder,
            env=self.env,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            timeout=timeout,
            check=False,
        )


def _refusals(result: subprocess.CompletedProcess[str]) -> str:
    return result.stdout.partition("! error: ")[2].strip()


def ask_program(flags: Sequence[str]) -> str:
    """What a program without a problem prints. Its refusal becomes an Error."""
    result = Launch([str(table_reader()), *flags], Path.cwd(), environment()).capture()
    if result.returncode:
        failure = f"the program failed with status {result.returncode}\n{result.stdout}"
        raise Error(_refusals(result) or failure)
    return result.stdout


@contextmanager
def listing_refusals(problem: Problem) -> Iterator[None]:
    """Where a problem cannot be built, first tells all that is refused in its two input files."""
    try:
        yield
    except ProblemCodeError as error:
        command = [str(input_reader(problem)), *problem.settings_flags(), "-keys"]
        result = Launch(command, Path.cwd(), environment()).capture()
        if not (refusals := _refusals(result)):
            raise
        raise Error(refusals if REFUSALS_HEADER in str(error) else f"{refusals}\n{error}") from None


def prepare(
    problem: Problem, out: Path | None, ranks: int = 1, flags: Sequence[str] = ()
) -> Launch:
    """Builds the problem. Without `out` it runs here, and pluto.ini says where outputs go."""
    settings = problem.settings_flags()
    with listing_refusals(problem):
        program = cached_program(problem)
    command = [*launcher(ranks), str(program), *settings, *flags]
    if out is not None:
        out.mkdir(parents=True, exist_ok=True)
        command += ["-o", "."]
    return Launch(command, out or Path.cwd(), environment(ranks))
