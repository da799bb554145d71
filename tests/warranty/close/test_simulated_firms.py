"""Short forms of `checks.closes`, on other histories than its own."""

import pytest

from checks.closes import FIRMS, trial, with_a_bad_month
from harness.firm import Firm
from harness.ledgers import close_request
from warranty import run_close

pytestmark = pytest.mark.system


@pytest.mark.parametrize("firm", ["all-habits", "quarters", "families"])
def test_the_provision_and_the_payouts_come_true(firm):
    found = trial(FIRMS[firm], range(101, 106))
    assert found["total/truth"] == pytest.approx(1, abs=0.08)
    assert found["held"] >= 4
    assert found["widest"] < 1.6
    assert min(found["products held"], found["extra held"]) >= 0.85
    assert found["summed"] == pytest.approx(1, abs=0.1)
    assert found["a year on"] == pytest.approx(1, abs=0.2)


def test_a_bad_month_is_named_within_three():
    assert [(alert.sold, alert.mode) for alert in run_close(with_a_bad_month(101)).alerts] == [("2025-10", "SEAL")]


@pytest.mark.parametrize("firm", [Firm(), Firm(close=8, cover=12, launches=(0, 2, 6))])
def test_another_seed_moves_the_total_by_under_one_per_cent(firm):
    request, _ = close_request(firm, 101)
    totals = [run_close(request | {"seed": seed}).total.provision.cost for seed in range(3)]
    assert 1 < max(totals) / min(totals) < 1.01
