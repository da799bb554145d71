"""Takes studies from waiting to their end, one at a time."""

import json
import os
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import TypeVar

from warranty.errors import StudyError
from warranty.schema.limits import UNLIMITED
from warranty.schema.request import StudyRequest
from warranty.schema.result import Failure
from warranty.study.run import analyse
from warranty_worker import failures
from warranty_worker.attempt import Attempt, OutOfTime, Withdrawn
from warranty_worker.logs import event, origin_of
from warranty_worker.settings import WorkerSettings
from warranty_worker.store.connection import StoreUnavailable
from warranty_worker.store.worker_store import Started, Success, WorkerStore

T = TypeVar("T")

# Also how stale the progress can be, and how long a cancelled study runs on.
_RENEW_SECONDS = 0.2
_RETRY_SECONDS = 0.2
# A job goes on to further studies of batches for this long. Celery does nothing else until it ends.
_JOB_SECONDS = 0.5
# Lent studies are given up this long after the start of the one that they came with, whose result waits for them.
_LOAN_SECONDS = 0.25


def compute(request_json: bytes, progress: Callable[[str, float], None] | None = None) -> tuple[str, bytes]:
    """A stored request's result and predictive law, as they are stored."""
    analysis = analyse(StudyRequest.model_validate(json.loads(request_json), context=UNLIMITED), progress)
    return analysis.result.model_dump_json(exclude_none=True), analysis.predictive.to_bytes()


class Runner:
    def __init__(self, name: str, settings: WorkerSettings, worker_store: WorkerStore) -> None:
        self._name = name
        self._max_seconds = settings.max_study_seconds
        self._store = worker_store
        self._attempt: Attempt | None = None
        self._is_busy = False
        self._is_stopping = False

    def run(self, study_id: str) -> None:
        """One job: this study and, if it is of a batch, perhaps a few more. It holds one lease at a time."""
        self._is_busy = True
        try:
            started = self._persist(lambda: self._store.start(study_id, self._name))
            deadline = time.monotonic() + _JOB_SECONDS
            while started:
                event("study_started", study=started.id, attempt=started.attempt)
                self._attempt = Attempt(started.id, self._max_seconds)
                started = self._finish(self._attempt, started, deadline)
        finally:
            self._attempt, self._is_busy = None, False
            if self._is_stopping:
                os._exit(0)

    def stop(self) -> None:
        """Ends the process, once a study in hand is handed back. Safe in a signal handler."""
        self._is_stopping = True
        if not self._is_busy:
            os._exit(0)

    def keep_leases(self) -> None:
        """Runs for ever in a thread. A study that is over within one round costs no renewal."""
        while True:
            time.sleep(_RENEW_SECONDS)
            attempt = self._attempt
            if attempt and attempt.seconds >= _RENEW_SECONDS:
                with suppress(StoreUnavailable):
                    if not self._store.renew(attempt.study_id, self._name, *attempt.progress):
                        attempt.withdraw()

    def _compute(self, attempt: Attempt, request_json: bytes) -> Success:
        def report(stage: str, fraction: float) -> None:
            if self._is_stopping:
                raise Withdrawn
            attempt.report(stage, fraction)

        with attempt:
            result, predictive = compute(request_json, report)
        return Success(attempt.study_id, attempt.seconds, result, predictive)

    def _compute_lent(self, requests: dict[str, bytes], held: Attempt) -> Iterator[Success]:
        """One that fails or is slow is still queued, and will have a turn of its own."""
        for study_id, request_json in requests.items():
            if (seconds := min(_LOAN_SECONDS - held.seconds, self._max_seconds)) > 0:
                with suppress(Exception, OutOfTime, Withdrawn):
                    yield self._compute(Attempt(study_id, seconds, is_lent=True), request_json)

    def _finish(self, attempt: Attempt, started: Started, deadline: float) -> Started | None:
        """Returns the job's next study. It takes none after the deadline."""
        study_id = attempt.study_id
        try:
            success = self._compute(attempt, started.request)
        except Withdrawn:
            released = self._persist(lambda: self._store.release(study_id, self._name))
            event("study_released" if released else "study_dropped", study=study_id)
        except OutOfTime:
            self._fail(study_id, failures.timed_out(self._max_seconds))
        except StudyError as error:
            self._fail(study_id, Failure.of(error))
        except Exception as error:
            event("internal_error", "error", study=study_id, error=origin_of(error))
            self._fail(study_id, failures.INTERNAL)
        else:
            return self._succeed([success, *self._compute_lent(started.lent, attempt)], deadline)
        return None

    def _succeed(self, successes: list[Success], deadline: float) -> Started | None:
        taker = self._name if time.monotonic() < deadline and not self._is_stopping else ""
        stored, following = self._persist(lambda: self._store.succeed(successes, taker)) or ([], None)
        for each in successes:
            name = "study_succeeded" if each.id in stored else "study_dropped"
            event(name, study=each.id, seconds=f"{each.seconds:.4f}")
        return following

    def _fail(self, study_id: str, failure: Failure) -> None:
        if self._persist(lambda: self._store.fail(study_id, self._name, failure)):
            event("study_failed", "warning", study=study_id, code=failure.code)

    def _persist(self, step: Callable[[], T]) -> T | None:
        """Repeats a step through an outage. A worker that must stop gives up, and leaves it to the reconciler."""
        is_logged = False
        while True:
            try:
                return step()
            except StoreUnavailable as error:
                if not is_logged:
                    event("store_unavailable", "error", cause=error)
                    is_logged = True
                if self._is_stopping:
                    return None
                time.sleep(_RETRY_SECONDS)
