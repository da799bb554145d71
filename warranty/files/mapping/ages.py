"""Proposes the layouts that give ages: one column of them, two bounds, or failures beside survivors."""

from warranty.files.cells.values import rough_number
from warranty.files.cells.words import SURVIVOR_WORDS, Status
from warranty.files.columns.numbers import find_mark
from warranty.files.columns.status import find_meanings, read_statuses
from warranty.files.errors import FileRefused, listed
from warranty.files.findings import Findings
from warranty.files.mapping.count import find_count
from warranty.files.mapping.model import Mapping
from warranty.files.mapping.serial import propose_serial
from warranty.files.mapping.signs import counts_claims, is_claim_status, is_entry, is_other_status, look_like_dates
from warranty.files.mapping.status import check_no_status_missed, find_status, is_headed_as_status
from warranty.files.mapping.time import find_time, headed_as_time, may_count_units, time_unit_of
from warranty.files.tables.headings import FAILED, SERIALS, SURVIVED, Heading, names_a_time
from warranty.files.tables.table import Column

# Such a lower bound is the last look before the age in the other column, whatever was found then.
LAST_SEEN = {"after", "last"}
# Unlike start and stop, these are never the ages between which a unit was watched.
_PLAIN_BOUNDS = {"lower", "low", "left", "lb", "upper", "high", "right", "ub"}


def propose_ages(mapping: Mapping, findings: Findings) -> bool:
    named, table = mapping.named, mapping.table
    time = named["time"] or find_time(table, [c for c in mapping.free() if not is_entry(c)] or mapping.free(), findings)
    mapping.assign("time", time)
    findings.notes.append(f"Read {time} as the age.")
    _propose_entry(mapping, time, findings)
    status = _propose_status(mapping, findings)
    if not status:
        check_no_status_missed(mapping.free(), time, named, findings)
        _check_title(mapping, findings)
        state = Status.SUSPENDED if time.heading is Heading.SURVIVED else Status.FAILED
        findings.notes.append(f"No column gives a status, so every unit was read as {state.value}.")
    _propose_the_rest(mapping, findings)
    _check_flag_is_no_count(mapping, findings)
    _check_is_no_life_table(mapping)
    return True


def propose_bounds(mapping: Mapping, findings: Findings) -> bool:
    if not (bounds := _find_bounds(mapping)):
        return False
    (lower, upper), named = bounds, mapping.named
    mapping.assign("time", lower)
    mapping.assign("upper", upper)
    times = [column for column in headed_as_time(mapping.free()) if column.holds_numbers and not is_entry(column)]
    if times and not named["time"] and not named["upper"]:
        findings.ask(
            "time_column",
            f"The ages may be in {listed(times)}, or between {lower} and {upper}. "
            f"Give {findings.spelt('time_column')}; either bound stands for both.",
            [*times, lower],
        )
    status = _propose_status(mapping, findings)
    if status and _is_span_under_watch(mapping, findings):
        mapping.layout = "ages"
        mapping.assign("entry", lower)
        mapping.assign("time", upper)
        (findings.notes.append if lower.keys == {"0"} else findings.doubt)(
            f"{lower} was read as the age at which each unit came under watch, and {upper} as its age at the end. "
            f"If so, give it as {findings.spelt('entry_column')}. If the unit was new then, give the difference."
        )
    else:
        findings.notes.append(f"Read {lower} and {upper} as the bounds of each unit's life.")
        _propose_entry(mapping, lower, findings)
    _propose_the_rest(mapping, findings)
    if not status:
        # Where empty bounds mark the survivors, a remark or a failure mode adds nothing.
        marked = any(rough_number(cell) is None for cell in set(upper.cells))
        check_no_status_missed(
            [c for c in mapping.free() if not marked or c.heading is Heading.UNKNOWN], upper, named, findings
        )
    return True


def propose_split(mapping: Mapping, findings: Findings) -> bool:
    if not (pair := _find_split(mapping)):
        return False
    failed, survived = pair
    mapping.assign("time", failed)
    mapping.assign("suspension", survived)
    others = [column for column in mapping.free() if not is_entry(column)]
    if not names_a_time(failed.words) and any(column.holds_numbers for column in headed_as_time(others)):
        raise FileRefused(
            "unknown_layout",
            f"Beside a column of ages, {failed} and {survived} look like numbers of units. "
            "Give failures and survivors rows of their own, under the headers time, status and count.",
        )
    if not mapping.named["time"] and may_count_units(failed, mapping.table):
        findings.ask(
            "time_column",
            f"{failed} and {survived} may be ages, or numbers of units. "
            f"If they are ages, give either as {findings.spelt('time_column')}.",
            [failed],
        )
    findings.notes.append(f"Read {failed} as the ages of failures, and {survived} as the ages of survivors.")
    _propose_entry(mapping, failed, findings)
    _propose_the_rest(mapping, findings)
    # With a count or a serial number, a row is one history.
    named_rows = any(column.words & SERIALS or is_headed_as_status(column) for column in others)
    mapping.separate_lists = not (named_rows or mapping.all("count", "entry"))
    return True


def _propose_status(mapping: Mapping, findings: Findings) -> Column | None:
    # Beside ages, words such as Replaced may be all that tells failures from survivors.
    columns = mapping.free()
    units_own = [column for column in columns if not is_claim_status(column) and not is_other_status(column)]
    status = find_status(units_own if any(map(is_headed_as_status, units_own)) else columns, mapping.named, findings)
    mapping.assign("status", status)
    mapping.meanings = find_meanings(status, findings) if status else None
    return status


def _propose_the_rest(mapping: Mapping, findings: Findings) -> None:
    mapping.assign("count", find_count(mapping.free(), mapping.named, findings))
    ages = mapping.all("time", "upper", "suspension")
    mapping.decimal = find_mark(mapping.table.delimiter, ages + mapping.all("entry"), mapping.all("count"), findings)
    mapping.time_unit = time_unit_of(ages, mapping.table)
    if not mapping.named["time"] and not any(names_a_time(c.words) for c in ages) and all(map(look_like_dates, ages)):
        findings.doubt(
            f"{listed(ages)} may hold dates that have lost their format, but was read as ages. "
            f"If so, put the word date in the headers. If not, give {findings.spelt('time_column')}."
        )
    if mapping.layout != "split" or mapping.named["serial"]:
        propose_serial(mapping, findings)


def _propose_entry(mapping: Mapping, time: Column, findings: Findings) -> None:
    found = [
        c for c in mapping.free() if is_entry(c) and c.holds_numbers and not c.counts_the_rows and not c.holds_flags
    ]
    found = [column for column in found if _share_in_order(column, time) > 1 / 2]
    if len(found) > 1 and not mapping.named.settles("entry"):
        detail = f"Each of {listed(found)} may be the age of entry. Give {findings.spelt('entry_column')}."
        findings.ask("entry_column", detail, [*found, "none"])
    entry = next(iter(mapping.named.choose("entry", found)), None)
    if (
        entry
        and (other := time_unit_of([entry], mapping.table)) not in (None, unit := time_unit_of([time], mapping.table))
        and unit
    ):
        findings.reject_cell(
            entry, 0, f"the ages of entry are in {other}, and the ages in {unit}. Convert them to one."
        )
    if entry:
        mapping.assign("entry", entry)
        blank = " A unit with none was watched from new." * entry.has_blanks
        findings.notes.append(f"Read {entry} as the age at which each unit came under watch.{blank}")
    if entry and time.words & {"followup", "follow", "futime"} and not mapping.named["time"]:
        findings.doubt(
            f"{time} was read as the age since the unit was new. If it is, give it as {findings.spelt('time_column')}. "
            f"If it runs from {entry}, add the two."
        )


def _pairs(lower: Column, upper: Column) -> list[tuple[float | None, float | None]]:
    numbers = {cell: rough_number(cell) for cell in {*lower.cells, *upper.cells}}
    return [(numbers[low], numbers[high]) for low, high in zip(lower.cells, upper.cells, strict=True)]


def _share_in_order(lower: Column, upper: Column) -> float:
    in_order = [low <= high for low, high in _pairs(lower, upper) if low is not None and high is not None]
    return sum(in_order) / len(in_order) if in_order else 1


def _find_bounds(mapping: Mapping) -> tuple[Column, Column] | None:
    named = mapping.named
    time = named["time"]
    if "upper" in named.denied or (time and time.holds_dates):
        return None
    columns = [c for c in [*mapping.free(), *filter(None, [time])] if not c.holds_dates and not is_entry(c)]
    lowers = [column for column in columns if column.heading is Heading.LOWER]
    uppers = (
        [upper]
        if (upper := named["upper"])
        else [c for c in columns if c.heading is Heading.UPPER and c.words != {"tr"}]
    )
    times = [column for column in headed_as_time(columns) if column.heading is Heading.TIME]
    times = [time] if time and time not in lowers + uppers else times
    if upper:
        lowers = [time] if time else lowers or times
    elif len(lowers) == 1 and lowers[0].words & LAST_SEEN and not uppers:
        found = [c for c in columns if c.heading is Heading.FAILED and c.holds_numbers and not c.holds_flags]
        uppers = [column for column in headed_as_time(columns) if column is not lowers[0]]
        uppers = uppers or [column for column in found if _share_in_order(lowers[0], column) == 1]
    elif not lowers and not uppers:
        # time and time2, or t1 and t2.
        uppers = [c for c in columns if "2" in c.words and names_a_time(c.words)]
        lowers = [
            c
            for c in columns
            if uppers and c.words - {"1"} == uppers[0].words - {"2"} and _share_in_order(c, uppers[0]) == 1
        ]
    elif len(times) == len(lowers + uppers) == 1 and _is_surely_a_bound((lowers + uppers)[0]):
        lowers, uppers = lowers or times, uppers or times
        if _share_in_order(lowers[0], uppers[0]) < 1 or not all(
            c.holds_numbers and not c.holds_flags for c in lowers + uppers
        ):
            return None
    if len(lowers) != 1 or len(uppers) != 1 or time not in (None, *lowers, *uppers):
        return None
    return (lowers[0], uppers[0]) if lowers[0].holds_numbers or uppers[0].holds_numbers else None


def _is_surely_a_bound(column: Column) -> bool:
    """Even with no opposite beside it. Left alone may be a side, and high a temperature."""
    return bool(column.words & {"lower", "upper"} or (column.words & _PLAIN_BOUNDS and names_a_time(column.words)))


def _is_span_under_watch(mapping: Mapping, findings: Findings) -> bool:
    """A start and a stop with a status are bounds on a failure, or the ages between which a unit was watched."""
    lower, upper = mapping["time"], mapping["upper"]
    if lower.words & (LAST_SEEN | _PLAIN_BOUNDS) or findings.options.layout or mapping.named.settles("entry"):
        return False
    statuses = read_statuses(mapping["status"], mapping.meanings, findings.fresh())
    pairs = _pairs(lower, upper)
    if not mapping.meanings or set(statuses) - {Status.FAILED, Status.SUSPENDED} or any(None in pair for pair in pairs):
        return False
    spread = {state for state, (low, high) in zip(statuses, pairs, strict=True) if low != high}
    if spread and Status.SUSPENDED not in statuses and "start" in lower.words:
        findings.ask(
            "entry_column",
            f"Each unit may have failed at {upper}, watched since {lower}, or at some age between the two. "
            f"For the first, give {lower} as {findings.spelt('entry_column')}; for the second, give none.",
            [lower, "none"],
        )
    return Status.SUSPENDED in spread


def _find_split(mapping: Mapping) -> tuple[Column, Column] | None:
    named = mapping.named
    columns = [column for column in [*mapping.free(), *filter(None, [named["time"]])] if not column.holds_dates]
    failed, survived = ([c for c in columns if c.heading is heading] for heading in (Heading.FAILED, Heading.SURVIVED))
    if given := named["suspension"]:
        failed = [time] if (time := named["time"]) else failed or headed_as_time(columns)
        return (failed[0], given) if len(failed) == 1 and not given.holds_dates else None
    if len(failed) != 1 or len(survived) != 1 or named["status"] or "suspension" in named.denied:
        return None
    pair = failed[0], survived[0]
    if any(is_headed_as_status(column) and (not column.holds_numbers or "0" in column.keys) for column in pair):
        return None
    return None if all(column.holds_flags for column in pair) or named["time"] not in (None, *pair) else pair


def _check_title(mapping: Mapping, findings: Findings) -> None:
    title = mapping.table.title
    of_survivors = title & (SURVIVED | SURVIVOR_WORDS & {"running", "working"}) and not title & FAILED
    said = "status" in mapping.named.denied or findings.options.all_failed
    if of_survivors and mapping["time"].heading not in (Heading.SURVIVED, Heading.FAILED) and not said:
        findings.ask(
            "status_column",
            "The title or the sheet's name speaks of survivors, but no column gives a status. "
            f"Add one, or give {findings.spelt('status_column')}=none if every unit failed.",
            ["none"],
        )


def _check_is_no_life_table(mapping: Mapping) -> None:
    count, claims = mapping.get("count"), [c for c in mapping.free() if counts_claims(c) and not c.holds_flags]
    if count and claims and not mapping.get("status") and not mapping.named.settles("status"):
        raise FileRefused(
            "unknown_layout",
            f"{claims[0]} seems to be how many of the {count} failed. Add a column that names each row's cohort, "
            "or give failures and survivors rows of their own, under the headers time, status and count.",
        )


def _check_flag_is_no_count(mapping: Mapping, findings: Findings) -> None:
    """100 units with 1 under "failures" is one failure among them, not a hundred."""
    status, count = mapping.get("status"), mapping.get("count")
    if not status or not count or mapping.named["status"] or not status.holds_numbers or count.keys == {"1"}:
        return
    if status.words & {"failures", "returns", "claims", "suspensions", "survivors"} or count.words == {"units"}:
        findings.ask(
            "status_column",
            f"{status} may be the status of all the {count} in a row, or the number of them that it names. "
            f"If it is the status, give it as {findings.spelt('status_column')}. "
            "If not, put failures and survivors in rows of their own.",
            [status],
        )
