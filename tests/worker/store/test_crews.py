"""Work waits for a worker that can run it, and holds up no other. The workers are played by hand."""

from dataclasses import replace

import pytest

from tests.reference import paper_request
from tests.service.helpers import FINDINGS
from warranty.schema.request import StudyRequest
from warranty_worker import failures
from warranty_worker.kinds import CLOSE, STUDY
from warranty_worker.needs import CREW, VOCABULARY
from warranty_worker.store.message import CREW_QUEUE, QUEUE
from warranty_worker.store.record import Submission, UnknownFormat


def reconcile(store):
    """Returns what was sent again."""
    return store.worker_store.resend(store.worker_store.resend([])[1])[0]


def unmet(store):
    return store.wait(store.studies.census()).unmet


def post_from_a_later_release(store):
    study = Submission.of(STUDY, StudyRequest.model_validate(paper_request(findings=FINDINGS)))
    return store.post(replace(study, words=study.words | {"study.findings.severity"}))


def test_new_work_waits_for_a_crew_while_old_work_passes_it(store):
    store.add_workers(1)
    new, (_, in_batch), old = store.submit(findings=FINDINGS), store.submit_batch(2, findings=FINDINGS), store.submit()
    assert (reconcile(store), store.queue(), store.queue(CREW_QUEUE), unmet(store)) == ({}, [old], [], 3)
    store.succeed(store.take())

    store.add_workers(1, CREW)
    assert (reconcile(store), unmet(store)) == ({}, 0)
    assert [store.succeed(study) for study in iter(lambda: store.take(CREW_QUEUE), None)] == [new, *in_batch]


def test_a_later_releases_work_waits_for_its_own_crew(store):
    store.add_workers(1, CREW)
    later, ours = post_from_a_later_release(store), store.submit(findings=FINDINGS)
    assert (reconcile(store), store.queue(CREW_QUEUE), unmet(store)) == ({}, [ours], 1)
    assert store.worker_store.start(later, "one") is None
    with pytest.raises(UnknownFormat):
        store.read(later)
    listed = store.wait(store.studies.page(STUDY, "acme", size=9, before=None, status="queued", reference=None))
    assert [record.id for record in listed] == [ours, later]

    store.add_workers(1, "next")
    store.redis.hset("warranty:crews", "next", " ".join([*VOCABULARY, "study.findings.severity"]))
    assert (reconcile(store), store.queue(f"{QUEUE}:next")) == ({}, [later])


def test_when_a_crew_goes_its_work_waits_again_and_frees_its_turns(store):
    store.add_workers(1, CREW)
    running, sent = store.submit(findings=FINDINGS), store.submit(findings=FINDINGS)
    assert store.take(CREW_QUEUE) == running
    store.remove_workers()
    store.add_workers(1)
    old = store.submit()
    assert store.succeed(store.take()) == old
    store.worker_store.reclaim("one", 5, failures.internal)
    assert (reconcile(store), store.queue(CREW_QUEUE), unmet(store)) == ({}, [], 2)

    store.add_workers(1, CREW)
    assert (reconcile(store), store.queue(CREW_QUEUE)) == ({}, [running, sent])


def test_a_lost_message_is_sent_again_and_a_cancelled_jobs_is_taken_back(store):
    store.add_workers(1, CREW)
    lost, cancelled = store.submit(findings=FINDINGS), store.submit(findings=FINDINGS)
    store.cancel(cancelled)
    store.redis.rpop(CREW_QUEUE)
    assert (reconcile(store), reconcile(store), store.queue(CREW_QUEUE)) == ({lost: "study"}, {}, [lost])


def test_a_tenants_share_covers_both_queues(store):
    store.add_workers(3, CREW)
    first = [store.submit(tenant="a", findings=findings) for findings in (FINDINGS, [], FINDINGS, [])]
    assert (store.queue(CREW_QUEUE), store.queue()) == ([first[0]], [first[1]])
    store.succeed(store.take())
    assert (store.queue(CREW_QUEUE), store.queue()) == ([first[0], first[2]], [])


def test_closes_leave_a_worker_to_studies_and_a_turn_of_each_share(store):
    store.add_workers(4, CREW)
    a, b = ([store.submit_close(tenant) for _ in range(3)] for tenant in "ab")
    assert list(iter(lambda: store.take(CREW_QUEUE), None)) == [a[0], a[1], b[0]]
    studies = [store.submit(tenant="a", findings=FINDINGS), store.submit(tenant="c", findings=FINDINGS)]
    assert store.queue(CREW_QUEUE) == studies


def test_tenants_closes_alternate_where_there_is_room_for_one(store):
    store.add_workers(2, CREW)
    a, b = ([store.submit_close(tenant) for _ in range(count)] for tenant, count in (("a", 4), ("b", 2)))
    ran = [store.succeed(close) for close in iter(lambda: store.take(CREW_QUEUE), None)]
    assert ran == [a[0], b[0], a[1], b[1], a[2], a[3]]


def test_a_close_is_retried_and_expires_as_a_study_does_and_leaves_nothing(store):
    store.add_workers(1, CREW)
    close = store.submit_close()
    for status in ("queued", "failed"):
        assert store.take(CREW_QUEUE) == close
        assert store.worker_store.reclaim("one", 2, failures.internal) == {close: (CLOSE, status)}
    assert b"The close met" in store.wait(store.studies.read(CLOSE, close, "acme")).error
    assert (store.worker_store.expire(0), reconcile(store)) == ({close: "close"}, {})
    assert set(store.redis.keys()) == {b"warranty:totals", b"warranty:crews"}
