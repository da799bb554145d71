import json
import time

import pytest

from warranty_worker.reconciler import Reconciler
from warranty_worker.store.api_store import NotFound
from warranty_worker.store.message import QUEUE


def reconcile(store, times, **settings):
    reconciler = Reconciler(store.settings.model_copy(update=settings))
    for _ in range(times):
        reconciler.run()
    return reconciler


def test_a_long_queue_is_not_taken_for_a_loss(store):
    studies = [store.submit() for _ in range(300)]
    reconcile(store, 3)
    assert [store.succeed(store.take()) for _ in studies] == studies
    assert not store.queue()


def test_a_message_just_taken_is_given_time_and_then_sent_again_once(store):
    store.add_workers(4)
    studies = [store.submit() for _ in range(5)]
    store.redis.rpop(QUEUE, 2)
    reconciler = reconcile(store, 1)
    assert store.queue() == studies[2:]
    for _ in range(3):
        reconciler.run()
    assert (sorted(store.queue()[:2]), store.queue()[2:]) == (sorted(studies[:2]), studies[2:])


def test_a_loss_is_found_behind_studies_that_are_gone(store):
    store.add_workers(3)
    cancelled, deleted, lost, waiting = (store.submit() for _ in range(4))
    store.cancel(cancelled)
    store.delete(deleted)
    store.redis.lrem(QUEUE, 1, store.redis.lindex(QUEUE, -1))
    reconcile(store, 2)
    assert store.queue() == [lost, waiting]


def test_only_a_lease_that_was_not_renewed_is_taken_back(store):
    store.add_workers(2)
    silent, alive = store.submit(), store.submit()
    store.redis.delete(QUEUE)
    store.worker_store.start(silent, "one")
    store.worker_store.start(alive, "two")
    reconciler = reconcile(store, 1)
    time.sleep(1.1)

    reconcile(store, 1)
    assert store.read(silent).status == "running", "a reconciler that has just connected must let workers renew"
    store.worker_store.renew(alive, "two", "sampling", 0.5)
    reconciler.run()
    assert (store.read(silent).status, store.read(alive).status) == ("queued", "running")
    assert store.queue() == [silent]


def test_the_fifth_death_fails_the_study(store):
    study, reconciler = store.submit(), reconcile(store, 0)
    for attempt in range(1, 6):
        assert store.worker_store.start(study, "one").attempt == attempt
        reconciler.worker_died("one", out_of_time=False)
    assert json.loads(store.read(study).error)["code"] == "worker_lost"


def test_retention_removes_only_what_ended_long_enough_ago(store):
    old, unfinished, recent = store.submit(), store.submit(), store.submit()
    store.cancel(old)
    time.sleep(1.1)
    store.cancel(recent)
    reconcile(store, 1)
    assert store.read(old)

    reconcile(store, 1, retention_days=1 / 86_400)
    with pytest.raises(NotFound):
        store.read(old)
    assert (store.read(unfinished).status, store.read(recent).status) == ("queued", "cancelled")
