"""Doubts, defaults, refusals and warnings as data, and the one way in which they become sentences.

A `Kind` is declared once, at the top of a module of this package. Its text is a format string, in which `{@as_of}`
names an input. Each door writes that name as its own reader knows it: as_of, --as-of, or "the as-of date". Values are
never parsed, so a user's text stays text.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from string import Formatter
from typing import Any, NamedTuple

from warranty.schema.finding import Finding
from warranty.text.labels import LABELS

# Writes an input's name for one kind of reader.
Door = Callable[[str], str]


def in_json(name: str) -> str:
    return name


def as_flag(name: str) -> str:
    return "--" + name.rpartition(".")[2].replace("_", "-")


def for_people(name: str) -> str:
    return LABELS[name.rpartition(".")[2]]


class Named(NamedTuple):
    """A value that is the name of an input, for a text that serves several."""

    name: str


@dataclass(frozen=True)
class Kind:
    code: str
    # What is wrong, or what was assumed, and the cure.
    text: str

    def __call__(self, *, about: str | None = None, product: str | None = None, **values: object) -> "Found":
        return Found(self, values, about, product)


@dataclass(frozen=True)
class Found:
    kind: Kind
    # Each may itself be `Named`, or `Found`.
    values: Mapping[str, object]
    about: str | None = None
    product: str | None = None

    @property
    def code(self) -> str:
        return self.kind.code

    def words(self, door: Door = in_json) -> str:
        return _Writer(door).vformat(self.kind.text, (), self.values)

    def stored(self) -> Finding:
        return Finding(code=self.code, message=self.words(for_people), about=self.about, product=self.product)


class _Writer(Formatter):
    def __init__(self, door: Door) -> None:
        self._door = door

    def get_field(self, field_name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> tuple[object, str]:
        value = Named(field_name[1:]) if field_name.startswith("@") else kwargs[field_name]
        if isinstance(value, Named):
            return self._door(value.name), field_name
        return value.words(self._door) if isinstance(value, Found) else value, field_name
