"""The worth of warranties that a caller names, from a finished study and with no new sampling."""

import numpy as np

from warranty.inference.predictive import Predictive
from warranty.pricing.optimum import Choice
from warranty.pricing.outcome import outcomes
from warranty.schema.request import QuoteRequest, Terms
from warranty.schema.result import Quotes

_NO_ERRORS = np.zeros(2)


def quote(predictive: Predictive, terms: Terms, request: QuoteRequest) -> Quotes:
    lengths = np.array([[[offer.w1], [offer.w2]] for offer in request.policies]).repeat(
        predictive.cdf_table.replicates, axis=2
    )
    choices = [Choice(named, _NO_ERRORS) for named in lengths]
    return Quotes(quotes=outcomes([terms.varied(request)] * len(choices), choices, predictive))
