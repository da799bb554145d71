"""A large firm's export, from its upload to its papers, on a service with no setting but two tenants' keys."""

import json
import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks import studies
from benchmarks.measures import Row, meanwhile, milliseconds, seconds
from benchmarks.reading import export
from harness.live import Client, Service
from warranty_service.runtime.cores import count_cores

_UNITS = 1_000_000


def _close(firm: Client, sales: bytes, claims: bytes, steps: dict[str, float]) -> None:
    """Notes the seconds that each step takes."""
    answers = {}

    def step(name: str, method: str, path: str, **sent: object) -> None:
        steps[name] = seconds(lambda: answers.update({name: firm.request(method, path, timeout=600, **sent)}))
        if not answers[name].is_success:
            raise RuntimeError(f"{name}: {answers[name].text}")

    step("reading", "POST", "/v1/ledgers", files={"file": sales, "claims": claims}, data={"as_of": "2025-12-31"})
    step("drafting", "POST", "/v1/requests/close", json={"reading": answers["reading"].json(), "today": 24})
    step("posting", "POST", "/v1/closes", json=answers["drafting"].json()["request"])
    path = answers["posting"].headers["location"]
    steps["closing"] = seconds(lambda: firm.outcome(path, 3600))
    step("workbook", "GET", f"{path}/table?format=xlsx")
    step("report", "GET", f"{path}/report")
    if firm.outcome(path)["result"]["total"]["units"] != _UNITS:
        raise RuntimeError("The close does not hold every unit.")


def large_close() -> Iterator[Row]:
    files, body = export(_UNITS), json.dumps(studies.paper())
    steps: dict[str, float] = {}
    with (
        tempfile.TemporaryDirectory() as folder,
        Service(Path(folder), workers=count_cores() + 2, api_keys="firm:one,other:two") as service,
        Client(service.url, "one") as firm,
        Client(service.url, "two") as other,
    ):

        def study() -> None:
            if other.post("/v1/studies", content=body, headers={"Prefer": "wait=30"}).json()["status"] != "succeeded":
                raise RuntimeError("The study did not succeed.")

        idle = statistics.median(seconds(study) for _ in range(5))
        times = meanwhile(lambda: _close(firm, *files, steps), study, 0.25)
    detail = ", ".join(f"{name} {taken:.3g} s" for name, taken in steps.items())
    yield Row("a million serials, from the upload to the close's papers", sum(steps.values()), " s", detail)
    detail = f"the slowest of {len(times)}; the median is {milliseconds(statistics.median(times))}"
    yield Row("another tenant's study meanwhile", max(times), " s", f"{detail}, against {milliseconds(idle)}", must=2)
