import pytest

from harness.live import Client, Service
from tests.reference import paper_request
from tests.service.helpers import BATCH_ROUTES, OFFER, STUDY_ROUTES, problem
from warranty_service.api.errors import ApiError
from warranty_service.api.http.access import Access
from warranty_service.settings import Settings

KEYS = "acme:first-secret, acme:second:secret,rival:rival-secret"
OPEN = {"/healthz", "/readyz"}


@pytest.fixture(scope="module")
def keyed(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("keyed"), workers=1, api_keys=KEYS) as service:
        yield service


@pytest.fixture
def acme(keyed):
    with Client(keyed.url, "first-secret") as client:
        yield client


@pytest.fixture
def rival(keyed):
    with Client(keyed.url, "rival-secret") as client:
        yield client


@pytest.mark.parametrize(
    "authorization", [None, "Bearer first-secre", "Bearer", "Basic !", "first-secret", b"Basic \xff"]
)
def test_only_health_and_the_description_answer_without_a_key(keyed, acme, authorization):
    study_id = acme.run(paper_request())["id"]
    headers = {"Authorization": authorization} if authorization else {}
    for path, operations in keyed.client.get("/openapi.json").json()["paths"].items():
        for method, operation in operations.items():
            response = keyed.client.request(method, path.replace("{id}", study_id), headers=headers)
            assert bool(operation["security"]) == (path not in OPEN)
            if path in OPEN:
                assert response.status_code == 200
            else:
                problem(response, 401, "unauthorized")
                assert "Basic" in response.headers["www-authenticate"]
    assert keyed.client.get("/docs").status_code == keyed.client.get("/docs/swagger-ui.css").status_code == 200


def test_a_tenant_may_have_two_keys_and_send_one_as_a_password(keyed, acme):
    path = f"/v1/studies/{acme.run(paper_request())['id']}"
    assert keyed.client.get(path, auth=("anyone", "second:secret")).status_code == 200
    cross_site = keyed.client.post(
        f"{path}/cancel", auth=("", "first-secret"), headers={"Origin": "https://other.test"}
    )
    problem(cross_site, 403, "cross_site")


def test_tenants_are_kept_apart(acme, rival):
    request, key = paper_request(reference="shared"), {"Idempotency-Key": "shared"}
    path = acme.post("/v1/studies", json=request, headers=key).headers["location"]
    study = acme.outcome(path)
    assert acme.post(f"{path}/quotes", json=OFFER).status_code == 200  # and so it is held in the API's memory

    for method, suffix, body in STUDY_ROUTES:
        problem(rival.request(method, path + suffix, json=body), 404, "not_found")
    for query in ({}, {"reference": "shared"}, {"status": "succeeded"}):
        assert rival.get("/v1/studies", params=query).json() == {"studies": []}
    assert rival.post("/v1/studies", json=request, headers=key).json()["id"] != study["id"]
    assert acme.get(path).json() == study


def test_tenants_batches_are_kept_apart(acme, rival):
    body, key = {"reference": "shared", "studies": [paper_request()]}, {"Idempotency-Key": "shared batch"}
    path = acme.post("/v1/batches", json=body, headers=key).headers["location"]
    batch = acme.outcome(path)

    for method, suffix in BATCH_ROUTES:
        problem(rival.request(method, path + suffix), 404, "not_found")
    for query in ({}, {"reference": "shared"}, {"status": "succeeded"}):
        assert rival.get("/v1/batches", params=query).json() == {"batches": []}
    assert rival.get("/v1/studies", params={"batch": batch["id"]}).json() == {"studies": []}
    assert rival.post("/v1/batches", json=body, headers=key).json()["id"] != batch["id"]
    assert acme.get(path).json() == batch


def test_logs_are_one_line_an_event_with_no_key_or_data(keyed, acme):
    study = acme.run(paper_request(name="Zephyr", reference="Zephyr", economics={"price": 765.4321, "unit_cost": 5}))
    acme.post("/v1/studies", json=paper_request(objective="Zephyr"))
    acme.get("/Zephyr%0Aforged?key=first-secret")
    keyed.client.get("/v1/studies", headers={"Authorization": "Bearer wrong-secret"})
    for name in ("accepted", "started", "succeeded"):
        keyed.await_log(rf"(?m)^time=\S+Z level=info pid=\d+ event=study_{name} study={study['id']}")
    assert "code=unauthorized" in keyed.log
    assert not [word for word in ("secret", "Zephyr", "765.43") if word in keyed.log]


@pytest.mark.parametrize(
    ("headers", "code"),
    [
        ({"Origin": "https://other.test"}, "cross_site"),
        ({"Origin": "null"}, "cross_site"),
        ({"Origin": "http://127.0.0.1:1"}, "cross_site"),
        ({"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "image"}, "cross_site"),
        ({"Sec-Fetch-Site": "same-site"}, "cross_site"),
        ({"Host": "other.test:8000", "Sec-Fetch-Site": "same-origin"}, "unknown_host"),
        ({"Host": "127.0.0.1.other.test"}, "unknown_host"),
    ],
)
def test_with_no_keys_another_sites_page_is_turned_away(client, headers, code):
    problem(client.post("/v1/studies", json=paper_request(), headers=headers), 403, code)
    problem(client.get("/v1/studies", headers=headers), 403, code)


def test_with_no_keys_the_docs_page_and_a_followed_link_get_through(service, client):
    link = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}
    for headers in ({"Origin": service.url}, {"Sec-Fetch-Site": "same-origin"}, {"Host": "localhost:1"}, link):
        assert client.get("/v1/studies", headers=headers).status_code == 200
    problem(client.post("/v1/studies", json=paper_request(), headers=link), 403, "cross_site")


def test_an_anonymous_service_answers_under_the_names_that_it_was_given():
    access = Access(Settings(allow_anonymous=True, public_url="https://warranty.plant.test/api"))
    for host in (b"api:8000", b"Warranty.plant.test", b"[::1]:8000"):
        assert access.tenant_of("GET", "/v1/studies", {b"host": host}) == "default"
    with pytest.raises(ApiError):
        access.tenant_of("GET", "/v1/studies", {b"host": b"other.test"})
