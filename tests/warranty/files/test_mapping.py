"""No column's meaning is guessed in silence: claims alone, serials that repeat, ages of entry, decoys and units."""

import pytest

from tests.warranty.files.reading_support import INF, answers, codes, pointers, read, refused, rows, rows_in

AS_OF = "2025-03-31"


@pytest.mark.parametrize(
    "text",
    [
        "RMA no,hours\nR1,10\nR2,20\n",
        "claim_id,hours,status\n1,10,Approved\n2,20,Rejected\n",
        "claim_id,hours,status\n1,10,Failed\n2,20,Failed\n",
        "hours,status\n10,Approved\n20,Rejected\n",
        "Work order no,hours\nW1,10\nW2,20\n",
        "hours,repair cost\n10,$40\n20,$55\n",
        "State,Claim_Value,Product_Age,Fraud\nGoa,1500,10,0\nKerala,0,20,1\nGoa,900,20,0\n",
        "serial,sold,claim date,repair date,km\nA,2025-01-01,2025-01-11,,10\nB,2025-01-01,2025-01-21,2025-01-25,20\n",
        "serial,sold,returned\n" + "".join(f"A{n},2025-01-01,2025-01-1{n}\n" for n in range(5)),
    ],
)
def test_claims_alone(text):
    refusal = refused(text)
    assert (refusal.code, [error.pointer for error in refusal.errors]) == ("survivors_missing", ["/claims"])
    answer = next(answers(text, all_failed=True))
    assert answer.units == answer.failed_units == text.count("\n") - 1
    assert answer.warnings == []


@pytest.mark.parametrize(
    "text",
    [
        "days,status,repair cost\n10,F,40\n30,S,0\n",
        "days,status,warranty status\n10,F,Active\n30,S,Expired\n",
        "serial,days,status,smart 5\nA,10,F,8\nB,30,S,0\n",
        "sold,returned,warranty status\n2025-03-01,2025-03-11,Active\n2025-03-01,,Active\n",
        "serial,sold,first claim,last claim,claims,qty\nA,2025-03-01,2025-03-11,2025-03-20,2,1\nB,2025-03-01,,,0,1\n",
        "days,status,cost\n10,F,40\n30,S,35\n",
        "days,claim,claim no\n10,1,C7\n30,0,\n",
        "days,has claim,claim status\n10,yes,Rejected\n30,no,\n",
        "sold,claim date,claim status,cost\n2025-03-01,2025-03-11,Approved,40\n2025-03-01,,,0\n",
    ],
)
def test_claims_among_all_units(text):
    answer = read(text, **{"as_of": AS_OF} if "sold" in text else {})
    assert (rows_in(answer.data), answer.warnings) == ({(10, 10): 1, (30, INF): 1}, [])


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Engine", lambda n: f"V{6 + n % 2 * 2}"),
        ("Ticket", lambda n: f"T{n}"),
        ("Last service", lambda n: "2025-02-01"),
        ("Entry date", lambda n: "2025-03-30"),
        ("Warranty end", lambda n: "2027-01-01"),
        ("Order date", lambda n: "2024-12-01"),
        ("Unit cost", lambda n: 300 + n),
    ],
)
def test_ordinary_columns_raise_no_doubt(header, cell):
    for names, line, options in (
        ("sold,returned", lambda n: f"2025-01-{n + 1:02},{'2025-03-01' * (n % 3 == 0)}", {"as_of": AS_OF}),
        ("hours,status", lambda n: f"{100 + 37 * n % 50},{'FS'[n % 3 > 0]}", {}),
    ):
        answer = read(f"{names},{header}\n" + "".join(f"{line(n)},{cell(n)}\n" for n in range(12)), **options)
        assert (answer.units, answer.failed_units, answer.warnings) == (12, 4, [])


def test_times_alone_are_failures_with_a_warning():
    assert codes(read("hours\n10\n20\n")) == ["no_survivors"]
    assert pointers("hours,status\n10,F\n20,S\n", all_failed=True) == {"/all_failed"}


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("vin,km,status\nA,50,F\nB,30,S\nA,10,F\n", {}, {(10, 10): 1, (30, INF): 1}),
        (
            "engine,days,event\n7,10,Replacement\n7,50,Replacement\n7,60,End\n8,30,End\n",
            {"failed_value": "Replacement"},
            {(10, 10): 1, (30, INF): 1},
        ),
        ("system,hours\n1,10\n1,50\n2,30\n", {}, {(10, 10): 1, (30, 30): 1}),
        ("plane,hours\nP,50\nP,10\n", {"serial_column": "plane"}, {(10, 10): 1}),
        (
            "serial,sold,returned\nA,2025-01-01,2025-02-01\nA,2025-01-01,2025-01-11\nB,2025-03-01,\n",
            {"as_of": AS_OF},
            {(10, 10): 1, (30, INF): 1},
        ),
    ],
)
def test_a_unit_fails_once(text, options, expected):
    answer = read(text, **options)
    assert rows_in(answer.data) == expected
    assert any(warning.code == "repeat_claims" and "1 claim of" in warning.message for warning in answer.warnings)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("serial,hours between failures\nA,10\nA,20\nA,50\n", {}),
        ("serial,hours\nA,20\nA,10\nA,50\n", {}),
        ("serial,hours,status\nA,20,F\nA,50,F\nA,10,S\n", {}),
        ("machine,hours,status\nM1,10,F\nM1,20,S\nM1,50,S\n", {}),
        ("serial,hours\nA,10\nA,20\nA,50\n", {"serial_column": "none"}),
    ],
)
def test_times_between_failures_are_each_a_life(text, options):
    answer = read(text, **options)
    assert (answer.units, set(codes(answer)) - {"no_survivors"}) == (3, set())


def test_one_slip_does_not_turn_claims_into_units():
    text = "vin,days,status\nV0,500,F\n" + "".join(f"V{n},{n + 1},F\nV{n},400,S\n" for n in range(20))
    assert read(text).units == 20


def test_a_unit_that_is_looked_at_again_and_again():
    assert rows("serial,hours,failure\nA,10,0\nB,10,0\nA,20,0\nB,20,0\nA,30,1\n") == {(30, 30): 1, (20, INF): 1}


@pytest.mark.parametrize(
    "header", ["time,failed,entry", "hours,failed,left truncation", "age,failed,age at first seen"]
)
def test_an_age_of_entry(header):
    text = f"{header}\n10,1,4\n30,0,0\n30,0,\n50,0,20\n"
    assert rows(text) == {(10, 10, 4): 1, (30, INF): 2, (50, INF, 20): 1}
    assert rows(text, entry_column="none", count_column="none") == {(10, 10): 1, (30, INF): 2, (50, INF): 1}
    assert pointers(text + "5,1,6\n") == {f"/rows/6/{header.rpartition(',')[2]}"}


def test_a_start_and_a_stop_that_survivors_have_too():
    text = "start_time,end_time,failed\n4,10,1\n20,50,0\n"
    assert (rows(text), codes(read(text))) == ({(10, 10, 4): 1, (50, INF, 20): 1}, ["check_reading"])
    assert (rows(text, entry_column="start_time"), read(text, entry_column="start_time").warnings) == (rows(text), [])
    found = [rows_in(answer.data) for answer in answers("start,stop,failed\n4,10,1\n20,50,1\n")]
    assert found == [{(10, 10, 4): 1, (50, 50, 20): 1}, {(4, 10): 1, (20, 50): 1}]


def test_records_that_begin_and_end_on_their_own_days():
    text = (
        "installed,observed from,failed on,last "
        "seen\n2025-01-01,2025-01-05,2025-01-11,\n2025-02-01,2025-01-05,,2025-02-08\n"
    )
    assert rows(text) == {(10, 10, 4): 1, (7, INF): 1}


@pytest.mark.parametrize(("start", "failed_at"), [("installed", 20), ("first seen", 34)])
def test_an_age_of_entry_beside_dates(start, failed_at):
    text = f"{start},last seen,failed,entry age (weeks)\n2025-01-01,2025-01-21,1,2\n"
    assert codes(read(text)) == ["check_reading", "no_survivors"]
    assert rows(text, entry_column="D") == {(failed_at, failed_at, 14): 1}


def test_true_and_false_under_a_header_that_does_not_say_which():
    assert rows("time,event\n5,True\n9,False\n", failed_value="True") == {(5, 5): 1, (9, INF): 1}


@pytest.mark.parametrize(
    "text", ["months,units at risk,claims\n1,900,3\n2,700,4\n", "install year,failure year\n1960,2001\n1975,\n"]
)
def test_no_question_offers_a_wrong_reading(text):
    assert refused(text).code == "unknown_layout"


@pytest.mark.parametrize("header", ["power_kw", "days to close", "price", "shelf days", "customer age"])
def test_the_one_number_left_is_not_the_age(header):
    assert refused(f"{header},failed\n7,1\n11,0\n").code == "unknown_layout"


@pytest.mark.parametrize(
    ("text", "column", "option"),
    [
        ("torsion,failed\n70,1\n110,0\n", "torsion", "time_column"),
        ("curing time,endurance,status\n2,840,F\n7,1200,S\n", "endurance", "time_column"),
        ("hours,status,repairs\n100,F,45\n200,S,60\n300,F,50\n", "repairs", "count_column"),
        ("sold,retired\n2025-01-01,2025-01-11\n2025-01-01,\n", "retired", "status_column"),
        ("age,status,entry year\n10,F,1990\n20,S,1985\n", "entry year", "entry_column"),
        ("sold,returned,out\n2025-01-01,2025-01-11,\n2025-01-01,,2025-02-01\n", "out", "suspension_column"),
        ("start,end,days,failed\n2025-01-01,2025-03-01,3,1\n2025-01-01,2025-03-09,5,0\n", "start", "time_column"),
        ("serial,sold,returned\nA,2025-01-01,\nA,2025-02-01,2025-02-05\n", "serial", "serial_column"),
        (
            "kennung,hours,status\n" + "".join(f"K{n % 5},{n + 1},{'FS'[n % 2]}\n" for n in range(7)),
            "kennung",
            "serial_column",
        ),
    ],
)
def test_a_doubt_names_the_column_and_the_option(text, column, option):
    (warning,) = read(text, **{"as_of": AS_OF} if "sold" in text else {}).warnings
    assert warning.code == "check_reading"
    assert f"'{column}'" in warning.message
    assert option in warning.message


@pytest.mark.parametrize("header", ["time,time2", "t1,t2", "hours,hours upper", "lower,hours"])
def test_one_bound_brings_the_other(header):
    text = f"{header}\n1,2\n4,\n"
    for options in ({}, {"time_column": header.partition(",")[0]}):
        assert rows(text, **options) == {(1, 2): 1, (4, INF): 1}


def test_the_answer_shows_the_mapping_and_a_caller_can_give_it():
    answer = read("a,b,c,d\n10,F,2,x\n20,S,3,y\n", time_column="a", count_column="c")
    found = [(column.name, column.letter, column.role, column.first_cells) for column in answer.columns]
    assert found[0] == ("a", "A", "time", ["10", "20"])
    assert ([role for _, _, role, _ in found], answer.layout) == (["time", "status", "count", "ignored"], "ages")
    assert pointers("hours\n5\n", layout="chart") == {"/layout"}
    assert pointers("hours,x\n5,2\n", returns_column="x") == {"/returns_column"}


def test_as_of_goes_with_any_dated_file():
    assert rows("hours,status,installed\n10,F,2025-01-01\n", as_of=AS_OF) == {(10, 10): 1}


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("Age (h)\n5\n", "hours"),
        ("life\n5 km\n", "km"),
        ("time,status\n[days],-\n5,F\n6,F\n", "days"),
        ("time,unit\n5,weeks\n6,weeks\n", "weeks"),
        ("kilocycles\n5\n", "kilocycles"),
        ("hours (x1000)\n5\n", None),
        ("time\n5\n", None),
        ("lot,shipped,Week 1,Week 2\nA,9,1,1\nB,9,1,\n", "weeks"),
        ("quarter,shipped,1,2\nQ1 2025,9,1,1\nQ2 2025,9,1,\n", "quarters"),
        ("month,shipped,1,2\nJan,9,1,1\nFeb,9,1,\n", "months"),
        ("year,shipped,2024,2025\n2023,9,1,1\n2024,9,,1\n", "years"),
        ("lot,shipped,1,2\nA,9,1,1\nB,9,1,\n", None),
    ],
)
def test_the_unit_of_time(text, unit):
    assert read(text).time_unit == unit


def test_units_convert():
    text = "days,status,entry\n60.875,F,30.4375\n365.25,S,0\n"
    assert rows(text, time_unit="Month") == {(2, 2, 1): 1, (12, INF): 1}
    assert read("month,shipped,Feb\nJan,9,1\n", time_unit="days").data.period_length == 30.4375
    for text in ("km\n5\n", "time\n5\n"):
        assert pointers(text, time_unit="days") == {"/time_unit"}
