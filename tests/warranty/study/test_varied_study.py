"""A summary under other terms, against the same request run afresh and against its report."""

import numpy as np
import pytest

from tests.warranty.report.pages import COHORTS, ONE_FAILURE, studied, text_of
from warranty.errors import StudyError
from warranty.report import render_report
from warranty.report.comparison import per_unit
from warranty.report.life_curve import life_curve
from warranty.report.summary import summarise_varied
from warranty.schema.summary import SummaryRequest
from warranty.study.quotes import price_offers
from warranty.study.vary import without_rows

MONEY = COHORTS["economics"] | {"claim_cost": 80}
BODY = COHORTS | {"economics": MONEY, "objective": "full_cost", "scenarios": []}


@pytest.fixture(scope="module")
def study():
    return studied(BODY)


def summary_of(study, **asked):
    request, result, predictive = study
    return summarise_varied(without_rows(request), result, predictive, SummaryRequest.model_validate(asked))


def test_it_has_the_reports_words(study):
    summary, report = summary_of(study), text_of(render_report(*study))
    texts = [summary.headline, summary.assumed, summary.forecast, summary.leaning, *summary.set_aside]
    texts += [warning.text for warning in summary.warnings] + [case.offer for case in summary.sensitivity]
    assert all(texts[i] for i in (0, 2, 3, 4))
    assert [text for text in [*texts, life_curve(*study).text] if text not in report] == []


@pytest.mark.parametrize(
    "change",
    [
        {"economics": MONEY | {"claim_cost": 200}},
        {"economics": MONEY | {"claim_cost": 0}},
        {"economics": MONEY | {"handling_cost": 15, "sales_lift": {"length": 24, "lift": 0.03}}},
        {"policy": {"step": 1, "max_length": 9}},
        {"policy": {"step": 1, "max_length": 60, "form": "free"}},
    ],
)
def test_other_terms_read_as_a_new_study_with_them(study, change):
    assert summary_of(study, **change) == summary_of(studied(BODY | change))


def test_a_provision_that_cannot_follow_is_left_out():
    pro_rata = studied(BODY | {"forecast": {"periods": 8, "warranty_length": 12, "free_length": 6}})
    summary = summary_of(pro_rata, economics=MONEY | {"handling_cost": 15})
    assert "are left out" in summary.set_aside[0]
    assert "Provision" not in [tile.label for tile in summary.tiles]


@pytest.mark.parametrize("form", ["combined", "free", "pro_rata"])
def test_the_curve_is_made_of_quotes_and_peaks_at_the_best_offer(study, form):
    summary = summary_of(study, policy={"step": 1, "max_length": 18, "form": form})
    points = summary.by_length
    quotes = price_offers(study[2], per_unit(study[0], "full_cost"), [(at.w1, at.w2) for at in points])
    gains = np.array([quote.utility_per_unit for quote in quotes]) - summary.standard.outcome.utility_per_unit
    assert [at.gain for at in points] == pytest.approx(gains, abs=1e-6)
    assert [at.payout for at in points] == pytest.approx([quote.payout_per_unit for quote in quotes], abs=1e-6)
    assert [at.allowed for at in points] == [at.w2 <= 18 for at in points]
    peak = max((at for at in points if at.allowed), key=lambda at: at.gain)
    assert (peak.w1, peak.w2) == (summary.best.outcome.w1, summary.best.outcome.w2)


def test_the_lift_that_it_names_leaves_the_answer_as_it_is(study):
    assumed = summary_of(study)
    given = summary_of(study, economics=MONEY | {"sales_lift": {"length": assumed.lift_length, "lift": assumed.lift}})
    assert given.best.gain == pytest.approx(assumed.best.gain)


def test_a_named_offer_is_not_bound_by_the_limits_but_is_held_to_the_data(study):
    offer = summary_of(study, offer={"w1": 30, "w2": 40}).offer
    assert offer.words == "Free for 30, then pro-rata to 40 months"
    assert offer.text.startswith("The data cannot support")


def test_limits_that_clash(study):
    with pytest.raises(StudyError):
        summary_of(study, policy={"min_free": 12, "max_payout_per_unit": 0.01})


def test_the_life_curve_of_one_failure():
    curve = life_curve(*studied(ONE_FAILURE))
    assert curve.seen_as_steps
    assert [(at.age, at.share) for at in curve.seen][:2] == [(0, 0), (800, 1)]
    assert all(at.low <= at.high for at in curve.fitted)
    assert np.all(np.diff([at.share for at in curve.fitted]) >= 0)
