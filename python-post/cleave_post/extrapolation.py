"""Richardson's extrapolation of three values to a cell size of 0, and when not to trust it."""
import itertools
from dataclasses import dataclass
from typing import Sequence

# The error of a crack falls with h, and that of a smooth field with h². An order far below 1 would put the
# limit many times the last change away, on the word of three numbers.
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
    diverges: bool = False  # else the runs cannot tell


def _ratio(sizes: Sequence[float], order: float) -> float:
    """The first change over the second, where the error goes with this power of the size."""
    coarse, middle, fine = (float((size / sizes[2]) ** order) for size in sizes)
    return (coarse - middle) / (middle - fine)


def _order(sizes: Sequence[float], values: Sequence[float]) -> float:
    """The order that the values show, kept within the plausible ones."""
    first, second = values[1] - values[0], values[2] - values[1]
    if first * second <= 0:
        return MOST_ORDER if abs(second) <= abs(first) else LEAST_ORDER
    low, high = LEAST_ORDER, MOST_ORDER
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if _ratio(sizes, middle) < first / second else (low, middle)
    return high


def _limit(coarse: tuple[float, float], fine: tuple[float, float], order: float) -> float:
    """From two pairs of size and value."""
    return fine[1] + (fine[1] - coarse[1]) / (float((coarse[0] / fine[0]) ** order) - 1)


def _richardson(sizes: Sequence[float], values: Sequence[float], order: float) -> float:
    return _limit((sizes[1], values[1]), (sizes[2], values[2]), order)


def within_noise(values: Sequence[float], noise: Sequence[float]) -> list[bool]:
    """For each of the two changes, whether noise alone could have made it."""
    return [abs(values[i + 1] - values[i]) <= noise[i] + noise[i + 1] for i in (0, 1)]


def extrapolate(sizes: Sequence[float], values: Sequence[float], noise: Sequence[float]) -> Limit | NoLimit:
    """Of three sizes that fall. Each value may be off by its `noise` for other causes than the size."""
    first, second = values[1] - values[0], values[2] - values[1]
    quiet = within_noise(values, noise)
    shifted = [[value + sign * shift for value, sign, shift in zip(values, signs, noise)]
               for signs in itertools.product((-1, 1), repeat=3)]
    if not all(quiet) and first * second > 0 and first / second >= _ratio(sizes, LEAST_ORDER):
        order = _order(sizes, values)
        value = _richardson(sizes, values, order)
        rivals = [values[2], _richardson(sizes, values, USUAL_ORDER),
                  *(_richardson(sizes, other, _order(sizes, other)) for other in shifted)]
        note = f"the error falls as h^{order:.1f}"
        if first / second > 1.2 * _ratio(sizes, MOST_ORDER):
            note = f"the changes fall faster than the method can, so h^{MOST_ORDER:g} is assumed"
        return Limit(value, max(abs(rival - value) for rival in rivals), order, note)
    if quiet[1]:
        # Noise may hide a drift, which would go on to h = 0.
        rivals = [_limit((sizes[0], other[0]), (sizes[2], other[2]), USUAL_ORDER) for other in shifted]
        return Limit(values[2], max(abs(rival - values[2]) for rival in [values[1], *rivals]), None,
                     f"{'all three' if quiet[0] else 'the two finest'} meshes agree within the noise")
    if first * second < 0 and not quiet[0]:
        return NoLimit("it rises and then falls" if first > 0 else "it falls and then rises", True)
    if abs(first / second) <= _ratio(sizes, 1e-6):
        return NoLimit("its changes do not shrink as the cells do", True)
    return NoLimit(f"its changes shrink too slowly to show a limit (an order below {LEAST_ORDER})", True)
