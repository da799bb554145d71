"""A person's lags, as a close takes them.

A person counts the wait before sale from the start of the period of shipment, and gives shares by the file's own
periods. A close counts it from the day of shipment, and in months.
"""

import math
from statistics import median_low

import numpy as np

from warranty.files.units import MONTH
from warranty.schema.calendar import span_of
from warranty.schema.lags import Lag
from warranty.schema.ledger import Ledger

ONE_PERIOD = Lag(shares=[0, 1])


def period_of(ledger: Ledger) -> float:
    """The usual length of a period of sale, in months."""
    spans = [span_of(time) for sale in ledger.sales if (time := sale.sold or sale.built)]
    months = median_low([end - start for start, end in spans] or [MONTH]) / MONTH
    return round(months) if months > 0.9 else months


def mean_of(lag: Lag | None, period: float) -> float:
    return lag.mean or period * sum(late * share for late, share in enumerate(lag.shares)) if lag else 0


def wait_after_shipment(lag: Lag | None, period: float) -> Lag | None:
    """Units ship throughout their period, which is half a period of the wait."""
    if not lag:
        return None
    if not lag.shares:
        mean = (lag.mean or 0) - period / 2
        return Lag(mean=mean) if mean > 1e-9 else None
    shares = np.array(lag.shares) / sum(lag.shares)
    # So many of the late units move one period earlier that the mean falls by half a period.
    moved = shares[1:] * 0.5 / max(shares[1:].sum(), 0.5)
    shares += np.append(moved, 0) - np.append(0, moved)
    return None if math.isclose(shares[0], 1) else by_month(Lag(shares=shares.clip(0, 1).tolist()), period)


def by_month(lag: Lag | None, period: float) -> Lag | None:
    """Each period's share is split between the whole months on either side of it."""
    if not lag or not lag.shares or period == 1:
        return lag
    waits = np.arange(len(lag.shares)) * period
    nearness = np.maximum(1 - np.abs(np.arange(math.ceil(waits[-1]) + 1)[:, None] - waits), 0)
    # Unchecked, since the close has a tighter limit on their number, and words for it.
    return Lag.model_construct(shares=(nearness @ lag.shares / sum(lag.shares)).clip(0, 1).tolist())
