"""The figures behind the plot of life: the fitted band, and the data on a scale that can be held against it."""

import numpy as np

from warranty.data.lags import Lags
from warranty.data.table import LifeTable, tabulate
from warranty.inference.lives import chances_between
from warranty.inference.predictive import Predictive
from warranty.numerics.arrays import Floats
from warranty.report.nonparametric import Estimate, estimate_failed
from warranty.schema.curves import Curves
from warranty.schema.request import StudyRequest
from warranty.schema.result import StudyResult
from warranty.schema.summary import CurvePoint, FittedPoint, LifeCurve
from warranty.text import numbers
from warranty.text.wording import Wording

_MOST_PERIODS_DRAWN = 150
# Where the data and the warranty differ in length by more than this, a plain axis would hide one of them.
_PLAIN_RATIO = 25
_FEW_WATCHED = 5


def life_curve(request: StudyRequest, result: StudyResult, predictive: Predictive) -> LifeCurve:
    if request.curves:
        return _of_curves(request, request.curves, result, predictive)
    table, data = tabulate(request.data), result.data_summary
    seen = seen_in(table, predictive)
    ages, is_log = _ages(result, table.last_seen, seen.ages)
    is_exact = bool(np.all(table.exact | table.survived))
    seen_ages, failed, _ = _thinned(seen, ages if is_exact else ages[::3])
    if is_exact:
        seen_ages = np.r_[seen.start[0], seen_ages, table.oldest_age]
        failed = np.r_[seen.start[1], failed, failed.max(initial=0)]
    return LifeCurve(
        fitted=_fitted(predictive, ages),
        seen=_points(seen_ages, failed),
        seen_as_steps=is_exact,
        returned=_points(*returned_by(table, table.lags, predictive)) if table.lags else [],
        log_scale=is_log,
        text=f"The data has {numbers.counted(data.failures, 'failure')} in {numbers.counted(data.units, 'unit')}, seen "
        f"up to an age of {Wording.of(request).length(data.oldest_age)}. Past that age, the curve is a projection. "
        f"{_note(table, seen)}".rstrip(),
    )


def _of_curves(request: StudyRequest, curves: Curves, result: StudyResult, predictive: Predictive) -> LifeCurve:
    seen_ages = np.array(curves.ages[: len(curves.seen)])
    ages, is_log = _ages(result, curves.oldest_age, seen_ages)
    claims, units = numbers.counted(curves.claims_seen or 0, "claim"), numbers.counted(curves.units, "unit")
    return LifeCurve(
        fitted=_fitted(predictive, ages),
        seen=_points(seen_ages, -np.expm1(-np.array(curves.seen))),
        seen_as_steps=False,
        returned=[],
        log_scale=is_log,
        text=f"This product has {claims} on {units}. "
        * (curves.claims_seen is not None)
        + "The curve is for the next unit sold, and draws on all the products that were fitted with it. They were "
        f"seen up to an age of {Wording.of(request).length(curves.oldest_age)}, and past that it is a projection. "
        "Repeat claims are counted too, so the share errs high.",
    )


def _ages(result: StudyResult, last_seen: float, seen: Floats) -> tuple[Floats, bool]:
    """Those to draw, and whether they need a log scale."""
    warranty = result.optimum.w2 or result.standard.w2
    shorter, longer = sorted((last_seen or warranty, warranty))
    if longer > _PLAIN_RATIO * shorter:
        first = max(min(shorter / 4, seen.min(initial=np.inf) / 1.5), shorter / 1e3)
        return np.geomspace(first, longer * 1.5, 150), True
    return 1.12 * longer * np.linspace(0.01, 1, 150) ** 2, False


def _fitted(predictive: Predictive, ages: Floats) -> list[FittedPoint]:
    rows = np.vstack([ages, predictive.table.cdf(ages), band(predictive, ages)]).T.tolist()
    return [FittedPoint(age=age, share=share, low=low, high=high) for age, share, low, high in rows]


def _points(ages: Floats, shares: Floats) -> list[CurvePoint]:
    return [CurvePoint(age=age, share=share) for age, share in zip(ages.tolist(), shares.tolist(), strict=True)]


def band(predictive: Predictive, ages: Floats) -> Floats:
    """The 95 % posterior interval of the share failed by each age: (2, ages)."""
    by_point, weights = predictive.point_cdf(ages), predictive.weights.ravel()
    return np.quantile(by_point, [0.025, 0.975], axis=1, weights=weights, method="inverted_cdf")


def seen_in(table: LifeTable, predictive: Predictive) -> Estimate:
    """Where every unit came under watch late, the data says nothing of earlier ages, and starts from the curve."""
    seen = estimate_failed(table)
    if table.entered.sum() < table.count.sum():
        return seen
    [before] = predictive.table.cdf(table.entered_at[:1]).tolist()
    return Estimate(seen.ages, before + (1 - before) * seen.failed, (float(table.entered_at[0]), before))


def returned_by(table: LifeTable, lags: Lags, predictive: Predictive) -> tuple[Floats, Floats]:
    """Whole periods since shipment, and G at each: the predicted share whose claims are on record by then."""
    ages = lags.period * np.unique(np.linspace(0, table.last_seen / lags.period, _MOST_PERIODS_DRAWN).round())
    periods = np.rint(ages / lags.period).astype(np.intp)
    chances = chances_between(predictive.point_log_survival(lags.ages(periods[-1]))) @ predictive.weights.ravel()
    return ages, np.maximum(1 - lags.unrecorded(periods, len(chances) - 1) @ chances, 0)


def _thinned(seen: Estimate, grid: Floats) -> Estimate:
    """Where the points are more than the grid's, the last one before each of its ages."""
    if len(seen.ages) <= len(grid):
        return seen
    kept = np.unique(np.searchsorted(seen.ages, np.append(grid, np.inf), side="right").clip(1) - 1)
    return Estimate(seen.ages[kept], seen.failed[kept])


def _note(table: LifeTable, seen: Estimate) -> str:
    if not table.failures:
        return "No unit has failed, so the data stays at zero, and the curve comes mostly from the prior."
    if table.lags:
        return "The data is of claims on record, which come later than the failures. Compare it with the grey line."
    if len(table.entered):
        return "Some units came under watch late. Each counts only from then, and the data starts from the curve."
    if not np.all(table.exact | table.survived):
        return ""
    watched = int(table.count[table.low >= seen.ages[-1]].sum())
    last_step = np.diff(seen.failed, prepend=0)[-1]
    if watched < _FEW_WATCHED and last_step > 0.2:
        return (
            f"The data's last step is tall because only {numbers.counted(watched, 'unit')} had reached that age. "
            "The curve is not expected to follow it."
        )
    return ""
