"""The priced products' offers, as figures for their rows and in words. The facts come before the best offer."""

from collections import defaultdict
from typing import Any

from warranty.data.reach import is_far_beyond_data
from warranty.schema.close_request import CloseRequest
from warranty.schema.close_result import CloseResult, ProductClose
from warranty.schema.finding import defaults_in
from warranty.text import numbers
from warranty.text.close import some
from warranty.text.doors import Door, for_people
from warranty.text.inputs.figures import FIGURES
from warranty.text.wording import plainly, printable, warning_title

_AGAINST_TODAY = ("extra_payout", "break_even_lift", "break_even_low", "break_even_high")


def offer_figures(product: ProductClose, oldest_age: float) -> dict[str, Any]:
    if not (offer := product.offer):
        return {"offer_remarks": product.no_offer and product.no_offer.words(for_people)}
    best = offer.optimum
    figures = {"w1": best.w1, "w2": best.w2, "offer_remarks": " ".join(map(plainly, offer.warnings)) or None}
    figures |= {"offer_extra_payout": best.extra_payout, "offer_break_even_lift": best.break_even_lift}
    longer = next((each for each in offer.usual_lengths if each.length > product.cover), None)
    if longer and not is_far_beyond_data(longer.length, oldest_age):
        figures |= {f"longer_{name}": getattr(longer, name) for name in ("length", *_AGAINST_TODAY)}
    return figures


def about_offers(request: CloseRequest) -> str:
    lift = request.offer and request.offer.sales_lift
    best = (
        f"if {numbers.length(lift.length)} months would sell {numbers.percent(lift.lift)} more, as was given"
        if lift
        else "only if a guess at what buyers would do holds"
    )
    return (
        "The offers are no part of the provision. The break-even is the rise in sales that pays for the next longer "
        f"free warranty, and rests on no guess. The best offer is best {best}."
    )


def offer_notes(result: CloseResult, door: Door = for_people) -> list[str]:
    """Each warning once, with the products that have it."""
    named = defaultdict(list)
    for product in result.products:
        for warning in product.offer.warnings if product.offer else ():
            named[f"{warning_title(warning.code)}, for", ""].append(product.name)
        if product.no_offer:
            named["No offer for", product.no_offer.words(door)].append(product.name)
    return [printable(f"{lead} {some(names)}. {why}") for (lead, why), names in named.items()]


def offer_defaults(result: CloseResult) -> list[str]:
    """Those that all the offers share. Each product's study has the rest."""
    first, *others = [defaults_in(product.study.findings) for product in result.products if product.study] or [[]]
    return [text for text in first if all(text in other for other in others)]


def offer_terms(request: CloseRequest) -> dict[str, str]:
    if not (terms := request.offer):
        return {}
    lengths = {"shortest free period": terms.min_free, "longest warranty": terms.max_length, "step": terms.step}
    said = {name: f"{numbers.length(months)} months" for name, months in lengths.items() if months is not None}
    if terms.form:
        said["kind"] = FIGURES["form"].choices[terms.form].lower()
    if lift := terms.sales_lift:
        said["rise in sales"] = f"{numbers.percent(lift.lift)} at {numbers.length(lift.length)} months"
    return {f"Offers: {name}": value for name, value in said.items()}
