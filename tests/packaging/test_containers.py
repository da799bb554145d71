"""All that can be checked of the container files without a Docker engine."""

import json
import re
import shutil
import signal
import sys
from contextlib import ExitStack
from zipfile import ZipFile

import pytest

from harness.compose import composed, on_loopback
from harness.live import Client, Command, eventually, free_port
from tests.packaging.helpers import BIN, assert_serves_the_example, attempt, output_of
from tests.reference import ROOT

pytestmark = pytest.mark.system

DOCKERFILE = (ROOT / "Dockerfile").read_text()
PROGRAMS = {"warranty": BIN / "warranty", "python": sys.executable}


def command_of(service):
    entrypoint = json.loads(re.search(r"^ENTRYPOINT (.*)", DOCKERFILE, re.MULTILINE)[1]) if "build" in service else []
    program, *arguments = *entrypoint, *service["command"]
    return [PROGRAMS.get(program, program), *arguments]


def settings_of(service):
    return {name.removeprefix("WARRANTY_"): value for name, value in service["environment"].items()}


def is_healthy(service):
    _, program, *arguments = service["healthcheck"]["test"]
    return attempt(PROGRAMS.get(program, program), *arguments).returncode == 0


def test_the_dockerfile_passes_hadolint():
    output_of(BIN / "hadolint", "--failure-threshold", "style", ROOT / "Dockerfile")


def test_the_files_that_the_image_copies_make_the_whole_package(wheel, tmp_path):
    let_in = re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.MULTILINE)
    for name in " ".join(re.findall(r"^COPY (?!--from)(.*) \S+$", DOCKERFILE, re.MULTILINE)).split():
        assert name in let_in
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, tmp_path / name)
    output_of(sys.executable, "-m", "build", "--wheel", cwd=tmp_path)
    with ZipFile(tmp_path / "dist" / wheel.name) as copied, ZipFile(wheel) as whole:
        assert sorted(copied.namelist()) == sorted(whole.namelist())


def test_only_the_api_is_published_and_only_on_loopback(tmp_path):
    ports = [(name, port["host_ip"]) for name, part in composed(tmp_path).items() for port in part.get("ports", ())]
    assert ports == [("api", "127.0.0.1")]


def test_the_store_has_a_limit_that_dot_env_can_change(tmp_path):
    assert "--maxmemory 1gb" in " ".join(composed(tmp_path)["redis"]["command"])
    (tmp_path / ".env").write_text("STORE_MEMORY=8gb\n")
    assert "--maxmemory 8gb" in " ".join(composed(tmp_path)["redis"]["command"])


def test_settings_in_dot_env_reach_the_api_and_the_workers(tmp_path):
    (tmp_path / ".env").write_text("WARRANTY_API_KEYS=erp:secret\nWARRANTY_RETENTION_DAYS=30\n")
    services = composed(tmp_path)
    assert settings_of(services["api"])["API_KEYS"] == "erp:secret"
    assert settings_of(services["worker"])["RETENTION_DAYS"] == "30"


def test_no_setting_in_the_compose_file_outranks_dot_env(tmp_path):
    named = {name for part in composed(tmp_path).values() for name in part.get("environment", ())}
    assert "WARRANTY_REDIS_URL" in named
    (tmp_path / ".env").write_text("".join(f"{name}=mine\n" for name in named))
    services = composed(tmp_path)
    assert services["api"]["environment"] == services["worker"]["environment"] == dict.fromkeys(named, "mine")


def test_with_no_keys_the_api_stops_and_says_why(tmp_path):
    api = composed(tmp_path)["api"]
    run = attempt(*command_of(api), timeout=60, **settings_of(api) | {"REDIS_URL": f"unix://{tmp_path}/none"})
    assert run.returncode == 1
    assert "Set WARRANTY_API_KEYS" in run.stderr


def test_the_three_commands_serve_the_example_and_keep_it(tmp_path):
    api_port, redis_port = free_port(), free_port()
    services = on_loopback(composed(tmp_path, api_keys="erp:secret"), api_port, redis_port)

    with ExitStack() as stack:

        def start_redis():
            place = ("--bind", "127.0.0.1", "--port", redis_port)
            started = stack.enter_context(Command(*command_of(services["redis"]), *place, cwd=tmp_path))
            eventually(lambda: is_healthy(services["redis"]))
            return started

        def start(name):
            part = services[name]
            return stack.enter_context(Command(*command_of(part), cwd=tmp_path, **settings_of(part)))

        assert not is_healthy(services["redis"])
        redis = start_redis()
        start("api").await_log("event=api_listening")
        assert not is_healthy(services["api"])
        worker = start("worker")
        eventually(lambda: is_healthy(services["api"]), 90)

        client = stack.enter_context(Client(f"http://127.0.0.1:{api_port}", "secret"))
        study = assert_serves_the_example(client)
        assert "store_may_lose_studies" not in worker.log

        redis.stop(signal.SIGKILL)
        start_redis()
        assert client.outcome(f"/v1/studies/{study['id']}") == study
