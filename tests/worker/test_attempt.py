"""The hard stop, in a process of its own, since it ends the process."""

import signal
import subprocess
import sys

import pytest

STUCK = "sum(range(10**12))"  # one call, which holds the GIL and never looks at a signal


@pytest.mark.parametrize(("seconds", "first"), [(0.1, "pass"), (600, "attempt.withdraw()")])
def test_a_computation_that_never_reports_is_ended(seconds, first):
    program = "from warranty_worker.attempt import Attempt\n"
    program += f"attempt = Attempt('id', {seconds})\nwith attempt: {first}; {STUCK}"
    assert subprocess.run([sys.executable, "-c", program], timeout=30).returncode == -signal.SIGALRM


@pytest.mark.system
def test_a_lent_study_that_is_stuck_is_not_taken_for_a_timeout_of_the_one_held():
    program = f"from warranty_worker.attempt import Attempt\nwith Attempt('id', 0.1, is_lent=True): {STUCK}"
    assert subprocess.run([sys.executable, "-c", program], timeout=60).returncode == -signal.SIGPROF
