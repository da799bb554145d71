"""Finds the column of serial numbers, and whether rows that share one are a unit's claims or lives of their own."""

from collections import defaultdict
from itertools import pairwise

from warranty.files.cells.values import rough_number, split_unit
from warranty.files.cells.words import Status, identity_of, is_absent, key_of, vocabulary
from warranty.files.errors import quoted
from warranty.files.findings import Findings
from warranty.files.mapping.model import Mapping
from warranty.files.mapping.signs import is_claim_number, is_serial, names_a_unit
from warranty.files.tables.table import Column

_BETWEEN = vocabulary("between tbf gap interarrival inter interval previous last")

# An age, and whether the unit failed at it.
Event = tuple[float, bool]


def find_serial(mapping: Mapping) -> Column | None:
    if mapping.named.settles("serial"):
        return mapping.named["serial"]
    found = [c for c in mapping.free() if names_a_unit(c) and c.sample and not c.holds_dates and not _holds_units(c)]
    return min(found, key=lambda column: (not is_serial(column), column.words == {"id"}), default=None)


def _holds_units(column: Column) -> bool:
    """The column "unit" may say hours, or pcs."""
    return column.words == {"unit"} and len(column.keys) == 1 and next(iter(column.keys)).isalpha()


def repeated_rows(mapping: Mapping, serial: Column) -> list[list[int]]:
    """The indexes of the rows that share a serial number, within their product."""
    names = {cell: identity_of(cell) for cell in set(serial.cells) if not is_absent(cell)}
    if len(set(names.values())) == len(serial.cells):
        return []
    product, rows = mapping.get("product"), defaultdict(list)
    for index, cell in enumerate(serial.cells):
        if cell in names:
            rows[names[cell], product and identity_of(product.cells[index])].append(index)
    return [indexes for indexes in rows.values() if len(indexes) > 1]


def propose_serial(mapping: Mapping, findings: Findings) -> None:
    """For a table of ages."""
    serial = find_serial(mapping)
    if not serial:
        return
    repeats = [] if mapping.named["serial"] else repeated_rows(mapping, serial)
    if not repeats:
        mapping.assign("serial", serial)
        return
    one_unit = _are_one_units_events(mapping, serial, repeats)
    found = f"{serial} repeats, as with {quoted(serial.cells[repeats[0][0]])}."
    if one_unit:
        mapping.assign("serial", serial)
    elif one_unit is None:
        findings.doubt(
            f"{found} Each row was read as a life of its own. If the ages all run from when the unit was new, "
            f"give it as {findings.spelt('serial_column')}, and only its first failure counts."
        )
    else:
        findings.notes.append(f"{found} Each row was read as a life of its own, as times between failures are.")


def _are_one_units_events(mapping: Mapping, serial: Column, repeats: list[list[int]]) -> bool | None:
    """True if the ages run from new, False if each row is a life, and None if the file does not show."""
    time = mapping["time"]
    if time.words & _BETWEEN and not mapping.get("upper"):
        return False
    events = _events(mapping)
    histories = [[events[index] for index in indexes] for indexes in repeats]
    survivals = [[age for age, failed in history if not failed] for history in histories]
    rising = all(a <= b for history in histories for (a, _), (b, _) in pairwise(history))
    sorted_file = all(a <= b for (a, _), (b, _) in pairwise(events))
    sure = is_serial(serial) or "id" in serial.words
    counted = (count := mapping.get("count")) is not None and not count.keys <= {"0", "1"}
    if any(len(ages) > 1 for ages in survivals):
        # Either a unit was looked at again and again, or the column names a rig or a site.
        return (
            None
            if sure and (counted or not rising)
            else rising and not counted and (sure or bool(mapping.get("entry")))
        )
    if ends := [(ages[0], max(history)[0]) for ages, history in zip(survivals, histories, strict=True) if ages]:
        return all(end == oldest for end, oldest in ends) and (True if sure or not sorted_file else None)
    if counted or (sorted_file and not sure):
        return None
    if rising or any(map(is_claim_number, mapping.table.columns)):
        return True
    in_blocks = all(indexes[-1] - indexes[0] == len(indexes) - 1 for indexes in repeats)
    if in_blocks:
        falling = all(a >= b for history in histories for (a, _), (b, _) in pairwise(history))
        return None if falling else False
    # With survivors that have no failure, the rows are a fleet and its claims, in no order.
    return sure and (None if all(failed for _, failed in events) else True)


def _events(mapping: Mapping) -> list[Event]:
    time, upper, status = mapping["time"], mapping.get("upper"), mapping.get("status")
    ages = {cell: rough_number(split_unit(cell)[0]) or 0.0 for cell in set(time.cells)}
    if status:
        meanings = mapping.meanings
        lives = {
            cell: is_absent(cell)
            if meanings is None
            else meanings.get(key_of(cell), Status.SUSPENDED) is Status.SUSPENDED
            for cell in set(status.cells)
        }
        failed = [not lives[cell] for cell in status.cells]
    else:
        failed = [rough_number(cell) is not None for cell in (upper or time).cells]
    return [(ages[cell], state) for cell, state in zip(time.cells, failed, strict=True)]
