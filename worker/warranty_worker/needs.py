"""What a stored request needs of a release, so that releases can work side by side on one store.

A word is a field's path, such as study.economics.price, or a choice, such as study.objective=full_cost. A release's
vocabulary is every word in its schemas. A request needs the words that it uses, apart from defaults, which are not
stored. Both come from the models, so a new field or choice needs no entry anywhere.
"""

import hashlib
from collections.abc import Iterator, Sequence
from functools import cache
from importlib.resources import files
from typing import Any, Literal, NamedTuple, get_args, get_origin

from pydantic import BaseModel

from warranty_worker.kinds import KINDS, BatchHead

# The latest layout of a record. Raise it only for a change that needs cannot express.
FORMAT = 4


class Mark(NamedTuple):
    """What a record bears, to keep away a release that cannot use it."""

    format: int
    # The words that releases up to format 3 lack, with spaces between.
    needs: str


def parts_of(annotation: Any) -> Iterator[Any]:
    """The models and the choices in a type."""
    if get_origin(annotation) is Literal:
        yield from get_args(annotation)
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    else:
        for inner in get_args(annotation):
            yield from parts_of(inner)


def words_of(model: type[BaseModel], path: str) -> Iterator[str]:
    yield path
    for name, field in model.model_fields.items():
        yield f"{path}.{name}"
        for part in parts_of(field.annotation):
            yield from words_of(part, f"{path}.{name}") if isinstance(part, type) else [f"{path}.{name}={part}"]


def words_in(values: Sequence[Any], path: str) -> Iterator[str]:
    """Takes all the values at one path together, since a table may have a great many rows."""
    if not values:
        return
    if isinstance(values[0], list):
        yield from words_in([item for value in values for item in value], path)
    elif not isinstance(values[0], BaseModel):
        yield from (f"{path}={choice}" for choice in set(values))
    else:
        yield path
        for name, (default, has_parts) in _fields_of(type(values[0])).items():
            if said := [value for each in values if (value := getattr(each, name)) != default]:
                yield f"{path}.{name}"
                if has_parts:
                    yield from words_in(said, f"{path}.{name}")


@cache
def _fields_of(model: type[BaseModel]) -> dict[str, tuple[Any, bool]]:
    """Each field's default, and whether it holds a model or a choice."""
    return {
        name: (field.get_default(call_default_factory=True), bool(list(parts_of(field.annotation))))
        for name, field in model.model_fields.items()
    }


def _read_early_words() -> dict[str, int]:
    lines = (files(__package__) / "early_words.txt").read_text().splitlines()
    return {word: int(number) for number, word in (line.split() for line in lines if not line.startswith("#"))}


# The format in which each came. Those releases cannot say what they know, so it is written down, once and for all.
EARLY_WORDS = _read_early_words()
_MODELS = {name: kind.request for name, kind in KINDS.items()} | {"batch": BatchHead}
VOCABULARY = {word for name, model in _MODELS.items() for word in words_of(model, name)} - EARLY_WORDS.keys()
# Stands for the workers that have this vocabulary.
CREW = hashlib.sha256(" ".join(sorted(VOCABULARY)).encode()).hexdigest()[:12]


def mark_for(words: frozenset[str]) -> Mark:
    oldest_format = max(EARLY_WORDS.get(word, FORMAT) for word in words)
    return Mark(oldest_format, " ".join(sorted(words.difference(EARLY_WORDS))))
