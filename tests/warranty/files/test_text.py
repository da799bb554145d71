"""The same table, as people and programs save it."""

import pytest

from tests.warranty.files.reading_support import INF, notes, pointers, read, refused, rows

CLEAN = "hours,status,count\n1200.5,Failed,1\n80,Failed,2\n3000,Suspended,1500\n"
ROWS = {(1200.5, 1200.5): 1, (80, 80): 2, (3000, INF): 1500}
BODY = CLEAN.partition("\n")[2]
TIMES = {(17.5, 17.5): 1, (280.25, 280.25): 1, (1033, 1033): 1}


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850", "mac-roman"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(encoding, newline):
    assert rows(("Prüfstand 3\n" + CLEAN).replace("\n", newline).encode(encoding)) == ROWS


@pytest.mark.parametrize(("failed", "working", "page"), [("отказ", "цел", "cp1251"), ("故障", "正常", "gbk")])
def test_failed_value_finds_its_code_page(failed, working, page):
    text = CLEAN.replace("Failed", failed).replace("Suspended", working)
    assert rows(text.encode(page), failed_value=failed) == ROWS


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "|"),
        CLEAN.replace(",", " , "),
        CLEAN.replace("\n", ",,\n") + ",,,,\n",
        CLEAN.replace("\n", "\n\n"),
        CLEAN.upper(),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Fan test, rig 2, March\nBy Ann, Bo, Cy\n" + CLEAN.replace(",", ";").replace(".", ","),
        "hours;status;count\n1.200,5;Failed;1\n80;Failed;2\n3.000;Suspended;1.500\n",
        "hours;status;count\n1\u202f200,5;Failed;1\n80;Failed;2\n3\u00a0000;Suspended;1'500\n",
        'hours,status,count\n"1,200.5",Failed,1\n80,Failed,2\n"3,000",Suspended,"1,500"\n',
        "hours,status,count\n1.2005E+03,F,1.0\n８０,f.,2\n3000,still running,1500\n",
        "time,status,count\n1200.5 h,F,1\n80 h,F,2\n3000h,S,1500\n",
        "time,status,count\n1200:30,F,1\n80:00,F,2\n3000:00:00,S,1500\n",
        "Life test: failures and hours\nProduct:,X-200\nDate:,2025-03-01\nUnits:,1503\n\n" + CLEAN,
        "# Exported 2025-03-01, 12:00\n" + CLEAN + "# end\n",
        "# " + CLEAN,
        "Measured,,Units\n" + CLEAN,
        "time,status,count\n[h],-,-\n" + BODY,
        CLEAN + "Total,,1503\n",
        CLEAN + ",,1503\n",
        CLEAN + ",Total,1503\n",
        CLEAN + "Total,,1503\nAverage,,501\n\nSource: service desk\n(3 rows affected)\n",
        CLEAN.replace("3000", "Subtotal,,3\nHOURS,Status,Count\n3000"),
        "Number in State,State F or S,State End Time\n1,F,1200.5\n2,F,80\n1500,S,3000\n",
        "No.,Serial,Age (h),Result,Qty,Temp\n1,9041,1200.5,fail,1,20\n2,9007,80,fail,2,25\n3,9120,3000,ok,1500,20\n",
        ",hours,status,count\n0,1200.5,F,1\n1,80,F,2\n2,3000,S,1500\n",
        'customer,hours,status,count,note\nTotal,1200.5,F,1,"a,\nb"\nX,80,F,2,total loss\nTotal,3000,S,1500,5" pipe\n',
        "Stunden;Zustand;Anzahl\n1200,5;Ausfall;1\n80;Ausfall;2\n3000;intakt;1500\n",
    ],
)
def test_same_rows_as_the_clean_file(text):
    assert rows(text) == ROWS


@pytest.mark.parametrize(
    "text",
    [
        "17.5\n280.25\n1033\n",
        "Bearings\nmegacycles\n17,5\n280,25\n1033\n",
        "hours\n17.5\n280.25\n1,033\n",
        "hours\n17,5\n280,25\n1.033\n",
        "Failure times of the fans\n17.5\n280.25\n1033\n",
        "serial,x\n5531,17.5\n5502,280.25\n5577,1033\n",
        "unit,hours,plant\nA,17.5,North\nB,280.25,South\nC,1033,North\nTotal,1330.75,\n",
        "unit,hours\nA,17.5\nB,280.25\nC,1033\n,1330.75\n",
        "unit,hours\nTotal,1330.75\nA,17.5\nB,280.25\nC,1033\n",
    ],
)
def test_failure_times_alone(text):
    assert rows(text) == TIMES


def test_what_is_left_out_is_in_the_notes():
    said = notes("Fan test\n\n" + CLEAN + "7,Failed,0\nTotal,,1503\n")
    assert "row 1 ('Fan test')" in said
    assert "row 8 ('Total')" in said
    assert "count of 0 add nothing: in the file, rows 7" in said
    assert "1,503 units: 3 failed" in said


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [("hours;status\n1.234;F\n", 1.234, 1234), ("hours\tstatus\n1,234\tF\n", 1234, 1.234), ("h\n1,234\n", 1234, 1.234)],
)
def test_three_digits_after_the_mark_need_decimal(text, point, comma):
    assert pointers(text) == {"/decimal"}
    assert read(text, decimal="point").data.failures == [point]
    assert read(text, decimal="comma").data.failures == [comma]


@pytest.mark.parametrize(
    ("text", "ages"),
    [
        ("hours,status\n1.234,F\n", [1.234]),
        ('hours,status\n"1,234",F\n', [1234]),
        ("hours;status\n1.234;F\n0.5;F\n", [0.5, 1.234]),
        ("hours;status\n1.234;F\n0,5;F\n", [0.5, 1234]),
        ("hours;status\n1.050;F\n950;F\n", [950, 1050]),
    ],
)
def test_the_rest_of_the_file_settles_the_mark(text, ages):
    assert read(text).data.failures == ages


def test_commas_with_no_header_may_be_one_column_or_two():
    assert pointers("17,5\n28,25\n") == {"/decimal"}
    assert read("17,5\n28,25\n", decimal="comma").data.failures == [17.5, 28.25]
    coded = "100,1\n250,0\n"
    assert "/decimal" in pointers("Fan life\n" + coded)
    assert rows(coded, time_column="1", status_column="B", failed_value="1") == {(100, 100): 1, (250, INF): 1}


@pytest.mark.parametrize("cell", ["abc", "n/a", "", "#N/A", "NaN", "inf", "-5", "0", "1e999", "10³", "3 days", "1_0"])
def test_a_bad_age_is_named_by_row_and_column(cell):
    refusal = refused(f"Title\n\nhours,status\n10,F\n\n{cell},F\n30,S\n")
    assert (refusal.code, [error.pointer for error in refusal.errors]) == ("bad_cell", ["/rows/6/hours"])
    assert "Row 6, column 'hours'" in refusal.detail


@pytest.mark.parametrize(
    ("text", "pointer"),
    [
        ("hours\nabc\n10\n20\n", "/rows/2/hours"),
        ("hours\n10\n20\nabc\n", "/rows/4/hours"),
        ("10\nabc\n20\n30\n", "/rows/2/A"),
        ("hours\n10\n20\nSuspended\n30\n", "/rows/4/hours"),
        ("hours\n10\n20\n\n40 more still running\n", "/rows/5/hours"),
        ("sep=;\nkm/h life;count\n10;1.5\n", "/rows/3/count"),
        ("age/h,count\nx,1\n5,1\n", "/rows/2/age~1h"),
        ("unit,hours\nA,10\nB,20\nunit,hours,status\nC,30,F\n", "/rows/4"),
        ("hours,count\n10,\n20,2\n", "/rows/2/count"),
        ("hours;status\n1.5;F\n2.5;F\n3,5;F\n", "/rows/4/hours"),
        ("hours,count\n10,1\n1,200,3\n", "/rows/3"),
        ('hours,status,note\n10,F,"open\n20,S,\n30,S,\n', "/rows/2"),
        ('hours,status,note\n10,F,"two\nlines"\nx,S,\n', "/rows/4/hours"),
        ("hours\n11\n23\n35\n47\n59\n175\n", "/rows/7"),
        ("unit,hours\nA,10\nSubtotal,99\nB,20\n", "/rows/3"),
    ],
)
def test_no_row_is_dropped_or_bent(text, pointer):
    assert pointers(text) == {pointer}
