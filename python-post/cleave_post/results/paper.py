"""The settings of the schemes in the paper's study, and the result of a run with one of them."""
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from .folder import load_summary
from .series import Series, load_series


class Setting(NamedTuple):
    scheme: str
    depth: int | None = None
    omega: float | None = None

    @property
    def name(self) -> str:
        depth = "" if self.depth is None else f"_m{self.depth}"
        return self.scheme + depth + ("" if self.omega is None else f"_w{self.omega:g}")

    @property
    def label(self) -> str:
        depth = "" if self.depth is None else f", m = {self.depth}"
        return self.scheme + depth + ("" if self.omega is None else f", ω = {self.omega:g}")

    def arguments(self) -> list[str]:
        values = {"-staggered_scheme": self.scheme, "-staggered_depth": self.depth,
                  "-staggered_omega": self.omega}
        return [word for name, value in values.items() if value is not None for word in (name, str(value))]


PLAIN, ANDERSON, AUTO = Setting("plain"), Setting("anderson", 1), Setting("auto")
RECOMMENDED, AGGRESSIVE = Setting("combined", 1, 1.6), Setting("combined", 1, 1.9)


@dataclass(frozen=True)
class Result:
    series: Series
    nodes: int
    steps: int
    sweeps: int
    unconverged: int

    @property
    def total(self) -> str:
        return f"{self.sweeps:,}" + (f" ({self.unconverged}×)" if self.unconverged else "")


Results = dict[Setting, Result]


def load_result(folder: Path, setting: Setting, force: str) -> Result:
    summary = load_summary(folder)
    # If a step has ended the run, only the summary shows that this step failed.
    unconverged = summary["unconverged_steps"] + (summary["state"] == "failed")
    return Result(load_series(setting.label, folder, force, None), summary["nodes"], summary["steps"],
                  summary["sweeps"], unconverged)
