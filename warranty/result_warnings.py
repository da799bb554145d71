"""The warnings of a result. Each says in plain words what is wrong and what to do."""

from collections.abc import Iterator

import numpy as np

from warranty.data.table import LifeTable
from warranty.inference.fit import FittedLaw
from warranty.inference.goodness import misfit
from warranty.inference.sampler import R_HAT_LIMIT
from warranty.pricing.decision import Decision
from warranty.schema.request import StudyRequest
from warranty.schema.result import DataSummary, StudyWarning

_ENOUGH_FAILURES = 10
# Under the 5 % of false alarms that is promised, since χ² is only approximate for few failures.
_POOR_FIT_LEVEL = 0.03
_RELAX = {
    "min_free": "the shortest free period allowed (min_free)",
    "max_length": "the longest warranty allowed (max_length)",
    "expected_life": "the life that buyers expect (expected_life), past which no warranty is tried",
    "max_payout_per_unit": "the cap on the payout (max_payout_per_unit)",
}


def find_warnings(
    request: StudyRequest, table: LifeTable, summary: DataSummary, fits: list[FittedLaw], decision: Decision
) -> list[StudyWarning]:
    found = (
        *_about_sampling(request, fits),
        *_about_data(request, table, summary, fits),
        *_about_answer(table, decision),
    )
    return [StudyWarning(code=code, message=message) for code, message in found]


def _figure(value: float) -> str:
    return f"{value:,.0f}" if 1000 <= value < 1e15 else f"{value:.4g}"


def _about_sampling(request: StudyRequest, fits: list[FittedLaw]) -> Iterator[tuple[str, str]]:
    if unsettled := next((fit for fit in fits if not fit.sample.converged), None):
        found = unsettled.sample.diagnostics
        walked = request.sampler.proposal == "random_walk"
        cure = "Use the independence proposal" if walked else "Add a life or shape prior"
        yield (
            "not_converged",
            f"Sampling the {unsettled.law.name} law stopped at {found.draws:,} draws, with {found.ess:,.0f} effective "
            f"of the {request.sampler.target_ess:,} wanted and an R-hat of {found.r_hat:.3f} ({R_HAT_LIMIT} at most "
            f"is wanted). The answer may be off by more than its stated errors. {cure}, and run it again.",
        )


def _about_data(
    request: StudyRequest, table: LifeTable, summary: DataSummary, fits: list[FittedLaw]
) -> Iterator[tuple[str, str]]:
    if summary.stop_time is not None and (late := len(request.data.failures) - table.failures):
        yield (
            "failures_after_stop",
            f"The test plan stops at {_figure(summary.stop_time)}, so {late:,} later "
            f"{'failure was' if late == 1 else 'failures were'} counted as still working at that time. "
            "If the test did run longer, correct test_plan, or remove it and give the survivors as suspensions.",
        )
    if table.failures < _ENOUGH_FAILURES:
        seen = {0: "No unit has", 1: "Only one unit has"}.get(table.failures, f"Only {table.failures} units have")
        yield (
            "few_failures",
            f"{seen} failed, so the predicted life is uncertain and leans on the choice of law and prior. "
            "Look at the intervals of the life quantiles, and run the study again as more units fail.",
        )
    fit = max(fits, key=lambda fit: fit.weight)
    mu, log_sigma = fit.sample.mu, fit.sample.log_sigma
    led = [name for name, share in fit.prior.shares(mu, log_sigma).items() if share > 0.5]
    if led or not table.failures:
        yield (
            "prior_dominates",
            f"The prior says more than the data about {' and '.join(led) or 'the length of life'}, so the answer "
            "rests mostly on it. Check that model.prior states what you know, and try a wider one or add data.",
        )
    # The mean of a log quantile near the data is on the ridge, where the mean of μ and σ alone need not be.
    precision = np.exp(-log_sigma)
    sigma = 1 / float(precision.mean())
    strays = misfit(table, fit.law, sigma * float(precision @ mu) / len(mu), sigma)
    if strays and strays.p_value < _POOR_FIT_LEVEL:
        other_law = "" if len(fits) > 1 else "Try distribution auto. "
        yield (
            "poor_fit",
            f"The {fit.law.name} law strays from the data by more than chance allows: between ages "
            f"{_figure(strays.start)} and {_figure(strays.end)} about {strays.observed:,.0f} units failed, where it "
            f"expects {_figure(round(strays.expected, 1))}. {other_law}Check for a prior at odds with the data, "
            "and study batches or failure modes that differ apart.",
        )


def _about_answer(table: LifeTable, decision: Decision) -> Iterator[tuple[str, str]]:
    optimum, life = decision.optimum, decision.calibration.expected_life
    if life > 2 * table.oldest_age:
        beyond = f"The warranty ({_figure(optimum.w2)}) and the" if optimum.w2 > 2 * table.oldest_age else "The"
        yield (
            "extrapolation",
            f"{beyond} expected life ({_figure(life)}) {'is' if beyond == 'The' else 'are'} over twice the oldest age "
            f"in the data ({_figure(table.oldest_age)}). Failures that late are predicted by the law alone, and a new "
            "cause of wear would not show yet. Compare other distributions, and run the study again as units age.",
        )
    if optimum.warranty_cost_per_unit < optimum.payout_per_unit / 2:
        yield (
            "cost_understated",
            f"The published objective charges {_figure(optimum.warranty_cost_per_unit)} a unit for claims, but "
            f"{_figure(optimum.payout_per_unit)} will be paid out. Budget for the payout, and compare the "
            "alternative (objective full_cost), which counts every claim in full.",
        )
    if decision.held_by:
        yield (
            "at_bound",
            f"The best warranty is held by {' and by '.join(_RELAX[name] for name in decision.held_by)}. "
            "If that limit can move, try another value in a scenario to see what it costs.",
        )
