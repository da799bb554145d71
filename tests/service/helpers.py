import json
import subprocess
from concurrent.futures import ThreadPoolExecutor

from prometheus_client.parser import text_string_to_metric_families

from harness.firm import Firm
from harness.ledgers import close_request
from harness.live import WARRANTY, environment
from tests.reference import paper_request
from warranty_service.api.schemas import Problem

OFFER = {"policies": [{"w1": 6, "w2": 12}]}
FINDINGS = [{"code": "no_survivors", "message": "Every unit failed."}]
# Every route that names a study, as (method, what follows the study's path, JSON body).
STUDY_ROUTES = [
    ("GET", "", None),
    ("GET", "/request", None),
    ("GET", "/report", None),
    ("POST", "/quotes", OFFER),
    ("POST", "/what-if", {}),
    ("POST", "/summary", {}),
    ("GET", "/life-curve", None),
    ("POST", "/rename", {"name": "Other"}),
    ("POST", "/cancel", None),
    ("DELETE", "", None),
]
CLOSE_ROUTES = [("GET", part) for part in ("", "/request", "/table", "/report")] + [("POST", "/cancel"), ("DELETE", "")]
BATCH_ROUTES = [("GET", ""), ("GET", "/table"), ("GET", "/table?format=xlsx"), ("POST", "/cancel"), ("DELETE", "")]


def slow_request(target_ess=1_000_000):
    """Takes seconds, which is long enough to act on while it runs."""
    return paper_request(sampler={"proposal": "random_walk", "target_ess": target_ess})


def slow_close():
    """Likewise."""
    return close_request(Firm(), 1)[0] | {"track_record": True}


def problem(response, status, code):
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    found = Problem.model_validate_json(response.content, extra="forbid")
    assert (found.status, found.code) == (status, code)
    assert bool(found.errors) == (status == 422)
    if status in (429, 503):
        assert int(response.headers["retry-after"]) > 0
    return found


def failure_to_start(*arguments, command=WARRANTY, **settings):
    ran = subprocess.run(
        [*command, *map(str, arguments)], env=environment(**settings), capture_output=True, text=True, timeout=120
    )
    assert ran.returncode == 1
    assert "Traceback" not in ran.stderr
    return ran.stderr


def at_once(call, times):
    with ThreadPoolExecutor(times) as threads:
        return list(threads.map(call, range(times)))


def metrics(client):
    """Each sample's value, under its name and labels as they are written."""
    families = text_string_to_metric_families(client.get("/metrics").text)
    return {
        sample.name + "".join(f" {name}={value}" for name, value in sample.labels.items()): sample.value
        for family in families
        for sample in family.samples
    }


def encoded(request):
    return json.dumps(request).encode()
