from tests.service.helpers import problem
from warranty.schema.close_request import CloseRequest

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
