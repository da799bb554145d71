"""What a chart and its long form have in common: cohorts, and a figure for each period that they have lived through."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from warranty.files.cells.periods import CUMULATIVE_WORDS
from warranty.files.errors import FileRefused
from warranty.files.keys import sums
from warranty.files.ledger.cut import TELLING_CLAIMS
from warranty.files.ledger.life import NEARLY_OVER
from warranty.files.ledger.model import Claims, Ledger, Sales
from warranty.files.reshape.rows import real, with_cover
from warranty.files.reshape.timeline import Timeline
from warranty.files.roles import signs as s
from warranty.files.roles.mapping import Mapping
from warranty.files.times import as_date, first_day, last_day, share_passed
from warranty.numerics.arrays import Floats, Ints
from warranty.text import bad_files as bad
from warranty.text import reading as say
from warranty.text.findings import Found

# Counts that vary by chance seldom go this many steps without falling once.
_SUSPICIOUS_STEPS = 6
# Nor do they go this many, even where wear makes them rise.
_TELLING_STEPS = 20
_MOST_DAYS_OFFERED = 12


@dataclass
class Triangle:
    line: Timeline
    # A lot for each cohort, with the number of its periods as `watched`.
    cohorts: Sales
    # Each cohort's first period on the timeline.
    begins: Ints
    # One for each figure, in order, with its cohort's index as `lot` and its period's as `low`.
    cells: Claims
    period_length: int

    @property
    def places(self) -> Ints:
        return np.asarray(self.begins[self.cells.lot] + self.cells.low.astype(np.intp))

    def without_running_totals(self, mapping: Mapping, totals: Floats | None = None) -> bool:
        """Whether there were any. `totals` is what a column says that each cohort has had in all."""
        # Zeros in periods to come are no fall.
        self.cells = cells = self.cells[self.places <= self.places[real(self.cells)].max(initial=-1)]
        earlier = np.where(np.diff(cells.lot, prepend=-1) == 0, np.roll(cells.count, 1), 0)
        own, never_falls = cells.count - earlier, bool((cells.count >= earlier).all())
        said = mapping.table.title & CUMULATIVE_WORDS or s.cumulative.among(mapping.all("returns"))
        if totals is not None and (totals == sums(cells.lot, cells.count, len(totals))).all():
            return False
        if said and not never_falls:
            raise FileRefused.of(bad.CUMULATIVE_FALLS())
        if said or (never_falls and totals is not None and (totals == sums(cells.lot, own, len(totals))).all()):
            mapping.findings.add(say.RUNNING_TOTALS())
            self.cells = replace(cells, count=own, cost=np.array(np.nan))
            return True
        if never_falls and (rises := (earlier > 0).sum()) >= _SUSPICIOUS_STEPS:
            mapping.findings.add((say.SURELY_RUNNING_TOTALS if rises >= _TELLING_STEPS else say.MAYBE_RUNNING_TOTALS)())
        return False

    def ask_as_of(self, mapping: Mapping, question: Found) -> None:
        """Offers the end of the last period with a claim, and of those after it that have begun."""
        line, last = self.line, self.places[self.cells.count > 0].max(initial=0)
        times = line.calendar.time(np.arange(last, (self.begins + self.cohorts.watched).max(), dtype=np.intp))
        today = date.today().toordinal()
        days = [
            min(last_day(t), max(today, first_day(times[0]))) for t in times if first_day(t) <= today or t == times[0]
        ]
        choices = [str(as_date(day)) for day in days[:-1][:_MOST_DAYS_OFFERED] + days[-1:]] if line.has_year else []
        if not line.is_dated:
            raise FileRefused.of(question)
        mapping.findings.ask("as_of", question, choices)
        mapping.findings.stop_if_undecided()

    def ledger(self, ledger: Ledger, mapping: Mapping, *, first_age: int = 0, by_date: bool = False) -> Ledger:
        """`first_age` is the end of each cohort's first period, where that is shorter than the rest."""
        line, findings, cells, given = self.line, mapping.findings, self.cells, mapping.options.as_of
        ends, given = self.begins + self.cohorts.watched.astype(np.intp), given if line.has_year else None
        end = int(ends[self.cohorts.watched > 0].max(initial=self.begins.min()))
        if not given:
            self._check_zeros_are_lived(mapping, end)
        as_of = int(given.toordinal() if given else last_day(line.calendar.time(end - 1)))
        if line.has_year and not given and line.place_of(date.today()) == end - 1:
            as_of = date.today().toordinal()
        end = line.place_of(given) + 1 if given else end
        lengths = np.maximum(np.minimum(ends, end) - self.begins, 0)
        sold = line.sold if line.is_placed and line.is_dated else line.calendar.time(np.minimum(self.begins, end - 1))
        sales = replace(self.cohorts, lot=np.arange(len(sold)), sold=sold, watched=lengths.astype(float))
        if s.says(s.MANUFACTURE).among(mapping.all("start")):
            sales = replace(sales, built=sold)
        own = sales[cells.lot]
        failed = line.calendar.time(self.places)
        claims = replace(cells, product=own.product, sold=own.sold, built=own.built, failed=failed, high=cells.low + 1)
        returns = sums(cells.lot, cells.count, len(sold))
        over = {row: total for row, total, size in zip(sales.row, returns, sales.units, strict=True) if total > size}
        findings.tell(bad.RETURNS_OUTNUMBER, mapping["count"], np.array(list(over), np.intp), returns=over.get)
        # An age of 1 may be the cohort's own period or the next, so it does not show which period is not over.
        if given and (by_date or ledger.begins_at_shipment) and line.is_placed:
            sales, claims = self._as_far_as_lived(sales, claims, as_of, mapping)
        has_calendar = line.has_year and line.is_placed and not first_age
        if has_calendar and (short := (ends < end - 1) & (sales.units > 0)).any():
            findings.add(say.COHORTS_STOP_EARLY(periods=int(lengths[short].min()), day=as_date(as_of)))
        if first_age:
            ages = [
                np.maximum((ages - 1) * self.period_length + first_age, 0)
                for ages in (claims.low, claims.high, sales.watched)
            ]
            claims, sales = replace(claims, low=ages[0], high=ages[1]), replace(sales, watched=ages[2])
        ledger = replace(ledger, sales=with_cover(sales, mapping), claims=claims[real(claims)], as_of=as_of)
        return replace(ledger, period_length=self.period_length * (not first_age), has_calendar=has_calendar)

    def _as_far_as_lived(self, sales: Sales, claims: Claims, as_of: int, mapping: Mapping) -> tuple[Sales, Claims]:
        """Where the claims run on past a period that is not over, its figures are the whole period's."""
        now = self.line.calendar.index(as_of)
        last = self.line.calendar.time(now)
        # Its first day is a usual name for the whole period.
        if (passed := share_passed(last, as_of)) >= NEARLY_OVER or as_of == first_day(last):
            return sales, claims
        mapping.findings.add(say.LAST_PERIOD(day=as_date(as_of)))
        sales = replace(sales, passed=np.where(self.begins + sales.watched > now, passed, 1))
        if not claims.count[self.places > now].any():
            return sales, claims
        mapping.findings.add(say.FIGURES_BY_THEN(day=as_date(as_of)))
        shares = np.where(self.places == now, passed, 1)
        counts = np.diff(np.round(np.cumsum(claims.count * shares)), prepend=0).astype(np.intp)
        costs = claims.cost * np.where(claims.count > 0, counts / np.maximum(claims.count, 1), 1)
        units = np.ceil(sales.units * share_passed(sales.sold, as_of)).astype(np.intp)
        return replace(sales, units=units), replace(claims, count=counts, cost=costs)

    def _check_zeros_are_lived(self, mapping: Mapping, end: int) -> None:
        """A template's formulas leave 0 in the periods to come."""
        if not (claimed := self.cells.count > 0).any():
            return
        last, today = self.places[claimed].max(), self.line.place_of(date.today())
        # Past the oldest age with a claim, silence may be the end of cover.
        stops = self.begins + np.minimum(self.cohorts.watched, self.cells.low[claimed].max() + 1)
        recent, silent = (
            np.maximum(np.minimum(stops, stop) - np.maximum(self.begins, start), 0) @ self.cohorts.units
            for start, stop in ((last - 1, last + 1), (last + 1, end))
        )
        expected = self.cells.count[self.places >= last - 1].sum() * silent / max(recent, 1)
        if expected >= TELLING_CLAIMS or (self.line.has_year and last <= today < end - 1):
            self.ask_as_of(mapping, say.SILENT_PERIODS(periods=end - 1 - last))
