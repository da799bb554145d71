"""The units that ages come in, and the conversion among those of time."""

from typing import Any

from warranty.files.cells.words import words_of

# In days, as are the lengths.
MONTH = 365.25 / 12
_LENGTHS = {
    "seconds": 1 / 86_400,
    "minutes": 1 / 1440,
    "hours": 1 / 24,
    "days": 1.0,
    "weeks": 7.0,
    "months": MONTH,
    "quarters": 3 * MONTH,
    "years": 12 * MONTH,
}
_SPELLINGS = {
    "seconds": "sec secs second seconds",
    "minutes": "mins minute minutes",
    "hours": "h hr hrs hour hours std stunden betriebsstunden heures horas ore uren poh",
    "days": "d day days tage jours dias giorni dagen betriebstage einsatztage",
    "weeks": "wk wks week weeks wochen semaines semanas",
    "months": "mo mos month months mis monat monate betriebsmonate einsatzmonate mois meses mesi",
    "quarters": "quarter quarters",
    "years": "yr yrs year years jahr jahre ans anos",
    "km": "km kms kilometer kilometre kilometers kilometres",
    "miles": "mi mile miles",
    "cycles": "cycle cycles zyklen ciclos",
    "revolutions": "revs revolutions",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
# With one of these, "hours" are not hours.
_SCALES = frozenset(
    {"k", "kilo", "mega", "hundred", "hundreds", "thousand", "thousands", "million", "millions", "mio", "tsd", "log"}
    | {"ln", "per", "10", "100", "1000", "000", "103", "106"}
)


def unit_named(label: str | None) -> str | None:
    """The usual name of a unit, such as hours for Hrs. None for any other label."""
    words = words_of(label or "")
    return _UNITS.get(words[0]) if len(words) == 1 else None


def unit_in(header: str) -> str | None:
    """The one unit that a header names. One with a prefix, such as kilocycles, is a unit of its own."""
    words = words_of(header)
    units = {_UNITS[word] for word in words if word in _UNITS}
    units |= {word for word in words if word[:4] in ("kilo", "mega") and word[4:] in _UNITS and word not in _UNITS}
    return units.pop() if len(units) == 1 and _SCALES.isdisjoint(words) else None


def days_in(unit: str | None) -> float | None:
    return _LENGTHS.get(unit or "")


def converted(block: dict[str, Any], unit: str, wanted: str) -> dict[str, Any] | None:
    """A `data` block in the other unit. None if the two do not convert."""
    if unit == wanted:
        return block
    if unit not in _LENGTHS or wanted not in _LENGTHS:
        return None

    def scaled(age: float) -> float:
        return age * _LENGTHS[unit] / _LENGTHS[wanted]

    if block.get("cohorts"):
        return block | {"period_length": scaled(block.get("period_length", 1))}
    observations = [
        seen | {name: scaled(seen[name]) for name in ("time", "after", "entered") if seen.get(name)}
        for seen in block.get("observations", ())
    ]
    singles = {name: list(map(scaled, block.get(name, ()))) for name in ("failures", "suspensions")}
    return block | singles | {"observations": observations}
