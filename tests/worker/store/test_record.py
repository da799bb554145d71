"""Each change of state, in each order in which a race can deliver it."""

import json
from contextlib import suppress

import pytest

from tests.reference import paper_request
from warranty_worker import failures
from warranty_worker.computing import compute
from warranty_worker.kinds import STUDY
from warranty_worker.needs import FORMAT
from warranty_worker.store.api_store import KeyReused, NotFound
from warranty_worker.store.connection import StoreFull
from warranty_worker.store.message import QUEUE
from warranty_worker.store.record import UnknownFormat, job_key
from warranty_worker.store.worker_store import Success

ENDINGS = {
    "succeeded": lambda store, study: store.offer(study, '{"first":1}', b"arrays"),
    "failed": lambda store, study: store.worker_store.fail(study, "one", failures.internal(STUDY)),
    "cancelled": lambda store, study: store.cancel(study),
}


def try_every_step(store, study):
    worker_store = store.worker_store
    return [
        worker_store.start(study, "one"),
        worker_store.renew(study, "one", "sampling", 0.5),
        store.offer(study, '{"second":2}', b"others"),
        worker_store.fail(study, "one", failures.timed_out(STUDY, 1)),
        worker_store.release(study, "one"),
        worker_store.reclaim("one", 5, failures.internal),
        worker_store.resend([study])[0],
        store.cancel(study),
    ]


@pytest.mark.parametrize("status", ENDINGS)
def test_a_final_state_never_changes(store, status):
    study = store.submit()
    store.worker_store.start(study, "one")
    assert ENDINGS[status](store, study)
    ended = store.redis.hgetall(job_key(study))
    assert ended[b"status"].decode() == status

    assert not any(try_every_step(store, study))
    assert store.redis.hgetall(job_key(study)) == ended


@pytest.mark.parametrize("status", ["queued", "running", *ENDINGS])
def test_deleting_leaves_nothing_and_nothing_brings_it_back(store, status):
    study = store.submit(key="once", reference="ERP-1")
    if status != "queued":
        store.worker_store.start(study, "one")
    if status in ENDINGS:
        ENDINGS[status](store, study)
    store.delete(study)

    assert not any(try_every_step(store, study))
    assert store.redis.keys() == [b"warranty:totals"]
    with pytest.raises(NotFound):
        store.read(study)


def test_only_one_worker_starts_a_study_and_it_may_ask_twice(store):
    study = store.submit()
    first = store.worker_store.start(study, "one")
    assert first.attempt == 1
    assert store.worker_store.start(study, "two") is None
    assert store.worker_store.start(study, "one") == first


def test_a_worker_that_lost_its_lease_may_succeed_but_not_fail(store):
    study = store.submit()
    store.worker_store.start(study, "one")
    assert store.worker_store.reclaim("one", 5, failures.internal) == {study: (STUDY, "queued")}
    store.worker_store.start(study, "two")

    assert not store.worker_store.renew(study, "one", "sampling", 0.5)
    assert not store.worker_store.fail(study, "one", failures.timed_out(STUDY, 1))
    assert store.offer(study)
    assert not store.worker_store.renew(study, "two", "sampling", 0.5)


def test_handing_a_study_back_costs_no_attempt_and_keeps_its_place(store):
    study, _ = store.submit(), store.submit()
    for _ in range(7):
        assert study.encode() in store.redis.rpop(QUEUE)
        assert store.worker_store.start(study, "one").attempt == 1
        assert store.worker_store.release(study, "one")
    assert store.read(study).started is None


def test_a_key_gives_one_study_and_one_message(store):
    assert store.submit(key="k") == store.submit(key="k")
    with pytest.raises(KeyReused):
        store.submit(key="k", name="another")
    assert store.redis.llen(QUEUE) == 1


def test_a_record_of_a_later_format_is_left_alone(store):
    study = store.submit()
    store.redis.hset(job_key(study), "format", FORMAT + 1)
    assert store.worker_store.start(study, "one") is None
    with pytest.raises(UnknownFormat):
        store.read(study)


def test_a_store_out_of_memory_refuses_only_new_studies(store):
    running, waiting = store.submit(key="k"), store.submit()
    before = set(store.redis.keys())
    store.redis.config_set("maxmemory", 1)
    try:
        with pytest.raises(StoreFull):
            store.submit(key="new", reference="new")
        assert set(store.redis.keys()) == before
        assert store.submit(key="k") == running
        assert store.worker_store.start(running, "one")
        assert store.worker_store.renew(running, "one", "sampling", 0.5)
        assert store.offer(running)
        assert store.cancel(waiting)
        store.delete(waiting)
        assert store.wait(store.studies.census()).totals["succeeded"] == 1
        assert len(store.wait(store.studies.page(STUDY, "acme", size=9, before=None, status=None, reference=None))) == 1
    finally:
        store.redis.config_set("maxmemory", 0)


def test_accepted_results_fit_under_maxmemory_and_their_room_is_given_back(store):
    def used():
        memory = store.redis.info("memory")
        return memory["used_memory"] - memory["mem_not_counted_for_evict"]

    def fill():
        accepted = []
        with suppress(StoreFull):
            while len(accepted) < 400:
                accepted.append(store.submit())
        return accepted

    computed = compute(STUDY, json.dumps(paper_request()).encode())
    store.offer(store.submit(), computed.result, computed.predictive)
    store.redis.config_set("maxmemory", limit := used() + 2_000_000)
    try:
        first = fill()
        assert 20 < len(first) < 400
        for _ in range(5):
            store.cancel(first.pop())
            store.delete(first.pop())
        accepted = fill()
        assert len(accepted) > 5
        accepted += first
        while accepted:
            assert all(store.offer(study, computed.result, computed.predictive) for study in accepted)
            accepted = fill()
        assert limit - 400_000 < used() <= limit
    finally:
        store.redis.config_set("maxmemory", 0)


def test_a_law_in_a_later_format_raises_the_records(store):
    study = store.submit()
    store.worker_store.succeed([Success(study, 0, "{}", b"", FORMAT + 1)])
    with pytest.raises(UnknownFormat):
        store.read(study)
