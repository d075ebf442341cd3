"""Takes the peak force and the fracture energy from three runs, and judges whether they converge."""
from dataclasses import dataclass
from typing import Sequence

import numpy as np

from .arrays import Array, Table
from .curves import Curve
from .extrapolation import Limit, NoLimit, extrapolate, within_noise

# These give the relative scatter between meshes of one size, for each unit of h/ℓ. Five start meshes of the
# quickstart plate at h = ℓ/2 gave standard deviations of 1.3 % in the peak and 3 % in the energy.
PEAK_SCATTER, ENERGY_SCATTER = 0.025, 0.06
LEAST_DROP = 0.005  # the force must fall by this share after its largest value, or that is no peak
# The load steps may miss the first share of a value without a remark. Beyond the second, there is no verdict.
RESOLVED, MOST_MISSED = 0.01, 0.05
SMALLER_STEPS = "Take smaller steps (-load_dt and -load_steps, or -load_adaptive)"
LOAD_FURTHER = "Load further, with more -load_steps."


@dataclass(frozen=True)
class Runs:
    """The three runs of a mesh study, with the coarsest first."""

    ell: float
    sizes: Sequence[float]  # the sizes that were asked for
    sizes_found: Sequence[float]  # the sizes of the most damaged cells
    curves: Sequence[Curve]
    steps: Sequence[Table]

    def obstacle(self) -> str:
        """Returns why the meshes allow no verdict, or an empty text.

        Equal meshes agree, but that proves nothing.
        """
        for i in (0, 1):
            (asked, next_asked), (found, next_found) = self.sizes[i:i + 2], self.sizes_found[i:i + 2]
            if found / next_found < (asked / next_asked) ** 0.4:
                cure = ("start from a coarser mesh, or give smaller --sizes" if found < asked
                        else "load until a crack forms")
                return (f"the most damaged cells measure {found:.3g} at h = {asked:g} and still "
                        f"{next_found:.3g} at h = {next_asked:g}; {cure}")
        return ""


@dataclass(frozen=True)
class Verdict:
    name: str
    values: list[float]  # one for each run, coarsest first; empty if there is nothing to compare
    noise: list[float]
    result: Limit | NoLimit
    remark: str = ""

    def __str__(self) -> str:
        if isinstance(self.result, NoLimit):
            return f"{self.name}: {self.result}. {self.remark}".strip()
        value, error = self.result.value, self.result.error
        share = f" (± {100 * error / abs(value):.1f} %)" if value else ""
        return (f"{self.name}: {with_error(value, error)}{share} at h = 0; {self.result.note}. "
                f"{self.remark}").strip()


def with_error(value: float, error: float) -> str:
    """Returns "value ± error", rounded to the second digit of the error."""
    if not error > 0:
        return f"{value:.5g} ± 0"
    places = 1 - int(np.floor(np.log10(error)))
    if 0 <= places <= 6:
        return f"{value:.{places}f} ± {error:.{places}f}"
    digits = max(0, places + int(np.floor(np.log10(max(abs(value), error)))))
    return f"{value:.{digits}e} ± {error:.1e}"


def has_peak(curve: Curve) -> bool:
    """Returns whether the force has peaked. A fall that is only due to unloading does not count."""
    force, reach, peak = np.abs(curve.force), np.abs(curve.displacement), curve.peak
    is_loaded = curve.followed | (reach[peak:] >= reach[peak])
    return bool(((force[peak:] < (1 - LEAST_DROP) * force[peak]) & is_loaded).any())


def peak_range(curve: Curve, t: Array) -> tuple[float, float]:
    """Returns the largest force of any step, and the most that the force can have been between two steps.

    Around its peak a curve is concave, so it stays below the lines through its neighbouring steps. Where the
    part snaps, only the lines on the way up are valid.
    """
    near = slice(max(curve.peak - 1, 0), curve.peak + 4)
    x, force = (np.append(0, values)[near] for values in (np.abs(curve.displacement), np.abs(curve.force)))
    if not (np.diff(x) > 0).all():
        x = np.append(0, t)[near]
    peak, slopes = curve.peak + 1 - near.start, np.diff(force) / np.diff(x)
    most = float(force[peak])
    for gap in range(peak - 1, min(peak + 1, len(slopes))):
        places = np.linspace(x[gap], x[gap + 1], 201)
        lines = []
        if gap > 0:
            lines.append(force[gap] + max(slopes[gap - 1], slopes[gap]) * (places - x[gap]))
        if gap + 1 < len(slopes) and slopes[gap + 1] <= slopes[gap]:
            lines.append(force[gap + 1] + slopes[gap + 1] * (places - x[gap + 1]))
        if lines:
            most = max(most, float(np.min(lines, axis=0).max()))
    return float(force[peak]), most


def _judge(name: str, runs: Runs, ranges: Sequence[tuple[float, float]], scatter: float,
           obstacle: str) -> Verdict:
    values = [(low + high) / 2 for low, high in ranges]
    noise = [(high - low) / 2 + scatter * min(h / runs.ell, 1) * high
             for h, (low, high) in zip(runs.sizes, ranges)]
    if obstacle:
        return Verdict(name, values, noise, NoLimit(obstacle))
    result = extrapolate(runs.sizes, values, noise)
    missed = max((high - low) / high for low, high in ranges)
    cause = f"the load steps leave it uncertain by up to {100 * missed:.1f} %"
    remarks = []
    if missed > (MOST_MISSED if isinstance(result, Limit) else RESOLVED) and any(within_noise(values, noise)):
        result, remarks = NoLimit(f"{cause}, which hides the effect of the mesh"), [f"{SMALLER_STEPS}."]
    elif isinstance(result, NoLimit):
        remarks.append("Try smaller --sizes, and see in the figure whether the cracks take one path.")
    else:
        if result.order and result.value:
            gap = values[2] / result.value - 1
            remarks.append(f"The finest mesh gives {100 * abs(gap):.1f} % {'more' if gap > 0 else 'less'}.")
        if missed > RESOLVED:
            remarks.append(f"{cause.capitalize()}. {SMALLER_STEPS} for a narrower error bar.")
    return Verdict(name, values, noise, result, " ".join(remarks))


def judge_peak(runs: Runs) -> Verdict:
    load = runs.curves[0].load_noun
    rising = [f"{h:g}" for h, curve in zip(runs.sizes, runs.curves) if not has_peak(curve)]
    if rising:
        return Verdict(f"Peak {load}", [], [],
                       NoLimit(f"the {load} has not peaked at h = {', '.join(rising)}"), LOAD_FURTHER)
    ranges = [peak_range(curve, table["t"]) for curve, table in zip(runs.curves, runs.steps)]
    return _judge(f"Peak {load}", runs, ranges, PEAK_SCATTER, runs.obstacle())


def energy_range(steps: Table, t: float) -> tuple[float, float]:
    """Returns the fracture energies of the steps before and after a time, or twice that of the step at it."""
    times, energy = np.append(0, steps["t"]), np.append(0, steps["fracture_energy"])
    before, after = energy[times <= t * (1 + 1e-9)][-1], energy[times >= t * (1 - 1e-9)][0]
    return float(min(before, after)), float(max(before, after))


def judge_energy(runs: Runs, load: str = "t") -> Verdict:
    """Judges the fracture energy at the last load that all runs reached."""
    t = min(float(table["t"][-1]) for table in runs.steps)
    name, ranges = f"Fracture energy at {load} = {t:.6g}", [energy_range(table, t) for table in runs.steps]
    if not all(high > 0 for _, high in ranges):
        return Verdict(name, [], [], NoLimit("there is no damage yet"), LOAD_FURTHER)
    obstacle = runs.obstacle()
    left = [np.interp(t, table["t"], np.abs(curve.force)) / np.abs(curve.force[curve.peak])
            for curve, table in zip(runs.curves, runs.steps) if curve.is_load and curve.force[curve.peak]]
    if left and np.ptp(left) > 0.5:
        obstacle = ("at that load the part has broken on one mesh and not on another; load further, and "
                    "without -load_stop_force")
    return _judge(name, runs, ranges, ENERGY_SCATTER, obstacle)
