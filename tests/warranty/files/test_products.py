"""Files of several products."""

import pytest

from tests.warranty.files.reading_support import INF, codes, read, refused, rows, rows_in

AGES = "model,hours,status\nMini,10,F\nMaxi,20,F\nMINI.,30,S\nMaxi,40,S\n"
UNITS = "serial,sku,sold\nA,Mini,2025-01-01\nB,Maxi,2025-01-01\nC,Mini,2025-03-01\n"
AS_OF = "2025-03-31"


def returns(reading):
    return [(cohort.shipped, cohort.returns) for cohort in reading.data.cohorts]


def test_pooled_chosen_and_each():
    pooled = read(AGES, by_product=True)
    assert (pooled.products, codes(pooled), pooled.data) == (["Maxi", "Mini"], ["products_pooled"], read(AGES).data)
    assert rows(AGES, product="mini") == {(10, 10): 1, (30, INF): 1}
    for group in pooled.groups:
        assert group.data == read(AGES, product=group.product).data
        assert (group.units, group.failed_units, group.time_unit, group.warnings) == (2, 1, "hours", [])
    assert read(AGES, product_column="none").products is None
    assert read(AGES.replace("Maxi", "Mini")).warnings == []


def test_a_product_that_is_not_there():
    (error,) = refused(AGES, product="Midi").errors
    assert (error.pointer, error.choices) == ("/product", ["Maxi", "Mini"])
    assert refused("hours\n5\n", by_product=True).code == "bad_option"


@pytest.mark.parametrize(
    ("files", "pointer"),
    [
        ([AGES + "Maxi,x,F\n"], "/rows/6/hours"),
        (
            ["model,month,shipped,Feb,Mar\nMini,Jan,9,1,1\nMini,Feb,9,,1\nMaxi,Jan,9,x,1\nMaxi,Feb,9,,1\n"],
            "/rows/4/Feb",
        ),
        ([UNITS, "serial,returned\nA,2025-02-01\nB,2024-12-01\n"], "/claims/rows/3/returned"),
    ],
)
def test_one_bad_product_spoils_no_other(files, pointer):
    options = {"as_of": AS_OF} if len(files) > 1 else {}
    answer = read(*files, by_product=True, **options)
    bad, good = answer.groups
    assert (bad.data, bad.error_code, [error.pointer for error in bad.errors]) == (None, "bad_cell", [pointer])
    assert good.data == answer.data == read(*files, product="Mini", **options).data
    assert "products_refused" in codes(answer)
    assert refused(*files, **options).code == "bad_cell"


def test_a_serial_sold_as_two_products():
    files = UNITS + "A,Maxi,2025-02-01\n", "serial,returned\nA,2025-02-11\n"
    for options in ({}, {"product": "Mini"}, {"product": "Maxi"}):
        assert "sold twice" in refused(*files, as_of=AS_OF, **options).detail


def test_what_the_whole_file_shows_holds_for_each_product():
    text = "model,sold,returned\nMini,01/02/2025,03/02/2025\nMini,01/03/2025,\nMaxi,25/01/2025,\n"
    assert rows(text, as_of=AS_OF, product="Mini") == {(2, 2): 1, (30, INF): 1}
    chart = "model,month,shipped,Jan,Feb\nMaxi,Jan,9,1,1\n,Feb,8,,1\nMini,Jan,7,,2\n,Feb,6,,\n"
    assert returns(read(chart, product="Mini")) == [(7, [0, 2]), (6, [0])]
    assert returns(read(chart))[:2] == [(9, [1, 1]), (8, [1])]


def test_claims_go_with_their_product():
    sales = "month,product,units\n2025-02,Mini,10\n2025-02,Maxi,20\n"
    claims = (
        "model,sold,claim "
        "date,cost\nMini,2025-02-03,2025-03-01,5\nMaxi,2025-02-03,2025-02-09,9\nMidi,2025-02-03,2025-02-09,1\n"
    )
    answer = read(sales, claims, as_of=AS_OF, by_product=True)
    assert [(returns(group), group.mean_claim_cost) for group in answer.groups] == [
        ([(20, [1, 0])], 9),
        ([(10, [0, 1])], 5),
    ]
    assert "unmatched_claims" in codes(answer)
    assert answer.data == read(sales, claims, as_of=AS_OF).data
    assert (
        "do not say which product"
        in refused(sales, "sold,returned\n2025-02-03,2025-03-01\n", as_of=AS_OF, product="Mini").detail
    )


def test_sales_with_a_column_for_each_product():
    files = (
        "month,Mini,Maxi,Total\n2025-02,10,20,30\n2025-03,,5,5\n",
        "model,sold,returned\nMaxi,2025-02-03,2025-03-01\n",
    )
    assert returns(read(*files, as_of=AS_OF, product="Maxi")) == [(20, [0, 1]), (5, [0])]


def test_a_product_with_no_claims():
    answer = read(UNITS, "serial,returned\nA,2025-02-01\n", as_of=AS_OF, by_product=True)
    assert rows_in(answer.groups[0].data) == {(89, INF): 1}
