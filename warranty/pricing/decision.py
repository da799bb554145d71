"""All the warranties that a study reports: the optimum, the alternative, today's, and each scenario's."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from warranty.errors import StudyError
from warranty.inference.cdf_table import standard_error
from warranty.inference.predictive import Predictive
from warranty.pricing.optimum import Choice, find_optima
from warranty.pricing.outcome import outcomes
from warranty.pricing.utility import calibrate
from warranty.schema.request import StudyRequest, Terms
from warranty.schema.result import Calibration, Failure, Outcome, ScenarioResult


@dataclass(frozen=True)
class Decision:
    optimum: Outcome
    alternative: Outcome
    standard: Outcome
    scenarios: list[ScenarioResult]
    calibration: Calibration
    # The request's fields that keep a better optimum out.
    held_by: list[str]


def decide(request: StudyRequest, predictive: Predictive, progress: Callable[[float], None]) -> Decision:
    terms = Terms.of(request)
    other = terms.model_copy(update={"objective": "full_cost" if terms.objective == "published" else "published"})
    cases = [terms, other, *(terms.varied(scenario) for scenario in request.scenarios)]
    found = find_optima(cases, predictive, progress)
    if isinstance(best := found[0], Failure):
        raise StudyError(best.code, best.detail)

    calibrated = calibrate(terms.economics, predictive)
    today = np.array([calibrated.standard_warranty] * 2)
    solved = [(terms, Choice(today, standard_error(today)))]
    solved += [(case, choice) for case, choice in zip(cases, found, strict=True) if isinstance(choice, Choice)]
    standard, optimum, alternative, *rest = outcomes([case for case, _ in solved], [c for _, c in solved], predictive)
    priced = iter(rest)
    scenarios = [
        ScenarioResult(name=scenario.name, error=choice)
        if isinstance(choice, Failure)
        else ScenarioResult(name=scenario.name, optimum=next(priced))
        for scenario, choice in zip(request.scenarios, found[2:], strict=True)
    ]
    calibration = Calibration(**{name: by_replicate[0] for name, by_replicate in calibrated._asdict().items()})
    return Decision(optimum, alternative, standard, scenarios, calibration, best.held_by)
