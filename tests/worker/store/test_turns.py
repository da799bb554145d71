"""Tenants take turns. The workers are played by hand, so that nothing depends on speed."""

import random
from collections import Counter

from warranty_worker import failures
from warranty_worker.kinds import STUDY
from warranty_worker.store.message import MESSAGE, QUEUE
from warranty_worker.store.record import job_key


def run_all(store):
    return [store.succeed(study) for study in iter(store.take, None)]


def make_old_layout(store, studies):
    """As the first release left it: a message for every study, and no lines."""
    for key in (QUEUE, "warranty:tenants", *store.redis.keys("warranty:line:*"), *store.redis.keys("warranty:jobs:*")):
        store.redis.delete(key)
    store.redis.hdel("warranty:totals", "shared")
    store.redis.lpush(QUEUE, *(MESSAGE.replace("@", study) for study in studies))


def test_tenants_alternate_and_each_keeps_its_order(store):
    store.add_workers(1)
    first, second = ([store.submit(tenant=tenant) for _ in range(count)] for tenant, count in (("a", 6), ("b", 2)))
    assert run_all(store) == [first[0], second[0], first[1], second[1], *first[2:]]


def test_one_of_several_tenants_leaves_a_worker_free(store):
    store.add_workers(3)
    heavy = [store.submit(tenant="a") for _ in range(5)]
    assert list(iter(store.take, None)) == heavy[:2]
    other = store.submit(tenant="b")
    assert store.take() == other


def test_a_tenant_alone_has_every_worker(store):
    store.add_workers(3)
    studies = [store.submit() for _ in range(9)]
    assert [store.take() for _ in range(3)] == studies[:3]


def test_the_share_follows_the_workers(store):
    studies = [store.submit(tenant="a") for _ in range(6)]
    store.add_workers(4)
    store.worker_store.resend([])
    assert store.queue() == studies[:3]
    for subscription in store.subscriptions[:2]:
        subscription.unsubscribe()
        assert subscription.get_message(timeout=30)
    [running] = filter(None, [store.take() for _ in range(3)])
    store.succeed(running)
    assert run_all(store) == [study for study in studies if study != running]


def test_a_backlog_in_the_old_layout_runs_and_takes_turns(store):
    store.add_workers(2)
    backlog = [store.submit() for _ in range(50)]
    make_old_layout(store, backlog)
    running = store.take()
    other = store.submit(tenant="b")
    store.worker_store.resend([])
    store.succeed(running)
    assert run_all(store) == [other, *backlog[1:]]


def test_studies_that_an_older_worker_ran_or_the_store_evicted_block_no_line(store):
    evicted, *ran, last = (store.submit(tenant="a") for _ in range(30))
    store.redis.delete(job_key(evicted))
    for study in ran:
        store.redis.hset(job_key(study), "status", "succeeded")
        store.redis.zrem("warranty:waiting", study)
    store.worker_store.resend([])
    assert store.take() is None  # the evicted study's message
    assert run_all(store) == [last]
    assert store.wait(store.studies.census()).loads[STUDY].waiting == 0


def test_the_expected_wait_follows_the_place_in_line(store):
    studies = [store.submit() for _ in range(41)]
    store.redis.hset("warranty:totals", "pace:acme", 2_000_000)
    assert [store.read(studies[place]).wait_seconds for place in (0, 1, 40)] == [0, 2, 80]


def test_no_order_of_events_strands_a_study_or_breaks_a_share(store):
    store.add_workers(3)
    chance, owners, running, missing = random.Random(0), {}, set(), []
    for _ in range(600):
        step = chance.choice(["post"] * 3 + ["take"] * 4 + ["end"] * 2 + ["cancel", "lose", "die", "reconcile"])
        if step == "post":
            tenant = chance.choice("aaabc")
            owners[store.submit(tenant=tenant)] = tenant
        elif step == "take" and (study := store.take()):
            running.add(study)
        elif step == "end" and running:
            running.remove(store.succeed(min(running, key=list(owners).index)))
        elif step == "cancel" and owners:
            study = chance.choice(list(owners))
            store.wait(chance.choice([store.shared.cancel, store.shared.delete])(STUDY, study, owners.pop(study)))
            running.discard(study)
        elif step == "lose":
            store.redis.rpop(QUEUE)
        elif step == "die":
            running -= store.worker_store.reclaim("one", 999, failures.internal).keys()
        elif step == "reconcile":
            _, missing = store.worker_store.resend(missing)
        assert max(Counter(map(owners.get, running)).values(), default=0) <= 2

    store.worker_store.reclaim("one", 999, failures.internal)
    store.worker_store.resend(store.worker_store.resend([])[1])
    run_all(store)
    assert {store.redis.hget(job_key(study), "status") for study in owners} == {b"succeeded"}
    store.worker_store.resend([])
    assert not {key.split(b":")[1] for key in store.redis.scan_iter()} & {b"jobs", b"line", b"queue", b"tenants"}
