"""The paper's proposal: a normal step whose covariance is the inverse information at the posterior mode.

The paper steps in (μ, ln τ). That is (μ, -2 ln σ), so the same walk is taken here in (μ, ln σ).
"""

import math

import numpy as np
from scipy import optimize

from warranty.inference.location_scale.information import expected_information
from warranty.inference.location_scale.laws import LogDensity, Normal
from warranty.inference.location_scale.posterior import Posterior
from warranty.inference.proposal import Candidates, Proposal
from warranty.numerics.arrays import Floats
from warranty.schema.life_data import LifeTestPlan

# In posterior standard deviations.
_MODE_TOLERANCE = 1e-9


def _axes(posterior: Posterior) -> tuple[Floats, Floats]:
    """A point near the mode, and columns one standard deviation long: across the ridge, and along it."""
    points = np.stack(posterior.ridge.place(np.array([0.0, 0.0, 0.1]), np.array([0.0, 0.1, 0.0])))
    axes = 10 * (points[:, 1:] - points[:, :1])
    return points[:, 0], axes[:, :1] if posterior.law.fixed_sigma else axes


def _mode(density: LogDensity, near: Floats, axes: Floats) -> Floats:
    def depth(step: Floats) -> float:
        return -float(density(*(near + axes @ step)[:, None])[0])

    mode: Floats = (
        near + axes @ optimize.minimize(depth, np.zeros(axes.shape[1]), method="Powell", tol=_MODE_TOLERANCE).x
    )
    return mode


def _curvature(density: LogDensity, at: Floats, axes: Floats) -> Floats:
    """Minus the second derivatives along the axes, by central differences."""
    step, size = 0.02, axes.shape[1]
    first, second = step * axes[:, :, None], step * axes[:, None, :]
    corners = at[:, None, None, None] + np.stack([first + second, first - second, second - first, -first - second], -1)
    values = density(*corners.reshape(2, -1)).reshape(size, size, 4)
    curvature: Floats = values @ np.array([-1.0, 1.0, 1.0, -1.0]) / (4 * step * step)
    return curvature


def step_factor(posterior: Posterior, plan: LifeTestPlan | None) -> Floats:
    """A matrix that turns standard normal variates into steps."""
    near, axes = _axes(posterior)
    mode = _mode(posterior.log_density, near, axes)
    if plan and isinstance(posterior.law, Normal):
        tau = math.exp(-2 * mode[1])
        in_tau = np.diag([1, -2 * tau]) @ axes
        information = in_tau.T @ expected_information(plan, mode[0], tau) @ in_tau
    else:
        information = _curvature(posterior.likelihood, mode, axes)
    precisions, directions = np.linalg.eigh(information + _curvature(posterior.prior, mode, axes))
    # Where the density is flat at its mode, keep the step within a few of the posterior's own widths.
    factor: Floats = axes @ directions / np.sqrt(np.maximum(precisions, 0.1))
    return factor


class RandomWalk(Proposal):
    warm_up = 200

    def __init__(self, posterior: Posterior, plan: LifeTestPlan | None) -> None:
        self._posterior = posterior
        self._factor = step_factor(posterior, plan)

    def start(self, target_ess: int) -> Candidates:
        # Many chains make a step cheap, but each needs some 100 effective draws for R-hat to settle.
        angle = np.linspace(0, 2 * math.pi, min(max(target_ess // 100, 8), 512), endpoint=False)
        points = np.array(self._posterior.ridge.place(2.5 * np.sin(angle), 2.5 * np.cos(angle)))
        return Candidates(points, np.zeros(len(angle)))

    def propose(self, current: Floats, steps: int, rng: np.random.Generator) -> Candidates:
        chains = current.shape[1]
        points = current + self._factor @ rng.standard_normal((self._factor.shape[1], chains))
        return Candidates(points[..., None], np.zeros((chains, 1)))
