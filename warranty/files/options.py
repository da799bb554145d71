"""What a caller can say to settle a file that reads in two ways."""

import re
from datetime import date
from typing import Any, Literal

from pydantic import Field, field_validator

from warranty.schema.base import Input, Label, invalid

DecimalMark = Literal["point", "comma"]
DateOrder = Literal["dmy", "mdy"]


class ReadOptions(Input):
    """None is needed for a file that reads in one way. A column is given by its header, letter or number from 1."""

    time_column: Label | None = Field(
        None, description="The column of ages. In a file of dates, the column of the day that service began."
    )
    status_column: Label | None = Field(
        None,
        description="The column that tells failures from survivors, or none if no column does. "
        "In a file of dates, it may be the column of the day of return.",
    )
    count_column: Label | None = Field(
        None,
        description="The column of the number of units in each row, or none if each row is one unit. "
        "In a shipments-and-returns chart, the column of units shipped.",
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
