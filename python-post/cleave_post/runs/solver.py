"""How to call the solver, and what its exit statuses mean."""
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Iterable, Sequence

from ..errors import InputError

DONE, BAD_INPUT, NOT_CONVERGED = 0, 2, 3
OUTCOMES = {DONE: "done", BAD_INPUT: "bad input", NOT_CONVERGED: "not converged"}
RESERVED = ("output", "overwrite", "restart", "dry_run", "dry_run_input", "dry_run_model", "help", "version")


@dataclass(frozen=True)
class Case:
    name: str  # this is also the name of its results folder
    options_file: Path
    arguments: Sequence[str]

    def options(self) -> list[str]:
        return ["-options_file", str(self.options_file), *self.arguments]


@dataclass(frozen=True)
class Machine:
    """The user's choice of the solver, and of how many runs and ranks to start."""

    program: str | None
    jobs: int | None
    ranks: int

    def command(self) -> list[str]:
        wanted = self.program or os.environ.get("CLEAVE") or "cleave"
        program = shutil.which(wanted)
        if program is None:
            raise InputError(f"cannot find the program {wanted}. Name it with --cleave.")
        if self.ranks == 1:
            return [program]
        launcher = os.environ.get("MPIEXEC", "mpiexec")
        if shutil.which(launcher) is None:
            raise InputError(f"cannot find {launcher}, which --ranks needs. Set MPIEXEC to your launcher.")
        return [launcher, "-n", str(self.ranks), program]

    def slots(self) -> int:
        cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
        return self.jobs or max(1, cores // self.ranks)


def dry_run(machine: Machine, arguments: Sequence[str], refusal: str) -> subprocess.CompletedProcess[str]:
    """Makes a dry run. If it fails, the error's message is `refusal` followed by the solver's own message."""
    done = subprocess.run([*machine.command(), *arguments, "-dry_run"], text=True, errors="replace",
                          stdin=subprocess.DEVNULL, capture_output=True)
    if done.returncode != 0:
        message = f"{refusal}:\n{(done.stderr or done.stdout).strip()}"
        raise InputError(message) if done.returncode == BAD_INPUT else OSError(message)
    return done


def outcome(status: int) -> str:
    return OUTCOMES.get(status, "failed")


def overall_status(statuses: Iterable[int]) -> int:
    """Returns the exit status of the runs that failed if they all have the same, and otherwise 1."""
    failures = set(statuses) - {DONE}
    return max(failures, default=DONE) if failures in (set(), {BAD_INPUT}, {NOT_CONVERGED}) else 1


def option_names(words: Sequence[str]) -> list[str]:
    return [word.lstrip("-").partition("=")[0].lower() for word in words if word.startswith("-")]


def refuse_reserved(names: Iterable[str], command: str) -> None:
    for name in names:
        if name in RESERVED:
            raise InputError(f"{command} cannot pass -{name} to its runs. See cleave-post {command} --help.")
