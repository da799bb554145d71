"""What large uploads cost a small call, while their callers wait and once they have left."""

import socket
import statistics
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

from benchmarks.measures import Row, milliseconds, seconds
from harness.live import Service

_CHART = {"cohorts": [{"shipped": 1000, "returns": [2, 5, 7]}, {"shipped": 1200, "returns": [3, 6]}]}
_SMALL = {"reading": {"data": _CHART, "time_unit": "months"}, "price": 240, "unit_cost": 120, "today": 12}
_UNITS = 500_000
_CALLS, _PAUSE_SECONDS = 20, 0.05


def _upload() -> bytes:
    rows = (
        f"SN{unit:07},2024-{1 + unit % 12:02}-{1 + unit % 28:02},{'2025-03-14' * (unit % 10 == 0)},Model {unit % 9}"
        for unit in range(_UNITS)
    )
    file = "\n".join(["serial,sold,returned,model", *rows]).encode()
    head = b"POST /v1/life-data?as_of=2025-12-31 HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n"
    return head % len(file) + file


def beside_large_uploads() -> Iterator[Row]:
    upload = _upload()
    with tempfile.TemporaryDirectory() as folder, Service(Path(folder), workers=1) as service:

        def small_calls() -> list[float]:
            times = []
            for _ in range(_CALLS):
                times.append(seconds(lambda: service.client.post("/v1/requests", json=_SMALL).raise_for_status()))
                time.sleep(_PAUSE_SECONDS)
            return times

        small_calls()
        # Means, since a median would hide the one call that waits for an upload to end.
        for state in ("abandoned", "running"):
            alone = statistics.mean(small_calls())
            with ExitStack() as callers:
                address = ("127.0.0.1", service.client.base_url.port)
                connections = [callers.enter_context(socket.create_connection(address, 300)) for _ in range(2)]
                for connection in connections:
                    connection.sendall(upload)
                time.sleep(0.5)
                if state == "abandoned":
                    callers.close()
                beside = small_calls()
                if state == "running" and {each.recv(12) for each in connections} != {b"HTTP/1.1 200"}:
                    raise RuntimeError("The uploads were refused, so they were no load.")
            measure = f"a small draft beside two {state} uploads of {len(upload) / 1e6:.0f} MB, against alone"
            detail = f"the slowest of {_CALLS} takes {milliseconds(max(beside))}; {milliseconds(alone)} alone"
            yield Row(measure, statistics.mean(beside) / alone, "×", detail, must=5)
