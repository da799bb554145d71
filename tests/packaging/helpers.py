import json
import subprocess
import sys
from pathlib import Path

from harness.live import environment
from tests.reference import ROOT, load_study, misses

BIN = Path(sys.executable).parent
EXAMPLE = ROOT / "examples/paper.json"


def attempt(*command, cwd=None, timeout=900, **settings):
    arguments = list(map(str, command))
    return subprocess.run(
        arguments, cwd=cwd, env=environment(**settings), capture_output=True, text=True, timeout=timeout
    )


def output_of(*command, **options):
    run = attempt(*command, **options)
    assert run.returncode == 0, run.stdout + run.stderr
    return run.stdout


def assert_is_the_papers(result):
    assert misses(result, load_study("paper-linear")["expected"]) == {}


def assert_serves_the_example(client):
    study = client.run(json.loads(EXAMPLE.read_text()))
    assert_is_the_papers(study["result"])
    assert "<svg" in client.get(f"/v1/studies/{study['id']}/report").text
    return study
