"""Gives a table one row for each sale or claim, where it spreads them over its header, or mixes both in a log."""

from dataclasses import replace

import numpy as np

from warranty.files.cells.dates import MONTHS
from warranty.files.cells.glossary import in_english
from warranty.files.cells.headings import CLAIMS, FAILED, Heading
from warranty.files.cells.periods import is_calendar_period, periods_in, unit_counted
from warranty.files.cells.text import Cell
from warranty.files.cells.words import Status, identity_of, key_of, status_of
from warranty.files.columns.dates import rough_times
from warranty.files.columns.status import ask_failed_value, named_values
from warranty.files.findings import Findings
from warranty.files.keys import looked_up
from warranty.files.roles import rules
from warranty.files.roles import signs as s
from warranty.files.roles.signs import Sign, headed, says
from warranty.files.table import Column, Origin, Table
from warranty.files.tables.summaries import is_summary_label
from warranty.files.times import calendar_like
from warranty.text import reading as say

_MONTH_KEYS = MONTHS | {str(number): number for number in range(1, 13)}
_MOST_EVENTS = 12
_headed_by_date = Sign(lambda column: is_calendar_period(column.header))
_headed_by_age = Sign(lambda column: periods_in(column.header) in range(1000)) & ~s.dates
_of_totals = Sign(lambda column: is_summary_label(column.header))


def tidied(sales: Table, claims: Table, findings: Findings) -> tuple[Table, Table]:
    sales, claims = with_years_in_months(sales, findings), with_years_in_months(claims, findings)
    return _by_product(by_period(sales, findings), claims, findings), _by_count(claims, findings)


def with_years_in_months(table: Table, findings: Findings) -> Table:
    """Year and Month side by side become 2025-01."""
    columns = list(table.columns)
    for year in (says("year") & s.periods).among(table.columns):
        alike = s.named(" ".join(year.words - {"year"} | {"month"})) & s.mostly(lambda c: key_of(c) in _MONTH_KEYS)
        for month in alike.among(columns)[:1]:
            pairs = zip(year.map(key_of, object), month.map(lambda c: _MONTH_KEYS.get(key_of(c)), object), strict=True)
            cells = [f"{own}-{number:02}" if number else month.cell(row) for row, (own, number) in enumerate(pairs)]
            columns[columns.index(month)] = Column.of(month.index, month.header, cells, month.rows, month.origin)
            columns.remove(year)
            findings.add(say.READ_AS(column=f"{year} and {month}", what="one period"))
    return replace(table, columns=columns)


def by_period(sales: Table, findings: Findings) -> Table:
    """Sales with a column for each period, and perhaps a row for each product."""
    periods = _headed_by_date.among(sales.columns)
    if len(periods) < 2 or (s.periods | s.numbers & s.shipped & ~says("total")).among(sales.columns):
        return sales
    return _stacked(sales, periods, "period", "units sold", findings)


def _by_product(sales: Table, claims: Table, findings: Findings) -> Table:
    """Sales with a column for each product, which the claims show by naming it."""
    numeric = (s.numbers & ~s.periods & ~_of_totals).among(sales.columns)
    if len(numeric) < 2 or not all(map(headed(Heading.UNKNOWN, Heading.OTHER) & ~s.shipped, numeric)):
        return sales
    named = {identity_of(cell) for column in (~s.numbers).among(claims.columns) for cell in column.sample}
    is_named = any(identity_of(column.name) in named for column in numeric)
    return _stacked(sales, numeric, "product", "units sold", findings) if is_named else sales


def _by_count(claims: Table, findings: Findings) -> Table:
    """Claims with a row for each period of sale, and a column for each period in which they came, or each age."""
    periods = _headed_by_date.among(claims.columns) or _headed_by_age.among(claims.columns)
    sold = (s.periods & ~_headed_by_date).among(claims.columns)
    if len(periods) < 2 or len(sold) != 1 or says(CLAIMS, FAILED, "return")(sold[0]):
        return claims
    columns = [replace(c, header=c.header or "period sold") if c is sold[0] else c for c in claims.columns]
    if _headed_by_date(periods[0]):
        return _stacked(replace(claims, columns=columns), periods, "claim period", "claims", findings)
    unit = unit_counted(periods[0].name) or calendar_like(rough_times(sold[0])).unit
    ages = [replace(column, header=str(periods_in(column.header))) for column in periods]
    columns = [column for column in columns if column not in periods] + ages
    return _stacked(replace(claims, columns=columns), ages, f"{unit} in service", "claims", findings)


def _stacked(table: Table, spread: list[Column], header: str, figures: str, findings: Findings) -> Table:
    """A row for each figure in those columns, with their headers under `header` and the figures under `figures`."""
    places, rows = np.nonzero([~column.absent for column in spread])
    if not len(rows):
        return table
    headers = [spread[place].header for place in places]
    cells = [spread[place].cell(row) for place, row in zip(places, rows, strict=True)]
    kept = [column.only(rows) for column in (~_of_totals).among(table.columns) if column not in spread]
    for column, name, own in ((spread[0], header, headers), (spread[1], figures, cells)):
        kept.append(Column.of(column.index, name, own, column.rows[rows], table.origin, headers=headers))
    findings.add(say.READ_AS(column=f"{spread[0]} to {spread[-1]}", what=f"the {figures} of each {header}"))
    return replace(table, columns=kept)


def split_log(table: Table, findings: Findings) -> tuple[Table, Table] | None:
    """A log has a row for each event of a unit, with its one date: its sale, its repairs, and the end of its watch."""
    days, keys = s.days.among(table.columns), rules.SERIAL.among(table.columns)
    events = (~s.numbers & ~s.blanks & Sign(lambda c: 1 < len(c.values) <= _MOST_EVENTS)).among(table.columns)
    events = [
        c for c in (headed(Heading.STATUS) | says("type action transaction activity")).among(events) if _starts(c)
    ]
    if len(days) != 1 or not keys or len(events) != 1 or (s.start | s.came_back)(days[0]):
        return None
    (day,), (event,), key, start = days, events, keys[0], _starts(events[0])
    ends = {key_of(c) for c in event.values if _says(c, s.ENDS | s.LAST_LOOKS) or status_of(c) is Status.SUSPENDED}
    others = [
        cell for cell in event.values if key_of(cell) not in ends and not _says(cell, frozenset().union(*_STARTS))
    ]
    failures = {key_of(c) for c in others if _says(c, s.RETURNS | {"replacement"}) or status_of(c) is Status.FAILED}
    if findings.options.failed_value:
        failures = named_values("failed_value", event, findings) & set(map(key_of, event.values))
    elif len(failures) < len(others):
        ask_failed_value(event, others, findings)
        findings.stop_if_undecided()
    kinds = event.map(key_of, object)
    rows = [np.flatnonzero(np.isin(kinds, list(own))) for own in (start, failures, ends - failures)]
    findings.add(say.LOG_OF_EVENTS(column=event))
    findings.tell(say.OTHER_EVENTS, event, np.delete(np.arange(len(table)), np.concatenate(rows)))
    findings.word_rows()
    halves = []
    for own, header in ((rows[0], "sold"), (rows[1], "claim date")):
        columns = [
            replace(c, header=header, headers=[c.header] * len(own)) if c is day else c
            for c in table.columns
            if c is not event
        ]
        halves.append(replace(table, columns=[column.only(own) for column in columns]).known_as(Origin()))
    if len(rows[2]):
        last = rows[2][::-1]
        cells = [day.cell(last[n]) if n >= 0 else "" for n in looked_up(key.ids[last], key.ids[rows[0]])]
        halves[0].columns.append(Column.of(event.index, "last seen", cells, day.rows[rows[0]], halves[0].origin))
    return halves[0], halves[1]


# A unit's service begins at the latest of these that the log has.
_STARTS = (s.INSTALLATIONS - {"in"} | {"in service"}, s.SALES - {"order", "ordered"}, s.SHIPMENTS)


def _says(cell: Cell, words: frozenset[str]) -> bool:
    return key_of(cell) in words or not words.isdisjoint(in_english(key_of(cell).split()))


def _starts(event: Column) -> set[str]:
    tiers = ({key_of(cell) for cell in event.values if _says(cell, words)} for words in _STARTS)
    return next(filter(None, tiers), set())
