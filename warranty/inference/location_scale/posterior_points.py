"""A few hundred weighted points that stand for a law's thousands of draws in every smooth average.

The draws are sorted into cells, and each cell becomes four points with the mean and covariance of its draws.
"""

import numpy as np

from warranty.inference.fitted import PosteriorPoints
from warranty.inference.location_scale.laws import LocationScale
from warranty.numerics import moment_matching
from warranty.numerics.arrays import Floats

# Cell sides, in posterior standard deviations. A finer ln σ serves the far quantiles, which lean on it.
_ALONG, _ACROSS, _ACROSS_IF_FIXED = 0.35, 0.7, 0.1
_WIDEST_ALONG = 0.25
# Keeps a cell's side above 0 where all of a stratum's draws are one point.
_LEAST_SIDE = 1e-12
_GOLDEN = 0.6180339887


def condense_draws(draws: LocationScale, weight: float, batches: int) -> tuple[PosteriorPoints, Floats]:
    """The points, and the share of each batch of consecutive draws that fell in each cell: (batches, cells)."""
    law, mu, sigma, log_sigma = draws.law, draws.mu, draws.sigma, draws.log_sigma
    if law.fixed_sigma:
        stratum, residual, side = np.zeros(len(mu), dtype=np.intp), mu - mu.mean(), _ACROSS_IF_FIXED
    else:
        width = min(_ALONG * float(log_sigma.std()), _WIDEST_ALONG) or 1.0
        stratum = ((log_sigma - log_sigma.min()) * (1 / width)).astype(np.intp)
        residual, side = _off_ridge(mu, sigma), _ACROSS
    size = np.maximum(np.bincount(stratum), 1)
    residual -= (np.bincount(stratum, residual) / size).take(stratum)
    sd = np.sqrt(np.bincount(stratum, residual * residual) / size)
    # No cell is wider than σ, the scale on which F changes with μ, unless that would take too many.
    step = np.clip(np.bincount(stratum, sigma) / size, sd / 50, side * sd) + _LEAST_SIDE
    # Strata are staggered, so that the points do not line up and make steps in a quantile.
    position = residual / step.take(stratum) + (np.arange(len(size)) * _GOLDEN % 1).take(stratum)
    column = (position - np.floor(position.min())).astype(np.intp)
    cell = moment_matching.renumbered(stratum * (column.max() + 1) + column)
    sigmas, mus, total = moment_matching.quads(cell, sigma, mu)
    cells = len(total)
    in_batch = cell.reshape(batches, -1) + cells * np.arange(batches)[:, None]
    shares = np.bincount(in_batch.ravel(), minlength=batches * cells).reshape(batches, cells) * (batches / len(mu))
    return PosteriorPoints(
        law.name, LocationScale(law, mus.T.ravel(), sigmas.T.ravel()), total * (weight / len(mu))
    ), shares.astype(float)


def _off_ridge(mu: Floats, sigma: Floats) -> Floats:
    """μ less its regression on σ, weighted so that a funnel's wide end does not decide the line."""
    weight = 1 / (sigma * sigma)
    weight /= weight.sum()
    mu, sigma = mu - weight @ mu, sigma - weight @ sigma
    weight *= sigma
    return mu - float(weight @ mu) / (float(weight @ sigma) or 1.0) * sigma
