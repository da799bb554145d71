"""Shipments-and-returns charts."""

import pytest

from tests.warranty.files.reading_support import codes, notes, pointers, read, refused

COHORTS = [(100, [3, 0, 5]), (140, [2, 4]), (150, [1])]
STAIRCASE = ["100,3,0,5", "140,,2,4", "150,,,1"]
LEFT = ["100,3,0,5", "140,2,4,", "150,1,,"]


def chart(labels="Jan,Feb,Mar", periods="Feb,Mar,Apr", body=STAIRCASE, names="Period,Shipped"):
    return f"{names},{periods}\n" + "".join(f"{a},{b}\n" for a, b in zip(labels.split(","), body, strict=True))


def cohorts(text, **options):
    return [(cohort.shipped, cohort.returns) for cohort in read(text, **options).data.cohorts]


@pytest.mark.parametrize(
    ("labels", "periods"),
    [
        ("Jan,Feb,Mar", "Feb,Mar,Apr"),
        ("Jan,Feb,Mar", "Jan,Feb,Mar"),
        ("November,December,January", "December,January,February"),
        ("Nov-24,Dec-24,Jan-25", "Dec-24,Jan-25,Feb-25"),
        ("Okt 2024,Nov 2024,Dez 2024", "Nov,Dez,Jan"),
        ("2024-11,2024-12,2025-01", "2024-12,2025-01,2025-02"),
        ("202411,202412,202501", "202412,202501,202502"),
        ("2025-01-01,2025-02-01,2025-03-01", "2025-02-28,2025-03-31,2025-04-30"),
        ("1/1/2025,2/1/2025,3/1/2025", "2/1/2025,3/1/2025,4/1/2025"),
        ("01/01/2025,01/02/2025,01/03/2025", "01/02/2025,01/03/2025,01/04/2025"),
        ("Q3 2024,Q4 2024,Q1 2025", "Q4 2024,Q1 2025,Q2 2025"),
        ("2024-W51,2024-W52,2025-W01", "2024-W52,2025-W01,2025-W02"),
        ("2021,2022,2023", "2022,2023,2024"),
        ("1,2,3", "2,3,4"),
        ("1,2,3", "1,2,3"),
        ("Jan,Feb,Mar", "Month 1,Month 2,Month 3"),
        ("Jan,Feb,Mar", "0,1,2"),
        ("A,B,C", "M1,M2,M3"),
        ("A,B,C", "Feb,Mar,Apr"),
    ],
)
@pytest.mark.parametrize("body", [STAIRCASE, LEFT, [row.replace(",0,", ",,") for row in STAIRCASE]])
def test_labels_and_alignments(labels, periods, body):
    assert cohorts(chart(labels, periods, body)) == COHORTS
    assert read(chart(labels, periods, body)).data.period_length == 1


@pytest.mark.parametrize(
    "text",
    [
        chart(body=["100,3,0,5", "140,0,2,4", "150,0,0,1"]),
        chart(body=["100,3,-,5", "140,-,2,4", "150,n/a,n/a,1"]),
        chart(periods="1,2,3", body=["100,3,,5", "140,2,4", "150,1"]),
        chart(periods="Jan,Feb,Mar,Apr", body=["100,,3,0,5", "140,,,2,4", "150,,,,1"]),
        chart(periods="Feb,Mar,Apr,Total", body=["100,3,0,5,8", "140,,2,4,6", "150,,,1,1"]) + "Total,390,3,2,10,15\n",
        chart() + ",390,3,2,10\n",
        chart() + "Apr,,,,\n",
        chart(names=",Quantity In-Service"),
        "Returns 2025\n\nPeriod,Shipped,Returns,,\n" + chart(names=","),
        "Shipped,Month 1,Month 2,Month 3\n" + "\n".join(STAIRCASE),
        "Apr,Mar,Feb,Shipped,Period\n5,0,3,100,Jan\n4,2,,140,Feb\n1,,,150,Mar\n",
        "Cumulative returns\n" + chart(body=["100,3,3,8", "140,,2,6", "150,,,1"]),
        chart(periods="Feb,Mar,Apr,Total", body=["100,3,3,8,8", "140,,2,6,6", "150,,,1,1"]),
    ],
)
def test_the_same_chart_drawn_otherwise(text):
    assert cohorts(text) == COHORTS


def test_a_blank_on_the_edge_or_at_the_end_is_no_returns():
    expected = [(100, [0, 2, 0]), (140, [0, 4]), (150, [0])]
    assert cohorts(chart(body=["100,,2,", "140,,,4", "150,,,"])) == expected
    assert cohorts(chart(periods="1,2,3", body=["100,,2,", "140,0,4,", "150,0,,"])) == expected


def test_rows_are_placed_by_their_labels():
    assert cohorts(chart("Mar,Feb,Jan", body=STAIRCASE[::-1])) == COHORTS[::-1]
    assert cohorts(chart("Jan,Mar", body=["100,3,0,5", "150,,,"])) == [(100, [3, 0, 5]), (150, [0])]
    assert cohorts(chart("Jan,Jan,Apr", body=["100,3,0,5", "9,,,1", "70,,,"]))[1:] == [(9, [0, 0, 1]), (70, [])]


def test_every_row_followed_for_as_long():
    assert cohorts(chart(periods="1,2,3", body=["9,1,0,2"] * 3)) == [(9, [1, 0, 2])] * 3


def test_the_length_of_a_period():
    weekly = chart("2025-01-06,2025-01-13,2025-01-20", "2025-01-13,2025-01-20,2025-01-27")
    assert (cohorts(weekly), read(weekly).data.period_length) == (COHORTS, 7)
    assert "Ages are in days" in notes(weekly)
    quarterly = chart("Jan,Apr,Jul", "3,6,9", LEFT)
    assert (cohorts(quarterly), read(quarterly).data.period_length) == (COHORTS, 3)


@pytest.mark.parametrize("periods", ["Feb,Mar,Apr,May,Jun", "2025-02,2025-03,2025-04,2025-05,2025-06"])
def test_empty_months_at_the_end_need_as_of(periods):
    text = chart(periods=periods)
    assert pointers(text) == {"/as_of"}
    assert cohorts(text, as_of="2025-04-30") == COHORTS
    assert cohorts(text, as_of="2025-06-30")[2] == (150, [1, 0, 0])
    assert pointers(text, as_of="2025-09-30") == {"/as_of"}
    assert cohorts(text, as_of="2025-03-31") == [(100, [3, 0]), (140, [2]), (150, [])]
    assert codes(read(text, as_of="2025-03-31")) == ["after_as_of"]


def test_an_unknown_name_for_the_shipments():
    assert pointers(chart(names="Period,Out")) == {"/count_column"}
    assert cohorts(chart(names="Period,Out"), count_column="Out") == COHORTS


def test_returns_that_never_fall_are_pointed_out():
    text = chart("Jan,Feb", "Feb,Mar,Apr,May,Jun", ["100,1,3,3,7,9", "100,,2,2,5,8"])
    assert cohorts(text)[0] == (100, [1, 3, 3, 7, 9])
    assert "running totals" in notes(text)
    assert "running totals" not in notes(chart())


@pytest.mark.parametrize(
    ("body", "pointer"),
    [
        (["100,3,0,5", "140,,2,4", "150,7,,1"], "/rows/4/Feb"),
        (["100,3,x,5", "140,,2,4", "150,,,1"], "/rows/2/Mar"),
        (["100,3,n/a,5", "140,,2,4", "150,,,1"], "/rows/2/Mar"),
        (["100,3,0.5,5", "140,,2,4", "150,,,1"], "/rows/2/Mar"),
        (["100,3,0,5", "5,,2,4", "150,,,1"], "/rows/3/Shipped"),
        (["100,3,0,5", ",,2,4", "150,,,1"], "/rows/3/Shipped"),
    ],
)
def test_bad_cells(body, pointer):
    assert pointers(chart(body=body)) == {pointer}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (chart(periods="Feb,Mar,May"), "does not follow"),
        (chart(periods="1,2,3", body=["100,3,1,5", "140,2,4,0", "150,1,0,0"]), "zeros at the lower right"),
        (chart(periods="1,2,3", body=["100,3,1,5", "140,,4,", "150,,,"]), "calendar periods or ages"),
        (chart("Aug,Sep", "Jan,Feb,Mar", ["100,,1,2", "100,,,1"]), "5 periods after"),
        ("Cumulative\n" + chart(), "some of its rows fall"),
        ("Period,Feb,Mar,Apr\nJan,3,0,5\nFeb,,2,4\n", "no column of the units shipped"),
        (chart(periods="Jun,Jul,Aug", body=["100,3,1,5", "140,2,4,1", "150,1,2,2"]), "add the missing columns"),
    ],
)
def test_charts_that_cannot_be_read(text, cause):
    assert cause in refused(text).detail
