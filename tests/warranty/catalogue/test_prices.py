import io

import openpyxl
import pytest

from warranty.catalogue.prices import read_prices
from warranty.catalogue.schema import PriceOptions
from warranty.files import FileRefused

HEADER = "product,price,unit_cost,today\n"
PRO = {"product": "Pro", "price": 1400.5, "unit_cost": 900, "today": 36}


def prices(content, **options):
    content = content.encode() if isinstance(content, str) else content
    return [price.model_dump(exclude_none=True) for price in read_prices(content, PriceOptions(**options)).prices]


@pytest.mark.parametrize(
    ("text", "more"),
    [
        (HEADER + "Pro,1400.5,900,36", {}),
        (HEADER + 'Pro,"1,400.50",900,36,\n\nTotal,1400.5,900,\n', {}),
        ("Price list 2026\n\nSKU;List price;COGS;Warranty\nPro;1.400,50;900;36\n", {}),
        ("Warranty (years)\tUnitCost\tModel\tPRICE\n36\t900\tPro\t1400.5\n", {"today_unit": "years"}),
        (HEADER + "Pro,€1400.50,€900,36 months", {"today_unit": "months", "currency": "EUR"}),
        ("product,Price (usd),Unit cost ($),Today's warranty\nPro,1400.5,900,36", {"currency": "USD"}),
        ("product,price,cost,today,Cost per claim,ccy\nPro,1400.5,900,36,0,gbp", {"claim_cost": 0, "currency": "GBP"}),
        ("product,price,unit_cost,today,claim_cost,Old price\nPro,1400.5,900,36,,1200", {}),
    ],
)
def test_a_list_is_read_however_it_is_typed(text, more):
    assert prices(text) == [PRO | more]


@pytest.mark.parametrize("header", ["family", "Product line", "Range", "Series"])
def test_a_product_may_have_a_family(header):
    assert prices(f"{header},{HEADER}Washers,Pro,1400.5,900,36") == [PRO | {"family": "Washers"}]


def test_a_list_may_be_partial_where_the_caller_says_so():
    assert prices("product,today\nPro,36", partial=True) == [{"product": "Pro", "today": 36}]
    with pytest.raises(FileRefused):
        prices("product,today\nPro,36")


def test_a_list_that_is_too_long_is_called_a_price_list():
    with pytest.raises(FileRefused, match="The price list has over 100,000 rows"):
        prices(HEADER + "P,1,1,1\n" * 102_000)


def test_the_sheet_of_prices_is_found():
    workbook, content = openpyxl.Workbook(), io.BytesIO()
    workbook.active.append(["month", "product", "units sold"])
    sheet = workbook.create_sheet("List")
    sheet.append(list(PRO))
    sheet.append(list(PRO.values()))
    workbook.save(content)
    assert prices(content.getvalue()) == [PRO]


@pytest.mark.parametrize(
    ("row", "expected", "kept"),
    [
        ("Max,ask,900,36", "Row 3, column 'price': 'ask' is not a number", "unit_cost today"),
        ("Max,1400,-900,36", "'-900' is not a number of 0 or more", "price today"),
        ("Max,1,400,900,36", "more cells than the header", ""),
        ("Max,$1400,€900,36", "in $ and EUR", "today"),
        ("Max,1400,900,3 ms", "'3 ms' is not a number", "price unit_cost"),
    ],
)
def test_a_bad_cell_fails_alone(row, expected, kept):
    good, bad = prices(f"{HEADER}Pro,1400.5,900,36\n{row}\n")
    assert good == PRO
    assert set(bad) - {"product", "error"} == set(kept.split())
    assert expected in bad["error"]


def test_a_row_that_is_shifted_into_an_empty_column_is_not_read():
    rows = prices("product,price,unit_cost,today,claim_cost\nA,600,420,24,\nB,1,400,900,36,\nC,1,200,800,36,\n")
    assert ["error" in row for row in rows] == [False, True, True]


@pytest.mark.parametrize(
    ("text", "option", "answer"),
    [
        ("product,List price,Net price,cost,today\nPro,1500,1400.5,900,36", "price_column", "Net price"),
        ("product,Price (thousands),cost,today\nPro,1400.5,900,36", "price_column", "Price (thousands)"),
        ("Typ,price,cost,today\nPro,1400.5,900,36", "product_column", "Typ"),
        ("product,price,cost,Cover in force\nPro,1400.5,900,36", "today_column", "Cover in force"),
    ],
)
def test_a_doubt_is_a_question_whose_answer_settles_it(text, option, answer):
    with pytest.raises(FileRefused) as refused:
        prices(text)
    [question] = refused.value.errors
    assert (question.pointer, answer in question.choices) == (f"/{option}", True)
    assert prices(text, **{option: answer}) == [PRO]


def test_a_column_that_may_be_the_claim_cost_is_never_dropped_in_silence():
    text = "product,price,cost,today,Claim cost (est.)\nPro,1400.5,900,36,75"
    with pytest.raises(FileRefused, match="may be a claim's cost"):
        prices(text)
    assert prices(text, claim_cost_column="E") == [PRO | {"claim_cost": 75}]
    assert prices(text, claim_cost_column="none") == [PRO]


def test_a_mark_that_may_be_either_is_asked_about():
    text = "product;price;unit_cost;today\nPro;1.425;1.125;36\n"
    with pytest.raises(FileRefused, match="decimal"):
        prices(text)
    assert prices(text, decimal="comma")[0]["price"] == 1425
