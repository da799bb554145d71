"""What a column looks like, by its header and its cells together: a day of sale, a claim's number, and so on."""

from collections.abc import Callable, Iterable, Set
from dataclasses import dataclass

from warranty.files.cells.dates import date_from_number
from warranty.files.cells.headings import (
    CLAIMS,
    ENTRIES,
    FAILED,
    NUMBERS,
    SERIALS,
    SHIPPED,
    Heading,
    names_a_time,
)
from warranty.files.cells.money import is_amount
from warranty.files.cells.periods import CUMULATIVE_WORDS, days_of, period_of
from warranty.files.cells.text import Cell
from warranty.files.cells.values import split_unit
from warranty.files.cells.words import Status, key_of, status_of, vocabulary
from warranty.files.table import Column
from warranty.files.units import unit_in


@dataclass(frozen=True)
class Sign:
    """A test of a column. Signs combine with &, | and ~."""

    test: Callable[[Column], object]

    def __call__(self, column: Column) -> bool:
        return bool(self.test(column))

    def __and__(self, other: "Sign") -> "Sign":
        return Sign(lambda column: self.test(column) and other.test(column))

    def __or__(self, other: "Sign") -> "Sign":
        return Sign(lambda column: self.test(column) or other.test(column))

    def __invert__(self) -> "Sign":
        return Sign(lambda column: not self.test(column))

    def among(self, columns: Iterable[Column]) -> list[Column]:
        return list(filter(self, columns))


def _words(parts: Iterable[str | Set[str]]) -> frozenset[str]:
    return frozenset().union(*(vocabulary(part) if isinstance(part, str) else part for part in parts))


def says(*parts: str | Set[str]) -> Sign:
    """Its header has one of these words."""
    words = _words(parts)
    return Sign(lambda column: column.words & words)


def only(*parts: str | Set[str]) -> Sign:
    """Its header has no other words."""
    words = _words(parts)
    return Sign(lambda column: column.words <= words)


def named(*headers: str) -> Sign:
    return Sign(lambda column: any(column.words == set(header.split()) for header in headers))


def headed(*headings: Heading) -> Sign:
    return Sign(lambda column: column.heading in headings)


def mostly(test: Callable[[Cell], object]) -> Sign:
    return Sign(lambda column: column.mostly(test))


def in_unit(*units: str) -> Sign:
    return Sign(lambda column: unit_in(column.name) in units)


SALES = vocabulary("sold sale sales sell purchase purchased bought retail order ordered invoice invoiced billing")
SHIPMENTS = vocabulary("ship shipped shipment shipping delivered delivery dispatch dispatched despatch despatched")
INSTALLATIONS = vocabulary("""
    install installed installation start started commissioned commissioning activated activation registered
    registration in handover inservice deployed deployment
""")
# These begin service only where no other column does.
LOOSE_STARTS = vocabulary("""
    first min earliest begin from insert inserted cohort vintage retail order ordered invoice invoiced billing dispatch
    dispatched despatch despatched deployed deployment
""")
MANUFACTURE = vocabulary("build built production produced prod manufacture manufactured manufacturing mfg made")
RETURNS = FAILED | CLAIMS | vocabulary("return repair repaired replaced breakdown broke defect fault malfunction")
REPORTS = vocabulary("report reported opened submitted filed incident request requested logged call notification")
ARRIVALS = vocabulary("open received created")
BOOKINGS = vocabulary("booked booking posted posting entered recorded accounting")
# The end of a record, which need not be a failure.
ENDS = vocabulary("end ended stop removed removal remove out last latest max until final")
# Where a survivor's record ends.
LAST_LOOKS = vocabulary("""
    seen censor censored censoring observed observation removed removal retired scrapped decommissioned suspended
    suspension disposed
""")
COVER = vocabulary("warranty expiry expires expiration expire due cover coverage contract guarantee")
# What became of a claim, and of the record itself.
PAPERWORK = vocabulary("""
    close closed closing closure resolved resolution settled settlement paid payment approved approval completed
    completion finish finished finishing processed decision updated update modified export exported birth dob launch
    release
""")
UNITS = vocabulary("""
    unit asset device machine vehicle engine system car truck equipment chassis drive pump meter locomotive motor
    turbine generator battery appliance subject tag
""")
NUMBERED = NUMBERS | vocabulary("id code key ref reference")
PARTS = vocabulary("part component")
LOTS = vocabulary("lot batch")
REJECTED = vocabulary("""
    reject rejected denied declined refused disallowed void voided warranty_void cancelled canceled not_approved
    not_accepted not_covered abgelehnt storniert refuse refusee rejete rejetee rechazado rechazada denegado denegada
    respinto respinta rifiutato rifiutata rejeitado rejeitada recusado recusada afgewezen
""")
_OUTCOMES = REJECTED | vocabulary("""
    approved accepted paid pending open closed completed complete resolved submitted settled in_progress in_review
    under_review processing processed repaired replaced refunded paid_repaired free_replaced new partially_approved
    genehmigt offen erledigt
""")
FATES = vocabulary("status state outcome result decision resolution")
_MONEY = vocabulary("cost amount amt value paid payout expense total charge charges spend refund usd eur gbp")
_REPAIRS = vocabulary("repair labor labour parts replacement warranty service settlement reimbursed refund payout")
_NOT_CLAIM_MONEY = vocabulary("""
    price product purchase sale sales manufacturing production list standard std goods center centre rate limit
    deductible premium cumulative code id type currency hours count qty quantity
""")
_COUNTED = vocabulary("claims returns failures repairs complaints rmas replacements defects fails events incidents")
_HOW_MANY = NUMBERS | vocabulary("count qty quantity units total")
# The numbers of a workshop's jobs.
_JOBS = ({"work", "order"}, {"job", "card"}, {"service", "request"}, {"service", "call"}, {"notification"})

anything = Sign(lambda column: True)
numbers = Sign(lambda column: column.holds_numbers)
dates = Sign(lambda column: column.holds_dates)
periods = Sign(lambda column: column.holds_periods)
flags = Sign(lambda column: column.holds_flags)
filled = Sign(lambda column: column.sample)
blanks = Sign(lambda column: column.has_blanks)
no_rows = Sign(lambda column: not len(column.codes))
row_numbers = Sign(lambda column: column.counts_the_rows)
all_differ = Sign(lambda column: column.all_differ)
repeats = Sign(lambda column: not column.all_differ or len(column.values) < len(column.codes))
varies = Sign(lambda column: len(column.keys) + column.has_blanks > 1)
timed = Sign(lambda column: names_a_time(column.words))
marked_as_number = Sign(lambda column: "#" in column.name)
unknown = headed(Heading.UNKNOWN)
outcome = headed(Heading.FAILED, Heading.SURVIVED)
bound = headed(Heading.LOWER, Heading.UPPER)
shipped = says(SHIPPED)
cumulative = says(CUMULATIVE_WORDS)
measure = numbers & ~flags & ~row_numbers
amounts = ~flags & ~dates & mostly(is_amount)
years = numbers & mostly(lambda cell: (period := period_of(cell)) and period.unit == "period" and days_of(period))

start = says((SALES | SHIPMENTS | INSTALLATIONS) - LOOSE_STARTS) & ~says(RETURNS, ENDS)
loose_start = says(LOOSE_STARTS) & ~says(RETURNS, ENDS)
# Not the day of a failure or else of the last look, as in "fail or censor date".
came_back = says(RETURNS) & ~says(COVER - {"warranty"}, "censor censored")
end = says(ENDS, LAST_LOOKS) & ~says(COVER, LOOSE_STARTS, "start")
# As a spreadsheet counts them, or as 20250131.
numbers_like_dates = filled & Sign(
    lambda column: all(day and 2000 <= day.year < 2040 for day in map(date_from_number, column.sample))
)
# Five digits under "failed" are as likely miles as a date, unless the header says so.
days = (
    dates
    | no_rows & (says("date returned failed") | start)
    | says("seen") & only("first last seen") & numbers_like_dates
    | (says("date") | start & unknown) & mostly(date_from_number)
)
maybe_days = ~filled | dates | mostly(date_from_number)
when = days | periods | no_rows & says("month period")

# Surely one unit's own, unlike an id.
serial = (says(SERIALS - {"id"}) | named("s n")) & ~says("part replacement new")
unit_name = serial | named("id") | says(UNITS) & only(UNITS, NUMBERED)
_began = says("observation observed monitoring study records seen watch") & says("start first begin from")
entry = (says(ENTRIES) | _began & (timed | days) | named("tl")) & ~says("id no type by right")
# A bare "entry date" is as often the day that the row was typed in.
day_of_entry = entry & days & ~only(ENTRIES, "date on at")


def _is_clock(cell: Cell) -> bool:
    hours, unit = split_unit(cell)
    return unit == "h:mm" and isinstance(hours, float) and hours < 24


times_of_day = filled & only("time start end of day") & Sign(lambda column: all(map(_is_clock, column.sample)))
age = (headed(Heading.TIME) | bound | outcome) & timed & ~dates & ~times_of_day
# Empty for a survivor, whose age comes from its day of sale.
days_to_failure = headed(Heading.FAILED) & in_unit("days") & numbers

_job = Sign(lambda column: any(job <= column.words <= job | NUMBERED for job in _JOBS))
_one_row = Sign(lambda column: len(column.codes) == 1)
claim_number = (
    (_job | says(CLAIMS - {"claims"}, "repair return wo workorder incident"))
    & ~says("of")
    & (~flags | _one_row)
    & (
        says(SERIALS, NUMBERS, "ref reference")
        | marked_as_number
        | (_job | only(CLAIMS - {"claimed", "complaints"})) & (all_differ | _one_row) & ~periods
    )
)
claim_date = says(CLAIMS, "repair") & when
# What a claim cost, and not what the unit did.
claim_cost = (
    says(_MONEY)
    & ~says(_NOT_CLAIM_MONEY)
    & (~says("claims") | says(_MONEY - {"total"}))
    & (says(CLAIMS, _REPAIRS) | says("cost") & ~says("unit item asset"))
    & amounts
)
# In a table of claims, any sum of money but a price.
money = (says(_MONEY) | named("labor", "labour")) & ~says(_NOT_CLAIM_MONEY, _COUNTED, "unit") & amounts
# Money or a code beside the sales, and not their number.
revenue = says("price amount value revenue cost usd eur gbp gross id rep channel") | Sign(
    lambda column: set(column.name) & set("$€£¥")
)
claim_count = ~filled & ~no_rows & says(_COUNTED) & only(_COUNTED, _HOW_MANY) | (
    (
        says(_COUNTED)
        | says("warranty") & says("cases")
        | says(RETURNS) & (says(_HOW_MANY) | marked_as_number | only(FAILED, "claimed"))
    )
    & ~(says("failure repair claim defect fault") & says(NUMBERS) & ~says(_COUNTED))
    & ~(says(_MONEY - {"total"}, "rate pct percent") | Sign(lambda column: "%" in column.name) | timed)
    & numbers
    & ~(days | claim_number)
)


def _some_say(status: Status) -> Sign:
    return Sign(lambda column: any(status_of(cell) is status for cell in column.sample))


_coded = flags | Sign(lambda column: column.keys == {"1", "2"}) & ~says(NUMBERS)
status = outcome & (_coded | filled & ~numbers & ~dates) | headed(Heading.STATUS) & ~dates
# Approved or Rejected says nothing of whether the unit failed.
claim_status = (
    says(FATES, "approved rejected")
    & (says(CLAIMS) | ~_some_say(Status.SUSPENDED))
    & (says(CLAIMS, "repair approval approved rejected") | mostly(lambda cell: key_of(cell) in _OUTCOMES))
)
_of_the_union = named("state") & ~numbers & Sign(lambda column: len(column.keys) > 2)
# That of the cover, the order or the payment.
other_status = (
    headed(Heading.STATUS)
    & (_of_the_union | says(COVER, SALES, SHIPMENTS, "payment customer dealer"))
    & ~_some_say(Status.FAILED)
)
