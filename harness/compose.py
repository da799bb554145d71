"""The compose file as Compose understands it, which needs no engine."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

from harness.live import ROOT, environment


def composed(folder, **settings):
    """The services, away from any .env in the checkout."""
    shutil.copy(ROOT / "docker-compose.yml", folder)
    command = [Path(sys.executable).parent / "docker-compose", "config", "--format", "json"]
    return json.loads(subprocess.check_output(command, cwd=folder, env=environment(**settings)))["services"]


def on_loopback(described, api_port, redis_port):
    """Only the addresses change, from the containers' network to these ports on loopback."""
    here = {"//redis:": "//127.0.0.1:", "0.0.0.0": "127.0.0.1", "8000": str(api_port), "6379": str(redis_port)}
    addresses = r'//redis:|0\.0\.0\.0|(?<=[:"])(8000|6379)\b'
    return json.loads(re.sub(addresses, lambda old: here[old[0]], json.dumps(described)))
