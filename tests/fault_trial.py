"""Posts studies through kills and failovers, and checks that none is lost: python -m tests.fault_trial"""

import argparse
import random
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field

import httpx
import psutil

import warranty
from tests.live import ReplicatedStore, Service, eventually, is_alive
from tests.reference import paper_request
from warranty_worker.store.message import QUEUE
from warranty_worker.store.record import study_key

KILLS = ("worker process", "workers", "api", "store")
FAULTS = (*KILLS, "failover")
TENANTS = ("acme", "rival", "third")
WORKERS = 3
CALLERS = 4


@dataclass
class Findings:
    accepted: int = 0
    faults: Counter = field(default_factory=Counter)
    repeated_posts: int = 0
    started_again: int = 0
    lost: list = field(default_factory=list)
    wrong: list = field(default_factory=list)
    doubled: int = 0
    seconds: float = 0.0

    @property
    def passed(self):
        return not (self.lost or self.wrong or self.doubled)

    def __str__(self):
        faults = ", ".join(f"{name} {count}" for name, count in sorted(self.faults.items()))
        lines = [
            f"studies accepted        {self.accepted}",
            f"faults                  {self.faults.total()}" + (f" ({faults})" if faults else ""),
            "messages removed        1",
            f"posts repeated          {self.repeated_posts}",
            f"started more than once  {self.started_again}",
            f"stored twice            {self.doubled}",
            f"wrong result            {len(self.wrong)} {' '.join(self.wrong[:5])}",
            f"lost                    {len(self.lost)} {' '.join(self.lost[:5])}",
            f"{'PASSED' if self.passed else 'FAILED'} in {self.seconds:.0f} s",
        ]
        return "\n".join(line.rstrip() for line in lines)


def request_number(number):
    """Each has its own result, so that one stored under another's id would show."""
    return paper_request(sampler={"seed": number}, economics={"price": 700 + number % 97, "unit_cost": 500})


def tenant_header(number):
    """The first tenant posts half of all. A tenant's key is its name."""
    return {"Authorization": f"Bearer {TENANTS[number % 4 % len(TENANTS)]}"}


def agree(one, other):
    """Whether two results are the same to the last bit, but for the time taken."""
    timeless = [result | {"provenance": result["provenance"] | {"seconds": 0}} for result in (one, other)]
    return timeless[0] == timeless[1]


def run_alone(number):
    result = warranty.run_study(warranty.StudyRequest.model_validate(request_number(number)))
    return result.model_dump(mode="json", exclude_none=True)


class Trial:
    def __init__(self, service, stores, seed):
        """`stores` is None for the embedded store."""
        self.service = service
        self.stores = stores
        self.random = random.Random(seed)
        self.ids = {}
        self.findings = Findings()

    def post(self, number):
        """As a careful client does: again and again with one key, until it is accepted."""

        def accepted():
            with suppress(httpx.TransportError):
                headers = {"Idempotency-Key": f"trial-{number}"} | tenant_header(number)
                response = self.service.client.post("/v1/studies", json=request_number(number), headers=headers)
                assert response.status_code in (202, 503), response.text
                if response.status_code == 202:
                    return response.json()["id"]
            self.findings.repeated_posts += 1
            return None

        self.ids[number] = eventually(accepted, 60)

    def primary(self):
        return self.stores.primary.redis if self.stores else self.service.redis

    def worker_processes(self):
        return eventually(lambda: list(filter(is_alive, self.service.part("workers").children())))

    def cause(self, fault):
        if fault == "failover":
            self.stores.swap_roles()
            time.sleep(self.random.uniform(0, 0.5))  # an address lags behind
            self.stores.move_address()
        elif fault == "store" and self.stores:
            self.stores.kill_and_restart()
        else:
            process = self.random.choice(self.worker_processes()) if fault == KILLS[0] else self.service.part(fault)
            process.kill()
            eventually(lambda: not is_alive(process))
        self.findings.faults[fault] += 1

    def remove_a_message(self, numbers):
        """What a kill does if it falls between taking a message and recording the start."""
        frozen = self.worker_processes()
        for process in frozen:
            process.suspend()
        for number in numbers:
            self.post(number)
        assert self.primary().lpop(QUEUE)
        for process in frozen:
            with suppress(psutil.NoSuchProcess):
                process.resume()

    def post_under_fire(self, numbers, count):
        kinds = FAULTS if self.stores else KILLS
        faults = [kinds[index % len(kinds)] for index in range(count)]
        self.random.shuffle(faults)
        with ThreadPoolExecutor(CALLERS) as callers:
            for index, fault in enumerate(faults or [None]):
                posts = [callers.submit(self.post, number) for number in numbers[index :: max(count, 1)]]
                if fault and posts:
                    self.random.choice(posts).result()
                    time.sleep(self.random.uniform(0, 0.01))
                    self.cause(fault)
                for post in posts:
                    post.result()
                # Most faults meet a service at work. The rest meet one that is still recovering.
                if self.random.random() < 0.75:
                    eventually(self.service.client.is_ready, 60)

    def await_quiet(self, patience):
        """Until nothing is unfinished, or nothing has finished for `patience` seconds."""
        eventually(self.service.client.is_ready, 60)
        least, since = None, time.monotonic()
        while least != 0 and time.monotonic() - since < patience:
            time.sleep(0.2)
            left = self.primary().zcard("warranty:waiting") + self.primary().zcard("warranty:leases")
            if least is None or left < least:
                least, since = left, time.monotonic()

    def check(self):
        findings = self.findings
        findings.accepted = len(self.ids)
        findings.doubled = max(sum(1 for _ in self.primary().scan_iter(study_key("*"), 1000)) - len(self.ids), 0)
        for number, study_id in self.ids.items():
            study = self.service.client.get(f"/v1/studies/{study_id}", headers=tenant_header(number)).json()
            if study["status"] != "succeeded":
                findings.lost.append(study_id)
                continue
            if not agree(study["result"], run_alone(number)):
                findings.wrong.append(study_id)
            findings.started_again += int(self.primary().hget(study_key(study_id), "attempts")) > 1


def run_trial(studies, faults, *, seed=0, embedded=False, reconciler=True, patience=30.0, **settings):
    began = time.monotonic()
    settings["api_keys"] = ",".join(f"{tenant}:{tenant}" for tenant in TENANTS)
    if not reconciler:
        settings["reconcile_seconds"] = 86_400
    with ExitStack() as stack:
        stores = None if embedded else stack.enter_context(ReplicatedStore())
        if stores:
            settings["redis_url"] = stores.url
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        service = stack.enter_context(Service(folder, workers=WORKERS, **settings))
        trial, numbers = Trial(service, stores, seed), range(studies)
        trial.remove_a_message(numbers[: WORKERS + 1])
        trial.post_under_fire(numbers[WORKERS + 1 :], faults)
        trial.await_quiet(patience)
        trial.check()
    trial.findings.seconds = time.monotonic() - began
    return trial.findings


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--studies", type=int, default=10_000)
    parser.add_argument("--faults", "--kills", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0, help="of the order and timing of the faults")
    parser.add_argument("--embedded", action="store_true", help="use the embedded store, which has no failover")
    parser.add_argument("--no-reconciler", action="store_true", help="shows that the trial can fail")
    options = parser.parse_args()
    if options.studies <= WORKERS + options.faults:
        parser.error(f"--studies must be above --faults + {WORKERS}")
    findings = run_trial(
        options.studies,
        options.faults,
        seed=options.seed,
        embedded=options.embedded,
        reconciler=not options.no_reconciler,
    )
    print(findings)
    sys.exit(not findings.passed)


if __name__ == "__main__":
    main()
