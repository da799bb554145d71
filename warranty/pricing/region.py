"""The warranties that a policy allows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from warranty.numerics.arrays import Flags, Floats, Ints
from warranty.pricing.utility import UtilityModel
from warranty.schema.terms import Policy, clash_in, steps_within
from warranty.text import refusals
from warranty.text.findings import Found


@dataclass(frozen=True)
class Region:
    """least ≤ w1 ≤ w2 ≤ most and w1 ≤ most_free, with a cap on the payout. Each array is (rows of a model,)."""

    least: Floats
    most: Floats
    most_free: Floats
    # Whether w1 must equal w2.
    tied: Flags
    cap: Floats
    # A length too short to matter, which keeps steps and tolerances from vanishing at 0.
    tiny: Floats

    @classmethod
    def of(cls, policies: Sequence[Policy], model: UtilityModel) -> Self:
        """With a step, the bounds are moved in to its multiples."""
        replicates = model.table.replicates
        least, most = np.empty(len(model)), model.life[:, 0].copy()
        cap, form = np.empty(len(model)), np.repeat([policy.form for policy in policies], replicates)
        for case, policy in enumerate(policies):
            rows = slice(case * replicates, (case + 1) * replicates)
            least[rows] = policy.min_free or 0
            cap[rows] = math.inf if policy.max_payout_per_unit is None else policy.max_payout_per_unit
            if policy.max_length:
                most[rows] = np.minimum(most[rows], policy.max_length)
            if (step := policy.step) and (top := float(most[rows.start])) < step * 2**52:
                first, last = steps_within(policy.min_free or 0, top, step)
                least[rows] = first * step
                most[rows] += last * step - top
        most = np.maximum(most, least)
        short_life = model.table.age_at(0.1)[model.replicate // replicates * replicates]
        tiny = 0.01 * np.minimum(np.minimum(1 / model.benefit_rate[:, 0], short_life), np.where(most > 0, most, 1e300))
        return cls(least, most, np.where(form == "pro_rata", least, most), form == "free", cap, tiny)

    def __getitem__(self, rows: Ints | Flags | slice) -> Self:
        return type(self)(*(column[rows] for column in vars(self).values()))

    def clip(self, w1: Floats, w2: Floats) -> tuple[Floats, Floats]:
        w2 = np.minimum(np.maximum(w2, self.least), self.most)
        return np.where(self.tied, w2, np.minimum(np.maximum(w1, self.least), np.minimum(w2, self.most_free))), w2


def why_infeasible(policy: Policy, model: UtilityModel, least: float) -> Found | None:
    """The constraints that no warranty meets together, for a model of one row."""
    if not policy.min_free:
        return None
    if reason := clash_in(policy, float(model.life[0, 0])):
        return reason
    cap, shortest = policy.max_payout_per_unit, np.array([[least]])
    if cap is not None and (payout := float(model.payout(shortest, shortest)[0, 0])) > cap:
        in_steps = refusals.IN_STEPS(step=policy.step) if policy.step else ""
        return refusals.OVER_THE_CAP(least=policy.min_free, in_steps=in_steps, payout=payout, cap=cap)
    return None
