import re

import pytest

from tests.reference import paper_request
from tests.warranty.report.pages import MONEY, studied
from warranty.report import numbers
from warranty.report.comparison import Comparison
from warranty.report.verdict import Verdict


def verdict_of(**blocks):
    request, result, predictive = studied(paper_request(time_unit="month", currency="USD", **blocks))
    return Verdict.of(request, result, Comparison.of(request, result, predictive))


@pytest.mark.parametrize(
    ("policy", "sentence"),
    [
        ({"step": 6}, "Offer free replacement up to 6 months, then a falling refund up to 12 months."),
        ({"form": "free", "max_length": 1}, "Offer free replacement up to 1 month, and no refund after that."),
        ({"form": "free", "min_free": 12.25}, "Offer free replacement up to 12.25 months, and no refund after that."),
        (
            {"form": "pro_rata", "max_length": 9},
            "Offer a refund that falls from the full price at the sale to nothing at 9 months.",
        ),
        ({"max_payout_per_unit": 0}, "Offer no warranty."),
    ],
)
def test_each_kind_of_offer_has_its_sentence(policy, sentence):
    assert verdict_of(policy=policy).recommendation == sentence


def test_a_published_gain_that_is_a_loss_in_full_is_called_both():
    verdict = verdict_of()

    assert re.search(r"worth 175\.\d\d USD a unit, 7\.\d\d USD more than today's", verdict.gain)
    assert "was not given" in verdict.gain
    assert re.search(r"worth 6[56]\.\d\d USD a unit, 2[89]\.\d\d USD less than today's", verdict.other_objective)


@pytest.mark.parametrize(
    ("policy", "reason"),
    [
        ({"max_length": 3}, "is longer than the maximum of 3 months"),
        ({"min_free": 20}, "is shorter than the minimum of 20 months"),
        ({"step": 20}, "is not a multiple of 20 months"),
        ({"max_payout_per_unit": 5}, "pays out more than the cap of 5.00 USD a unit"),
        ({"form": "pro_rata"}, "has a free period where only pro-rata is wanted"),
    ],
)
def test_an_optimum_worse_than_today_says_what_rules_today_out(policy, reason):
    gain = verdict_of(policy=policy, economics=MONEY | {"standard_warranty": 7}).gain

    assert gain.endswith(f"less than today's warranty (free for 7 months). But today's is not allowed: it {reason}.")


def test_keeping_todays_warranty_gains_nothing():
    policy = {"min_free": 7, "max_length": 7}
    assert "the same as today's" in verdict_of(policy=policy, economics=MONEY | {"standard_warranty": 7}).gain


@pytest.mark.parametrize(
    ("form", "value", "text"),
    [
        (numbers.length, 7.3129871234, "7.31"),
        (numbers.length, 3 * 0.1, "0.3"),
        (numbers.length, 1095.4321987, "1,095"),
        (numbers.length, 4.68559997e-6, "4.69e-6"),
        (numbers.length, 1e20, "1e20"),
        (numbers.money, -1234.567, "−1,234.57"),
        (numbers.money, 5346512.4, "5,346,512"),
        (numbers.money, 0.00123, "0.0012"),
        (numbers.percent, 0.99996, "over 99.9%"),
        (numbers.rough, 436_559_340, "437,000,000"),
        (numbers.tick, 2500, "2.5k"),
        (numbers.tick, 1025, "1,025"),
    ],
)
def test_numbers_read_plainly(form, value, text):
    assert form(value) == text
