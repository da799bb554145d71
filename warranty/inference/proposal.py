"""What a proposal gives the sampler. It knows nothing of accepting, and works in any number of dimensions."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from warranty.numerics.arrays import Floats


class Candidates(NamedTuple):
    # (parameters, …)
    points: Floats
    # (…): minus the log of the proposal's own density at each point, or 0 where the proposal is symmetric.
    correction: Floats


class Proposal(ABC):
    # Steps to discard while the chains forget their starts.
    warm_up: int

    @abstractmethod
    def start(self, target_ess: int) -> Candidates:
        """A point for each chain, spread wider than the posterior: (parameters, chains)."""

    @abstractmethod
    def propose(self, current: Floats, steps: int, rng: np.random.Generator) -> Candidates:
        """For each chain's next steps, as far as they are known now: (parameters, chains, 1 to steps)."""


class IndependenceProposal(Proposal):
    """Draws from one law whatever the chain's state, so that all steps are proposed and scored at once."""

    warm_up = 24
    chains = 8

    @abstractmethod
    def draw(self, count: int, rng: np.random.Generator) -> Candidates:
        """(parameters, count)"""

    def propose(self, current: Floats, steps: int, rng: np.random.Generator) -> Candidates:
        # Without the spare one for each chain, every seed would give other draws than in earlier releases.
        points, correction = self.draw(self.chains * (steps + 1), rng)
        shape = (self.chains, steps + 1)
        return Candidates(points.reshape(-1, *shape)[..., 1:], correction.reshape(shape)[:, 1:])
