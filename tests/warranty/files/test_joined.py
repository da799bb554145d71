"""A table of sales beside a table of claims."""

from datetime import date, datetime

import pytest

from tests.warranty.files.reading_support import INF, codes, pointers, read, refused, rows, rows_in, workbook

AS_OF = "2025-03-31"
UNITS = "serial,sold\nA1,2025-01-01\nA2,2025-02-01\nA3,2025-03-01\n"
CLAIMS = "serial,claim date\nA1,2025-01-21\n"
ROWS = {(20, 20): 1, (58, INF): 1, (30, INF): 1}
SALES = "month,units sold\n2025-01,100\n2025-02,80\n"
DATED_CLAIMS = "sold,claim date\n2025-01-10,2025-01-20\n2025-01-10,2025-03-02\n2025-02-27,2025-03-01\n"
COHORTS = [(100, [1, 0, 1]), (80, [0, 1])]


def cohorts(*files, as_of=AS_OF, **options):
    return [(cohort.shipped, cohort.returns) for cohort in read(*files, as_of=as_of, **options).data.cohorts]


def table(text):
    return [line.split(",") for line in text.splitlines()]


@pytest.mark.parametrize(
    ("units", "claims"),
    [
        (UNITS, CLAIMS),
        (CLAIMS, UNITS),
        (UNITS, "Date,S/N\n2025-01-21, a1 \n"),
        (UNITS, "ticket,product code,opened,closed\nT-9,A1,2025-01-21,2025-02-11\n"),
        (UNITS, "serial,claim date,repair date,paid on\nA1,2025-01-21,2025-01-25,2025-02-11\n"),
        (UNITS, "serial,days in service\nA1,20\n"),
        (UNITS, "serial,claim date,part,qty\nA1,2025-01-21,seal,4\n"),
        (UNITS.replace("A", "00"), "serial,claim date\n1.0,2025-01-21\n"),
        (UNITS.replace("A", "").replace("serial", "id"), "id,unit_id,claim date\n3,1,2025-01-21\n"),
        (UNITS.replace("A", "").replace("serial", "id"), "id,sale_id,claim date\n3,1,2025-01-21\n"),
        (UNITS.replace("A", "").replace("serial", "id"), "id,warranty_id,claim date\n3,1,2025-01-21\n"),
        (UNITS.replace("serial", "product_id"), CLAIMS.replace("serial", "product_id")),
        (UNITS.replace("serial", "order no"), CLAIMS.replace("serial", "Order #")),
        ("serial;sold\nA1;01.01.2025\nA2;01.02.2025\nA3;01.03.2025\n", "serial,claim date\nA1,1/21/2025\n"),
        (
            "vin,build date,sale date\nA1,2024-12-01,2025-01-01\nA2,2024-12-01,2025-02-01\nA3,2024-12-09,2025-03-01\n",
            CLAIMS,
        ),
    ],
)
def test_claims_find_their_units(units, claims):
    answer = read(units, claims, as_of=AS_OF)
    assert (rows_in(answer.data), answer.layout, answer.warnings) == (ROWS, "units_and_claims", [])


def test_no_claim_has_come_yet():
    assert rows(UNITS, "serial,claim date\n", as_of=AS_OF) == {(89, INF): 1, (58, INF): 1, (30, INF): 1}
    assert cohorts(SALES, "sold,claim date\n") == [(100, [0, 0, 0]), (80, [0, 0])]


def test_a_sale_of_several_units():
    sales = "sale_id,sale_date,quantity\nS1,2025-01-01,3\nS2,2025-03-01,1\n"
    claims = "claim_id,sale_id,claim_date\nC1,S1,2025-01-11\nC2,S1,2025-01-21\nC3,S2,2025-03-06\nC4,S2,2025-03-09\n"
    answer = read(sales, claims, as_of=AS_OF)
    assert rows_in(answer.data) == {(10, 10): 1, (20, 20): 1, (89, INF): 1, (5, 5): 1}
    assert (codes(answer), answer.claims_per_failed_unit) == (["repeat_claims"], 4 / 3)


def test_a_unit_that_was_scrapped_stops_there():
    units = "serial,sold,scrapped\nA1,2025-01-01,\nA2,2025-02-01,2025-02-08\n"
    assert rows(units, CLAIMS, as_of=AS_OF) == {(20, 20): 1, (7, INF): 1}


def test_the_question_of_as_of_offers_the_latest_date():
    (question,) = refused(UNITS, CLAIMS).errors
    assert (question.pointer, question.choices) == ("/as_of", ["2025-03-01"])


@pytest.mark.parametrize(
    ("sales", "claims", "pointer", "place"),
    [
        (UNITS, CLAIMS + "A2,2025-01-31\n", "/claims/rows/3/claim date", "claims file, row 3, column 'claim date'"),
        (UNITS + "a2,2025-03-05\n", CLAIMS, "/rows/5/serial", "sales file, row 5, column 'serial'"),
        (UNITS, CLAIMS + "A2,soon\n", "/claims/rows/3/claim date", "claims file, row 3"),
        (UNITS, CLAIMS + "A2,2025-03-01,x\n", "/claims/rows/3", "claims file: Row 3"),
        (SALES, DATED_CLAIMS + "2025-02-20,2025-02-19\n", "/claims/rows/5/claim date", "claims file, row 5"),
        (SALES.replace("100", "1"), DATED_CLAIMS, "/claims/rows/3/sold", "claims file, row 3, column 'sold'"),
        (
            "lot,shipped,qty\nL1,2025-01-01,1\n",
            "lot,returned\nL1,2025-01-05\nL1,2025-01-09\n",
            "/claims/rows/3/lot",
            "outnumber",
        ),
    ],
)
def test_what_cannot_be_is_named_by_file_row_and_column(sales, claims, pointer, place):
    refusal = refused(sales, claims, as_of=AS_OF)
    assert (refusal.code, [error.pointer for error in refusal.errors]) == ("bad_cell", [pointer])
    assert place in refusal.detail


@pytest.mark.parametrize(
    ("sales", "claims", "code", "row"),
    [
        (UNITS, CLAIMS + "Z9,2025-02-01\n", "unmatched_claims", "3 ('Z9')"),
        (UNITS, CLAIMS + ",2025-02-01\n", "unmatched_claims", "3 ('')"),
        (UNITS, CLAIMS + "A2,2025-04-01\n", "after_as_of", "claims file, rows 3"),
        (UNITS + "A4,2025-04-01\n", CLAIMS, "after_as_of", "sales file, rows 5"),
        (SALES, DATED_CLAIMS + "2024-12-01,2025-01-05\n", "unmatched_claims", "5 ('2024-12-01')"),
        (SALES + "2025-04,70\n", DATED_CLAIMS, "after_as_of", "sales file, rows 4"),
    ],
)
def test_no_row_is_dropped_without_a_word(sales, claims, code, row):
    answer = read(sales, claims, as_of=AS_OF)
    assert codes(answer) == [code]
    assert row in answer.warnings[0].message
    assert answer.data == read(*((UNITS, CLAIMS) if "serial" in sales else (SALES, DATED_CLAIMS)), as_of=AS_OF).data


@pytest.mark.parametrize(
    ("sales", "claims"),
    [
        (SALES, DATED_CLAIMS),
        ("Period,Region,Qty,Revenue\nJan-25,N,60,9000\nJan-25,S,40,6000\nFeb-25,N,80,12000\n", DATED_CLAIMS),
        ("ship date,quantity\n2025-01-03,70\n2025-01-20,30\n2025-02-11,80\n", DATED_CLAIMS),
        ("Year,Month,Units\n2025,1,100\n2025,2,80\n", DATED_CLAIMS),
        ("Month,Year,Sales\nJanuary,2025,100\nFebruary,2025,80\n", DATED_CLAIMS),
        ("Product,2025-01,2025-02\nMini,100,80\n", DATED_CLAIMS),
        (SALES, "claim,ship month,claim month\nC1,2025-01,2025-01\nC2,2025-01,2025-03\nC3,2025-02,2025-03\n"),
        (SALES, "claim,sold,date\n7,2025-01-10,2025-01-20\n9,2025-01-10,2025-03-02\n8,2025-02-27,2025-03-01\n"),
        (SALES, "claim date,days in service\n2025-01-20,10\n2025-03-02,51\n2025-03-01,2\n"),
        (
            "Quantity In-Service,Date In-Service\n100,2025-01-31\n80,2025-02-28\n",
            "Quantity Returned,Date of Return,Date In-Service\n1,2025-01-15,2025-01-31\n1,2025-03-15,2025-01-31\n"
            "0,2025-02-15,2025-02-28\n1,2025-03-15,2025-02-28\n",
        ),
        (
            "month,shipped\n2025-01,100\n2025-02,80\n",
            "purchased,shipped,failed\n2025-01-19,2025-01-10,2025-01-20\n2025-02-10,2025-01-10,2025-03-02\n"
            "2025-03-01,2025-02-27,2025-03-01\n",
        ),
    ],
)
def test_sales_by_period(sales, claims):
    assert cohorts(sales, claims) == COHORTS
    answer = read(sales, claims, as_of=AS_OF)
    assert (answer.time_unit, answer.data.sales_lag.shares, answer.warnings) == ("months", [0.5, 0.5], [])
    assert answer.returns_begin_at_shipment


def test_weeks_and_quarters():
    weeks = "week,units\n2025-01-06,9\n2025-01-13,8\n2025-01-20,7\n"
    claims = "sold,returned\n2025-01-12,2025-01-13\n"
    assert cohorts(weeks, claims, as_of="2025-01-26") == [(9, [0, 1, 0]), (8, [0, 0]), (7, [0])]
    answer = read("quarter,units\nQ4 2024,50\nQ1 2025,60\n", DATED_CLAIMS, as_of=AS_OF, time_unit="months")
    assert ([cohort.returns for cohort in answer.data.cohorts], answer.data.period_length) == ([[0, 0], [3]], 3)


def test_a_customer_is_no_unit():
    sales = "customer_id,sold,qty\n" + "".join(f"{n % 250},2025-01-{n % 28 + 1:02},1\n" for n in range(600))
    assert cohorts(sales, "customer_id,sold,returned\n7,2025-01-08,2025-02-01\n") == [(600, [0, 1, 0])]


def test_a_last_period_that_is_not_over():
    sales = SALES + "2025-03,30\n"
    assert cohorts(sales, DATED_CLAIMS, as_of="2025-03-30") == [*COHORTS, (30, [0])]
    # A third of March for all is the whole of it for a third of them.
    thirds = [(32, [0, 0, 1]), (68, [1, 0]), (26, [0, 1]), (54, [0]), (10, [0]), (20, [])]
    assert cohorts(sales, DATED_CLAIMS, as_of="2025-03-10") == thirds


def test_a_second_claim_of_one_serial_is_no_second_return():
    claims = "serial,sold,returned\nA,2025-01-10,2025-03-02\nA,2025-01-10,2025-01-20\n"
    assert cohorts(SALES, claims)[0] == (100, [1, 0, 0])
    assert codes(read(SALES, claims, as_of=AS_OF)) == ["repeat_claims"]


@pytest.mark.parametrize(
    ("header", "cells", "mean"),
    [
        ("cost", ['"$1,200.50"', "$99.50"], 650),
        ("Amount (EUR)", ['"1.200,50 €"', '"99,50 €"'], 650),
        ("labor cost,parts cost", ["10,5", "20,"], 17.5),
        ("labor cost,parts cost,total cost,unit price", ["10,5,16,300", "20,0,22,300"], 19),
        ("repair cost", ["40", ""], 40),
    ],
)
def test_the_cost_of_a_claim(header, cells, mean):
    claims = f"serial,claim date,{header}\nA1,2025-01-21,{cells[0]}\nA2,2025-02-21,{cells[1]}\n"
    answer = read(UNITS, claims, as_of=AS_OF)
    assert (answer.mean_claim_cost, answer.claims_per_failed_unit, answer.warnings) == (mean, 1, [])


def test_a_cost_that_cannot_be_read_spoils_no_age():
    answer = read(UNITS, "serial,date,cost\nA1,2025-01-21,40\nA1,2025-01-22,60\nA1,2025-01-23,tbd\n", as_of=AS_OF)
    assert (rows_in(answer.data), answer.mean_claim_cost) == (ROWS, 50)
    assert "'cost' that are not a cost: in the claims file, rows 4" in answer.warnings[0].message


@pytest.mark.parametrize(("header", "no", "yes"), [("status", "Rejected", "Paid"), ("approved", "N", "Y")])
def test_whether_a_rejected_claim_counts_is_asked(header, no, yes):
    claims = f"serial,claim date,cost,{header}\nA1,2025-01-21,50,{yes}\nA2,2025-02-21,9000,{no}\n"
    (question,) = refused(UNITS, claims, as_of=AS_OF).errors
    assert (question.pointer, question.choices) == ("/rejected_claims", ["count", "omit"])
    assert read(UNITS, claims, as_of=AS_OF, rejected_claims="count").failed_units == 2
    answer = read(UNITS, claims, as_of=AS_OF, rejected_claims="omit")
    assert (rows_in(answer.data), answer.mean_claim_cost, len(answer.ledger.claims)) == (ROWS, 50, 1)


def test_sheets():
    sheets = {
        "About": [["Export"]],
        "Prices": [["model", "price"], ["Mini", 5]],
        "RMA": table(CLAIMS),
        "Units": table(UNITS),
    }
    book = workbook(**sheets)
    for options in ({}, {"sheet": "Units"}, {"claims_sheet": "RMA"}, {"sheet": "4", "claims_sheet": "3"}):
        assert rows(book, as_of=AS_OF, **options) == ROWS
    assert refused(book, sheet="RMA", as_of=AS_OF).code in ("survivors_missing", "unknown_layout")
    (question,) = refused(workbook(**sheets, Old=table(CLAIMS)), as_of=AS_OF).errors
    assert (question.pointer, question.choices) == ("/claims_sheet", ["RMA", "Old"])
    assert "sheet 'RMA', row 3" in refused(workbook(**sheets | {"RMA": table(CLAIMS + "A2,x")}), as_of=AS_OF).detail
    assert rows(workbook(table(UNITS)), workbook(table(CLAIMS)), as_of=AS_OF) == ROWS


def test_sheets_of_wide_sales_and_of_no_claims():
    wide = [["product", "2025-01", "2025-02", "Total"], ["Mini", 100, 80, 180]]
    assert cohorts(workbook(Sales=wide, Claims=table(DATED_CLAIMS))) == COHORTS
    assert read(workbook(Sales=table(UNITS), Claims=[["serial", "claim date"]]), as_of=AS_OF).units == 3


def test_a_sheet_of_ages_needs_no_claims():
    book = workbook(Test=table("installed,hours,status\n2025-01-01,5,F"), Claims=table(CLAIMS))
    assert rows(book, sheet="Test") == {(5, 5): 1}


def test_a_cancelled_sale_is_pointed_out():
    units = "serial,sold,order status\nA1,2025-01-01,Shipped\nA2,2025-02-01,Cancelled\n"
    assert codes(read(units, CLAIMS, as_of=AS_OF)) == ["check_reading"]


def test_rows_that_a_program_holds():
    units = [("serial", "sold"), (1, date(2025, 1, 1)), (2, datetime(2025, 2, 1, 9)), (3, "2025-03-01")]
    claims = [("serial", "claim date", "cost"), (1.0, date(2025, 1, 21), float("nan"))]
    assert rows(units, claims, as_of=AS_OF) == ROWS


def test_tables_with_nothing_in_common():
    assert refused(SALES, "claim,claim date\nC1,2025-02-01\n", as_of=AS_OF).code == "unknown_layout"
    claims = "serial,claim date,return date\nA1,2025-01-21,2025-01-30\n"
    assert pointers(UNITS, claims, as_of=AS_OF) == {"/claim_date_column"}
