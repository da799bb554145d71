"""The one error of the reader, and the way to quote a user's text in it."""

from collections.abc import Iterable, Sequence
from itertools import islice

from warranty.schema.explain import FieldError


class FileRefused(Exception):
    """A file that was not read. `code` is stable; `errors` point at each parameter or cell to change."""

    def __init__(self, code: str, detail: str, errors: Sequence[FieldError] = ()) -> None:
        super().__init__(code, detail, list(errors))
        self.code = code
        self.detail = detail
        self.errors = list(errors)

    def __str__(self) -> str:
        return self.detail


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
