"""Cover, lags and late entry: in the table, the likelihood, the data's own estimate and the warnings."""

import math
import re

import numpy as np
import pytest
from scipy import stats

from checks import field_life, simulated
from tests.reference import load_study
from tests.warranty import plain
from warranty import StudyRequest, run_study
from warranty.data.cohort_rates import worst_cohort
from warranty.data.cover_end import age_where_returns_stop
from warranty.data.table import tabulate
from warranty.inference.flexible.posterior import FlexiblePosterior
from warranty.inference.goodness import misfit
from warranty.inference.likelihood import Likelihood
from warranty.inference.location_scale.laws import LAWS, LocationScale
from warranty.report.life_curve import returned_by, seen_in
from warranty.report.nonparametric import estimate_failed
from warranty.schema.life_data import Cohort, LifeData

INF = math.inf
ALL_LAWS = ["lognormal", "weibull", "loglogistic", "exponential", "rayleigh", "auto", "flexible"]
WEIBULL, LIFE = LocationScale(LAWS["weibull"], np.log([9.0]), np.array([0.5])), stats.weibull_min(2, scale=9)


def table_of(data):
    return tabulate(LifeData.model_validate(data))


def rows_in(data):
    table = table_of(data)
    return set(zip(table.low.tolist(), table.high.tolist(), table.count.tolist(), strict=True))


def warnings_of(data, law="weibull", **blocks):
    return {found.code: found.message for found in run_study(plain.request(data, law, **blocks)).warnings}


def test_no_row_speaks_of_an_age_past_cover():
    between = [{"status": "failed_by", "after": after, "time": time} for after, time in ((8, 15), (10, 15))]
    data = {"failures": [4, 10, 11], "suspensions": [7, 30], "observations": between, "covered_until": 10}
    assert rows_in(data) == {(4, 4, 1), (10, 10, 1), (7, INF, 1), (10, INF, 3), (8, 10, 1)}
    assert "2 claims were made after cover ended at 10" in warnings_of(data)["claims_after_cover"]


def test_cover_that_ends_with_a_period_is_not_undone_by_rounding():
    chart = {"cohorts": [{"shipped": 90, "returns": [1, 1, 1, 1]}], "period_length": 0.7, "covered_until": 2.1}
    assert (table_of(chart).failures, table_of(chart).oldest_age) == (3, pytest.approx(2.1))
    assert (2, 2, 1) in rows_in(chart | {"covered_until": 2, "returns_at": "period_end"})


def test_the_likelihood_under_lags_is_the_sum_over_each_lag():
    sales, waiting = [0.2, 0.5, 0.3], 0.8 / (0.8 + 2)
    cohorts = [{"shipped": 500, "returns": [1, 4, 9, 0, 6, 2]}, {"shipped": 300, "returns": [2, 3]}]
    data = {"cohorts": cohorts, "period_length": 2, "covered_until": 5}
    delay = np.convolve(sales, (1 - waiting) * waiting ** np.arange(99))

    def recorded(periods):
        return sum(delay[late] * LIFE.cdf(min(2 * (periods - late), 5)) for late in range(periods))

    expected = 0
    for cohort in cohorts:
        expected += sum(count * math.log(recorded(i + 1) - recorded(i)) for i, count in enumerate(cohort["returns"]))
        expected += (cohort["shipped"] - sum(cohort["returns"])) * math.log(1 - recorded(len(cohort["returns"])))
    table = table_of(data | {"sales_lag": {"shares": sales}, "reporting_lag": {"mean": 0.8}})
    assert Likelihood.of(table)(WEIBULL)[0] == pytest.approx(expected, rel=1e-10)


def test_a_return_later_than_cover_and_the_longest_lag_is_goodwill():
    data = {
        "cohorts": [{"shipped": 900, "returns": [3, 5, 4, 2]}],
        "covered_until": 2,
        "sales_lag": {"shares": [0.5, 0.5]},
    }
    assert (table_of(data).failures, table_of(data).oldest_age) == (12, 2)
    assert "2 claims were" in warnings_of(data)["claims_after_cover"]


def test_a_lag_of_one_whole_period_is_a_chart_that_is_one_period_shorter():
    shorter = {"cohorts": [{"shipped": 900, "returns": [3, 5, 9]}, {"shipped": 700, "returns": [2]}]}
    lagged = {"cohorts": [cohort | {"returns": [0, *cohort["returns"]]} for cohort in shorter["cohorts"]]}
    one, other = (
        FlexiblePosterior.of(table_of(data)) for data in (shorter, lagged | {"sales_lag": {"shares": [0, 1]}})
    )
    assert (other.first_knot, other.knots) == pytest.approx((one.first_knot, one.knots))
    points = np.random.default_rng(0).uniform([0.5] + [-6] * one.knots, [2] + [-3] * one.knots, (20, one.knots + 1)).T
    assert other(points) == pytest.approx(one(points), rel=1e-10)


def test_late_entry_divides_by_the_chance_of_surviving_to_it_within_cover():
    rows = [
        {"time": 7, "status": "failed", "entered": 3, "count": 2},
        {"time": 30, "status": "suspended", "entered": 12},
    ]
    expected = 2 * (LIFE.logpdf(7) + math.log(7) - LIFE.logsf(3))
    assert Likelihood.of(table_of({"observations": rows, "covered_until": 10}))(WEIBULL)[0] == pytest.approx(expected)


@pytest.mark.parametrize("law", ALL_LAWS)
@pytest.mark.parametrize("name", ["field-lags", "field-entered-late", "field-cover-mid-period"])
def test_every_law_fits_them(name, law):
    request = load_study(name)["request"] | {"model": {"distribution": law}, "sampler": {"target_ess": 1000}}
    result = run_study(StudyRequest.model_validate(request | {"forecast": {"periods": 2}}))
    assert "not_converged" not in [found.code for found in result.warnings]
    assert result.forecast_total.low <= result.forecast_total.expected <= result.forecast_total.high


@pytest.mark.parametrize("law", ["lognormal", "weibull", "flexible"])
def test_units_that_all_enter_late_give_the_true_hazard(law):
    rng = np.random.default_rng(0)
    entries = rng.uniform(5, 25, 3000)
    data = plain.entered_late(
        plain.simulate(law.replace("flexible", "weibull"), 3000, 3.2, 0.4, rng), entries, entries + 10
    )
    fits, predictive = plain.fitted(plain.request(data, law))
    truth = np.diff(plain.STANDARD[law.replace("flexible", "weibull")].logsf((np.log([10, 25]) - 3.2) / 0.4))
    assert np.diff(fits[0].typical().log_survival(np.log([10, 25]))[:, 0]) == pytest.approx(truth, rel=0.1)
    seen = seen_in(table_of(data), predictive)
    assert np.interp(25, seen.ages, seen.failed) == pytest.approx(predictive.table.cdf(np.array([25.0]))[0], abs=0.03)


def test_the_datas_own_estimate_counts_a_unit_only_while_it_is_watched():
    rows = [(2, "failed", 0), (5, "failed", 3), (6, "suspended", 0), (8, "failed", 5.5), (9, "suspended", 1)]
    seen = estimate_failed(table_of({"observations": [{"time": t, "status": s, "entered": e} for t, s, e in rows]}))
    assert 1 - seen.failed == pytest.approx(np.cumprod([2 / 3, 2 / 3, 1 / 2]))


def test_the_plot_holds_lagged_data_against_g_and_not_f():
    request = StudyRequest.model_validate(load_study("field-lags")["request"])
    table, (_, predictive) = tabulate(request.data), plain.fitted(request)
    seen, (ages, returned) = seen_in(table, predictive), returned_by(table, table.lags, predictive)
    assert seen.failed[5:] == pytest.approx(np.interp(seen.ages, ages, returned)[5:], rel=0.1)
    assert np.all(seen.failed[5:] < 0.8 * predictive.table.cdf(seen.ages)[5:])


def test_the_forecast_holds_on_fleets_with_lags_and_an_end_of_cover():
    assert min(field_life.coverage("Weibull, shape 2.5", "weibull", 40, target_ess=500)) >= 0.85


def test_returns_that_stop_dead_name_the_age_and_the_field():
    data = load_study("field-cover-ended")["request"]["data"]
    assert not {"cover_ended", "poor_fit", "cohorts_differ"} & set(warnings_of(data))
    del data["covered_until"]
    assert re.search(r"about 12 time units.*data\.covered_until to 12", warnings_of(data)["cover_ended"])
    data["cohorts"][0]["returns"][16] = data["cohorts"][3]["returns"][13] = 1
    assert age_where_returns_stop(table_of(data)) == 12


def test_cover_that_ends_is_found_among_exact_ages_and_behind_a_lag():
    rng = np.random.default_rng(0)
    lives, ages = rng.exponential(5000, 3000), rng.uniform(0, 900, 3000)
    assert age_where_returns_stop(table_of(plain.censored(np.where(lives < 365, lives, INF), ages))) == pytest.approx(
        365, abs=15
    )
    fleet = simulated.fleet(simulated.TRUTHS["Weibull, shape 1.1"], 24, 1000, rng, rng.integers(0, 2, 24_000))
    assert age_where_returns_stop(table_of({"cohorts": fleet.chart(24, 12), "sales_lag": {"shares": [0.5, 0.5]}})) == 12


@pytest.mark.parametrize("truth", simulated.TRUTHS)
def test_returns_that_go_on_or_fade_are_not_taken_for_an_end_of_cover(truth):
    rng = np.random.default_rng(0)
    charts = [simulated.fleet(simulated.TRUTHS[truth], 24, units, rng).chart(24) for units in [30, 300] * 20]
    assert sum(age_where_returns_stop(table_of({"cohorts": cohorts})) is not None for cohorts in charts) <= 1


def random_cohorts(rng, units, factors):
    chances = 0.002 * np.arange(1, len(factors) + 1) ** 0.5
    return [
        Cohort(
            shipped=units, returns=rng.multinomial(units, [*chances[: len(factors) - place] * factor, 0])[:-1].tolist()
        )
        for place, factor in enumerate(factors)
    ]


@pytest.mark.parametrize(("units", "periods"), [(30, 12), (400, 3), (3000, 24)])
def test_cohorts_differ_raises_at_most_5_percent_false_alarms(units, periods):
    rng = np.random.default_rng(0)
    assert sum(worst_cohort(random_cohorts(rng, units, np.ones(periods))) is not None for _ in range(400)) <= 20


def test_cohorts_differ_names_the_worst():
    cohorts = random_cohorts(np.random.default_rng(0), 2000, [1, 1, 1, 1, 2, 1, 1, 1, 1, 1])
    message = warnings_of({"cohorts": [cohort.model_dump() for cohort in cohorts]})["cohorts_differ"]
    assert f"number 5 of 10, with {sum(cohorts[4].returns)} returns" in message


EARLY = [0.3, 0.7, 1.1, 2, 3, 4.5, 6, 8, 11, 15, 19, 26, 33, 42, 55, 70, 95, 130, 210, 340]


@pytest.mark.parametrize("law", ["weibull", "lognormal", "auto"])
def test_early_failures_that_stop_are_a_poor_fit_whose_cure_is_the_flexible_law(law):
    data = {"failures": EARLY, "observations": [{"time": 2000, "status": "suspended", "count": 3000}]}
    found = warnings_of(data, law)
    assert "flexible" in found["poor_fit"]
    assert "cover_ended" not in found
    assert "poor_fit" not in warnings_of(data, "flexible")


@pytest.mark.parametrize("way", ["lags", "late entry"])
def test_poor_fit_allows_for_them(way):
    rng, alarms, wrong = np.random.default_rng(0), 0, 0
    for _ in range(100):
        if way == "lags":
            fleet = simulated.fleet(lambda t: (t / 9) ** 2, 10, 60, rng, rng.choice(3, 600, p=[0.2, 0.5, 0.3]))
            data = {"cohorts": fleet.chart(10, 6), "covered_until": 6, "sales_lag": {"shares": [0.2, 0.5, 0.3]}}
            naive = {"cohorts": data["cohorts"]}
        else:
            data = plain.entered_late(LIFE.rvs(600, random_state=rng), entries := rng.uniform(0, 9, 600), entries + 4)
            naive = {"observations": [row | {"entered": 0} for row in data["observations"]]}
        alarms += misfit(table_of(data), WEIBULL) is not None
        wrong += misfit(table_of(naive), WEIBULL) is not None
    assert (alarms <= 7, wrong) == (True, 100)


def test_far_beyond_data_is_past_three_times_the_oldest_age():
    data = {"cohorts": [{"shipped": 9000, "returns": [3, 4, 2, 5]}]}
    for most, warned in ((12, False), (12.1, True)):
        assert ("far_beyond_data" in warnings_of(data, policy={"max_length": most})) == warned
