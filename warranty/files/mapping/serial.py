"""Finds the column of serial numbers, and whether rows that share one are a unit's claims or lives of their own."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from operator import itemgetter

from warranty.files.cells.values import rough_number, split_unit
from warranty.files.cells.words import Status, identity_of, is_absent, key_of, vocabulary
from warranty.files.errors import FileRefused, quoted
from warranty.files.findings import Findings
from warranty.files.mapping.model import Mapping
from warranty.files.mapping.signs import is_claim_number, is_serial, names_a_unit
from warranty.files.tables.table import Column

_BETWEEN = vocabulary("between tbf gap interarrival inter interval previous last")
# Real records have slips. Times between failures rise, or end on their longest, about half of the time at most.
_NEARLY_ALL = 0.9
_FEWEST_READINGS = 6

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
    _check_is_no_log(mapping, serial, repeats, findings)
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


def _check_is_no_log(mapping: Mapping, serial: Column, repeats: list[list[int]], findings: Findings) -> None:
    """Ages of 1, 2, 3 for each unit, with no status, are a sensor's readings and not its failures."""
    if mapping.all("status", "upper") or max(map(len, repeats)) < _FEWEST_READINGS:
        return
    events = _events(mapping)
    steps = {events[later][0] - events[earlier][0] for indexes in repeats for earlier, later in pairwise(indexes)}
    if len(steps) == 1 and steps != {0}:
        raise FileRefused(
            "unknown_layout",
            f"Each {serial} has a row for every step of {mapping['time']}, as in a log of readings. Keep each unit's "
            f"last row, and add a status if some did not fail. If each row is a life, give "
            f"{findings.spelt('serial_column')}=none.",
        )


def _are_one_units_events(mapping: Mapping, serial: Column, repeats: list[list[int]]) -> bool | None:
    """True if the ages run from new, False if each row is a life, and None if the file does not show."""
    time = mapping["time"]
    if time.words & _BETWEEN and not mapping.get("upper"):
        return False
    events = _events(mapping)
    histories = [[events[index] for index in indexes] for indexes in repeats]
    steps = [later - earlier for history in histories for (earlier, _), (later, _) in pairwise(history)]
    rising, sorted_file = _nearly_all(step >= 0 for step in steps), events == sorted(events, key=itemgetter(0))
    sure = is_surely_a_unit(serial)
    counted = (count := mapping.get("count")) is not None and not count.keys <= {"0", "1"}
    survivals = [[age for age, failed in history if not failed] for history in histories]
    if not _nearly_all(len(ages) < 2 for ages in survivals):
        # Either a unit was looked at again and again, or the column names a rig or a site.
        if rising and not counted and (sure or mapping.get("entry")):
            return True
        fails_last = _nearly_all(not any(failed for _, failed in history[:-1]) for history in histories)
        return None if sure or (rising and fails_last and not counted) else False
    if ends := [max(ages) == max(history)[0] for ages, history in zip(survivals, histories, strict=True) if ages]:
        # A record that ends at the unit's oldest age.
        return _nearly_all(ends) and (True if sure or not sorted_file else None)
    if counted or (sorted_file and not sure):
        return None
    if rising or any(map(is_claim_number, mapping.table.columns)):
        return True
    # Survivors that never failed suggest a fleet with its claims, which may be in any order.
    of_a_fleet = sure and not all(failed for _, failed in events)
    if all(indexes[-1] - indexes[0] == len(indexes) - 1 for indexes in repeats):
        return None if of_a_fleet or all(step <= 0 for step in steps) else False
    return of_a_fleet or (None if sure else False)


def _nearly_all(truths: Iterable[bool]) -> bool:
    found = list(truths)
    return sum(found) >= _NEARLY_ALL * len(found)


def is_surely_a_unit(column: Column) -> bool:
    """Under "machine" or "engine" there may be a test rig, or a kind."""
    return is_serial(column) or "id" in column.words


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
