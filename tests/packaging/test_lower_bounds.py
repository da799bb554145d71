"""The oldest version of each dependency that pyproject.toml allows, all at once."""

import gzip
import re
import shutil
import sys
import tomllib

import pytest

from harness.live import ReplicatedStore, Service
from tests.packaging.helpers import EXAMPLE, assert_serves_the_example, output_of
from tests.reference import ROOT

pytestmark = pytest.mark.system


def lowest(requirement):
    name, version, marker = re.fullmatch(r"([\w-]+)(?:\[\w+\])?[>=]=([\w.]+)[^;]*(;.*)?", requirement).groups("")
    return f"{name}=={version}{marker}"


@pytest.fixture(scope="module")
def warranty(wheel, tmp_path_factory):
    venv = tmp_path_factory.mktemp("lowest")
    dependencies = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    output_of(sys.executable, "-m", "venv", venv)
    output_of(venv / "bin/pip", "install", wheel, *map(lowest, dependencies), cwd=venv)
    yield venv / "bin/warranty"
    shutil.rmtree(venv)


def test_they_serve_a_study_a_file_and_a_report(warranty, tmp_path):
    with Service(tmp_path, command=[warranty], cwd=tmp_path) as service:
        client = service.client
        assert_serves_the_example(client)
        workbook = (ROOT / "examples/data/returns.xlsx").read_bytes()
        assert client.post("/v1/life-data", files={"file": workbook}).status_code == 200
        packed = gzip.compress(EXAMPLE.read_bytes())
        assert client.post("/v1/studies", content=packed, headers={"Content-Encoding": "gzip"}).status_code == 202
        assert client.post("/v1/studies", json={"data": {"failures": [0] * 99}}).status_code == 422
        for path in ("/docs", "/docs/swagger-ui-bundle.js", "/openapi.json", "/metrics", "/readyz"):
            assert client.get(path).status_code == 200
        assert not re.search("process_died|internal_error|level=critical", service.log)


def test_they_follow_a_failover(warranty, tmp_path):
    with (
        ReplicatedStore() as stores,
        Service(tmp_path, command=[warranty], cwd=tmp_path, redis_url=stores.url) as service,
    ):
        stores.swap_roles()
        stores.move_address()
        assert_serves_the_example(service.client)
        assert "process_died" not in service.log
