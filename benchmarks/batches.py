"""A batch against plain loops, how it grows, and what it costs other callers, on a real `warranty serve`."""

import json
import multiprocessing
import os
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from benchmarks import studies
from benchmarks.measures import Row, allocated_megabytes, meanwhile, milliseconds, seconds
from benchmarks.over_http import Caller
from harness.live import WARRANTY, Service
from warranty import StudyRequest, run_study
from warranty.schema.limits import Limits
from warranty_service.api.compute.batch_parsing import prepare_batch

_ROUNDS = 3
_SHORTCUT_ROUNDS = 40
_LARGEST = 2000


def _requests(count: int) -> list[studies.Body]:
    return [studies.paper(sampler={"seed": seed}) for seed in range(count)]


def _body(requests: list[studies.Body]) -> bytes:
    return json.dumps({"studies": requests}).encode()


def _plain_loop(bodies: list[str]) -> None:
    for body in bodies:
        run_study(StudyRequest.model_validate_json(body)).model_dump_json(exclude_none=True)


def _post(service: Service, body: bytes) -> str:
    return str(service.client.post("/v1/batches", content=body).raise_for_status().headers["location"])


def _run(service: Service, body: bytes) -> str:
    """From the post to the end. Returns the batch's address."""
    batch = service.client.outcome(path := _post(service, body), 3600)
    if batch["counts"]["succeeded"] != batch["total"]:
        raise RuntimeError(f"Some studies did not succeed: {batch}")
    return path


def _rate(service: Service, cores: int) -> Row:
    requests = _requests(1000)
    body, each_cores = _body(requests), [list(map(json.dumps, requests[core::cores])) for core in range(cores)]
    with multiprocessing.get_context("spawn").Pool(cores) as loops:
        loops.map(_plain_loop, [own[:50] for own in each_cores], chunksize=1)
        plain = partial(seconds, lambda: loops.map(_plain_loop, each_cores, chunksize=1))
        # Each batch lies between two runs of the loops, so that a drift of the machine falls on both.
        looped, batched = [plain()], []
        for _ in range(_ROUNDS):
            batched.append(seconds(lambda: _run(service, body)))
            looped.append(plain())
    shares = [100 * statistics.mean(looped[place : place + 2]) / taken for place, taken in enumerate(batched)]
    detail = f"{1000 / statistics.median(batched):.0f} a second; rounds of {min(shares):.0f} to {max(shares):.0f} %"
    return Row("a batch of 1,000 against a plain loop on each core", statistics.median(shares), " %", detail, 80, 90)


def _single_study(service: Service) -> Row:
    study, body = partial(Caller(service.url).study, 1), _body(_requests(1000))
    idle = statistics.median(seconds(study) for _ in range(21))
    times = meanwhile(lambda: _run(service, body), study, 0.5)
    detail = f"the slowest of {len(times)}; the median is {milliseconds(statistics.median(times))}"
    detail += f", against {milliseconds(idle)}"
    return Row("a single study during a batch, against its idle time", max(times) / idle, "×", detail, must=10)


def _growth(service: Service) -> Iterator[Row]:
    def stored() -> float:
        return float(service.redis.info("memory")["used_memory"]) / 1e6

    def costs(count: int) -> tuple[float, float, float, str]:
        body, before, began = _body(_requests(count)), stored(), time.perf_counter()
        path = _run(service, body)
        taken, kept = time.perf_counter() - began, stored() - before
        return taken, kept, allocated_megabytes(partial(prepare_batch, body, Limits(), _LARGEST, None, False)), path

    before, (*large, path), after = costs(200), costs(_LARGEST), costs(200)
    for place, (what, unit) in enumerate((("time", "s"), ("the store's memory", "MB"), ("the API's memory", "MB"))):
        small = statistics.mean(float(run[place]) for run in (before, after))
        detail = f"{large[place]:.3g} {unit} against {small:.3g} {unit}"
        yield Row(f"{what} from a batch of 200 to one of 2,000", large[place] / small, "×", detail, must=12, aim=10)

    for kind in ("json", "xlsx"):
        read = partial(service.client.get, f"{path}/table?format={kind}")
        read().raise_for_status()
        yield _holds_up(service, f"the table of 2,000 studies is made as {kind.upper()}", read)


def _holds_up(service: Service, what: str, work: Callable[[], object]) -> Row:
    """The probe needs both the API's event loop and the store."""
    probe, began = partial(Caller(service.url).call, "/v1/studies?page_size=1"), time.perf_counter()
    times = meanwhile(work, probe, 0.01)
    detail = f"the slowest of {len(times)} in {time.perf_counter() - began:.2g} s"
    return Row(f"another call, while {what}", 1000 * max(times), " ms", detail, must=250, aim=50)


def _largest(service: Service) -> Iterator[Row]:
    table = [{"time": 1 + row / 7, "status": "failed"} for row in range(Limits.rows // _LARGEST)]
    requests = [studies.paper(reference=f"SKU-{number}", data={"observations": table}) for number in range(_LARGEST)]
    body, paths = _body(requests), []
    what = f"2,000 studies of {Limits.rows:,} rows in all are stored"
    yield _holds_up(service, what, lambda: paths.append(_post(service, body)))
    yield _holds_up(service, "they are cancelled", lambda: service.client.post(f"{paths[0]}/cancel").raise_for_status())
    yield _holds_up(service, "they are deleted", lambda: service.client.delete(paths[0]).raise_for_status())

    def refuse(too_large: bytes) -> None:
        if service.client.post("/v1/batches", content=too_large).status_code != 422:
            raise RuntimeError("It was not refused.")

    refused = seconds(partial(refuse, _body([*requests[1:], studies.paper(data={"observations": table * 2})])))
    accepted = seconds(lambda: paths.append(_post(service, body)))
    service.client.delete(paths[1]).raise_for_status()
    detail = f"{refused:.2g} s against {accepted:.2g} s"
    yield Row("refusing a batch with too many rows, against accepting the largest", refused / accepted, "×", detail, 1)


def _processor_seconds(service: Service) -> float:
    return sum(sum(process.cpu_times()[:2]) for process in service.descendants())


def batch_shortcuts() -> Iterator[Row]:
    """Each of the two must earn 5 % to be kept. Three services take turns, with both, one and neither."""
    no_lending = "import warranty_worker.store.worker_store as store; store._MOST_LENT = 0"
    neither = f"{no_lending}; import warranty_worker.runner as runner; runner._TASK_SECONDS = 0"
    body = _body(_requests(size := 40))
    with ExitStack() as stack:
        services = []
        for change in ("pass", no_lending, neither):
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            (folder / "sitecustomize.py").write_text(change)
            command = ("env", f"PYTHONPATH={folder}", *WARRANTY)
            services.append(stack.enter_context(Service(folder / "data", workers=1, command=command)))
        spent = [0.0] * len(services)
        for _ in range(_SHORTCUT_ROUNDS):
            for place, service in enumerate(services):
                # Nothing is lent once studies take over 40 ms by the clock, as they do on a machine that is overloaded.
                service.redis.hset("warranty:totals", "pace:default", 10_000)
                before = _processor_seconds(service)
                _run(service, body)
                spent[place] += (_processor_seconds(service) - before) / (size * _SHORTCUT_ROUNDS)
    for what, kept, without in zip(("lending studies", "taking the next at once"), spent, spent[1:], strict=False):
        detail = f"{milliseconds(kept)} against {milliseconds(without)}"
        yield Row(
            f"processor time of a batch's study, saved by {what}", 100 - 100 * kept / without, " %", detail, 5, 10
        )


def batches() -> Iterator[Row]:
    cores = len(os.sched_getaffinity(0))
    with tempfile.TemporaryDirectory() as folder, Service(Path(folder), workers=cores + 1) as service:
        _run(service, _body(_requests(50)))
        yield from _growth(service)
        yield from _largest(service)
        yield _single_study(service)
        yield _rate(service, cores)
