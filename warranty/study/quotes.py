"""The worth of warranties that a caller names, from a finished study and with no new sampling."""

from collections.abc import Sequence

import numpy as np

from warranty.inference.predictive import Predictive
from warranty.pricing.optimum import Choice
from warranty.pricing.outcome import outcomes
from warranty.schema.request import QuoteRequest, Terms
from warranty.schema.result import Outcome, Quotes

_NO_ERRORS = np.zeros(2)


def price_offers(predictive: Predictive, terms: Terms, offers: Sequence[tuple[float, float]]) -> list[Outcome]:
    """Each offer is its w1 and w2."""
    if not offers:
        return []
    lengths = np.array(offers, dtype=float)[..., None].repeat(predictive.table.replicates, axis=2)
    return outcomes([terms] * len(offers), [Choice(named, _NO_ERRORS) for named in lengths], predictive)


def quote(predictive: Predictive, terms: Terms, request: QuoteRequest) -> Quotes:
    offers = [(offer.w1, offer.w2) for offer in request.policies]
    return Quotes(quotes=price_offers(predictive, terms.varied(request), offers))
