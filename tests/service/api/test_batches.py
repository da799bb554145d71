import csv
import io
import os
import re
import shutil
import subprocess
from datetime import datetime, timedelta, timezone

import openpyxl
import pytest

from tests.batch_trial import UNDECIDABLE
from tests.fault_trial import agree
from tests.reference import ROOT, paper_request
from tests.service.helpers import BATCH_ROUTES, OFFER, at_once, metrics, problem, slow_request
from warranty.catalogue.rows import OfferTable
from warranty_service.api.schemas import Batch, BatchList

FIELD = {
    "name": "=1+1",
    "reference": "SKU-7",
    "currency": "EUR",
    "data": {
        "cohorts": [{"shipped": 5000, "returns": [4, 9, 15]}, {"shipped": 4000, "returns": [3, 8]}],
        "covered_until": 12,
    },
    "economics": {"price": 700, "unit_cost": 500},
    "forecast": {"periods": 3},
}
REQUESTS = [
    paper_request(name="Größe", reference="SKU-7"),
    UNDECIDABLE | {"name": "No failure yet"},
    FIELD,
    paper_request(name="Clash", policy={"min_free": 20, "max_length": 10}),
    paper_request(name="Late clash", policy={"min_free": 20, "max_payout_per_unit": 1}),
]


@pytest.fixture(scope="module")
def batch(service):
    return service.client.outcome(service.client.submit_batch(REQUESTS, name="Nightly", reference="RUN-1"))


@pytest.fixture(scope="module")
def rows(service, batch):
    return service.client.get(f"/v1/batches/{batch['id']}/table").json()["rows"]


def listed(client, **query):
    response = client.get("/v1/studies", params=query)
    assert response.status_code == 200, response.text
    return [study["id"] for study in response.json()["studies"]]


def test_it_succeeds_once_every_study_has_ended(batch, rows):
    Batch.model_validate(batch, extra="forbid")
    OfferTable.model_validate({"rows": rows}, extra="forbid")
    assert (batch["status"], batch["name"], batch["total"], batch["deleted"]) == ("succeeded", "Nightly", 5, 0)
    assert batch["counts"] == {"queued": 0, "running": 0, "succeeded": 2, "failed": 3, "cancelled": 0}
    assert batch["created_at"] <= batch["started_at"] <= batch["finished_at"]
    assert [row.get("error_code") for row in rows] == [None, "undecidable", None, "infeasible", "infeasible"]


def test_the_refused_products_are_kept_and_end_the_table(client):
    refused = [{"name": "Maxi", "status": "failed", "error_code": "no_price", "error": "No price.", "provision": 12.5}]
    body, key = {"studies": [FIELD], "refused": refused}, {"Idempotency-Key": "with refused"}
    path = client.post("/v1/batches", json=body, headers=key).headers["location"]
    assert (client.outcome(path)["total"], client.get(path).json()["refused"]) == (1, 1)
    assert client.get(f"{path}/table").json()["rows"][1:] == refused
    assert "No price." in client.get(f"{path}/table?format=csv").text
    problem(client.post("/v1/batches", json={"studies": [FIELD]}, headers=key), 422, "idempotency_key_reused")


def test_each_row_equals_the_same_request_posted_alone(client, batch, rows):
    for request, row in zip(REQUESTS, rows, strict=True):
        path = f"/v1/studies/{row['id']}"
        member, alone = client.get(path).json(), client.post("/v1/studies", json=request, headers={"Prefer": "wait=30"})
        assert (row["name"], member["batch"]) == (request["name"], batch["id"])
        if alone.status_code == 422:
            assert (row["error_code"], row["error"]) == (alone.json()["code"], alone.json()["errors"][0]["detail"])
            assert client.post("/v1/studies", content=client.get(f"{path}/request").content).json() == alone.json()
        elif result := alone.json().get("result"):
            assert agree(member["result"], result)
            assert all(row[name] == result["optimum"][name] for name in ("w1", "w2", "payout_per_unit"))
            assert row.get("provision") == result.get("provision", {}).get("cost")
            assert client.post(f"{path}/quotes", json=OFFER).status_code == 200
        else:
            error = alone.json()["error"]
            assert (member["error"], row["error_code"], row["error"]) == (error, error["code"], error["plain"])


def test_the_table_comes_as_a_file(client, batch, rows):
    text, book = (client.get(f"/v1/batches/{batch['id']}/table?format={kind}") for kind in ("csv", "XLSX"))
    assert text.headers["content-type"] == "text/csv; charset=utf-8"
    assert book.headers["content-disposition"].endswith('.xlsx"')
    lines = list(csv.reader(io.StringIO(text.content.decode("utf-8-sig"))))
    cells = list(openpyxl.load_workbook(io.BytesIO(book.content)).active.values)
    assert [line[0] for line in cells[1:6]] == [request["name"] for request in REQUESTS]
    assert lines[1][0] == "Größe"
    assert str(rows[2]["provision"]) in lines[-1]
    problem(client.get(f"/v1/batches/{batch['id']}/table?format=pdf"), 422, "invalid_request")


def test_studies_are_listed_by_batch_and_by_their_end(client, batch, rows):
    ids = [row["id"] for row in reversed(rows)]
    assert listed(client, batch=batch["id"]) == ids
    assert listed(client, batch=batch["id"], status="succeeded") == [ids[2], ids[4]]
    assert listed(client, batch=batch["id"], reference="SKU-7") == [ids[2], ids[4]]
    assert listed(client, batch="0" * 32) == []

    ends = {study: client.get(f"/v1/studies/{study}").json()["finished_at"] for study in ids}
    for moment in ends.values():
        assert listed(client, batch=batch["id"], finished_after=moment) == [key for key in ids if ends[key] > moment]
    query = {"batch": batch["id"], "finished_after": min(ends.values()), "page_size": 2}
    token = client.get("/v1/studies", params=query).json()["next_page_token"]
    assert listed(client, **query) + listed(client, **query, page_token=token) == ids[::2]

    in_india = datetime.fromisoformat(min(ends.values())).astimezone(timezone(timedelta(hours=5.5))).isoformat()
    unescaped = client.get(f"/v1/studies?batch={batch['id']}&finished_after={in_india}").json()["studies"]
    assert [study["id"] for study in unescaped] == ids[::2]
    assert listed(client, batch=batch["id"], finished_after="0001-01-01T00:00:00+23:00") == ids


@pytest.mark.parametrize("moment", ["2026-03-01", "2026-03-01T18:00:00", "1772388000", "yesterday"])
def test_a_time_with_no_zone_is_not_guessed_at(client, moment):
    found = problem(client.get("/v1/studies", params={"finished_after": moment}), 422, "invalid_request")
    assert found.errors[0].pointer == "/finished_after"


@pytest.mark.parametrize(
    ("body", "pointers"),
    [
        ({}, ["/studies"]),
        ([paper_request()], [""]),
        ({"studies": paper_request()}, ["/studies"]),
        ({"studies": [paper_request()], "nmae": "x"}, ["/nmae"]),
        ({"studies": [{}] * 2001}, ["/studies"]),
        ({"studies": [{"data": {"failures": [1] * 250_001}}] * 2}, ["/studies"]),
        (
            {"studies": [REQUESTS[1], paper_request(economics={"unit_cost": 5}), 7]},
            ["/studies/1/economics/price", "/studies/2"],
        ),
        ({"studies": [paper_request(prize=1)] * 99}, [f"/studies/{place}/prize" for place in range(50)]),
    ],
    ids=range(8),
)
def test_a_malformed_batch_is_pointed_at_and_nothing_is_stored(client, body, pointers):
    before = metrics(client)["warranty_studies_accepted_total"]
    found = problem(client.post("/v1/batches", json=body), 422, "invalid_request")
    assert [error.pointer for error in found.errors] == pointers
    assert metrics(client)["warranty_studies_accepted_total"] == before


def test_one_key_gives_one_batch_even_at_the_same_moment(client):
    body, key = {"reference": "once", "studies": REQUESTS[:2]}, {"Idempotency-Key": "a batch"}
    answers = at_once(lambda _: client.post("/v1/batches", json=body, headers=key), 4)
    assert {answer.status_code for answer in answers} == {202}
    [location] = {answer.headers["location"] for answer in answers}
    waited = client.post("/v1/batches", json=body, headers=key | {"Prefer": "wait=30"})
    assert (waited.status_code, waited.headers["location"]) == (200, location)
    assert len(client.get("/v1/batches?reference=once").json()["batches"]) == 1
    for other in (body | {"name": "another"}, body | {"studies": REQUESTS[1::-1]}):
        problem(client.post("/v1/batches", json=other, headers=key), 422, "idempotency_key_reused")


def test_polling_cancelling_listing_and_deleting(client, batch):
    before = metrics(client)
    path = client.submit_batch([slow_request()] * 450)
    polled = client.get(path, headers={"Prefer": "wait=0.1"})
    assert (polled.status_code, polled.json()["total"]) == (202, 450)
    assert int(polled.headers["retry-after"]) >= 1
    assert metrics(client)["warranty_batches_unfinished"] == 1

    ids = [row["id"] for row in client.get(f"{path}/table").json()["rows"]]
    assert ids == listed(client, batch=polled.json()["id"], page_size=1000)[::-1]
    assert client.delete(f"/v1/studies/{ids[-1]}").status_code == 204
    cancelled = client.post(f"{path}/cancel").json()
    assert (cancelled["status"], cancelled["counts"]["cancelled"], cancelled["deleted"]) == ("cancelled", 449, 1)
    assert client.get(path).json() == cancelled == client.post(f"{path}/cancel").json()
    assert client.post(f"/v1/batches/{batch['id']}/cancel").json() == batch
    for name in ("warranty_batches_accepted_total", "warranty_batches_finished_total status=cancelled"):
        assert metrics(client)[name] == before[name] + 1

    page = client.get("/v1/batches?page_size=1").json()
    assert BatchList.model_validate(page, extra="forbid").batches[0].id == cancelled["id"]
    assert batch in client.get("/v1/batches", params={"page_token": page["next_page_token"]}).json()["batches"]
    assert client.get("/v1/batches?status=succeeded&reference=RUN-1").json() == {"batches": [batch]}

    assert client.delete(path).status_code == 204
    problem(client.get(f"/v1/studies/{ids[0]}"), 404, "not_found")
    for method, rest in BATCH_ROUTES:
        problem(client.request(method, path + rest), 404, "not_found")


@pytest.mark.system
def test_the_manuals_nightly_repricing(service, client, tmp_path):
    script = re.search(r"## A nightly repricing.*?```sh\n(.*?)```", (ROOT / "docs/integrating.md").read_text(), re.S)[1]
    given = os.environ | {"WARRANTY_URL": service.url, "WARRANTY_KEY": "any"}

    def run():
        return subprocess.run(script, shell=True, cwd=tmp_path, env=given, capture_output=True, text=True, timeout=120)

    shutil.copy(ROOT / "examples/catalogue.json", tmp_path)
    before = metrics(client)["warranty_batches_accepted_total"]
    for ran in (run(), run()):
        assert (ran.returncode, ran.stderr) == (0, "")
        assert re.fullmatch(r"SKU-300: .*prior.*\n", ran.stdout)
    assert metrics(client)["warranty_batches_accepted_total"] == before + 1

    offers = list(csv.reader((tmp_path / "offers.csv").read_text().splitlines()))
    assert [offer[0] for offer in offers] == ["SKU-100", "SKU-200"]
    assert all(0 <= float(w1) <= float(w2) <= 36 for _, w1, w2, _ in offers)
    total = list(openpyxl.load_workbook(tmp_path / "offers.xlsx", data_only=True).active.values)[-1]
    assert pytest.approx(sum(float(offer[3]) for offer in offers)) in total

    (tmp_path / "catalogue.json").write_text('{"studies": [{}]}')
    refused = run()
    assert refused.returncode == 1
    assert "/studies/0/data" in refused.stderr


def test_a_study_that_fails_or_is_slow_among_quick_ones_harms_none(service, client):
    """Both are first lent to the worker of the study before them, which gives them up."""
    requests = [paper_request(), paper_request(), REQUESTS[4], slow_request(200_000), *[paper_request()] * 3]
    service.redis.hset("warranty:totals", "pace:default", 1000)
    client.outcome(path := client.submit_batch(requests))
    rows = client.get(f"{path}/table").json()["rows"]
    assert [row.get("error_code") for row in rows] == [None, None, "infeasible", *[None] * 4]
    assert {service.redis.hget(f"warranty:study:{row['id']}", "attempts") for row in rows} == {b"1"}
