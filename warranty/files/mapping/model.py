"""A mapping: all that was decided about a table, so that any of its rows can be read with no further choice."""

from dataclasses import dataclass, field, replace

from warranty.files.columns.periods import Calendar
from warranty.files.columns.status import Meanings
from warranty.files.mapping.named import Named
from warranty.files.options import DecimalMark, Layout, Role
from warranty.files.tables.table import Column, Table


@dataclass(frozen=True)
class CohortPlan:
    """Where each row of a chart or a long table stands, by the row's number."""

    period_length: float
    running_totals: bool
    # A chart's row: the indexes of the columns of returns that it has lived through.
    spans: dict[int, range] = field(default_factory=dict)
    # A long table's row: its cohort, the index of its return, and the cohort's number of periods.
    places: dict[int, tuple[int, int, int]] = field(default_factory=dict)


@dataclass
class Mapping:
    table: Table
    named: Named
    layout: Layout = "ages"
    roles: dict[Column, Role] = field(default_factory=dict)
    decimal: DecimalMark = "point"
    # None where the costs do not show it, and are left out.
    cost_decimal: DecimalMark | None = None
    date_order: str = "dmy"
    meanings: Meanings | None = None
    time_unit: str | None = None
    calendar: Calendar | None = None
    cohorts: CohortPlan | None = None
    dated: bool = False
    returns_begin_at_shipment: bool = False
    # Whether a serial number names a unit only together with its product.
    serial_within_product: bool = False
    # Whether the failures' column and the survivors' are two lists, with nothing in common within a row.
    separate_lists: bool = False
    # In a table of claims: the row in which a claim begins, by the number of each further row that it has.
    first_lines: dict[int, int] = field(default_factory=dict)
    # Those of the further rows that only say again what another says, and so add no cost.
    copied_rows: set[int] = field(default_factory=set)
    claims: "Mapping | None" = None

    def get(self, role: Role) -> Column | None:
        return next(iter(self.all(role)), None)

    def __getitem__(self, role: Role) -> Column:
        return self.all(role)[0]

    def all(self, *roles: Role) -> list[Column]:
        return [column for column, role in self.roles.items() if role in roles]

    def assign(self, role: Role, *columns: Column | None) -> None:
        self.roles.update((column, role) for column in columns if column)

    def free(self) -> list[Column]:
        """The columns that have no role yet, and that the caller did not name."""
        named = self.named.columns.values()
        return [column for column in self.table.columns if column not in self.roles and column not in named]

    def only(self, indexes: list[int]) -> "Mapping":
        """The same mapping over some of the rows."""
        rows = [self.table.rows[index] for index in indexes]
        roles = {column.only(indexes, rows): role for column, role in self.roles.items()}
        return replace(self, table=replace(self.table, columns=list(roles), rows=rows), roles=roles)
