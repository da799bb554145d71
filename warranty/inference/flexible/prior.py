"""What is believed of the flexible life before the data, and how it goes on past the oldest age seen.

The level is flat, and the log of the first slope is N(0, 1), as for the Weibull's shape. From there the slope takes
a random walk in log age, with the variance s² for each unit of it. s is one of BENDS, at equal odds, so that the data
decides how much the law bends.
"""

import math

import numpy as np
from scipy import special

from warranty.inference.flexible.law import KNOTS_BEYOND, SPACING, FlexibleLives
from warranty.numerics.arrays import Floats

BENDS = 2.0 ** np.arange(-3, 3)
# Past the data, the walk also has this s, for what the data cannot show, such as a new cause of wear.
_UNSEEN_BEND = 1.5
# There the slope is pulled toward 1, a constant hazard. The gap closes by a factor of e over this much log age.
_PULL_DISTANCE = 2.0


def log_prior_by_bend(points: Floats) -> Floats:
    """For points whose rows are the first slope and the levels, the log density under each s: (bends, points)."""
    log_slope = np.log(points[0])
    changes = np.diff(np.vstack([points[0], np.diff(points[1:], axis=0) * (1 / SPACING)]), axis=0)
    walk = np.einsum("ij,ij->j", changes, changes) * (-0.5 / (SPACING * BENDS[:, None] ** 2))
    density: Floats = walk - len(changes) * np.log(BENDS[:, None]) - log_slope * (log_slope / 2 + 1)
    return density


def continued(first_knot: float, points: Floats, rng: np.random.Generator, zoom: float = 1.0) -> FlexibleLives:
    """Draws each point's s, which the sampler has summed out, and then its walk past the data."""
    below = np.cumsum(special.softmax(log_prior_by_bend(points), axis=0), axis=0)
    bend = BENDS[np.count_nonzero(below[:-1] < rng.random(points.shape[1]), axis=0)]
    steps = rng.standard_normal((KNOTS_BEYOND, len(bend))) * np.sqrt(SPACING * (_UNSEEN_BEND**2 + bend**2))
    levels, slope = list(points[1:]), (points[-1] - points[-2]) / SPACING if len(points) > 2 else points[0]
    for step in steps:
        slope = slope + (1 - slope) * -math.expm1(-SPACING / _PULL_DISTANCE) + step
        levels.append(levels[-1] + SPACING * slope)
    return FlexibleLives(first_knot, np.log(points[0]), np.array(levels), zoom)
