import numpy as np
import pytest

from warranty.advice.lags import by_month, wait_after_shipment
from warranty.schema.lags import Lag


def mean_of(lag):
    return lag.mean or np.arange(len(lag.shares)) @ lag.shares


@pytest.mark.parametrize(("lag", "period"), [({"mean": 0.5}, 1), ({"mean": 1.5}, 3), ({"shares": [0.5, 0.5]}, 3)])
def test_the_documented_default_is_no_wait(lag, period):
    assert wait_after_shipment(Lag(**lag), period) is None


@pytest.mark.parametrize("period", [7 / 30.4375, 1, 3])
def test_a_wait_keeps_its_mean_but_for_the_half_period(period):
    shares = Lag(shares=[0.2, 0.5, 0.3])
    assert mean_of(wait_after_shipment(shares, period)) == pytest.approx((1.1 - 0.5) * period)
    assert mean_of(wait_after_shipment(Lag(mean=4), period)) == pytest.approx(4 - period / 2)
    assert mean_of(by_month(shares, period)) == pytest.approx(1.1 * period)
