import json
import re
import shlex
import subprocess

import pytest

from harness.live import WARRANTY, environment
from tests.reference import ROOT
from tests.service.helpers import problem

CSV = b"hours,status,count\n10,Failed,2\n25,Failed,1\n31,Failed,1\n40,Suspended,16\n"
AMBIGUOUS = CSV.replace(b"Failed", b"1").replace(b"Suspended", b"0")


def read(client, **arguments):
    response = client.post("/v1/life-data", **arguments)
    assert response.status_code == 200, response.text
    return response.json()


def test_a_file_raw_or_in_a_form_gives_data_ready_to_post(client):
    raw = read(client, content=CSV)
    assert raw["notes"]
    assert read(client, files={"file": ("returns.csv", CSV)}) == raw
    assert read(client, files={"file": (None, CSV)}) == raw
    summary = client.run({"data": raw["data"], "economics": {"price": 700, "unit_cost": 500}})["result"]["data_summary"]
    assert (summary["units"], summary["failures"]) == (20, 4)


def test_an_ambiguous_file_names_the_parameter_that_settles_it(client):
    response = client.post("/v1/life-data", content=AMBIGUOUS)
    assert "failed_value" in problem(response, 422, "ambiguous_file").detail
    data = read(client, content=CSV)["data"]
    assert read(client, content=AMBIGUOUS, params={"failed_value": "1"})["data"] == data
    assert read(client, files={"file": ("a.csv", AMBIGUOUS)}, data={"failed_value": "1"})["data"] == data


def test_sales_and_claims_are_two_parts_of_a_form(client):
    files = {"file": ("a.csv", b"month,model,units\n2025-01,Mini,90\n2025-01,Maxi,50\n")}
    claims = b"claim no,model,sold,claim date,cost\nC1,Mini,2025-01-05,2025-02-01,40\n"
    question = problem(client.post("/v1/life-data", files=files | {"claims": claims}), 422, "ambiguous_file").errors[0]
    assert (question.pointer, question.choices) == ("/as_of", ["2025-02-01"])

    query = {"as_of": "2025-02-28", "by_product": "true", "all_failed": "false"}
    answer = read(client, files=files | {"claims": claims}, params=query)
    assert (answer["layout"], answer["time_unit"], answer["products"]) == (
        "sales_and_claims",
        "months",
        ["Maxi", "Mini"],
    )
    assert answer["groups"][1]["data"]["cohorts"] == [{"shipped": 90, "returns": [0, 1]}]
    assert (answer["groups"][1]["mean_claim_cost"], answer["groups"][0]["failed_units"]) == (40, 0)
    problem(client.post("/v1/life-data", content=claims), 422, "survivors_missing")
    assert read(client, files={"file": CSV, "claims": b""}) == read(client, content=CSV)


@pytest.mark.system
def test_the_manuals_commands_run(service):
    script = re.search(r"```sh\n(.*?)```", (ROOT / "docs/your-data.md").read_text(), re.DOTALL)[1]
    commands = [shlex.split(line) for line in script.replace("\\\n", "").splitlines()]
    programs = {"warranty": WARRANTY, "curl": ("curl", "--noproxy", "*")}
    study, joined, chart = (
        subprocess.run(
            [*programs[program], *(word.replace("localhost:8000", service.url) for word in words)],
            cwd=ROOT,
            env=environment(),
            capture_output=True,
            text=True,
            check=True,
        )
        for program, *words in commands
    )
    assert "Offer free replacement" in study.stdout
    assert "Converted the ages from days to the request's months" in study.stderr
    assert [json.loads(done.stdout)["layout"] for done in (joined, chart)] == ["units_and_claims", "chart"]


@pytest.mark.parametrize("query", [{"decimal": "dot"}, {"as_of": "yesterday"}, {"failed_valeu": "1"}])
def test_a_wrong_parameter(client, query):
    response = client.post("/v1/life-data", content=CSV, params=query)
    assert problem(response, 422, "invalid_request").errors[0].pointer == f"/{next(iter(query))}"


@pytest.mark.parametrize(("content", "code"), [(b"", "empty_file"), (b"%PDF-1.7\n\x00\x01", "unsupported_file")])
def test_what_is_not_life_data(client, content, code):
    response = client.post("/v1/life-data", content=content)
    problem(response, 422, code)


PART = b'--b\r\nContent-Disposition: form-data; name="%b"; filename="a.csv"\r\n\r\n' + CSV + b"\r\n"
END = b"--b--\r\n"
FORMS = {
    "no boundary": ("", PART % b"file" + END),
    "not a form": ("; boundary=b", CSV),
    "cut short": ("; boundary=b", PART % b"file"),
    "other name": ("; boundary=b", PART % b"upload" + END),
    "two files": ("; boundary=b", PART % b"file" * 2 + END),
    "two of claims": ("; boundary=b", PART % b"file" + PART % b"claims" * 2 + END),
    "many parts": ("; boundary=b", PART % b"file" + PART % b"x" * 99 + END),
    "no name": ("; boundary=b", b"--b\r\n\r\nx\r\n" + END),
}


@pytest.mark.parametrize("name", FORMS)
def test_a_broken_form(client, name):
    boundary, body = FORMS[name]
    response = client.post("/v1/life-data", content=body, headers={"Content-Type": f"multipart/form-data{boundary}"})
    problem(response, 400, "invalid_form")


SALES = b"month,model,units\n2025-01,Mini,90\n2025-01,Maxi,50\n"
CLAIMS = b"model,sold,claim date,cost\nMini,2025-01-05,2025-02-01,40\n"


def test_a_ledger_comes_with_the_life_data_or_alone(client):
    sent = {"files": {"file": SALES, "claims": CLAIMS}, "params": {"as_of": "2025-02-28"}}
    alone, whole = client.post("/v1/ledgers", **sent).json(), read(client, **sent)
    assert alone["ledger"]["claims"] == [{"product": "Mini", "sold": "2025-01-05", "failed": "2025-02-01", "cost": 40}]
    assert (alone["ledger"], alone["as_of"], "data" in alone) == (whole["ledger"], whole["as_of"], False)


def test_a_question_shows_the_first_rows_of_both_tables(client):
    asked = problem(client.post("/v1/life-data", files={"file": SALES, "claims": CLAIMS}), 422, "ambiguous_file")
    assert [(c.table, c.first_cells) for c in asked.columns if c.name == "model"] == [
        ("file", ["Mini", "Maxi"]),
        ("claims", ["Mini"]),
    ]


def test_an_empty_file_of_claims_is_called_empty(client):
    refusal = problem(client.post("/v1/life-data", files={"file": SALES, "claims": b""}), 422, "empty_file")
    assert "claims file" in refusal.detail
