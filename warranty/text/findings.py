"""Doubts, defaults, refusals and warnings as data, and the one way in which they become sentences.

A `Kind` is declared once, at the top level of a module of this package. Its text is a format string with more marks:

    {@as_of}, {@policy.step}, {@cost_column=none}   an input, perhaps with a value, as the reader's door names it
    << Give {@product}.| Split the file.>>          the first part whose inputs the door has, or else nothing
    <<json: That is {@data.test_plan}.>>            a part for one kind of reader: json:, flags: or people:

Values are never parsed, so a user's text stays text.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from numbers import Number
from string import Formatter
from typing import NamedTuple

from warranty.text.doors import Door, in_json

_CHOICE = re.compile(r"<<(.*?)>>", re.DOTALL)
_READER = re.compile(r"(?:(json|flags|people):)?")


class Named(NamedTuple):
    """A value that is an input's name, for a text that serves several inputs."""

    name: str
    value: str = ""


@dataclass(frozen=True)
class Kind:
    code: str
    # What is wrong, or what was assumed, and the cure.
    text: str

    def __call__(self, *, about: str | None = None, product: str | None = None, **values: object) -> "Found":
        """`about` is the figure, option or column that it concerns. Like `product`, it can stand in the text."""
        # Anything else is written now, since it may be large, and a finding passes between processes.
        kept = (Named, Found, str, Number, date)
        return Found(self, {k: v if isinstance(v, kept) else str(v) for k, v in values.items()}, about, product)


@dataclass(frozen=True)
class Found:
    kind: Kind
    # Each may itself be `Named`, or `Found`.
    values: Mapping[str, object]
    about: str | None = None
    product: str | None = None
    # Its words for JSON are for this door, which a route with few inputs narrows.
    json_door: Door = in_json

    @property
    def code(self) -> str:
        return self.kind.code

    def words(self, door: Door | None = None) -> str:
        text, door = "", door or self.json_door
        for piece in self._pieces(door):
            if isinstance(piece, str):
                text += piece
                continue
            name = door.write(*piece)
            is_label = door.reader == "people" or not door.has(piece.name)
            text += sentence(name) if is_label and text.rstrip()[-1:] in ".?" else name
        return text.strip()

    def _pieces(self, door: Door) -> Iterator[str | Named]:
        for place, part in enumerate(_CHOICE.split(self.kind.text)):
            yield from self._chosen(part, door) if place % 2 else self._filled(part, door)

    def _chosen(self, parts: str, door: Door) -> list[str | Named]:
        for part in parts.split("|"):
            mark = _READER.match(part)
            if mark and mark[1] in (None, door.reader):
                pieces = list(self._filled(part[mark.end() :], door))
                if all(door.has(piece.name) for piece in pieces if isinstance(piece, Named)):
                    return pieces
        return []

    def _filled(self, text: str, door: Door) -> Iterator[str | Named]:
        own = {"about": self.about, "product": self.product}
        for literal, name, spec, _ in Formatter().parse(text):
            yield literal
            if not name:
                continue
            value = (
                Named(*name[1:].split("=", 1)) if name.startswith("@") else (own if name in own else self.values)[name]
            )
            if isinstance(value, Found):
                yield from value._pieces(door)
            else:
                yield value if isinstance(value, Named) else format(value, spec or "")


# What came as JSON has only these two wordings left.
AS_RECEIVED = Kind("", "<<json:{written}|{plain}>>")


def joined(parts: Iterable[object], separator: str = " ", code: str = "") -> Found:
    """Several findings, names or plain texts as one."""
    values = {f"part{place}": part for place, part in enumerate(parts)}
    return Kind(code, separator.join(f"{{{name}}}" for name in values))(about=None, product=None, **values)


def worded(said: Found | str, door: Door | None = None) -> str:
    """A text that names no input is the same at every door."""
    return said if isinstance(said, str) else said.words(door)


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]
