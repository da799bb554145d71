"""Schemathesis against the live service. For a longer run, set FUZZ_EXAMPLES and FUZZ_SEED."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from harness.live import eventually
from tests.batch_trial import UNDECIDABLE
from tests.openapi.documents import load, models
from tests.reference import ROOT, paper_request, small_close
from tests.service.helpers import metrics, slow_request

pytestmark = pytest.mark.system

UNFINISHED = (
    "warranty_queue_depth",
    "warranty_studies_running",
    "warranty_close_queue_depth",
    "warranty_closes_running",
)
# What the run must have been answered, or it proves little.
REACHED = {
    "createStudy": (202, 422),
    "getStudy": (200,),
    "listStudies": (200, 422),
    "getRequest": (200,),
    "cancelStudy": (200,),
    "deleteStudy": (204,),
    "quote": (200, 422),
    "whatIf": (200, 422),
    "getSummary": (200, 422),
    "getLifeCurve": (200,),
    "getReport": (200,),
    "createBatch": (202, 422),
    "getBatch": (200,),
    "getTable": (200,),
    "listBatches": (200, 422),
    "cancelBatch": (200,),
    "createClose": (202, 422),
    "getClose": (200,),
    "listCloses": (200, 422),
    "getCloseRequest": (200,),
    "getCloseTable": (200,),
    "getCloseReport": (200,),
    "cancelClose": (200,),
    "renameClose": (200, 422),
    "readLifeData": (200, 422),
    "readPrices": (200, 422),
    "draftRequest": (200, 422),
    "draftCatalogue": (200, 422),
    "writeTable": (200, 422),
}


def studies_to_aim_at(client):
    cancelled = client.post(f"{client.submit(slow_request())}/cancel").json()
    weibull = paper_request(model={"distribution": "weibull"}, forecast={"periods": 3, "period_length": 5})
    return [study["id"] for study in (cancelled, client.run(paper_request()), client.run(weibull))]


def answer_counts(client):
    counts = metrics(client)
    return {
        (operation, status): counts.get(f"warranty_http_request_seconds_count operation={operation} status={status}", 0)
        for operation, statuses in REACHED.items()
        for status in statuses
    }


@pytest.fixture
def fuzz(keyed, tmp_path):
    given = {"KEY": keyed.key, "STUDY_IDS": " ".join(studies_to_aim_at(keyed.client)), "PYTHONPATH": str(ROOT)}
    batch = keyed.client.outcome(keyed.client.submit_batch([paper_request(), UNDECIDABLE]))
    given["BATCH_ID"] = batch["id"]
    given["CLOSE_ID"] = keyed.client.outcome(keyed.client.submit(small_close(), "/v1/closes"))["id"]
    config = Path(__file__).with_name("schemathesis.toml")
    bounds = ("--max-examples", os.environ.get("FUZZ_EXAMPLES", "25"), "--seed", os.environ.get("FUZZ_SEED", "1"))

    def run(description, *options):
        (tmp_path / "openapi.json").write_text(json.dumps(description))
        command = [Path(sys.executable).with_name("schemathesis"), "--config-file", config, "run", "openapi.json"]
        command += ["--url", keyed.url, "--no-color", *bounds, *options]
        return subprocess.run(
            command, env=os.environ | given, cwd=tmp_path, capture_output=True, text=True, timeout=3600
        )

    return run


def test_an_answer_that_breaks_the_description_is_found(fuzz):
    wrong = load()
    models(wrong)["Outcome"]["properties"]["w1"]["type"] = "string"
    run = fuzz(wrong, "--include-operation-id", "quote", "--phases", "coverage", "--max-failures", "1")
    assert run.returncode == 1
    assert "Response violates schema" in run.stdout


def test_no_answer_is_a_500_or_breaks_the_description(keyed, fuzz):
    before = answer_counts(keyed.client)
    run = fuzz(load())
    counts = {answer: count - before[answer] for answer, count in answer_counts(keyed.client).items()}
    print(run.stdout, run.stderr, counts)
    assert run.returncode == 0
    assert [answer for answer, count in counts.items() if not count] == []
    # A fault inside a worker is no 500: it shows only once the studies have run.
    eventually(lambda: not any(metrics(keyed.client)[name] for name in UNFINISHED), 600)
    assert "internal_error" not in keyed.log
