"""The figures that follow from a set of cash flows: the provision, the forecast, and a statement's outlook."""

import math
from typing import SupportsFloat

import numpy as np

from warranty.data.months import period_name
from warranty.liability.claim_flows import Flows, Timetable
from warranty.numerics.arrays import Floats
from warranty.schema.close_result import CloseProvision, ForecastMonth
from warranty.schema.result import ForecastTotal
from warranty.schema.statement import Outlook

# A year, and what is left of the balance date's own month.
OUTLOOK_PERIODS = 13


def cents(amount: SupportsFloat) -> float:
    return round(float(amount), 2) + 0.0


def ranges(drawn: Floats) -> Floats:
    """Along the last axis: (2, …)."""
    return np.quantile(drawn, [0.025, 0.975], axis=-1, method="inverted_cdf")


def provision(flows: Flows, timetable: Timetable, booked: float) -> CloseProvision:
    """`booked` is the cost in cents: for several products, the sum of theirs."""
    ends, (low, high) = timetable.ends, ranges(flows.drawn_cost)
    discount = (1 + timetable.book.request.discount_rate) ** -ends
    after_a_year = np.clip((ends - 12) / np.diff(ends, prepend=0), 0, 1)
    return CloseProvision(
        claims=flows.claims.sum(),
        cost=booked,
        present_value=max(cents(booked - flows.cost @ (1 - discount)), 0),
        low=cents(low),
        high=cents(high),
        unbooked=min(cents(flows.unbooked), booked),
        within_year=max(cents(booked - flows.cost @ after_a_year), 0),
    )


def forecast(flows: Flows, timetable: Timetable, periods: int) -> list[ForecastMonth]:
    first = math.floor(timetable.book.now)
    rows = zip(flows.claims, *ranges(flows.drawn_claims[:periods]), flows.cost, strict=False)
    return [
        ForecastMonth(
            period=place + 1, month=period_name(first + place), expected=claims, low=low, high=high, cost=cost
        )
        for place, (claims, low, high, cost) in enumerate(rows)
    ]


def forecast_total(flows: Flows, periods: int) -> ForecastTotal:
    low, high = ranges(flows.drawn_claims[:periods].sum(axis=0))
    return ForecastTotal(expected=flows.claims[:periods].sum(), low=low, high=high, cost=flows.cost[:periods].sum())


def outlook(flows: Flows) -> Outlook:
    low, high = ranges(flows.drawn_claims[:OUTLOOK_PERIODS].cumsum(axis=0)).tolist()
    claims, cost = (each[:OUTLOOK_PERIODS].cumsum() for each in (flows.claims, flows.cost))
    return Outlook(expected=claims.round(3).tolist(), low=low, high=high, cost=cost.round(2).tolist())
