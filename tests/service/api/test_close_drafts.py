from tests.closes import least_close
from tests.service.helpers import problem
from warranty.report.close import write_close_table
from warranty.schema.close_request import CloseRequest
from warranty.schema.statement import Statement

LEDGER = {
    "sales": [{"product": "Mini", "sold": "2025-01", "units": 400}],
    "claims": [{"product": "Mini", "sold": "2025-01", "failed": "2025-03", "count": 2, "cost": 160}],
}
READING = {"ledger": LEDGER, "as_of": "2025-12-31", "notes": ["Read one row."]}


def test_a_reading_and_a_cover_become_a_request(client):
    draft = client.post("/v1/requests/close", json={"reading": READING, "today": 24}).raise_for_status().json()
    request = CloseRequest.model_validate(draft["request"])
    assert (request.products[0].cover, request.findings[0].message) == (24, "Read one row.")
    refused = problem(client.post("/v1/requests/close", json={"reading": READING}), 422, "invalid_request")
    assert [error.pointer for error in refused.errors] == ["/today"]


def test_an_earlier_closes_workbook_or_json_becomes_previous(client):
    request, result = least_close()
    workbook = client.post("/v1/statements", files={"file": write_close_table(request, result, "xlsx")})
    assert Statement.model_validate(workbook.json()) == result.statement
    assert client.post("/v1/statements", content=result.model_dump_json()).json() == workbook.json()
    question = {"reading": READING | {"as_of": "2026-03-31"}, "today": 24, "previous": workbook.json()}
    assert client.post("/v1/requests/close", json=question).json()["request"]["previous"]["as_of"] == "2025-12-31"
    problem(client.post("/v1/statements", content=b"product,provision\nMini,5\n"), 422, "not_a_close")
