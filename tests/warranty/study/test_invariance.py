"""The same data in another form, order or unit gives the same answer."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.warranty import plain
from warranty import run_study

quickly = settings(max_examples=25, derandomize=True, deadline=None, database=None)
laws = st.sampled_from(["lognormal", "weibull", "loglogistic", "exponential", "rayleigh", "auto"])
ages = st.integers(1, 400).map(lambda quarters: quarters / 4)
counted = st.tuples(ages, st.integers(1, 5))
failed = st.lists(counted, min_size=2, max_size=10, unique_by=lambda row: row[0])
working = st.lists(counted, max_size=8)


def answer(data, law, prior=None):
    result = run_study(plain.request(data, law, prior, sampler={"target_ess": 1000}))
    found = result.model_dump(exclude={"provenance": True, "data_summary": {"returns_at", "stop_time"}})
    # Only a chart has cohorts to compare.
    return found | {"warnings": [warning for warning in found["warnings"] if warning["code"] != "cohorts_differ"]}


def observations(rows, status, unit=1.0):
    return [{"time": time * unit, "status": status, "count": count} for time, count in rows]


@quickly
@given(failed, working, laws, st.randoms(use_true_random=False))
def test_a_count_of_k_equals_k_rows_in_any_order(failures, suspensions, law, random):
    one_by_one = [[time for time, count in rows for _ in range(count)] for rows in (failures, suspensions)]
    for times in one_by_one:
        random.shuffle(times)
    by_count = observations(suspensions, "suspended") + observations(failures, "failed")
    assert answer({"failures": one_by_one[0], "suspensions": one_by_one[1]}, law) == answer(
        {"observations": by_count}, law
    )


@quickly
@given(failed, working, working, laws, st.floats(-6, 12), st.booleans())
def test_the_unit_of_time_does_not_matter(failures, suspensions, inspected, law, power, with_prior):
    def in_unit(unit):
        rows = observations(failures, "failed", unit) + observations(suspensions, "suspended", unit)
        rows += [row | {"after": row["time"] / 3} for row in observations(inspected, "failed_by", unit)]
        prior = {"life": {"fraction": 0.2, "low": 2 * unit, "high": 60 * unit}} if with_prior else None
        found = answer({"observations": rows}, law, prior)
        outcomes = [found[name] for name in ("optimum", "alternative", "standard")]
        times = [outcome[name] for outcome in outcomes for name in ("w1", "w2")]
        times += [quantile[name] for quantile in found["life_quantiles"] for name in ("time", "low", "high")]
        money = [outcome[name] for outcome in outcomes for name in ("utility_per_unit", "payout_per_unit")]
        return [*np.divide(times, unit), *money], [warning["code"] for warning in found["warnings"]]

    (figures, warnings), (scaled_figures, scaled_warnings) = in_unit(1.0), in_unit(10**power)
    assert scaled_figures == pytest.approx(figures, rel=1e-5)
    assert scaled_warnings == warnings


@quickly
@given(st.lists(st.lists(st.integers(1, 9), min_size=2, max_size=5), min_size=1, max_size=4), laws, st.booleans())
def test_a_chart_equals_its_observations(returns, law, at_period_end):
    rows = []
    for cohort in returns:
        rows.append({"time": 3 * len(cohort), "status": "suspended", "count": 200 - sum(cohort)})
        for period, count in enumerate(cohort):
            how = {"status": "failed"} if at_period_end else {"status": "failed_by", "after": 3 * period}
            rows.append({"time": 3 * period + 3, "count": count} | how)
    chart = {
        "cohorts": [{"shipped": 200, "returns": cohort} for cohort in returns],
        "period_length": 3,
        "returns_at": "period_end" if at_period_end else "interval",
    }
    assert answer(chart, law) == answer({"observations": rows}, law)


def test_a_test_plan_equals_its_failures_and_survivors():
    planned = {"failures": [4, 9, 15], "test_plan": {"units": 5, "max_time": 20}}
    assert answer(planned, "weibull") == answer({"failures": [4, 9, 15], "suspensions": [20, 20]}, "weibull")


@pytest.mark.parametrize("law", ["lognormal", "weibull"])
def test_a_suspension_at_zero_adds_nothing(law):
    data = {"failures": [4, 9, 15], "suspensions": [20]}
    assert answer(data, law)["optimum"] == answer(data | {"suspensions": [0, 20, 0]}, law)["optimum"]
