"""A finding as it is stored with a study or a close."""

from typing import Annotated

from pydantic import Field

from warranty.schema.base import Input, Label

MOST_FINDINGS = 2_000


class Finding(Input):
    """A doubt, or a default that was applied. It is shown with the answer, and changes no figure."""

    code: Label = Field(description="A stable name, such as check_reading. That of every default is assumed.")
    message: Annotated[str, Field(max_length=5_000)] = Field(description="What was found or assumed, in plain words.")
    about: Label | None = Field(None, description="The figure or the column that it concerns.")
    product: Label | None = Field(None, description="The product that it concerns. If absent, all of them.")
