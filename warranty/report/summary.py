"""What opens the report, as data: the same sentences, for a client that lays them out itself."""

from warranty.data.reach import is_far_beyond_data
from warranty.inference.predictive import Predictive
from warranty.pricing.what_if import what_if
from warranty.report.by_length import by_length
from warranty.report.comparison import Comparison, gain_over, per_unit
from warranty.report.inputs import lift_at_twice_today
from warranty.report.sensitivity import Leaning
from warranty.report.verdict import Verdict, describe_offer
from warranty.schema.finding import defaults_in, doubts_in
from warranty.schema.request import Offer, StudyRequest
from warranty.schema.result import Outcome, StudyResult
from warranty.schema.summary import Caution, OfferSummary, SensitivityCase, Summary, SummaryRequest, SummaryTile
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


def summarise(request: StudyRequest, result: StudyResult, predictive: Predictive, offer: Offer | None) -> Summary:
    """It reads none of the data's rows, so its time does not grow with them."""
    say, comparison = Wording.of(request), Comparison.of(request, result, predictive)
    verdict = Verdict.of(request, result, predictive, comparison)
    leaning = Leaning.of(what_if(per_unit(request, request.objective), predictive), say)
    in_full, best, today = per_unit(request, "full_cost"), comparison.optimum.full_cost, comparison.standard.full_cost

    def summed_up(outcome: Outcome, text: str) -> OfferSummary:
        return OfferSummary(
            words=sentence(say.offer(outcome)), outcome=outcome, gain=gain_over(outcome, today), text=text
        )

    named = None
    if offer:
        [priced] = price_offers(predictive, in_full, [(offer.w1, offer.w2)])
        is_too_long = is_far_beyond_data(offer.w2, result.data_summary.oldest_age)
        doubt = "The data cannot support a warranty this long, so these figures are not advice. " * is_too_long
        named = summed_up(priced, doubt + describe_offer(priced, today, say))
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
        best=summed_up(best, f"{verdict.payout} {verdict.break_even} {verdict.value}"),
        standard=summed_up(today, ""),
        offer=named,
        standard_label=say.baseline_label,
        time_unit=say.time_unit,
        lift_length=given.length if given else 2 * today.w2,
        lift=given.lift if given else lift_at_twice_today(result),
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
