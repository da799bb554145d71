"""The long form of a chart, and a chart with a column for each cohort."""

import pytest

from tests.warranty.files.reading_support import codes, pointers, read, refused

COHORTS = [(100, [3, 0, 5]), (140, [2, 4]), (150, [1])]


def long(header, cohorts, whens, sizes="100 100 100 140 140 150", claims="3 0 5 2 4 1"):
    columns = ([cell.replace("_", "") for cell in column.split()] for column in (cohorts, whens, sizes, claims))
    return header + "\n" + "".join(",".join(row) + "\n" for row in zip(*columns, strict=True))


MONTHS = "2025-01 2025-01 2025-01 2025-02 2025-02 2025-03"
AGES = "1 2 3 1 2 1"
TABLE = long("cohort,age,units,claims", MONTHS, AGES)


def cohorts(text, **options):
    return [(cohort.shipped, cohort.returns) for cohort in read(text, **options).data.cohorts]


@pytest.mark.parametrize(
    "text",
    [
        TABLE,
        TABLE.replace("2025-01,2,100,0\n", ""),
        long("ship month,MIS,sold,returns", MONTHS, "0 1 2 0 1 0"),
        long("ship month,return month,shipped,returned", MONTHS, "2025-02 2025-03 2025-04 2025-03 2025-04 2025-04"),
        long("ship month,return month,shipped,returned", "Nov Nov Nov Dec Dec Jan", "Dec Jan Feb Jan Feb Feb"),
        long("ship period,claim period,shipped,claims", "1 1 1 2 2 3", "1 2 3 2 3 3"),
        long("batch,month,quantity,failures", "A A A B B C", AGES),
        long("cohort,age,units,claims", "2025-01 _ _ 2025-02 _ 2025-03", AGES, sizes="100 _ _ 140 _ 150"),
        long("cohort,age,at risk,failures", MONTHS, AGES, sizes="100 97 97 140 138 150"),
        long("cohort,age,units,cumulative claims", MONTHS, AGES, claims="3 3 8 2 6 1"),
        ",Jan,Feb,Mar\nShipped,100,140,150\nFeb,3,,\nMar,0,2,\nApr,5,4,1\n",
        "Returns\nAge,2025-01-01,2025-02-01,2025-03-01,Total\n1,3,2,1,6\n2,0,4,,4\n3,5,,,5\nUnits "
        "sold,100,140,150,390\n",
        "Mar,,Jan,Feb,Remarks\n150,Shipped,100,140,checked\n1,Month 1,3,2,\n,Month 2,0,4,checked\n,Month 3,5,,\n",
        "Lot,A,B,C\nQuantity,100,140,150\nM1,3,2,1\nM2,0,4,\nM3,5,,\nTotal,8,6,1\n",
    ],
)
def test_the_same_cohorts(text):
    assert sorted(cohorts(text)) == COHORTS
    assert read(text).warnings == []


def test_an_age_under_an_unknown_header_is_asked_for():
    text = long("vintage,dev,exposure,claim_count", MONTHS, AGES)
    assert [(error.pointer, error.choices) for error in refused(text).errors] == [("/time_column", ["dev", "none"])]
    assert cohorts(text, time_column="dev") == COHORTS


def test_a_small_table_cannot_span_a_huge_chart():
    assert (
        refused("lot,age,units,claims\n" + "".join(f"L{n},1,9,1\nL{n},5000,9,1\n" for n in range(2001))).code
        == "too_large"
    )


def test_the_length_and_the_start_of_a_period():
    answer = read(
        long("cohort,age (months),units,claims", "2024-Q1 2024-Q1 2024-Q1 2024-Q2 2024-Q2 2024-Q3", "3 6 9 3 6 3")
    )
    assert (answer.data.period_length, answer.time_unit, answer.returns_begin_at_shipment) == (3, "months", False)
    assert read(long("cohort,age,units,claims", MONTHS, "0 1 2 0 1 0")).returns_begin_at_shipment


def test_periods_with_no_row_at_the_end():
    text = TABLE.replace("2025-01,2,100,0\n", "").replace("2025-02,2,140,4\n", "")
    assert cohorts(text)[1] == (140, [2, 0])
    assert cohorts(text, as_of="2025-05-31")[1] == (140, [2, 0, 0])
    unsure = TABLE.replace(",100,0", ",100,1").replace("2025-02,2,140,4\n", "")
    assert codes(read(unsure)) == ["check_reading"]


@pytest.mark.parametrize(
    ("text", "pointer"),
    [
        (TABLE + "2025-03,1,150,2\n", "/rows/8/age"),
        (TABLE.replace("2,140", "2,90"), "/rows/6/units"),
        (TABLE.replace("150,1", "150,151"), "/rows/7/units"),
        (TABLE.replace("3,100", "2.5,100"), "/rows/4/age"),
        (",Jan,Feb\nShipped,100,140\nMonth 1,3,2\nMonth 2,x,\n", "/rows/4/Jan"),
        (",Jan,Feb,Mar\nShipped,x,90,70\nMonth 1,3,2,1\nMonth 2,1,1,\n", "/rows/2/Jan"),
        (",Jan,Feb\nShipped,100,5\nMonth 1,3,6\nMonth 2,1,\n", "/rows/2/Feb"),
    ],
)
def test_bad_cells(text, pointer):
    assert pointers(text) == {pointer}


@pytest.mark.parametrize(
    "text",
    [
        "month,units sold,claims\n2025-01,100,2\n2025-02,90,5\n",
        "cohort,age,units,failed\n2025-01,9,100,7\n2025-02,8,90,5\n",
    ],
)
def test_totals_that_do_not_say_when_are_not_read(text):
    assert refused(text).code == "unknown_layout"
