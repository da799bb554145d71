"""For Celery's own commands: celery -A warranty_worker worker"""

import sys
from typing import Any

from celery import signals
from celery.concurrency import get_implementation

from warranty_worker import logs
from warranty_worker.celery_app import create_celery
from warranty_worker.process import Process, new_family, warm_up
from warranty_worker.reconciler import Reconciler
from warranty_worker.settings import WorkerSettings, WrongSettings
from warranty_worker.store.checks import why_unsuitable

try:
    _settings = WorkerSettings.load()
except WrongSettings as error:
    sys.exit(str(error))

_family = new_family()
_process: Process


def _check_and_warm_up(sender: Any, **_: object) -> None:
    # A study's time limit ends its whole process, so it must have one to itself.
    if get_implementation(sender.pool_cls) not in map(get_implementation, ("prefork", "solo")):
        sys.exit("Studies need a process each. Use --pool prefork or --pool solo.")
    if reason := why_unsuitable(_settings):
        sys.exit(reason)
    warm_up()


def _start_process(**_: object) -> None:
    """The reconciler runs here too, since Celery's parent forks and so must have no threads."""
    global _process
    _process = Process(_family, _settings)
    _process.announce()
    Reconciler(_settings).run_in_thread()


signals.setup_logging.connect(lambda **_: logs.configure(), weak=False)
signals.worker_init.connect(_check_and_warm_up)
signals.worker_process_init.connect(_start_process)
app = create_celery(_settings, lambda job_id: _process.runner.run(job_id))
