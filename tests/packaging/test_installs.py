"""Installs the project as a user would, with no extras, and uses it far from the checkout."""

import json
import shutil
import sys
from pathlib import Path
from zipfile import ZipFile

import openpyxl
import pytest

from harness.live import RedisServer, Service, eventually, separate_parts
from harness.visitor import visiting
from tests.packaging.helpers import EXAMPLE, assert_is_the_papers, assert_serves_the_example, output_of
from tests.reference import ROOT, paper_request
from tests.service.helpers import metrics

pytestmark = pytest.mark.system


@pytest.fixture(scope="module", params=["wheel", "git"])
def warranty(request, tmp_path_factory):
    """The installed command. From git, it is the last commit's."""
    source = request.getfixturevalue("wheel") if request.param == "wheel" else f"git+{ROOT.as_uri()}"
    venv = tmp_path_factory.mktemp(request.param)
    output_of(sys.executable, "-m", "venv", venv)
    output_of(venv / "bin/pip", "install", "--no-compile", "--constraint", ROOT / "constraints.txt", source, cwd=venv)
    yield venv / "bin/warranty"
    shutil.rmtree(venv)


def test_every_top_level_name_in_the_wheel_is_ours(wheel):
    with ZipFile(wheel) as archive:
        assert [name for name in archive.namelist() if not name.startswith("warranty")] == []


def test_it_runs_the_example_and_writes_the_report(warranty, tmp_path):
    shutil.copy(EXAMPLE, tmp_path)
    printed = output_of(warranty, "study", EXAMPLE.name, "--json", "--report", "report.html", cwd=tmp_path)
    assert_is_the_papers(json.loads(printed))
    assert "<svg" in (tmp_path / "report.html").read_text()


def test_it_advises_and_reprices_from_its_own_example_files(warranty, tmp_path):
    where = "import warranty.advice.example_files as e; print(e.__path__[0])"
    folder = Path(output_of(warranty.with_name("python"), "-c", where, cwd=tmp_path).strip())
    assert folder.is_relative_to(warranty.parents[1])
    export = (folder / "sales.csv", "--claims", folder / "claims.csv", "--as-of", "2025-12-31", "--json")
    mini = ("--product", "Mini", "--price", 600, "--unit-cost", 420, "--today", 24, "--report", "report.html")

    best = json.loads(output_of(warranty, "advise", *export, *mini, cwd=tmp_path))["optimum"]
    table = output_of(
        warranty, "catalogue", *export, "--prices", folder / "prices.csv", "--out", "o.xlsx", cwd=tmp_path
    )

    assert 24 <= best["w2"] <= 36
    assert "<svg" in (tmp_path / "report.html").read_text()
    assert json.loads(table)["rows"][1]["payout_per_unit"] == best["payout_per_unit"]
    assert openpyxl.load_workbook(tmp_path / "o.xlsx").active["D3"].value == best["w1"]


def test_it_serves_the_example_with_its_own_store(warranty, tmp_path):
    with Service(tmp_path / "data", command=[warranty], cwd=tmp_path) as service:
        assert_serves_the_example(service.client)
        assert service.client.get("/docs/swagger-ui-bundle.js").status_code == 200
        workbook = (ROOT / "examples/data/returns.xlsx").read_bytes()
        assert service.client.post("/v1/life-data", files={"file": workbook}).status_code == 200


def test_its_page_gives_an_offer_with_no_node(warranty, tmp_path):
    bare = ["env", f"PATH={warranty.parent}", warranty]
    with Service(tmp_path / "data", command=bare, cwd=tmp_path) as service, visiting(tmp_path) as visitor:
        visitor.open(f"{service.url}/")
        visitor.open_the_examples_study()
        visitor.sees("the best offer is free for", "#opening .headline")
        visitor.find("#life-plot path.line")
        assert visitor.complaints() == []


def test_an_api_and_two_workers_share_debians_redis(warranty, tmp_path):
    with (
        RedisServer(tmp_path) as redis,
        separate_parts(redis.url, workers=2, command=[warranty], cwd=tmp_path) as (client, [_, *workers]),
    ):
        eventually(lambda: metrics(client)["warranty_workers"] == 2, 90)
        assert_serves_the_example(client)
        # Each takes long enough that one worker cannot get through them all while the other waits.
        lengthy = paper_request(sampler={"proposal": "random_walk", "target_ess": 50_000})
        for path in [client.submit(lengthy) for _ in range(6)]:
            assert_is_the_papers(client.outcome(path)["result"])
        assert all("event=study_succeeded" in worker.log for worker in workers)
