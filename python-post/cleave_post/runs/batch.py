"""Runs many cases of cleave side by side, and remembers which are done."""
import fcntl
import functools
import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import warnings
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Callable, Iterable, Sequence

from ..errors import InputError
from .includes import read_by_script
from .options import named_files
from ..progress import ProgressBar, clock
from ..results.folder import check_version, load_steps, optional_summary

DONE, BAD_INPUT, NOT_CONVERGED = 0, 2, 3
OUTCOMES = {DONE: "done", BAD_INPUT: "bad input", NOT_CONVERGED: "not converged"}
RECORD, RECORD_VERSION = "study.json", 1
RESERVED = ("output", "overwrite", "restart", "dry_run", "dry_run_model", "help", "version")
NODE_LIMIT = re.compile(r"--?refine_max_nodes", re.I)


@dataclass(frozen=True)
class Case:
    name: str  # of its folder
    options_file: Path
    arguments: Sequence[str]

    def options(self) -> list[str]:
        return ["-options_file", str(self.options_file), *self.arguments]


@dataclass(frozen=True)
class Machine:
    """How to run the cases."""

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
    """`refusal` goes before the solver's own message, if it fails."""
    done = subprocess.run([*machine.command(), *arguments, "-dry_run"], text=True, errors="replace",
                          stdin=subprocess.DEVNULL, capture_output=True)
    if done.returncode != 0:
        message = f"{refusal}:\n{(done.stderr or done.stdout).strip()}"
        raise InputError(message) if done.returncode == BAD_INPUT else OSError(message)
    return done


def outcome(status: int) -> str:
    return OUTCOMES.get(status, "failed")


def overall_status(statuses: Iterable[int]) -> int:
    """That of the runs that failed, if they agree."""
    failures = set(statuses) - {DONE}
    return max(failures, default=DONE) if failures in (set(), {BAD_INPUT}, {NOT_CONVERGED}) else 1


def option_names(words: Sequence[str]) -> list[str]:
    return [word.lstrip("-").partition("=")[0].lower() for word in words if word.startswith("-")]


def refuse_reserved(names: Iterable[str], command: str) -> None:
    for name in names:
        if name in RESERVED:
            raise InputError(f"{command} cannot pass -{name} to its runs. See cleave-post {command} --help.")


def _digest(path: Path) -> bytes:
    return hashlib.sha256(path.read_bytes()).digest()


def _fingerprint(case: Case, files: Iterable[Path], digest: Callable[[Path], bytes] = _digest) -> str:
    # The limit on nodes changes no result, and raising it is how a run that met it carries on.
    kept = [word for before, word in zip(["", *case.arguments], case.arguments)
            if not NODE_LIMIT.fullmatch(word.partition("=")[0]) and not NODE_LIMIT.fullmatch(before)]
    return hashlib.sha256(b"".join(map(digest, files)) + json.dumps(kept).encode()).hexdigest()


def _fingerprints(cases: Sequence[Case]) -> dict[str, str]:
    """Each changes with its case's options, mesh and load tables."""
    digest = functools.cache(_digest)
    return {case.name: _fingerprint(case, named_files(case.options()), digest) for case in cases}


def _older_fingerprints(case: Case) -> list[str]:
    """Records of other releases leave out what a script reads, or have it as found beside a link's target,
    and again if an option names it too."""
    files = named_files(case.options(), follow_scripts=False)
    read = [path for script in files if script.suffix.lower() == ".geo" for path in read_by_script(script)]
    return [_fingerprint(case, files), _fingerprint(case, files + read)]


class _Record:
    """For each case: its fingerprint, and its exit status once it has one."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.cases: dict[str, dict[str, object]] = {}
        if path.exists():
            try:
                stored = json.loads(path.read_text(encoding="utf-8"))
                check_version(path, stored["format_version"], RECORD_VERSION)
                self.cases = dict(stored["cases"])
            except (ValueError, KeyError, TypeError) as error:
                raise InputError(f"{path} is damaged. Delete it, and add --overwrite.") from error

    def save(self) -> None:
        part = self.path.with_suffix(".part")
        stored = {"format": "cleave study", "format_version": RECORD_VERSION, "cases": self.cases}
        part.write_text(json.dumps(stored, indent=1), encoding="utf-8")
        part.replace(self.path)


class _Run:
    def __init__(self, case: Case, folder: Path, command: Sequence[str], flag: str) -> None:
        self.case, self.folder = case, folder / case.name
        self.log = folder / f"{case.name}.log"
        self.start = time.monotonic()
        self.scratch = tempfile.TemporaryDirectory(prefix="cleave-", ignore_cleanup_errors=True)
        # Left alone, Open MPI binds every run to the same cores, and runs that start together race to make
        # one session folder.
        environment = {"OMPI_MCA_hwloc_base_binding_policy": "none", "OPENBLAS_NUM_THREADS": "1",
                       "PRTE_MCA_hwloc_default_binding_policy": "none", **os.environ,
                       "OMPI_MCA_orte_tmpdir_base": self.scratch.name}
        self.folder.parent.mkdir(parents=True, exist_ok=True)
        with open(self.log, "ab" if flag == "-restart" else "wb") as log:
            self.log_start = log.tell()  # what stands before is of earlier attempts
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
        # The "0.5 % error" in the summary of a refined run is no complaint.
        errors = re.findall(r"(?im)^.*(?:(?<!% )\berror\b|cleave: stopped).*$",
                            self.log.read_bytes()[self.log_start:].decode(errors="replace"))
        return "\n    ".join([f"{line}; see {self.log}", *errors[:1]])

    def close(self) -> None:
        self.process.wait()
        self.scratch.cleanup()


def _plan(cases: Sequence[Case], folder: Path, record: _Record, fingerprints: dict[str, str],
          overwrite: bool) -> list[tuple[Case, str]]:
    """The cases still to run, each with the flag that suits what its folder holds."""
    plan = []
    for case in cases:
        results = folder / case.name
        entry = record.cases.get(case.name, {})
        if (entry.get("fingerprint") not in (None, fingerprints[case.name])
                and entry["fingerprint"] in _older_fingerprints(case)):
            entry["fingerprint"] = fingerprints[case.name]
        checkpoint = results / "checkpoint.h5"
        written = checkpoint.stat().st_mtime_ns if checkpoint.exists() else None
        if overwrite or not (results / "steps.csv").exists():
            # Until the run has begun, the folder's checkpoint is that of the results to be replaced.
            record.cases[case.name] = {"fingerprint": fingerprints[case.name], "stale_checkpoint": written}
            plan.append((case, "-overwrite"))
        elif entry.get("fingerprint") != fingerprints[case.name]:
            raise InputError(f"{results} holds results of other options or another mesh. Add --overwrite to "
                             "replace them, or choose another --output.")
        elif entry.get("status") not in (DONE, NOT_CONVERGED):
            # A restart that was refused would be refused again.
            fresh = written in (None, entry.get("stale_checkpoint")) or entry.get("status") == BAD_INPUT
            if fresh:
                record.cases[case.name] = {"fingerprint": fingerprints[case.name],
                                           "stale_checkpoint": written}
            plan.append((case, "-overwrite" if fresh else "-restart"))
    return plan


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
    fingerprints = _fingerprints(cases)
    folder.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        _lock(stack.enter_context(open(folder / "study.lock", "w")), folder)
        record = _Record(folder / RECORD)
        waiting = _plan(cases, folder, record, fingerprints, overwrite)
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
