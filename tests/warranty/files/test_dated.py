"""One unit a row, with dates of sale and return."""

from datetime import date

import pytest

from tests.warranty.files.reading_support import INF, codes, pointers, read, rows, rows_in

AS_OF = "2025-03-31"
ROWS = {(30, 30): 1, (58, INF): 1, (0, 1): 1}


def sales(form="%Y-%m-%d", header="serial,sold,returned", blank=""):
    a, b, c, d = (f'"{date(2025, month, day):{form}}"' for month, day in [(1, 15), (2, 14), (2, 1), (3, 2)])
    return f"{header}\nA,{a},{b}\nB,{c},{blank}\nC,{d},{d}\n"


@pytest.mark.parametrize(
    "form",
    [
        *["%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%m/%d/%y", "%d.%m.%Y", "%d-%b-%y", "%d %B %Y"],
        *["%b %d, %Y", "%A, %B %d, %Y", "%d%b%Y", "%Y-%m-%dT10:30:00Z", "%m/%d/%Y 1:05 PM", "%Y年%m月%d日"],
    ],
)
def test_spellings_of_a_date(form):
    assert rows(sales(form), as_of=AS_OF) == ROWS


@pytest.mark.parametrize("header", ["SN,Install Date,Failure Date", "id,in_service,claim_date", "unit,start,end"])
@pytest.mark.parametrize("blank", ["", "NULL", "-"])
def test_names_of_the_columns(header, blank):
    assert rows(sales(header=header, blank=blank), as_of=AS_OF) == ROWS


def test_serial_numbers_of_a_spreadsheet():
    assert rows("sold,returned\n45672,45702\n45689,\n45718,45718\n", as_of=AS_OF) == ROWS


def test_as_of_and_date_order_are_asked_for_together():
    text = "sold,returned\n01/02/2025,03/02/2025\n"
    assert pointers(text) == {"/as_of", "/date_order"}
    assert rows(text, as_of=AS_OF, date_order="dmy") == {(2, 2): 1}
    assert rows(text, as_of=AS_OF, date_order="mdy") == {(59, 59): 1}


def test_a_short_year_may_come_first():
    assert pointers(sales("%y-%m-%d"), as_of="2035-01-01") == {"/date_order"}


@pytest.mark.parametrize(
    ("row", "column"),
    [
        ("D,2025-02-01,2025-01-31", "returned"),
        ("D,2025-02-01,#N/A", "returned"),
        ("D,2025-02-01,yes", "returned"),
        ("D,2025-02-30,", "sold"),
        ("D,,", "sold"),
    ],
)
def test_impossible_dates(row, column):
    assert pointers(sales() + row, as_of=AS_OF) == {f"/rows/5/{column}"}


@pytest.mark.parametrize(("row", "more"), [("D,2025-02-02,2025-04-01", {(57, INF): 1}), ("D,2025-04-01,", {})])
def test_what_is_after_as_of_has_not_happened(row, more):
    answer = read(sales() + row, as_of=AS_OF)
    assert (rows_in(answer.data), codes(answer)) == (ROWS | more, ["after_as_of"])


def test_mixed_orders():
    assert pointers(sales("%d/%m/%Y") + "D,01/20/2025,", as_of=AS_OF) == {"/rows/5/sold"}


def test_nothing_has_come_back():
    assert rows("serial,sold,returned\nA,2025-03-01,\nB,2025-03-01,\n", as_of=AS_OF) == {(30, INF): 2}


def test_two_possible_starts_and_ends():
    text = "shipped,installed,failed,returned\n2025-01-01,2025-01-11,2025-01-31,2025-02-20\n"
    assert pointers(text) == {"/time_column", "/status_column", "/as_of"}
    assert rows(text, time_column="installed", status_column="failed", as_of=AS_OF) == {(20, 20): 1}


def test_a_status_and_a_count():
    text = "start,end,status,qty\n2025-01-01,2025-01-11,failed,2\n2025-01-01,2025-01-21,suspended,3\n2025-03-01,,ok,4\n"
    assert rows(text, as_of=AS_OF) == {(10, 10): 2, (20, INF): 3, (30, INF): 4}
    assert pointers(text + "2025-01-01,,failed,1\n", as_of=AS_OF) == {"/rows/5/end"}


def test_a_status_that_only_repeats_the_return_is_ignored():
    text = "sold,returned,status\n2025-01-01,2025-01-11,Closed\n2025-03-01,,Open\n"
    assert rows(text, as_of=AS_OF) == {(10, 10): 1, (30, INF): 1}


def test_an_end_that_every_unit_has_may_be_no_failure():
    assert pointers("start,end\n2025-01-01,2025-01-11\n2025-01-02,2025-03-31\n", as_of=AS_OF) == {"/status_column"}


def test_ages_beside_the_dates():
    text = "sold,returned,km\n2025-01-01,2025-01-11,900\n2025-03-01,,4000\n"
    assert rows(text, as_of=AS_OF) == {(10, 10): 1, (30, INF): 1}
    assert rows(text, time_column="km", status_column="returned") == {(900, 900): 1, (4000, INF): 1}
    assert "/as_of" in pointers(text)


def test_notes_of_doubt():
    answer = read("serial,sold,returned\nA,2025-01-01,2025-01-11\nA,2025-01-01,2025-02-11\n", as_of=AS_OF)
    assert codes(answer) == ["repeat_claims", "no_survivors"]
    assert "'serial' repeats" in " ".join(answer.notes)
