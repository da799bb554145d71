"""The warnings of a result. Each says in plain words what is wrong and what to do, and then which fields do it."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from warranty.data.cohort_rates import worst_cohort
from warranty.data.cover_end import age_where_returns_stop
from warranty.data.reach import FAR_BEYOND_DATA, is_far_beyond_data
from warranty.data.table import LifeTable
from warranty.inference.fitted import FittedLaw
from warranty.inference.goodness import misfit
from warranty.inference.sampler import R_HAT_LIMIT
from warranty.pricing.decision import Decision
from warranty.schema.life_data import LifeData, stop_of
from warranty.schema.request import StudyRequest
from warranty.schema.result import StudyResult, StudyWarning
from warranty.text.numbers import counted, number
from warranty.text.wording import Wording, law_name

_ENOUGH_FAILURES = 10
# The codes that _about_answer gives.
_OF_THE_ANSWER = ("far_beyond_data", "extrapolation", "market_assumed", "cost_understated", "at_bound")
_LIMITS = {
    "policy.min_free": "the shortest free period allowed",
    "policy.max_length": "the longest warranty allowed",
    "economics.expected_life": "the life that buyers expect, past which no warranty is tried",
    "policy.max_payout_per_unit": "the cap on the payout",
}


class _Found(NamedTuple):
    code: str
    plain: str
    # For whoever writes the request.
    fields: str = ""


def find_warnings(
    request: StudyRequest, table: LifeTable, fits: list[FittedLaw], decision: Decision
) -> list[StudyWarning]:
    say = Wording.of(request)
    found = (
        *_about_sampling(request, fits),
        *_about_data(request.data, table, say),
        *_about_fit(table, fits, say),
        *_about_answer(request, table.oldest_age, decision, say),
    )
    return _written(found)


def renew_warnings(request: StudyRequest, earlier: StudyResult, decision: Decision) -> list[StudyWarning]:
    """For other terms on the same posterior. What was said of the data and the fit still holds."""
    found = _about_answer(request, earlier.data_summary.oldest_age, decision, Wording.of(request))
    return [warning for warning in earlier.warnings if warning.code not in _OF_THE_ANSWER] + _written(found)


def _written(found: Iterable[_Found]) -> list[StudyWarning]:
    return [StudyWarning(code=code, message=f"{plain} {fields}".rstrip(), plain=plain) for code, plain, fields in found]


def _about_sampling(request: StudyRequest, fits: list[FittedLaw]) -> Iterator[_Found]:
    if unsettled := next((fit for fit in fits if not fit.sample.converged), None):
        found = unsettled.sample.diagnostics
        if request.sampler.proposal == "random_walk":
            cure = "Use the independence proposal, and run it again.", "Remove sampler.proposal."
        elif unsettled.name == "flexible":
            cure = "Compare the answer under the Weibull law.", "Set model.distribution to weibull."
        else:
            cure = "Say what you know of the life beforehand, and run it again.", "Give model.prior."
        yield _Found(
            "not_converged",
            f"Sampling the {law_name(unsettled.name)} law stopped with {found.ess:,.0f} effective draws of the "
            f"{request.sampler.target_ess:,} wanted, and an R-hat of {found.r_hat:.3f} ({R_HAT_LIMIT} at most "
            f"is wanted). The answer may be off by more than its stated errors. {cure[0]}",
            cure[1],
        )


def _were(count: int, noun: str) -> str:
    return f"{counted(count, noun)} {'was' if count == 1 else 'were'}"


def _about_data(data: LifeData, table: LifeTable, say: Wording) -> Iterator[_Found]:
    stop = stop_of(data)
    after_stop = sum(time > stop[0] for time in data.failures) if stop else 0
    if stop and after_stop:
        yield _Found(
            "failures_after_stop",
            f"The test plan stops at {say.length(stop[0])}, so {_were(after_stop, 'later failure')} counted as still "
            "working at that time. If the test did run longer, correct the plan.",
            "Change data.test_plan, or remove it and give the survivors as suspensions.",
        )
    if data.covered_until:
        given = len(data.failures) + sum(seen.count for seen in data.observations if seen.status != "suspended")
        if late := given + sum(sum(cohort.returns) for cohort in data.cohorts) - after_stop - table.failures:
            yield _Found(
                "claims_after_cover",
                f"{_were(late, 'claim')} made after cover ended at {say.length(data.covered_until)}, and taken as "
                "goodwill: those units count as working at that age. If cover is longer, correct its length.",
                "That is data.covered_until.",
            )
    elif age := age_where_returns_stop(table):
        yield _Found(
            "cover_ended",
            f"Returns stop at an age of about {say.length(age)}, though older units are in the data. If that is where "
            "cover ends, later failures never came back, and the payouts here are too low. Give the end of cover.",
            f"Set data.covered_until to {age:g}, or to the true length.",
        )
    if worst := worst_cohort(data.cohorts):
        yield _Found(
            "cohorts_differ",
            f"The cohorts differ by more than chance allows. The worst is number {worst.place + 1} of "
            f"{len(data.cohorts)}, with {counted(worst.returned, 'return')} where its age and size would give "
            f"{number(worst.expected)}. The answer is for their average, and its ranges are too narrow for any one "
            "batch. If the product has changed, study the recent cohorts alone.",
            f"It is data.cohorts[{worst.place}].",
        )
    if table.failures < _ENOUGH_FAILURES:
        seen = {0: "No unit has", 1: "Only one unit has"}.get(table.failures, f"Only {table.failures} units have")
        yield _Found(
            "few_failures",
            f"{seen} failed, so the predicted life is uncertain and leans on the choice of law and prior. "
            "Look at the range of the payout, and run the study again as more units fail.",
        )


def _about_fit(table: LifeTable, fits: list[FittedLaw], say: Wording) -> Iterator[_Found]:
    fit = max(fits, key=lambda fit: fit.weight)
    is_flexible = fit.name == "flexible"
    led = [name for name, share in fit.prior_shares().items() if share > 0.5]
    if led or not table.failures:
        yield _Found(
            "prior_dominates",
            f"What was assumed beforehand says more than the data about {' and '.join(led) or 'the length of life'}, "
            "so the answer rests mostly on it. Check that it states what you know, or add data.",
            "To state your own, use weibull with model.prior." if is_flexible else "That is model.prior.",
        )
    if strays := misfit(table, fit.typical()):
        yield _Found(
            "poor_fit",
            f"The {law_name(fit.name)} law strays from the data by more than chance allows: between ages "
            f"{number(strays.start)} and {say.length(strays.end)} about {strays.observed:,.0f} units "
            f"{'came back' if table.lags else 'failed'}, where it expects {number(round(strays.expected, 1))}. "
            + "Use the flexible law, which bends to the data. " * (not is_flexible)
            + "Check the end of cover and any lags, and study batches or failure modes that differ apart.",
            "" if is_flexible else "Set model.distribution to flexible, with no prior.",
        )


def _about_answer(request: StudyRequest, oldest: float, decision: Decision, say: Wording) -> Iterator[_Found]:
    optimum, life = decision.optimum, decision.calibration.expected_life
    if is_far_beyond_data(optimum.w2, oldest):
        yield _Found(
            "far_beyond_data",
            f"The warranty ({say.length(optimum.w2)}) is over three times the oldest age in the data "
            f"({say.length(oldest)}), which cannot tell what it would cost. Keep the offer within "
            f"{say.length(FAR_BEYOND_DATA * oldest)}, or wait for units to age.",
            "Give policy.max_length.",
        )
    if life > 2 * oldest:
        beyond = f"The warranty ({say.length(optimum.w2)}) and the" if optimum.w2 > 2 * oldest else "The"
        yield _Found(
            "extrapolation",
            f"{beyond} expected life ({say.length(life)}) {'is' if beyond == 'The' else 'are'} over twice the oldest "
            f"age in the data ({say.length(oldest)}). Failures that late are predicted by the law alone, and a new "
            "cause of wear would not show yet. Run the study again as units age.",
        )
    if request.economics.standard_warranty is None:
        yield _Found(
            "market_assumed",
            f"The warranty that buyers are used to was not given, so it is assumed to be "
            f"{say.length(decision.calibration.standard_warranty)}, the age by which 10% of units fail. "
            "The length of the offer follows from that guess. Give the real one.",
            "That is economics.standard_warranty.",
        )
    if optimum.warranty_cost_per_unit < optimum.payout_per_unit / 2:
        yield _Found(
            "cost_understated",
            f"The published method charges {say.money(optimum.warranty_cost_per_unit)} a unit for claims, but "
            f"{say.money(optimum.payout_per_unit)} will be paid out. Budget for the payout, and compare the best "
            "offer with every claim counted in full.",
            "That is the result's alternative, or objective full_cost.",
        )
    if held_by := decision.held_by:
        yield _Found(
            "at_bound",
            f"The best warranty is held by {' and by '.join(_LIMITS[name] for name in held_by)}. "
            "If that limit can move, try another value to see what it costs.",
            f"That is {' and '.join(held_by)}.",
        )
