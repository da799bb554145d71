import pytest

from warranty import draft_request, read_life_data
from warranty.advice.schema import SharedFigures
from warranty.catalogue.drafts import draft_catalogue
from warranty.catalogue.schema import ExportData
from warranty.schema.price import Price

EXPORT = (
    b"model,months,status,count\nA,3,failed,4\nA,9,suspended,90\nB,5,failed,2\nB,20,suspended,70\nNew,2,suspended,50\n"
)
FIGURES = {"price": 240, "unit_cost": 120, "today": 12}


@pytest.fixture(scope="module")
def export():
    with pytest.warns(UserWarning, match="products_pooled"):
        return ExportData.model_validate_json(read_life_data(EXPORT, by_product=True).to_json())


def catalogue(export, *prices, **shared):
    return draft_catalogue(export, [Price(**price) for price in prices], SharedFigures(**shared))


def test_each_product_gets_the_request_that_it_would_get_alone(export):
    own = {"claim_cost": 30, "currency": "USD"}
    prices = FIGURES | {"product": "b"} | own, FIGURES | {"product": "A", "today": 2, "today_unit": "years"}
    drafted = catalogue(export, *prices, currency="EUR", min_free=6)

    assert drafted.studies == [
        draft_request(read_life_data(EXPORT, product=name), min_free=6, **FIGURES | figures).request
        for name, figures in (("A", {"today": 24, "currency": "EUR"}), ("B", own))
    ]


@pytest.mark.parametrize(
    ("name", "rows", "code", "words"),
    [
        ("B", [], "no_price", "no price"),
        ("B", [{"price": 240}], "no_price", "no unit cost and no length"),
        ("B", [FIGURES | {"price": 0}], "bad_price", "price: Give a value above 0"),
        ("B", [FIGURES | {"price": 100}], "invalid_request", "must be below the price"),
        ("B", [FIGURES, FIGURES | {"price": 250}], "bad_price", "2 rows of prices, which differ"),
        ("B", [FIGURES | {"today_unit": "km"}], "bad_price", "in km"),
        ("B", [{"error": "Row 3 is wrong."}], "bad_price", "Row 3"),
        ("New", [FIGURES], "undecidable", "No unit has failed"),
        ("Gone", [FIGURES], "no_data", "no sales"),
    ],
)
def test_a_product_fails_alone_and_says_why(export, name, rows, code, words):
    drafted = catalogue(export, FIGURES | {"product": "A"}, *(row | {"product": name} for row in rows))

    [row] = [row for row in drafted.refused if row.name == name]
    assert (row.status, row.error_code) == ("failed", code)
    assert words in row.error
    assert [request.name for request in drafted.studies] == ["A"]


def test_claim_costs_beside_prices_in_two_currencies_are_doubted(export):
    costed = export.model_copy(update={"groups": [g.model_copy(update={"mean_claim_cost": 50}) for g in export.groups]})
    prices = FIGURES | {"product": "A", "currency": "EUR"}, FIGURES | {"product": "B", "currency": "JPY"}

    assert "several currencies (EUR, JPY)" in catalogue(costed, *prices).warnings[0].message
    assert catalogue(export, *prices).warnings == []
