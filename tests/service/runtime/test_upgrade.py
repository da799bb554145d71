"""The last release beside today's code, on one store, by the manual's steps. RELEASE may name its installed command."""

import os
import re
import time
from contextlib import ExitStack

import pytest
import redis

from harness.live import ROOT, WARRANTY, Client, Command, RedisServer, eventually, valkey_server
from harness.release import install_release
from tests.reference import paper_request, small_close
from tests.service.helpers import FINDINGS, OFFER, metrics, problem
from tests.service.saved_records import NEW_STUDIES, REFUSED
from warranty import StudyRequest

pytestmark = pytest.mark.system

STUDIES, BATCHES, CLOSES = "/v1/studies", "/v1/batches", "/v1/closes"
FIELD = {
    "data": {"cohorts": [{"shipped": 5000, "returns": [4, 9, 15]}, {"shipped": 4000, "returns": [3, 8]}]},
    "model": {"distribution": "flexible"},
    "economics": {"price": 700, "unit_cost": 500, "standard_warranty": 12, "handling_cost": 20},
    "forecast": {"periods": 3, "warranty_length": 12},
}
OLD_WORK = [(STUDIES, paper_request()), (STUDIES, FIELD), (BATCHES, {"studies": [paper_request()] * 5})]
# Old work too, as a client that was generated from today's description sends it.
WITH_DEFAULTS = [(STUDIES, StudyRequest.model_validate(paper_request()).model_dump(mode="json"))]
NEW_WORK = [
    *((STUDIES, request) for request in NEW_STUDIES.values()),
    (BATCHES, {"studies": [paper_request(), paper_request(findings=FINDINGS)]}),
    (BATCHES, {"studies": [paper_request()], "refused": REFUSED}),
    (CLOSES, small_close()),
]
# What a finished one gives, as (what follows its path, JSON body if it is a post).
USES = {
    STUDIES: [("/request", None), ("/quotes", OFFER), ("/what-if", {}), ("/summary", {}), ("/report", None)],
    BATCHES: [("/table", None)],
    CLOSES: [("/request", None), ("/table", None)],
}


class Site:
    """An API and a worker, each of either release. Work is posted and looked at whenever that changes."""

    def __init__(self, stack, url, old):
        self._stack, self._url, self._commands = stack, url, {"old": old, "new": WARRANTY}
        self.redis = stack.enter_context(redis.Redis.from_url(url))
        self.parts, self.api, self.worker = [], None, None
        # Each accepted path, and whether only the new release can use it.
        self.accepted, self.used = {}, set()

    def _start(self, release, *arguments):
        part = Command(*self._commands[release], *arguments, redis_url=self._url, reconcile_seconds=0.2)
        part.release = release
        self.parts.append(self._stack.enter_context(part))
        return part

    def replace_api(self, release):
        last, self.api = self.api, self._start(release, "api", "--port", 0)
        self.client = self._stack.enter_context(Client(self.api.await_log(r"event=api_listening url=(\S+)")[1]))
        if last:
            last.stop()
            self.post()
            self.check()

    def replace_worker(self, release):
        last, self.worker = self.worker, self._start(release, "worker", "--workers", 1)
        eventually(lambda: self._workers() == (2 if last else 1), 120)
        if last:
            self.post()
            last.stop()
            self.check()

    def _workers(self):
        return self.redis.pubsub_numsub("warranty:0:roll-call")[0][1]

    def await_queues(self):
        gauges = ("queue_depth", "studies_running", "close_queue_depth", "closes_running")
        eventually(lambda: not any(map(metrics(self.client).__getitem__, (f"warranty_{name}" for name in gauges))), 300)

    def post(self):
        is_new = self.api.release == "new"
        for work in OLD_WORK + (WITH_DEFAULTS + NEW_WORK if is_new else []):
            self.accepted[self.client.submit(work[1], work[0])] = work in NEW_WORK

    def check(self):
        for path, is_new in self.accepted.items():
            if is_new and self.api.release == "old":
                self._check_refused(path)
            elif is_new and self.worker.release == "old":
                assert self.client.get(path).json()["status"] in ("queued", "running", "succeeded")
            else:
                self._check_finished(path)
        for kind in (STUDIES, BATCHES):
            listed = self.client.get(kind)
            assert listed.is_success or (self.api.release == "old" and problem(listed, 503, "unknown_format"))

    def _check_refused(self, path):
        kind, _, its_id = path.rpartition("/")
        if kind == CLOSES:
            problem(self.client.get(path), 404, "not_found")  # it has no such route
            kind = STUDIES
        for suffix, body in [("", None), *USES[kind]]:
            problem(self._call(f"{kind}/{its_id}{suffix}", body), 503, "unknown_format")

    def _check_finished(self, path):
        ended = self.client.outcome(path, 300)
        assert ended["status"] == "succeeded", ended
        assert "counts" not in ended or ended["counts"]["succeeded"] == ended["total"]
        for suffix, body in USES[path.rpartition("/")[0]]:
            if (path, suffix, self.api.release) not in self.used:
                assert self._call(path + suffix, body).status_code == 200, (path, suffix)
                self.used.add((path, suffix, self.api.release))

    def _call(self, path, body):
        return self.client.request("GET" if body is None else "POST", path, json=body)

    def follow(self, heading, release):
        """Takes the numbered steps under a heading of the manual."""
        actions = {
            "Replace the workers": lambda: self.replace_worker(release),
            "Replace the APIs": lambda: self.replace_api(release),
            "Let the queues empty": self.await_queues,
        }
        section = (ROOT / "docs/upgrading.md").read_text().partition(f"## {heading}\n")[2].partition("\n#")[0]
        for step in re.findall(r"^\d\. \*\*(.*?)\.\*\*", section, re.MULTILINE):
            actions[step]()
        assert self.api.release == self.worker.release == release


@pytest.fixture
def site(tmp_path):
    old = os.environ.get("RELEASE") or install_release(tmp_path)
    with RedisServer(tmp_path, program=valkey_server()) as store, ExitStack() as stack:
        site = Site(stack, store.url, [old])
        site.replace_api("old")
        site.replace_worker("old")
        yield site


def test_no_order_of_upgrades_and_rollbacks_fails_or_loses_accepted_work(site):
    site.follow("Upgrading with no gap", "new")
    site.follow("Going back", "old")

    # The other order: new work meets only old workers, whose reconciler has ten rounds in which to mishandle it.
    site.replace_api("new")
    resent = site.redis.hget("warranty:totals", "requeued")
    time.sleep(2)
    waiting = metrics(site.client)
    assert waiting["warranty_jobs_unmet"] == len(NEW_WORK) + 1  # a batch has two
    assert (site.redis.hget("warranty:totals", "requeued"), site.redis.llen("warranty:queue")) == (resent, 0)

    # A rollback that leaves it unfinished, and an upgrade that finds it.
    site.replace_api("old")
    site.follow("Upgrading with no gap", "new")
    assert metrics(site.client)["warranty_jobs_unmet"] == 0
    assert [part.log for part in site.parts if re.search("internal_error|status=500|_failed", part.log)] == []
