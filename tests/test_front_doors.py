"""The command, Python and the API give one request and one answer for the same files and figures."""

import html
import json
import os
import re
import subprocess
import sys
from importlib.resources import files
from pathlib import Path

import openpyxl
import pytest

import warranty
from harness.firm import Firm, write
from harness.live import WARRANTY, Service
from tests.reference import ROOT
from tests.service.helpers import problem
from tests.test_worked_example import assert_prints, blocks
from warranty.catalogue.rows import make_row

EXAMPLE = files("warranty.advice.example_files")
SALES, CLAIMS = EXAMPLE / "sales.csv", EXAMPLE / "claims.csv"
AS_OF = {"as_of": "2025-12-31"}
UNITS, UNIT_CLAIMS = ROOT / "examples/data/sales.csv", ROOT / "examples/data/claims.csv"


def printed(*arguments, **flags):
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in flags.items() if value]
    done = subprocess.run([*WARRANTY, *map(str, arguments), *flags], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def posted(client, path, **sent):
    response = client.post(path, **sent)
    assert response.status_code == 200, response.text
    return response.json()


def read_by(client, file, claims, options):
    parts = {"file": file.read_bytes()} | ({"claims": claims.read_bytes()} if claims else {})
    return posted(client, "/v1/life-data", files=parts, params=options)


def timeless(result):
    return result | {"provenance": None}


@pytest.mark.parametrize(
    ("file", "claims", "options", "figures"),
    [
        (ROOT / "examples/data/returns.xlsx", None, {}, {"min_free": 12}),
        pytest.param(
            SALES, CLAIMS, AS_OF | {"product": "Mini"}, {"today": 24, "currency": "EUR"}, marks=pytest.mark.system
        ),
        pytest.param(
            UNITS, UNIT_CLAIMS, AS_OF | {"product": "Maxi"}, {"claim_cost": 80, "today": 24}, marks=pytest.mark.system
        ),
    ],
)
def test_all_three_give_the_same_request_and_answer(client, tmp_path, file, claims, options, figures):
    figures, saved = {"price": 600, "unit_cost": 420, "today": 12} | figures, tmp_path / "request.json"
    by_command = printed("advise", file, "--json", claims=claims, save_request=saved, **options, **figures)
    study = warranty.Study(warranty.draft_request(warranty.read_life_data(file, claims=claims, **options), **figures))
    drafted = posted(client, "/v1/requests", json={"reading": read_by(client, file, claims, options)} | figures)

    request = json.loads(saved.read_text())
    assert request == drafted["request"] == study.request.model_dump(exclude_defaults=True)
    by_api = timeless(client.run(request)["result"])
    assert by_api == timeless(by_command) == timeless(study.result.model_dump(exclude_none=True))


def test_the_routes_tell_a_form_what_to_ask_and_where_an_error_is(client):
    reading = posted(client, "/v1/life-data", content=b"hours,status,count\n900,suspended,40\n")
    form = posted(client, "/v1/requests/defaults", json={"reading": reading})
    figures = {figure["name"]: figure for figure in form.pop("figures")}
    assert [name for name, figure in figures.items() if figure["required"]] == ["price", "unit_cost", "today"]
    assert (figures["today"]["label"], figures["today"]["unit"]) == ("Today's warranty", "hours")
    assert [part["kind"] for part in figures["life"]["parts"]] == ["share", "time", "time"]
    assert "sales_lag" not in figures
    assert form == {
        "time_unit": "hours",
        "covered_until_today": False,
        "takes_lags": False,
        "needs_life": True,
    }
    asked = {"reading": reading, "price": 240, "unit_cost": 120, "today": 500}
    for change, code, pointer in (({}, "undecidable", "/life"), ({"unit_cost": 300}, "invalid_request", "/unit_cost")):
        refusal = problem(client.post("/v1/requests", json=asked | change), 422, code)
        assert [error.pointer for error in refusal.errors] == [pointer]


@pytest.mark.system
def test_each_row_of_a_catalogue_equals_its_request_posted_alone(client, tmp_path):
    prices, saved = tmp_path / "prices.csv", tmp_path / "batch.json"
    prices.write_text("product,price,unit_cost,today,claim_cost\nMini,600,420,24,\nMaxi,850,560,24,99\nSlim,480,,24,")
    flags = {"claims": CLAIMS, "prices": prices, "min_free": 12, "save_request": saved}
    rows = printed("catalogue", SALES, "--json", out=tmp_path / "offers.csv", **flags, **AS_OF)["rows"]
    question = {
        "reading": read_by(client, SALES, CLAIMS, AS_OF | {"by_product": True}),
        "prices": posted(client, "/v1/prices", files={"file": prices.read_bytes()})["prices"],
    }
    drafted = posted(client, "/v1/requests/catalogue", json=question | {"min_free": 12})

    assert [row.get("error_code") for row in rows] == [None, None, "no_price", "no_price"]
    assert (drafted["studies"], drafted["refused"]) == (json.loads(saved.read_text())["studies"], rows[2:])
    for row, request in zip(rows, drafted["studies"], strict=False):
        result = warranty.StudyResult.model_validate(client.run(request)["result"])
        alone = make_row(status="succeeded", name=request["name"], time_unit="months", result=result)
        assert row == alone.model_dump(exclude_none=True)
    batch = client.post("/v1/batches", json=json.loads(saved.read_text()), headers={"Prefer": "wait=30"}).json()
    table = client.get(f"/v1/batches/{batch['id']}/table").json()["rows"]
    assert [row | {"id": None} for row in table] == [row | {"id": None} for row in rows]
    assert all(row["provision"] > 0 for row in rows)
    mini = {"reading": read_by(client, SALES, CLAIMS, AS_OF | {"product": "Mini"}), "prices": question["prices"]}
    mini |= {"price": 600, "unit_cost": 420, "today": 24, "min_free": 12}
    assert posted(client, "/v1/requests", json=mini)["request"] == drafted["studies"][1]
    # The sales give each product's cover, so the price list is not needed for it.
    unpriced = posted(client, "/v1/requests", json=mini | {"prices": []})["request"]
    assert unpriced["curves"] == drafted["studies"][1]["curves"]
    assert client.post("/v1/tables?format=csv", json={"rows": rows}).content == (tmp_path / "offers.csv").read_bytes()


@pytest.mark.system
def test_the_manuals_commands_print_what_it_says(tmp_path):
    page = (ROOT / "docs/from-a-spreadsheet.md").read_text()
    path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}", "COLUMNS": "100"}
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    script = "".join(blocks(page, "sh"))
    done = subprocess.run(["bash", "-euc", script], cwd=tmp_path, env=os.environ | path, capture_output=True, text=True)

    assert done.returncode == 0, done.stderr
    assert_prints(done.stdout, page)
    assert "<svg" in (tmp_path / "report.html").read_text()
    assert openpyxl.load_workbook(tmp_path / "offers.xlsx").active["A7"].value == "Total (EUR)"


@pytest.mark.system
def test_a_saved_request_shows_the_commands_doubts_and_defaults_after_a_restart(tmp_path):
    saved, flags = tmp_path / "request.json", ["--price=240", "--unit-cost=120", "--today=12"]
    command = [*WARRANTY, "advise", ROOT / "examples/data/failure-times.csv", *flags, "--save-request", saved]
    told = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    doubts, defaults = (
        re.findall(rf"^{lead}: (.*)", told, re.MULTILINE) for lead in ("Before .*? this", r"Default \S*")
    )
    assert "failed" in doubts[0]
    assert len(defaults) > 5

    with Service(tmp_path / "store", workers=1) as first:
        path = f"/v1/studies/{first.client.run(json.loads(saved.read_text()))['id']}"
    with Service(tmp_path / "store", workers=1) as second:
        result = warranty.StudyResult.model_validate(second.client.get(path).json()["result"])
        summary = posted(second.client, f"{path}/summary", json={})
        report = html.unescape(second.client.get(f"{path}/report").text)
    row = make_row(status="succeeded", result=result)

    assert (summary["doubts"], summary["defaults"]) == (doubts, defaults)
    assert (row.doubts, row.assumed) == (" ".join(doubts), " ".join(defaults))
    assert [text for text in doubts + defaults if text not in report.partition("Approved by")[0]] == []


@pytest.mark.system
def test_the_three_commands_give_a_firm_one_provision_and_one_offer(tmp_path):
    sales, claims, prices = (tmp_path / f"{name}.csv" for name in ("sales", "claims", "prices"))
    for path, rows in zip((sales, claims), Firm(launches=(0, 12, 33)).exports(1), strict=False):
        write(path, rows)
    prices.write_text("product,price,unit_cost,today\nModel 01,600,420,24\nModel 02,400,420,24\nModel 03,500,300,24\n")
    flags = {"claims": claims, "sales_lift": "36:8%", "sales_lag": 1, "discount_rate": "0.4%"} | AS_OF
    closed = printed("close", sales, "--json", prices=prices, **flags)["products"]
    rows = printed("catalogue", sales, "--json", prices=prices, **flags)["rows"]
    young = printed("advise", sales, "--json", product="Model 03", price=500, unit_cost=300, today=24, **flags)

    assert [
        (row["provision"], row["provision_present_value"], row.get("w2"), row.get("break_even_lift")) for row in rows
    ] == [
        (own["provision"]["cost"], own["provision"]["present_value"], best.get("w2"), best.get("break_even_lift"))
        for own in closed
        for best in [own.get("offer", {}).get("optimum", {})]
    ]
    assert young["optimum"] == closed[2]["offer"]["optimum"]
    assert young["provision"].items() <= closed[2]["provision"].items()
