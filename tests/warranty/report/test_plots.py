import numpy as np
import pytest

from tests.reference import paper_request
from tests.warranty.report.pages import COHORTS, studied
from warranty.report.life_curve import band
from warranty.report.plots.value import surface
from warranty.schema.request import QuoteRequest, Terms
from warranty.study.quotes import quote


@pytest.mark.parametrize("objective", ["published", "full_cost"])
def test_the_map_shows_what_a_quote_gives_even_past_the_expected_life(objective):
    policy = {"rebate": "nonlinear", "rebate_shape": 0.2}
    request, _, predictive = studied(paper_request(objective=objective, policy=policy))

    w1, w2, utility, payout = (grid.ravel()[::97] for grid in surface(Terms.of(request), predictive, 40))

    asked = QuoteRequest(policies=[{"w1": free, "w2": whole} for free, whole in zip(w1, w2, strict=True)])
    quotes = quote(predictive, Terms.of(request), asked).quotes
    assert utility == pytest.approx([found.utility_per_unit for found in quotes], abs=1e-6)
    assert payout == pytest.approx([found.payout_per_unit for found in quotes], abs=1e-6)


def test_the_band_crosses_each_fraction_at_the_ends_of_its_life_quantile():
    _, result, predictive = studied(COHORTS)

    for quantile in result.life_quantiles:
        low, high = band(predictive, np.array([quantile.low, quantile.high]))
        assert [high[0], low[1]] == pytest.approx([quantile.fraction] * 2, rel=0.05)
