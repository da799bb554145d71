"""The errors that name a cause and a cure."""

from typing import Self

from warranty.text.doors import Door, for_people
from warranty.text.findings import Found, worded


class Refusal(Exception):
    """`code` is stable. `detail` names the cause and the cure, and `plain` does so without the names of fields."""

    def __init__(self, code: str, detail: Found | str) -> None:
        super().__init__(code, worded(detail))
        self.code = code
        self.said = detail
        self.detail = worded(detail)
        self.plain = worded(detail, for_people)

    @classmethod
    def of(cls, found: Found) -> Self:
        return cls(found.code, found)

    def words(self, door: Door) -> str:
        return worded(self.said, door)

    def __str__(self) -> str:
        return self.detail


class StudyError(Refusal):
    """A study that has no answer."""
