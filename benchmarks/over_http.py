"""What the service adds: a real `warranty serve` on loopback, with its store writing every change to disk."""

import json
import os
import socket
import statistics
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import urlsplit

import redis

from benchmarks import studies
from benchmarks.measures import Row, median_seconds, milliseconds, seconds
from harness.live import Service
from warranty import StudyRequest, run_study

_ROUNDS = 11
_STUDIES_PER_ROUND = 300
_CALLERS_PER_CORE = 6
# A service with no keys ignores it.
_KEY = "benchmark"


class Caller:
    """One kept-alive connection. The client shares the cores that it measures, so it does as little as it can."""

    def __init__(self, url: str) -> None:
        address = urlsplit(url)
        self._host = address.netloc
        self._socket = socket.create_connection((address.hostname, address.port), timeout=60)
        self._answers = self._socket.makefile("rb")

    def call(self, path: str, body: bytes | None = None) -> bytes:
        head = f"{'POST' if body else 'GET'} {path} HTTP/1.1\r\nHost: {self._host}\r\nAuthorization: Bearer {_KEY}\r\n"
        if body:
            head += f"Content-Type: application/json\r\nContent-Length: {len(body)}\r\nPrefer: wait=30\r\n"
        self._socket.sendall(head.encode() + b"\r\n" + (body or b""))
        status, length = self._answers.readline(), 0
        while (line := self._answers.readline()).strip():
            if line.lower().startswith(b"content-length:"):
                length = int(line.partition(b":")[2])
        answer = self._answers.read(length)
        if b" 200 " not in status:
            raise RuntimeError(f"{path} answered {status!r}: {answer!r}")
        return answer

    def study(self, seed: int) -> bytes:
        answer = self.call("/v1/studies", _BODY.replace(b'"seed": 0', b'"seed": %d' % seed))
        if b'"succeeded"' not in answer:
            raise RuntimeError(f"The study did not succeed: {answer!r}")
        return answer


_BODY = json.dumps(studies.paper(sampler={"seed": 0})).encode()
_REQUEST = StudyRequest.model_validate_json(_BODY)


def _burst(url: str, callers: int) -> float:
    """Studies a second, each with its own seed, from the first post to the last result."""

    def post(first: int) -> None:
        caller = Caller(url)
        for seed in range(first, _STUDIES_PER_ROUND, callers):
            caller.study(seed)

    with ThreadPoolExecutor(callers) as pool:
        return _STUDIES_PER_ROUND / seconds(lambda: list(pool.map(post, range(callers))))


def _rate_in_process() -> float:
    """Counted as a burst is: studies over the whole time, for about as long, slow spells included."""
    count = _STUDIES_PER_ROUND * 2 // 3
    return count / seconds(lambda: [run_study(_REQUEST) for _ in range(count)])


def _store_totals(store: redis.Redis) -> dict[str, float]:
    info = store.info("all")
    assert isinstance(info, dict)
    return {
        "commands": info["total_commands_processed"],
        "network": info["total_net_input_bytes"] + info["total_net_output_bytes"],
        "memory": info["used_memory"],
        "cpu": info["used_cpu_sys"] + info["used_cpu_user"],
    }


def _store_costs(service: Service, callers: int) -> Iterator[Row]:
    before = _store_totals(service.redis)
    _burst(service.url, callers)
    each = {name: (total - before[name]) / _STUDIES_PER_ROUND for name, total in _store_totals(service.redis).items()}
    yield Row("Redis commands for one study", each["commands"], "", "with those inside its scripts")
    yield Row("Redis traffic for one study", each["network"] / 1000, " kB", "in and out")
    yield Row("Redis memory for one study", each["memory"] / 1000, " kB", "until it is deleted")
    yield Row("Redis processor time for one study", each["cpu"] * 1000, " ms", "")


def over_http() -> Iterator[Row]:
    cores = len(os.sched_getaffinity(0))
    # The default, which keeps the cores busy while a worker waits for the store.
    workers = cores + 1
    with tempfile.TemporaryDirectory() as folder, Service(Path(folder), workers=workers) as service:
        caller = Caller(service.url)
        began = time.perf_counter()
        quotes = f"/v1/studies/{json.loads(caller.study(0))['id']}/quotes"
        first = time.perf_counter() - began

        served, alone = median_seconds(lambda: caller.study(1), lambda: run_study(_REQUEST), runs=200)
        detail = f"the first after a start takes {milliseconds(first)} in all"
        yield Row("post to result, over the study in process", 1000 * (served - alone), " ms", detail, must=25, aim=8)

        offer = b'{"policies": [{"w1": 6, "w2": 12}]}'
        quote, health = median_seconds(lambda: caller.call(quotes, offer), lambda: caller.call("/healthz"), runs=2000)
        detail = f"{milliseconds(quote)} against {milliseconds(health)}"
        quote_row = Row("a quote against `/healthz`", quote / health, "×", detail, must=5, aim=2)

        callers = _CALLERS_PER_CORE * cores
        rounds = [(_burst(service.url, callers), _rate_in_process()) for _ in range(_ROUNDS)]
        shares = [100 * served / (cores * alone) for served, alone in rounds]
        through = statistics.median(served for served, _ in rounds)
        detail = f"{through:.0f} a second on {cores} cores; rounds of {min(shares):.0f} to {max(shares):.0f} %"
        share = statistics.median(shares)
        yield Row("studies a second, against cores × the in-process rate", share, " %", detail, must=60, aim=85)
        yield quote_row
        yield from _store_costs(service, callers)


def against_release(command: Path) -> Iterator[Row]:
    """Throughput for one tenant, with default settings. `command` is the `warranty` of an earlier release."""
    cores = len(os.sched_getaffinity(0))
    for what, settings, workers in (
        ("no keys", {}, cores + 1),
        ("keys for two", {"api_keys": f"a:{_KEY},b:b"}, cores + 2),
    ):
        with (
            tempfile.TemporaryDirectory() as folder,
            Service(Path(folder, "now"), workers=workers, **settings) as now,
            Service(Path(folder, "then"), workers=cores + 1, command=[command], **settings) as then,
        ):
            ratios = []
            for number in range(_ROUNDS):
                order = (now, then) if number % 2 else (then, now)
                rates = {service: _burst(service.url, _CALLERS_PER_CORE * cores) for service in order}
                ratios.append(rates[now] / rates[then])
        measure = f"studies a second for one tenant, with {what}, against the release"
        detail = f"rounds of {min(ratios):.2f} to {max(ratios):.2f}"
        yield Row(measure, statistics.median(ratios), "×", detail, must=1, aim=1.1)
