"""Runs the built program as a user would. CLEAVE names it; the default is build/cleave."""
import csv
import os
import shlex
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("CLEAVE", str(ROOT / "build" / "cleave"))
ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "PRTE_MCA_hwloc_default_binding_policy": "none",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",  # mpiexec would sleep for two seconds after a failed run
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_ess_singleton_isolated": "1",
    **os.environ,
}
# The seconds after which a run is taken to hang. No test has a shorter deadline, as the machine may be busy.
HANG = 1200


def read_table(path):
    """A CSV file as {column: array}; columns of text stay lists."""
    with open(path, newline="", encoding="utf-8") as file:
        reader = csv.DictReader(file)
        rows = list(reader)
    table = {}
    for name in reader.fieldnames:
        try:
            table[name] = np.array([float(row[name]) for row in rows])
        except ValueError:
            table[name] = [row[name] for row in rows]
    return table


@dataclass
class Run:
    status: int
    stdout: str
    stderr: str
    output: Path

    @property
    def steps(self):
        return read_table(self.output / "steps.csv")


def command(arguments, ranks=1):
    words = shlex.split(arguments) if isinstance(arguments, str) else [str(word) for word in arguments]
    launcher = [os.environ.get("MPIEXEC", "mpiexec"), "-n", str(ranks)] if ranks > 1 else []
    return [*launcher, PROGRAM, *words]


def run(folder, arguments, ranks=1, output="out", status=0, **popen):
    """Runs cleave in `folder` and asserts its exit status, unless `status` is None."""
    popen.setdefault("env", ENVIRONMENT)
    done = subprocess.run([*command(arguments, ranks), "-output", str(output)], cwd=folder, text=True,
                          errors="replace", capture_output=True, stdin=subprocess.DEVNULL, timeout=HANG,
                          **popen)
    assert status is None or done.returncode == status, f"{done.stdout[-3000:]}\n{done.stderr[-3000:]}"
    return Run(done.returncode, done.stdout, done.stderr, Path(folder) / output)
