"""Finds the warnings that bear on a study's answer, and ranks them by the money that each puts in doubt."""

from collections.abc import Iterable, Iterator

from warranty.data.cohort_rates import worst_cohort
from warranty.data.cover_end import age_where_returns_stop
from warranty.data.reach import FAR_BEYOND_DATA, is_far_beyond_data
from warranty.data.table import LifeTable
from warranty.inference.fitted import FittedLaw
from warranty.inference.goodness import misfit
from warranty.inference.sampler import R_HAT_LIMIT
from warranty.pricing.decision import Decision
from warranty.schema.curves import Curves
from warranty.schema.life_data import LifeData, stop_of
from warranty.schema.request import StudyRequest
from warranty.schema.result import Outcome, StudyResult, StudyWarning
from warranty.text import warnings as kinds
from warranty.text.findings import Found, Named, joined
from warranty.text.numbers import counted, number
from warranty.text.wording import Wording, law_name

_ENOUGH_FAILURES = 10
# Past this many times the oldest age seen, most of the later claims are a projection.
_WELL_PAST_DATA = 2
# As shares of the margin: a loss that is worth a word that far out, a doubt that is anywhere past the data, and a sum
# that never is.
_MATERIAL, _GRAVE, _TRIFLING = 0.02, 0.1, 0.001
# The codes that _about_answer gives.
_OF_THE_ANSWER = ("far_beyond_data", "extrapolation", "market_assumed", "cost_understated", "at_bound")

# A finding about the data or the fit, and the share of the payout that it puts in doubt.
Doubt = tuple[Found, float]


def doubts_about_life(
    request: StudyRequest, table: LifeTable, fitted: LifeTable, fits: list[FittedLaw], decision: Decision
) -> Iterator[Doubt]:
    """`fitted` is the table without the periods that goodwill reaches, if it has any."""
    say, width = Wording.of(request), _width(decision)
    yield from ((found, width) for found in _about_sampling(request, fits))
    yield from _about_data(request.data, table, say)
    if left_out := table.failures - fitted.failures:
        cover = say.length(request.data.covered_until or 0)
        yield kinds.GOODWILL_UNDER_LAGS(claims=counted(left_out, "claim"), cover=cover), left_out / table.failures
    if fitted.failures < _ENOUGH_FAILURES:
        seen = {0: "No unit has", 1: "Only one unit has"}.get(fitted.failures, f"Only {fitted.failures} units have")
        yield kinds.FEW_FAILURES(seen=seen), width
    yield from _about_fit(fitted, fits, width, say)


def doubts_about_curves(curves: Curves, decision: Decision) -> Iterator[Doubt]:
    if (seen := curves.claims_seen) is not None and seen < _ENOUGH_FAILURES:
        yield kinds.FEW_CLAIMS(claims=f"only {counted(seen, 'claim')}" if seen else "no claim"), _width(decision)


def warnings_of(
    request: StudyRequest, oldest: float, decision: Decision, doubts: Iterable[Doubt]
) -> list[StudyWarning]:
    payout = _dearer(decision.optimum, decision.standard).payout_per_unit
    found = [*((doubt, share * payout) for doubt, share in doubts), *_about_answer(request, oldest, decision)]
    return _ranked(StudyWarning.of(each, at_stake=stake) for each, stake in found)


def renew_warnings(request: StudyRequest, earlier: StudyResult, decision: Decision) -> list[StudyWarning]:
    """For other terms on the same posterior. What was said of the data and the fit holds for as much of the payout."""
    before, after = (_dearer(each.optimum, each.standard).payout_per_unit for each in (earlier, decision))
    kept = [
        warning.model_copy(update={"at_stake": warning.at_stake and warning.at_stake / before * after})
        for warning in earlier.warnings
        if warning.code not in _OF_THE_ANSWER
    ]
    return _ranked(kept + warnings_of(request, earlier.data_summary.oldest_age, decision, []))


def _ranked(warnings: Iterable[StudyWarning]) -> list[StudyWarning]:
    """Those that doubt the same amount keep their order, however it was rounded."""
    return sorted(warnings, key=lambda warning: -float(f"{warning.at_stake or 0:.9g}"))


def _dearer(optimum: Outcome, standard: Outcome) -> Outcome:
    """Advice to shorten the warranty rests on what today's pays."""
    return max(optimum, standard, key=lambda outcome: outcome.payout_per_unit)


def _width(decision: Decision) -> float:
    """By what share the payout may be more than is expected."""
    dearer = _dearer(decision.optimum, decision.standard)
    return max((dearer.payout_high or 0) / dearer.payout_per_unit - 1, 0) if dearer.payout_per_unit else 0


def _about_sampling(request: StudyRequest, fits: list[FittedLaw]) -> Iterator[Found]:
    if unsettled := next((fit for fit in fits if not fit.sample.converged), None):
        found = unsettled.sample.diagnostics
        if request.sampler.proposal == "random_walk":
            cure = kinds.USE_INDEPENDENCE
        else:
            cure = kinds.COMPARE_WEIBULL if unsettled.name == "flexible" else kinds.GIVE_PRIOR
        yield kinds.NOT_CONVERGED(
            law=law_name(unsettled.name),
            ess=found.ess,
            wanted=request.sampler.target_ess,
            r_hat=found.r_hat,
            limit=R_HAT_LIMIT,
            cure=cure(),
        )


def _were(count: int, noun: str) -> str:
    return f"{counted(count, noun)} {'was' if count == 1 else 'were'}"


def _about_data(data: LifeData, table: LifeTable, say: Wording) -> Iterator[Doubt]:
    stop, failures = stop_of(data), max(table.failures, 1)
    after_stop = sum(time > stop[0] for time in data.failures) if stop else 0
    if stop and after_stop:
        found = kinds.FAILURES_AFTER_STOP(stop=say.length(stop[0]), failures=_were(after_stop, "later failure"))
        yield found, after_stop / (failures + after_stop)
    if data.covered_until:
        given = len(data.failures) + sum(seen.count for seen in data.observations if seen.status != "suspended")
        if late := given + sum(sum(cohort.returns) for cohort in data.cohorts) - after_stop - table.failures:
            found = kinds.CLAIMS_AFTER_COVER(claims=_were(late, "claim"), cover=say.length(data.covered_until))
            yield found, late / (failures + late)
    elif age := age_where_returns_stop(table):
        yield kinds.COVER_ENDED(length=say.length(age), age=age), 1
    if worst := worst_cohort(data.cohorts):
        found = kinds.COHORTS_DIFFER(
            number=worst.place + 1,
            cohorts=len(data.cohorts),
            returned=counted(worst.returned, "return"),
            expected=number(worst.expected),
            place=worst.place,
        )
        yield found, abs(worst.returned - worst.expected) / failures


def _about_fit(table: LifeTable, fits: list[FittedLaw], width: float, say: Wording) -> Iterator[Doubt]:
    fit = max(fits, key=lambda fit: fit.weight)
    is_flexible = fit.name == "flexible"
    led = [name for name, share in fit.prior_shares().items() if share > 0.5]
    if led or not table.failures:
        where = kinds.IN_A_WEIBULL_PRIOR() if is_flexible else kinds.IN_THE_PRIOR()
        yield kinds.PRIOR_DOMINATES(led=" and ".join(led) or "the length of life", where=where), width
    if strays := misfit(table, fit.typical()):
        found = kinds.POOR_FIT(
            law=law_name(fit.name),
            start=number(strays.start),
            end=say.length(strays.end),
            observed=strays.observed,
            verb="came back" if table.lags else "failed",
            expected=number(round(strays.expected, 1)),
            cure="" if is_flexible else kinds.USE_FLEXIBLE(),
        )
        yield found, min(abs(strays.observed - strays.expected) / table.failures, 1)


def _rests_on_a_projection(best: Outcome, oldest: float, margin: float, *, on_curves: bool) -> bool:
    if best.w2 > oldest and (best.extra_payout_high or 0) - (best.extra_payout or 0) > _GRAVE * margin:
        return True
    if best.w2 <= _WELL_PAST_DATA * oldest:
        return False
    if on_curves:
        # At the dear end of the range, by how much the lift falls short of paying for it.
        return best.break_even_high is None or best.break_even_high - (best.lift or 0) > _MATERIAL
    # A law's own range cannot show that the law is wrong, so its whole payout is in doubt.
    return max(best.payout_high or 0, best.payout_per_unit) > _MATERIAL * margin


def _about_answer(request: StudyRequest, oldest: float, decision: Decision) -> Iterator[tuple[Found, float]]:
    """Each with the money at stake."""
    say, best, money = Wording.of(request), decision.optimum, request.economics
    payout, high = best.payout_per_unit, max(best.payout_high or 0, best.payout_per_unit)
    ages = {"length": say.length(best.w2), "oldest": say.length(oldest)}
    margin = money.price - money.unit_cost
    if is_far_beyond_data(best.w2, oldest):
        yield kinds.FAR_BEYOND_DATA(**ages, most=say.length(FAR_BEYOND_DATA * oldest)), high
    elif _rests_on_a_projection(best, oldest, margin, on_curves=bool(request.curves)):
        yield kinds.EXTRAPOLATION(**ages, high=say.money(high), payout=say.money(payout)), high - payout
    if money.standard_warranty is None:
        yield kinds.MARKET_ASSUMED(length=say.length(decision.calibration.standard_warranty)), payout
    if best.objective == "published" and (charge := best.warranty_cost_per_unit) < payout / 2:
        yield kinds.COST_UNDERSTATED(charge=say.money(charge), payout=say.money(payout)), payout - charge
    # Under a steady rate, a pro-rata period runs to any limit for next to no gain.
    if (held_by := decision.held_by) and not (request.curves and decision.held_back < _TRIFLING * margin):
        limits = " and by ".join(kinds.LIMITS[name] for name in held_by)
        yield kinds.AT_BOUND(limits=limits, fields=joined(map(Named, held_by), " and ")), decision.held_back
