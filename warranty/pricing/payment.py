"""What the maker pays for a failure. Utility, the cap, quotes, the reserve, the forecast and the provision share it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from warranty.inference.age_table import AgeTable
from warranty.numerics.arrays import Floats
from warranty.pricing.rebate import Rebate
from warranty.schema.terms import Economics, Policy, claim_cost_of

# The pro-rata period is cut into this many steps of age, and as many of the rebate. A sum over them errs by about
# the square of a step.
_STEPS = np.linspace(0, 1, 97)
# A hazard that starts steeply needs finer steps near the start.
_EARLY_STEPS = np.geomspace(1e-6, 0.01, 24)


def payment(claim_cost: Floats | float, handling_cost: Floats | float, share: Floats, claims: Floats | float) -> Floats:
    """For `claims` that bear this `share` of the claim cost in all. It is linear, so both may be expected values."""
    return claim_cost * share + handling_cost * claims


@dataclass(frozen=True)
class Cover:
    """One warranty, and what its claims cost. Both lengths are infinite where every failure is paid in full."""

    w1: float
    w2: float
    rebate: Rebate
    claim_cost: float
    handling_cost: float

    @classmethod
    def of(cls, economics: Economics, policy: Policy, w1: float, w2: float, table: AgeTable) -> Self:
        claim_cost = claim_cost_of(economics, table.claim_cost)
        return cls(w1, w2, Rebate(policy.rebate_shape), claim_cost, economics.handling_cost)

    @property
    def in_full(self) -> float:
        """The payment in the free period, which is the largest."""
        return self.claim_cost + self.handling_cost

    @property
    def is_flat(self) -> bool:
        """Whether every claim costs the same."""
        return self.w1 == self.w2 or not self.claim_cost

    def paid_for(self, share: Floats, claims: Floats | float = 1.0) -> Floats:
        return payment(self.claim_cost, self.handling_cost, share, claims)

    def paid_at(self, age: Floats) -> Floats:
        """For a failure at each of these ages, none of them past w2."""
        if self.is_flat:
            return self.paid_for(np.ones_like(age))
        return self.paid_for(self.rebate.share(np.clip((age - self.w1) / (self.w2 - self.w1), 0, 1)))

    def steps(self) -> Floats:
        """Ages from 0 to w2, between which the payment hardly changes."""
        if self.is_flat:
            return np.array([0, self.w2])
        y = np.concatenate([_STEPS, _EARLY_STEPS, self.rebate.position_of(_STEPS[:-1])])
        return np.unique(np.append(np.minimum(self.w1 + (self.w2 - self.w1) * y, self.w2), [0, self.w2]))
