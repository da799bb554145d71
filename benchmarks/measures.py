"""What the benchmark's parts share: a row of its table, and ways to take a time."""

import multiprocessing
import os
import statistics
import time
import tracemalloc
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from benchmarks.studies import Body
from warranty import StudyRequest, run_study


@dataclass(frozen=True)
class Row:
    measure: str
    value: float
    unit: str
    # The figures that the value comes from.
    detail: str
    must: float | None = None
    aim: float | None = None

    def margin(self, target: float) -> float:
        """Above 1 if the target is beaten. More is better where the aim lies above the requirement."""
        more_is_better = self.aim is not None and self.must is not None and self.aim > self.must
        return self.value / target if more_is_better else target / max(self.value, 1e-9)

    def markdown(self) -> str:
        return f"| {self.measure} | **{self.value:.3g}{self.unit}** | {self.detail} |"

    def shortfalls(self) -> Iterator[str]:
        for name, target in (("required", self.must), ("aim", self.aim)):
            if target is not None and self.margin(target) < 1:
                yield f"{self.measure}: {self.value:.3g}{self.unit}; {name} {target:g}{self.unit}"


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def median_seconds(*works: Callable[[], object], runs: int) -> list[float]:
    """Each work in turn, again and again, so that a slow spell of the machine falls on all alike."""
    for work in works:
        work()
    times = [[seconds(work) for work in works] for _ in range(runs)]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def meanwhile(work: Callable[[], object], probe: Callable[[], object], pause: float) -> list[float]:
    """The time of each probe that begins while the work goes on."""
    times: list[float] = []
    with ThreadPoolExecutor(1) as thread:
        working = thread.submit(work)
        while not (times and working.done()):
            time.sleep(pause)
            times.append(seconds(probe))
        working.result()
    return times


def milliseconds(duration: float) -> str:
    return f"{1000 * duration:.3g} ms"


def allocated_megabytes(work: Callable[[], object]) -> float:
    """The most that the work holds at once."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def _run_for_peak(body: Body) -> float:
    run_study(StudyRequest.model_validate(body))
    status = Path("/proc/self/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e6


def peak_megabytes(body: Body) -> float:
    """Of a whole new process that runs the study: the interpreter, the libraries and the request too."""
    with multiprocessing.get_context("spawn").Pool(1) as fresh:
        return fresh.apply(_run_for_peak, (body,))


@contextmanager
def one_core() -> Iterator[None]:
    """For this thread and those that it starts."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)
