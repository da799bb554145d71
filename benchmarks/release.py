"""The paper's study against an earlier release's, each in a process of its own, taking turns."""

import json
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from benchmarks import studies
from benchmarks.measures import Row, median_seconds, milliseconds

_RUNS, _STUDIES_IN_A_TURN = 101, 5
_RUNNER = f"""
import sys
from warranty import StudyRequest, run_study
request = StudyRequest.model_validate_json(sys.argv[1])
for _ in sys.stdin:
    for _ in range({_STUDIES_IN_A_TURN}):
        run_study(request)
    print(flush=True)
"""


def _turn(runner: subprocess.Popen[bytes]) -> None:
    assert runner.stdin
    assert runner.stdout
    runner.stdin.write(b"\n")
    if not runner.stdout.readline():
        raise subprocess.CalledProcessError(runner.wait(), runner.args)


def study_against_release(release: Path) -> Iterator[Row]:
    with ExitStack() as running:
        # -I keeps this checkout off the release's path.
        commands = (
            [python, "-I", "-c", _RUNNER, json.dumps(studies.paper())]
            for python in (sys.executable, str(release.with_name("python")))
        )
        runners = [
            running.enter_context(subprocess.Popen(command, bufsize=0, stdin=subprocess.PIPE, stdout=subprocess.PIPE))
            for command in commands
        ]
        ours, theirs = median_seconds(*(partial(_turn, runner) for runner in runners), runs=_RUNS)
    detail = " and ".join(milliseconds(taken / _STUDIES_IN_A_TURN) for taken in (ours, theirs))
    yield Row("the paper's study against that release's", ours / theirs, "×", detail, must=1)
