"""Keeps child processes running, and leaves none behind."""

import os
import select
import signal
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import NoReturn, Self

from warranty_service.errors import CannotStart
from warranty_service.runtime.parent_death import die_with_parent
from warranty_worker.logs import event, origin_of

_STOP_SIGNALS = (signal.SIGTERM, signal.SIGINT, signal.SIGHUP)
_TICK_SECONDS = 0.1
# A child that exits sooner than this is restarted after a pause, which doubles up to the longest.
_STEADY_SECONDS = 2.0
_LONGEST_PAUSE_SECONDS = 2.0
# A child that fails this many times, and has never lasted this long, will not start however often it is tried.
_MOST_FALSE_STARTS = 3
_PROVEN_SECONDS = 30.0


@dataclass
class Child:
    name: str
    # Runs in a fork of the supervisor, which therefore must have no threads.
    run: Callable[[], object]
    # Between SIGTERM and SIGKILL.
    grace_seconds: float
    # Takes the process id, and the exit code or minus the signal.
    on_exit: Callable[[int, int], None] | None = None
    pid: int | None = None
    started: float = 0.0
    pause: float = 0.0
    due: float = 0.0
    exits: int = 0
    kills: int = 0
    is_proven: bool = False

    def insist_on_starting(self, *, is_at_work: bool = False) -> None:
        """A child at work may be killed by what it works on, which says nothing against starting it again."""
        failures = self.exits if is_at_work else self.exits + self.kills
        if failures >= _MOST_FALSE_STARTS and not self.is_proven:
            raise CannotStart(f"The {self.name} process will not start. The lines above say why.")


class Supervisor:
    """A context manager. On leaving, it stops the groups of children in the reverse of the order they were added."""

    def __init__(self) -> None:
        self.is_stopping = False
        self._groups: list[tuple[Child, ...]] = []
        self._signalled, self._wakeup = os.pipe()

    def __enter__(self) -> Self:
        os.set_blocking(self._wakeup, False)
        signal.set_wakeup_fd(self._wakeup)
        signal.signal(signal.SIGCHLD, lambda *_: None)
        for number in _STOP_SIGNALS:
            if not (number == signal.SIGHUP and signal.getsignal(number) == signal.SIG_IGN):  # under nohup
                signal.signal(number, self._ask_to_stop)
        return self

    def __exit__(self, *_: object) -> None:
        self.is_stopping = True
        for group in reversed(self._groups):
            self._stop(group)

    def add(self, *children: Child) -> None:
        self._groups.append(children)

    def run_until(self, is_done: Callable[[], bool | None]) -> bool:
        """Calls `is_done` several times a second. False if a signal asked to stop first."""
        while not self.is_stopping:
            for group in self._groups:
                for child in group:
                    self._reap(child)
                    if child.pid is None and time.monotonic() >= child.due and not self.is_stopping:
                        self._start(child)
            if is_done():
                return True
            self._sleep()
        return False

    def _ask_to_stop(self, *_: object) -> None:
        self.is_stopping = True

    def _sleep(self) -> None:
        if select.select([self._signalled], [], [], _TICK_SECONDS)[0]:
            os.read(self._signalled, 4096)

    def _start(self, child: Child) -> None:
        parent = os.getpid()
        # Until the child has dropped these handlers, a signal meant to stop it would be swallowed.
        signal.pthread_sigmask(signal.SIG_BLOCK, _STOP_SIGNALS)
        try:
            child.pid, child.started = os.fork(), time.monotonic()
            if child.pid == 0:
                _become(child, parent)
            event("process_started", process=child.name, child=child.pid)
        except OSError as error:
            event("process_not_started", "error", process=child.name, cause=error.strerror)
            child.due = time.monotonic() + _LONGEST_PAUSE_SECONDS
        finally:
            signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOP_SIGNALS)

    def _reap(self, child: Child) -> None:
        if child.pid is None:
            return
        pid, status = os.waitpid(child.pid, os.WNOHANG)
        if not pid:
            return
        code, now = os.waitstatus_to_exitcode(status), time.monotonic()
        is_failing = code >= 0 and now - child.started < _STEADY_SECONDS
        child.pause = min(2 * child.pause + _TICK_SECONDS, _LONGEST_PAUSE_SECONDS) if is_failing else 0.0
        child.pid, child.due = None, max(now + child.pause, child.started + _TICK_SECONDS)
        child.exits += code > 0
        child.kills += code < 0
        child.is_proven |= now - child.started > _PROVEN_SECONDS
        if not self.is_stopping:
            event("process_died", "warning", process=child.name, child=pid, exit=code)
        if child.on_exit and code:
            child.on_exit(pid, code)

    def _stop(self, group: tuple[Child, ...]) -> None:
        asked = time.monotonic()
        for child in group:
            _send(child, signal.SIGTERM)
        while any(child.pid for child in group):
            self._sleep()
            for child in group:
                if time.monotonic() > asked + child.grace_seconds:
                    _send(child, signal.SIGKILL)
                self._reap(child)


def _send(child: Child, number: int) -> None:
    if child.pid:
        with suppress(ProcessLookupError):
            os.kill(child.pid, number)


def _become(child: Child, parent: int) -> NoReturn:
    try:
        die_with_parent()
        signal.set_wakeup_fd(-1)
        for number in (signal.SIGTERM, signal.SIGINT, signal.SIGCHLD):
            signal.signal(number, signal.SIG_DFL)
        signal.signal(signal.SIGHUP, signal.SIG_IGN)  # the supervisor answers a hang-up, in order
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOP_SIGNALS)
        if os.getppid() == parent:
            child.run()
    except BaseException as error:
        event("internal_error", "error", process=child.name, error=origin_of(error))
    finally:
        os._exit(1)
