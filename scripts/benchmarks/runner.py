"""Runs cleave on a saved mesh, and takes its time, memory and results."""
import csv
import json
import os
import re
import shlex
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

ROOT = Path(__file__).resolve().parents[2]
# As root, and on more ranks than cores.
MPI_SETTINGS = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
                "OMPI_MCA_rmaps_base_oversubscribe": "1",
                "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe"}


@dataclass(frozen=True)
class Case:
    name: str  # of a file in options/
    force: str
    h: float | None = None  # the mesh size, if not the default
    options: str = ""
    parameters: tuple[str, ...] = ()  # of the geometry, to be set to 1
    by_hand: str = ""  # a geometry in by_hand/, in place of the example's own

    @property
    def mesh_name(self) -> str:
        return "_".join(filter(None, [str(self.h or "default"), *self.parameters,
                                      self.by_hand and "by_hand"]))


@dataclass(frozen=True)
class Result:
    seconds: float
    peak_bytes: int
    nodes: int
    dimension: int
    sweeps: int
    forces: list[float]
    fracture_energy: float
    log: str

    @property
    def peak(self) -> float:
        return max(self.forces)

    @property
    def unknowns(self) -> int:
        return self.dimension * self.nodes

    @property
    def sweep_seconds(self) -> float:
        """The mean time of a sweep, with its mixing and its stopping test."""
        return self.event_seconds("SNESSolve") / self.sweeps

    def event_seconds(self, pattern: str) -> float:
        """The time that -log_view gives the events whose names match."""
        return sum(map(float, re.findall(rf"^(?:{pattern}) +\d+ \S+ (\S+)", self.log, re.MULTILINE)))

    def mean_force_gap(self, other: "Result") -> float:
        return fmean(abs(a - b) for a, b in zip(self.forces, other.forces, strict=True)) / self.peak

    def force_gap(self, other: "Result") -> float:
        """The largest difference in any step, as a share of the peak."""
        return max(abs(a - b) for a, b in zip(self.forces, other.forces, strict=True)) / self.peak


@dataclass(frozen=True)
class Runner:
    program: Path
    folder: Path

    def mesh(self, case: Case) -> Path:
        """Meshing is Gmsh's time, so it is done beforehand."""
        options = ROOT / "options" / f"{case.name}.petscrc"
        geo = options.parent / re.findall(r"^-mesh (\S+)", options.read_text(), re.MULTILINE)[0]
        if case.by_hand:
            geo = Path(__file__).parent / "by_hand" / f"{case.by_hand}.geo"
        mesh = self.folder / f"{geo.stem}_{case.mesh_name}.msh"
        changed = max(path.stat().st_mtime for path in [geo, *(ROOT / "geo").iterdir()])  # it may include any
        if not mesh.exists() or mesh.stat().st_mtime < changed:
            self.folder.mkdir(parents=True, exist_ok=True)
            size = ["-setnumber", "h", str(case.h)] if case.h else []
            flags = [word for name in case.parameters for word in ("-setnumber", name, "1")]
            subprocess.run(["gmsh", "-3", "-bin", "-v", "1", *size, *flags, str(geo), "-o", str(mesh)],
                           check=True)
        return mesh

    def run(self, case: Case, label: str, options: str = "", ranks: int = 1) -> Result:
        """On a mesh that stays as it is, unless the options say -refine."""
        mesh = self.mesh(case)
        output = self.folder / f"{case.name}_{case.mesh_name}_{label}"
        command = [*(["mpiexec", "-n", str(ranks)] if ranks > 1 else []), str(self.program),
                   "-options_file", str(ROOT / "options" / f"{case.name}.petscrc"), "-mesh", str(mesh),
                   "-output", str(output), "-overwrite", "-staggered_retry", "false", "-log_view",
                   "-refine", "false", *shlex.split(f"{case.options} {options}")]
        log = Path(f"{output}.log")
        with log.open("w") as file:
            start = time.perf_counter()
            process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=file, stderr=file,
                                       env={**MPI_SETTINGS, **os.environ})
            _, ending, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
        if os.waitstatus_to_exitcode(ending) != 0:
            sys.exit(f"{shlex.join(command)}\nended with {os.waitstatus_to_exitcode(ending)}; see {log}")
        with (output / "steps.csv").open() as file:
            steps = list(csv.DictReader(file))
        summary = json.loads((output / "run.json").read_text())
        return Result(seconds=seconds, peak_bytes=1024 * usage.ru_maxrss, nodes=summary["nodes"],
                      dimension=summary["dimension"], sweeps=sum(int(row["iterations"]) for row in steps),
                      forces=[abs(float(row[case.force])) for row in steps],
                      fracture_energy=float(steps[-1]["fracture_energy"]), log=log.read_text())
