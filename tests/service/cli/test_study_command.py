import json
import os
import pty
import subprocess
from contextlib import suppress
from pathlib import Path

import pytest

from harness.live import WARRANTY
from tests.reference import load_study, misses, paper_request
from warranty import StudyRequest, run_study
from warranty.files import ReadOptions, read_life_data
from warranty.files.merge import with_data

MONEY = {"economics": {"price": 700, "unit_cost": 500}}
CHART = "Month,Shipped,Feb,Mar,Apr\nJan,900,4,9,15\nFeb,800,,3,8\nMar,950,,,5\n"
COHORTS = [
    {"shipped": 900, "returns": [4, 9, 15]},
    {"shipped": 800, "returns": [3, 8]},
    {"shipped": 950, "returns": [5]},
]
CODED = "hours,status\n10,1\n25,1\n31,0\n44,1\n50,0\n"


@pytest.fixture
def study(command):
    def run(request, *flags, data=None):
        if request is not None:
            Path("request.json").write_bytes(request if isinstance(request, bytes) else json.dumps(request).encode())
        if data is not None:
            Path("data.csv").write_text(data)
            flags += ("--data", "data.csv")
        return command("study", "request.json", *flags)

    return run


def test_json_is_the_result_and_nothing_else(study):
    paper = load_study("paper-linear")
    failure, out, err = study(paper["request"], "--json")

    assert (failure, err) == (0, "")
    assert misses(json.loads(out), paper["expected"]) == {}
    assert "null" not in out


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_request_is_read_as_editors_save_it(study, encoding):
    saved = json.dumps(paper_request(name="Pompe à chaleur"), ensure_ascii=False, indent=1).replace("\n", "\r\n")
    assert study(saved.encode(encoding))[1].startswith("Pompe à chaleur\n")


def test_labels_are_neither_markup_nor_escapes(study):
    label = "[/bold] :fire: \x1b]0;x\x07\x9b2J"
    scenarios = [{"name": label}, {"name": label, "policy": {"min_free": 9, "max_payout_per_unit": 1}}]
    failure, out, _ = study(paper_request(name=label, time_unit="[/b]", currency="[red]\x1b", scenarios=scenarios))

    assert not failure
    assert out.count("[/bold] :fire:") == 4
    assert "hours" not in out
    assert "[red]" in out
    assert not set(out) & set("\x1b\x07\x9b")


def test_a_long_forecast_is_cut_short(study):
    _, out, _ = study(paper_request(forecast={"periods": 200}))

    assert "in 200 periods" in out
    # It gains only the line that says where the rest are.
    assert len(out.splitlines()) == len(study(paper_request(forecast={"periods": 12}))[1].splitlines()) + 1


def test_a_chart_replaces_the_rows_and_keeps_the_periods(study):
    periods = {"period_length": 30, "returns_at": "period_end"}
    _, out, err = study(MONEY | {"data": periods | {"failures": [1, 2]}}, "--json", data=CHART)

    expected = run_study(StudyRequest.model_validate(MONEY | {"data": periods | {"cohorts": COHORTS}}))
    assert json.loads(out)["optimum"] == expected.optimum.model_dump(exclude_none=True)
    assert "'Shipped'" in err
    assert "period_length of 30" in err


def test_other_files_drop_what_only_the_old_rows_needed(study):
    chart = MONEY | {"data": {"cohorts": COHORTS, "period_length": 30, "returns_at": "period_end"}}
    for request in (chart, MONEY, paper_request()):
        _, out, err = study(request, "--json", "--failed-value", "1", data=CODED)

        assert json.loads(out)["data_summary"] == {"units": 5, "failures": 3, "suspensions": 2, "oldest_age": 50}
    assert "test_plan" in err


SOLD = "serial,sold\n" + "".join(f"A{n},2025-01-01\n" for n in range(9))
CLAIMS = "serial,claim date\nA1,2025-02-01\nA2,2025-05-01\nA3,2025-09-01\nZ,2025-09-01\n"


def test_sales_and_claims_come_in_the_requests_unit(study):
    Path("claims.csv").write_text(CLAIMS)
    flags = "--claims", "claims.csv", "--as-of", "2025-12-31", "--json"
    _, out, err = study(MONEY | {"time_unit": "Months"}, *flags, data=SOLD)

    assert json.loads(out)["data_summary"] == {"units": 9, "failures": 3, "suspensions": 6, "oldest_age": 364 / 30.4375}
    assert "from days to the request's months" in err
    assert "Warning (unmatched_claims)" in err
    _, out, err = study(MONEY | {"time_unit": "seasons"}, *flags, data=SOLD)
    assert json.loads(out)["data_summary"]["oldest_age"] == 364
    assert "in days, and were not converted" in err
    assert " days" in study(MONEY, *flags[:-1], data=SOLD)[1]


def test_the_request_keeps_its_cover_and_lags():
    options = ReadOptions(as_of="2025-02-28")
    read = read_life_data(b"month,units\n2025-01,90\n", options, claims=b"sold,returned\n2025-01-05,2025-02-01\n")
    own = {"covered_until": 365, "sales_lag": {"mean": 40}, "reporting_lag": {"mean": 10}}
    body, notes = with_data({"time_unit": "days", "data": own}, read)

    assert body["data"] == own | {"cohorts": [{"shipped": 90, "returns": [0, 1]}], "period_length": 30.4375}
    assert any("sales_lag" in note and "in place of the file's" in note for note in notes)
    assert with_data({}, read)[0]["data"]["sales_lag"] == {"shares": [0.5, 0.5]}
    assert with_data({"time_unit": "days", "data": {"period_length": 30}}, read)[0]["data"]["period_length"] == 30


def test_json_escapes_what_a_terminal_would_obey(study):
    label = "Pompe à \x1b\x7f\x9b2J\u202e\u2066\u200f\u2028"
    _, out, _ = study(paper_request(scenarios=[{"name": label}]), "--json")

    assert json.loads(out)["scenarios"][0]["name"] == label
    assert "Pompe à" in out
    assert out.replace("\n", "").isprintable()


@pytest.mark.parametrize("option", [name for name in ReadOptions.model_fields if name != "by_product"])
def test_every_reader_option_has_a_flag(study, option):
    flag = "--" + option.replace("_", "-")
    value = [] if option == "all_failed" else ["1"]
    assert study(MONEY, flag, *value)[0] == f"{flag} says how to read a data file. Add --data, or remove it."


@pytest.mark.parametrize(
    ("request_", "flags", "data", "expected"),
    [
        (None, [], None, "Cannot read request.json: No such file"),
        (MONEY, ["--data", "."], None, "Cannot read .: Is a directory"),
        (b"", [], None, "The file is empty"),
        (b'{"name": 1,\n}', [], None, "line 2, column 1"),
        (b'{"name": 1, "name": 2}', [], None, "given twice"),
        (b'{"name": "\xe0"}', [], None, "not UTF-8"),
        (b"PK\x03\x04", [], None, "warranty advise request.json --price"),
        (b"[]", [], CHART, "Give an object"),
        (MONEY, [], None, "give --data FILE"),
        (paper_request(polcy={}), [], None, "/polcy: Unknown field 'polcy'. Did you mean 'policy'?"),
        (MONEY | {"data": {"period_lenght": 3}}, [], CHART, "Did you mean 'period_length'?"),
        (MONEY | {"data": {"period_length": -3}}, [], CHART, "/data/period_length: Give a value above 0"),
        (MONEY, [], CODED, "--failed-value"),
        (MONEY, [], "serial,sold,returned\nA,2025-01-13,2025-03-14\nB,2025-01-20,\n", "--as-of"),
        (MONEY, ["--as-of", "tomorrow"], CODED, "--as-of: Give the date as YYYY-MM-DD"),
        (MONEY, ["--sheet", "2"], CHART, "--sheet"),
        (MONEY, [], "hours\n5\n7\nas_of\n9\n", "'as_of'"),
        (MONEY, [], "", "empty"),
        (MONEY, ["--claims", "claims.csv"], None, "Give those with --data"),
        (MONEY, [], CLAIMS, "--claims"),
        (MONEY | {"time_unit": "days"}, [], "km\n5\n7\n", "km, which do not convert"),
        (paper_request(policy={"min_free": 9, "max_payout_per_unit": 1}), [], None, "Raise max_payout_per_unit"),
        (paper_request(), ["--report", "./request.json"], None, "would overwrite request.json"),
        (paper_request(), ["--report", "report.pdf"], None, "a name that ends in .html"),
    ],
)
def test_an_error_names_its_cause(study, request_, flags, data, expected):
    failure, out, _ = study(request_, *flags, data=data)

    assert expected in failure
    assert out == ""


def test_the_result_outlives_a_report_that_cannot_be_written(study):
    failure, out, _ = study(paper_request(), "--json", "--report", "missing/report.html")

    assert "Cannot write the report to missing/report.html" in failure
    assert json.loads(out)["optimum"]["w1"] > 0


def test_a_terminal_sees_progress_and_a_plain_pipe_gets_the_answer(tmp_path):
    (tmp_path / "request.json").write_text(json.dumps(paper_request(name="冷房", forecast={"periods": 2})))
    screen, terminal = pty.openpty()
    command = subprocess.Popen(
        [*WARRANTY, "study", "request.json", "--report", "report.html"],
        cwd=tmp_path,
        env=os.environ | {"TERM": "xterm", "PYTHONIOENCODING": "ascii", "LC_ALL": "C"},
        stdout=subprocess.PIPE,
        stderr=terminal,
    )
    os.close(terminal)
    shown = b""
    with command, os.fdopen(screen, "rb", buffering=0) as reader:
        # Linux ends a terminal's output with an error.
        with suppress(OSError):
            while chunk := reader.read(4096):
                shown += chunk
        out = command.stdout.read()

    assert command.returncode == 0, shown
    assert b"Forecasting" in shown
    assert out.startswith(b"??\n\nThe published method")
    assert "冷房" in (tmp_path / "report.html").read_text(encoding="utf-8")
