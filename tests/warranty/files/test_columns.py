"""Which column is which, in the layouts that give ages."""

import pytest

from tests.warranty.files.reading_support import INF, notes, pointers, refused, rows

ROWS = {(10, 10): 1, (25, INF): 1, (40, INF): 1}


def table(header, failed, working):
    return f"hours,{header}\n10,{failed}\n25,{working}\n40,{working}\n"


@pytest.mark.parametrize(
    ("header", "failed", "working"),
    [
        ("event", "Failed", "Censored"),
        ("state", "F", "S"),
        ("type", "Exact", "Right"),
        ("anything", "failure", "suspension"),
        ("remarks", "failed", "running"),
        ("failed", "1", "0"),
        ("Failed?", "Yes", "No"),
        ("is_failed", "TRUE", "FALSE"),
        ("failed", "T", "F"),
        ("failed", "x", ""),
        ("censored", "0", "1"),
        ("censored", "F", "T"),
        ("not failed", "0", "1"),
        ("Right censored", "0.0", "1.0"),
        ("status (0=failed; 1=running)", "0", "1"),
        ("censor (1 = censored)", "0", "1"),
        ("failed,suspended", "1,0", "0,1"),
        ("state,status", "TX,F", "OH,S"),
    ],
)
def test_a_status_that_explains_itself(header, failed, working):
    assert rows(table(header, failed, working)) == ROWS


@pytest.mark.parametrize(
    ("header", "failed", "working"),
    [
        ("status", "1", "0"),
        ("status", "0", "1"),
        ("status", "2", "1"),
        ("event", "1", "0"),
        ("censor", "1", "0"),
        ("failed", "2", "1"),
        ("status", "yes", "no"),
        ("status", "scrapped", "fine"),
        ("status", "scrapped", "Suspended"),
        ("status", "Failed", "fine"),
        ("status", "Failed", ""),
    ],
)
def test_a_status_that_needs_failed_value(header, failed, working):
    text = table(header, failed, working)
    assert pointers(text) == {"/failed_value"}
    assert rows(text, failed_value=failed) == ROWS


@pytest.mark.parametrize(
    ("header", "failed", "working"),
    [
        ("flag", "1", "0"),
        ("kaputt", "ja", "nein"),
        ("disposition", "scrap", "keep"),
        ("mark", "*x", ""),
        ("failure mode", "wear", ""),
        ("failure code", "7", "0"),
        ("comment", "seized", "still running at the end"),
        ("", "1", "0"),
        ("part replaced", "Y", "N"),
        ("unit disposition", "scrap", "keep"),
        ("RMA no", "R-17", ""),
    ],
)
def test_a_column_that_may_be_a_status_is_never_ignored(header, failed, working):
    text = table(header, failed, working)
    assert "/status_column" in pointers(text)
    assert rows(text, status_column=header or "B", failed_value=failed) == ROWS
    assert rows(text, status_column="none", count_column="none") == {(10, 10): 1, (25, 25): 1, (40, 40): 1}


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [("plant", "A", "B"), ("side", "Left", "Right"), ("failure mode", "wear", "crack"), ("Remarks", "seen", "seen")],
)
def test_other_columns_are_ignored(header, first, second):
    assert rows(table(header, first, second)) == {(10, 10): 1, (25, 25): 1, (40, 40): 1}


def test_a_date_of_failure_may_be_the_status():
    text = table("returned on", "2025-03-01", "")
    assert pointers(text) == {"/status_column"}
    assert rows(text, status_column="returned on") == ROWS


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("hours,status\n10,Failed\n20,Censored\n30,Faild\n", {}),
        ("hours,status\n10,Failed\n20,Censored\n30,\n", {}),
        ("hours,status\n10,Failed\n20,Censored\n30,Interval\n", {}),
        ("hours,status\n10,Failed\n20,fine\n30,Faild\n", {"failed_value": "Failed"}),
        ("hours,status\n10,Failed\n20,fine\n30,unknown\n", {"failed_value": "Failed"}),
        ("hours,status\n10,1\n20,0\n30,\n", {"failed_value": "1"}),
        ("hours,status\n10,1\n20,0\n30,2\n40,0\n", {"failed_value": "1"}),
        ("hours,status\n10,1\n20,0\n30,#N/A\n", {"failed_value": "1"}),
    ],
)
def test_a_stray_status_is_a_bad_cell(text, options):
    assert pointers(text, **options) == {"/rows/4/status"}


def test_several_values_may_mean_failure():
    text = "hours,status\n10,wear\n20,crack\n30,fine\n"
    assert rows(text, failed_value="wear, Crack") == {(10, 10): 1, (20, 20): 1, (30, INF): 1}


def test_a_file_in_which_nothing_failed():
    assert rows("hours,status\n10,0\n10,0\n", failed_value="1") == {(10, INF): 2}
    assert rows("suspended\n10\n10\n") == {(10, INF): 2}


def test_a_title_that_speaks_of_survivors():
    assert pointers("Units still running\nhours\n10\n20\n") == {"/status_column"}


@pytest.mark.parametrize("header", ["wt", "group size", "amount", "#", "No."])
def test_a_column_that_may_be_a_count_is_never_ignored(header):
    text = f"hours,status,{header}\n10,F,1\n25,S,300\n"
    assert pointers(text) == {"/count_column"}
    assert rows(text, count_column=header) == {(10, 10): 1, (25, INF): 300}
    assert rows(text, count_column="none") == {(10, 10): 1, (25, INF): 1}


@pytest.mark.parametrize("header", ["n", "Qty", "Frequency", "Number of units", "No. of items", "UNITCOUNT"])
def test_names_of_a_count(header):
    assert rows(f"hours,status,{header}\n10,F,1\n25,S,300\n") == {(10, 10): 1, (25, INF): 300}


def test_one_answer_names_all_that_is_missing():
    text = "hours;km;status;wt\n1.234;5;1;1\n2.345;7;0;9\n"
    assert pointers(text) == {"/time_column", "/failed_value", "/count_column", "/decimal"}
    found = rows(text, time_column="Hours", failed_value=1, count_column="wt", decimal="comma")
    assert found == {(1234, 1234): 1, (2345, INF): 9}


@pytest.mark.parametrize(
    "options",
    [
        {"time_column": "age"},
        {"status_column": "nothing"},
        {"count_column": "9"},
        {"failed_value": "broken"},
        {"sheet": "Data"},
        {"as_of": "2025-01-01"},
        {"date_order": "dmy"},
    ],
)
def test_an_option_that_would_be_ignored(options):
    refusal = refused(table("status", "F", "S"), **options)
    assert (refusal.code, [error.pointer for error in refusal.errors]) == ("bad_option", [f"/{next(iter(options))}"])


@pytest.mark.parametrize(
    "text",
    [
        "month,failures\n1,4\n2,9\n3,0\n",
        "date,failures\n2025-01-01,4\n2025-02-01,9\n",
        "hours,failed,suspended\n100,2,5\n200,3,0\n",
        "hours,units,failures\n100,50,1\n200,70,0\n",
        "hours,inspected,failed\n100,39,0\n200,53,4\n300,33,2\n",
        "month,failed,suspended\nJan,2,5\nFeb,3,7\n",
        "failures,still going\n100,150\n200,250\n",
        "hours,\n100,150\n200,250\n",
        "serial,price\n1001,20.5\n1007,30.5\n",
        "date,time,status\n2025-01-01,10:30,F\n2025-01-01,11:30,S\n",
        "time,unit,status\n5,days,F\n6,hours,S\n",
        "start hours,end hours,status\n10,100,F\n20,200,F\n",
        "name,hours\nAl,5\nBo,6\nMax,7\n",
        "hours\n5\n6\n\n11\n",
        "repair hours\n5\n6\n",
        "year,status\n2021,F\n2022,S\n",
        "serial,failure time,censoring time\nA,100,500\nB,300,200\n",
    ],
)
def test_tables_that_only_look_like_a_layout_are_refused(text):
    assert refused(text).code in ("ambiguous_file", "unknown_layout", "bad_cell")


@pytest.mark.parametrize(
    "text",
    [
        "lower,upper\n0,5\n5,9\n7,7\n9,\n",
        "Time From,Time To\n,5\n5,9\n7,7\n9,Inf\n",
        "Start,End\n*,5\n5,9\n7,7\n9,*\n",
        "left,right\nNA,5\n5,9\n7,7\n9,NA\n",
        "lower,upper,event\n5,5,Left\n5,9,Interval\n7,7,Failed\n9,9,Right\n",
        "timeLow,timeHigh,type\n5,,L\n5,9,I\n7,,F\n9,,R\n",
        "Last Inspected,State F or S,State End Time\n0,F,5\n5,F,9\n7,F,7\n5,S,9\n",
        "time,status,after\n5,failed_by,\n9,failed_by,5\n7,failed,\n9,suspended,\n",
    ],
)
def test_two_bounds(text):
    assert rows(text) == {(0, 5): 1, (5, 9): 1, (7, 7): 1, (9, INF): 1}


@pytest.mark.parametrize("row", ["9,5,Interval", "5,9,Right", "5,9,Left", "5,,Interval", ",,Right", "0,0,Failed"])
def test_bounds_that_contradict_each_other(row):
    assert pointers(f"lower,upper,event\n1,2,Interval\n{row}\n") == {"/rows/3/upper"}


@pytest.mark.parametrize(
    "text",
    [
        "failed,suspended\n10,25\n,40\n",
        "Suspension times (h);Failure times (h)\n25;10\n40\n",
        "serial,time to failure,censored at\nA,10,\nB,,25\nC,-,40\n",
        "Failures,Survivors\n10,25\n,40\nTotal,65\n",
    ],
)
def test_failures_and_survivors_side_by_side(text):
    assert rows(text) == ROWS


def test_naming_one_of_the_two_columns_keeps_the_other():
    assert rows("failed,suspended\n10,25\n,40\n", time_column="failed") == ROWS


def test_a_mark_for_empty_is_noted():
    assert "'failed' as empty: in the file, rows 3 ('NaN')." in notes("failed,suspended\n10,25\nNaN,40\n")


def test_an_extra_column_of_durations_is_no_count():
    assert rows("hours,status,wait\n10,F,1:30\n25,S,0:45\n40,S,2:00\n") == ROWS


@pytest.mark.parametrize("endless", ["999", "999999", "1E+30"])
def test_a_stand_in_for_no_upper_bound_is_not_read_as_a_failure(endless):
    assert pointers(f"lower,upper,count\n0,1,4\n1,2,5\n2,{endless},90\n") == {"/rows/4/upper"}


def test_a_real_upper_bound_of_nines_is_read():
    assert rows("lower,upper\n100,500\n500,999\n") == {(100, 500): 1, (500, 999): 1}


@pytest.mark.parametrize("header", ["", "hours count\n"])
def test_a_space_that_may_separate_columns_is_asked_about(header):
    assert pointers(f"{header}100 200\n150 300\n") == {"/decimal"}
    assert rows(f"{header}100 200\n150 300\n", decimal="point") == {(100200, 100200): 1, (150300, 150300): 1}


@pytest.mark.parametrize("header", ["cycles", "Operating hours", "Life cycles"])
def test_a_space_under_one_heading_sets_off_thousands(header):
    assert rows(f"{header}\n8 400\n11 250\n") == {(8400, 8400): 1, (11250, 11250): 1}
