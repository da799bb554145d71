"""Drafts on the curves of a close, against the close itself."""

import numpy as np
import pytest

from warranty import InputError, Study, draft_request, read_life_data, run_close, run_study
from warranty.advice.close_draft import draft_close
from warranty.advice.close_schema import CloseFigures, CloseReading
from warranty.advice.closing import monthly_shipments
from warranty.advice.schema import SharedFigures
from warranty.catalogue.drafts import draft_catalogue
from warranty.catalogue.schema import ExportData
from warranty.files import ReadOptions, read_ledger
from warranty.schema.price import Price

pytestmark = pytest.mark.filterwarnings("ignore:products_pooled")

MONEY = {"price": 240, "unit_cost": 120, "today": 12}
LIFE = {"fraction": 0.1, "low": 60, "high": 120}
QUARTERS = b"Quarter,Shipped,2025 Q1,2025 Q2,2025 Q3\n2025 Q1,900,4,9,15\n2025 Q2,800,,3,8\n2025 Q3,950,,,5\n"


def export():
    """A and B claim alike through 2025. Young was first sold in December, and has no claim."""
    random = np.random.default_rng(1)
    sales = [("month", "product", "family", "units_sold"), ("2025-12", "Young", "Small", 100)]
    claims = [("product", "sold", "claim_date", "cost")]
    for name, family in (("A", "Small"), ("B", "Large")):
        for month in range(1, 13):
            sales.append((f"2025-{month:02}", name, family, 400))
            for later in np.repeat(range(month, 13), random.poisson(1, 13 - month)):
                claims.append((name, f"2025-{month:02}-10", f"2025-{later:02}-20", round(random.gamma(8, 10), 2)))
    return sales, claims


def read(**options):
    sales, claims = export()
    return read_life_data(sales, claims=claims, as_of="2025-12-31", **options)


def catalogue(prices, **shared):
    reading = ExportData.model_validate_json(read(by_product=True).to_json())
    return draft_catalogue(reading, [Price(**MONEY | price) for price in prices], SharedFigures(**shared))


def close(prices=(), **figures):
    reading = CloseReading.model_validate(dict(read()))
    request = draft_close(reading, CloseFigures(**figures), [Price(**MONEY | price) for price in prices]).request
    return {product.name: product for product in run_close(request).products}


def figures_of(request):
    result = run_study(request)
    return result.provision.cost, result.provision.high, result.optimum.w2, result.optimum.payout_per_unit


def as_closed(product):
    offer = product.offer.optimum
    return product.provision.cost, product.provision.high, offer.w2, offer.payout_per_unit


@pytest.fixture(scope="module")
def drafted():
    return draft_request(read(product="a"), **MONEY)


def test_one_product_gets_the_closes_provision_and_offer(drafted):
    assert figures_of(drafted.request) == as_closed(close(**MONEY)["A"])
    assert drafted.request.economics.scale_with_sales
    said = {default.figure: default.plain for default in drafted.defaults}
    assert "2 other products is taken to be 12 months too" in said["prices"]
    assert "no goodwill" in said["dissatisfaction_free"]


def test_a_catalogue_is_a_view_of_the_close_and_keeps_every_provision():
    prices = [{"product": "A"}, {"product": "B", "price": 100}, {"product": "New", "family": "Small"}]
    drafts, closed = catalogue(prices), close(prices)

    assert {each.name: figures_of(each) for each in drafts.studies} == {n: as_closed(closed[n]) for n in ("A", "New")}
    assert [(row.name, row.error_code, row.provision) for row in drafts.refused] == [
        ("B", "invalid_request", closed["B"].provision.cost),
        ("Young", "no_price", closed["Young"].provision.cost),
    ]


def test_a_product_with_no_claim_gets_an_offer_with_a_wider_range(drafted):
    young, known = (Study(each).result.standard for each in (draft_request(read(product="Young"), **MONEY), drafted))
    assert young.payout_low < known.payout_per_unit < young.payout_high
    assert young.payout_high / young.payout_low > 1.5 * known.payout_high / known.payout_low


def test_a_price_list_gives_the_other_products_warranties():
    prices = b"product,price,unit_cost,today\nB,240,120,6\nYoung,240,120,12\n"
    request = draft_request(read(product="A"), prices=prices, **MONEY).request
    assert figures_of(request) == as_closed(
        close([{"product": "A"}, {"product": "B", "today": 6}, {"product": "Young"}])["A"]
    )


@pytest.mark.parametrize("law", [{}, {"distribution": "weibull"}])
def test_typing_the_documented_defaults_changes_no_figure(law):
    typed = {"sales_lag": 0.5, "covered_until": 12, "periods": 12, "step": 1, "dissatisfaction_free": 0}
    left_out, given = (draft_request(read(product="A"), **MONEY | law | each).request for each in ({}, typed))
    assert given.model_dump(exclude={"findings"}) == left_out.model_dump(exclude={"findings"})


def test_a_belief_about_life_rescues_only_the_products_that_need_it():
    prices = [{"product": name} for name in ("A", "B", "Young")]
    on_curves = {request.name: bool(request.curves) for request in catalogue(prices, life=LIFE).studies}
    assert on_curves == {"A": True, "B": True, "Young": False}


def test_each_currency_is_closed_apart():
    drafts = catalogue([{"product": "A", "currency": "EUR"}, {"product": "B", "currency": "USD"}])
    assert [(request.currency, bool(request.curves)) for request in drafts.studies] == [("EUR", True), ("USD", True)]


@pytest.mark.parametrize("name", ["A", "Young"])
def test_a_products_own_claim_cost_gives_one_answer_at_every_door(name):
    prices = [{"product": each, "claim_cost": 200 if each == name else None} for each in ("A", "B", "Young")]
    closed, studies = close(prices)[name], {each.name: each for each in catalogue(prices).studies}
    alone = draft_request(read(product=name), **MONEY, claim_cost=200).request
    rows = "".join(f"\n{price['product']},240,120,12,{price['claim_cost'] or ''}" for price in prices)
    listed = draft_request(
        read(product=name), **MONEY, prices=f"product,price,unit_cost,today,claim_cost{rows}".encode()
    )

    assert figures_of(alone) == figures_of(listed.request) == figures_of(studies[name]) == as_closed(closed)
    assert alone.economics.claim_cost == pytest.approx(alone.curves.claim_cost) == 200
    assert ("claim_cost_differs" in [finding.code for finding in alone.findings]) == (name == "A")


def test_a_file_that_names_no_product_takes_the_claim_cost_of_a_sole_price():
    prices = b"product,price,unit_cost,today,claim_cost\nMini,240,120,12,70\n"
    for rows, cost in ((prices, 70), (prices + b"Maxi,300,200,12,90\n", 120)):
        assert draft_request(read_life_data(QUARTERS), prices=rows, **MONEY).request.economics.claim_cost == cost


@pytest.mark.parametrize(
    ("rows", "figures", "said"),
    [
        ("A,70,EUR\nA,90,EUR", {}, "'A': It has 2 rows of prices, which differ"),
        ("A,seventy,EUR", {}, "'A': Its price cannot be read"),
        ("A,70,EUR", {"currency": "USD"}, "is in 'EUR', but currency is 'USD'"),
    ],
)
def test_a_products_own_row_is_refused_if_it_cannot_be_used(rows, figures, said):
    prices = f"product,claim_cost,currency\nB,50,EUR\n{rows}\n".encode()
    with pytest.raises(InputError, match=said) as refused:
        draft_request(read(product="A"), prices=prices, **MONEY, **figures)
    assert (refused.value.code, refused.value.errors[0].pointer) == ("invalid_request", "/prices")


def test_a_life_law_takes_the_claim_cost_of_the_products_row_too():
    prices = b"product,claim_cost\nA,70\nB,50\n"
    request = draft_request(read(product="A"), prices=prices, distribution="weibull", **MONEY).request
    assert (request.curves, request.economics.claim_cost) == (None, 70)


def test_other_units_and_a_given_claim_cost_only_rescale(drafted):
    months = Study(drafted).result
    cost = 2 * drafted.request.economics.claim_cost
    years = Study(draft_request(read(product="A"), **MONEY | {"today": 1}, time_unit="years", claim_cost=cost)).result
    assert years.standard.payout_per_unit == pytest.approx(2 * months.standard.payout_per_unit, rel=1e-4)
    assert years.provision.cost == pytest.approx(2 * months.provision.cost, rel=1e-4)


def test_a_quarterly_chart_takes_its_figures_by_the_quarter():
    figures = {"periods": 2, "discount_rate": 0.03, "shipments": [300, 100]}
    forecast = draft_request(read_life_data(QUARTERS), **MONEY | figures).request.forecast
    assert (forecast.periods, forecast.shipments) == (6, [100, 100, 100, 33, 34, 33])
    assert (1 + forecast.discount_rate) ** 3 == pytest.approx(1.03)
    assert sum(monthly_shipments([10] * 9, 7 / 30.4375)) == 90


@pytest.mark.parametrize("figures", [{"distribution": "flexible"}, {"life": LIFE}, {"no_cover_limit": True}])
def test_a_life_law_remains_for_whoever_asks(figures):
    assert draft_request(read(product="A"), **MONEY | figures).request.curves is None
    with pytest.raises(InputError, match="inflation is for dated sales"):
        draft_request(read(product="A"), inflation=0.03, **MONEY | figures)


def test_where_the_close_refuses_a_life_law_answers_and_says_why():
    with pytest.warns(UserWarning, match="could not be closed.*at most 24"):
        draft = draft_request(read(product="A"), reporting_lag=25, **MONEY | {"today": 12})
    assert draft.request.curves is None


def test_single_units_take_a_lag_on_curves():
    sales = [("serial", "sold"), *((f"U{n}", f"2025-0{n % 9 + 1}-15") for n in range(300))]
    claims = [("serial", "claim_date"), *((f"U{n}", f"2025-1{n % 3}-03") for n in range(30))]
    reading = read_life_data(sales, claims=claims, as_of="2025-12-31")
    prompt, late = (draft_request(reading, reporting_lag=lag, **MONEY).request.curves.owed for lag in (0, 2))
    assert late.provision.cost > 1.1 * prompt.provision.cost


def test_a_chart_whose_returns_begin_a_month_later_is_owed_its_whole_cover():
    months = [f"{2024 + month // 12}-{month % 12 + 1:02}" for month in range(25)]
    # One unit in 200 claims in each of its six months of cover.
    rows = ([months[own], 20_000, *([""] * own + [100] * 6 + [0] * 24)[:24]] for own in range(24))
    chart = [["Month", "Shipped", *months[1:]], *rows]
    owed = draft_request(read_life_data(chart), **MONEY | {"today": 6}).request.curves.owed
    reading = CloseReading.model_validate(dict(read_ledger(chart, ReadOptions())))
    assert (
        run_close(draft_close(reading, CloseFigures(today=6, unit_cost=120)).request).total.provision.cost
        == owed.provision.cost
    )
    # The last five cohorts have 1, 2, … 5 months left.
    assert owed.provision.claims == pytest.approx(100 * 15, rel=0.1)
