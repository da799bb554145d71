import json
import os
import re
import shlex
import signal
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.live import WARRANTY, RedisServer, Service, environment, eventually, free_port, is_alive, separate_parts
from tests.reference import ROOT, load_study, misses, paper_request
from tests.service.helpers import OFFER, failure_to_start, metrics, problem, slow_request
from warranty import __version__

PAPER = load_study("paper-linear")


def curl_line(service):
    return service.await_log(r"(?m)^curl .*\n")[0]


def test_the_printed_line_holds_the_papers_study(service, client):
    words = shlex.split(curl_line(service))
    assert f"{service.url}/v1/studies" in words
    assert misses(client.run(json.loads(words[-1]))["result"], PAPER["expected"]) == {}


@pytest.mark.system
def test_the_printed_line_runs_in_a_shell_from_any_folder(service, tmp_path):
    printed = subprocess.run(curl_line(service), shell=True, cwd=tmp_path, capture_output=True, check=True).stdout
    assert misses(json.loads(printed)["result"], PAPER["expected"]) == {}


@pytest.mark.parametrize("command", ["serve", "api"])
def test_with_no_keys_it_will_not_listen_beyond_loopback(command, tmp_path):
    assert "WARRANTY_API_KEYS" in failure_to_start(command, "--host", "0.0.0.0", "--port", 0, data_dir=tmp_path)


@pytest.mark.parametrize(
    "setting",
    [
        {"api_keys": "secret"},
        {"api_keys": "a:secret,b:secret"},
        {"redis_url": "redis://:secret@host:port"},
        {"redis_url": "redis://:secret@127.0.0.1:1?ssl=true"},
        {"api_keys_file": "/no/secret"},
        {"max_buffered_bytes": "1MB"},
        {"max_queued": "lots"},
    ],
)
def test_a_wrong_setting_is_named_and_not_quoted(setting):
    message = failure_to_start("api", "--port", 0, **setting)
    assert f"WARRANTY_{next(iter(setting)).upper()}" in message
    assert "secret" not in message


def test_a_port_or_folder_that_cannot_be_used(service, tmp_path):
    assert "--port" in failure_to_start("serve", "--port", service.client.base_url.port, "--data-dir", tmp_path)
    (tmp_path / "file").touch()
    assert "--data-dir" in failure_to_start("serve", "--port", 0, "--data-dir", tmp_path / "file")


def test_a_damaged_store_is_not_served(tmp_path):
    (tmp_path / "store/appendonlydir").mkdir(parents=True)
    (tmp_path / "store/appendonlydir/appendonly.aof.manifest").write_text("damaged\n")
    assert "store process will not start" in failure_to_start("serve", "--port", 0, "--data-dir", tmp_path)


@pytest.mark.parametrize(
    ("stop", "folder"), [("SIGTERM", "a b%41#?"), ("Ctrl-C", "long" * 30)], ids=["SIGTERM", "Ctrl-C"]
)
def test_the_store_is_private_and_stopping_leaves_nothing_behind(tmp_path, stop, folder):
    (tmp_path / "worker.py").write_text("raise SystemExit('not ours')")
    with Service(tmp_path / folder, workers=1, cwd=tmp_path) as service, ThreadPoolExecutor() as threads:
        assert "in use by another" in failure_to_start("serve", "--port", 0, "--data-dir", tmp_path / folder)
        assert stat.S_IMODE((tmp_path / folder / "store").stat().st_mode) == 0o700
        assert service.part("store").net_connections("inet") == []

        service.client.post("/v1/life-data", content=b"hours\n1\n2\n")  # starts a helper process
        waiter = threads.submit(service.client.post, "/v1/studies", json=slow_request(), headers={"Prefer": "wait=30"})
        service.await_log("event=study_started")
        processes = service.descendants()
        if stop == "Ctrl-C":
            os.killpg(service.process.pid, signal.SIGINT)
        else:
            service.process.terminate()
        assert service.process.wait(30) == 0
        assert not any(map(is_alive, processes))
        assert waiter.result().status_code == 202
        assert "event=study_released" in service.log
        assert not re.search("Traceback|internal_error", service.log)


@pytest.mark.system
def test_an_api_and_two_workers_on_debians_redis(tmp_path):
    with RedisServer(tmp_path) as store, separate_parts(store.url.replace("/0", "/3")) as (client, (_, *workers)):
        eventually(lambda: metrics(client)["warranty_workers"] == 2)
        paths = [client.submit(paper_request(sampler={"seed": seed})) for seed in range(40)]
        for path in paths:
            assert misses(client.outcome(path)["result"], PAPER["expected"]) == {}
        assert all("event=study_succeeded" in worker.log for worker in workers)
        assert not any("level=warning" in worker.log for worker in workers)

        paths = [client.submit(paper_request(sampler={"seed": seed})) for seed in range(40)]
        store.stop(signal.SIGKILL)
        problem(client.get(paths[0]), 503, "store_unavailable")
        with RedisServer(tmp_path, store.port):
            assert {client.outcome(path)["status"] for path in paths} == {"succeeded"}
            assert client.post(f"{paths[0]}/quotes", json=OFFER).status_code == 200
            eventually(lambda: metrics(client)["warranty_workers"] == 2)
            for worker in workers:
                worker.stop()
                assert worker.process.returncode == 0
            problem(client.get("/readyz"), 503, "no_worker")


@pytest.mark.system
def test_a_redis_with_tls_and_a_password(tmp_path):
    key, certificate, port = tmp_path / "key.pem", tmp_path / "certificate.pem", free_port()
    make = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*make.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    options = ["--tls-port", port, "--tls-cert-file", certificate, "--tls-key-file", key, "--tls-auth-clients", "no"]
    url = f"rediss://:top%40secret@127.0.0.1:{port}?db=2&ssl_ca_certs={certificate}"
    with (
        RedisServer(tmp_path, options=[*options, "--requirepass", "top@secret"]),
        Service(tmp_path, workers=1, redis_url=url) as service,
    ):
        response = service.client.post("/v1/studies", json=paper_request(), headers={"Prefer": "wait=30"})
        assert response.json()["status"] == "succeeded"
        assert "secret" not in service.log
        assert not (tmp_path / "store").exists()


def printed_by(*command, **variables):
    ran = subprocess.run(command, env=environment() | variables, capture_output=True, text=True, timeout=60)
    assert ran.returncode == 0, ran.stderr
    return ran.stdout


def test_help_leads_with_what_a_person_uses_and_gives_examples():
    shown = printed_by(*WARRANTY, "-h", COLUMNS="200")
    listed = re.findall(r"^│ (\w+) ", shown, re.MULTILINE)
    assert listed == ["advise", "catalogue", "close", "study", "serve", "api", "worker", "openapi"]
    for command in ("advise", "catalogue", "close", "study", "serve", "api", "worker", "openapi"):
        assert re.search(rf"Example: .*warranty {command}", printed_by(*WARRANTY, command, "-h", COLUMNS="200"))


def test_the_version_is_printed_without_loading_the_mathematics():
    script = (
        "import atexit, sys; from warranty_service.cli.main import main\n"
        "atexit.register(lambda: print(sys.modules.keys() & {'numpy', 'scipy'})); main()"
    )
    assert printed_by(sys.executable, "-c", script, "--version").split() == [__version__, "set()"]


def test_a_users_own_service_and_worker_are_neither_hidden_nor_used(tmp_path, monkeypatch):
    (tmp_path / "service.py").write_text("OWNER = 'the user'")
    (tmp_path / "worker").mkdir()
    (tmp_path / "worker/jobs.py").write_text("OWNER = 'the user'")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.chdir(tmp_path)

    script = "import warranty_service.cli.main, service, worker.jobs; print(service.OWNER, worker.jobs.OWNER)"
    assert printed_by(sys.executable, "-c", script) == "the user the user\n"
    result = json.loads(printed_by(*WARRANTY, "study", ROOT / "examples/paper.json", "--json"))
    assert misses(result, PAPER["expected"]) == {}
    with Service(tmp_path / "data", workers=1) as service:
        assert misses(service.client.run(paper_request())["result"], PAPER["expected"]) == {}
