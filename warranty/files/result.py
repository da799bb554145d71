"""What the reader returns."""

from pydantic import Field

from warranty.schema.base import Output
from warranty.schema.life_data import LifeData


class LifeDataFile(Output):
    """The life data in a file, and how the file was understood."""

    data: LifeData = Field(description="Ready to be the data block of a study's request.")
    notes: list[str] = Field(description="Which columns were read as what, how many rows, and what was left out.")

    def to_json(self) -> bytes:
        """At most 106 bytes a row of life data, so 500,000 rows can be posted in 64 MB."""
        return self.model_dump_json(exclude_defaults=True, exclude_none=True).encode()
