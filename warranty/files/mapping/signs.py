"""What a column looks like, by its header and its cells together: a day of sale, a claim's number, and so on."""

from warranty.files.cells.dates import date_from_number
from warranty.files.cells.words import Status, key_of, status_of, vocabulary
from warranty.files.columns.money import holds_amounts
from warranty.files.tables.headings import CLAIMS, ENTRIES, FAILED, NUMBERS, SERIALS, Heading, names_a_time
from warranty.files.tables.table import Column

SALES = vocabulary("sold sale sales sell purchase purchased bought retail order ordered invoice invoiced billing")
SHIPMENTS = vocabulary("ship shipped shipment shipping delivered delivery dispatch dispatched despatch despatched")
INSTALLATIONS = vocabulary("""
    install installed installation start started commissioned commissioning activated activation registered
    registration in handover inservice deployed deployment
""")
# These begin service only where no other column does.
_LOOSE_STARTS = vocabulary("""
    first min earliest begin from insert inserted cohort vintage retail order ordered invoice invoiced billing dispatch
    dispatched despatch despatched deployed deployment
""")
MANUFACTURE = vocabulary("build built production produced prod manufacture manufactured manufacturing mfg made")
RETURNS = FAILED | CLAIMS | vocabulary("return repair repaired replaced breakdown broke defect fault malfunction")
REPORTS = vocabulary("report reported opened submitted filed incident request requested logged call notification")
ARRIVALS = vocabulary("open received created")
# The end of a record, which need not be a failure.
_ENDS = vocabulary("end ended stop removed removal remove out last latest max until final")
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
_MONEY = vocabulary("cost amount amt value paid payout expense total charge charges spend refund usd eur gbp")
_TAKINGS = vocabulary("price amount value revenue cost usd eur gbp gross id rep channel")
_REPAIRS = vocabulary("repair labor labour parts replacement warranty service settlement reimbursed refund payout")
# The numbers of a workshop's jobs.
_JOBS = ({"work", "order"}, {"job", "card"}, {"service", "request"}, {"service", "call"}, {"notification"})
_NOT_CLAIM_MONEY = vocabulary("""
    price product purchase sale sales manufacturing production list standard std goods center centre rate limit
    deductible premium cumulative code id type currency hours count qty quantity
""")
_OUTCOMES_OF_CLAIMS = vocabulary("""
    approved rejected denied declined accepted paid pending open closed completed complete resolved submitted settled
    cancelled canceled in_progress in_review under_review processing processed void warranty_void repaired replaced
    refunded paid_repaired free_replaced new partially_approved genehmigt abgelehnt offen erledigt
""")
UNITS = vocabulary("""
    unit asset device machine vehicle engine system car truck equipment chassis drive pump meter locomotive motor
    turbine generator battery appliance subject tag
""")
NUMBERED = NUMBERS | vocabulary("id code key ref reference")
_COUNTED = vocabulary("claims returns failures repairs complaints rmas replacements defects fails events incidents")
_HOW_MANY = NUMBERS | vocabulary("count qty quantity units total")


def holds_days(column: Column) -> bool:
    if column.holds_dates:
        return True
    if not column.cells:
        return "date" in column.words or is_start(column) or bool(column.words & {"returned", "failed"})
    # Five digits under "failed" are as likely miles as a date, unless the header says so.
    says_date = "date" in column.words or (is_start(column) and column.heading is Heading.UNKNOWN)
    seen = column.words <= {"first", "last", "seen"} and "seen" in column.words and look_like_dates(column)
    return seen or (says_date and column.mostly(date_from_number))


def look_like_dates(column: Column) -> bool:
    """Numbers that are all dates of this century, as a spreadsheet counts them or as 20250131."""
    days = map(date_from_number, column.sample)
    return bool(column.sample) and all(day and 2000 <= day.year < 2040 for day in days)


def may_hold_days(column: Column) -> bool:
    return not column.sample or column.holds_dates or column.mostly(date_from_number)


def tells_when(column: Column) -> bool:
    return holds_days(column) or column.holds_periods


def is_start(column: Column) -> bool:
    starts = column.words & (SALES | SHIPMENTS | INSTALLATIONS) - _LOOSE_STARTS
    return bool(starts) and not column.words & (RETURNS | _ENDS)


def starts_among(columns: list[Column]) -> list[Column]:
    loose = [c for c in columns if c.words & _LOOSE_STARTS and not c.words & (RETURNS | _ENDS)]
    return without_copies([column for column in columns if is_start(column)] or loose)


def without_copies(columns: list[Column]) -> list[Column]:
    """There is no choice to make between two columns that say the same."""
    return [c for n, c in enumerate(columns) if all(c.cells != other.cells for other in columns[:n])]


def is_return(column: Column) -> bool:
    """Not the day of a failure or else of the last look, as in "fail or censor date"."""
    return bool(column.words & RETURNS) and not column.words & (COVER - {"warranty"} | {"censor", "censored"})


def is_end(column: Column) -> bool:
    return bool(column.words & (_ENDS | LAST_LOOKS)) and not column.words & (COVER | _LOOSE_STARTS | {"start"})


def is_serial(column: Column) -> bool:
    """Surely one unit's own, unlike an id."""
    words = column.words
    return bool(words & SERIALS - {"id"} or words == {"s", "n"}) and not words & {"part", "replacement", "new"}


def names_a_unit(column: Column) -> bool:
    return (
        is_serial(column) or column.words == {"id"} or bool(column.words & UNITS and column.words <= UNITS | NUMBERED)
    )


def is_entry(column: Column) -> bool:
    words = column.words
    watched = words & {"observation", "observed", "monitoring", "study", "records", "seen", "watch"}
    began = watched and words & {"start", "first", "begin", "from"} and (names_a_time(words) or holds_days(column))
    return bool(words & ENTRIES or began or words == {"tl"}) and not words & {"id", "no", "type", "by", "right"}


def is_day_of_entry(column: Column) -> bool:
    """A bare "entry date" is as often the day that the row was typed in."""
    return is_entry(column) and holds_days(column) and not column.words <= ENTRIES | {"date", "on", "at"}


def is_claim_number(column: Column) -> bool:
    words = column.words
    of_job = any(job <= words <= job | NUMBERED for job in _JOBS)
    of_claim = of_job or words & (CLAIMS | {"repair", "return", "wo", "workorder", "incident"}) - {"claims"}
    if not of_claim or "of" in words or (column.holds_flags and len(column.cells) > 1):
        return False
    numbered = words & (SERIALS | NUMBERS | {"ref", "reference"}) or "#" in column.name
    return bool(numbered) or (
        (of_job or words <= CLAIMS - {"claimed", "complaints"})
        and (column.all_differ or len(column.cells) == 1)
        and not column.holds_periods
    )


def is_claim_date(column: Column) -> bool:
    return bool(column.words & (CLAIMS | {"repair"})) and tells_when(column)


def is_cost(column: Column) -> bool:
    """What a claim cost, and not what the unit did."""
    words = column.words
    if not words & _MONEY or words & _NOT_CLAIM_MONEY or column.holds_dates or not holds_amounts(column):
        return False
    if words & {"claims"} and not words & _MONEY - {"total"}:
        return False
    return bool(words & (CLAIMS | _REPAIRS)) or ("cost" in words and not words & {"unit", "item", "asset"})


def is_amount(column: Column) -> bool:
    """In a table of claims, any sum of money but a price."""
    of_money = column.words & _MONEY or column.words in ({"labor"}, {"labour"})
    plain = of_money and not column.words & (_NOT_CLAIM_MONEY | _COUNTED | {"unit"})
    return bool(plain) and not column.holds_dates and holds_amounts(column)


def is_takings(column: Column) -> bool:
    """Money or a code beside the sales, and not their number."""
    return bool(column.words & _TAKINGS) or any(sign in column.name for sign in "$€£¥")


def is_claim_status(column: Column) -> bool:
    """Approved or Rejected says nothing of whether the unit failed."""
    if not column.words & {"status", "state", "outcome", "result", "decision", "resolution", "approved", "rejected"}:
        return False
    if any(status_of(cell) is Status.SUSPENDED for cell in column.sample) and not column.words & CLAIMS:
        return False
    decided = column.mostly(lambda cell: key_of(cell) in _OUTCOMES_OF_CLAIMS)
    return decided or bool(column.words & (CLAIMS | {"repair", "approval", "approved", "rejected"}))


def is_other_status(column: Column) -> bool:
    """That of the cover, the order or the payment, or a state of the union."""
    if column.heading is not Heading.STATUS or any(status_of(cell) is Status.FAILED for cell in column.sample):
        return False
    of_the_union = column.words == {"state"} and len(column.keys) > 2 and not column.holds_numbers
    return of_the_union or bool(column.words & (COVER | SALES | SHIPMENTS | {"payment", "customer", "dealer"}))


def counts_claims(column: Column) -> bool:
    words = column.words
    if not column.sample:
        return bool(column.cells and words <= _COUNTED | _HOW_MANY and words & _COUNTED)
    if not column.holds_numbers or holds_days(column) or words & (_MONEY - {"total"} | {"rate", "pct", "percent"}):
        return False
    numbers_them = (
        words & {"failure", "repair", "claim", "defect", "fault"} and words & NUMBERS and not words & _COUNTED
    )
    if numbers_them or "%" in column.name or is_claim_number(column) or names_a_time(words):
        return False
    return bool(
        words & _COUNTED
        or words >= {"warranty", "cases"}
        or (words & RETURNS and (words & _HOW_MANY or "#" in column.name or words <= FAILED | {"claimed"}))
    )
