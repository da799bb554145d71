"""`warranty worker`: worker processes, and the reconciler in their parent."""

import signal

from warranty_service.runtime.supervisor import Child, Supervisor
from warranty_worker.process import new_family, warm_up, work, worker_name
from warranty_worker.reconciler import Reconciler
from warranty_worker.settings import WorkerSettings


def run_workers(count: int, settings: WorkerSettings) -> None:
    family, reconciler = new_family(), Reconciler(settings)

    def on_exit(pid: int, code: int) -> None:
        reconciler.worker_died(worker_name(pid, family), out_of_time=code == -signal.SIGALRM)

    def tend() -> None:
        for worker in workers:
            worker.insist_on_starting(is_at_work=True)
        reconciler.run_if_due()

    workers = [Child("worker", lambda: work(family, settings), grace_seconds=3, on_exit=on_exit) for _ in range(count)]
    with Supervisor() as supervisor:
        # Before forking, so that a process that dies is replaced at once, and all share the libraries' memory.
        warm_up()
        supervisor.add(*workers)
        supervisor.run_until(tend)
