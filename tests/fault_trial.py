"""Posts studies while killing every part of the service, and checks that none is lost: python -m tests.fault_trial"""

import argparse
import random
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field

import httpx
import psutil

import warranty
from tests.live import Service, eventually, is_alive
from tests.reference import paper_request
from warranty_worker.store.message import QUEUE
from warranty_worker.store.record import study_key

VICTIMS = ("worker process", "workers", "api", "store")
WORKERS = 2
CALLERS = 4


@dataclass
class Findings:
    accepted: int = 0
    kills: Counter = field(default_factory=Counter)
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
        kills = ", ".join(f"{name} {count}" for name, count in sorted(self.kills.items()))
        lines = [
            f"studies accepted        {self.accepted}",
            f"SIGKILLs                {self.kills.total()}" + (f" ({kills})" if kills else ""),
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


def agree(one, other):
    """Whether two results are the same to the last bit, but for the time taken."""
    timeless = [result | {"provenance": result["provenance"] | {"seconds": 0}} for result in (one, other)]
    return timeless[0] == timeless[1]


def run_alone(number):
    result = warranty.run_study(warranty.StudyRequest.model_validate(request_number(number)))
    return result.model_dump(mode="json", exclude_none=True)


class Trial:
    def __init__(self, service, seed):
        self.service = service
        self.random = random.Random(seed)
        self.ids = {}
        self.findings = Findings()

    def post(self, number):
        """As a careful client does: again and again with one key, until it is accepted."""

        def accepted():
            with suppress(httpx.TransportError):
                headers = {"Idempotency-Key": f"trial-{number}"}
                response = self.service.client.post("/v1/studies", json=request_number(number), headers=headers)
                assert response.status_code in (202, 503), response.text
                if response.status_code == 202:
                    return response.json()["id"]
            self.findings.repeated_posts += 1
            return None

        self.ids[number] = eventually(accepted, 60)

    def worker_processes(self):
        return eventually(lambda: list(filter(is_alive, self.service.part("workers").children())))

    def kill(self, victim):
        process = self.random.choice(self.worker_processes()) if victim == VICTIMS[0] else self.service.part(victim)
        process.kill()
        eventually(lambda: not is_alive(process))
        self.findings.kills[victim] += 1

    def remove_a_message(self, numbers):
        """What a kill does if it falls between taking a message and recording the start."""
        eventually(lambda: len(self.worker_processes()) == WORKERS)
        frozen = self.worker_processes()
        for process in frozen:
            process.suspend()
        for number in numbers:
            self.post(number)
        assert self.service.redis.lpop(QUEUE)
        for process in frozen:
            with suppress(psutil.NoSuchProcess):
                process.resume()

    def post_under_fire(self, numbers, kills):
        victims = [VICTIMS[index % len(VICTIMS)] for index in range(kills)]
        self.random.shuffle(victims)
        with ThreadPoolExecutor(CALLERS) as callers:
            for index, victim in enumerate(victims or [None]):
                posts = [callers.submit(self.post, number) for number in numbers[index :: max(kills, 1)]]
                if victim and posts:
                    self.random.choice(posts).result()
                    time.sleep(self.random.uniform(0, 0.01))
                    self.kill(victim)
                for post in posts:
                    post.result()
                # Most kills meet a service at work. The rest meet one that is still recovering.
                if self.random.random() < 0.75:
                    eventually(self.service.client.is_ready, 60)

    def await_quiet(self, patience):
        """Until nothing is unfinished, or nothing has finished for `patience` seconds."""
        eventually(self.service.client.is_ready, 60)
        least, since = None, time.monotonic()
        while least != 0 and time.monotonic() - since < patience:
            time.sleep(0.2)
            left = self.service.redis.zcard("warranty:waiting") + self.service.redis.zcard("warranty:leases")
            if least is None or left < least:
                least, since = left, time.monotonic()

    def check(self):
        findings = self.findings
        findings.accepted = len(self.ids)
        findings.doubled = max(sum(1 for _ in self.service.redis.scan_iter(study_key("*"), 1000)) - len(self.ids), 0)
        for number, study_id in self.ids.items():
            study = self.service.client.get(f"/v1/studies/{study_id}").json()
            if study["status"] != "succeeded":
                findings.lost.append(study_id)
                continue
            if not agree(study["result"], run_alone(number)):
                findings.wrong.append(study_id)
            findings.started_again += int(self.service.redis.hget(study_key(study_id), "attempts")) > 1


def run_trial(studies, kills, *, seed=0, reconciler=True, patience=30.0, **settings):
    began = time.monotonic()
    if not reconciler:
        settings["reconcile_seconds"] = 86_400
    with tempfile.TemporaryDirectory() as folder, Service(folder, workers=WORKERS, **settings) as service:
        trial, numbers = Trial(service, seed), range(studies)
        trial.remove_a_message(numbers[: WORKERS + 1])
        trial.post_under_fire(numbers[WORKERS + 1 :], kills)
        trial.await_quiet(patience)
        trial.check()
    trial.findings.seconds = time.monotonic() - began
    return trial.findings


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--studies", type=int, default=3000)
    parser.add_argument("--kills", type=int, default=40)
    parser.add_argument("--seed", type=int, default=0, help="of the order and timing of the kills")
    parser.add_argument("--no-reconciler", action="store_true", help="shows that the trial can fail")
    options = parser.parse_args()
    if options.studies <= WORKERS + options.kills:
        parser.error(f"--studies must be above --kills + {WORKERS}")
    findings = run_trial(options.studies, options.kills, seed=options.seed, reconciler=not options.no_reconciler)
    print(findings)
    sys.exit(not findings.passed)


if __name__ == "__main__":
    main()
