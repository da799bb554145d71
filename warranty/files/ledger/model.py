"""The one form that every file is brought into: units, and the claims that they made."""

# ruff: noqa: RUF009  (each default is a field with a factory)
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from warranty.files.table import Column, Origin
from warranty.numerics.arrays import Flags, Floats, Ints


def _unless_given(value: object) -> Any:
    return field(default_factory=lambda: np.array(value, object if isinstance(value, str) else None))


@dataclass
class _Rows:
    """Columns of one length. A time is as in `times`, and -1 is no product, lot, unit or number."""

    # Its index in its table.
    row: Ints
    product: Ints = _unless_given(0)
    # The units that share a history, and on which a claim draws: one unit, one sale, or a cohort.
    lot: Ints = _unless_given(-1)
    sold: Ints = _unless_given(0)
    built: Ints = _unless_given(0)

    def __post_init__(self) -> None:
        vars(self).update({name: np.broadcast_to(column, self.row.shape) for name, column in vars(self).items()})

    def __getitem__(self, which: Ints | Flags) -> Self:
        # A column with one value for all rows holds it once.
        same = {name: own[:1].reshape(()) for name, own in vars(self).items() if own.strides == (0,) and len(own) > 1}
        return replace(self, **{name: column[which] for name, column in vars(self).items() if name not in same} | same)


@dataclass
class Sales(_Rows):
    units: Ints = _unless_given(1)
    # The ages between which the units were watched.
    entered: Floats = _unless_given(0.0)
    watched: Floats = _unless_given(0.0)
    # The share of a cohort's last period that had passed when the records end.
    passed: Floats = _unless_given(1.0)
    # In months.
    cover: Floats = _unless_given(0.0)


@dataclass
class Claims(_Rows):
    # A credit note has none, and a cost below 0.
    count: Ints = _unless_given(1)
    cost: Floats = _unless_given(np.nan)
    # The ages above which and by which it failed. They are equal for a failure at a known age.
    low: Floats = _unless_given(0.0)
    high: Floats = _unless_given(0.0)
    failed: Ints = _unless_given(0)
    booked: Ints = _unless_given(0)
    # Which of a cohort's units it is for, and its own number.
    unit: Ints = _unless_given(-1)
    number: Ints = _unless_given(-1)
    mode: NDArray[np.object_] = _unless_given("")
    currency: NDArray[np.object_] = _unless_given("")


@dataclass
class Ledger:
    sales: Sales
    claims: Claims
    # The columns by which a row of each is pointed at.
    sales_column: Column
    claims_column: Column
    # Sorted. Empty if no column names them.
    products: list[str]
    # The product of each row of each table.
    owners: dict[Origin, Ints]
    families: dict[int, str] = field(default_factory=dict)
    time_unit: str | None = None
    # Where the lots are cohorts, ages count periods of this length. Else 0.
    period_length: float = 0
    # The last day of the records, as an ordinal. 0 where no time is a real one.
    as_of: int = 0
    # Whether every time is known, and every unit was watched from new.
    has_calendar: bool = False
    is_dated: bool = False
    begins_at_shipment: bool = False
    # Whether a cohort's units were sold throughout its period.
    sells_throughout: bool = False
    # Whether it tells of claims, and not only of first failures.
    has_repeats: bool = False
    claims_name_products: bool = True
    # Where no lot can have more claims than units: the column in which one too many is pointed at.
    outnumbering: Column | None = None
