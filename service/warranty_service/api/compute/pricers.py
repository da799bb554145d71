"""Quotes, what-ifs and summaries from a finished study."""

import json
from collections import OrderedDict

from warranty.errors import StudyError
from warranty.inference.predictive import Predictive
from warranty.pricing.what_if import what_if
from warranty.report.summary import summarise_varied
from warranty.schema.limits import UNLIMITED
from warranty.schema.request import QuoteRequest, StudyRequest, Terms, Variation
from warranty.schema.result import StudyResult
from warranty.schema.summary import SummaryRequest
from warranty.study.quotes import quote
from warranty.study.vary import without_rows
from warranty_service.api.errors import ApiError

_MOST_KEPT = 512
# What takes a few milliseconds at most.
_QUICK_QUOTES = 16
_QUICK_RESERVES = 1


class Summariser:
    """All that a summary needs of one study, which is small however large the data. Make it in a helper."""

    def __init__(self, request: bytes, result: bytes, predictive: bytes) -> None:
        self._request = without_rows(StudyRequest.model_validate(json.loads(request), context=UNLIMITED))
        self._result, self._predictive = result, predictive

    def summarise(self, asked: SummaryRequest) -> str:
        result, predictive = StudyResult.model_validate_json(self._result), Predictive.from_bytes(self._predictive)
        try:
            return summarise_varied(self._request, result, predictive, asked).model_dump_json(exclude_none=True)
        except StudyError as error:
            raise ApiError(422, error.code, error.said) from None


class Pricer:
    """All that they need of one study."""

    def __init__(self, predictive: bytes, terms: bytes) -> None:
        self._stored = (predictive, terms)
        self._predictive = Predictive.from_bytes(predictive)
        self._terms = Terms.model_validate(json.loads(terms), context=UNLIMITED)
        # Set by the first summary, since only that needs the request and the result.
        self.summariser: Summariser | None = None

    def __reduce__(self) -> tuple[type["Pricer"], tuple[bytes, bytes]]:
        return Pricer, self._stored

    def is_quick(self, request: QuoteRequest) -> bool:
        has_reserve = (request.economics or self._terms.economics).units_sold
        return len(request.policies) <= (_QUICK_RESERVES if has_reserve else _QUICK_QUOTES)

    def price(self, request: QuoteRequest) -> str:
        try:
            return quote(self._predictive, self._terms, request).model_dump_json(exclude_none=True)
        except StudyError as error:
            raise ApiError(422, error.code, error.said) from None

    def what_if(self, change: Variation) -> str:
        try:
            return what_if(self._terms.varied(change), self._predictive).model_dump_json(exclude_none=True)
        except StudyError as error:
            raise ApiError(422, error.code, error.said) from None


class RecentPricers:
    """Those of the studies last quoted, by id. A result never changes, so none goes stale."""

    def __init__(self) -> None:
        self._pricers: OrderedDict[str, Pricer] = OrderedDict()

    def get(self, study_id: str) -> Pricer | None:
        if pricer := self._pricers.get(study_id):
            self._pricers.move_to_end(study_id)
        return pricer

    def add(self, study_id: str, pricer: Pricer) -> None:
        self._pricers[study_id] = pricer
        if len(self._pricers) > _MOST_KEPT:
            self._pricers.popitem(last=False)

    def forget(self, study_id: str) -> None:
        self._pricers.pop(study_id, None)
