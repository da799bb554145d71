"""What the ledger keeps, and what it leaves out."""

import io
from datetime import date, timedelta

import pytest
import xlsxwriter

from tests.warranty.files.reading_support import INF, codes, pointers, read, refused, rewritten, rows, workbook
from warranty.files import FileLimits, FileRefused, ReadOptions, read_ledger, read_life_data

AS_OF = {"as_of": "2025-03-31"}
UNITS = "serial,product,sold\nA,Mini,2025-01-10\nB,Mini,2025-01-20\nC,Maxi,2025-02-05\n"
CLAIMS = "serial,claim date\nA,2025-02-01\n"
SALES = "month,units\n2025-01,100\n2025-02,80\n"
DATED = "sold,claim date\n2025-01-10,2025-02-01\n"
CHART = "Month,Shipped,2025-01,2025-02,2025-03\n2025-01,900,4,6,9\n2025-02,800,,3,7\n2025-03,700,,,5\n"


def table(rows, *names):
    return [tuple(getattr(row, name) for name in names) for row in rows]


def ledger_of(*files, **options):
    content, *claims = (file.encode() for file in files)
    return read_ledger(content, ReadOptions(**options), claims=next(iter(claims), None))


@pytest.mark.parametrize(
    "header",
    [
        "failure date,booking date",
        "failed,claim date",
        "repair date,claim date",
        "incident date,reported",
        "date,posted",
    ],
)
def test_two_dates_are_failed_and_booked_and_the_cut_goes_by_booked(header):
    claims = f"serial,cost,{header}\nA,10,2025-03-01,2025-03-09\nB,9000,2025-03-20,2025-04-02\n"
    answer = read(UNITS, claims, **AS_OF)
    assert table(answer.ledger.claims, "sold", "failed", "booked") == [("2025-01-10", "2025-03-01", "2025-03-09")]
    assert (answer.mean_claim_cost, "after_as_of" in codes(answer)) == (10, True)


def test_a_booking_before_its_failure_is_doubted():
    claims = "serial,failed,booked\nA,2025-03-01,2025-03-09\nB,2025-03-20,2025-03-02\nC,,2025-03-04\n"
    answer = read(UNITS, claims, **AS_OF)
    assert table(answer.ledger.claims, "failed", "booked")[1:] == [("2025-03-20", None), ("2025-03-04", None)]
    assert "check_reading" in codes(answer)


@pytest.mark.parametrize(
    ("credit", "expected"),
    [
        ("C1,A,2025-03-20,-40", [(1, 60), (1, 100)]),
        ("C1,,2025-03-20,(40)", [(1, 60), (1, 100)]),
        ("N9,B,2025-03-20,100-", [(1, 100), (1, 0)]),
        ("N9,B,2025-03-20,-130", [(1, 100), (1, 100), (0, -130)]),
        ("N9,C,2025-03-20,-40", [(1, 100), (1, 100), (0, -40)]),
        ("N9,,2025-03-20,-40", [(1, 100), (1, 100), (0, -40)]),
        ("C1,A,2025-04-20,-40", [(1, 100), (1, 100)]),
    ],
)
def test_a_credit_note_lowers_its_claim_its_unit_or_its_product(credit, expected):
    claims = f"claim no,serial,claim date,cost\nC1,A,2025-02-01,100\nC2,B,2025-02-02,100\n{credit}\n"
    answer = read(UNITS.replace("Maxi", "Mini"), claims, **AS_OF)
    assert table(answer.ledger.claims, "count", "cost") == expected
    assert (answer.failed_units, answer.mean_claim_cost) == (2, sum(cost for _, cost in expected) / 2)


def test_costs_that_are_all_below_0_are_no_credit_notes():
    answer = read(UNITS, "serial,claim date,cost\nA,2025-02-01,-100\nB,2025-02-02,-50\n", **AS_OF)
    assert (answer.failed_units, answer.mean_claim_cost, "check_reading" in codes(answer)) == (2, 75, True)


@pytest.mark.parametrize(
    ("sales", "claims", "expected"),
    [
        (SALES + "2025-01,-20\n", DATED, [("2025-01", 80), ("2025-02", 80)]),
        (SALES + "2025-03,-5\n", DATED, [("2025-01", 100), ("2025-02", 75)]),
        ("sold,qty\n2025-01-03,-2\n2025-01-10,9\n2025-02-11,5\n", DATED, [("2025-01", 7), ("2025-02", 5)]),
        (
            "serial,sold,qty\nA,2025-01-10,1\nB,2025-01-11,1\nB,2025-02-01,-1\nB,2025-03-01,1\n",
            CLAIMS,
            [("2025-01", 1), ("2025-03", 1)],
        ),
    ],
)
def test_goods_returned_come_off_their_sales(sales, claims, expected):
    assert table(read(sales, claims, **AS_OF).ledger.sales, "sold", "units") == expected


def test_sales_keep_their_family_build_and_cover():
    sales = "serial,model,family,build date,sold,warranty (years)\nA,Mini,Washers,2024-11-03,2025-01-10,2\n"
    answer = read(sales + "B,Mini,Washers,2024-11-20,2025-01-20,2\n", CLAIMS, **AS_OF)
    assert table(answer.ledger.sales, "family", "built", "sold", "units", "cover") == [
        ("Washers", "2024-11", "2025-01", 2, 24)
    ]
    assert answer.ledger.claims[0].built == "2024-11"
    new = [(column.role, column.used_as) for column in answer.columns if column.used_as]
    assert new == [("ignored", "family"), ("ignored", "built"), ("ignored", "cover")]
    named = read(
        sales.replace("family,build date", "x,y"),
        CLAIMS,
        family_column="x",
        built_column="y",
        cover_column="none",
        **AS_OF,
    )
    assert table(named.ledger.sales, "family", "built", "cover") == [("Washers", "2024-11", None)]


def test_the_ledger_has_every_product_whichever_is_read():
    assert read(UNITS, CLAIMS, product="Mini", **AS_OF).ledger == ledger_of(UNITS, CLAIMS, **AS_OF).ledger
    assert table(ledger_of(UNITS, CLAIMS, **AS_OF).ledger.sales, "product", "units") == [("Maxi", 1), ("Mini", 2)]


def test_a_ledger_alone_takes_many_repairs_but_no_unknown_product():
    sales, claims = "product,month,units\nMini,2025-01,1\n", "product,sold,failed\n" + "Mini,2025-01,2025-02\n" * 3
    assert refused(sales, claims, **AS_OF).code == "bad_cell"
    assert (len(ledger_of(sales, claims, **AS_OF).ledger.claims), codes(ledger_of(sales, claims, **AS_OF))) == (
        3,
        ["check_reading"],
    )
    with pytest.raises(FileRefused, match="row 5, column 'product'"):
        ledger_of(sales, claims + "Mono,2025-01,2025-02\n", **AS_OF)
    with pytest.raises(FileRefused, match="when its units were sold"):
        ledger_of("hours,status\n5,F\n")


def test_a_ledger_alone_says_nothing_of_first_failures():
    readings = read(UNITS, CLAIMS, **AS_OF), ledger_of(UNITS, CLAIMS, **AS_OF)
    assert ["first claim" in " ".join(reading.notes) for reading in readings] == [True, False]


def test_a_period_that_is_not_over_keeps_its_sales():
    claims = DATED + "2025-02-02,2025-02-10\n"
    assert table(read(SALES, claims, as_of="2025-02-14").ledger.sales, "units") == [(100,), (80,)]
    assert table(read(SALES + "2025-03,70\n", claims, as_of="2025-02-14").ledger.sales, "units") == [(100,), (40,)]


@pytest.mark.parametrize(
    "text",
    [
        "Month,Shipped,2025-01,2025-02,2025-03,2025-04,2025-05\n"
        "2025-01,900,4,6,9,0,0\n2025-02,800,,3,7,0,0\n2025-03,700,,,5,0,0\n",
        "Month,Shipped,0,1,2\n2025-01,900,4,6,9\n2025-02,800,3,7,0\n2025-03,700,5,0,0\n",
        "cohort,age,units,claims\n" + "".join(
            f"2025-0{month},{age},{1000 - 100 * month},{count}\n"
            for month, counts in enumerate(["46900", "37000", "50000"], 1)
            for age, count in enumerate(counts)
        ),
    ],
)  # fmt: skip
def test_zeros_that_may_be_to_come_need_as_of(text):
    (question,) = refused(text).errors
    assert (question.pointer, question.choices[0]) == ("/as_of", "2025-03-31")
    assert (read(text, **AS_OF).data, read(text, **AS_OF).ledger) == (read(CHART).data, read(CHART).ledger)


def test_sales_after_the_charts_end_are_not_yet_lived():
    answer = read(CHART + "2025-04,2500,,,\n2025-05,2500,,,\n")
    assert (answer.data, answer.as_of, codes(answer)) == (read(CHART).data, "2025-03-31", ["after_as_of"])


def test_claims_that_stop_long_before_as_of():
    claims = "sold,claim date\n" + "".join(f"2025-01-01,{date(2025, 1, 2) + timedelta(n)}\n" for n in range(88))
    assert codes(read(SALES, claims, **AS_OF)) == []
    assert codes(read(SALES, claims, as_of="2025-05-31")) == ["records_end_early"]


@pytest.mark.parametrize("label", ["All months", "Total", "Whole year", "Overall"])
def test_a_row_of_totals(label):
    assert (read(CHART + f"{label},2400,4,9,21\n").data, codes(read(CHART + f"{label},2400,4,9,21\n"))) == (
        read(CHART).data,
        [],
    )


@pytest.mark.parametrize(
    "files",
    [
        [CHART + "All months,2400,4,9,29\n"],
        ["Month,Shipped,Feb,Mar,Total\nJan,90,1,2,3\nFeb,80,,2,7\n"],
        [SALES + "Total,200\n", DATED],
        [UNITS, "serial,claim date,cost\nA,2025-02-01,40\nB,2025-02-01,40\nTotal,,95\n"],
    ],
)
def test_a_total_that_disagrees(files):
    assert "total_disagrees" in codes(read(*files, **AS_OF))


def test_either_order_is_told_by_content_and_else_asked():
    sold, claimed = "Serial;Date\nK1;13.01.2025\nK2;20.02.2025\n", "Serial;Date\nK1;23.03.2025\n"
    assert [read(*files, **AS_OF).sales_file for files in ((sold, claimed), (claimed, sold))] == ["first", "second"]
    assert rows(claimed, sold, **AS_OF) == {(69, 69): 1, (39, INF): 1}
    assert pointers(sold, "Serial;Date\nK1;13.01.2025\n", **AS_OF) == {"/sales_file"}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (SALES, "sales alone"),
        (UNITS, "sales alone"),
        ("sepal,petal,stem\n1.5,2.5,9.1\n3.5,1.2,7.7\n", "not look like life data"),
    ],
)
def test_what_is_no_life_data_is_told_so_with_its_first_rows(text, words):
    refusal = refused(text)
    assert (refusal.code, words in refusal.detail) == ("unknown_layout", True)
    assert refusal.columns[0].first_cells[0] == text.split("\n")[1].split(",")[0]


@pytest.mark.parametrize("header", ["cyclesl,cyclesu", "kmL,kmR", "ltime,rtime", "wear.lo,wear.hi"])
def test_bounds_that_differ_by_an_initial(header):
    for options in ({}, *({"time_column": name} for name in header.split(","))):
        assert rows(f"{header}\n1,2\n3,7\n4,\n", **options) == {(1, 2): 1, (3, 7): 1, (4, INF): 1}


def written(write):
    with xlsxwriter.Workbook(content := io.BytesIO(), {"in_memory": True}) as book:
        write(book, book.add_worksheet())
    return content.getvalue()


@pytest.mark.parametrize(("second", "mean"), [('"£"#,##0.00', None), ("#,##0.00 [$€-407]", 75), ("[$-409]0.00", 75)])
def test_currencies_in_cell_formats(second, mean):
    def write(book, sheet):
        sheet.write_row(0, 0, ["serial", "claim date", "cost"])
        for row, (serial, cost, shown) in enumerate([("A", 100, "[$EUR] #,##0"), ("B", 50, second)], 1):
            sheet.write_row(row, 0, [serial, "2025-02-01"])
            sheet.write(row, 2, cost, book.add_format({"num_format": shown}))

    answer = read(UNITS, written(write), **AS_OF)
    assert (answer.mean_claim_cost, answer.ledger.claims[0].currency) == (mean, "EUR")


def test_a_formula_that_was_given_its_value_is_read_even_where_it_is_0():
    def write(book, sheet):
        sheet.write_column(0, 0, ["hours", 5, 9])
        sheet.write(0, 1, "failed")
        sheet.write_formula(1, 1, "=1", None, 1)
        sheet.write_formula(2, 1, "=0", None, 0)

    assert rows(written(write)) == {(5, 5): 1, (9, INF): 1}


def test_a_long_sheet_is_refused_before_it_is_parsed():
    content = workbook([["hours"], *[[5]] * 1100])
    broken = rewritten(content, "xl/worksheets/sheet1.xml", lambda xml: xml[:-30])
    with pytest.raises(FileRefused, match="WARRANTY_MAX_FILE_ROWS"):
        read_life_data(broken, ReadOptions(), limits=FileLimits(file_rows=10))


def test_a_large_file_reads_like_a_small_one():
    """Past some size, cells are told apart by their hashes."""
    sales = "serial,sold\n" + "".join(f'"S{n}",2025-01-{n % 28 + 1:02}\n' for n in range(110_000))
    answer = read(sales, "serial,claim date\ns109999,2025-02-01\n", **AS_OF)
    assert (answer.units, answer.data.failures) == (110_000, [16])
    assert pointers(sales + "S7,2025-01-01\n", CLAIMS, **AS_OF) == {"/rows/110002/serial"}


@pytest.mark.parametrize("first", [3, 6, 9])
def test_a_triangle_that_is_drawn_up_within_the_year(first):
    wide = f"Year,units,{first},{first + 12}\n2023,50,1,2\n2024,60,3,\n"
    long = f"year sold,age,units,claims\n2023,{first},50,1\n2023,{first + 12},50,2\n2024,{first},60,3\n"
    assert rows(wide) == rows(long) == {(0, first): 4, (first, first + 12): 2, (first + 12, INF): 47, (first, INF): 57}


@pytest.mark.parametrize("ages", ["1,2,3,4,5,6", "Q1,Q2,Q3,Q4,Q5,Q6"])
def test_years_by_quarters_of_age(ages):
    answer = read(f"Year,Shipped,{ages}\n2024,740,3,0,1,1,2,5\n2025,690,2,6,,,,\n")
    assert ([len(cohort.returns) for cohort in answer.data.cohorts], answer.time_unit) == ([6, 2], "quarters")
    assert answer.as_of == "2025-06-30"


def test_the_first_year_of_a_triangle_is_the_cohorts_own():
    assert read("Year,units,12,24\n2023,50,1,2\n2024,60,3,\n").as_of == "2024-12-31"


def test_goods_returned_in_a_chart():
    assert table(read(CHART + "2025-01,-20,,,\n").ledger.sales, "units") == [(880,), (800,), (700,)]
    assert pointers(CHART + "2025-01,-999,,,\n") == {"/rows/5/Shipped"}


def test_a_log_of_ages_under_any_header():
    log = "rig,days,event\n1,40,Repair\n1,130,End\n2,280,End\n3,95,Repair\n3,210,Repair\n3,310,End\n"
    assert rows(log, failed_value="Repair") == {(40, 40): 1, (95, 95): 1, (280, INF): 1}


def test_one_table_with_two_dates_on_a_claim():
    text = "serial,sold,claim date,failure date\nA,2025-01-01,2025-02-09,2025-02-01\nB,2025-01-01,,\n"
    assert table(read(text, **AS_OF).ledger.claims, "failed", "booked") == [("2025-02-01", "2025-02-09")]
