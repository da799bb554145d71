"""What the service makes of a store that is unsafe, secretive or unsuitable."""

import asyncio

import pytest
import redis

from harness.live import Command, RedisServer, free_port, valkey_server
from warranty_worker.kinds import STUDY
from warranty_worker.settings import WorkerSettings, WrongSettings
from warranty_worker.store.api_store import ApiStore
from warranty_worker.store.checks import warn_of_risks, why_unsuitable
from warranty_worker.store.connection import StoreUnavailable, connect


def url_of_user(store, *rules):
    store.redis.execute_command("ACL", "SETUSER", "app", "reset", "on", ">secret", "~*", "&*", "+@all", *rules)
    return store.settings.redis_url.replace("//", "//app:secret@")


def census_of(url):
    async def ask():
        studies = ApiStore(url)
        try:
            return await studies.census()
        finally:
            await studies.disconnect()

    return asyncio.run(ask())


@pytest.mark.parametrize(
    ("rules", "unsafe", "unknown"),
    [
        ([], ["appendfsync", "maxmemory-policy"], None),
        (["-info"], ["appendfsync", "maxmemory-policy"], None),
        (["-config"], ["maxmemory-policy"], "has: appendfsync always."),
        (["-config", "-info"], [], "has: appendonly yes, appendfsync always, maxmemory-policy noeviction."),
    ],
)
def test_a_store_that_could_lose_studies_is_warned_of(store, caplog, rules, unsafe, unknown):
    store.redis.config_set("appendfsync", "everysec", "maxmemory-policy", "allkeys-lru")
    try:
        with connect(url_of_user(store, *rules)) as client:
            warn_of_risks(client)
    finally:
        store.redis.config_set("appendfsync", "always", "maxmemory-policy", "noeviction")
    assert [line.fields["setting"] for line in caplog.records if line.msg == "store_may_lose_studies"] == unsafe
    cures = [line.fields["cure"] for line in caplog.records if line.msg == "store_not_checked"]
    assert [cure.endswith(unknown) for cure in cures] == [True] * bool(unknown)


def test_a_store_with_no_log_and_no_config_is_warned_of(tmp_path, caplog):
    options = ("--appendonly", "no", "--rename-command", "CONFIG", "")
    with RedisServer(tmp_path, program=valkey_server(), options=options) as server, connect(server.url) as client:
        warn_of_risks(client)
    assert [line.fields.get("setting") for line in caplog.records] == ["appendonly", None]


def test_the_metrics_of_studies_need_neither_info_nor_pubsub(store):
    store.add_workers(2)
    store.submit()
    census = census_of(url_of_user(store, "-info", "-pubsub", "-config"))
    assert (census.loads[STUDY].waiting, census.workers, census.memory_bytes) == (1, 2, None)


@pytest.mark.parametrize("rule", ["-@scripting", "resetkeys", "resetchannels", "<secret"])
def test_a_login_that_cannot_do_the_work_is_unsuitable(store, rule):
    reason = why_unsuitable(WorkerSettings(redis_url=url_of_user(store, rule)))
    assert reason.startswith("WARRANTY_REDIS_URL")
    assert "secret" not in reason


def test_a_cluster_is_unsuitable_even_if_it_will_not_say_what_it_is(tmp_path):
    options = ("--cluster-enabled", "yes", "--cluster-port", free_port(), "--rename-command", "HELLO", "")
    with RedisServer(tmp_path, program=valkey_server(), options=options) as server:
        assert "script on cluster" in why_unsuitable(WorkerSettings(redis_url=server.url))


@pytest.mark.parametrize("database", [0, 1])
def test_a_sentinel_is_told_from_a_cluster(tmp_path, database):
    port = free_port()
    (tmp_path / "sentinel.conf").write_text(f"bind 127.0.0.1\nport {port}\n")
    with Command(valkey_server(), tmp_path / "sentinel.conf", "--sentinel", cwd=tmp_path) as sentinel:
        sentinel.await_log("Sentinel ID")
        reason = why_unsuitable(WorkerSettings(redis_url=f"redis://127.0.0.1:{port}/{database}"))
    assert ("follows the primary" in reason, "cluster" in reason) == (True, False)


def test_a_store_that_is_full_down_or_a_replica_may_yet_serve(store):
    assert why_unsuitable(WorkerSettings(redis_url=f"redis://127.0.0.1:{free_port()}")) is None
    try:
        store.redis.config_set("maxmemory", 1, "min-replicas-to-write", 1)
        assert why_unsuitable(store.settings) is None
        store.redis.replicaof("127.0.0.1", free_port())
        assert why_unsuitable(store.settings) is None
        with pytest.raises(StoreUnavailable, match="replica"):
            census_of(store.settings.redis_url)
    finally:
        store.redis.replicaof("no", "one")
        store.redis.config_set("maxmemory", 0, "min-replicas-to-write", 0)


def test_a_replica_that_takes_writes_is_left_too(store):
    store.worker_store.workers()
    try:
        store.redis.config_set("replica-read-only", "no")
        with redis.Redis.from_url(store.settings.redis_url) as raw:
            raw.replicaof("127.0.0.1", free_port())
        with pytest.raises(StoreUnavailable, match="replica"):
            store.worker_store.workers()
    finally:
        with redis.Redis.from_url(store.settings.redis_url) as raw:
            raw.replicaof("no", "one")
            raw.config_set("replica-read-only", "yes")


@pytest.mark.parametrize(
    ("url", "cure"),
    [
        ("redis://:secret@host?ssl=true", "rediss://"),
        ("rediss://:secret@host?ssl=true", "leave out ssl="),
        ("redis://:secret@host?ssl_ca_certs=file", "rediss://"),
        ("redis://:secret@host?decode_responses=True", "leave out decode_responses"),
        ("redis://:secret@host?encoding=utf-16", "give only"),
        ("rediss://:secret@host?ssl_cert_reqs=secret", "names and values"),
        ("rediss://:secret@host?ssl_secret=1", "names and values"),
    ],
)
def test_an_option_that_would_fail_later_is_refused_now(url, cure):
    with pytest.raises(WrongSettings, match=cure) as refused:
        WorkerSettings.load(redis_url=url)
    assert "secret" not in str(refused.value)


@pytest.mark.parametrize("options", ["protocol=3", "client_name=plant&socket_timeout=5&health_check_interval=9"])
def test_options_that_do_no_harm_are_taken(store, options):
    url = f"{store.settings.redis_url}?{options}"
    assert why_unsuitable(WorkerSettings.load(redis_url=url)) is None
    assert census_of(url).loads[STUDY].waiting == 0
