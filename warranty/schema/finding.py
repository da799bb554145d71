"""Findings as they stand in requests and answers."""

from collections.abc import Iterable
from typing import Annotated, Any, Self

from pydantic import Field, PrivateAttr

from warranty.schema.base import Input, Label, Output
from warranty.text.doors import Door, for_people
from warranty.text.findings import AS_RECEIVED, Found, worded
from warranty.text.wording import printable

MOST_FINDINGS = 2_000
_LONGEST_MESSAGE, _LONGEST_LABEL = 5_000, 200
# The code of every default.
ASSUMED = "assumed"
PLAIN = "The same without the names of fields, to show to people."


class Finding(Input):
    """A doubt, or a default that was applied. It is shown with the answer, and changes no figure."""

    code: Label = Field(description="A stable name, such as check_reading. That of every default is assumed.")
    message: Annotated[str, Field(max_length=_LONGEST_MESSAGE)] = Field(
        description="What was found or assumed, in plain words."
    )
    about: Label | None = Field(None, description="The figure or the column that it concerns.")
    product: Label | None = Field(None, description="The product that it concerns. If absent, all of them.")

    @classmethod
    def of(cls, found: Found) -> Self:
        return cls(
            code=found.code,
            message=found.words(for_people)[:_LONGEST_MESSAGE],
            about=found.about and found.about[:_LONGEST_LABEL],
            product=found.product and found.product[:_LONGEST_LABEL],
        )


def doubts_in(findings: Iterable[Finding]) -> list[str]:
    return [printable(finding.message) for finding in findings if finding.code != ASSUMED]


def defaults_in(findings: Iterable[Finding]) -> list[str]:
    return [printable(finding.message) for finding in findings if finding.code == ASSUMED]


class Worded(Output):
    """A part of an answer that holds a finding's words for JSON and for people, and can word it for any other door."""

    _found: Found | None = PrivateAttr(None)

    @classmethod
    def _saying(cls, said: Found | str, under: str, **fields: Any) -> Self:
        found = said if isinstance(said, Found) else None
        made = cls(**{under: worded(said), "plain": found and found.words(for_people)}, **fields)
        made._found = found
        return made

    @property
    def said(self) -> Found | str:
        fields = vars(self)
        written: str = fields.get("message") or fields.get("detail", "")
        return self._found or (AS_RECEIVED(written=written, plain=fields["plain"]) if fields["plain"] else written)

    def words(self, door: Door) -> str:
        return worded(self.said, door)

    def __eq__(self, other: object) -> bool:
        """By its fields alone, so that it equals its own copy from JSON."""
        return type(other) is type(self) and vars(other) == vars(self)


class Remark(Worded):
    """What every kind of warning has."""

    code: str
    message: str
    plain: str | None = None

    @classmethod
    def of(cls, found: Found, **fields: Any) -> Self:
        return cls._saying(found, "message", code=found.code, **fields)

    def stored(self) -> Finding:
        """The same whether it was made here or came as JSON."""
        return Finding(code=self.code[:_LONGEST_LABEL], message=self.words(for_people)[:_LONGEST_MESSAGE])
