import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import date

import matplotlib
import numpy as np
import pytest

from tests.reference import load_study, paper_request
from tests.warranty.report.pages import AWKWARD_LABELS, COHORTS, MONEY, ONE_FAILURE, report_of, studied, text_of
from warranty.report import render_report

pytestmark = pytest.mark.filterwarnings("error")


def in_units_of(unit):
    failures = [time * unit for time in paper_request()["data"]["failures"]]
    return {"data": {"failures": failures, "suspensions": [100 * unit] * 5}, "economics": MONEY}


LIFE_PRIOR = {"prior": {"life": {"fraction": 0.1, "low": 5, "high": 40}}}
EXTREMES = {
    "no failure": {"data": {"suspensions": [9] * 12}, "model": LIFE_PRIOR, "economics": MONEY},
    "no age": {"data": {"suspensions": [0]}, "model": LIFE_PRIOR, "economics": MONEY, "forecast": {"periods": 1}},
    "one failure": ONE_FAILURE | {"model": {"distribution": "auto"}},
    "one failure, flexible": ONE_FAILURE | {"model": {"distribution": "flexible"}},
    "late entry": load_study("field-entered-late")["request"],
    "free claims": paper_request(
        economics=MONEY | {"claim_cost": 0, "units_sold": 5}, forecast={"periods": 2, "warranty_length": 200}
    ),
    "no warranty": paper_request(policy={"max_payout_per_unit": 0}),
    "tiny times": in_units_of(1e-6),
    "huge times": in_units_of(1e12),
    "endless life": paper_request(economics=MONEY | {"expected_life": 1e20}),
    "today far off": paper_request(economics=MONEY | {"standard_warranty": 1e6}, policy={"form": "free"}),
}


def test_the_cohort_report_has_every_part_in_order_and_the_results_figures():
    request, result, predictive = studied(COHORTS)
    page = render_report(request, result, predictive)

    assert re.findall(r'<section id="(\w+)"', page) == (
        [
            "recommendation",
            "warnings",
            "money",
            "sensitivity",
            "rebate",
            "value",
            "objectives",
            "life",
            "forecast",
            "scenarios",
            "diagnostics",
            "inputs",
        ]
    )
    text, first = text_of(page), result.forecast[0]
    assert f"A reserve of {result.optimum.reserve:,.0f} EUR" in text
    assert f"1 {first.expected:.0f} {first.low} to {first.high}" in text
    assert all(warning.plain in text for warning in result.warnings)
    assert "Dearer Price: 330.00 EUR; Units sold: not given" in text
    assert f"No warranty meets these limits. {result.scenarios[1].error.detail}" in text
    assert "Free for at least 6 months At most 24 months Payout of at most 35.00 EUR a unit" in text
    assert "A returned unit failed at some time in its period" in text


def test_the_two_objectives_are_set_side_by_side():
    """The paper's optimum is charged 10.90, pays out 106.93, and is worth 66.1 in full, against 110.7 at best."""
    text = text_of(report_of(paper_request()))
    published, in_full = re.findall(r"Claims counted −(\S+) .*? Value (\S+) (\S+)", text)

    assert [float(figure) for figure in published[:2]] == pytest.approx([10.90, 175.28], rel=0.01)
    assert [float(figure) for figure in in_full] == pytest.approx([106.93, 66.1, 110.7], rel=0.01)


@pytest.mark.parametrize("objective", ["published", "full_cost"])
def test_nothing_is_called_todays_where_it_was_not_given(objective):
    page = report_of(paper_request(objective=objective, scenarios=[{"policy": {"step": 1}}]))

    assert not re.search("today", page, re.IGNORECASE)
    assert not re.search(r'class="headline">Offer', page)
    assert re.search(r"Warranty that buyers are used to [\d.]+ time units \(assumed\)", text_of(page))
    assert "Cost of a claim 700.00 (assumed)" in text_of(page)


def test_warnings_have_units_and_no_names_of_fields():
    request, result, predictive = studied(COHORTS | {"policy": {"max_length": 13}})
    assert {"at_bound", "far_beyond_data", "cost_understated"} <= {warning.code for warning in result.warnings}
    as_stored_before = result.model_copy(
        update={
            "warnings": [
                warning.model_copy(update={"plain": None}) for warning in result.warnings if warning.code == "at_bound"
            ]
        }
    )

    for shown in (as_stored_before, result):
        text = text_of(
            re.search(r'<section id="warnings">.*?</section>', render_report(request, shown, predictive), re.DOTALL)[0]
        )
        assert not re.search(r"\w[_.]\w*[a-z]", text)
    assert "(13 months)" in text
    assert re.search(r"charges [\d.]+ EUR", text)


def test_the_page_has_the_studys_date_and_a_picture_of_the_sensitivity():
    page = render_report(*studied(paper_request()), date(2031, 4, 5))
    sensitivity = re.search(r'<section id="sensitivity">.*?</section>', page, re.DOTALL)[0]

    assert "Run on 2031-04-05" in text_of(page)
    assert sensitivity.count("<svg") == 6
    assert "The input that matters most is what a longer warranty wins from buyers." in text_of(page)


def test_a_flexible_study_shows_its_hazard_its_lags_and_where_the_data_ends():
    text = text_of(report_of(load_study("money-provision-lags")["request"] | {"model": {"distribution": "flexible"}}))

    for words in (
        "When units fail",
        "shape near age",
        "50% beyond the data",
        "after the lags",
        "That is the provision",
    ):
        assert words in text


def test_labels_stay_text():
    page = report_of(AWKWARD_LABELS)

    assert not re.search(r"<script|<img|<b>\$|[\x00\x1b\u202e]", page)
    for label in (
        AWKWARD_LABELS["name"],
        AWKWARD_LABELS["reference"],
        "</style><b>$",
        "$\\frac{時間$</svg>",
        "{{ 7 * 7 }}",
    ):
        assert label in text_of(page)


@pytest.mark.parametrize("name", EXTREMES)
def test_an_extreme_study_has_a_whole_report(name):
    page = report_of(EXTREMES[name])

    assert page.count("<figure>") >= 3
    assert not re.search(r"\b(nan|inf|None)\b", page)
    assert len(page) < 150_000


def test_the_largest_study_has_a_small_report():
    rng = np.random.default_rng(0)
    lives, ages = 100 * rng.weibull(1.5, 500_000), rng.uniform(1, 150, 500_000)
    page = report_of(
        {
            "data": {"failures": lives[lives < ages].tolist(), "suspensions": ages[lives >= ages].tolist()},
            "model": {"distribution": "weibull"},
            "economics": MONEY,
            "scenarios": [{"policy": {"min_free": months, "max_payout_per_unit": 100}} for months in range(100)],
            "forecast": {"periods": 1000, "period_length": 0.2},
        }
    )

    assert "Scenario 100" in page
    assert len(page.encode()) < 250_000


def test_the_page_is_the_same_whatever_the_callers_settings_and_threads():
    study = studied(paper_request())
    expected = render_report(*study)

    with matplotlib.rc_context({"font.size": 30, "text.usetex": True}), ThreadPoolExecutor(2) as threads:
        assert list(threads.map(lambda _: render_report(*study), range(2))) == [expected] * 2
        assert matplotlib.rcParams["font.size"] == 30


def test_only_drawing_loads_matplotlib():
    imports = "import sys, warranty, warranty.report.verdict; sys.exit('matplotlib' in sys.modules)"
    subprocess.run([sys.executable, "-c", imports], check=True)
