"""The whole pipeline: ledger → rates and costs → cash flows → provision, roll-forward, alerts, statement, offers."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

from pydantic import ValidationError

from warranty.close import doubts, history
from warranty.close.estimate import Estimate
from warranty.close.money import OUTLOOK_PERIODS
from warranty.close.offers import with_offers
from warranty.close.parts import Parts
from warranty.close.track_record import QUARTERS, track_record
from warranty.data.book import Book
from warranty.errors import StudyError
from warranty.numerics.blas import one_blas_thread
from warranty.schema.close_request import CloseRequest
from warranty.schema.close_result import CloseResult
from warranty.schema.curves import Curves
from warranty.schema.explain import checked
from warranty.schema.result import Provenance
from warranty.study.progress import Progress, between, never_backward
from warranty.text.close import BEYOND_BELIEF
from warranty.version import __version__


@dataclass(frozen=True)
class CloseAnalysis:
    result: CloseResult
    # By the product's name, for its offer.
    curves: dict[str, Curves]


@contextmanager
def _refusing_absurd_figures() -> Iterator[None]:
    """A statement and a product's curves go into later requests, so they have a request's upper bounds."""
    try:
        yield
    except ValidationError as error:
        if any(each["type"] != "less_than_equal" for each in error.errors()):
            raise
        raise StudyError.of(BEYOND_BELIEF()) from error


@one_blas_thread()
@_refusing_absurd_figures()
def analyse_close(request: CloseRequest, progress: Progress | None = None) -> CloseAnalysis:
    """Raises StudyError if no covered claim is left to learn from, or the claims decide nothing."""
    began, report = time.perf_counter(), never_backward(progress)
    whole, own_share = Book.of(request), 0.95 / (1 + QUARTERS * request.track_record)
    estimate = Estimate.of(whole.at(whole.now), max(request.periods, OUTLOOK_PERIODS), between(report, 0, own_share))
    parts = Parts(estimate)
    result = CloseResult(
        as_of=request.as_of,
        currency=request.the_currency,
        track_record=list(track_record(estimate, between(report, own_share, 0.95))) if request.track_record else [],
        total=parts.total(),
        families=parts.families(),
        products=parts.products,
        alerts=history.alerts(estimate),
        cohorts=history.by_cohort(estimate),
        basis=doubts.basis(estimate, whole),
        warnings=doubts.warnings(estimate, parts.movements),
        findings=request.findings,
        statement=parts.statement(),
        provenance=Provenance(version=__version__, seed=request.seed, seconds=0),
    )
    products = with_offers(request, result, parts.curves, partial(between(report, 0.95, 1), "optimising"))
    provenance = result.provenance.model_copy(update={"seconds": time.perf_counter() - began})
    return CloseAnalysis(result.model_copy(update={"products": products, "provenance": provenance}), parts.curves)


def run_close(request: CloseRequest | dict[str, Any]) -> CloseResult:
    """Closes a firm's books in this process. Raises InputError for bad input, and StudyError if it has no answer."""
    return analyse_close(request if isinstance(request, CloseRequest) else checked(CloseRequest, request)).result
