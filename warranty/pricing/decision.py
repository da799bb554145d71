"""All the warranties that a study reports: the optimum, the alternative, today's, and each scenario's."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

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


class Solved(NamedTuple):
    # Today's warranty under the first terms.
    standard: Outcome
    optima: list[Outcome | Failure]
    # The fields that keep a better optimum out, under the first terms.
    held_by: list[str]


def solve(
    cases: Sequence[Terms], predictive: Predictive, progress: Callable[[float], None] = lambda done: None
) -> Solved:
    found = find_optima(cases, predictive.cdf_table, progress)
    today = np.array([calibrate(cases[0].economics, predictive.cdf_table).standard_warranty] * 2)
    solved = [(cases[0], Choice(today, standard_error(today)))]
    solved += [(case, choice) for case, choice in zip(cases, found, strict=True) if isinstance(choice, Choice)]
    priced = iter(outcomes([case for case, _ in solved], [choice for _, choice in solved], predictive))
    standard, optima = next(priced), [choice if isinstance(choice, Failure) else next(priced) for choice in found]
    return Solved(standard, optima, found[0].held_by if isinstance(found[0], Choice) else [])


def feasible(optimum: Outcome | Failure) -> Outcome:
    if isinstance(optimum, Failure):
        raise StudyError(optimum.code, optimum.said)
    return optimum


def decide(request: StudyRequest, predictive: Predictive, progress: Callable[[float], None]) -> Decision:
    terms = Terms.of(request)
    other = terms.model_copy(update={"objective": "full_cost" if terms.objective == "published" else "published"})
    cases = [terms, other, *(terms.varied(scenario) for scenario in request.scenarios)]
    standard, [optimum, alternative, *rest], held_by = solve(cases, predictive, progress)
    scenarios = [
        ScenarioResult(name=scenario.name, error=found)
        if isinstance(found, Failure)
        else ScenarioResult(name=scenario.name, optimum=found)
        for scenario, found in zip(request.scenarios, rest, strict=True)
    ]
    calibrated = calibrate(terms.economics, predictive.cdf_table)._asdict()
    calibration = Calibration(**{name: by_replicate[0] for name, by_replicate in calibrated.items()})
    return Decision(feasible(optimum), feasible(alternative), standard, scenarios, calibration, held_by)
