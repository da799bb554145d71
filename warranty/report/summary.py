"""What opens the report, as data: the same sentences, for a client that lays them out itself."""

from warranty.data.reach import is_far_beyond_data
from warranty.inference.predictive import Predictive
from warranty.pricing.what_if import what_if
from warranty.report.by_length import by_length
from warranty.report.comparison import Comparison, gain_over, per_unit
from warranty.report.inputs import lift_at_twice_today, terms_tables
from warranty.report.sensitivity import Leaning
from warranty.report.verdict import Verdict, describe_offer
from warranty.schema.finding import defaults_in, doubts_in
from warranty.schema.request import Offer, StudyRequest
from warranty.schema.result import Outcome, StudyResult
from warranty.schema.summary import (
    Caution,
    OfferSummary,
    SensitivityCase,
    Summary,
    SummaryInput,
    SummaryRequest,
    SummaryTile,
)
from warranty.schema.terms import claim_cost_of
from warranty.study.quotes import price_offers
from warranty.study.vary import vary
from warranty.text.wording import Wording, plainly, sentence, warning_title

_NOT_RESCALED = (
    "The provision and the forecast's cost cannot follow this change, and are left out. "
    "A new study with these terms has them."
)


def summarise_varied(
    request: StudyRequest, result: StudyResult, predictive: Predictive, asked: SummaryRequest
) -> Summary:
    """Raises StudyError if no warranty meets the constraints."""
    varied, renewed = vary(request, result, predictive, asked)
    summary = summarise(varied, renewed, predictive, asked.offer)
    if result.forecast_total and not renewed.forecast_total:
        return summary.model_copy(update={"set_aside": [_NOT_RESCALED, *summary.set_aside]})
    return summary


def _summed_up(outcome: Outcome, today: Outcome, say: Wording, text: str) -> OfferSummary:
    return OfferSummary(words=sentence(say.offer(outcome)), outcome=outcome, gain=gain_over(outcome, today), text=text)


def described(
    request: StudyRequest, result: StudyResult, predictive: Predictive, today: Outcome, offers: list[Offer]
) -> list[OfferSummary]:
    """Warranties that were named, against today's. All are at full cost."""
    say, found = Wording.of(request), []
    for priced in price_offers(predictive, per_unit(request, "full_cost"), [(each.w1, each.w2) for each in offers]):
        is_too_long = is_far_beyond_data(priced.w2, result.data_summary.oldest_age)
        doubt = "The data cannot support a warranty this long, so these figures are not advice. " * is_too_long
        found.append(_summed_up(priced, today, say, doubt + describe_offer(priced, today, say)))
    return found


def summarise(request: StudyRequest, result: StudyResult, predictive: Predictive, offer: Offer | None) -> Summary:
    """It reads none of the data's rows, so its time does not grow with them."""
    say, comparison = Wording.of(request), Comparison.of(request, result, predictive)
    verdict = Verdict.of(request, result, predictive, comparison)
    leaning = Leaning.of(what_if(per_unit(request, request.objective), predictive), say)
    in_full, best, today = per_unit(request, "full_cost"), comparison.optimum.full_cost, comparison.standard.full_cost

    named = described(request, result, predictive, today, [offer] if offer else [])
    given = request.economics.sales_lift
    return Summary(
        headline=verdict.headline,
        is_advice=verdict.is_advice,
        supported=verdict.supported,
        tiles=[SummaryTile(**tile._asdict()) for tile in verdict.tiles],
        usual_lengths=verdict.lengths,
        lift_is_assumed=verdict.lift_is_assumed,
        assumed=verdict.assumed,
        warnings=[
            Caution(code=warning.code, title=warning_title(warning.code), text=plainly(warning))
            for warning in result.warnings
        ],
        doubts=doubts_in(result.findings),
        defaults=defaults_in(result.findings),
        set_aside=[text for text in (verdict.provision, verdict.reserve) if text],
        forecast=verdict.forecast,
        best=_summed_up(best, today, say, f"{verdict.payout} {verdict.break_even} {verdict.value}"),
        standard=_summed_up(today, today, say, ""),
        offer=named[0] if named else None,
        standard_label=say.baseline_label,
        time_unit=say.time_unit,
        lift_length=given.length if given else 2 * today.w2,
        lift=given.lift if given else lift_at_twice_today(result),
        claim_cost=claim_cost_of(request.economics, predictive.table.claim_cost),
        inputs=[
            SummaryInput(group=group, label=label, value=value)
            for group, rows in terms_tables(request, result).items()
            for label, value in rows.items()
        ],
        leaning=leaning.sentence,
        sensitivity=[
            SensitivityCase(
                input=sentence(found.name),
                case=sentence(case.name),
                offer=case.offer(say),
                loss=case.loss(say),
                w1=case.optimum.w1 if case.optimum else None,
                w2=case.optimum.w2 if case.optimum else None,
            )
            for found in leaning.inputs
            for case in found.cases
        ],
        by_length=by_length(in_full, predictive, best, today),
    )
