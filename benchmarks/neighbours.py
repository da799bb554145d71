"""What one caller can cost another: a greedy tenant's backlog, heavy studies and large posts, and a large refusal."""

import json
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from benchmarks import studies
from benchmarks.measures import Row, allocated_megabytes, median_seconds, milliseconds, seconds
from harness.live import Client, Service, frozen
from warranty.schema.limits import Limits
from warranty_service.api.compute.stored_requests import prepare
from warranty_service.api.errors import ApiError

_WORKERS = 3
_TRIES = 5


def _observations(rows: int, time_name: str = "time", status_name: str = "status") -> bytes:
    table = [{time_name: 1 + row / 64, status_name: "failed"} for row in range(rows)]
    return json.dumps(studies.paper(data={"observations": table})).encode()


def _post(client: Client, body: bytes) -> None:
    client.post("/v1/studies", content=body).raise_for_status()


@contextmanager
def _backlog(greedy: Client, service: Service) -> Iterator[None]:
    """Posted while the workers are frozen, or they would keep up."""
    body, workers = json.dumps(studies.paper()).encode(), service.part("workers").children()
    with frozen(*workers), ThreadPoolExecutor(8) as threads:
        list(threads.map(lambda _: _post(greedy, body), range(2000)))
    yield


@contextmanager
def _heavy_studies(greedy: Client, service: Service) -> Iterator[None]:
    heavy = studies.paper(model={"distribution": "auto"}, sampler={"proposal": "random_walk", "target_ess": 10**6})
    paths = [greedy.submit(heavy) for _ in range(_WORKERS)]
    service.worker_of(paths[0])
    yield


@contextmanager
def _large_posts(greedy: Client, service: Service) -> Iterator[None]:
    body = _observations(480_000).ljust(20_000_000)
    with ThreadPoolExecutor(8) as threads:
        posts = [threads.submit(_post, greedy, body) for _ in range(8)]
        time.sleep(0.5)
        yield
        for post in posts:
            post.result()


def _beside(what: str, load: Callable[[Client, Service], Any]) -> Row:
    body = json.dumps(studies.paper()).encode().ljust(20_000)
    with (
        tempfile.TemporaryDirectory() as folder,
        Service(Path(folder), workers=_WORKERS, api_keys="greedy:one,other:two") as service,
        Client(service.url, "one") as greedy,
        Client(service.url, "two") as other,
    ):

        def result() -> None:
            answer = other.post("/v1/studies", content=body, headers={"Prefer": "wait=30"})
            other.outcome(answer.headers["location"], 600) if answer.status_code == 202 else answer.raise_for_status()

        idle = statistics.median(seconds(result) for _ in range(_TRIES))
        with load(greedy, service):
            times = []
            for _ in range(_TRIES):
                times.append(seconds(result))
                time.sleep(1)
    detail = f"the slowest of {_TRIES}; {milliseconds(idle)} when idle"
    return Row(f"a tenant's 20 kB post to its result, behind another's {what}", max(times), " s", detail, must=2)


def beside_a_greedy_tenant() -> Iterator[Row]:
    yield _beside("2,000 studies", _backlog)
    yield _beside("three heavy studies", _heavy_studies)
    yield _beside("eight 20 MB posts", _large_posts)


def cost_of_a_refusal() -> Iterator[Row]:
    right, wrong = _observations(Limits.rows), _observations(Limits.rows, "ages", "states")

    def accept() -> None:
        prepare(right, "study", Limits(), False)

    def refuse() -> None:
        try:
            prepare(wrong, "study", Limits(), False)
        except ApiError:
            return
        raise RuntimeError("It was accepted.")

    measure = f"refusing {Limits.rows:,} rows with wrong field names, against accepting them"
    refused, accepted = median_seconds(refuse, accept, runs=3)
    yield Row(f"{measure}: time", refused / accepted, "×", f"{refused:.2f} s against {accepted:.2f} s", must=1)
    refused, accepted = allocated_megabytes(refuse), allocated_megabytes(accept)
    yield Row(f"{measure}: memory", refused / accepted, "×", f"{refused:.0f} MB against {accepted:.0f} MB", must=1)
