"""Sequences whose limits are known."""
import numpy as np
import pytest

from cleave_post.results.extrapolation import Limit, NoLimit, extrapolate

HALVING, EXACT = [0.4, 0.2, 0.1], [0, 0, 0]


@pytest.mark.parametrize("sizes", [HALVING, [0.3, 0.2, 0.05], [9e-6, 3e-6, 2e-6]])
@pytest.mark.parametrize("order", [0.6, 1, 1.5, 2])
@pytest.mark.parametrize("factor", [3, -0.5])
def test_a_power_law_gives_its_limit_and_its_order(sizes, order, factor):
    values = [7 + factor * (h / sizes[0]) ** order for h in sizes]
    limit = extrapolate(sizes, values, EXACT)
    assert (limit.value, limit.order) == pytest.approx((7, order))
    assert limit.error >= abs(values[2] - 7) * (1 - 1e-9)


@pytest.mark.parametrize("function, exact", [
    (lambda h: (1 + h) ** (1 / h), np.e),
    (lambda h: np.sin(np.pi * h) / h, np.pi),  # half the perimeter of a polygon
    (lambda h: np.expm1(h) / h, 1),
    (lambda h: 2 + h - 0.6 * h * h, 2),
    (lambda h: 2 + h + 8 * h * h, 2),
])
def test_the_bar_holds_the_limit_of_a_series_with_further_terms(function, exact):
    values = [function(h) for h in HALVING]
    limit = extrapolate(HALVING, values, EXACT)
    assert abs(limit.value - exact) < min(limit.error, abs(values[2] - exact))


@pytest.mark.parametrize("slope", [0, 0.02, 0.1, 0.5, 2])
def test_the_bar_holds_the_limit_whatever_the_noise_does(slope):
    noise = np.array([0.02, 0.01, 0.005])
    results = [extrapolate(HALVING, 1 + slope * np.array(HALVING) + shares * noise, noise)
               for shares in np.random.default_rng(1).uniform(-1, 1, (300, 3))]
    limits = [result for result in results if isinstance(result, Limit)]
    assert not any(result.diverges for result in results if isinstance(result, NoLimit))
    assert len(limits) > len(results) / 2 and all(abs(limit.value - 1) <= limit.error for limit in limits)


def test_changes_within_the_noise_are_not_extrapolated():
    limit = extrapolate(HALVING, [5.01, 4.99, 5], [0.02] * 3)
    assert (limit.value, limit.order) == (5, None) and 0.02 < limit.error < 0.05
    assert extrapolate(HALVING, [5, 5, 5], EXACT).error == 0


def test_an_order_that_is_too_good_is_not_believed():
    limit = extrapolate(HALVING, [1 + h**6 for h in HALVING], EXACT)
    assert limit.order == pytest.approx(2) and "assumed" in limit.note and abs(limit.value - 1) < limit.error


def test_noise_may_excuse_a_low_order():
    values = [1.38, 1.22, 1.095]  # 1 + h, and noise
    assert isinstance(extrapolate(HALVING, values, EXACT), NoLimit)
    limit = extrapolate(HALVING, values, [0.02, 0.02, 0.005])
    assert limit.order == 1 and abs(limit.value - 1) < limit.error


@pytest.mark.parametrize("function, reason", [
    (lambda h: 1 / h, "do not shrink"),
    (np.log, "do not shrink"),
    (lambda h: max(0.2 - h, 0), "do not shrink"),
    (lambda h: h**0.2, "too slowly"),
    (lambda h: abs(h - 0.2), "falls and then rises"),
    (lambda h: -abs(h - 0.2), "rises and then falls"),
])
def test_sequences_that_show_no_limit(function, reason):
    result = extrapolate(HALVING, [function(h) for h in HALVING], [1e-4] * 3)
    assert result.diverges and reason in result.reason
