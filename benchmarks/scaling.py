"""Large and awkward studies against the paper's, in process and after validation."""

from collections.abc import Iterator
from functools import partial

from benchmarks import studies
from benchmarks.measures import Row, allocated_megabytes, median_seconds, milliseconds, peak_megabytes
from warranty import StudyRequest, run_study

_RUNS = 21


def _seconds(*bodies: studies.Body) -> list[float]:
    return median_seconds(*(partial(run_study, StudyRequest.model_validate(body)) for body in bodies), runs=_RUNS)


def _allocated(rows: int) -> float:
    return allocated_megabytes(partial(run_study, StudyRequest.model_validate(studies.field_data(rows))))


def _ratio(measure: str, slow: float, quick: float, must: float, aim: float) -> Row:
    return Row(measure, slow / quick, "×", milliseconds(slow), must, aim)


def scaling() -> Iterator[Row]:
    paper, large, scenarios = _seconds(studies.paper(), studies.field_data(100_000), studies.with_scenarios(100))
    yield Row("the paper's whole study", 1000 * paper, " ms", "in process, from the validated request")
    yield _ratio("100,000 distinct times against the paper's study", large, paper, must=10, aim=3)
    resident = peak_megabytes(studies.field_data(100_000))
    yield Row("peak memory of a process that runs that study", resident, " MB", "", must=500)
    small, largest = _seconds(studies.field_data(50_000), studies.field_data(500_000))
    yield _ratio("time from 50,000 rows to 500,000", largest, small, must=12, aim=10)
    small, largest = _allocated(50_000), _allocated(500_000)
    detail = f"{largest:.1f} MB against {small:.1f} MB allocated"
    yield Row("memory from 50,000 rows to 500,000", largest / small, "×", detail, must=12, aim=10)
    yield _ratio("100 scenarios against one study", scenarios, paper, must=20, aim=5)


def slow_corners() -> Iterator[Row]:
    corners = {
        "a payout cap": studies.paper(policy={"max_payout_per_unit": 60}),
        "a payout cap in steps of 0.000001": studies.paper(policy={"max_payout_per_unit": 60, "step": 1e-6}),
        "`auto`": studies.paper(model={"distribution": "auto"}),
        "5,000 distinct intervals": studies.inspections(5000),
    }
    for name, taken in zip(corners, _seconds(*corners.values()), strict=True):
        yield Row(f"a study with {name}", 1000 * taken, " ms", "", must=1000)
