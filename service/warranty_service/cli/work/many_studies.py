"""Runs many studies on the machine's cores, and outlives the death of any of its processes."""

import signal
from collections.abc import Sequence
from concurrent.futures import Future, ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress

from warranty.errors import StudyError
from warranty.schema.request import StudyRequest
from warranty.schema.result import Failure, StudyResult
from warranty.study.run import run_study
from warranty.text.catalogue import FAULT
from warranty_service.cli.output.destinations import note, progress_bar
from warranty_service.runtime.parent_death import die_with_parent

Answer = StudyResult | Failure

_TRIES_ALONE = 2


def run_studies(requests: Sequence[StudyRequest], workers: int) -> list[Answer]:
    answers: dict[int, Answer] = {}
    waiting = list(range(len(requests)))
    while waiting and not _run_in_pool(requests, waiting, workers, answers):
        note("A process died, perhaps for lack of memory. The studies that were left are run again.")
        waiting = [place for place in waiting if place not in answers]
        # Nothing tells which study it ran. With one alone each time, a study that kills its process fails no other.
        suspect = waiting.pop(0)
        if not any(_run_in_pool(requests, [suspect], 1, answers) for _ in range(_TRIES_ALONE)):
            answers[suspect] = _failure(StudyError.of(FAULT(fault="its process died")))
    return [answers[place] for place in range(len(requests))]


def _run_in_pool(requests: Sequence[StudyRequest], places: list[int], workers: int, answers: dict[int, Answer]) -> bool:
    """Whether all of these got an answer."""
    pool = ProcessPoolExecutor(min(workers, len(places)), initializer=_start_worker)
    futures: dict[Future[StudyResult], int] = {}
    try:
        # Before the bar has its thread, since a process with threads is not safe to fork.
        with suppress(BrokenProcessPool):
            for place in places:
                futures[pool.submit(run_study, requests[place])] = place
        with progress_bar(f"{len(answers):,} of {len(requests):,} products") as progress:
            for future in as_completed(futures):
                if not isinstance(error := future.exception(), BrokenProcessPool):
                    answers[futures[future]] = _failure(error) if error else future.result()
                progress(f"{len(answers):,} of {len(requests):,} products", len(answers) / len(requests))
        pool.shutdown()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    return all(place in answers for place in places)


def _start_worker() -> None:
    die_with_parent()
    # Ctrl-C reaches every process, and only the parent should answer it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _failure(error: BaseException) -> Failure:
    return Failure.of(error if isinstance(error, StudyError) else StudyError.of(FAULT(fault=type(error).__name__)))
