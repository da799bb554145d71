"""How each kind of reader names an input: as_of in JSON and Python, --as-of in a command, and in words for people."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

from warranty.text.inputs import LABELS, given_as

Reader = Literal["json", "flags", "people"]


@dataclass(frozen=True)
class Door:
    reader: Reader
    # The inputs that it has, each with its own name for it. None for all that its reader can have.
    inputs: Mapping[str, str] | None = None

    def having(self, names: Iterable[str], **renamed: str) -> "Door":
        return Door(self.reader, {name: name for name in names} | renamed)

    def has(self, path: str) -> bool:
        if self.inputs is None:
            return self.reader == "json" or given_as(path) in LABELS
        return given_as(path) in self.inputs

    def write(self, path: str, value: str = "") -> str:
        """An input that this door lacks is written as for people, so nobody is sent to a flag that is not there."""
        name = given_as(path)
        if self.reader == "people" or not self.has(path):
            label = LABELS.get(name) or "the " + name.replace("_", " ")
            return f"“{value}” for {label}" if value else label
        own = self.inputs[name] if self.inputs else None
        if self.reader == "flags":
            return f"{flag_of(own or name)} {value}".rstrip()
        return (own or path) + f"={value}" * bool(value)


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


in_json = Door("json")
as_flag = Door("flags")
for_people = Door("people")
