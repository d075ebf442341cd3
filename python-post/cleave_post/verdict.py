"""Reads the peak force and the fracture energy off three runs, and judges whether they converge."""
from dataclasses import dataclass
from typing import Sequence

import numpy as np

from .curves import Curve
from .extrapolation import Limit, NoLimit, extrapolate, within_noise
from .results import Array, Table

SCATTER = 0.002  # relative: what two meshes of one size differ by
LEAST_DROP = 0.005  # of the force after its largest value, for that to be a peak
MOST_MISSED = 0.01  # of the peak, by load steps that still count as resolving it
SMALLER_STEPS = "Take smaller load steps (-load_dt and -load_steps, or -load_adaptive)"


@dataclass(frozen=True)
class Verdict:
    name: str
    values: list[float]  # for each run, coarsest first; none if there is nothing to compare
    noise: list[float]
    result: Limit | NoLimit
    remark: str = ""

    def __str__(self) -> str:
        if isinstance(self.result, NoLimit):
            words = "does not converge" if self.result.diverges else "cannot tell"
            return f"{self.name}: {words}: {self.result.reason}. {self.remark}".strip()
        value, error = self.result.value, self.result.error
        share = f" (± {100 * error / abs(value):.1f} %)" if value else ""
        return (f"{self.name}: {with_error(value, error)}{share} at h = 0; {self.result.note}. "
                f"{self.remark}").strip()


def with_error(value: float, error: float) -> str:
    """To the second digit of the error."""
    if not error > 0:
        return f"{value:.5g} ± 0"
    places = 1 - int(np.floor(np.log10(error)))
    if 0 <= places <= 6:
        return f"{value:.{places}f} ± {error:.{places}f}"
    digits = max(0, places + int(np.floor(np.log10(max(abs(value), error)))))
    return f"{value:.{digits}e} ± {error:.1e}"


def has_peak(curve: Curve) -> bool:
    """A force that falls only because the load is taken back has not peaked."""
    force, reach, peak = np.abs(curve.force), np.abs(curve.displacement), curve.peak
    return bool(((force[peak:] < (1 - LEAST_DROP) * force[peak]) & (reach[peak:] >= reach[peak])).any())


def peak_range(curve: Curve, t: Array) -> tuple[float, float]:
    """The largest force of any step, and the most that the force can have been between two steps.

    Around its peak a curve bends downwards, so it stays below the lines through its neighbouring steps. Where
    the part snaps, only the lines on the way up hold.
    """
    near = slice(max(curve.peak - 1, 0), curve.peak + 4)
    x, force = (np.append(0, values)[near] for values in (np.abs(curve.displacement), np.abs(curve.force)))
    if not (np.diff(x) > 0).all():
        x = np.append(0, t)[near]
    peak, slopes = curve.peak + 1 - near.start, np.diff(force) / np.diff(x)
    most = float(force[peak])
    for gap in range(peak - 1, min(peak + 1, len(slopes))):
        places = np.linspace(x[gap], x[gap + 1], 201)
        lines = [force[side] + slopes[side] * (places - x[side]) for side in (gap - 1, gap + 1)
                 if 0 <= side < len(slopes) and (slopes[side] - slopes[gap]) * (gap - side) >= 0]
        if lines:
            most = max(most, float(np.min(lines, axis=0).max()))
    return float(force[peak]), most


def _judge(name: str, sizes: Sequence[float], ranges: Sequence[tuple[float, float]], obstacle: str) -> Verdict:
    values = [(low + high) / 2 for low, high in ranges]
    noise = [(high - low) / 2 + SCATTER * abs(high) for low, high in ranges]
    if obstacle:
        return Verdict(name, values, noise, NoLimit(obstacle))
    result = extrapolate(sizes, values, noise)
    missed = max((high - low) / high for low, high in ranges)
    if missed > MOST_MISSED:
        cause = f"the load steps leave it uncertain by up to {100 * missed:.1f} %"
        if any(within_noise(values, noise)):
            return Verdict(name, values, noise, NoLimit(f"{cause}, which hides the effect of the mesh"),
                           f"{SMALLER_STEPS}.")
        if isinstance(result, Limit):
            return Verdict(name, values, noise, result, f"{SMALLER_STEPS} for a narrower bar: {cause}.")
    if isinstance(result, NoLimit):
        return Verdict(name, values, noise, result,
                       "Try smaller --sizes, and see in the figure whether the cracks take one path.")
    gap = f"{100 * (values[2] / result.value - 1):+.1f} %"
    return Verdict(name, values, noise, result, f"The finest mesh is {gap} from it." if result.order else "")


def judge_peak(sizes: Sequence[float], curves: Sequence[Curve], steps: Sequence[Table],
               obstacle: str) -> Verdict:
    """`obstacle` is a reason, if there is one, why the meshes allow no verdict."""
    rising = [f"{h:g}" for h, curve in zip(sizes, curves) if not has_peak(curve)]
    if rising:
        return Verdict("Peak force", [], [], NoLimit(f"the force has not peaked at h = {', '.join(rising)}"),
                       "Load further, with more -load_steps.")
    return _judge("Peak force", sizes, [peak_range(curve, table["t"]) for curve, table in zip(curves, steps)],
                  obstacle)


def common_time(steps: Sequence[Table]) -> float:
    """The last load that all runs reached."""
    return min(float(table["t"][-1]) for table in steps)


def energy_range(steps: Table, t: float) -> tuple[float, float]:
    """The fracture energy of the steps on either side of a time, or of the one at it."""
    times, energy = np.append(0, steps["t"]), np.append(0, steps["fracture_energy"])
    before, after = energy[times <= t * (1 + 1e-9)][-1], energy[times >= t * (1 - 1e-9)][0]
    return float(min(before, after)), float(max(before, after))


def judge_energy(sizes: Sequence[float], curves: Sequence[Curve], steps: Sequence[Table],
                 obstacle: str) -> Verdict:
    t = common_time(steps)
    name, ranges = f"Fracture energy at t = {t:.6g}", [energy_range(table, t) for table in steps]
    if not all(high > 0 for _, high in ranges):
        return Verdict(name, [], [], NoLimit("there is no damage yet"), "Load further, with more -load_steps.")
    left = [np.interp(t, table["t"], np.abs(curve.force)) / np.abs(curve.force[curve.peak])
            for curve, table in zip(curves, steps) if curve.force[curve.peak]]
    if left and np.ptp(left) > 0.5:
        obstacle = ("at that load the part has broken on one mesh and not on another. Load further, and "
                    "without -load_stop_force")
    return _judge(name, sizes, ranges, obstacle)
