"""Made-up runs, whose peak and energy are known."""
import numpy as np
import pytest

from cleave_post import Curve
from cleave_post.results.verdict import Runs, has_peak, judge_energy, judge_peak, peak_range, with_error

SIZES = [0.4, 0.2, 0.1]


def hill(u):
    return u * np.exp(1 - u)


def snap(u):
    return np.where(u <= 1, u * (1.2 - 0.2 * u), 0.1 * u)


def runs(shape, step, ends=(3, 3, 3), found=SIZES):
    """The peak is 1 + h at t = 1 + h, and the energy is t (1 + h)."""
    times = [np.arange(1, round(end / step) + 1) * step for end in ends]
    curves = [Curve(t, (1 + h) * shape(t / (1 + h)), "u", "f") for h, t in zip(SIZES, times)]
    return Runs(1, SIZES, found, curves,
                [{"t": t, "fracture_energy": t * (1 + h)} for h, t in zip(SIZES, times)])


@pytest.mark.parametrize("shape, width", [(hill, lambda step: step**2), (snap, lambda step: step)])
def test_the_true_peak_lies_in_a_narrow_range(shape, width):
    for step in np.linspace(0.011, 0.6, 60):
        u = np.arange(step, 4, step)
        low, high = peak_range(Curve(u, shape(u), "u", "f"), u)
        assert low <= 1 <= high + 1e-12 and high - low < 1.2 * width(step)


def test_unloading_is_no_peak():
    u = np.array([1.0, 2, 3, 2, 1])
    assert not has_peak(Curve(u, 5 * u, "u", "f"))
    assert has_peak(Curve(u, np.array([5.0, 10, 6, 4, 2]), "u", "f"))


def test_fine_steps_give_both_limits():
    peak, energy = judge_peak(runs(hill, 0.01)), judge_energy(runs(hill, 0.01))
    assert (peak.result.value, energy.result.value) == pytest.approx((1, 3), rel=1e-3)
    assert "The finest mesh gives 10.0 % more" in str(energy) and "load steps" not in str(peak)


def test_coarse_steps_widen_the_bar_and_then_forbid_a_verdict():
    fine, coarse = (judge_peak(runs(snap, step)) for step in (0.0013, 0.047))
    assert abs(coarse.result.value - 1) < coarse.result.error > fine.result.error
    assert "for a narrower error bar" in str(coarse)
    assert "cannot tell: the load steps" in str(judge_peak(runs(snap, 0.3)))


def test_a_curve_that_still_rises():
    verdict = judge_peak(runs(hill, 0.01, [1.39] * 3))
    assert "cannot tell: the force has not peaked at h = 0.4." in str(verdict)


def test_energies_are_compared_at_one_load():
    verdict = judge_energy(runs(hill, 0.01, (3, 2.5, 2)))
    assert verdict.name.endswith("t = 2") and verdict.result.value == pytest.approx(2)
    assert "broken on one mesh and not on another" in str(judge_energy(runs(snap, 0.01, (1.41, 1.21, 1.11))))


@pytest.mark.parametrize("judge", [judge_peak, judge_energy])
def test_meshes_that_are_the_same_prove_nothing(judge):
    assert "start from a coarser mesh" in str(judge(runs(hill, 0.01, found=[0.1, 0.1, 0.1])))
    assert "load until a crack forms" in str(judge(runs(hill, 0.01, found=[1, 1, 1])))


@pytest.mark.parametrize("value, error, text", [
    (55.234, 1.26, "55.2 ± 1.3"), (7012.3, 31.4, "7012 ± 31"), (70123, 314, "7.012e+04 ± 3.1e+02"),
    (1.2341e-8, 2.1e-10, "1.234e-08 ± 2.1e-10"),
])
def test_digits_go_by_the_error(value, error, text):
    assert with_error(value, error) == text
