"""One worker process: a Celery worker that runs each study itself, with no pool beneath it.

So it takes a message only when it is idle. No study waits behind a long one while another process is free, and
nothing is passed between processes.
"""

import gc
import signal
import threading

from celery.app.trace import setup_worker_optimizations
from celery.worker import WorkController

from warranty.example import PAPER_STUDY
from warranty_worker.celery_app import PromptConsumer, create_celery
from warranty_worker.readiness import answer_readiness_checks
from warranty_worker.runner import Runner, compute
from warranty_worker.settings import WorkerSettings
from warranty_worker.store.worker_store import WorkerStore


def warm_up() -> None:
    """Pays for imports and first calls now, so that no caller does."""
    compute(PAPER_STUDY.encode())
    gc.freeze()


def work(name: str, settings: WorkerSettings) -> None:
    worker_store = WorkerStore(settings)
    runner = Runner(name, settings, worker_store)
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: runner.stop())

    def announce(_consumer: object) -> None:
        if not readiness.is_alive():
            readiness.start()

    readiness = threading.Thread(target=answer_readiness_checks, args=(worker_store,), daemon=True)
    threading.Thread(target=runner.keep_leases, daemon=True).start()
    app = create_celery(settings.store_url, runner.run)
    setup_worker_optimizations(app, name)
    worker = WorkController(
        app=app,
        consumer_cls=PromptConsumer,
        hostname=name,
        pool_cls="solo",
        concurrency=1,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
        ready_callback=announce,
    )
    warm_up()
    worker.start()
