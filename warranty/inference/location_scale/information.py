"""The expected Fisher information of a lognormal life test under Type-II unified hybrid censoring."""

import math

import numpy as np
from scipy import special

from warranty.numerics.arrays import Floats
from warranty.schema.life_data import LifeTestPlan

_REACH = 9.0
_PANELS = 48
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


def expected_information(plan: LifeTestPlan, mu: float, tau: float) -> Floats:
    """In (μ, τ): n ∫ (∂ ln h)(∂ ln h)ᵀ f G, where G is the chance that the test outlasts a unit's failure."""

    def z_of(time: float) -> float:
        return min(max(math.sqrt(tau) * (math.log(time) - mu), -_REACH), _REACH)

    z1 = z_of(plan.min_time) if plan.min_time else -_REACH
    z2 = z_of(plan.max_time) if plan.max_time else _REACH if plan.target_failures else z1
    # Each span of z, with the number of failures that the test waits for in it.
    spans = [(-_REACH, z1, plan.units), (z1, z2, plan.target_failures or plan.units), (z2, _REACH, plan.min_failures)]
    information = np.zeros((2, 2))
    for low, high, awaited in spans:
        if not awaited:
            continue
        width = (high - low) / _PANELS
        z = (low + width * (np.arange(_PANELS)[:, None] + (_NODES + 1) / 2)).ravel()
        density = np.exp(-z * z / 2) / math.sqrt(2 * math.pi)
        running = special.betaincc(awaited, plan.units - awaited, special.ndtr(z)) if awaited < plan.units else 1.0
        hazard_slope = density / special.ndtr(-z) - z
        gradient = np.stack([-math.sqrt(tau) * hazard_slope, (1 + z * hazard_slope) / (2 * tau)])
        information += (gradient * (density * running * np.tile(_WEIGHTS, _PANELS) * width / 2)) @ gradient.T
    return plan.units * information
