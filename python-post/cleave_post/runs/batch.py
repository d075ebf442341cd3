"""Runs many cases of cleave side by side, and remembers which are done."""
import fcntl
import os
import re
import subprocess
import tempfile
import time
import warnings
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Sequence

from ..errors import InputError
from ..progress import ProgressBar, clock
from ..results.folder import load_steps, optional_summary
from .record import Fingerprints, Record
from .solver import DONE, Case, Machine, outcome


class _Run:
    def __init__(self, case: Case, folder: Path, command: Sequence[str], flag: str) -> None:
        self.case, self.folder = case, folder / case.name
        self.log = folder / f"{case.name}.log"
        self.start = time.monotonic()
        self.scratch = tempfile.TemporaryDirectory(prefix="cleave-", ignore_cleanup_errors=True)
        # By default Open MPI binds every run to the same cores, and runs that start together race to create
        # one session folder.
        environment = {"OMPI_MCA_hwloc_base_binding_policy": "none", "OPENBLAS_NUM_THREADS": "1",
                       "PRTE_MCA_hwloc_default_binding_policy": "none", **os.environ,
                       "OMPI_MCA_orte_tmpdir_base": self.scratch.name}
        self.folder.parent.mkdir(parents=True, exist_ok=True)
        with open(self.log, "ab" if flag == "-restart" else "wb") as log:
            self.log_start = log.tell()  # the text before this is from earlier attempts
            self.process = subprocess.Popen([*command, *case.options(), "-output", self.folder, flag],
                                            stdin=subprocess.DEVNULL, stdout=log, stderr=log, env=environment)

    def fraction(self) -> float:
        try:
            steps, summary = load_steps(self.folder), optional_summary(self.folder)
            column, end = ("step", "most_steps") if "load_control" in summary else ("t", "end_t")
            return min(1.0, float(steps[column][-1] / summary[end]))
        except (InputError, LookupError):  # nothing is written yet
            return 0

    def ending(self) -> str:
        status = self.process.returncode
        line = f"{self.case.name}: {outcome(status)}, {clock(time.monotonic() - self.start)}"
        if status == DONE:
            return line
        # The "0.5 % error" in the summary of a refined run is not an error message.
        errors = re.findall(r"(?im)^.*(?:(?<!% )\berror\b|cleave: stopped).*$",
                            self.log.read_bytes()[self.log_start:].decode(errors="replace"))
        return "\n    ".join([f"{line}; see {self.log}", *errors[:1]])

    def close(self) -> None:
        self.process.wait()
        self.scratch.cleanup()


def _lock(file: IO[str], folder: Path) -> None:
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError as error:
        raise InputError(f"another study is running in {folder}. Wait for it, or choose another "
                         "--output.") from error
    except OSError:
        warnings.warn(f"this file system has no locks, so nothing keeps a second study out of {folder}.")


def run_cases(cases: Sequence[Case], folder: Path, machine: Machine, overwrite: bool) -> dict[str, int]:
    """Runs what an earlier call left undone, and returns the exit status of every case."""
    command = machine.command()
    fingerprints = Fingerprints(cases, machine)
    folder.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        _lock(stack.enter_context(open(folder / "study.lock", "w")), folder)
        record = Record(folder)
        waiting = record.plan(cases, fingerprints, overwrite)
        record.save()
        done = len(cases) - len(waiting)
        bar = stack.enter_context(ProgressBar())
        bar.say(f"{len(cases)} runs in {folder}, {machine.slots()} at a time"
                + (f"; {done} done already" if done else ""))
        running: list[_Run] = []
        try:
            while waiting or running:
                while waiting and len(running) < machine.slots():
                    case, flag = waiting.pop(0)
                    running.append(_Run(case, folder, command, flag))
                time.sleep(0.2 if bar.visible else 0.05)
                for run in [run for run in running if run.process.poll() is not None]:
                    running.remove(run)
                    run.close()
                    record.cases[run.case.name]["status"] = run.process.returncode
                    record.save()
                    done += 1
                    bar.say(f"[{done}/{len(cases)}] {run.ending()}")
                if bar.visible:
                    bar.show((done + sum(run.fraction() for run in running)) / len(cases),
                             f"{done}/{len(cases)} runs")
        finally:
            for run in running:
                run.process.terminate()
            for run in running:
                run.close()
    return {case.name: int(str(record.cases[case.name]["status"])) for case in cases}
