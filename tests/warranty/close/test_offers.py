"""A close's offers, and the studies that open them."""

import json

import pytest

from harness.firm import Firm
from harness.ledgers import close_request
from warranty import StudyRequest, run_study
from warranty.close.offers import people_terms, study_on_curves
from warranty.close.run import analyse_close, run_close
from warranty.schema.close_request import CloseRequest
from warranty.schema.close_result import CloseResult

PRICES = {"price": 600, "unit_cost": 420}


@pytest.fixture(scope="module")
def closed():
    body, _ = close_request(Firm(launches=(0, 0, 12, 20, 20)), 1, currency="EUR", discount_rate=0.004, periods=6)
    figures = [PRICES, {"price": 400, "unit_cost": 420}, {"price": 600}, {}, PRICES | {"cover": 48}]
    body["products"] = [product | own for product, own in zip(body["products"], figures, strict=True)]
    body["products"].append({"name": "Next year's", "cover": 24} | PRICES)
    body["findings"] = [{"code": "check_reading", "message": "Odd dates.", "product": "Model 01"}]
    return analyse_close(CloseRequest.model_validate(body | {"offer": {"sales_lift": {"length": 48, "lift": 0.2}}}))


def test_a_saved_study_gives_the_closes_own_offer_provision_and_forecast(closed):
    saved = json.loads(closed.result.model_dump_json(exclude_none=True))
    product = CloseResult.model_validate(saved).products[0]
    result = run_study(saved["products"][0]["study"])
    assert (result.optimum, result.usual_lengths) == (product.offer.optimum, product.offer.usual_lengths)
    assert result.standard.payout_per_unit == pytest.approx(product.payout_per_unit, rel=1e-12)
    assert result.standard.payout_high == pytest.approx(product.payout_high, rel=1e-12)
    assert dict(result.provision).items() < dict(product.provision).items()
    assert [dict(period) for period in result.forecast] == [
        period.model_dump(exclude={"month"}) for period in product.forecast
    ]
    assert result.forecast_total == product.forecast_total
    assert (result.data_summary.units, result.data_summary.failures) == (product.units, product.claims)
    assert "Odd dates." in [finding.message for finding in result.findings]
    assert not product.offer.lift_is_assumed


def test_a_product_with_no_offer_keeps_its_provision_and_says_why(closed):
    _, below_cost, no_cost, no_price, longest, _ = products = closed.result.products
    assert "no margin" in below_cost.no_offer.plain
    assert "Give the unit cost" in no_cost.no_offer.plain
    assert "today's 48" in longest.no_offer.plain
    assert no_price.no_offer is None
    assert all(each.provision.cost > 0 and each.offer is each.study is None for each in products[1:5])


def test_a_product_with_no_sale_yet_has_an_offer_with_a_wider_range(closed):
    old, *_, new = closed.result.products
    assert [warning.code for warning in new.offer.warnings] == ["few_failures"]
    assert new.payout_high / new.payout_low > 1.3 * old.payout_high / old.payout_low
    assert run_study(new.study).provision.cost == 0
    assert "Odd dates." not in [finding.message for finding in new.study.findings]


def test_the_claims_seen_lie_along_the_curve(closed):
    curves = closed.curves["Model 02"]
    assert len(curves.seen) > 8
    assert curves.seen[-1] == pytest.approx(curves.claims[len(curves.seen) - 1], rel=0.15)


def test_the_offer_is_the_same_in_years(closed):
    def studied(months, **figures):
        blocks, _ = study_on_curves(closed.curves["Model 01"], PRICES | figures, months)
        return run_study(StudyRequest.model_validate(blocks))

    months, years = studied(1, today=24), studied(12, today=2, time_unit="years")
    assert 12 * years.optimum.w2 == pytest.approx(months.optimum.w2)
    assert years.provision == months.provision
    assert [row.length for row in years.usual_lengths] == [1, 1.5, 2, 3, 4, 5]
    assert years.usual_lengths[3].break_even_high == pytest.approx(months.usual_lengths[3].break_even_high)
    assert studied(1, today=24, periods=0).provision is None


def test_peoples_defaults_are_said_and_give_way_to_what_is_given():
    figures = PRICES | {"today": 24, "seed": 3, "step": None}
    blocks, assumed = people_terms(figures, 10, [5, 1])
    goodwill = {"dissatisfaction_free": 0, "dissatisfaction_pro_rata": 0}
    assert blocks == {
        "economics": PRICES | goodwill | {"standard_warranty": 24, "scale_with_sales": True},
        "policy": {"step": 1, "max_length": 30, "rebate": "linear"},
        "objective": "full_cost",
    }
    assert [each.about for each in assumed] == ["sales_lift", "dissatisfaction_free", "objective", "step", "max_length"]
    given = {"objective": "published", "benefit_ratio": 0.8, "dissatisfaction_free": 0.1, "step": 6, "max_length": 60}
    blocks, assumed = people_terms(figures | given, 10, [1])
    assert (assumed, blocks["economics"]["scale_with_sales"], blocks["policy"]["step"]) == ([], False, 6)


@pytest.mark.system
@pytest.mark.parametrize("habits", [{}, {"shapes": (1, 1, 1), "costs": (190, 190, 190)}], ids=["wear", "steady"])
def test_on_clean_firms_fewer_than_one_established_product_in_five_has_a_warning(habits):
    warned = []
    for seed, prices in enumerate([PRICES, {"price": 240, "unit_cost": 120}, {"price": 1200, "unit_cost": 700}]):
        body, _ = close_request(Firm(launches=(0,) * 8 + (14, 32), bad_month=None, **habits), seed)
        result = run_close(body | {"products": [product | prices for product in body["products"]]})
        for product in result.products[:8]:
            doubts = [finding for finding in product.study.findings if finding.code != "assumed"]
            warned.append(bool(product.offer.warnings or doubts))
    assert sum(warned) < len(warned) / 5
