"""Richardson extrapolation of three values to a cell size of 0, with checks of whether it can be trusted."""
from dataclasses import dataclass
from typing import Sequence

# The error of a crack falls with h, and that of a smooth field with h². An order far below 1 would put the
# limit many times the last change away, and three numbers are too little evidence for that.
LEAST_ORDER, USUAL_ORDER, MOST_ORDER = 0.5, 1.0, 2.0


@dataclass(frozen=True)
class Limit:
    value: float
    error: float
    order: float | None  # None if the value is that of the finest mesh, because the changes are noise
    note: str


@dataclass(frozen=True)
class NoLimit:
    reason: str
    diverges: bool = False  # if False, the runs do not show whether it converges

    def __str__(self) -> str:
        return f"{'does not converge' if self.diverges else 'cannot tell'}: {self.reason}"


def _ratio(sizes: Sequence[float], order: float) -> float:
    """Returns the first change divided by the second, if the error is of this order in the size."""
    coarse, middle, fine = (float((size / sizes[2]) ** order) for size in sizes)
    return (coarse - middle) / (middle - fine)


def _order(sizes: Sequence[float], ratio: float) -> float:
    """Returns the plausible order that comes nearest to giving this ratio of the changes."""
    low, high = LEAST_ORDER, MOST_ORDER
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if _ratio(sizes, middle) < ratio else (low, middle)
    return high


def extrapolate(sizes: Sequence[float], values: Sequence[float], noise: Sequence[float]) -> Limit | NoLimit:
    """Extrapolates from three decreasing sizes.

    Other causes than the size may shift each value by its `noise`.
    """
    def limit(order: float, partner: int = 1) -> tuple[float, float]:
        """Returns the limit from the finest value and one other, and how far their noise can move it."""
        weight = 1 / (float((sizes[partner] / sizes[2]) ** order) - 1)
        return (values[2] + weight * (values[2] - values[partner]),
                noise[2] + weight * (noise[2] + noise[partner]))

    first, second = values[1] - values[0], values[2] - values[1]
    quiet = within_noise(values, noise)
    if quiet[1]:
        drifted, spread = limit(USUAL_ORDER, partner=0)  # noise may hide a drift that goes on to h = 0
        return Limit(values[2], max(abs(drifted - values[2]), abs(second)) + spread, None,
                     f"{'all three' if quiet[0] else 'the two finest'} meshes agree within the noise")
    ratio = first / second
    at_best = (ratio * abs(second) + noise[0] + noise[1]) / (abs(second) - noise[1] - noise[2])
    shrinks = ratio > _ratio(sizes, 1e-6)
    if at_best < _ratio(sizes, LEAST_ORDER):
        if ratio < 0:
            return NoLimit("it rises and then falls" if first > 0 else "it falls and then rises", True)
        return NoLimit(f"its changes shrink too slowly to show a limit (an order below {LEAST_ORDER})"
                       if shrinks else "its changes do not shrink as the cells do", True)
    if not shrinks:
        return NoLimit("its changes do not shrink as the cells do, though noise could be the cause")

    order = observed = _order(sizes, ratio)
    note = f"the error falls as h^{order:.1f}"
    if ratio < _ratio(sizes, LEAST_ORDER):
        order, note = USUAL_ORDER, "noise hides the order, so an error in proportion to h is assumed"
    elif ratio > _ratio(sizes, MOST_ORDER + 0.05):
        note = f"the changes shrink faster than the method allows, so h^{MOST_ORDER:g} is assumed"
    value, spread = limit(order)
    rivals = ((values[2], spread), limit(USUAL_ORDER), limit(observed))
    return Limit(value, max(abs(rival - value) + own_spread for rival, own_spread in rivals), order, note)


def within_noise(values: Sequence[float], noise: Sequence[float]) -> list[bool]:
    """Returns for each of the two changes whether noise alone could have made it."""
    return [abs(values[i + 1] - values[i]) <= noise[i] + noise[i + 1] for i in (0, 1)]
