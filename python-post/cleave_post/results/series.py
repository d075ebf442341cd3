"""A load curve with its label and its steps, as tables and figures of several runs use it."""
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Sequence

from ..tables import Row
from .arrays import Table
from .curves import Curve, curve_of
from .folder import load_steps


@dataclass(frozen=True)
class Series:
    """This is a run, or a measurement if it has no `steps`."""

    label: str
    curve: Curve
    steps: Table | None = None

    def figures(self) -> Row:
        """Returns its numbers for a row of a table."""
        row: dict[str, object] = {}
        if len(self.curve.force) and self.curve.is_load:
            row["peak_force"] = float(self.curve.force[self.curve.peak])
            row["displacement_at_peak"] = float(self.curve.displacement[self.curve.peak])
        if self.steps is not None and len(self.steps["step"]):
            row["fracture_energy"] = float(self.steps["fracture_energy"][-1])
            row["steps"] = len(self.steps["step"])
            row["unconverged"] = int((self.steps["converged"] == 0).sum())
            row["sweeps"] = int(self.steps["iterations"].sum())
            if "nodes" in self.steps:
                row["nodes"] = int(self.steps["nodes"][-1])
        return row


def load_series(label: str, folder: Path, force: str | None, displacement: str | None) -> Series:
    steps = load_steps(folder)
    return Series(label, curve_of(folder, steps, force, displacement), steps)


def short_labels(paths: Sequence[Path]) -> list[str]:
    """Returns the paths without the folders that they all share."""
    whole = [Path(os.path.abspath(path)) for path in paths]
    return [os.path.relpath(path, os.path.commonpath([other.parent for other in whole])) for path in whole]
