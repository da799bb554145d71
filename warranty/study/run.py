"""The whole pipeline: life data or a close's curves → what a new unit will claim → optimum → result."""

import math
import time
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from warranty.data.goodwill import before_goodwill
from warranty.data.table import summarise, tabulate
from warranty.inference.curve_fit import describe_curves, first_claim_quantiles
from warranty.inference.fit import describe_fit, fit_laws, life_quantiles
from warranty.inference.predictive import CurvePredictive, LifePredictive, Predictive
from warranty.liability.carried import Liability, carried
from warranty.liability.fleet import Fleet
from warranty.liability.forecast import forecast_claims
from warranty.liability.provision import provision
from warranty.numerics.blas import one_blas_thread
from warranty.pricing.decision import Decision, decide
from warranty.schema.curves import Curves
from warranty.schema.life_data import is_empty
from warranty.schema.request import StudyRequest, Terms
from warranty.schema.result import DataSummary, Fit, LifeQuantile, Provenance, StudyResult
from warranty.study.progress import Progress, never_backward
from warranty.study.quotes import price_offers
from warranty.study.warnings import Doubt, doubts_about_curves, doubts_about_life, warnings_of
from warranty.version import __version__


@dataclass(frozen=True)
class Analysis:
    result: StudyResult
    # Kept for quotes and the report.
    predictive: Predictive


@one_blas_thread()
def analyse(request: StudyRequest, progress: Progress | None = None) -> Analysis:
    began, report = time.perf_counter(), never_backward(progress)
    report("sampling", 0.0)
    basis = _on_curves(request, request.curves, report) if request.curves else _on_life_data(request, report)
    decision = basis.decision
    result = StudyResult(
        optimum=decision.optimum,
        alternative=decision.alternative,
        standard=decision.standard,
        usual_lengths=decision.usual_lengths,
        scenarios=decision.scenarios,
        quotes=price_offers(basis.predictive, Terms.of(request), [(each.w1, each.w2) for each in request.quotes]),
        calibration=decision.calibration,
        data_summary=basis.data_summary,
        fits=basis.fits,
        life_quantiles=basis.life_quantiles,
        **basis.liability._asdict(),
        warnings=warnings_of(request, basis.data_summary.oldest_age, decision, basis.doubts),
        findings=request.findings,
        provenance=Provenance(version=__version__, seed=request.sampler.seed, seconds=time.perf_counter() - began),
    )
    return Analysis(result, basis.predictive)


class _Basis(NamedTuple):
    predictive: Predictive
    decision: Decision
    data_summary: DataSummary
    fits: list[Fit]
    life_quantiles: list[LifeQuantile]
    liability: Liability
    doubts: Iterable[Doubt]


def _decide(request: StudyRequest, predictive: Predictive, report: Progress) -> Decision:
    return decide(request, predictive, lambda done: report("optimising", 0.7 + done / 10))


def _on_life_data(request: StudyRequest, report: Progress) -> _Basis:
    table, censored = tabulate(request.data), before_goodwill(request.data)
    fitted = tabulate(censored) if censored else table
    fits = fit_laws(request, fitted, lambda done: report("sampling", 0.7 * done))
    predictive = LifePredictive.of(fits)
    decision, liability = _decide(request, predictive, report), Liability([], None, None)
    if asked := request.forecast:
        fleet = Fleet.of(asked, request, table, predictive)
        liability = Liability(
            *forecast_claims(asked, fleet, predictive, lambda done: report("forecasting", 0.8 + done / 5)),
            provision(fleet, asked.discount_rate, predictive) if math.isfinite(fleet.cover.w2) else None,
        )
    return _Basis(
        predictive,
        decision,
        summarise(request.data, table),
        [describe_fit(fit) for fit in fits],
        life_quantiles(fits, predictive),
        liability,
        doubts_about_life(request, table, fitted, fits, decision),
    )


def _on_curves(request: StudyRequest, curves: Curves, report: Progress) -> _Basis:
    predictive = CurvePredictive.of(curves)
    decision = _decide(request, predictive, report)
    if is_empty(request.data):
        failed = min(curves.claims_seen or 0, curves.units)
        summary = DataSummary(units=curves.units, failures=failed, suspensions=curves.units - failed, oldest_age=0)
    else:
        summary = summarise(request.data, tabulate(request.data))
    return _Basis(
        predictive,
        decision,
        summary.model_copy(update={"oldest_age": curves.oldest_age}),
        [describe_curves(predictive)],
        first_claim_quantiles(predictive),
        carried(request, predictive),
        doubts_about_curves(curves, decision),
    )


def run_study(request: StudyRequest | dict[str, Any]) -> StudyResult:
    """Runs one study in this process. Raises StudyError if it has no answer, as when its constraints clash."""
    return analyse(request if isinstance(request, StudyRequest) else StudyRequest.model_validate(request)).result
