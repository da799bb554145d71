"""Prometheus metrics. Those of jobs come from the store, so every API process gives the same."""

from collections.abc import Iterator
from itertools import accumulate

from prometheus_client import CollectorRegistry, Histogram, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.registry import Collector

from warranty_worker.kinds import STUDY, JobKind
from warranty_worker.store.api_store import Census, Load
from warranty_worker.store.record import FINAL
from warranty_worker.store.scripts import BUCKETS


def _histogram(name: str, description: str, totals: dict[str, int], stem: str) -> Metric:
    counts = accumulate(totals.get(f"{stem}:{bound}", 0) for bound in (*BUCKETS, "inf"))
    buckets = list(zip((*(str(float(bound)) for bound in BUCKETS), "+Inf"), counts, strict=True))
    return HistogramMetricFamily(name, description, buckets, totals.get(f"{stem}:microseconds", 0) / 1e6)


def _metrics_of(kind: JobKind, load: Load, totals: dict[str, int]) -> Iterator[Metric]:
    one, many, title = f"warranty_{kind.name}", f"warranty_{kind.plural}", kind.plural.title()
    # Studies came first, so the names of their queue and their counters have no kind in them.
    queue, stem = ("warranty_queue", "") if kind is STUDY else (f"{one}_queue", f"{kind.name}-")
    yield GaugeMetricFamily(f"{queue}_depth", f"{title} waiting.", load.waiting)
    yield GaugeMetricFamily(f"{queue}_age_seconds", "Age of the oldest waiting.", load.longest_wait_seconds)
    yield GaugeMetricFamily(f"{many}_running", f"{title} running.", load.running)
    yield CounterMetricFamily(f"{many}_accepted", f"{title} accepted.", totals.get(f"{stem}accepted", 0))
    yield CounterMetricFamily(f"{many}_requeued", f"Recoveries of a {kind.name}.", totals.get(f"{stem}requeued", 0))
    finished = CounterMetricFamily(f"{many}_finished", f"{title} ended, by outcome.", labels=["status"])
    for status in FINAL:
        finished.add_metric([status], totals.get(stem + status, 0))
    yield finished
    yield _histogram(f"{one}_wait_seconds", "From acceptance to the first start.", totals, f"{stem}wait")
    yield _histogram(f"{one}_duration_seconds", "From the last start to the end.", totals, f"{stem}run")


class _StoreCollector(Collector):
    def __init__(self, census: Census | None) -> None:
        self._census = census

    def collect(self) -> Iterator[Metric]:
        census = self._census
        yield GaugeMetricFamily("warranty_store_up", "1 if the store is a writable primary.", census is not None)
        if census is None:
            return
        totals = census.totals
        if census.memory_bytes is not None:
            yield GaugeMetricFamily("warranty_store_memory_bytes", "Memory that the store uses.", census.memory_bytes)
        yield GaugeMetricFamily("warranty_workers", "Worker processes connected.", census.workers)
        yield GaugeMetricFamily("warranty_jobs_unmet", "Jobs that no connected worker is new enough for.", census.unmet)
        for kind, load in census.loads.items():
            yield from _metrics_of(kind, load, totals)
        yield GaugeMetricFamily("warranty_batches_unfinished", "Batches queued or running.", census.open_batches)
        yield CounterMetricFamily("warranty_batches_accepted", "Batches accepted.", totals.get("batches:accepted", 0))
        batches = CounterMetricFamily("warranty_batches_finished", "Batches ended, by outcome.", labels=["status"])
        for status in ("succeeded", "cancelled"):
            batches.add_metric([status], totals.get(f"batches:{status}", 0))
        yield batches


class Metrics:
    def __init__(self) -> None:
        self._registry = CollectorRegistry()
        self._requests = Histogram(
            "warranty_http_request_seconds",
            "Time that this process took to answer.",
            ["operation", "status"],
            buckets=(0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 30),
            registry=self._registry,
        )

    def observe_request(self, operation: str, status: int, seconds: float) -> None:
        self._requests.labels(operation, status).observe(seconds)

    def text(self, census: Census | None) -> bytes:
        return generate_latest(_StoreCollector(census)) + generate_latest(self._registry)
