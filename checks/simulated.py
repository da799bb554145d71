"""Fleets simulated unit by unit, for checks that need to know the truth."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from warranty.numerics.arrays import Floats, Ints

CumulativeHazard = Callable[[Floats], Floats]

TRUTHS: dict[str, CumulativeHazard] = {
    "Weibull, shape 1.1": lambda t: (t / 220) ** 1.1,
    "Weibull, shape 2.5": lambda t: (t / 45) ** 2.5,
    "dead on arrival": lambda t: 0.012 * -np.expm1(-5 * t) + t / 1000,
    "bathtub": lambda t: 0.015 * -np.expm1(-t / 1.5) + (t / 32) ** 4,
    "weak units": lambda t: -np.log1p(0.04 * np.expm1(-((t / 4) ** 1.5))) + t / 5000,
}
_AGES = np.append(0, np.geomspace(1e-4, 1e4, 20_000))


def lives(hazard: CumulativeHazard, units: int, rng: np.random.Generator) -> Floats:
    return np.asarray(np.interp(rng.exponential(size=units), hazard(_AGES), _AGES))


class Fleet(NamedTuple):
    """One entry for each unit. Periods have a length of 1, and count from the first shipment."""

    shipped_in: Ints
    life: Floats
    # The period in which its claim is recorded, if its failure is covered.
    recorded_in: Ints

    def chart(self, periods: int, covered_until: float = np.inf) -> list[dict[str, Any]]:
        """The cohorts as they stand at the end of so many periods."""
        cohorts = []
        for period in range(periods):
            own = self.shipped_in == period
            seen = own & (self.life <= covered_until) & (self.recorded_in < periods)
            returns = np.bincount(self.recorded_in[seen] - period, minlength=periods - period)
            cohorts.append({"shipped": int(own.sum()), "returns": returns.tolist()})
        return cohorts


def fleet(
    hazard: CumulativeHazard, periods: int, units: int, rng: np.random.Generator, delays: Ints | int = 0
) -> Fleet:
    """So many units in each period. `delays` are the whole periods that each waits, for its sale and its record."""
    shipped_in, life = np.repeat(np.arange(periods), units), lives(hazard, periods * units, rng)
    return Fleet(shipped_in, life, shipped_in + delays + life.astype(np.intp))
