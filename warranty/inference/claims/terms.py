"""What the models of rates and of costs share: the families, and the way in which a table of priors becomes terms."""

from collections.abc import Iterator, Sequence

import numpy as np

from warranty.inference.claims.hierarchy import FAMILY, LEVELS, Term
from warranty.numerics.arrays import Floats, Ints
from warranty.schema.close_request import CloseProduct

# The standard deviation of the log of a scale: of most, and of those of an effect that is either absent or large.
USUAL, VAGUE, FIXED = 0.6, 1.0, 0.0


def families_of(products: Sequence[CloseProduct]) -> Ints:
    """Those that name no family are one."""
    return np.unique([product.family or "" for product in products], return_inverse=True)[1]


class Terms:
    def __init__(self, size: int, family: Ints) -> None:
        self._size, self._has_families = size, bool(family.any())
        self._terms: list[Term] = []

    def __iter__(self) -> Iterator[Term]:
        return iter(self._terms)

    def add(
        self,
        name: str,
        start: int,
        covariance: Floats,
        medians: tuple[float, float, float],
        log_sd: float = USUAL,
        drift: Floats | float | None = None,
    ) -> None:
        """For the effects from `start` on, with a median scale for the firm, a family and a product; 0 leaves one out.

        Unless told otherwise it drifts by half its variance, so that doubt widens a range and does not raise a mean.
        """
        part = slice(start, start + len(covariance))
        whole, drifts = np.zeros((self._size, self._size)), np.zeros(self._size)
        whole[part, part], drifts[part] = covariance, covariance.diagonal() / 2 if drift is None else drift
        self._terms += [
            Term(name, level, whole, drifts, median, log_sd)
            for level, median in zip(LEVELS, medians, strict=True)
            if median and (level != FAMILY or self._has_families)
        ]
