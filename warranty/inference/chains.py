"""What a proposal gives the sampler."""

from typing import NamedTuple, Protocol

import numpy as np

from warranty.numerics.arrays import Floats


class Stretch(NamedTuple):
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

    def start(self, target_ess: int) -> Stretch:
        """One step of points that are spread wider than the posterior."""

    def advance(self, last: Stretch, steps: int, rng: np.random.Generator) -> Stretch:
        """The draws that follow the last step of `last`."""
