"""A study on a close's curves, against closed forms and simulated units."""

import html
import json

import numpy as np
import pytest
from scipy import integrate

from tests.warranty import curves, plain
from tests.warranty.liability.test_reserve_and_forecast import assert_is_quantile
from warranty import InputError, Study, StudyError, StudyRequest, run_study
from warranty.inference.predictive import Predictive
from warranty.pricing.what_if import what_if
from warranty.report.life_curve import life_curve
from warranty.report.summary import summarise_varied
from warranty.schema.request import Terms, Variation
from warranty.schema.summary import SummaryRequest
from warranty.study.run import analyse
from warranty.study.vary import vary


def cost_by(age):
    return curves.by_mode(age) @ curves.COSTS


def drawn_costs(rng, runs=200_000):
    """The cost up to each age, under curves drawn as the block says: (runs, ages)."""
    block = curves.curves()
    spreads = np.array([spread["cost"] for spread in block["spreads"]])
    factors = np.exp(rng.normal(size=(runs, len(spreads))) @ spreads - (spreads**2).sum(axis=0) / 2)
    return dict(zip(curves.AGES, np.cumsum(np.diff(block["cost"], prepend=0) * factors, axis=1).T, strict=True))


def test_a_free_warranty_pays_the_curves_cost_and_late_claims_are_dear():
    study = Study(curves.request())
    today, longer = study.result.standard, study.quote(36)
    assert (today.payout_per_unit, longer.payout_per_unit) == pytest.approx(cost_by([24, 36]), rel=1e-12)
    assert longer.claims_per_unit == pytest.approx(curves.by_mode(36).sum())
    assert longer.extra_payout == pytest.approx(cost_by(36) - cost_by(24))
    assert longer.break_even_lift == pytest.approx((180 - cost_by(24)) / (180 - cost_by(36)) - 1)
    assert (today.extra_payout, today.extra_payout_high, today.break_even_high, today.lift) == (0, 0, 0, 0)
    assert study.quote(40).payout_per_unit == pytest.approx(cost_by(40), rel=1e-3)


@pytest.mark.parametrize("shape", [None, 0.2])
def test_a_pro_rata_warranty_pays_its_share_of_each_ages_cost(shape):
    def rate(age):
        return (curves.by_mode(age) * curves.SHAPES / age) @ curves.COSTS

    quoted = Study(curves.request()).quote(12, 48, rebate_shape=shape, handling_cost=7)
    rebates = integrate.quad(lambda age: plain.share(age, 12, 48, shape) * rate(age), 12, 48)[0]
    assert quoted.payout_per_unit == pytest.approx(cost_by(12) + rebates + 7 * curves.by_mode(48).sum(), rel=1e-3)


def test_the_ranges_are_those_of_the_spreads():
    drawn, found = drawn_costs(np.random.default_rng(0)), run_study(curves.request()).usual_lengths
    assert [row.length for row in found] == [12, 18, 24, 36, 48, 60]
    for row in found[:5]:
        extra, kept = drawn[row.length] - drawn[24], 180 - drawn[row.length]
        ends = np.quantile([extra, np.where(kept > 0, extra / kept, np.inf)], [0.025, 0.975], axis=1).T
        assert (row.extra_payout_low, row.extra_payout_high) == pytest.approx(ends[0], rel=0.02)
        assert (row.break_even_low, row.break_even_high) == pytest.approx(ends[1], rel=0.04)
    assert np.mean(drawn[60] > 180) > 0.025
    assert (found[-1].break_even_lift > found[-1].break_even_low > 0, found[-1].break_even_high) == (True, None)


@pytest.mark.parametrize("units", [30, 3000])
def test_the_reserve_allows_for_the_curves_the_count_and_each_claims_cost(units):
    rng, block, runs = np.random.default_rng(1), curves.curves(), 40_000
    claims, cost = (np.diff(block[name], prepend=0)[:12] for name in ("claims", "cost"))
    level, prices = np.exp(rng.normal(size=(2, runs, 1)) * [[[0.1]], [[0.05]]] - [[[0.005]], [[0.00125]]])
    totals = (rng.gamma(rng.poisson(units * claims * level) / 1.2**2) * 1.2**2 * prices * cost / claims).sum(axis=1)
    reserve = Study(curves.request()).quote(24, units_sold=units).reserve
    assert_is_quantile(reserve, totals, 0.95, slack=0.03 * reserve)


def test_claims_per_unit_can_pass_one():
    study = Study(curves.request(40 * curves.IN_TWO_YEARS, price=6000))
    today = study.result.standard
    assert (today.claims_per_unit, today.claim_probability) == pytest.approx((2.72, 1 - np.exp(-2.72)))
    assert today.payout_per_unit == pytest.approx(40 * cost_by(24))
    assert study.result.optimum.w2 > study.result.life_quantiles[3].time


def test_the_closes_provision_and_forecast_come_back_exactly():
    body = curves.request()
    own = StudyRequest.model_validate(body).curves.claim_cost
    for result in (run_study(body), run_study(json.loads(json.dumps(curves.request(claim_cost=own))))):
        assert result.provision.model_dump() == curves.OWED["provision"]
        assert result.forecast_total.model_dump() == curves.OWED["forecast_total"]
        assert [period.model_dump(exclude={"period"}) for period in result.forecast] == curves.OWED["forecast"]


def test_a_claim_cost_is_the_mean_within_cover_and_scales_every_age_and_the_provision():
    request = StudyRequest.model_validate(curves.request())
    analysis, dearer = analyse(request), curves.request(claim_cost=300, handling_cost=10)
    times = 300 * curves.by_mode(24).sum() / cost_by(24)
    alone = run_study(dearer)
    assert alone.standard.payout_per_unit == pytest.approx(310 * curves.by_mode(24).sum())
    assert alone.usual_lengths[3].payout_per_unit == pytest.approx(times * cost_by(36) + 10 * curves.by_mode(36).sum())
    assert alone.provision.cost == pytest.approx(times * 23_456.7 + 10 * 90.3)
    _, varied = vary(request, analysis.result, analysis.predictive, Variation(economics=dearer["economics"]))
    assert varied.model_dump(exclude={"provenance"}) == alone.model_dump(exclude={"provenance"})


def test_shipments_add_their_claims_to_the_forecast_and_not_to_the_provision():
    result = run_study(curves.request() | {"forecast": {"periods": 2, "shipments": [1000, 500]}})
    half, more = np.diff(curves.by_mode([0, 0.5, 1.5]).sum(axis=1))
    added = [period.expected - 9.1 for period in result.forecast]
    assert added == pytest.approx([1000 * half, 1000 * more + 500 * half], rel=0.01)
    assert result.forecast_total.expected == pytest.approx(18.2 + sum(added))
    assert result.forecast_total.high > 29 + sum(added)
    assert result.provision.cost == 23_456.7


def test_every_field_of_the_result_is_meaningful():
    analysis = analyse(request := StudyRequest.model_validate(curves.request(np.array([0, 0, 0.05]))))
    result = analysis.result
    assert result.data_summary.model_dump(exclude_none=True) == {
        "units": 5000,
        "failures": 240,
        "suspensions": 4760,
        "oldest_age": 24,
    }
    assert [shape.median for shape in result.fits[0].parameters] == pytest.approx([2.8] * 6, rel=0.04)
    for quantile in result.life_quantiles:
        assert quantile.time == pytest.approx(24 * (-np.log1p(-quantile.fraction) / 0.05) ** (1 / 2.8), rel=2e-3)
        assert quantile.low < quantile.time < quantile.high
    # Within the data, only the level is in doubt.
    first = result.life_quantiles[0]
    assert first.high / first.low == pytest.approx(np.exp(2 * 1.96 * 0.1 / 2.8), rel=0.005)
    curve = life_curve(request, result, analysis.predictive)
    assert len(curve.seen) == 8
    assert all(point.low <= point.share <= point.high <= 1 for point in curve.fitted)


def test_the_stored_law_gives_the_same_what_if_and_a_report_is_written(tmp_path):
    study = Study(curves.request(units_sold=500))
    stored = Predictive.from_bytes(analyse(study.request).predictive.to_bytes())
    answer = what_if(Terms.of(study.request), stored)
    assert answer == study.what_if()
    assert answer.optimum.w2 == pytest.approx(study.result.optimum.w2, rel=1e-6)
    lengths = [entry.optimum.w2 for entry in answer.sensitivity]
    assert lengths[2] > answer.optimum.w2 > lengths[3]
    assert lengths[4] < answer.optimum.w2 < lengths[5]
    study.write_report(tmp_path / "report.html")
    assert "23,457" in (tmp_path / "report.html").read_text()


def test_named_warranties_and_the_date_reach_the_result_the_report_and_the_summary(tmp_path):
    study = Study(curves.request() | {"as_of": "2025-12-31", "quotes": [{"w1": 12, "w2": 36}]})
    assert study.result.quotes == [study.quote(12, 36)]
    asked = SummaryRequest(offer=study.request.quotes[0])
    summary = summarise_varied(study.request, study.result, analyse(study.request).predictive, asked)
    study.write_report(tmp_path / "report.html")
    report = html.unescape((tmp_path / "report.html").read_text())
    assert f"{summary.offer.words}.</strong> {summary.offer.text}" in report
    assert "on records up to <time>2025-12-31" in report
    assert summary.claim_cost == pytest.approx(cost_by(24) / curves.by_mode(24).sum())
    inputs = {each.label: each.value for each in summary.inputs}
    assert (inputs["Unit cost"], inputs["Records up to"]) == ("420.00", "2025-12-31")


def test_a_request_reads_back_from_its_own_json_with_or_without_data():
    for data in ({}, {"data": {"cohorts": [{"shipped": 10, "returns": [0, 0]}]}}):
        request = StudyRequest.model_validate(curves.request() | data)
        for text in (request.model_dump_json(), request.model_dump_json(exclude_defaults=True)):
            assert StudyRequest.model_validate(json.loads(text)).model_dump() == request.model_dump()
    assert run_study(request).data_summary.units == 10


@pytest.mark.parametrize(
    ("blocks", "own", "pointer"),
    [
        ({"model": {"distribution": "weibull"}}, {}, "/model"),
        ({"forecast": {"periods": 3}}, {}, "/forecast/periods"),
        ({"forecast": {"periods": 2, "discount_rate": 0.01}}, {}, "/forecast/discount_rate"),
        ({"forecast": {"periods": 2, "warranty_length": 12}}, {}, "/forecast/warranty_length"),
        ({"objective": "published"}, {}, "/economics/scale_with_sales"),
        ({"curves": None, "data": {}}, {}, "/data"),
        ({}, {"owed": None}, "/forecast"),
        ({}, {"ages": curves.AGES[::-1].tolist()}, "/curves/ages/1"),
        ({}, {"cost": [1.0]}, "/curves/cost"),
        ({}, {"claims": [1.0] + [0.5] * 20}, "/curves/claims/1"),
        ({}, {"cost": [0.0] * 20 + [5.0]}, "/curves/cost"),
        ({}, {"claims": [0.0] * 21}, "/curves/claims"),
        ({}, {"spreads": [{"claims": [0.1], "cost": [0.1]}]}, "/curves/spreads/0/claims"),
    ],
)
def test_what_would_be_misread_or_ignored_is_refused(blocks, own, pointer):
    with pytest.raises(InputError) as refused:
        Study(curves.request() | {"curves": curves.curves() | own} | blocks)
    assert [error.pointer for error in refused.value.errors] == [pointer]


def test_the_published_objective_can_be_tried_but_not_scaled():
    study = Study(curves.request())
    assert study.what_if(objective="published").optimum.w2 == pytest.approx(study.result.alternative.w2, rel=1e-6)
    with pytest.raises(StudyError, match="full_cost"):
        study.what_if(objective="published", scale_with_sales=True)


@pytest.mark.parametrize("seed", range(12))
def test_wild_curves_end_in_finite_figures(seed):
    rng = np.random.default_rng(seed)
    count, (unit, rate, cost) = rng.integers(1, 8), 10 ** rng.uniform(-8, 8, 3)

    def rising(size, flat):
        return np.cumsum(size * 10 ** rng.uniform(-3, 3, count) * (rng.random(count) >= flat * np.arange(count)))

    block = {"ages": rising(unit, 0), "claims": rising(rate, 0.2), "cost": rising(cost * (seed % 4 > 0), 0.2)}
    spreads = [{name: rng.normal(0, seed, count).tolist() for name in ("claims", "cost")} for _ in range(seed % 3)]
    body = curves.request(standard_warranty=unit, units_sold=10 ** (seed % 6), claim_cost=[None, 5][seed % 2])
    body["curves"] = {name: values.tolist() for name, values in block.items()} | {"spreads": spreads, "oldest_age": 0}
    study = Study(body | {"forecast": None})
    answers = study.result, study.what_if(), study.quote(0, 1e30)
    json.dumps([answer.model_dump() for answer in answers], allow_nan=False)
    assert 0 <= study.result.optimum.w1 <= study.result.optimum.w2 <= block["ages"][-1]
