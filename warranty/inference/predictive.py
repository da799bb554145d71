"""The law of a new unit's life, averaged over the posterior: all that pricing needs to know of a study."""

import json
import math
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Self

import numpy as np

from warranty.inference.cdf_table import CdfTable, Grid
from warranty.inference.fit import FittedLaw
from warranty.inference.laws import LAWS
from warranty.inference.posterior_points import PosteriorPoints, condense_draws
from warranty.inference.sampler import BATCHES
from warranty.numerics.arrays import LOG_RANGE, TINY, Floats

FRACTIONS = np.array([0.01, 0.05, 0.1, 0.5, 0.9])
_FORMAT = 1
# The table runs until every point's F is this near to 0 and to 1.
_TAIL = 1e-12
# The largest F whose log odds a double still resolves.
_NEARLY_ONE = 1 - 1e-15
# Nearer to 1 than this, differences between batches are rounding.
_LEAST_SURVIVAL = 1e-9
# The table is fine enough once it misses F by no more than this, plus this share of the Monte Carlo error.
_MISS, _MISS_PER_ERROR = 1e-6, 0.05
# An error in log odds that is smaller than this is none.
_LEAST_ERROR = 1e-12
_SPACINGS = (0.1, 0.05, 0.025, 0.0125)
# Two parameters move F in only a few ways, so a few directions hold nearly all of its Monte Carlo error.
_ERROR_DIRECTIONS = 5


@dataclass(frozen=True)
class Predictive:
    cdf_table: CdfTable
    by_law: list[PosteriorPoints]

    @classmethod
    def of(cls, fits: list[FittedLaw]) -> Self:
        by_law, batch_shares = [], []
        for fit in fits:
            points, shares = condense_draws(fit.law, fit.sample.mu, fit.sample.log_sigma, fit.weight, BATCHES)
            by_law.append(points)
            batch_shares.append(shares * fit.batch_weights[:, None])
        return cls(_tabulate(by_law, np.hstack(batch_shares)), by_law)

    @cached_property
    def quantiles(self) -> dict[float, Floats]:
        """The age at each of FRACTIONS, under each replicate of the table."""
        return dict(zip(FRACTIONS.tolist(), self.cdf_table.quantiles(FRACTIONS).T, strict=True))

    @cached_property
    def cell_weights(self) -> Floats:
        return np.concatenate([points.weight for points in self.by_law])

    def point_cdf(self, time: Floats) -> Floats:
        """F at these ages under each point of the posterior: (cells, 4, ages)."""
        with np.errstate(divide="ignore"):
            log_time = np.log(time)
        return np.concatenate([points.law.cdf(points.standardised(log_time)) for points in self.by_law])

    def point_log_survival(self, time: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            log_time = np.log(time)
        return np.concatenate([points.law.log_survival(points.standardised(log_time)) for points in self.by_law])

    def to_bytes(self) -> bytes:
        """One line of JSON, then little-endian doubles: the table of F, and each law's μ, σ and weights."""
        header = {
            "format": _FORMAT,
            "grid": asdict(self.cdf_table.grid),
            "table": self.cdf_table.log_odds.shape,
            "clouds": [{"law": points.law.name, "cells": len(points.weight)} for points in self.by_law],
        }
        arrays = [self.cdf_table.log_odds, *(part for c in self.by_law for part in (c.mu, c.sigma, c.weight))]
        return json.dumps(header).encode() + b"\n" + b"".join(array.astype("<f8").tobytes() for array in arrays)

    @classmethod
    def from_bytes(cls, stored: bytes) -> Self:
        line, _, body = stored.partition(b"\n")
        header = json.loads(line)
        if header["format"] != _FORMAT:
            raise ValueError(f"This study was stored in format {header['format']}. Upgrade to a release that reads it.")
        values = np.frombuffer(body, "<f8").astype(float)
        table, values = np.split(values, [math.prod(header["table"])])
        by_law = []
        for points in header["clouds"]:
            mu, sigma, weight, values = np.split(values, np.array([4, 8, 9]) * points["cells"])
            by_law.append(PosteriorPoints(LAWS[points["law"]], mu.reshape(-1, 4), sigma.reshape(-1, 4), weight))
        return cls(CdfTable(Grid(**header["grid"]), table.reshape(header["table"])), by_law)


def _extent(by_law: list[PosteriorPoints]) -> tuple[float, float, float, float]:
    """In log time: where F has its finest features, their width, and the ends of the range in which it moves."""
    mu = np.concatenate([points.mu[:, 0] for points in by_law])
    sigma = np.concatenate([points.sigma[:, 0] for points in by_law])
    weight = np.concatenate([points.weight for points in by_law]) / sigma**2
    weight /= weight.sum()
    centre = float(weight @ mu)
    width = 2 * math.sqrt(weight @ (sigma**2 + (mu - centre) ** 2))
    low = min(float((points.mu + points.sigma * points.law.quantile(_TAIL)).min()) for points in by_law)
    high = max(float((points.mu + points.sigma * points.law.quantile(1 - _TAIL)).max()) for points in by_law)
    centre = min(max(centre, -LOG_RANGE / 2), LOG_RANGE / 2)
    low, high = max(min(low, centre - width), -LOG_RANGE), min(max(high, centre + width), LOG_RANGE)
    return centre, min(width, LOG_RANGE / 4), low, high


def _tabulate(by_law: list[PosteriorPoints], batch_shares: Floats) -> CdfTable:
    centre, width, low, high = _extent(by_law)
    first, last = math.asinh((low - centre) / width), math.asinh((high - centre) / width)
    weights = np.concatenate([points.weight for points in by_law])
    for spacing in _SPACINGS:
        grid = Grid(centre, width, first, spacing)
        log_time = grid.log_time(np.arange(math.ceil((last - first) / spacing) + 1.0))
        by_cell = np.vstack([points.cell_cdf(log_time) for points in by_law])
        chance = np.clip(weights @ by_cell, TINY, _NEARLY_ONE)
        log_odds = np.log(chance / (1 - chance))
        by_batch = batch_shares @ by_cell
        # dF = F (1 − F) d(log odds).
        scale = chance * np.maximum(1 - chance, _LEAST_SURVIVAL)
        noise = (by_batch - by_batch.mean(axis=0)) / (scale * math.sqrt(BATCHES * (BATCHES - 1)))
        error = np.sqrt((noise * noise).sum(axis=0))
        # A fourth difference is about 40 times what the cubics miss by.
        miss = np.abs(np.diff(log_odds, 4)) / 40
        if np.all(miss * scale[2:-2] <= _MISS + _MISS_PER_ERROR * (error * scale)[2:-2]):
            break
    # Each age counts alike in choosing the directions, but for the far tails.
    balanced = noise * (np.minimum(scale * 1e5, 1) / (error + _LEAST_ERROR))
    directions = np.linalg.eigh(balanced @ balanced.T)[1][:, -_ERROR_DIRECTIONS:]
    moves = directions.T @ noise
    # An eigenvector's sign is arbitrary; fixing it gives the same errors in any unit of time.
    moves *= np.copysign(1, (directions.T @ balanced).sum(axis=1, keepdims=True))
    return CdfTable(grid, np.vstack([log_odds, log_odds + moves]))
