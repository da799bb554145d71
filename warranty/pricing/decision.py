"""All the warranties that a study reports: the optimum, the alternative, today's, and each scenario's."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from warranty.errors import StudyError
from warranty.inference.age_table import standard_error
from warranty.inference.predictive import Predictive
from warranty.pricing.break_even import usual_lengths
from warranty.pricing.optimum import Choice, find_optima
from warranty.pricing.outcome import outcomes
from warranty.pricing.utility import UtilityModel, calibrate
from warranty.schema.request import StudyRequest, Terms
from warranty.schema.result import Calibration, Failure, Outcome, ScenarioResult, UsualLength

# As multiples of a warranty that a limit holds. The middle one is 1.
_OTHER_LENGTHS = 2.0 ** np.linspace(-2, 2, 97)


@dataclass(frozen=True)
class Decision:
    optimum: Outcome
    alternative: Outcome
    standard: Outcome
    scenarios: list[ScenarioResult]
    calibration: Calibration
    # The request's fields that keep a better optimum out.
    held_by: list[str]
    # How much more that one is worth for each unit.
    held_back: float
    usual_lengths: list[UsualLength]


class Solved(NamedTuple):
    # Today's warranty under the first terms.
    standard: Outcome
    optima: list[Outcome | Failure]
    # The fields that keep a better optimum out, under the first terms.
    held_by: list[str]


def solve(
    cases: Sequence[Terms], predictive: Predictive, progress: Callable[[float], None] = lambda done: None
) -> Solved:
    found = find_optima(cases, predictive.table, progress)
    today = np.array([calibrate(cases[0].economics, predictive.table).standard_warranty] * 2)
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
    calibrated = calibrate(terms.economics, predictive.table)._asdict()
    calibration = Calibration(**{name: by_replicate[0] for name, by_replicate in calibrated.items()})
    best, lengths = feasible(optimum), usual_lengths(terms, request.time_unit, predictive)
    held_back = _held_back(terms, best, held_by, predictive) if held_by else 0
    return Decision(best, feasible(alternative), standard, scenarios, calibration, held_by, held_back, lengths)


def _held_back(terms: Terms, best: Outcome, held_by: list[str], predictive: Predictive) -> float:
    """Roughly: by the best of a few warranties that are longer or shorter, or all free, or all pro-rata."""
    splits, both = [(best.w1, best.w2)], best.w1 + best.w2
    splits += [(0, both), (both / 2, both / 2)] * (terms.policy.form == "combined")
    w1, w2 = (np.outer(lengths, _OTHER_LENGTHS).reshape(1, -1) for lengths in zip(*splits, strict=True))
    model = UtilityModel.of([terms], predictive.table)[:1]
    if "economics.expected_life" in held_by:
        # The goodwill of each warranty is then counted to the same age.
        model = model.outlasting(w2.max(keepdims=True))
    utility = model.utility(model.worth(np.minimum(w1, model.life), np.minimum(w2, model.life)))[0]
    return float(utility.max() - utility[len(_OTHER_LENGTHS) // 2])
