"""A law once it is fitted, as the rest of the study sees it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from warranty.inference.lives import LifeLaws
from warranty.inference.sampler import Sample
from warranty.numerics.arrays import Floats
from warranty.schema.life_model import LawName
from warranty.schema.result import Parameter


@dataclass(frozen=True)
class PosteriorPoints:
    """Some hundreds of laws that stand for all the draws. Each cell of the posterior has the same number of them."""

    name: LawName
    # The first point of every cell, then the second of every cell, and so on.
    lives: LifeLaws
    # Of each cell, including the weight of the law itself.
    weight: Floats

    def by_cell(self, values: Floats) -> Floats:
        """From (ages, laws) to (ages, points in a cell, cells)."""
        return values.reshape(len(values), len(self.lives) // len(self.weight), len(self.weight))


@dataclass(frozen=True)
class FittedLaw(ABC):
    name: LawName
    sample: Sample
    # Its posterior probability among the laws that were tried.
    weight: float
    points: PosteriorPoints
    # The draws as laws, or as many of them as an interval needs.
    lives: LifeLaws
    # The spacings at which to try tabulating F, coarsest first. See cdf_table.Grid.
    spacings: ClassVar[tuple[float, ...]]

    @abstractmethod
    def mean_cdf(self, log_time: Floats) -> tuple[Floats, Floats]:
        """This law's part of the predicted F: by all draws (ages,), and by each batch alone (batches, ages)."""

    @abstractmethod
    def typical(self) -> LifeLaws:
        """One law from the middle of the posterior, to hold against the data."""

    @abstractmethod
    def parameters(self) -> list[Parameter]: ...

    @abstractmethod
    def prior_shares(self) -> dict[str, float]:
        """For each thing that the prior speaks of, its precision over the posterior's."""
