"""A batch is whole or absent, and its counts add up. The workers are played by hand."""

import json
import random
import time
from collections import Counter
from contextlib import closing

import pytest

from tests.service.helpers import FINDINGS
from warranty_worker import failures
from warranty_worker.kinds import STUDY
from warranty_worker.needs import CREW
from warranty_worker.store.api_store import KeyReused, NotFound, QueueFull
from warranty_worker.store.connection import StoreFull, StoreUnavailable
from warranty_worker.store.message import CREW_QUEUE, QUEUE
from warranty_worker.store.record import job_key
from warranty_worker.store.worker_store import Success, WorkerStore

QUEUES = (QUEUE, CREW_QUEUE)


def counts(store, batch):
    return +Counter(store.batch(batch).counts)


def go_on(store, study):
    """Ends a study as a job does, and returns the one that it is given next."""
    following = store.worker_store.succeed([Success(study, 0.01, "{}", b"")], "one")[1]
    return following and following.id


def is_empty(store):
    store.worker_store.resend([])
    reserved = int(store.redis.hget("warranty:totals", "reserved") or 0)
    return set(store.redis.keys()) <= {b"warranty:totals", b"warranty:crews"} and not reserved


def before_the_last_part(store, monkeypatch, act):
    """Has something happen while a batch of 201 to 400 studies is half written."""
    run, parts = store.studies.run, []

    async def interrupted(script, *arguments):
        parts.append(script)
        if script == "batch_draft" and parts.count(script) == 2:
            act()
        return await run(script, *arguments)

    monkeypatch.setattr(store.studies, "run", interrupted)


@pytest.fixture
def borrower(store):
    """A worker that may be lent studies, of a tenant whose studies are quick."""
    store.redis.hset("warranty:totals", "pace:acme", 10_000)
    with closing(WorkerStore(store.settings)) as worker_store:
        yield worker_store


def test_its_status_follows_its_studies(store):
    batch, (first, failed, last) = store.submit_batch(3, failing=[1])
    assert (store.batch(batch).status, counts(store, batch)) == ("queued", {"queued": 2, "failed": 1})
    assert store.read(failed).finished >= store.read(failed).created
    assert store.take() == first
    assert (store.batch(batch).status, counts(store, batch)) == ("running", {"queued": 1, "running": 1, "failed": 1})
    assert go_on(store, first) == last
    assert go_on(store, last) is None
    assert (store.batch(batch).status, counts(store, batch)) == ("succeeded", {"succeeded": 2, "failed": 1})
    assert store.batch(store.submit_batch(1, failing=[0])[0]).status == "succeeded"


def test_a_single_study_goes_ahead_of_its_tenants_batches(store):
    store.add_workers(2)
    (_, earlier), (_, later) = store.submit_batch(4), store.submit_batch(1)
    assert list(iter(store.take, None)) == earlier[:2]
    singles = [store.submit(), store.submit()]
    assert go_on(store, earlier[0]) is None
    store.succeed(earlier[1])
    assert [store.succeed(study) for study in iter(store.take, None)] == [*singles, *earlier[2:], *later]


def test_a_job_does_not_keep_its_worker_from_another_tenant(store):
    store.add_workers(1)
    _, studies = store.submit_batch(3, tenant="a")
    assert go_on(store, store.take()) == studies[1]
    other = store.submit(tenant="b")
    assert go_on(store, studies[1]) is None
    assert store.take() == other
    assert go_on(store, other) is None


def test_a_worker_that_lost_the_reply_is_given_the_same_next_study(store):
    batch, studies = store.submit_batch(3)
    store.take()
    assert go_on(store, studies[0]) == go_on(store, studies[0]) == studies[1]
    assert counts(store, batch) == {"succeeded": 1, "running": 1, "queued": 1}


def test_lent_studies_are_stored_together_and_one_that_is_not_runs_last_in_its_batch(store, borrower):
    (batch, studies), (_, [later]) = store.submit_batch(7), store.submit_batch(1)
    store.redis.delete(QUEUE)
    assert list(borrower.start(studies[0], "one").lent) == studies[1:4]
    assert counts(store, batch) == {"running": 1, "queued": 6}
    store.cancel(studies[2])

    stored, following = borrower.succeed([Success(study, 0.001, "{}", b"") for study in studies[:3]], "one")
    assert (stored, following.id, list(following.lent)) == (studies[:2], studies[4], [studies[5]])
    assert (lent := store.read(studies[1])).created <= lent.started < lent.finished
    store.succeed(following.id)
    *rest, last = (store.succeed(study) for study in iter(store.take, None))
    assert (set(rest), last) == ({studies[3], *studies[5:]}, later)
    totals = store.wait(store.studies.census()).totals
    assert sum(count for name, count in totals.items() if name.startswith("run:") and "micro" not in name) == 7


@pytest.mark.parametrize("reason", ["slow", "large", "single waiting", "second attempt"])
def test_nothing_is_lent_where_it_could_do_harm(store, borrower, reason):
    _, studies = store.submit_batch(5)
    if reason == "slow":
        store.redis.hset("warranty:totals", "pace:acme", 50_000)
    elif reason == "large":
        store.redis.hset(job_key(studies[1]), "request", " " * 20_000)
    elif reason == "single waiting":
        store.submit()
    else:
        store.take()
        borrower.reclaim("one", 5, failures.internal)
    assert borrower.start(studies[0], "one").lent == {}


def test_cancelling_keeps_what_has_ended_and_lets_the_next_batch_run(store):
    (batch, _), (_, [other]) = store.submit_batch(5), store.submit_batch(1)
    running = go_on(store, store.take())
    assert store.wait(store.batches.cancel(batch, "acme"))
    assert not store.wait(store.batches.cancel(batch, "acme"))
    assert go_on(store, running) is None
    assert (store.batch(batch).status, counts(store, batch)) == ("cancelled", {"succeeded": 1, "cancelled": 4})
    assert store.queue() == [other]


@pytest.mark.parametrize("ended", [0, 1, 3])
def test_deleting_leaves_nothing(store, ended):
    batch, studies = store.submit_batch(4, key="once", failing=[3])
    running = store.take()
    for _ in range(ended):
        running = go_on(store, running)
    assert store.wait(store.batches.delete(batch, "acme")) == studies
    assert not any(store.offer(study) for study in studies)
    assert is_empty(store)


def test_deleting_its_last_unfinished_study_ends_it(store):
    batch, (_, last) = store.submit_batch(2)
    store.succeed(store.take())
    store.delete(last)
    assert (store.batch(batch).status, store.batch(batch).size) == ("succeeded", 2)
    assert counts(store, batch) == {"succeeded": 1}


def test_retention_takes_a_batch_whole_and_only_once_it_has_ended(store):
    batch, _ = store.submit_batch(2, key="once")
    last = go_on(store, store.take())
    assert store.worker_store.expire(0) == {}
    store.succeed(last)
    assert store.worker_store.expire(60) == {}
    assert store.worker_store.expire(0) == {batch: "batch"}
    assert is_empty(store)


def test_a_key_gives_one_batch_even_from_a_full_store_or_queue(store):
    first = store.submit_batch(3, key="k")
    store.redis.config_set("maxmemory", 1)
    try:
        assert store.submit_batch(3, key="k", max_queued=0) == first
    finally:
        store.redis.config_set("maxmemory", 0)
    store.submit(key="single")
    for reuse in (lambda: store.submit_batch(4, key="k"), lambda: store.submit(key="k")):
        with pytest.raises(KeyReused):
            reuse()
    with pytest.raises(KeyReused):
        store.submit_batch(1, key="single")


@pytest.mark.parametrize(("limit", "error"), [("max_queued", QueueFull), ("disk", StoreFull)])
def test_a_batch_that_does_not_fit_leaves_nothing(store, limit, error):
    with pytest.raises(error):
        store.submit_batch(4, **{limit: 3})
    assert is_empty(store)
    store.submit_batch(3, **{limit: 3})


def test_a_store_that_fills_halfway_keeps_none_of_it(store, monkeypatch):
    before_the_last_part(store, monkeypatch, lambda: store.redis.config_set("maxmemory", 1))
    try:
        with pytest.raises(StoreFull):
            store.submit_batch(300)
    finally:
        store.redis.config_set("maxmemory", 0)
    assert is_empty(store)


def test_a_half_written_batch_is_unseen_and_is_not_accepted_once_it_is_swept_away(store, monkeypatch):
    def look_and_sweep():
        assert len(store.redis.keys(job_key("*"))) == 200
        assert not store.redis.exists(QUEUE, "warranty:waiting", "warranty:list:acme", "warranty:batches:acme")
        assert store.worker_store.discard_drafts(60) == []
        time.sleep(0.01)
        assert store.worker_store.discard_drafts(0)
        assert is_empty(store)

    before_the_last_part(store, monkeypatch, look_and_sweep)
    with pytest.raises(StoreUnavailable):
        store.submit_batch(300)
    assert is_empty(store)


def test_another_tenant_cannot_reach_it(store):
    batch, _ = store.submit_batch(1)
    assert not store.wait(store.batches.cancel(batch, "rival"))

    async def first_part(*arguments):
        return await anext(store.batches.studies(*arguments))

    for step in (store.batches.read, store.batches.delete, first_part):
        with pytest.raises(NotFound):
            store.wait(step(batch, "rival"))
    assert counts(store, batch) == {"queued": 1}


def test_a_filter_finds_a_study_behind_a_thousand_others(store):
    (batch, [study]), _ = store.submit_batch(1), store.submit_batch(1100)
    found = store.wait(
        store.studies.page(STUDY, "acme", size=5, before=None, status=None, reference="ERP-1", batch=batch)
    )
    assert [record.id for record in found] == [study]


def test_no_order_of_events_strands_a_study_or_upsets_a_count(store, borrower):
    store.add_workers(3, CREW)
    store.redis.hset("warranty:totals", mapping={"pace:a": 0, "pace:b": 0})
    chance, batches, running, missing = random.Random(0), {}, [], []

    def check():
        for batch, (tenant, studies) in batches.items():
            found = store.batch(batch, tenant)
            statuses = Counter(store.redis.hget(job_key(study), "status").decode() for study in studies)
            assert +Counter(found.counts) == statuses
            assert found.is_final == (not statuses.keys() & {"queued", "running"})

    steps = ["take"] * 4 + ["go on"] * 4 + ["post", "post", "member", "whole", "lose", "die", "reconcile"]
    for number in range(400):
        step, batch = chance.choice(steps), chance.choice(list(batches)[-4:] or [None])
        tenant, studies = batches.get(batch, (None, []))
        if step == "post":
            tenant = chance.choice("aab")
            batch, studies = store.submit_batch(
                chance.randint(1, 12), tenant=tenant, failing=[2], findings=chance.choice([[], FINDINGS])
            )
            batches[batch] = tenant, studies
        elif step == "take":
            message = store.redis.rpop(chance.choice(QUEUES))
            running += filter(None, [message and borrower.start(json.loads(message)["headers"]["id"], "one")])
        elif step == "go on" and running:
            held = running.pop(0)
            done = [held.id, *(study for study in held.lent if chance.random() < 0.8)]
            running += filter(None, [borrower.succeed([Success(study, 0, "{}", b"") for study in done], "one")[1]])
        elif step == "member" and studies:
            study = chance.choice(studies)
            store.wait(
                store.shared.cancel(STUDY, study, tenant) if number % 2 else store.shared.delete(STUDY, study, tenant)
            )
            if not number % 2:
                studies.remove(study)
        elif step == "whole" and batch:
            store.wait(store.batches.cancel(batch, tenant) if number % 2 else store.batches.delete(batch, tenant))
            if not number % 2:
                del batches[batch]
        elif step == "lose":
            store.redis.rpop(chance.choice(QUEUES))
        elif step == "die":
            store.worker_store.reclaim("one", 999, failures.internal)
        elif step == "reconcile":
            _, missing = store.worker_store.resend(missing)
            check()

    store.worker_store.reclaim("one", 999, failures.internal)
    store.worker_store.resend(store.worker_store.resend([])[1])
    while queue := next(filter(store.queue, QUEUES), None):
        if study := store.take(queue):
            store.succeed(study)
    check()
    assert len(store.worker_store.expire(0)) == len(batches) > 10
    assert is_empty(store)
