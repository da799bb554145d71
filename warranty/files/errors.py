"""The one error of the reader, and the way to quote a user's text in it."""

from collections.abc import Iterable
from itertools import islice

from warranty.schema.explain import FieldError, InputError


class FileRefused(InputError):
    """A file that was not read. `code` is stable; `errors` point at each parameter or cell to change."""


def refused_at(code: str, pointer: str, detail: str) -> FileRefused:
    return FileRefused(code, detail, [FieldError(pointer=pointer, detail=detail)])


def printable(value: object, longest: int = 60) -> str:
    text = f"{value:.15g}" if isinstance(value, float) else str(value)
    shown = "".join(letter if letter.isprintable() else " " for letter in text[:longest])
    return shown + "…" * (len(text) > longest)


def quoted(value: object) -> str:
    return f"'{printable(value)}'"


def listed(items: Iterable[object], most: int = 8) -> str:
    first = [str(item) for item in islice(items, most + 1)]
    return ", ".join(first[:most]) + ", …" * (len(first) > most)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
