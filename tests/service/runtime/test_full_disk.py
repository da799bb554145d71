"""On a small file system of its own, which only the service under test can see."""

import errno
import shlex
import subprocess
from pathlib import Path

import pytest

from harness.live import WARRANTY, Service, eventually, frozen
from tests.reference import paper_request
from tests.service.helpers import OFFER, problem

pytestmark = pytest.mark.system


@pytest.fixture
def cramped(tmp_path):
    """The service, and its data folder as seen from here."""
    mount = f"mount -t tmpfs -o size=24m tmpfs {shlex.quote(str(tmp_path))}"
    isolated = ("unshare", "--map-root-user", "--mount", "sh", "-c")
    if subprocess.run([*isolated, mount], capture_output=True).returncode:
        pytest.skip("this user may not make a mount namespace")
    with Service(tmp_path, workers=1, command=(*isolated, f'{mount} && exec "$@"', "sh", *WARRANTY)) as service:
        yield service, Path(f"/proc/{service.process.pid}/root{tmp_path}")


def test_the_store_stops_short_of_filling_its_disk_and_deleting_makes_room(cramped):
    service, _ = cramped
    paths, request = [], paper_request(data={"failures": [1 + n / 7 for n in range(10_000)]})
    for _ in range(500):
        response = service.client.post("/v1/studies", json=request, headers={"Prefer": "wait=30"})
        if not response.is_success:
            break
        paths.append(response.headers["location"])
    problem(response, 503, "store_full")
    assert {service.client.outcome(path)["status"] for path in paths} == {"succeeded"}
    for path in paths[1:]:
        assert service.client.delete(path).status_code == 204
    eventually(lambda: service.client.post("/v1/studies", json=request).status_code == 202)
    assert service.client.outcome(paths[0])["status"] == "succeeded"
    assert "process_died" not in service.log


def test_a_disk_that_something_else_fills_harms_no_study(cramped):
    service, folder = cramped
    client = service.client
    finished = client.run(paper_request())
    [worker] = service.part("workers").children()
    with frozen(worker):
        waiting = [client.submit(paper_request()) for _ in range(3)]
        with pytest.raises(OSError, match=str(errno.ENOSPC)):
            (folder / "filler").write_bytes(bytes(25 * 2**20))

    assert [client.outcome(path)["status"] for path in waiting] == ["succeeded"] * 3
    problem(client.post("/v1/studies", json=paper_request()), 503, "store_full")
    assert client.get(f"/v1/studies/{finished['id']}").json() == finished
    assert client.post(f"{waiting[0]}/quotes", json=OFFER).status_code == 200
    assert client.delete(waiting[0]).status_code == 204

    (folder / "filler").unlink()
    assert client.run(paper_request())["status"] == "succeeded"
