"""One worker process: under `warranty worker`, a Celery worker that runs each job itself, with no pool beneath it.

So it takes a message only when it is idle. No job waits behind a long one while another process is free, and
nothing is passed between processes.
"""

import gc
import os
import secrets
import signal
import socket
import threading

from celery.app.trace import setup_worker_optimizations
from celery.worker import WorkController

from warranty.example import PAPER_STUDY
from warranty_worker.celery_app import create_celery
from warranty_worker.computing import compute
from warranty_worker.kinds import STUDY
from warranty_worker.readiness import answer_readiness_checks
from warranty_worker.runner import Runner
from warranty_worker.settings import WorkerSettings
from warranty_worker.store.worker_store import WorkerStore


def warm_up() -> None:
    """Pays for imports and first calls now, so that no caller does."""
    compute(STUDY, PAPER_STUDY.encode())
    gc.freeze()


def new_family() -> str:
    """Stands for the processes of one parent, since containers may share a host name and process ids."""
    return f"{secrets.token_hex(4)}@{socket.gethostname()}"


def worker_name(pid: int, family: str) -> str:
    return f"{pid}-{family}"


class Process:
    """What a process needs to run jobs. Create it after forking, since it starts threads."""

    def __init__(self, family: str, settings: WorkerSettings) -> None:
        store = WorkerStore(settings)
        self.name = worker_name(os.getpid(), family)
        self.runner = Runner(self.name, settings, store)
        self._readiness = threading.Thread(target=answer_readiness_checks, args=(store,), daemon=True)
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        threading.Thread(target=self.runner.keep_leases, daemon=True).start()

    def announce(self, *_: object) -> None:
        """From now on it counts as a worker."""
        if not self._readiness.is_alive():
            self._readiness.start()


def work(family: str, settings: WorkerSettings) -> None:
    process = Process(family, settings)
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: process.runner.stop())
    app = create_celery(settings, process.runner.run)
    setup_worker_optimizations(app, process.name)
    worker = WorkController(
        app=app, hostname=process.name, pool_cls="solo", concurrency=1, ready_callback=process.announce
    )
    warm_up()
    worker.start()
