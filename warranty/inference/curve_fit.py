"""A close's curves in the terms in which a result describes a life law."""

import numpy as np

from warranty.inference.curves import POINTS
from warranty.inference.flexible.law import SPACING
from warranty.inference.intervals import interval, parameter
from warranty.inference.predictive import CurvePredictive
from warranty.numerics.arrays import TINY
from warranty.schema.result import Diagnostics, Fit, LifeQuantile

_MOST_SHAPES = 6


def describe_curves(predictive: CurvePredictive) -> Fit:
    """They bend as the flexible law does, so they have its parameters: the local Weibull shapes.

    Over bands of age that grow by the factor e^d, a Weibull's hazard grows by e^(shape · d).
    """
    curves = predictive.curves
    edges = (curves.oldest_age or curves.cover or curves.ages[-1]) * np.exp(SPACING * np.arange(-_MOST_SHAPES - 1, 1))
    # Below the first age, the curve is only interpolated.
    edges = edges[min(np.count_nonzero(edges < curves.ages[0]), len(edges) - 3) :]
    in_bands = np.diff(predictive.point_accrued(edges)[0], axis=0)
    shapes = np.diff(np.log(np.maximum(in_bands, TINY)), axis=0) / SPACING
    return Fit(
        distribution="flexible",
        weight=1,
        parameters=[
            parameter("shape", interval(shape), shape, age) for age, shape in zip(edges[1:], shapes, strict=False)
        ],
        diagnostics=Diagnostics(ess=POINTS, r_hat=1, acceptance=1, draws=POINTS, chains=1),
    )


def first_claim_quantiles(predictive: CurvePredictive) -> list[LifeQuantile]:
    table, factors, points = predictive.table, predictive.factors[0], np.arange(POINTS)
    starts = predictive.point_accrued(table.ages[:-1])[0]
    found = []
    for fraction, ages in predictive.quantiles.items():
        claims = -np.log1p(-fraction)
        segment = np.count_nonzero(starts < claims, axis=0) - 1
        # What the mean curve has reached, where each point reaches these claims.
        reached = table.totals[0, 0, segment] + (claims - starts[segment, points]) / factors[segment, points]
        low, _, high = table.age_of(interval(reached)).tolist()
        found.append(LifeQuantile(fraction=fraction, time=ages[0], low=low, high=high))
    return found
