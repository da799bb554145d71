"""Builds the image, and runs a study and a close in it, with `serve` and with the compose file's commands."""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from checks.paper_table import PUBLISHED
from harness.compose import composed, on_loopback
from harness.images import EngineImage, StandInImage, running_engine
from harness.live import ROOT, Client, Command, RedisServer, eventually, free_port, valkey_server

_KEY = "only-for-this-check"
_USER = "10001"
_START_SECONDS = 180
# A thousand units a month, of which ten claim in each month of cover, at 100 each.
_MONTHS = [f"2025-{month:02}" for month in range(1, 13)]
_CLOSE = {
    "as_of": "2025-12-31",
    "products": [{"name": "Mini", "cover": 6}],
    "sales": [{"sold": sold, "units": 1000} for sold in _MONTHS],
    "claims": [
        {"sold": sold, "failed": failed, "count": (claims := 5 if age in (0, 6) else 10), "cost": 100 * claims}
        for first, sold in enumerate(_MONTHS)
        for age, failed in enumerate(_MONTHS[first : first + 7])
    ],
}
# The last six months' units have from a half to five and a half months of cover left.
_OWED = 10 * 100 * sum(left + 0.5 for left in range(6))


def _check(what: str, holds: bool) -> None:
    if not holds:
        sys.exit(f"FAILED: {what}")
    print(f"ok: {what}", flush=True)


def _use(way: str, port: int) -> None:
    with Client(f"http://127.0.0.1:{port}", _KEY) as client:
        eventually(client.is_ready, _START_SECONDS)
        _check(f"{way} serves the page", "<title>" in client.get("/").text)

        study = client.run(json.loads((ROOT / "examples/paper.json").read_text()))
        free = study["result"]["optimum"]["w1"]
        _check(f"{way} finds the paper's free period, {free:.2f}", abs(free - PUBLISHED[None][0]) < 0.1)
        _check(f"{way} draws the study's report", "<svg" in client.get(f"/v1/studies/{study['id']}/report").text)

        path = "/v1/closes/" + client.post("/v1/closes", json=_CLOSE).raise_for_status().json()["id"]
        owed = client.outcome(path)["result"]["total"]["provision"]["cost"]
        _check(f"{way} closes at {owed:,.0f}, where {_OWED:,.0f} is owed", abs(owed / _OWED - 1) < 0.15)
        _check(f"{way} draws the close's report", "<svg" in client.get(f"{path}/report").text)
        _check(f"{way} writes the close's workbook", client.get(f"{path}/table?format=xlsx").content[:2] == b"PK")


@contextmanager
def _running(image: Any, arguments: list[str], settings: dict[str, str]) -> Iterator[None]:
    with Command(*image.command(*image.config["Entrypoint"], *arguments, settings=settings)) as command:
        try:
            yield
        except BaseException:
            print(command.log, file=sys.stderr)
            raise


def _check_serve(image: Any) -> None:
    port = free_port()
    arguments = [*on_loopback(image.config["Cmd"], port, None), "--port", str(port)]
    with _running(image, arguments, {"WARRANTY_API_KEYS": f"check:{_KEY}"}):
        _use("serve", port)


def _check_compose(image: Any, folder: Path) -> None:
    with ExitStack() as stack:
        store, port = stack.enter_context(RedisServer(folder, program=valkey_server())), free_port()
        services = on_loopback(composed(folder, api_keys=f"check:{_KEY}"), port, store.port)
        for name in ("api", "worker"):
            stack.enter_context(_running(image, services[name]["command"], services[name]["environment"]))
        _use("api with worker", port)
        health = image.command(*services["api"]["healthcheck"]["test"][1:], settings={})
        _check("the compose file's health check passes", subprocess.run(health).returncode == 0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-engine", action="store_true", help="use buildah, and do not look for Docker or Podman")
    parser.add_argument("--stand-in", type=Path, metavar="FOLDER", help="keep the stand-in's files here for next time")
    options = parser.parse_args()
    engine = None if options.no_engine else running_engine()
    if not engine and not (os.geteuid() == 0 and shutil.which("buildah") and shutil.which("debootstrap")):
        sys.exit("Start Docker or Podman. Or else install Debian's buildah and debootstrap, and run this as root.")

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # The image's user must be able to reach its files.
        folder.chmod(0o711)
        image = EngineImage(engine) if engine else StandInImage(folder, options.stand_in or folder / "system")
        print(f"ok: built with {image.about}")
        user = subprocess.check_output(image.command("id", "-u", settings={}), text=True).strip()
        _check(f"it runs as user {user}", user == _USER)
        _check_serve(image)
        _check_compose(image, folder)


if __name__ == "__main__":
    main()
