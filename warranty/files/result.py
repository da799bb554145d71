"""What the reader returns."""

from typing import Literal

from pydantic import Field

from warranty.files.options import Layout, Role
from warranty.schema.base import Double, Long, Output
from warranty.schema.explain import FieldError
from warranty.schema.finding import PLAIN, Remark
from warranty.schema.ledger import Ledger
from warranty.schema.life_data import LifeData


class FileWarning(Remark):
    """Something in the file that may change the answer."""

    code: str = Field(description="A stable name, such as check_reading. More may be added.")
    message: str = Field(description="What was found, and the parameter that changes it.")
    plain: str | None = Field(None, description=PLAIN)


class FileColumn(Output):
    """One column, and what it was read as."""

    table: Literal["file", "claims"] = Field(description="claims for the table of claims beside the sales; else file.")
    name: str = Field(description="Its header. Empty if it has none.")
    letter: str = Field(description="Its letter, by which a parameter can name it.")
    role: Role = Field(description="What it was read as. The parameter ROLE_column gives a role to another, or none.")
    used_as: str | None = Field(
        None,
        description="Its role where only the ledger uses it, and role says ignored: booked, mode, currency, "
        "claim_status, claim_built, built, family or cover. More may be added.",
    )
    sheet: str | None = Field(None, description="In a workbook: the name of its sheet.")
    first_cells: list[str] = Field(description="Its cells in the table's first five rows, as text.")


class Reading(Output):
    """What the whole file and each of its products have in common."""

    data: LifeData | None = Field(None, description="Ready to be the data block of a study. Absent with an error.")
    notes: list[str] = Field(description="Which columns were read as what, how many rows, and what was left out.")
    warnings: list[FileWarning] = Field(description="What to check before trusting the data.")
    time_unit: str | None = Field(
        None,
        description="The unit of the ages, where the file shows it: hours, days, weeks, months, quarters, years, "
        "or the file's own, such as km.",
    )
    units: Long | None = Field(None, description="Number of units in the data.")
    failed_units: Long | None = Field(None, description="Number of those units that failed.")
    mean_claim_cost: Double | None = Field(
        None, description="The mean cost of a claim, repeats included, in the file's currency."
    )
    claims_per_failed_unit: Double | None = Field(
        None, description="Number of claims, repeats included, for each unit that had any."
    )


class ProductReading(Reading):
    """One product's own rows of the file."""

    product: str = Field(description="The product's name.")
    error_code: str | None = Field(None, description="Why this product has no data, such as bad_cell.")
    error: str | None = Field(None, description="With error_code: the cause and the cure.")
    errors: list[FieldError] | None = Field(None, description="With error_code: each cell to change.")


_AS_OF = "The last day that the records cover, as YYYY-MM-DD: the one given, or else the file's own."
_LEDGER = "Every product's sales and claims with their dates, as a close takes them."


class _Answer(Output):
    layout: Layout = Field(description="The shape that the file was read as.")
    columns: list[FileColumn] = Field(description="Every column, with its role.")
    products: list[str] | None = Field(None, description="The names of all the file's products, sorted.")
    sales_file: str | None = Field(None, description="Of two files, the one that has the sales: first or second.")
    returns_begin_at_shipment: bool = Field(
        description="Whether the data is cohorts whose first returns are in the period of shipment itself, "
        "of which a unit serves only a part."
    )

    def to_json(self) -> bytes:
        """Compact, so that 500,000 rows of life data can be posted in 64 MB."""
        return self.model_dump_json(exclude_defaults=True, exclude_none=True).encode()


class LedgerFile(_Answer):
    """The sales and claims in a file, and how the file was understood."""

    ledger: Ledger = Field(description=_LEDGER)
    as_of: str = Field(description=_AS_OF)
    notes: list[str] = Field(description="Which columns were read as what, how many rows, and what was left out.")
    warnings: list[FileWarning] = Field(description="What to check before trusting the ledger.")


class LifeDataFile(_Answer, Reading):
    """The life data in a file, and how the file was understood."""

    data: LifeData = Field(description="Ready to be the data block of a study's request.")
    dated: bool = Field(description="Whether the ages were worked out from dates or calendar periods.")
    from_claims: bool = Field(
        description="Whether the failures are returns or claims, which stop when cover ends. If so, give covered_until."
    )
    product: str | None = Field(None, description="The product's name, where the data is that of one.")
    groups: list[ProductReading] | None = Field(None, description="With by_product: each product's own reading.")
    ledger: Ledger | None = Field(None, description=f"{_LEDGER} Absent where the file has no calendar.")
    as_of: str | None = Field(None, description=f"With ledger. {_AS_OF}")
