import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest
from openapi_spec_validator import validate

from harness.live import eventually
from tests.reference import ROOT, paper_request
from tests.service.helpers import metrics
from warranty_service.api.app import create_app
from warranty_service.settings import Settings


def test_health(client):
    assert client.get("/healthz").json() == {"status": "ok"}
    assert client.get("/readyz").json() == {"status": "ready"}
    assert (client.head("/healthz").status_code, client.head("/healthz").content) == (200, b"")


def test_metrics_count_outcomes_and_durations(client):
    def idle():
        found = metrics(client)
        return found["warranty_queue_depth"] == found["warranty_studies_running"] == 0 and found

    before = eventually(idle)
    seconds = client.run(paper_request())["result"]["provenance"]["seconds"]
    client.run(paper_request(policy={"min_free": 20, "max_payout_per_unit": 1}))
    after = metrics(client)
    change = {name: value - before.get(name, 0) for name, value in after.items()}
    assert change["warranty_studies_finished_total status=succeeded"] == 1
    assert change["warranty_studies_finished_total status=failed"] == 1
    assert change["warranty_study_duration_seconds_count"] == change["warranty_study_wait_seconds_count"] == 2
    assert change["warranty_study_duration_seconds_sum"] >= seconds
    assert change["warranty_http_request_seconds_count operation=createStudy status=202"] == 2
    assert (after["warranty_store_up"], after["warranty_workers"], after["warranty_queue_age_seconds"]) == (1, 2, 0)


def test_the_api_loads_no_plotting_library(service, client):
    client.get(f"/v1/studies/{client.run(paper_request())['id']}/report").raise_for_status()
    client.get("/openapi.json").raise_for_status()
    assert not [mapped.path for mapped in service.part("api").memory_maps() if "matplotlib" in mapped.path]


def test_the_description_is_valid_flat_and_needs_no_store():
    description = create_app(Settings(redis_url="unix:///nowhere")).openapi()
    validate(description)
    assert not re.search(r"'(anyOf|oneOf|allOf|prefixItems)'", str(description))
    for name, schema in description["components"]["schemas"].items():
        assert all(field.keys() & {"description", "$ref"} for field in schema["properties"].values()), name


@pytest.mark.parametrize("path", ["/docs", "/docs/"])
def test_the_docs_page_names_only_files_of_this_service(client, path):
    page = client.get(path, follow_redirects=True).text
    addresses = re.findall(r"""(?:src=|href=|url: )["']([^"']+)""", page)
    assert len(addresses) == 4
    for address in addresses:
        assert "//" not in address
        assert client.get(f"/{address}").status_code == 200


@pytest.mark.system
def test_the_docs_page_draws_in_a_browser(service):
    quiet = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-sync"
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        options = [*quiet.split(), "--disable-component-update", f"--user-data-dir={profile}"]
        options += ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--virtual-time-budget=20000"]
        options += ["--no-sandbox"] * (Path(profile).stat().st_uid == 0)
        command = [shutil.which("chromium"), *options, "--dump-dom", f"{service.url}/docs"]
        assert "Start a study" in subprocess.run(command, capture_output=True, text=True, timeout=120).stdout


def test_the_manual_names_every_setting_route_metric_and_code(client):
    manual = (ROOT / "docs/api.md").read_text() + (ROOT / "docs/running.md").read_text()
    source = "".join(path.read_text() for folder in ("service", "worker") for path in (ROOT / folder).rglob("*.py"))
    names = [f"WARRANTY_{name.upper()}" for name in Settings.model_fields]
    names += client.get("/openapi.json").json()["paths"]
    names += re.findall(r"# TYPE (\w+) (?:counter|histogram)", client.get("/metrics").text)
    names += [f"`{code}`" for code in re.findall(r'(?:ApiError\(\s*\d+,\s*|code=|event\(\s*)"(\w+)"', source)]
    assert [name for name in names if name not in manual] == []
