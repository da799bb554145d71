"""Careless settings and unsuitable stores, as an operator meets them."""

import pytest
import redis

from harness.live import WARRANTY, Client, Command, RedisServer, Service, free_port, frozen, valkey_server
from tests.reference import paper_request
from tests.service.helpers import failure_to_start, problem, slow_request
from warranty_service.errors import CannotStart
from warranty_service.runtime.preflight import check_keys
from warranty_service.settings import Settings
from warranty_worker.settings import WrongSettings


@pytest.mark.parametrize("command", ["serve", "api"])
def test_a_misspelt_name_for_the_keys_stops_the_start(command, tmp_path):
    message = failure_to_start(command, "--port", 0, data_dir=tmp_path, api_key="acme:secret")
    assert "Rename it to WARRANTY_API_KEYS" in message
    assert "secret" not in message


@pytest.mark.parametrize(
    "name", ["WARANTY_API_KEY", "WARRANTY_APIKEY", "warranty_api_key", "AWRRANTY_API_KESY", "WARRANTY_API_KEY_FILE"]
)
def test_two_edits_are_a_slip_but_only_where_no_keys_are_set(name, monkeypatch):
    monkeypatch.setenv(name, "acme:secret")
    check_keys(Settings(api_keys="acme:secret"))
    with pytest.raises(CannotStart, match=name):
        check_keys(Settings())


@pytest.mark.parametrize("name", ["WARRANTY_KEY", "WARRANTY_API_PORT", "WARANTY_APIKEY"])
def test_a_name_further_off_is_not(name, monkeypatch, caplog):
    monkeypatch.setenv(name, "secret")
    check_keys(Settings())
    assert [line.msg for line in caplog.records] == ["no_api_keys"]


def test_the_banner_and_the_log_say_that_there_are_no_keys(service):
    assert service.log.count("event=no_api_keys") == 1
    assert "No API keys are set" in service.log.partition("Serving on")[2]


@pytest.mark.parametrize("text", ["", "# none yet\n", "secret\n", "a:secret\nb:secret\n"])
def test_a_file_without_sound_keys_is_refused(tmp_path, text):
    (tmp_path / "keys").write_text(text)
    with pytest.raises(WrongSettings, match="WARRANTY_API_KEYS_FILE") as refused:
        Settings.load(api_keys_file=tmp_path / "keys")
    assert "secret" not in str(refused.value)


def test_keys_from_a_file_name_tenants_who_take_turns(tmp_path):
    (tmp_path / "keys").write_text("\ufeff# plants\r\nacme:one-secret\r\n\r\nrival:two-secret,rival:spare\r\n")
    settings = {"api_keys_file": tmp_path / "keys", "max_store_bytes": "1GB", "service_host": "secret"}
    with (
        RedisServer(tmp_path, program=valkey_server()) as store,
        Service(tmp_path, redis_url=store.url, **settings) as service,
        Client(service.url, "one-secret") as acme,
        Client(service.url, "two-secret") as rival,
    ):
        problem(service.client.get("/v1/studies"), 401, "unauthorized")
        heavy = [acme.submit(slow_request()) for _ in range(3)]
        with frozen(service.worker_of(heavy[0])):
            assert rival.run(paper_request())["status"] == "succeeded"
            assert [acme.get(path).json()["status"] for path in heavy] == ["running", "queued", "queued"]
        assert service.log.count("event=unknown_setting name=WARRANTY_SERVICE_HOST\n") == 1
        assert service.log.count("event=setting_ignored name=WARRANTY_MAX_STORE_BYTES") == 1
        assert not [word for word in ("secret", "No API keys") if word in service.log]


def one_shard(folder, port=None):
    options = ("--cluster-enabled", "yes", "--cluster-port", free_port())
    server = RedisServer(folder, port, valkey_server(), options)
    with redis.Redis.from_url(server.url) as client:
        client.execute_command("CLUSTER", "ADDSLOTSRANGE", 0, 16383)
    return server


@pytest.mark.system
@pytest.mark.parametrize("line", ["serve --port 0", "api --port 0", "worker"])
def test_a_cluster_stops_the_start(line, tmp_path):
    with one_shard(tmp_path) as store:
        assert "cluster mode" in failure_to_start(*line.split(), redis_url=store.url)


@pytest.mark.system
def test_a_cluster_that_starts_late_is_given_no_study(tmp_path):
    port = free_port()
    url = f"redis://127.0.0.1:{port}"
    with (
        Command(*WARRANTY, "api", "--port", 0, redis_url=url) as api,
        Command(*WARRANTY, "serve", "--port", 0, redis_url=url) as serve,
    ):
        serve.await_log("event=store_unavailable")
        with Client(api.await_log(r"api_listening url=(\S+)")[1]) as client, one_shard(tmp_path, port):
            problem(client.post("/v1/studies", json=paper_request()), 503, "store_unavailable")
            api.await_log("cluster mode")
            assert serve.process.wait(30) == 1


@pytest.mark.system
def test_serve_gives_up_on_workers_that_crash(tmp_path, monkeypatch):
    """As a library's bad release makes them."""
    (tmp_path / "sitecustomize.py").write_text("import kombu.transport.redis as it\nit.Channel._brpop_start = None\n")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert "workers process will not start" in failure_to_start("serve", "--port", 0, "--data-dir", tmp_path)
