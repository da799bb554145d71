"""Tables that give ages: one column of them, two bounds, or failures beside survivors."""

import re
from itertools import permutations

import numpy as np

from warranty.files.cells.headings import FAILED, NUMBERS, SERIALS, SURVIVED, Heading, unknown_words
from warranty.files.cells.text import listed
from warranty.files.cells.values import TIME_UNITS, split_unit
from warranty.files.cells.words import Status, key_of
from warranty.files.columns.numbers import find_mark
from warranty.files.columns.status import find_meanings, read_statuses, status_key
from warranty.files.errors import FileRefused
from warranty.files.roles import rules
from warranty.files.roles import signs as s
from warranty.files.roles.mapping import Mapping
from warranty.files.roles.serial import key_of_a_log, propose_serial_of_ages
from warranty.files.roles.signs import Sign, headed, named, says
from warranty.files.roles.status import check_no_status_missed, may_be_status, propose_count, status_candidates
from warranty.files.table import Column, Table
from warranty.files.units import unit_in
from warranty.text import bad_files as bad
from warranty.text import reading as say

# Such a lower bound is the last look before the age in the other column, whatever was found then.
last_seen = says("after last")
# Unlike start and stop, these are never the ages between which a unit was watched.
_plain_bound = says("lower low left lb upper high right ub")
# Even with no opposite beside it. Left alone may be a side, and high a temperature.
_surely_a_bound = says("lower upper") | _plain_bound & s.timed
_gives_units = says("unit units uom") & Sign(lambda column: column.keys <= TIME_UNITS)
_calendar_years = (headed(Heading.PERIOD) | says("year")) & s.years
# Two headers, with a NUL between, that differ only in a bound's initial or its short name: cyclesl and cyclesu.
_TWINS = (
    re.compile(r"(\w.*?)[ ._]?(?:l|lo|lb|ll)\0\1[ ._]?(?:u|r|h|hi|up|ub|ul)", re.IGNORECASE),
    re.compile(r"(?:l|lo)[ ._]?(\w.*)\0(?:u|r|hi|up)[ ._]?\1", re.IGNORECASE),
)
_numbers_of_units = says("failures returns claims suspensions survivors")
_NEARLY_ALL = 0.8


def propose_ages(mapping: Mapping) -> bool:
    time = mapping.named("time") or _find_time(mapping)
    mapping.assign("time", time, rules.AGE.what)
    _propose_entry(mapping, time)
    if not (status := _propose_status(mapping)):
        check_no_status_missed(mapping, mapping.free(), time)
        title, said = mapping.table.title, "status" in mapping.given or mapping.options.all_failed
        if title & (SURVIVED | {"running", "working"}) and not title & FAILED and not s.outcome(time) and not said:
            mapping.ask("status", [], question=say.TITLE_OF_SURVIVORS())
        mapping.findings.add(say.NO_STATUS(state="suspended" if time.heading is Heading.SURVIVED else "failed"))
    _propose_the_rest(mapping)
    count, claims = mapping.get("count"), (s.claim_count & ~s.flags).among(mapping.free())
    if count and claims and not status:
        raise FileRefused.of(bad.LIFE_TABLE(failed=claims[0], units=count))
    # 100 units with 1 under "failures" is one failure among them, not a hundred.
    may_count = s.numbers if count and count.words == {"units"} else s.numbers & _numbers_of_units
    if count and count.keys != {"1"} and status and may_count(status) and not mapping.named("status"):
        mapping.ask("status", [status], question=say.STATUS_OR_NUMBER(status=status, count=count))
    return True


def _find_time(mapping: Mapping) -> Column:
    table, columns = mapping.table, (~_calendar_years).among((~s.entry).among(mapping.free()) or mapping.free())
    exits = (named("exit") & s.numbers).among(columns) if s.entry.among(table.columns) else []
    found = (s.age & s.numbers).among(columns) + exits if exits else rules.AGE.among(columns)
    alone = s.numbers.among(columns) if len(table.columns) == 1 else []
    if not (found or alone) or "time" in mapping.given or _is_no_life_data(table, found):
        raise FileRefused.of(bad.NO_AGES(columns=mapping.headers))
    if len(found) != 1 or _is_doubtful(time := found[0], table):
        mapping.ask("time", found or alone, rules.AGE.what)
        return (found or alone)[0]
    # A header such as "curing time" may be some other duration, with the age under a word that is not known.
    rivals = (s.unknown & s.measure).among(columns) if time.heading is Heading.TIME else []
    if rivals and unknown_words(time.words):
        mapping.doubt(say.RIVAL_AGES, "time", time, rivals=listed(rivals))
    elif s.unknown(time) and unknown_words(time.words) - {"x", "y", "value", "values", "data"} and table.columns[1:]:
        mapping.doubt(say.UNHEADED_AGE, "time", time)
    return time


def _is_no_life_data(table: Table, ages: list[Column]) -> bool:
    """Named measures, of which none is a time, with nothing that could tell of a failure."""
    measures = all(column.name and s.unknown(column) for column in ages) and len(ages) > 2
    coded = s.status | s.outcome | s.flags | headed(Heading.CAUSE, Heading.COUNT)
    of_two = (column for column in table.columns if len(column.keys) <= 2 and may_be_status(column, ages[0]))
    return measures and not coded.among(table.columns) and not any(of_two)


def _is_doubtful(column: Column, table: Table) -> bool:
    if (s.timed | headed(Heading.PERIOD))(column):
        return s.times_of_day(column)
    if s.unknown(column):
        return s.shipped(column) or bool((headed(Heading.PERIOD) | s.dates).among(table.columns))
    return _may_count_units(column, table) if s.outcome(column) else not s.bound(column)


def _may_count_units(column: Column, table: Table) -> bool:
    """Whole numbers under "failed" are how many failed, not when, if each row is a day, a month or a lot."""
    counts = s.marked_as_number | says(NUMBERS, "count qty quantity units total returns returned")
    per_row = (headed(Heading.PERIOD) | s.dates | s.shipped | says(s.LOTS)).among(table.columns)
    return not s.timed(column) and (counts(column) or bool(per_row and not (column.rough_numbers % 1 > 0).any()))


def propose_bounds(mapping: Mapping) -> bool:
    if not (bounds := _find_bounds(mapping)):
        return False
    lower, upper = bounds
    mapping.assign("time", lower)
    mapping.assign("upper", upper)
    times = (s.age & s.numbers & ~s.entry).among(mapping.free())
    if (times and not mapping.named("time") and not mapping.named("upper")) or mapping.denies("time"):
        mapping.ask(
            "time", [*times, lower], rules.AGE.what, say.AGES_OR_BOUNDS(ages=listed(times), lower=lower, upper=upper)
        )
    status = _propose_status(mapping)
    if status and _is_span_under_watch(mapping):
        mapping.layout = "ages"
        mapping.assign("entry", lower, rules.ENTRY_AGE.what)
        mapping.assign("time", upper, rules.AGE.what)
        if lower.keys != {"0"}:
            mapping.doubt(say.SPAN_UNDER_WATCH, "entry", lower, upper=upper)
    else:
        mapping.findings.add(say.READ_AS(column=f"{lower} and {upper}", what="the bounds of each unit's life"))
        _propose_entry(mapping, lower)
    _propose_the_rest(mapping)
    if not status:
        # Where empty bounds mark the survivors, a remark or a failure mode adds nothing.
        marked = np.isnan(upper.rough_numbers).any()
        check_no_status_missed(mapping, (s.unknown if marked else s.anything).among(mapping.free()), upper)
    return True


def _find_bounds(mapping: Mapping) -> tuple[Column, Column] | None:
    time, upper = mapping.named("time"), mapping.named("upper")
    if mapping.denies("upper") or (time and time.holds_dates):
        return None
    columns = (~s.dates & ~s.entry).among(mapping.free("time"))
    lowers = headed(Heading.LOWER).among(columns)
    uppers = mapping.choose("upper", (headed(Heading.UPPER) & ~named("tr")).among(columns))
    times = [time] if time and time not in lowers + uppers else (s.age & headed(Heading.TIME)).among(columns)
    if not (lowers and uppers) and (twins := _twins([*columns, *filter(None, [upper])])) and upper in (None, twins[1]):
        lowers, uppers = [twins[0]], [twins[1]]
    elif upper:
        lowers = [time] if time else lowers or times
    elif len(lowers) == 1 and last_seen(lowers[0]) and not uppers:
        found = (headed(Heading.FAILED) & s.numbers & ~s.flags).among(columns)
        uppers = [column for column in s.age.among(columns) if column is not lowers[0]]
        uppers = uppers or [column for column in found if _share_in_order(lowers[0], column) == 1]
    elif not lowers and not uppers and (uppers := (says("2") & s.timed).among(columns)):
        # time and time2, or t1 and t2.
        alike = [column for column in columns if column.words - {"1"} == uppers[0].words - {"2"}]
        lowers = [column for column in alike if _share_in_order(column, uppers[0]) == 1]
    elif len(times) == len(lowers + uppers) == 1 and _surely_a_bound((lowers + uppers)[0]):
        lowers, uppers = lowers or times, uppers or times
        if _share_in_order(lowers[0], uppers[0]) < 1 or (~s.numbers | s.flags).among(lowers + uppers):
            return None
    if len(lowers) != 1 or len(uppers) != 1 or time not in (None, *lowers, *uppers):
        return None
    return (lowers[0], uppers[0]) if s.numbers.among(lowers + uppers) else None


def _twins(columns: list[Column]) -> tuple[Column, Column] | None:
    for lower, upper in permutations((s.numbers | ~s.filled).among(columns)[:50], 2):
        match = next(filter(None, (twins.fullmatch(f"{lower.name}\0{upper.name}") for twins in _TWINS)), None)
        if match and _share_in_order(lower, upper) > _NEARLY_ALL:
            lower.unit = lower.unit or match[1]
            return lower, upper
    return None


def _share_in_order(lower: Column, upper: Column) -> float:
    spreads = upper.rough_numbers - lower.rough_numbers
    return float((spreads >= 0).sum() / known) if (known := (~np.isnan(spreads)).sum()) else 1


def _is_span_under_watch(mapping: Mapping) -> bool:
    """A start and a stop with a status are bounds on a failure, or the ages between which a unit was watched."""
    lower, upper = mapping["time"], mapping["upper"]
    if (last_seen | _plain_bound)(lower) or mapping.options.layout or "entry" in mapping.given or not mapping.meanings:
        return False
    statuses = read_statuses(mapping["status"], mapping.meanings, mapping.findings.fresh())
    spreads, survived = upper.rough_numbers - lower.rough_numbers, np.isin(statuses, (0, Status.SUSPENDED))
    if np.isnan(spreads).any() or (statuses > Status.SUSPENDED).any() or _twins([lower, upper]):
        return False
    if spreads.any() and not survived.any() and "start" in lower.words:
        mapping.ask("entry", [lower], question=say.WATCH_OR_BOUNDS(lower=lower, upper=upper))
    return bool(spreads[survived].any())


def propose_split(mapping: Mapping) -> bool:
    if not (pair := _find_split(mapping)):
        return False
    failed, survived = pair
    mapping.assign("time", failed, "the ages of failures")
    mapping.assign("suspension", survived, "the ages of survivors")
    others = (~s.entry).among(mapping.free())
    if not s.timed(failed) and (s.age & s.numbers).among(others):
        raise FileRefused.of(bad.LIFE_TABLE(failed=failed, units=f"units, beside {survived},"))
    if not mapping.named("time") and _may_count_units(failed, mapping.table):
        mapping.ask("time", [failed], rules.AGE.what, say.AGES_OR_NUMBERS(failed=failed, survived=survived))
    _propose_entry(mapping, failed)
    _propose_the_rest(mapping)
    # With a count or a serial number, a row is one history.
    mapping.separate_lists = not ((says(SERIALS) | s.status).among(others) or mapping.all("count", "entry"))
    return True


def _find_split(mapping: Mapping) -> tuple[Column, Column] | None:
    columns, time = (~s.dates).among(mapping.free("time")), mapping.named("time")
    failed, survived = headed(Heading.FAILED).among(columns), headed(Heading.SURVIVED).among(columns)
    if given := mapping.named("suspension"):
        failed = [time] if time else failed or s.age.among(columns)
        return (failed[0], given) if len(failed) == 1 and not given.holds_dates else None
    if len(failed) != 1 or len(survived) != 1 or mapping.named("status") or mapping.denies("suspension"):
        return None
    pair = failed[0], survived[0]
    is_status = any(s.status(column) and (not column.holds_numbers or "0" in column.keys) for column in pair)
    return None if is_status or all(map(s.flags, pair)) or time not in (None, *pair) else pair


def _propose_status(mapping: Mapping) -> Column | None:
    # Beside ages, words such as Replaced may be all that tells failures from survivors.
    units_own = (~s.claim_status & ~s.other_status).among(mapping.free())
    found = mapping.choose(
        "status", status_candidates(mapping, units_own if s.status.among(units_own) else mapping.free())
    )
    if len(found) > 1:
        mapping.ask("status", found, rules.STATUS.what)
    elif found:
        mapping.assign("status", found[0])
        mapping.meanings = find_meanings(found[0], mapping.findings)
    return mapping.get("status")


def _propose_entry(mapping: Mapping, time: Column) -> None:
    found = [column for column in rules.ENTRY_AGE.among(mapping.free()) if _share_in_order(column, time) > 1 / 2]
    if not (entry := mapping.settle(rules.ENTRY_AGE, found)):
        return
    own, unit = (_time_unit([column], mapping.table) for column in (entry, time))
    if own and unit and own != unit:
        mapping.findings.refuse(bad.ENTRY_IN_OTHER_UNIT, entry, np.array([0]), own=own, unit=unit)
    if says("followup follow futime")(time) and not mapping.named("time"):
        mapping.doubt(say.FOLLOW_UP, "time", time, entry=entry)


def _propose_the_rest(mapping: Mapping) -> None:
    table, ages, key = mapping.table, mapping.all("time", "upper", "suspension"), key_of_a_log(mapping)
    _check_is_not_right_truncated(mapping, ages[-1])
    propose_count(mapping, [column for column in mapping.free() if column is not key])
    count = mapping.get("count")
    mapping.decimal = find_mark(table.delimiter, ages + mapping.all("entry"), mapping.all("count"), mapping.findings)
    mapping.time_unit = _time_unit(ages, table)
    for column in _gives_units.among(table.columns):
        units = column.map(lambda cell: key_of(cell).removesuffix("s"), object)
        mapping.findings.tell(bad.UNIT_CHANGES, column, (units != units[0]) & (len(column.keys) > 1))
    if not mapping.named("time") and not s.timed.among(ages) and all(map(s.numbers_like_dates, ages)):
        mapping.doubt(say.AGES_LIKE_DATES, "time", ages[0])
    if status := mapping.get("status"):
        _check_failures_are_exact(mapping, status)
        survived = read_statuses(status, mapping.meanings, mapping.findings.fresh()) == Status.SUSPENDED
        # Groups on test also end on one row each, but with all their survivors in it.
        key = None if count and (count.rough_numbers[survived] > 1).any() else key
    if key:
        mapping.assign("serial", key, "the unit, whose rows are its events")
    elif mapping.layout != "split" or mapping.named("serial"):
        propose_serial_of_ages(mapping)


def _check_is_not_right_truncated(mapping: Mapping, time: Column) -> None:
    """A file of only the units that failed by some age says nothing of how many did not."""
    of_truncation = (says("trunc truncation truncated trun rtrunc") | named("tr")).among(mapping.table.columns)
    for column in of_truncation:
        is_past = column.holds_numbers and not column.holds_flags and _share_in_order(column, time) < 1 / 2
        if is_past or column.keys & {"right", "r"} or (says("right rtrunc")(column) and column.keys - {"0", "inf"}):
            raise FileRefused.of(bad.RIGHT_TRUNCATED(column=column))


def _check_failures_are_exact(mapping: Mapping, status: Column) -> None:
    """Tools that code their statuses mean by 2 or 3 a failure at an unknown time before the age."""
    codes = [key for key, meaning in (mapping.meanings or {}).items() if meaning is Status.FAILED]
    if mapping.options.failed_by_value or not status.holds_numbers or not set(codes) - {"0", "1"}:
        return
    keys, ages, upper = status.map(status_key, object), mapping["time"].rough_numbers, mapping.get("upper")
    spreads = np.nan_to_num(upper.rough_numbers - ages) if upper else np.zeros(len(ages))
    exact = [code for code in codes if code not in ("0", "1") and not spreads[keys == code].any()]
    failed = np.isin(keys, codes)
    # At an inspection, the failures and the survivors are counted at the same ages.
    inspected = mapping.get("count") and failed.sum() > 2 and np.isin(ages[failed], ages[~failed]).mean() > _NEARLY_ALL
    if exact and (spreads.any() or inspected or "-1" in exact):
        mapping.findings.ask(
            "failed_by_value", say.WHICH_FAILED_BY(column=status, codes=" or ".join(exact)), [*exact, "none"]
        )


def _time_unit(columns: list[Column], table: Table) -> str | None:
    """By the cells, a row or a column of units, or the header."""
    in_cells = {split_unit(cell)[1].replace("h:mm", "h") for column in columns for cell in column.sample} - {""}
    beside = {key for column in _gives_units.among(table.columns) for key in column.keys}
    for texts in (in_cells, beside, {f"{column.name} {column.unit}" for column in columns}):
        if units := {unit for text in texts if (unit := unit_in(text))}:
            return units.pop() if len(units) == 1 else None
    return None
