"""The close made again at earlier quarters, on what was known then, against what came and against a flat rate."""

import math
from collections.abc import Iterator
from functools import reduce
from operator import add

import numpy as np

from warranty.close.estimate import Estimate
from warranty.close.money import cents, forecast_total
from warranty.data.book import Book
from warranty.data.months import last_day_before
from warranty.errors import StudyError
from warranty.inference.claims.ages import Ages
from warranty.numerics.arrays import TINY
from warranty.schema.close_result import PastClose
from warranty.study.progress import Progress, between

QUARTERS = 4


def track_record(estimate: Estimate, report: Progress) -> Iterator[PastClose]:
    """Up to the last month's end. A date is passed over if it splits a row's period, or has no claim before it."""
    book, end = estimate.book, math.floor(estimate.book.now)
    claims = book.claims
    for done, then in enumerate(range(end - 3 * QUARTERS, end, 3)):
        rows = (book.sales.cohort, claims.recorded)
        if any(np.any((times.first < then) & (times.first + times.months > then)) for times in rows):
            continue
        within = between(lambda _, fraction: report("checking", fraction), done / QUARTERS, (done + 1) / QUARTERS)
        try:
            past = Estimate.of(book.at(then), end - then, within)
        except StudyError:
            continue
        flows = reduce(add, past.flows)
        came = claims[(claims.cohort.start < then) & (claims.recorded.start >= then) & (claims.recorded.start < end)]
        expected, count = forecast_total(flows, end - then), round(came.count.sum())
        yield PastClose(
            as_of=last_day_before(then),
            provision=cents(flows.cost.sum()),
            expected=expected,
            actual_claims=count,
            actual_cost=cents(estimate.cost_of(came.product, came.count, came.cost).sum()),
            flat_rate_claims=_flat_rate(past.book, end - then),
            held=expected.low <= count <= expected.high,
        )


def _flat_rate(book: Book, months: int) -> float:
    total = 0.0
    for claims, lots in zip(book.totals(book.claims.product, book.claims.count), book.lots, strict=True):
        served = [
            np.convolve(units, Ages.up_to(cover).served(cover, book.sales_lag).sum(axis=1)) for cover, units in lots
        ]
        so_far = sum(each[: book.months].sum() for each in served)
        total += claims / (so_far + TINY) * sum(each[book.months : book.months + months].sum() for each in served)
    return total
