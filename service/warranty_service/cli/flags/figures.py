"""The flags for a person's figures, and how their text is read."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from warranty.text.doors import flag_of
from warranty.text.inputs.figures import FIGURES, GROUP_TITLES, Figure, FigureKind
from warranty_service.cli.flags.table import Flag
from warranty_service.errors import CannotStart

_METAVARS: dict[FigureKind, str] = {
    "money": "AMOUNT",
    "time": "LENGTH",
    "share": "SHARE",
    "count": "COUNT",
    "number": "NUMBER",
    "text": "TEXT",
    "choice": "NAME",
    "counts": "N,N,…",
    "lag": "MEAN|SHARES",
}
_PERCENT = re.compile(r"\s*([-+]?\d{0,9}\.?\d{1,9})\s*%\s*")


def flags_for(figures: Mapping[str, Figure]) -> dict[str, Flag]:
    return {name: _flag(figure) for name, figure in figures.items()}


def _flag(figure: Figure) -> Flag:
    said = (figure.description, ", ".join(figure.choices), figure.example, figure.default)
    text = " ".join(
        f"{lead}{part}." for lead, part in zip(("", "One of ", "Such as ", "Default: "), said, strict=True) if part
    )
    return GROUP_TITLES[figure.group], ":".join(figure.parts).upper() or _METAVARS.get(figure.kind), text


def figures_in(flags: Mapping[str, str]) -> dict[str, Any]:
    """Numbers stay text, for validation to read."""
    figures = {name: _value(name, text) if name in FIGURES else text for name, text in flags.items()}
    if flags.get("covered_until", "").lower() == "none":
        figures |= {"covered_until": None, "no_cover_limit": True}
    return figures


def how_to_give(name: str) -> str:
    return f"Give {flag_of(name)} {_flag(FIGURES[name])[1]}, such as {FIGURES[name].example}."


def _value(name: str, text: str) -> Any:
    figure = FIGURES[name]
    if not figure.parts:
        return _read(figure.kind, text)
    if len(typed := text.split(":")) != len(figure.parts):
        raise CannotStart(f"{flag_of(name)} needs {len(figure.parts)} figures with colons between. {how_to_give(name)}")
    return {part: _read(kind, each) for (part, (_, kind)), each in zip(figure.parts.items(), typed, strict=True)}


def _read(kind: FigureKind, text: str) -> Any:
    if kind == "lag":
        return {"shares": list(map(_share, text.split(",")))} if "," in text else {"mean": text}
    if kind == "counts":
        return text.split(",")
    return _share(text) if kind == "share" else text


def _share(text: str) -> str:
    """In decimals, so that 0.7% is the same number as 0.007."""
    return str(Decimal(percent[1]) / 100) if (percent := _PERCENT.fullmatch(text)) else text
