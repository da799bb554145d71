"""Samples the flexible law, and sums its draws up."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import special
from scipy.interpolate import CubicSpline

from warranty.data.table import LifeTable
from warranty.inference.cdf_table import change_per_log_odds, log_odds
from warranty.inference.fitted import FittedLaw, PosteriorPoints
from warranty.inference.flexible.law import KNOTS_BEYOND, SPACING, FlexibleLives
from warranty.inference.flexible.mixture import Mixture
from warranty.inference.flexible.posterior import FlexiblePosterior
from warranty.inference.flexible.prior import continued
from warranty.inference.intervals import interval, parameter
from warranty.inference.sampler import BATCHES, Sample, sample
from warranty.numerics.arrays import TINY, Floats, blocks, index_of_quantile
from warranty.numerics.balanced_sample import balanced_sample
from warranty.numerics.quantise import rounded
from warranty.schema.result import Parameter

# Panels from one knot to the next, in the condensed likelihoods that are tried. Each is checked against a finer one.
_PARTS, _FINER = (1, 4, 16), 8
# The standard deviation, over the posterior, by which a condensed log-likelihood may stray. It moves no mean by more
# than that many of its own standard deviations, against a Monte Carlo error of 0.01 at the default ESS.
_TOLERANCE = 0.003
_PROBES_PER_PARAMETER = 4
# Past this shape, H grows twelvefold from one knot to the next. The law is then zoomed until its shape is the second.
_STEEPEST, _ZOOMED_SHAPE = 5, 1.5
# Knots half a per cent apart. Failures that are tied at one age would ask for more without end.
_GREATEST_ZOOM = 100.0
_MOST_ZOOMS, _TO_JUDGE_STEEPNESS = 2, 200
# With the most knots, these fill about 100 kB.
_POINTS = 1_500
# The ages at which the points are made to match the draws, in knots past the oldest age seen. The first ranks them.
_KNOTS_BALANCED = np.array([1, -6, -1, 0, 2, 4])
# An interval gains nothing that shows from more draws.
_MOST_FOR_INTERVALS = 50_000
# In tabulating F, one in this many draws is taken at every age, and every draw at one in this many ages.
_FEW_DRAWS, _FEW_AGES = 8, 4


@dataclass(frozen=True)
class FlexibleFit(FittedLaw):
    # Evenly spaced draws, with their walks.
    lives: FlexibleLives
    first_knot: float
    # Seeds the walk past the data, so that it can be drawn again a block at a time.
    walk_seed: int
    # The law has a corner at each knot, which a finer table would chase to no purpose. At this spacing it misses the
    # mean of F by a few parts in 10,000.
    spacings = (0.05,)

    def _batches(self) -> Iterator[FlexibleLives]:
        """All the draws, in runs of whole batches."""
        if len(self.lives) == self.sample.draws.shape[1]:
            yield self.lives
        else:
            rng = np.random.default_rng(self.walk_seed)
            for draws in np.split(self.sample.draws, BATCHES, axis=1):
                yield continued(self.first_knot, draws.astype(float), rng, self.lives.zoom)

    def mean_cdf(self, log_time: Floats) -> tuple[Floats, Floats]:
        """A few of the draws give the shape at every age. All of them correct it, from a few ages."""
        size = self.sample.draws.shape[1] // BATCHES
        nodes = np.unique(np.append(np.arange(0, len(log_time), _FEW_AGES), len(log_time) - 1))
        shapes, batches = [], []
        for lives in self._batches():
            shapes.append(_mean_cdf(lives[np.arange(0, len(lives), _FEW_DRAWS)], log_time, 1))
            batches.append(_mean_cdf(lives, log_time[nodes], len(lives) // size))
        shape, by_batch = log_odds(np.vstack(shapes).mean(axis=0)), np.vstack(batches)
        mean = by_batch.mean(axis=0)
        corrections = np.vstack([log_odds(mean) - shape[nodes], (by_batch - mean) / change_per_log_odds(mean)])
        correction, *noise = CubicSpline(nodes, corrections, axis=1)(np.arange(len(log_time)))
        chance = special.expit(np.maximum.accumulate(shape + correction))
        return chance, chance + change_per_log_odds(chance) * np.array(noise)

    def typical(self) -> FlexibleLives:
        """It has the mean hazard at each knot, and the mean H below the first."""
        lives = self.lives
        rates = np.exp(np.clip(lives.levels[:-KNOTS_BEYOND], math.log(TINY) / 2, -math.log(TINY) / 2))
        first_slope = rates[0].mean(keepdims=True) / (rates[0] / np.exp(lives.log_first_slope)).mean()
        return FlexibleLives(
            self.first_knot, np.log(first_slope), np.log(rates.mean(axis=1, keepdims=True)), lives.zoom
        )

    def parameters(self) -> list[Parameter]:
        ages, slopes = (
            np.exp(self.lives.knots - SPACING / self.lives.zoom / 2)[:-KNOTS_BEYOND],
            self.lives.slopes[:-KNOTS_BEYOND],
        )
        return [parameter("shape", interval(slope), slope, age) for age, slope in zip(ages, slopes, strict=True)]

    def prior_shares(self) -> dict[str, float]:
        """Of the shape of the Weibull that has the same H at both ends of the knots. Its log has a variance near 1."""
        ends = np.array([self.first_knot - SPACING / self.lives.zoom, self.lives.knots[-1 - KNOTS_BEYOND]])
        low, high = np.log(TINY - self.lives.log_survival(ends))
        return {"the spread of lives": float(np.log(np.maximum(high - low, TINY)).var())}


def _mean_cdf(lives: FlexibleLives, log_time: Floats, runs: int) -> Floats:
    """Over each of so many equal runs of the laws: (runs, ages)."""
    parts = (lives.cdf(log_time[ages]) for ages in blocks(len(log_time), len(lives)))
    return np.vstack([part.reshape(len(part), runs, -1).mean(axis=2) for part in parts]).T


def fit_flexible(
    table: LifeTable, target_ess: int, rng: np.random.Generator, progress: Callable[[float], None]
) -> FlexibleFit:
    posterior, proposal = prepare(FlexiblePosterior.of(table), table, rng)
    for _ in range(_MOST_ZOOMS):
        if (zoom := _zoom_for(table, posterior, proposal)) == posterior.zoom:
            break
        posterior, proposal = prepare(FlexiblePosterior.of(table, zoom), table, rng)
    drawn = sample_flexible(posterior, proposal, target_ess, rng, progress)
    stride = math.ceil(drawn.draws.shape[1] / _MOST_FOR_INTERVALS)
    thinned = continued(posterior.first_knot, drawn.draws[:, ::stride].astype(float), rng, posterior.zoom)
    seed = int(rng.integers(2**62))
    return FlexibleFit("flexible", drawn, 1.0, _points(thinned), thinned, posterior.first_knot, seed)


def _zoom_for(table: LifeTable, posterior: FlexiblePosterior, proposal: Mixture) -> float:
    """More than the posterior's own, if the law is surely too steep for its knots where the middle failure lies."""
    failed = ~table.survived
    middle = table.high[failed][index_of_quantile(table.high[failed], table.count[failed], 0.5)]
    # Its own numbers, so that a law which needs no zoom is drawn as if this had not been asked.
    lives = posterior.lives(proposal.draw(_TO_JUDGE_STEEPNESS, np.random.default_rng(0)).points)
    low, median, _ = interval(lives.slopes[np.searchsorted(lives.knots[:-1], math.log(middle))])
    return min(float(median) / _ZOOMED_SHAPE, _GREATEST_ZOOM) if low > _STEEPEST * posterior.zoom else posterior.zoom


def sample_flexible(
    posterior: FlexiblePosterior,
    proposal: Mixture,
    target_ess: int,
    rng: np.random.Generator,
    progress: Callable[[float], None] = lambda fraction: None,
) -> Sample:
    """Convergence is judged on H, which is what the answers rest on, at the first, middle and last knots."""
    ages = posterior.first_knot + SPACING / posterior.zoom * np.unique(
        [0, (posterior.knots - 1) / 2, posterior.knots - 1]
    )

    def log_hazards(points: Floats) -> Floats:
        parts = (posterior.lives(points[:, part]) for part in blocks(points.shape[1], posterior.knots))
        return np.log(TINY - np.hstack([lives.log_survival(ages) for lives in parts]))

    return sample(posterior, proposal, target_ess, rng, monitored=log_hazards, progress=progress)


def prepare(plain: FlexiblePosterior, table: LifeTable, rng: np.random.Generator) -> tuple[FlexiblePosterior, Mixture]:
    """The posterior, with the cheapest likelihood that is shown to agree with the plain sum, and a proposal for it."""
    guess = plain.first_guess(table)
    for parts in (*_PARTS, None):
        posterior = plain.condensed(parts) if parts else plain
        normals = posterior.laplace(guess)
        guess = normals.mode, normals.axes
        if not parts or posterior.likelihood.rows == plain.likelihood.rows:
            break
        # Over the posterior, what condensing loses is nearly linear in the parameters, so it can be put back.
        probes = Mixture.of(normals, table.failures).draw(_PROBES_PER_PARAMETER * (plain.knots + 4), rng).points
        gaps = plain.condensed(_FINER * parts).log_likelihood(probes) - posterior.log_likelihood(probes)
        if not np.isfinite(gaps).all():
            continue
        centred, gaps = probes.T - probes.mean(axis=1), gaps - gaps.mean()
        tilt = np.linalg.lstsq(centred, gaps)[0]
        if np.linalg.norm(gaps - centred @ tilt) <= _TOLERANCE * math.sqrt(len(gaps) - len(tilt)):
            posterior = replace(posterior, tilt=tilt)
            normals = posterior.laplace(guess) if gaps.std() > 0.2 else normals
            break
    return posterior, Mixture.of(normals, table.failures).adapted(posterior, rng)


def _points(lives: FlexibleLives) -> PosteriorPoints:
    """Draws at even ranks of H a knot past the data, balanced on the mean and the tails of F at other ages.

    They are rounded as they will be stored, so that a quote equals the study's own figure.
    """
    oldest = lives.knots[-1 - KNOTS_BEYOND]
    chance = lives.cdf(np.append(oldest + SPACING / lives.zoom * _KNOTS_BALANCED, (lives.first_knot + oldest) / 2))
    low, high = np.array([interval(row)[::2] for row in chance]).T[:, :, None]
    order = np.argsort(chance[0])
    chosen = lives[balanced_sample(order, [*chance, *(chance < low), *(chance > high)], _POINTS)]
    rows = rounded(np.vstack([chosen.log_first_slope, chosen.levels]))
    return PosteriorPoints(
        "flexible", FlexibleLives(lives.first_knot, rows[0], rows[1:], lives.zoom), np.full(_POINTS, 1 / _POINTS)
    )
