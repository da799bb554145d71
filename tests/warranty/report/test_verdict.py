import re

import numpy as np
import pytest

from tests.reference import paper_request
from tests.warranty import curves
from tests.warranty.report.pages import MONEY, studied
from warranty import Study
from warranty.report.comparison import Comparison
from warranty.report.verdict import Verdict
from warranty.text import numbers

GUESSED = MONEY | {"standard_warranty": 7}
TODAY = GUESSED | {"sales_lift": {"length": 14, "lift": 1 / 9}}


def verdict_of(**blocks):
    return verdict_on(paper_request(time_unit="month", currency="USD", economics=TODAY, objective="full_cost") | blocks)


def verdict_on(body):
    request, result, predictive = studied(body)
    return Verdict.of(request, result, predictive, Comparison.of(request, result, predictive)), result


@pytest.mark.parametrize(
    ("blocks", "sentence"),
    [
        (
            {"policy": {"step": 1, "min_free": 2, "rebate": "nonlinear", "rebate_shape": 0.1}},
            r"Offer free replacement up to 2 months, then falling cover up to \d+ months\.",
        ),
        (
            {"policy": {"form": "free", "max_length": 4.25}},
            r"Offer free replacement up to 4\.25 months, and no cover after that\.",
        ),
        (
            {"policy": {"form": "pro_rata", "max_length": 8}},
            r"Offer cover that falls from the whole cost at the sale to nothing at 8 months\.",
        ),
        ({"economics": TODAY | {"claim_cost": 1e9}, "policy": {"step": 1}}, r"Offer no warranty\."),
        (
            {"economics": TODAY | {"claim_cost": 90}, "policy": {"form": "free"}},
            r"Offer free repair or replacement up to .*",
        ),
    ],
)
def test_each_kind_of_offer_has_its_sentence(blocks, sentence):
    verdict, _ = verdict_of(**blocks)
    assert verdict.is_advice
    assert re.fullmatch(sentence, verdict.headline)


def test_the_lead_is_the_payout_with_its_range_and_the_break_even_lift():
    verdict, result = verdict_of(policy={"min_free": 6, "form": "free"}, economics=TODAY | {"claim_cost": 90})
    best, (payout, lift, *_) = result.optimum, verdict.tiles

    assert (payout.figure, payout.aside) == (
        f"{best.payout_per_unit:.2f}",
        f"95% range {best.payout_low:.2f} to {best.payout_high:.2f}",
    )
    assert (lift.label, lift.figure) == ("Sales must rise by", f"{100 * best.break_even_lift:.3g}%")
    assert verdict.paragraphs[0].startswith(f"Expect to pay out {payout.figure} USD")


def test_a_published_gain_that_is_a_loss_in_full_is_neither_a_gain_nor_advice():
    verdict, result = verdict_of(objective="published")

    assert result.optimum.utility_per_unit > result.standard.utility_per_unit
    assert not verdict.is_advice
    assert re.search(r"is worth \d\d\.\d\d USD a unit less than today's warranty, once every claim", verdict.headline)
    assert not re.search(r"Offer|more than|\b[Gg]ain", " ".join([verdict.headline, *verdict.paragraphs]))


@pytest.mark.parametrize(
    ("policy", "reason"),
    [
        ({"max_length": 1}, "is longer than the maximum of 1 month"),
        ({"min_free": 20}, "is shorter than the minimum of 20 months"),
        ({"step": 20, "form": "free"}, "is not a multiple of 20 months"),
        ({"max_payout_per_unit": 0.5}, "pays out more than the cap of 0.50 USD a unit"),
    ],
)
def test_an_optimum_worse_than_today_says_what_rules_today_out(policy, reason):
    verdict, _ = verdict_of(policy=policy)

    assert not verdict.is_advice
    assert verdict.headline.endswith(f"less than today's warranty, which {reason}.")


def test_keeping_todays_warranty_gains_nothing():
    verdict, _ = verdict_of(policy={"min_free": 7, "max_length": 7})
    assert "the same as today's" in verdict.value
    assert verdict.break_even == "So it earns as much cash at the same sales."


def test_an_offer_far_beyond_the_data_says_so_and_prices_what_the_data_can():
    data = {
        "observations": [
            {"time": 4, "status": "failed_by", "count": 9},
            {"time": 4, "status": "suspended", "count": 9000},
        ]
    }
    verdict, result = verdict_of(data=data, model={"distribution": "exponential"}, economics=MONEY)

    assert "far_beyond_data" in [warning.code for warning in result.warnings]
    assert not verdict.is_advice
    assert re.fullmatch(r"The data cannot support a warranty as long as .* at most about 12 months\.", verdict.headline)
    assert "would pay out 0.70 USD a unit" in verdict.supported


def test_a_chance_of_covering_claims_comes_with_what_it_assumes():
    assert (
        "95% chance of covering those claims, if the fitted life curve holds"
        in verdict_of(economics=TODAY | {"units_sold": 99})[0].reserve
    )


def test_only_what_was_left_out_is_called_assumed():
    assert "whole price" in verdict_of()[0].assumed
    assert "twice today's length would sell 11.1% more" in verdict_of(economics=GUESSED)[0].assumed
    given = {"claim_cost": 90, "dissatisfaction_free": 0, "dissatisfaction_pro_rata": 0}
    assert verdict_of(economics=TODAY | given)[0].assumed == ""


def test_goodwill_is_shown_wherever_it_is_counted():
    verdict, result = verdict_of()
    assert "loses 4% to 9% of the price in goodwill" in verdict.assumed
    assert f"{result.optimum.dissatisfaction_per_unit:.2f} USD of lost goodwill" in verdict.value
    none, _ = verdict_of(economics=TODAY | {"dissatisfaction_free": 0, "dissatisfaction_pro_rata": 0})
    assert "goodwill" not in " ".join(none.paragraphs)


def test_with_no_lift_the_facts_lead_and_the_offer_is_an_if():
    request, result, predictive = studied(curves.request(policy={"step": 3}) | {"currency": "EUR"})
    verdict = Verdict.of(request, result, predictive, Comparison.of(request, result, predictive))
    # By hand: 13.44 is paid under 24 months and 34.32 under 36, out of a margin of 180.
    assert (verdict.headline, verdict.is_advice) == (
        "Going from 24 to 36 months costs 20.88 EUR more a unit, and pays if sales rise by 14.3%. "
        "If 48 months would sell 11.1% more, which is only a guess, the best offer is free for 27 months.",
        False,
    )
    assert [row.label for row in verdict.lengths[1:4]] == ["18 months", "24 months (today)", "36 months"]
    assert re.fullmatch(r"14\.3% \(\d[.\d]*% to 2\d[.\d]*%\)", verdict.lengths[3].break_even)
    assert re.fullmatch(r".*% or more\)", verdict.lengths[5].break_even)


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


STEADY, EARLY = np.array([1e-4, 0.07, 0]), np.array([0.1, 0.02, 0])


@pytest.mark.parametrize(("rates", "policy"), [(STEADY, {"step": 1}), (EARLY, {"step": 6}), (EARLY, {})])
def test_an_offer_with_a_pro_rata_period_says_its_guess_and_what_a_plain_one_is_worth(rates, policy):
    body = curves.request(rates, policy=policy | {"max_length": 72})
    verdict, result = verdict_on(body)
    best, [(length, less)] = (
        result.optimum,
        re.findall(r"free for (\S+) months, is worth (\S+) a unit less", verdict.value),
    )

    assert "pro-rata period as a free one of half its length" in verdict.value
    assert float(length) == pytest.approx((best.w1 + best.w2) / 2, abs=policy.get("step", 0.1) / 2)
    plain = Study(body).quote(float(length))
    assert float(less) == pytest.approx(best.utility_per_unit - plain.utility_per_unit, abs=0.006)


@pytest.mark.parametrize("policy", [{"form": "pro_rata"}, {"form": "free"}, {"max_payout_per_unit": 12}])
def test_no_plain_offer_is_named_where_none_is_allowed_or_needed(policy):
    verdict, _ = verdict_on(curves.request(EARLY, policy=policy))
    assert "plain offer" not in verdict.value
