"""One run of one job: how far it has come, and what stops it."""

import signal
import threading
import time

# How long a computation has to notice that it should stop, before the kernel ends its process.
_GRACE_SECONDS = 2.0


class OutOfTime(BaseException):
    """The job passed its time limit. Not an Exception, so that no handler in the computation swallows it."""


class Withdrawn(BaseException):
    """The job is no longer this worker's to finish."""


class Attempt:
    """While it is entered, an alarm is set. SIGALRM has no handler, so it ends even a call that holds the GIL.

    SIGALRM fails the job that the process held. So a study that was only lent gets SIGPROF, which is a plain death.
    """

    def __init__(self, job_id: str, max_seconds: float, *, is_lent: bool = False) -> None:
        self._timer = signal.ITIMER_PROF if is_lent else signal.ITIMER_REAL
        self.job_id = job_id
        self.progress = ("starting", 0.0)
        self.is_withdrawn = False
        self._began = time.monotonic()
        self._max_seconds = max_seconds
        self._is_computing = False
        self._alarm_lock = threading.Lock()

    def __enter__(self) -> None:
        self._is_computing = True
        signal.setitimer(self._timer, self._max_seconds + _GRACE_SECONDS)

    def __exit__(self, *_: object) -> None:
        with self._alarm_lock:
            self._is_computing = False
            signal.setitimer(self._timer, 0)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    def report(self, stage: str, fraction: float) -> None:
        """Called by the computation. It costs no write: the progress goes with the lease's next renewal."""
        self.progress = (stage, fraction)
        if self.is_withdrawn:
            raise Withdrawn
        if self.seconds > self._max_seconds:
            raise OutOfTime

    def withdraw(self) -> None:
        with self._alarm_lock:
            if self._is_computing and not self.is_withdrawn:
                signal.setitimer(self._timer, _GRACE_SECONDS)
            self.is_withdrawn = True
