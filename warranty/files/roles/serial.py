"""Finds the column that names the unit, and whether rows that share one are its events or lives of their own."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from warranty.files.cells.headings import Heading
from warranty.files.cells.text import quoted
from warranty.files.cells.values import rough_number, split_unit
from warranty.files.cells.words import Status
from warranty.files.columns.dates import rough_times
from warranty.files.columns.status import read_statuses
from warranty.files.errors import FileRefused
from warranty.files.keys import grouped
from warranty.files.roles import rules
from warranty.files.roles import signs as s
from warranty.files.roles.mapping import Mapping
from warranty.files.roles.signs import headed, says
from warranty.files.table import Column
from warranty.numerics.arrays import Flags, Floats, Ints
from warranty.text import bad_files as bad
from warranty.text import reading as say

# Real records have slips. Times between failures rise, or end on their longest, about half of the time at most.
_NEARLY_ALL = 0.9
_FEWEST_READINGS = 6
_FEWEST_IN_A_LOG = 3
_MOST_EVENTS = 6
# Under "machine" or "engine" there may be a test rig, or a kind.
_surely_a_unit = s.serial | says("id")
_between_failures = says("between tbf gap interarrival inter interval previous last")
_since_new = says("since cumulative odometer") | says("in") & says("service")


def key_of_a_log(mapping: Mapping) -> Column | None:
    """Under any header: a column whose every value has one closing row, and has it at its greatest age."""
    status = mapping.get("status")
    if not status or len(status.values) > _MOST_EVENTS or "serial" in mapping.given or mapping.find(rules.SERIAL):
        return None
    ages, failed = _events(mapping)
    closing = [~failed] if not failed.all() and failed.any() else [status.codes == n for n in range(len(status.values))]
    # Under a header such as rig or batch, only a word such as End tells a unit from a group on test.
    may_be_key = s.anything if status.keys & s.ENDS else s.unknown | headed(Heading.IDENTIFIER)
    for column in (may_be_key & ~s.flags & ~s.blanks).among(mapping.free()):
        units, oldest = len(column.values), np.zeros(len(column.values))
        if units < _FEWEST_IN_A_LOG or (np.bincount(column.codes) > 1).sum() < 2:
            continue
        np.maximum.at(oldest, column.codes, ages)
        for closes in closing:
            own = column.codes[closes]
            if _nearly_all(np.bincount(own, minlength=units) == 1) and _nearly_all(ages[closes] == oldest[own]):
                return column
    return None


def propose_serial_of_ages(mapping: Mapping) -> None:
    serial = next(iter(mapping.find(rules.SERIAL)), None)
    repeats = _repeated_rows(mapping, serial) if serial and not mapping.named("serial") else []
    if not serial or not repeats:
        mapping.assign("serial", serial)
        return
    ages, failed = _events(mapping)
    steps = np.concatenate([np.diff(ages[rows]) for rows in repeats])
    # Ages of 1, 2, 3 for each unit, with no status, are a sensor's readings and not its failures.
    is_long = max(map(len, repeats)) >= _FEWEST_READINGS
    if is_long and not mapping.all("status", "upper") and steps[0] and (steps == steps[0]).all():
        raise FileRefused.of(bad.LOG_OF_READINGS(column=serial, time=mapping["time"]))
    one_unit, example = _are_one_units_events(mapping, serial, repeats, steps), quoted(serial.cell(repeats[0][0]))
    if one_unit:
        mapping.assign("serial", serial)
    elif one_unit is False:
        mapping.findings.add(say.EACH_A_LIFE(column=serial, example=example))
    elif _surely_a_unit(serial) and not failed.all() and all(failed[rows].all() for rows in repeats):
        # Times between failures would end on a time that is still running, as those of the other units do.
        mapping.ask("serial", [serial], question=say.LIVES_OR_EVENTS(column=serial, example=example))
    else:
        mapping.doubt(say.MAYBE_EACH_A_LIFE, "serial", serial, example=example)


def _are_one_units_events(mapping: Mapping, serial: Column, repeats: list[Ints], steps: Floats) -> bool | None:
    """True if the ages run from new, False if each row is a life, and None if the file does not show."""
    if _between_failures(mapping["time"]) and not mapping.get("upper"):
        return False
    (ages, failed), sure = _events(mapping), _surely_a_unit(serial)
    rising, is_sorted = _nearly_all(steps >= 0), bool((np.diff(ages) >= 0).all())
    counted = (count := mapping.get("count")) is not None and not count.keys <= {"0", "1"}
    survivals = [ages[rows][~failed[rows]] for rows in repeats]
    if not _nearly_all(len(own) < 2 for own in survivals):
        # Either a unit was looked at again and again, or the column names a rig or a site.
        if rising and not counted and (sure or mapping.get("entry")):
            return True
        fails_last = _nearly_all(not failed[rows[:-1]].any() for rows in repeats)
        return None if sure or (rising and fails_last and not counted) else False
    if ends := [own.max() == ages[rows].max() for own, rows in zip(survivals, repeats, strict=True) if len(own)]:
        # A record that ends at the unit's oldest age.
        return _nearly_all(ends) and (True if sure or not is_sorted else None)
    if counted or (is_sorted and not sure):
        return None
    if rising or _since_new(mapping["time"]) or s.claim_number.among(mapping.table.columns):
        return True
    # Survivors that never failed suggest a fleet with its claims, which may be in any order.
    of_a_fleet = sure and not failed.all()
    if all(rows[-1] - rows[0] == len(rows) - 1 for rows in repeats):
        return None if of_a_fleet or (steps <= 0).all() else False
    return True if of_a_fleet else None if sure else False


def propose_serial_of_dates(mapping: Mapping) -> None:
    """Rows with one serial and one start are a unit's claims. With another start, each is a life."""
    if not (serial := next(iter(mapping.find(rules.SERIAL)), None)):
        return
    repeats, start, count = _repeated_rows(mapping, serial), mapping["start"], mapping.get("count")
    if repeats and count and count.keys != {"1"} and not mapping.named("serial"):
        if s.serial(serial):
            mapping.doubt(say.REPEATS_COUNTED, "serial", serial, count=count)
        return
    # Under "engine", V6 is sold on many days, and the engine 1042 on one.
    resold = sum(len(rows) for rows in repeats if len(set(start.codes[rows])) > 2)
    if not (mapping.named("serial") or _surely_a_unit(serial)) and 2 * resold > len(serial.codes):
        return
    mapping.assign("serial", serial)
    if repeats:
        mapping.findings.add(say.ONE_UNIT(column=serial, start=start))
        began, ended = (rough_times(mapping[role], mapping.date_order) for role in ("start", "end"))
        spans = (sorted({began[row]: row for row in rows}.items()) for rows in repeats)
        twice = [b for own in spans for (_, a), (day, b) in pairwise(own) if not ended[a] or day < ended[a]]
        mapping.findings.tell(say.SOLD_AGAIN, serial, np.array(twice, int))


def _repeated_rows(mapping: Mapping, serial: Column) -> list[Ints]:
    """The indexes of the rows that share a serial number, within their product."""
    units, _ = grouped(serial.ids, *(column.ids for column in mapping.all("product")))
    rows = np.flatnonzero((np.bincount(units)[units] > 1) & (serial.ids >= 0))
    rows = rows[np.argsort(units[rows], kind="stable")]
    return np.split(rows, np.flatnonzero(np.diff(units[rows])) + 1) if len(rows) else []


def _events(mapping: Mapping) -> tuple[Floats, Flags]:
    """Each row's age, and whether it is a failure."""
    time, status = mapping["time"], mapping.get("status")
    ages = time.map(lambda cell: rough_number(split_unit(cell)[0]) or 0.0, float)
    if not status:
        return ages, ~np.isnan((mapping.get("upper") or time).rough_numbers)
    return ages, ~np.isin(read_statuses(status, mapping.meanings, mapping.findings.fresh()), (0, Status.SUSPENDED))


def _nearly_all(truths: Iterable[object]) -> bool:
    found = list(map(bool, truths))
    return sum(found) >= _NEARLY_ALL * len(found)
