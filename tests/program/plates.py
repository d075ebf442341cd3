"""A small notched plate that cracks in a fraction of a second, for the tests of output and long runs."""
import contextlib
import fcntl
import os
import signal
import subprocess
import threading
import time
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import h5py
import numpy as np
from harness import ENVIRONMENT, HANG, command, read_table

MATERIAL = "-mesh plate.msh -material_young 100 -material_poisson 0.2 -material_gc 0.01 -material_ell 0.1 "
HELD = MATERIAL + ("-bcs bottom,top -bc_bottom_where y<1e-9 -bc_bottom_ux 0 -bc_bottom_uy 0 "
                   "-bc_top_where y>0.999 ")
PULLED = HELD + "-bc_top_ux 0 -bc_top_uy 0.001*t "
SHEARED = HELD + "-bc_top_ux 0.001*t -bc_top_uy 0 "
# It stays elastic, and has more steps than any test waits for.
ENDLESS = PULLED.replace("0.001*t", "1e-9*t") + "-load_steps 1000000 "


def write_plate(folder, n=12, cells="mixed", notch=0.5):
    """The unit square in n by n cells, with a slit from the middle of its left side. Returns the folder."""
    points = [(i / n, j / n) for j in range(n + 1) for i in range(n + 1)]
    upper_lip = {}
    for i in range(round(notch * n)):
        points.append((i / n, 0.5))
        upper_lip[n // 2 * (n + 1) + i + 1] = len(points)
    elements = []
    for j in range(n):
        for i in range(n):
            first = j * (n + 1) + i + 1
            corners = [first, first + 1, first + n + 2, first + n + 1]
            a, b, c, d = [upper_lip.get(node, node) if j == n // 2 else node for node in corners]
            if cells == "triangles" or (cells == "mixed" and i % 3 == 0):
                elements += [f"2 0 {a} {b} {c}", f"2 0 {a} {c} {d}"]
            else:
                elements.append(f"3 0 {a} {b} {c} {d}")
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", str(len(points)),
             *(f"{k} {x!r} {y!r} 0" for k, (x, y) in enumerate(points, 1)), "$EndNodes",
             "$Elements", str(len(elements)), *(f"{k} {text}" for k, text in enumerate(elements, 1)),
             "$EndElements"]
    (folder / "plate.msh").write_text("\n".join(lines) + "\n")
    return folder


class Running(subprocess.Popen):
    """A run in the background, which ends with its `with` block. A thread collects what it prints."""

    def __init__(self, folder, arguments, ranks, variables):
        super().__init__(command(arguments + " -output out", ranks), cwd=folder, env=ENVIRONMENT | variables,
                         text=True, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                         stderr=subprocess.STDOUT)
        self.output = folder / "out"
        self.ranks = ranks
        self.lines = []
        self.reader = threading.Thread(target=lambda: self.lines.extend(self.stdout))
        self.reader.start()

    def log(self):
        self.reader.join(HANG)
        return "".join(self.lines)

    def __exit__(self, *failure):
        if self.poll() is None:
            kill_all(self)
        self.log()
        super().__exit__(*failure)


def start(folder, arguments, ranks=1, **variables):
    return Running(folder, arguments, ranks, variables)


def children_of(pid):
    children = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            if stat.read_text(errors="replace").rpartition(")")[2].split()[1] == str(pid):
                children.append(int(stat.parent.name))
    return sorted(children)


def ranks_of(process):
    """The process ids of its ranks, in the order of their start. MPICH starts them through one proxy."""
    if process.ranks == 1:
        return [process.pid]
    children = children_of(process.pid)
    return (len(children) == 1 and children_of(children[0])) or children


def kill_all(process):
    for pid in ranks_of(process):
        with contextlib.suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)
    wait_for_the_end(process)


def wait_for_the_end(process):
    process.wait(HANG)  # mpiexec follows its ranks, and clears their shared memory away
    # A rank may outlast mpiexec for a moment, and holds the folder's lock until it has gone.
    with contextlib.suppress(FileNotFoundError), open(process.output / "run.lock") as lock:
        fcntl.flock(lock, fcntl.LOCK_SH)


def rows_in(output):
    table = output / "steps.csv"
    return table.read_bytes().count(b"\n") - 1 if table.exists() else -1


def wait_until(process, has_happened):
    """Waits for something that a run in the background must do before it ends."""
    deadline = time.monotonic() + HANG
    while not has_happened():
        assert process.poll() is None or has_happened(), process.log()
        assert time.monotonic() < deadline, "".join(process.lines[-50:])
        time.sleep(0.002)


def wait_for_rows(process, output, rows):
    wait_until(process, lambda: rows_in(output) >= rows)


def wait_for_words(process, words):
    wait_until(process, lambda: any(words in line for line in process.lines))


def with_time_for_a_step(output, attempt, rows=0):
    """Calls `attempt` with ever longer limits on the wall time, until `output` has more than `rows` steps.

    Returns what the last call returned. On a busy machine a short limit ends before any step is made.
    """
    seconds = 0.5
    while True:
        result = attempt(seconds)
        if rows_in(output) > rows:
            return result
        seconds *= 2
        assert seconds < HANG, result


def series_times(output):
    """The times in solution.xdmf, after checking that all it points to is there, with the shape it says."""
    root = ElementTree.parse(output / "solution.xdmf").getroot()
    for place, shape in {item.text: item.get("Dimensions") for item in root.iter("DataItem")}.items():
        name, dataset = place.split(":")
        with h5py.File(output / name) as file:
            assert " ".join(map(str, file[dataset].shape)) == shape.replace(" 1 ", " ")
            assert np.isfinite(file[dataset][()]).all()
    return [float(item.get("Value")) for item in root.iter("Time")]


def assert_whole(output):
    """No step is doubled or missing in the tables, the series or the files of fields."""
    steps = read_table(output / "steps.csv")
    numbers = list(range(1, len(steps["step"]) + 1))
    assert list(steps["step"]) == numbers
    sweeps = read_table(output / "iterations.csv")
    expected = [(n, k + 1) for n, count in zip(numbers, steps["iterations"]) for k in range(int(count))]
    assert list(zip(sweeps["step"], sweeps["sweep"])) == expected
    assert series_times(output) == list(steps["t"])
    assert sorted(path.name for path in (output / "fields").iterdir()) == [f"step_{n:06}.h5" for n in numbers]
    assert not list(output.glob("*.part"))


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
