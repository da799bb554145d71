import pytest

from tests.reference import paper_request
from tests.service.helpers import STUDY_ROUTES, encoded, metrics, problem

PAPER = encoded(paper_request())
PLAN = paper_request()["data"]["test_plan"]
MONEY = {"price": 700, "unit_cost": 500}


def accepted(client):
    return metrics(client)["warranty_studies_accepted_total"]


@pytest.mark.parametrize(
    ("blocks", "pointer"),
    [
        ({"data": {"failures": [1, 2], "test_plan": PLAN | {"min_failures": 20}}}, "/data/test_plan/min_failures"),
        ({"data": {"failures": [1, 2, 3], "test_plan": {"units": 2}}}, "/data/failures"),
        ({"data": {"failures": [1, 2, 3, -4]}}, "/data/failures/3"),
        ({"data": {"failures": [1, float("nan")]}}, "/data/failures/1"),
        ({"data": {"failures": [*range(1, 20_000), float("inf")]}}, "/data/failures/19999"),
        ({"economics": MONEY | {"unit_cost": 800}}, "/economics/unit_cost"),
        ({"economics": MONEY | {"price": 10**400}}, "/economics/price"),
        ({"economics": MONEY | {"prise": 1}}, "/economics/prise"),
        ({"name": "\ud800"}, "/name"),
        ({"sampler": {"target_ess": 1_000_001}}, "/sampler/target_ess"),
        ({"scenarios": [{}] * 101}, "/scenarios"),
        ({"forecast": {"periods": 1001}}, "/forecast/periods"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wrong_request_is_pointed_at_and_not_queued(client, blocks, pointer):
    before = accepted(client)
    refused = problem(client.post("/v1/studies", content=encoded(paper_request(**blocks))), 422, "invalid_request")
    assert refused.errors[0].pointer == pointer
    assert accepted(client) == before


BODIES = {
    "empty": (b"", 400, "invalid_json", "empty"),
    "cut short": (PAPER[:-1], 400, "invalid_json", "line 1"),
    "not text": (b'{"name": "\xff"}', 400, "invalid_json", "UTF-8"),
    "deep": (b"[" * 5000, 400, "invalid_json", "nested"),
    "deep and large": (b'{"data":' * 500_000, 400, "invalid_json", "nested"),
    "long number": (b"9" * 5000, 400, "invalid_json", "digits"),
    "field twice": (b'{"economics": {"price": 7, "price": 700}}', 400, "duplicate_field", "'price'"),
    "half a character twice": (b'{"\\ud800": 1, "\\ud800": 2}', 400, "duplicate_field", "twice"),
    "half a character": (b'{"\\ud800": 1}', 422, "invalid_request", ""),
    "array": (b"[]", 422, "invalid_request", "object"),
    "null": (b"null", 422, "invalid_request", "object"),
    "deep in a field": (b'{"data": {"failures": %b}}' % (b"[" * 500 + b"]" * 500), 422, "invalid_request", "number"),
    "rows as fields": (encoded({"data": dict.fromkeys(range(2000), 1)}), 422, "invalid_request", "array"),
    "millions of values": (b"[" + b"{}," * 3_000_000 + b"{}]", 422, "invalid_request", "500,000 rows"),
}


@pytest.mark.parametrize("name", BODIES)
def test_an_unreadable_body(client, name):
    body, status, code, words = BODIES[name]
    assert words in problem(client.post("/v1/studies", content=body), status, code).detail


def test_headers_that_cannot_be_honoured(client):
    problem(client.post("/v1/studies", content=PAPER, headers={"Content-Encoding": "br"}), 415, "unsupported_encoding")
    problem(
        client.post("/v1/studies", content=PAPER, headers={"Idempotency-Key": "k" * 256}),
        400,
        "invalid_idempotency_key",
    )


@pytest.mark.parametrize(
    "query", ["page_size=0", "page_size=x", "page_token=(1", "status=done", "pagesize=3", "status=failed&status=queued"]
)
def test_a_wrong_query(client, query):
    problem(client.get(f"/v1/studies?{query}"), 422, "invalid_request")


@pytest.mark.parametrize("study_id", ["0" * 32, "%00%ff%0a", "*"])
def test_an_unknown_study(client, study_id):
    for method, suffix, body in STUDY_ROUTES:
        problem(client.request(method, f"/v1/studies/{study_id}{suffix}", json=body), 404, "not_found")


def test_an_unknown_path_or_method(client):
    problem(client.get("/v2/studies"), 404, "not_found")
    problem(client.get("/docs/core.py"), 404, "not_found")
    response = client.put("/v1/studies")
    problem(response, 405, "method_not_allowed")
    assert response.headers["allow"] == "GET, HEAD, POST"
