"""How soon the page shows the answer to a moved slider, in Chromium, against the bare what-if call for that move."""

import json
import statistics
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.measures import Row, milliseconds, seconds
from benchmarks.over_http import Caller
from harness.live import Service
from harness.visitor import visiting

_CLAIM_COSTS = range(100, 400, 5)
# From the slider's event to the end of the first frame that has the new answer. A timer set in a frame runs after it.
_MOVE = """
const [slider, answer] = ["slider-claim_cost", "what-if-answer"].map((id) => document.getElementById(id));
return new Promise((resolve) => {
  const began = performance.now();
  const watcher = new MutationObserver(() => {
    watcher.disconnect();
    requestAnimationFrame(() => setTimeout(() => resolve([(performance.now() - began) / 1000, answer.textContent])));
  });
  watcher.observe(answer, { childList: true });
  slider.value = arguments[0];
  slider.dispatchEvent(new Event("input"));
});
"""


def slider() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder, Service(Path(folder)) as service, visiting(Path(folder)) as visitor:
        visitor.open(f"{service.url}/")
        visitor.open_the_examples_study()
        path, caller = f"/v1/studies/{visitor.address['study']}", Caller(service.url)
        economics = service.client.get(f"{path}/request").json()["economics"]
        calls, moves = [], []
        for cost in _CLAIM_COSTS:
            body = json.dumps({"economics": economics | {"claim_cost": cost}}).encode()
            what_if = partial(caller.call, f"{path}/what-if", body)
            took, shown = visitor.script(_MOVE, cost)
            if f"{json.loads(what_if())['optimum']['payout_per_unit']:.2f}" not in shown:
                raise RuntimeError(f"At a cost of {cost}, the page does not show the what-if's payout: {shown}")
            # So that the browser has come to rest, and does not slow the call that it is measured against.
            visitor.settle()
            calls.append(seconds(what_if))
            moves.append(took)
    move, call = statistics.median(moves), statistics.median(calls)
    detail = f"{milliseconds(move)} to the drawn frame, against {milliseconds(call)}; the page's example"
    yield Row("a moved slider, against the what-if call", move / call, "×", detail, must=3)
