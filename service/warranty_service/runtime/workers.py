"""`warranty worker`: worker processes, and the reconciler in their parent."""

import os
import secrets
import signal
import socket

from warranty_service.runtime.supervisor import Child, Supervisor
from warranty_worker.process import warm_up, work
from warranty_worker.reconciler import Reconciler
from warranty_worker.settings import WorkerSettings


def run_workers(count: int, settings: WorkerSettings) -> None:
    # Containers may share a host name and process ids.
    family = f"{secrets.token_hex(4)}@{socket.gethostname()}"
    reconciler = Reconciler(settings)

    def run() -> None:
        work(f"{os.getpid()}-{family}", settings)

    def on_exit(pid: int, code: int) -> None:
        reconciler.worker_died(f"{pid}-{family}", out_of_time=code == -signal.SIGALRM)

    with Supervisor() as supervisor:
        # Before forking, so that a process that dies is replaced at once, and all share the libraries' memory.
        warm_up()
        supervisor.add(*(Child("worker", run, grace_seconds=3, on_exit=on_exit) for _ in range(count)))
        supervisor.run_until(reconciler.run_if_due)
