"""Whether the data can decide a model's parameters, once cover, lags and late entry are allowed for."""

import math

import numpy as np

from warranty.schema.lags import lags_explain_all
from warranty.schema.life_data import LifeData, Row, delay_in
from warranty.schema.life_model import FIXED_SHAPE, LifeModel
from warranty.text import refusals
from warranty.text.findings import Found


def why_undecidable(
    model: LifeModel, data: LifeData, failures: list[float], suspensions: list[float], rows: list[Row]
) -> Found | None:
    """The cause, and the prior that would cure it; None if the data can decide. The rows are `rows_of(data)`."""
    prior, law = model.prior, model.distribution
    if prior.normal_gamma:
        return None
    add = "Use the weibull law and add" if law == "flexible" else "Add"
    first_failed = min(min(failures, default=math.inf), min((row[1] for row in rows), default=math.inf))
    last_working = max(max(failures, default=0), max(suspensions, default=0), max(rows, default=(0,))[0])
    if not prior.life:
        cure = refusals.ADD_LIFE(add=add)
        if math.isinf(first_failed):
            within = f" within cover ({data.covered_until:g})" if data.covered_until else ""
            return refusals.NO_LIMIT_ON_LIFE(about="life", cause=f"No unit has failed{within}", side="upper", cure=cure)
        if cause := _why_no_lower_limit(data, rows, last_working):
            return refusals.NO_LIMIT_ON_LIFE(about="life", cause=cause, side="lower", cure=cure)
        if law in ("loglogistic", "auto") and not _outlived(data, from_new=True):
            return refusals.ALL_WATCHED_LATE(about="life", cure=cure)
    if prior.shape or law in FIXED_SHAPE or last_working > first_failed:
        return None
    if len(failures) + sum(count for low, high, count in rows if low == high) >= 2:
        add = "Name one distribution and add" if law == "auto" else add
        return refusals.NO_SPREAD(about="shape", time=first_failed, add=add)
    return None


def _why_no_lower_limit(data: LifeData, rows: list[Row], last_working: float) -> str | None:
    if last_working == 0:
        return "No unit is known to have reached any age"
    if not _outlived(data, from_new=False):
        return "No unit is known to have worked past the age at which it came under watch"
    if (delay := delay_in(data)) is None:
        return None
    low, high, count = np.array(rows, dtype=float).T
    period, survived = np.rint(low / data.period_length).astype(int), np.isinf(high)
    returns, survivors = (np.bincount(period, count * kind, period.max() + 2) for kind in (~survived, survived))
    if lags_explain_all(delay, returns[:-1].astype(float), survivors.astype(float)):
        return "The lags are so long that every unit may have failed already, with its claim still to come"
    return None


def _outlived(data: LifeData, *, from_new: bool) -> bool:
    """Whether a unit is known to have worked for a while under watch; with `from_new`, one that was watched from 0."""
    end = data.covered_until or math.inf
    if data.failures or data.test_plan or any(data.suspensions):
        return True
    skipped = data.returns_at == "interval"
    if any(cohort.returns and cohort.shipped > skipped * cohort.returns[0] for cohort in data.cohorts):
        return True
    return any(
        min(seen.after or 0 if seen.status == "failed_by" else seen.time, end) > (seen.entered or 0)
        for seen in data.observations
        if not (from_new and seen.entered)
    )
