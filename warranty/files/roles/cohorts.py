"""Tables of cohorts: a shipments-and-returns chart, or its long form with a row for each cohort and age."""

from itertools import chain

from warranty.files.cells.headings import Heading
from warranty.files.cells.periods import AGE_WORDS, period_of, periods_in
from warranty.files.columns.dates import find_date_order
from warranty.files.columns.numbers import find_mark
from warranty.files.columns.status import evident_meanings
from warranty.files.errors import FileRefused
from warranty.files.keys import grouped
from warranty.files.roles import rules
from warranty.files.roles import signs as s
from warranty.files.roles.mapping import Mapping
from warranty.files.roles.signs import Sign, headed, mostly, named, says
from warranty.files.table import Column
from warranty.text import bad_files as bad
from warranty.text import reading as say

headed_by_period = Sign(lambda column: period_of(column.header))
_whole_ages = mostly(lambda cell: periods_in(cell) is not None)
_may_be_a_period = _whole_ages & ~s.shipped & ~says("total sum") & (s.unknown | headed(Heading.PERIOD, Heading.TIME))
_like_a_later_period = says("later older beyond") | Sign(lambda column: any(map(str.isdigit, column.words)))
_of_one_unit = (
    s.serial | s.unit_name & ~named("id") & s.all_differ | headed(Heading.STATUS) & ~s.numbers & Sign(evident_meanings)
)


def propose_chart(mapping: Mapping) -> bool:
    if not (periods := _period_columns(mapping)):
        return False
    for column in periods:
        mapping.assign("returns", column)
    if len(shipped := mapping.find(rules.SHIPPED)) != 1:
        if not (shipped := shipped or mapping.find(rules.MAYBE_SHIPPED)):
            raise FileRefused.of(bad.NO_SHIPMENTS())
        mapping.ask("count", shipped, rules.SHIPPED.what)
    mapping.assign("count", shipped[0], rules.SHIPPED.what)
    labels = mapping.settle(rules.ROW_PERIOD, mapping.choose("time", rules.ROW_PERIOD.among(mapping.free())))
    for column in _may_be_a_period.among(mapping.free()):
        is_age_0 = shipped[0].index < column.index == periods[0].index - 1 and periods_in(periods[0].header) == 1
        if is_age_0 or (column.index == periods[-1].index + 1 and _like_a_later_period(column)):
            mapping.findings.add(say.MAYBE_A_PERIOD(column=column))
    mapping.decimal = find_mark(mapping.table.delimiter, [], [shipped[0], *periods], mapping.findings)
    cells = chain(labels.values if labels else (), (column.header for column in periods))
    mapping.date_order = find_date_order(cells, mapping.findings, may_be_months=True)
    return True


def _period_columns(mapping: Mapping) -> list[Column]:
    """Empty unless the table is a chart."""
    columns, periods = mapping.table.columns, (headed_by_period & ~s.dates).among(mapping.free())
    if not periods or columns[0].headers:
        return periods
    has_shipments, has_time = bool((s.shipped & s.numbers & ~headed_by_period).among(columns)), mapping.named("time")
    if not has_shipments and (headed(Heading.STATUS) & ~s.numbers & s.filled).among(columns):
        return []
    if len(periods) == 1:
        return periods if has_shipments and not has_time else []
    has_counts = mapping.named("count") or headed(Heading.COUNT).among(columns[: columns.index(periods[0])])
    is_calendar = (first := period_of(periods[0].header)) and first.unit != "period"
    return periods if has_shipments or is_calendar or len(periods) > 2 or (has_counts and not has_time) else []


def propose_cohort_table(mapping: Mapping) -> bool:
    if not (counts := _find_counts(mapping)):
        return False
    (units, returns), time = counts, mapping.named("time")
    rest = [column for column in (~says(s.COVER)).among(mapping.free("time")) if column not in returns + units]
    periods = (s.when | ~s.numbers & mostly(period_of)).among(rest)
    aged = headed(Heading.TIME, Heading.PERIOD) & ~s.when & s.numbers | says(AGE_WORDS) & ~s.when
    ages = (aged & _whole_ages).among(rest)
    if not (starts := mapping.choose("start", [time] if time and time in periods else _cohorts(rest, periods, ages))):
        return False
    ages = [time] if time and time not in starts else [column for column in ages if column not in starts]
    ends = mapping.choose("end", [c for c in (~says(rules.COHORTS)).among(periods) if c not in starts + ages])
    # Periods may be numbered, as in "claim period".
    numbered = (s.came_back & ~headed(Heading.TIME)).among(ages)
    if mapping.named("end") or (numbered and not ends) or (ends and not ages):
        mapping.settle(rules.CLAIM_PERIOD, ends or numbered)
    elif len(ages) == 1:
        mapping.assign("time", ages[0], rules.COHORT_AGE.what)
    elif unsure := ages or [column for column in (s.unknown & _whole_ages).among(rest) if column not in starts]:
        mapping.ask("time", unsure, rules.COHORT_AGE.what)
    else:
        raise FileRefused.of(bad.NO_AGE_OF_COHORTS(returns=returns[0], cohort=starts[0]))
    if not mapping.all("time", "end") and mapping.denies("end"):
        raise FileRefused.of(bad.NO_AGE_OF_COHORTS(returns=returns[0], cohort=starts[0]))
    for rule, found in ((rules.COHORT, starts), (rules.COHORT_SIZE, units), (rules.COHORT_CLAIMS, returns)):
        mapping.settle(rule, found)
    cells = chain.from_iterable(column.values for column in mapping.all("start", "end"))
    mapping.date_order = find_date_order(cells, mapping.findings, may_be_months=True)
    mapping.decimal = find_mark(mapping.table.delimiter, [], mapping.all("count", "returns"), mapping.findings)
    return True


def _find_counts(mapping: Mapping) -> tuple[list[Column], list[Column]] | None:
    """What may be the units and the claims. None if the rows are not counts of both."""
    free, units, returns = mapping.free(), mapping.find(rules.COHORT_SIZE), mapping.find(rules.COHORT_CLAIMS)
    if not units or mapping.named("status") or _of_one_unit.among(free):
        return None
    if returns:
        is_flag = not mapping.named("returns") and (s.flags & s.status)(returns[0])
        return None if is_flag and not (s.shipped(units[0]) or says("cohort").among(free)) else (units, returns)
    # Units that repeat with their period are a cohort's size, so some other column counts its claims.
    size, counts = units[0], [c for c in (s.unknown & s.numbers).among(free) if c is not units[0] and "0" in c.keys]
    if counts and "returns" not in mapping.given and not size.holds_flags and not s.status.among(free):
        for cohort in s.when.among(free):
            if 2 * len(grouped(cohort.codes, size.codes)[1]) == 2 * len(cohort.values) <= len(size.codes):
                mapping.ask("returns", counts, question=say.WHICH_CLAIMS(units=size, cohort=cohort))
                mapping.findings.stop_if_undecided()
    return None


def _cohorts(columns: list[Column], periods: list[Column], ages: list[Column]) -> list[Column]:
    untimed = (~headed(Heading.TIME)).among(columns)
    possible = [column for column in untimed if not column.words & (AGE_WORDS if column in ages else rules.OF_AGE)]
    return (
        says("cohort").among(possible)
        or rules.START.among(column for column in possible if column in periods + ages)
        or says(rules.COHORTS).among(possible)
        or (~s.came_back).among(periods)[:1]
    )
