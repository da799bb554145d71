from importlib.resources import files

import pytest

from warranty import InputError, Study, draft_request, read_life_data
from warranty.advice.example_files.make import BAD_MONTH, PRODUCTS, true_payout, write_example

MONEY = {"price": 240, "unit_cost": 120}
CHART = b"Month,Shipped,Jan 2025,Feb 2025,Mar 2025\nJan 2025,900,4,9,15\nFeb 2025,800,,3,8\nMar 2025,950,,,5\n"
LATER_CHART = CHART.replace(b"Jan 2025,Feb 2025,Mar 2025", b"Feb 2025,Mar 2025,Apr 2025")
QUARTERS = b"Quarter,Shipped,2025 Q1,2025 Q2,2025 Q3\n2025 Q1,900,4,9,15\n2025 Q2,800,,3,8\n2025 Q3,950,,,5\n"
NO_FAILURE = b"hours,status,count\n900,suspended,40\n"
CASH_ALONE = {"scale_with_sales": True, "dissatisfaction_free": 0, "dissatisfaction_pro_rata": 0}
EXAMPLE = files("warranty.advice.example_files")


def ages(unit, oldest):
    return f"age ({unit}),status,count\n{oldest / 4},failed,3\n{oldest / 2},failed,4\n{oldest},suspended,90\n".encode()


def drafted(content, **figures):
    return draft_request(read_life_data(content), **MONEY | {"today": 12} | figures)


def on_a_law(content, **figures):
    """As for a chart with no calendar."""
    return draft_request(
        read_life_data(content).model_copy(update={"ledger": None, "as_of": None}), **MONEY | {"today": 12} | figures
    )


def test_a_chart_gets_every_default():
    draft = on_a_law(CHART, today=2)

    request = draft.request.model_dump(exclude_defaults=True)
    del request["data"]["cohorts"]
    assert [finding["message"] for finding in request.pop("findings")] == [each.plain for each in draft.defaults]
    assert request == {
        "time_unit": "months",
        "data": {"covered_until": 2, "sales_lag": {"shares": [0.5, 0.5]}},
        "model": {"distribution": "flexible"},
        "economics": MONEY | {"claim_cost": 120, "standard_warranty": 2} | CASH_ALONE,
        "policy": {"max_length": 6, "step": 1},
        "objective": "full_cost",
        "forecast": {"periods": 12, "warranty_length": 2},
    }
    assert {default.figure: default.value for default in draft.defaults} == {
        **dict.fromkeys(("time_unit", "sales_lift", "distribution", "objective")),
        **{"claim_cost": 120, "covered_until": 2, "sales_lag": 0.5, "step": 1, "max_length": 6, "periods": 12},
        "dissatisfaction_free": 0,
    }


def test_a_figure_that_is_given_is_no_default():
    given = {"time_unit": "months", "claim_cost": 0, "covered_until": 9, "step": 3, "max_length": 30, "periods": 4}
    given |= {"sales_lift": {"length": 24, "lift": 0.05}, "sales_lag": 2, "distribution": "auto"}
    draft = drafted(CHART, objective="published", dissatisfaction_free=0.09, **given)

    request = draft.request
    assert draft.defaults == []
    assert (request.economics.claim_cost, request.data.sales_lag.mean, request.data.sales_lag.shares) == (0, 2, [])
    assert (request.policy.step, request.policy.max_length, request.objective) == (3, 30, "published")
    assert (request.forecast.periods, request.forecast.warranty_length) == (4, 9)


def test_cover_and_the_half_period_apply_only_where_they_hold_and_can_be_cleared():
    assert on_a_law(LATER_CHART).request.data.sales_lag is None
    assert on_a_law(CHART, sales_lag=0).request.data.sales_lag is None
    assert drafted(CHART, no_cover_limit=True).request.data.covered_until is None
    assert drafted(ages("months", 40)).request.data.covered_until is None


def test_young_data_still_allows_todays_warranty_and_a_legal_minimum():
    assert drafted(CHART).request.policy.max_length == 12
    assert on_a_law(CHART, min_free=23.5).request.policy.max_length == 24


def test_dated_data_is_in_months_and_keeps_its_own_periods():
    quarterly = on_a_law(QUARTERS).request
    assert (quarterly.time_unit, quarterly.data.period_length, quarterly.policy.step) == ("months", 3, 3)
    assert on_a_law(QUARTERS, today=14).request.policy.step == 1

    dated = b"serial,sold,returned\nA,2025-01-01,2025-03-03\nB,2025-01-01,\n"
    request = draft_request(read_life_data(dated, as_of="2025-12-31"), today=12, **MONEY).request
    assert request.data.failures == [pytest.approx(61 / 30.4375)]


@pytest.mark.parametrize(
    ("unit", "today", "step"),
    [("km", 100_000, 10_000), ("miles", 36_000, 3_000), ("hours", 2_000, 200), ("days", 365, 30), ("years", 3, 0.25)],
)
def test_other_units_get_a_round_step_and_period(unit, today, step):
    request = drafted(ages(unit, 2 * today), today=today).request
    assert (request.time_unit, request.policy.step, request.forecast.period_length) == (unit, step, step)
    assert request.policy.max_length == 6 * today


def test_the_ages_are_converted_to_the_unit_of_the_figures():
    request = drafted(ages("days", 1461), time_unit="yrs", today=2).request
    assert (request.time_unit, [seen.time for seen in request.data.observations]) == ("years", [1, 2, 4])


def test_a_length_in_the_wrong_unit_is_doubted():
    with pytest.warns(UserWarning, match="read as 12 days, and the file's ages run to 900 days"):
        drafted(ages("days", 900))


def test_a_year_given_as_1_is_doubted_where_most_claims_come_later():
    with pytest.warns(UserWarning, match="read as 1 month, but 32 of the file's 44 failures came later"):
        on_a_law(LATER_CHART, today=1)
    assert drafted(LATER_CHART, today=1, covered_until=12).warnings == []


def test_returns_that_stop_before_todays_warranty_ends_are_doubted():
    chart = [["shipped", *range(1, 13)], *([9000, *[30] * 6, *[0] * (6 - row)] for row in range(4))]
    with pytest.warns(UserWarning, match="returns stop at an age of about 6"):
        drafted(chart, today=12)
    assert drafted(chart, today=6).warnings == drafted(chart, today=12, covered_until=6).warnings == []
    assert drafted(chart, today=6, sales_lag={"shares": [0.9, 0.1]}).warnings == []


def test_a_unit_that_only_labels_the_ages_is_said_to():
    draft = drafted(b"age,status\n5,failed\n9,failed\n30,suspended\n", time_unit="months")
    assert draft.request.data.failures == [5, 9]
    assert "taken to be in months" in draft.defaults[0].message


def test_there_is_no_forecast_without_survivors():
    assert draft_request(read_life_data(b"t\n5\n9\n20\n", all_failed=True), today=4, **MONEY).request.forecast is None


def test_under_a_law_a_claims_cost_counts_the_repeats():
    sales = b"serial,sold\nA,2025-01-01\nB,2025-01-01\nC,2025-01-01\n"
    claims = b"serial,claim_date,cost\nA,2025-02-01,10\nA,2025-05-01,20\nB,2025-04-01,60\n"
    reading = read_life_data(sales, claims=claims, as_of="2025-12-31")
    assert draft_request(
        reading, today=12, distribution="weibull", **MONEY
    ).request.economics.claim_cost == pytest.approx(90 / 2)


def test_with_no_failure_a_belief_is_asked_for_and_then_used():
    with pytest.raises(InputError, match="No unit has failed") as refused:
        drafted(NO_FAILURE, today=500)
    assert (refused.value.code, refused.value.errors[0].pointer) == ("undecidable", "/life")
    assert "model." not in refused.value.detail

    model = drafted(NO_FAILURE, today=500, life={"fraction": 0.1, "low": 800, "high": 6000}).request.model
    assert (model.distribution, model.prior.life.high) == ("weibull", 6000)


@pytest.mark.parametrize(
    ("content", "figures", "pointer"),
    [
        (CHART, {"price": -1}, "/price"),
        (CHART, {"unit_cost": 300}, "/unit_cost"),
        (CHART, {"sales_lift": {"length": 24, "lift": 6}}, "/sales_lift/lift"),
        (CHART, {"min_free": 24, "max_length": 12}, "/min_free"),
        (CHART, {"time_unit": "km"}, "/time_unit"),
        (CHART, {"periods": 5000}, "/periods"),
        (CHART, {"periods": 0, "discount_rate": 0.01}, "/discount_rate"),
        (CHART, {"periods": 1, "shipments": [5, 5]}, "/shipments"),
        (CHART, {"covered_until": 5, "no_cover_limit": True}, "/covered_until"),
        (CHART, {"reporting_lag": 9000}, "/reporting_lag/mean"),
        (CHART, {"sales_lag": {"shares": [0, 1]}}, "/sales_lag"),
        (LATER_CHART, {"reporting_lag": {"shares": [0, 1]}}, "/reporting_lag"),
        (CHART, {"distribution": "flexible", "shape": {"low": 1, "high": 2}}, "/distribution"),
        (ages("months", 40), {"sales_lag": 1}, "/sales_lag"),
    ],
)
def test_an_error_points_at_the_figure(content, figures, pointer):
    with pytest.raises(InputError) as refused:
        drafted(content, **figures)
    assert [error.pointer for error in refused.value.errors] == [pointer]


@pytest.mark.system
def test_the_example_files_are_what_their_script_writes(tmp_path):
    write_example(tmp_path)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {
        name: (EXAMPLE / name).read_bytes() for name in ("sales.csv", "claims.csv", "prices.csv")
    }


@pytest.mark.system
def test_the_example_finds_the_payout_that_it_was_simulated_with():
    reading = read_life_data(EXAMPLE / "sales.csv", claims=EXAMPLE / "claims.csv", as_of="2025-12-31", product="mini")
    study = Study(draft_request(reading, price=600, unit_cost=420, today=24))

    true = true_payout(PRODUCTS[0], 24)
    assert study.request.name == "Mini"
    assert study.result.standard.payout_low < true < study.result.standard.payout_high
    assert any(each.code == "bad_month" and f"{BAD_MONTH:%Y-%m}" in each.message for each in study.result.findings)


def test_a_chart_with_a_calendar_says_once_that_a_claim_costs_a_unit():
    findings = drafted(CHART).request.findings
    assert [each.message for each in findings if each.about == "claim_cost" or each.code == "costs_missing"] == [
        "A claim costs 120.00: the unit cost, as if each failed unit were replaced."
    ]
