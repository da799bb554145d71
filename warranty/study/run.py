"""The whole pipeline: data → posterior → predictive law → optimum → result."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from warranty.data.table import summarise, tabulate
from warranty.inference.fit import describe_fit, fit_laws, life_quantiles
from warranty.inference.predictive import Predictive
from warranty.liability.fleet import Fleet
from warranty.liability.forecast import forecast_claims
from warranty.liability.provision import provision
from warranty.numerics.blas import one_blas_thread
from warranty.pricing.decision import decide
from warranty.schema.request import StudyRequest
from warranty.schema.result import ForecastPeriod, Provenance, StudyResult
from warranty.study.warnings import find_warnings
from warranty.version import __version__

# Told the stage, and the fraction of the whole study that is done. It may raise to stop the study.
Progress = Callable[[str, float], None]


@dataclass(frozen=True)
class Analysis:
    result: StudyResult
    # Kept for quotes and the report.
    predictive: Predictive


@one_blas_thread()
def analyse(request: StudyRequest, progress: Progress | None = None) -> Analysis:
    began, furthest = time.perf_counter(), 0.0

    def report(stage: str, fraction: float) -> None:
        # The sampler may find that it needs more draws than it thought, but a bar should not run backward.
        nonlocal furthest
        furthest = max(furthest, fraction)
        if progress:
            progress(stage, furthest)

    report("sampling", 0.0)
    table = tabulate(request.data)
    fits = fit_laws(request, table, lambda done: report("sampling", 0.7 * done))
    predictive = Predictive.of(fits)
    decision = decide(request, predictive, lambda done: report("optimising", 0.7 + done / 10))
    forecast: list[ForecastPeriod] = []
    total = owed = None
    if asked := request.forecast:
        fleet = Fleet.of(asked, request, table, predictive)
        forecast, total = forecast_claims(asked, fleet, predictive, lambda done: report("forecasting", 0.8 + done / 5))
        owed = provision(fleet, asked.discount_rate, predictive) if math.isfinite(fleet.cover.w2) else None
    result = StudyResult(
        optimum=decision.optimum,
        alternative=decision.alternative,
        standard=decision.standard,
        scenarios=decision.scenarios,
        calibration=decision.calibration,
        data_summary=summarise(request.data, table),
        fits=[describe_fit(fit) for fit in fits],
        life_quantiles=life_quantiles(fits, predictive),
        forecast=forecast,
        forecast_total=total,
        provision=owed,
        warnings=find_warnings(request, table, fits, decision),
        findings=request.findings,
        provenance=Provenance(version=__version__, seed=request.sampler.seed, seconds=time.perf_counter() - began),
    )
    return Analysis(result, predictive)


def run_study(request: StudyRequest | dict[str, Any]) -> StudyResult:
    """Runs one study in this process. Raises StudyError if it has no answer, as when its constraints clash."""
    return analyse(request if isinstance(request, StudyRequest) else StudyRequest.model_validate(request)).result
