"""What a proposal gives the sampler."""

from typing import NamedTuple, Protocol

import numpy as np

from warranty.numerics.arrays import Floats


class ChainBlock(NamedTuple):
    """Consecutive draws of all chains. Each array is (chains, steps)."""

    mu: Floats
    log_sigma: Floats
    # What the accept step compares: the log density, less the proposal's own where that is not symmetric.
    score: Floats
    accepted: int


class Proposal(Protocol):
    """Metropolis-Hastings with one way of proposing."""

    @property
    def warm_up(self) -> int:
        """Steps to discard while the chains forget their starts."""

    def start(self, target_ess: int) -> ChainBlock:
        """One step of points that are spread wider than the posterior."""

    def advance(self, last: ChainBlock, steps: int, rng: np.random.Generator) -> ChainBlock:
        """The draws that follow the last step of `last`."""
