"""What opens a report or a summary: the headline, the cash, and what they rest on."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, Self

from warranty.data.reach import FAR_BEYOND_DATA, is_far_beyond_data
from warranty.inference.predictive import Predictive
from warranty.pricing.break_even import usual_lengths
from warranty.report.comparison import Comparison, gain_over, nearest_free, per_unit
from warranty.report.headline import headline
from warranty.report.inputs import assumptions
from warranty.report.usual_lengths import break_even_range, extra_range, length_rows, next_length
from warranty.schema.request import StudyRequest, Terms, forecast_cover, forecast_period
from warranty.schema.result import Outcome, StudyResult
from warranty.schema.summary import LengthRow
from warranty.schema.terms import is_lift_assumed
from warranty.study.quotes import price_offers
from warranty.text import numbers
from warranty.text.wording import OBJECTIVE_NAMES, Wording, is_free_only

# A smaller lift is rounding.
_NO_LIFT = 1e-9


class Tile(NamedTuple):
    label: str
    figure: str
    unit: str
    aside: str


@dataclass(frozen=True)
class Verdict:
    """Each text is whole sentences, and empty where it does not apply."""

    headline: str
    is_advice: bool
    # What the data can price, where the offer runs far beyond it.
    supported: str
    tiles: list[Tile]
    lengths: list[LengthRow]
    lift_is_assumed: bool
    payout: str
    break_even: str
    provision: str
    reserve: str
    forecast: str
    value: str
    assumed: str

    @classmethod
    def of(cls, request: StudyRequest, result: StudyResult, predictive: Predictive, comparison: Comparison) -> Self:
        say, best, today = Wording.of(request), comparison.optimum.full_cost, comparison.standard.full_cost
        assumed = "; ".join(assumptions(request, result))
        # Afresh, since a result from an earlier release has none.
        lengths = usual_lengths(Terms.of(request), request.time_unit, predictive)
        against = lengths, today.w2, result.data_summary.oldest_age, say
        return cls(
            *headline(request, result, comparison, next_length(*against)),
            lengths=length_rows(*against),
            lift_is_assumed=is_lift_assumed(request.economics),
            supported=_supported(request, result, predictive, say),
            tiles=list(_tiles(request, result, best, today, say)),
            payout=_payout(best, today, say),
            break_even=_break_even(best, today, say),
            provision=_provision(request, result, say),
            reserve=_reserve(request, result, say),
            forecast=_forecast(request, result, say),
            value=_value(result, comparison, say) + _without_pro_rata(request, best, predictive, say),
            assumed=assumed and f"Assumed, not given: {assumed}.",
        )

    @property
    def paragraphs(self) -> list[str]:
        """All that follows the headline, in order."""
        texts = (
            self.supported,
            f"{self.payout} {self.break_even}",
            self.provision,
            self.reserve,
            self.value,
            self.assumed,
        )
        return [text.strip() for text in texts if text]


def _range(outcome: Outcome) -> str:
    return f"{numbers.money(outcome.payout_low or 0)} to {numbers.money(outcome.payout_high or 0)}"


def _supported(request: StudyRequest, result: StudyResult, predictive: Predictive, say: Wording) -> str:
    oldest = result.data_summary.oldest_age
    if not is_far_beyond_data(result.optimum.w2, oldest):
        return ""
    rest = f"The figures below are for the model's own answer ({say.offer(result.optimum)}), and are not advice."
    if not oldest:
        return rest
    offers = [(length, length) for length in (oldest, FAR_BEYOND_DATA * oldest)]
    seen, farthest = price_offers(predictive, per_unit(request, "full_cost"), offers)
    return (
        f"No unit was seen past {say.length(oldest)}. A free warranty of that length would pay out "
        f"{say.money(seen.payout_per_unit)} a unit ({_range(seen)}), and one of {say.length(farthest.w2)} "
        f"{say.money(farthest.payout_per_unit)} ({_range(farthest)}). {rest}"
    )


def _tiles(request: StudyRequest, result: StudyResult, best: Outcome, today: Outcome, say: Wording) -> Iterator[Tile]:
    yield Tile("Payout per unit", numbers.money(best.payout_per_unit), say.currency, f"95% range {_range(best)}")
    if (lift := best.break_even_lift) is None:
        yield Tile("Break-even", "No such point", "", "claims take the whole margin")
    else:
        label, sign = ("Sales must rise by", 1) if lift >= 0 else ("Sales may fall by", -1)
        aside = f"to earn as much as {say.baseline}" + f"; 95% range {break_even_range(best, sign)}" * bool(lift)
        yield Tile(label, numbers.percent(abs(lift)), "", aside)
    if request.curves:
        ours, todays = (numbers.number(100 * (each.claims_per_unit or 0)) for each in (best, today))
        yield Tile("Claims for each 100 units", ours, "", f"against {todays} with {say.baseline}")
    else:
        aside = f"against {numbers.percent(today.claim_probability)} with {say.baseline}"
        yield Tile("Units with a claim", numbers.percent(best.claim_probability), "", aside)
    if owed := result.provision:
        aside = f"on units already sold; 95% range {numbers.money(owed.low)} to {numbers.money(owed.high)}"
        yield Tile("Provision", numbers.money(owed.cost), say.currency, aside)


def _payout(best: Outcome, today: Outcome, say: Wording) -> str:
    against = f"against {say.money(today.payout_per_unit)} under {say.baseline} ({say.offer(today)})"
    if not best.w2:
        return f"Nothing is paid out, {against}."
    extra = f" The extra payout is {say.money(best.extra_payout or 0)} ({extra_range(best)})."
    return (
        f"Expect to pay out {say.money(best.payout_per_unit)} for each unit sold (95% range {_range(best)}), {against}."
    ) + extra * ((best.extra_payout or 0) > 0 and not say.is_assumed)


def _break_even(best: Outcome, today: Outcome, say: Wording) -> str:
    lift = best.break_even_lift
    if lift is None and best.payout_per_unit >= today.payout_per_unit:
        return "That takes the whole margin, so no rise in sales would pay for it."
    if lift is None:
        return "The latter takes the whole margin, so there is no break-even against it."
    if not lift:
        return "So it earns as much cash at the same sales."
    if lift > 0:
        return f"Sales must rise by {numbers.percent(lift)} ({break_even_range(best)}) for it to earn as much cash."
    return (
        f"Sales could fall by {numbers.percent(-lift)} ({break_even_range(best, -1)}) and it would earn as much cash."
    )


def _provision(request: StudyRequest, result: StudyResult, say: Wording) -> str:
    if not (owed := result.provision):
        return ""
    discounted = f" Its present value is {say.money(owed.present_value)}." * (owed.present_value != owed.cost)
    return (
        f"On units already sold ({say.lengths(*forecast_cover(request))}), expect "
        f"{numbers.number(owed.claims, 2)} more "
        f"claims, at a cost of {say.money(owed.cost)} (95% range {numbers.money(owed.low)} to "
        f"{numbers.money(owed.high)}). That is the provision.{discounted}"
    )


def _reserve(request: StudyRequest, result: StudyResult, say: Wording) -> str:
    best, units = result.optimum, request.economics.units_sold
    if not (units and best.w2) or best.total_payout is None or best.reserve is None:
        return ""
    costs = "prices stay as they are" if request.curves else "each claims once at the cost given"
    return (
        f"On {numbers.counted(units, 'unit')} yet to be sold, expect to pay {say.money(best.total_payout)}. A reserve "
        f"of {say.money(best.reserve)} has a 95% chance of covering those claims, if the fitted life curve holds up to "
        f"{say.length(best.w2)}, new units are like those in the data, and {costs}."
    )


def _forecast(request: StudyRequest, result: StudyResult, say: Wording) -> str:
    if not (request.forecast and result.forecast):
        return ""
    expected, cover_ends = sum(period.expected for period in result.forecast), forecast_cover(request)[1]
    claims = f"{numbers.number(expected, 2)} claims"
    if total := result.forecast_total:
        claims += f" (95% range {total.low:,} to {total.high:,}), at a cost of {say.money(total.cost)}"
    ages = (
        f"up to an age of {say.length(cover_ends)}" if math.isfinite(cover_ends) else "at any age, in warranty or not"
    )
    units = "and leaves out units that are yet to be shipped"
    if shipments := request.forecast.shipments:
        units = f"among the units in the field and the {sum(shipments):,} that are to be shipped"
    periods = len(result.forecast)
    span = say.length(periods * forecast_period(request)) if request.time_unit else numbers.counted(periods, "period")
    since = f"{span} after {request.as_of}" if request.as_of else f"next {span}"
    return f"In the {since}, expect {claims}. That counts failures {ages}, {units}."


def describe_offer(offer: Outcome, today: Outcome, say: Wording) -> str:
    """Any warranty, in the words that the best one gets. Both outcomes are at full cost."""
    return f"{_payout(offer, today, say)} {_break_even(offer, today, say)} {_worth(offer, today, say)}"


def _against(gain: float, say: Wording) -> str:
    return f"{say.money(abs(gain))} a unit {'more' if gain > 0 else 'less'} than" if gain else "the same as"


def _worth(offer: Outcome, today: Outcome, say: Wording) -> str:
    lift, lost = offer.lift or 0, offer.dissatisfaction_per_unit
    sales = f"{numbers.percent(abs(lift))} {'more' if lift > 0 else 'less'}" if abs(lift) > _NO_LIFT else "as much"
    goodwill = f" That counts {say.money(lost)} of lost goodwill, against {say.money(today.dissatisfaction_per_unit)}."
    return (
        f"Taken to sell {sales}, and counting every claim in full, this offer is worth "
        f"{_against(gain_over(offer, today), say)} {say.baseline}."
    ) + goodwill * bool(lost or today.dissatisfaction_per_unit)


def _value(result: StudyResult, comparison: Comparison, say: Wording) -> str:
    """Only the full cost is ever set against today's, so a loss is never shown as a gain."""
    text = _worth(comparison.optimum.full_cost, comparison.standard.full_cost, say)
    other = say.offer(result.alternative)
    if result.optimum.objective == "full_cost" or other == say.offer(result.optimum):
        return text
    return (
        f"{text} It was chosen by the {OBJECTIVE_NAMES['published']}, which counts only a part of the claims. Counted "
        f"in full, the best offer is {other}, which pays out {say.money(result.alternative.payout_per_unit)}."
    )


def _without_pro_rata(request: StudyRequest, best: Outcome, predictive: Predictive, say: Wording) -> str:
    """A pro-rata period often wins by cents, and on a guess of its own."""
    if request.objective != "full_cost" or is_free_only(best):
        return ""
    guess = " Buyers are taken to value a pro-rata period as a free one of half its length."
    if not (free := nearest_free(request, best, predictive)):
        return guess
    return f"{guess} A plain offer, {say.offer(free)}, is worth {_against(gain_over(free, best), say)} this one."
