"""What a caller can say to settle a file that reads in two ways."""

import re
from datetime import date
from typing import Any, Literal

from pydantic import Field, field_validator

from warranty.schema.base import Input, Label, invalid

DecimalMark = Literal["point", "comma"]
DateOrder = Literal["dmy", "mdy"]
Layout = Literal["ages", "bounds", "split", "dates", "chart", "cohort_table", "units_and_claims", "sales_and_claims"]
# Each but the last is given by the option of its name with _column.
Role = Literal[
    "time", "upper", "suspension", "entry", "start", "end", "status", "count", "returns", "serial", "product", "cost",
    "claim_serial", "claim_start", "claim_date", "claim_age", "claim_product", "ignored",
]  # fmt: skip


# Clients hold `Role` as a closed list, so these are given only as a column's `used_as`.
LEDGER_ROLES = ("booked", "mode", "currency", "claim_status", "claim_built", "built", "family", "cover")


def _column(description: str) -> Any:
    return Field(None, description=f"The column of {description}")


class ReadOptions(Input):
    """None is needed for a file that reads in one way. A column is given by its header, letter or number from 1."""

    time_column: Label | None = Field(
        None,
        description=(
            "The column of ages, or of their lower bounds. "
            "In a file of dates, the column of the day that service began."
        ),
    )
    status_column: Label | None = Field(
        None,
        description="The column that tells failures from survivors, or none if no column does. "
        "In a file of dates, it may be the column of the day of return.",
    )
    count_column: Label | None = Field(
        None,
        description="The column of the number of units in each row, or none if each row is one unit. "
        "For cohorts, the column of units shipped.",
    )
    failed_value: Label | None = Field(
        None, description="The status that means a failure, such as 1. Separate several with commas."
    )
    sheet: Label | None = Field(None, description="The workbook's sheet to read, by its name or number from 1.")
    decimal: DecimalMark | None = Field(
        None, description="The decimal mark. With point, 1.234 is a little over one; with comma, over a thousand."
    )
    as_of: date | None = Field(None, description="The last day that the records cover, as YYYY-MM-DD.")
    date_order: DateOrder | None = Field(
        None, description="With dmy, 01/02/2025 is 1 February. With mdy, it is January 2."
    )
    product: Label | None = Field(None, description="The one product to read, by its name in the file.")
    by_product: bool = Field(False, description="Whether to add groups, with each product's own reading.")
    time_unit: Label | None = Field(
        None, description="The unit to convert the ages to: hours, days, weeks, months, quarters or years."
    )
    all_failed: bool = Field(False, description="Says that the file lists every unit, though all of them failed.")
    layout: Layout | None = Field(None, description="The shape to read the file as.")
    upper_column: Label | None = _column("the ages' upper bounds, or none.")
    suspension_column: Label | None = _column("the survivors' own ages or last days, or none.")
    entry_column: Label | None = _column("the age, or the day, at which each unit came under watch, or none.")
    start_column: Label | None = _column("the day or period of sale.")
    end_column: Label | None = _column("the day or period of failure, or of the last day seen.")
    returns_column: Label | None = _column("the number of claims in a row, or none if each row is one claim.")
    serial_column: Label | None = _column("the units' serial numbers, or none if each row is a life of its own.")
    product_column: Label | None = _column("the product, model or SKU, or none.")
    cost_column: Label | None = _column("a claim's cost, or none.")
    claims_sheet: Label | None = Field(None, description="The sheet of claims, by its name or number from 1.")
    claim_serial_column: Label | None = _column("the claims that has the unit's serial number, or none.")
    claim_start_column: Label | None = _column("the claims that has the unit's day or period of sale.")
    claim_date_column: Label | None = _column("the claims that has the claim's day or period.")
    claim_age_column: Label | None = _column(
        "the claims that has the unit's age, in place of a date: in days, unless its header says."
    )
    claim_product_column: Label | None = _column("the claims that has the product, or none.")
    booked_column: Label | None = _column("the day or period in which a claim was booked, or none.")
    mode_column: Label | None = _column("what broke, such as a failure code, or none.")
    currency_column: Label | None = _column("the currency of a claim's cost, or none.")
    claim_status_column: Label | None = _column("what became of a claim, such as rejected, or none.")
    claim_built_column: Label | None = _column("the claims that has the unit's day or period of build, or none.")
    built_column: Label | None = _column("the day or period in which the units were made, or none.")
    family_column: Label | None = _column("the product's family, or none.")
    cover_column: Label | None = _column("the units' warranty, as its length or its last day, or none.")
    failed_by_value: Label | None = Field(
        None, description="The status that means found failed by the age given, at an earlier one; or none."
    )
    rejected_claims: Literal["count", "omit"] | None = Field(
        None, description="Whether claims whose status says rejected count as claims."
    )
    sales_file: Literal["first", "second"] | None = Field(
        None, description="Which of two files has the sales, where their content does not show it."
    )

    @field_validator("*", mode="before")
    @classmethod
    def _blank_means_absent(cls, value: Any) -> Any:
        return (value.strip() or None) if isinstance(value, str) else value

    @field_validator("as_of", mode="before")
    @classmethod
    def _no_timestamp(cls, value: Any) -> Any:
        """pydantic would take a bare number for seconds since 1970."""
        if value in (None, "") or isinstance(value, date) or re.match(r"\s*\d{4}-\d\d-\d\d", str(value)):
            return value
        raise invalid("Give the date as YYYY-MM-DD, such as 2025-12-31.")
