"""What is said of the ages past the data, on books whose every cell has its expected claims and no failure code."""

import numpy as np
import pytest

from tests.warranty.close.books import month, steady
from warranty.close.run import analyse_close
from warranty.schema.close_request import CloseRequest


def fitted(so_far, units=20_000, months=36, cover=24):
    """`so_far` gives a unit's claims up to an age, and so does the answer."""
    sold_at, month_ends = (np.arange(50) + 0.5) / 50, np.arange(cover + 2)[:, None]
    expected = units * np.diff(so_far(np.clip(month_ends - sold_at, 0, cover)).mean(axis=1))
    claims = [
        {"sold": month(sold), "failed": month(sold + since), "count": int(count), "cost": 50 * count}
        for since, each in enumerate(expected)
        for sold, count in enumerate(np.diff(np.round(each * np.arange(months - since + 1))).tolist())
        if count
    ]
    curves = analyse_close(CloseRequest.model_validate(steady(months, cover, units, claims=claims))).curves["Mini"]
    return lambda age: np.interp(age, curves.ages, curves.claims)


@pytest.mark.parametrize(
    ("so_far", "within"),
    [
        pytest.param(lambda age: 0.002 * age, 0.02, id="no wear"),
        pytest.param(lambda age: 0.002 * age + 0.024 * (age / 24) ** 3, 0.15, id="wear that overtakes chance"),
        pytest.param(lambda age: 0.05 * (age / 24) ** 5, 0.15, id="steep wear"),
    ],
)
def test_the_year_past_cover(so_far, within):
    found = fitted(so_far)
    assert found(24) == pytest.approx(so_far(24), rel=0.01)
    assert found(36) - found(24) == pytest.approx(so_far(36) - so_far(24), rel=within)


def test_a_rise_that_a_few_claims_hint_at_does_not_run_away():
    found = fitted(lambda age: 0.05 * (age / 12) ** 2, units=20, months=14, cover=12)
    flat, true = 10 * found(12), 0.05 * 10**2
    assert flat < found(120) < true
