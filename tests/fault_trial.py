"""Posts studies, batches and closes through kills and failovers, and checks that none is lost:

python -m tests.fault_trial
"""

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
import redis

import warranty
from harness.live import ReplicatedStore, Service, eventually, frozen, is_alive
from tests.batch_trial import FATES, UNDECIDABLE, Batches
from tests.reference import paper_request, small_close
from tests.service.helpers import FINDINGS
from warranty_worker.store.message import QUEUE
from warranty_worker.store.record import job_key

KILLS = ("worker process", "workers", "api", "store")
FAULTS = (*KILLS, "failover")
TENANTS = ("acme", "rival", "third")
WORKERS = 3
CALLERS = 4
DRAFTS = "warranty:drafts"
UNFINISHED = [f"warranty:{key}" for key in ("waiting", "marked:waiting:study", "marked:waiting:close", "leases")]


@dataclass
class Findings:
    accepted: int = 0
    in_batches: int = 0
    closes: int = 0
    closes_started_again: int = 0
    batches: Counter = field(default_factory=Counter)
    half_written: int = 0
    looks: int = 0
    wrong_batches: list = field(default_factory=list)
    faults: Counter = field(default_factory=Counter)
    repeated_calls: int = 0
    started_again: int = 0
    lost: list = field(default_factory=list)
    wrong: list = field(default_factory=list)
    doubled: int = 0
    seconds: float = 0.0

    @property
    def passed(self):
        return not (self.lost or self.wrong or self.doubled or self.wrong_batches)

    def __str__(self):
        lines = [
            f"studies checked         {self.accepted} ({self.in_batches} in batches)",
            f"closes checked          {self.closes} ({self.closes_started_again} started more than once)",
            f"batches                 {tally(self.batches)}",
            f"faults                  {tally(self.faults)}",
            "messages removed        1",
            f"batches left half done  {self.half_written}",
            f"calls repeated          {self.repeated_calls}",
            f"started more than once  {self.started_again}",
            f"stored twice, or stray  {self.doubled}",
            f"looks at a batch        {self.looks}",
            f"wrong batches           {len(self.wrong_batches)} {' '.join(self.wrong_batches[:5])}",
            f"wrong result            {len(self.wrong)} {' '.join(self.wrong[:5])}",
            f"lost                    {len(self.lost)} {' '.join(self.lost[:5])}",
            f"{'PASSED' if self.passed else 'FAILED'} in {self.seconds:.0f} s",
        ]
        return "\n".join(line.rstrip() for line in lines)


def tally(counts):
    parts = ", ".join(f"{name} {count}" for name, count in sorted(counts.items()))
    return f"{counts.total()}" + (f" ({parts})" if parts else "")


def request_number(number):
    """Each has its own result, so that one stored under another's id would show. Findings take the other queue."""
    economics, findings = {"price": 700 + number % 97, "unit_cost": 500}, FINDINGS if number % 5 == 4 else []
    return paper_request(sampler={"seed": number}, economics=economics, findings=findings)


def tenant_of(number):
    """The first tenant posts half of all. A tenant's key is its name."""
    return TENANTS[number % 4 % len(TENANTS)]


def agree(one, other):
    """Whether two results are the same to the last bit, but for the time taken."""
    timeless = [result | {"provenance": result["provenance"] | {"seconds": 0}} for result in (one, other)]
    return timeless[0] == timeless[1]


class Trial:
    def __init__(self, service, stores, seed):
        """`stores` is None for the embedded store."""
        self.service = service
        self.stores = stores
        self.random = random.Random(seed)
        # For each study that must succeed, by its number: its tenant and its id.
        self.ids = {}
        # The same for each close.
        self.closes = {}
        self.batches = Batches(service.client, self.call)
        self.findings = Findings()

    def call(self, tenant, method, path, body=None, key=None):
        """As a careful client does: again and again, with one key, until it is answered."""
        headers = {"Authorization": f"Bearer {tenant}"} | ({"Idempotency-Key": key} if key else {})

        def answered():
            with suppress(httpx.TransportError):
                response = self.service.client.request(method, path, json=body, headers=headers)
                assert response.is_success or response.status_code in (404, 503), response.text
                if response.status_code != 503:
                    return response
            self.findings.repeated_calls += 1
            return None

        return eventually(answered, 120)

    def post(self, number):
        response = self.call(tenant_of(number), "POST", "/v1/studies", request_number(number), f"trial-{number}")
        self.ids[number] = tenant_of(number), response.json()["id"]

    def post_close(self, index):
        response = self.call(tenant_of(index), "POST", "/v1/closes", small_close(seed=index), f"close-{index}")
        self.closes[index] = tenant_of(index), response.json()["id"]

    def post_batch(self, index, numbers):
        requests = [*map(request_number, numbers), UNDECIDABLE, paper_request()]
        ids = self.batches.post(f"kept-{index}", tenant_of(index), requests, "kept")
        self.ids.update((number, (tenant_of(index), study_id)) for number, study_id in zip(numbers, ids, strict=False))

    def post_short_lived_batch(self, index, is_large):
        fate, requests = FATES[index % len(FATES)], [paper_request()] * 8 + [UNDECIDABLE] * (600 if is_large else 1)
        self.batches.post(f"{fate}-{index}", tenant_of(index + 1), requests, fate)

    def primary(self):
        return self.stores.primary.redis if self.stores else self.service.redis

    def worker_processes(self):
        return eventually(lambda: list(filter(is_alive, self.service.part("workers").children())))

    def cause(self, fault, await_moment):
        is_supervised = fault in KILLS and not (fault == "store" and self.stores)
        process = is_supervised and (
            self.random.choice(self.worker_processes()) if fault == KILLS[0] else self.service.part(fault)
        )
        await_moment()
        if process:
            with suppress(psutil.NoSuchProcess):
                process.kill()
            eventually(lambda: not is_alive(process))
        elif fault == "store":
            self.stores.kill_and_restart()
        else:
            self.stores.swap_roles()
            time.sleep(self.random.uniform(0, 0.5))  # an address lags behind
            self.stores.move_address()
        self.findings.faults[fault] += 1

    def remove_a_message(self, numbers):
        """What a kill does if it falls between taking a message and recording the start."""
        with frozen(*self.worker_processes()):
            for number in numbers:
                self.post(number)
            assert self.primary().lpop(QUEUE)

    def post_under_fire(self, numbers, count):
        kinds = FAULTS if self.stores else KILLS
        faults = [kinds[index % len(kinds)] for index in range(count)]
        self.random.shuffle(faults)
        with ThreadPoolExecutor(CALLERS) as callers, self.batches.watched(TENANTS):
            for index, fault in enumerate(faults or [None]):
                self.one_round(callers, index, numbers[index :: max(count, 1)], fault)
                # Most faults meet a service at work. The rest meet one that is still recovering.
                if self.random.random() < 0.75:
                    eventually(self.service.client.is_ready, 60)

    def one_round(self, callers, index, numbers, fault):
        """Half of the studies go singly and half as a batch, beside a close and a batch that is not kept."""
        at_a_draft = fault in ("api", "store", "failover") and self.random.random() < 0.5
        calls = [(self.post_close, index), *((self.post, number) for number in numbers[::2])]
        calls += [(self.post_batch, index, numbers[1::2]), (self.post_short_lived_batch, index, at_a_draft)]
        self.random.shuffle(calls)
        posts = [callers.submit(*call) for call in calls]

        def await_a_post():
            self.random.choice(posts).result()
            time.sleep(self.random.uniform(0, 0.01))

        def await_a_draft():
            began = time.time() * 1e6
            while not all(post.done() for post in posts):
                with suppress(redis.ConnectionError):
                    if self.primary().zcount(DRAFTS, began, "+inf"):
                        return
                time.sleep(0.001)

        if fault:
            self.cause(fault, await_a_draft if at_a_draft else await_a_post)
        for post in posts:
            post.result()
        with suppress(redis.ConnectionError):
            self.batches.backdate(self.primary())

    def await_quiet(self, patience):
        """Until nothing is unfinished, or nothing has finished for `patience` seconds."""
        eventually(self.service.client.is_ready, 60)
        least, since = None, time.monotonic()
        while least != 0 and time.monotonic() - since < patience:
            time.sleep(0.2)
            left = sum(map(self.primary().zcard, UNFINISHED))
            if least is None or left < least:
                least, since = left, time.monotonic()

    def check(self, patience):
        findings = self.findings
        for draft in self.primary().zrange(DRAFTS, 0, -1):
            self.primary().zadd(DRAFTS, {draft: 0}, xx=True)  # spares the wait for the last to grow old
        with suppress(TimeoutError):  # what is left then counts against the service
            eventually(lambda: not (self.batches.backdate(self.primary()) or self.primary().exists(DRAFTS)), patience)
        of_batches, ids = self.batches.check(), {study_id for _, study_id in self.ids.values()}
        stored = {key.decode().rpartition(":")[2] for key in self.primary().scan_iter(job_key("*"), 1000)}
        findings.accepted, findings.in_batches = len(ids), len(ids & of_batches)
        findings.doubled = len(stored - ids - of_batches - {close_id for _, close_id in self.closes.values()})
        findings.batches.update(batch.fate for batch in self.batches.posted.values())
        findings.half_written = self.service.log.count("event=batch_abandoned")
        findings.looks, findings.wrong_batches = self.batches.looks, sorted(self.batches.wrong)
        findings.closes = len(self.closes)
        for number, (tenant, study_id) in self.ids.items():
            alone = warranty.run_study(request_number(number))
            findings.started_again += self.compare(tenant, "studies", study_id, alone)
        for index, (tenant, close_id) in self.closes.items():
            alone = warranty.run_close(small_close(seed=index))
            findings.closes_started_again += self.compare(tenant, "closes", close_id, alone)

    def compare(self, tenant, plural, job_id, alone):
        """Notes a job that is lost, or whose result is not the one that it has alone. True if it was started again."""
        job = self.call(tenant, "GET", f"/v1/{plural}/{job_id}").json()
        if job["status"] != "succeeded":
            self.findings.lost.append(job_id)
            return False
        if not agree(job["result"], alone.model_dump(mode="json", exclude_none=True)):
            self.findings.wrong.append(job_id)
        return int(self.primary().hget(job_key(job_id), "attempts")) > 1


def run_trial(studies, faults, *, seed=0, embedded=False, reconciler=True, patience=30.0, **settings):
    began = time.monotonic()
    settings["api_keys"] = ",".join(f"{tenant}:{tenant}" for tenant in TENANTS)
    settings["retention_days"] = 1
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
        trial.check(patience)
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
