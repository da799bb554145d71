"""The one table of rules: for each role, in each kind of table, the signs by which its column is found."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from warranty.files.cells.headings import CLAIMS, FAILED, NUMBERS, Heading, unknown_words
from warranty.files.cells.money import CURRENCY_CODES
from warranty.files.cells.periods import AGE_WORDS, period_of
from warranty.files.cells.words import vocabulary
from warranty.files.roles import signs as s
from warranty.files.roles.signs import Sign, headed, mostly, named, only, says
from warranty.files.table import Column
from warranty.files.units import unit_named


@dataclass(frozen=True)
class Rule:
    role: str
    # In words, for a note or a question.
    what: str
    # The first of these that any column shows gives the candidates.
    tiers: tuple[Sign, ...] = (s.anything,)
    # Each narrows them, unless it would leave none.
    prefer: tuple[Sign, ...] = ()
    # Whether several candidates are a question. If not, the first is taken.
    asks: bool = True

    def among(self, columns: Iterable[Column]) -> list[Column]:
        columns = list(columns)
        found = next((shown for tier in self.tiers if (shown := tier.among(columns))), [])
        for sign in self.prefer:
            found = sign.among(found) or found
        return without_copies(found)

    def ranked(self, columns: list[Column]) -> list[Column]:
        """The candidates of every tier, the likeliest first."""
        return list(dict.fromkeys(column for tier in self.tiers for column in tier.among(columns)))


def without_copies(columns: list[Column]) -> list[Column]:
    """There is no choice to make between two columns that say the same."""
    return [
        column
        for place, column in enumerate(columns)
        if not any(
            column.values == other.values and np.array_equal(column.codes, other.codes) for other in columns[:place]
        )
    ]


# The product.
_PRODUCTS = vocabulary("product products model sku article")
_NAMES = _PRODUCTS | vocabulary("name description desc vehicle device unit machine drive car equipment system")
_CODES = vocabulary("id code no nr num number key ref reference")
_FAMILIES = vocabulary("family line category group series class")
_ITEMS = s.PARTS | {"item", "material"}
_item = says(_ITEMS) & only(_ITEMS, _CODES - {"id"}, "name inventory")
# A bare "item" may number the units, and a part that only some rows name is the one that failed.
_no_product = s.all_differ | only(s.PARTS) | named("item") & s.numbers | says(s.PARTS) & s.blanks
# Such as "inverter model", "car type" and "part family".
_of_a_thing = Sign(lambda column: len(column.words) == 2) & (
    says("model") & Sign(lambda column: unknown_words(column.words))
    | says("type") & says(s.UNITS)
    | says("family") & says(s.UNITS, _ITEMS)
)
_product_signs = (
    *(says(_PRODUCTS) & only(_NAMES, *more) for more in ((), (_CODES,), (_CODES, _FAMILIES, "type variant"))),
    _item & ~_no_product,
    _of_a_thing & ~s.numbers,
)
_may_name = s.filled & ~s.dates & ~headed(Heading.TIME)
PRODUCT = Rule("product", "the product", tuple(sign & _may_name for sign in _product_signs), asks=False)
CLAIM_PRODUCT = Rule("claim_product", "the claim's product", PRODUCT.tiers, asks=False)
_of_family = only(_FAMILIES, _PRODUCTS, _ITEMS, "name code") & s.filled
_family_signs = (says("family") & s.filled, says(_FAMILIES - {"line", "group"}) & _of_family)
FAMILY = Rule(
    "family", "the product's family", (*_family_signs, says(_FAMILIES) & says(_PRODUCTS) & _of_family), asks=False
)

# Ages from a test or an inspection.
_figure = s.numbers & ~s.days
AGE = Rule(
    "time",
    "the age",
    (
        s.age & _figure,
        _figure & (headed(Heading.PERIOD) | s.bound),
        s.age,
        _figure & s.outcome & ~s.status,
        _figure & s.unknown & s.measure,
        _figure & ~s.flags & s.unknown,
        _figure & ~s.flags & ~headed(Heading.OTHER, Heading.IDENTIFIER, Heading.COUNT, Heading.CAUSE),
    ),
)
# Ones and zeros under "truncated" only say that a unit entered late.
_entry_flag = s.flags & ~s.timed & ~says("entry tl") & (s.varies | says("truncated entered"))
_entry_age = s.entry & s.numbers & ~s.row_numbers & ~_entry_flag
ENTRY_AGE = Rule("entry", "the age at which each unit came under watch", (_entry_age,), (~s.flags,))
STATUS = Rule("status", "what tells failures from survivors")
COUNT = Rule("count", "the number of units in each row")
_unit_of_measure = named("unit") & Sign(lambda column: len(column.keys) == 1 and min(column.keys).isalpha())
_names_a_unit = s.unit_name & s.filled & ~s.dates & ~_unit_of_measure
SERIAL = Rule("serial", "the unit's serial number", (_names_a_unit,), (s.serial, ~named("id")), asks=False)

# A table of units with their dates.
START = Rule("start", "the day that service began", (s.start, s.loose_start))
END = Rule(
    "end",
    "the day of failure, or of the last look",
    (
        s.came_back & s.maybe_days,
        s.end & s.maybe_days,
        s.days_to_failure,
        says("event") & s.days & ~s.blanks & ~says(s.COVER - {"warranty"}),
        # A column of returns that is mostly bad cells is still that column.
        s.came_back & (says("date") | mostly(lambda cell: str(cell).startswith("#"))),
    ),
    (~s.came_back | s.filled, ~s.came_back | ~says(s.PAPERWORK), s.came_back & says("first 1"), ~says(s.BOOKINGS)),
)
ENTRY_DAY = Rule("entry", "when each unit came under watch", (s.day_of_entry,))
LAST_DAY = Rule(
    "suspension", "the last day of a unit that did not fail", (says(s.LAST_LOOKS) & s.end & s.days & ~s.entry,)
)

# Sales beside their claims.
_sale = s.when & ~s.entry
SOLD = Rule(
    "start",
    "when the units were sold",
    (s.start & _sale, s.loose_start & _sale, _sale & ~says(s.COVER, s.PAPERWORK) & ~s.came_back),
    (s.days,),
)
BUILT = Rule("built", "when the units were made", (says(s.MANUFACTURE) & s.when,), (s.days,), asks=False)
_LENGTHS = "period term length duration months month mo years year yrs in of"
_length_of_cover = only(s.COVER, _LENGTHS) & s.numbers & ~s.flags
_end_of_cover = says("end ends until expiry expires expiration expire") & s.days
COVER = Rule(
    "cover", "the warranty", (says(s.COVER - {"due", "contract"}) & (_length_of_cover | _end_of_cover),), asks=False
)
_counted = headed(Heading.COUNT) & ~only(NUMBERS)
_numbered = named("n") & ~s.row_numbers
_sold = s.shipped & ~headed(Heading.PERIOD)
UNITS_IN_A_SALE = Rule("count", "the number of units", (_counted, _numbered))
UNITS_SOLD = Rule("count", "the units sold", (_counted & _sold, _counted, _numbered, _sold))

_fresh = ~says(s.PAPERWORK) & ~s.end
_FAILURES = FAILED - {"returned", "returns"} | vocabulary("incident breakdown broke defect fault malfunction occurred")
of_the_claim = says(CLAIMS, FAILED, "return")
names_the_failure = says(_FAILURES) & ~says(s.BOOKINGS, s.REPORTS - {"incident"}, s.ARRIVALS)
CLAIM_DATE = Rule(
    "claim_date",
    "when each claim came",
    (
        *(_fresh & sign for sign in (names_the_failure & s.filled, of_the_claim, says(s.REPORTS), says(s.ARRIVALS))),
        *(_fresh & s.came_back, _fresh, s.anything),
    ),
    (~says(s.BOOKINGS), s.days),
)
_later = s.when & s.filled
BOOKED = Rule(
    "booked",
    "when each claim was booked",
    (
        says(s.BOOKINGS, "entry") & _later,
        (says(CLAIMS, s.REPORTS, s.ARRIVALS, "return returned") | says("registered")) & _fresh & _later,
        # Where every claim has been paid, those that wait for it are not in the file yet.
        says("paid payment settled settlement approved approval processed invoice invoiced") & _later & ~s.blanks,
    ),
    asks=False,
)
CLAIM_START = Rule("claim_start", "when the claim's unit was sold", (s.start, s.loose_start), (s.days,))
CLAIM_BUILT = Rule("claim_built", "when the claim's unit was made", BUILT.tiers, BUILT.prefer, asks=False)
_in_service = s.age | says(AGE_WORDS) & s.numbers & ~headed(Heading.OTHER)
CLAIM_AGE = Rule(
    "claim_age",
    "the unit's age at the claim",
    (s.age & s.in_unit("days"), _in_service & s.in_unit("weeks", "months", "quarters", "years")),
)
# A bare id that never repeats may be the claim's own.
CLAIM_SERIAL = Rule(
    "claim_serial", "the claim's unit", (s.unit_name & ~named("id"), named("id") & s.repeats), asks=False
)
_how_many = s.claim_count | headed(Heading.COUNT) & ~only(NUMBERS - {"n"})
_of_others = s.money | s.shipped | s.cumulative | says("previous prior past part parts")
CLAIMS_IN_A_ROW = Rule("returns", "the number of claims in each row", (s.numbers & _how_many & ~_of_others,))
_label = s.filled & ~s.when & ~s.money & ~s.claim_count & ~s.timed & ~s.flags
MODE = Rule(
    "mode",
    "what broke",
    (
        headed(Heading.CAUSE) & ~says("ship shipping payment delivery rejection reject") & _label,
        says("issue problem damage error", s.PARTS) & ~says(NUMBERS, "qty quantity id") & ~s.numbers & _label,
    ),
    (says("mode code"), ~says("description text")),
    asks=False,
)
CLAIM_STATUS = Rule("claim_status", "what became of each claim", asks=False)
CURRENCY = Rule(
    "currency", "the currency", (says("currency ccy curr") & only("currency ccy curr code claim"),), asks=False
)

# A chart, and its long form.
_may_be_shipped = s.numbers & ~headed(Heading.PERIOD, Heading.FAILED) & ~says("date")
SHIPPED = Rule(
    "count",
    "the units shipped",
    (s.shipped & ~s.cumulative & _may_be_shipped, (s.shipped | headed(Heading.COUNT)) & _may_be_shipped),
)
MAYBE_SHIPPED = Rule("count", SHIPPED.what, (_may_be_shipped, s.numbers))
# Bare numbers place the rows only under a header that says so, as years or in sequence: lot numbers do not.
_numbers_periods = headed(Heading.PERIOD) | ~s.numbers | s.row_numbers | s.years & ~says(s.LOTS)
_of_the_calendar = mostly(lambda cell: (period := period_of(cell)) and period.unit != "period")
ROW_PERIOD = Rule("start", "each row's period", (_of_the_calendar, mostly(period_of) & _numbers_periods), asks=False)
COHORTS = s.MANUFACTURE | s.LOTS | vocabulary("cohort vintage origin")
COHORT = Rule("start", "the cohort")
COHORT_AGE = Rule("time", "the age")
CLAIM_PERIOD = Rule("end", "the period of the claims")
# "Units in service" and "in-service date" are no ages.
OF_AGE = AGE_WORDS - {"service"}
_size = s.numbers & ~s.claim_count & ~s.when & ~headed(Heading.PERIOD) & ~says(OF_AGE, s.COVER)
_at_risk = says("risk exposed exposure size base fleet vehicles cars devices machines systems drives products")
COHORT_SIZE = Rule(
    "count",
    "the cohort's units",
    (s.shipped & ~says("price amount value") & _size, (headed(Heading.COUNT) | _at_risk) & _size),
)
COHORT_CLAIMS = Rule("returns", "the number of claims", (s.claim_count,), (~s.cumulative,))


# A price list. A header with any other word, such as "Old price" or "Price (thousands)", is asked about.
def _amount(needed: str, allowed: str) -> Sign:
    return says(needed) & only(needed, allowed, "unit units per in each", CURRENCY_CODES)


_COSTS = "cost cogs"
_TODAYS = "today todays warranty guarantee cover"
_OF_TODAY = vocabulary(f"{_TODAYS} s current standard free length period term duration unit per in each")
PRICE = Rule(
    "price", "the price", (_amount("price prices msrp rrp", "sale sales sold selling list retail net current"),)
)
UNIT_COST = Rule(
    "unit_cost", "the unit cost", (_amount(_COSTS, "standard std production manufacturing product of goods sold"),)
)
CLAIM_COST = Rule(
    "claim_cost",
    "a claim's cost",
    (says("claim claims repair") & _amount(_COSTS, "claim claims repair mean average avg of a"),),
)
MAYBE_CLAIM_COST = Rule(
    "claim_cost", CLAIM_COST.what, (says(_COSTS) & says("claim claims repair warranty replacement service"),)
)
TODAY = Rule("today", "today's warranty", (says(_TODAYS) & Sign(lambda c: all(map(unit_named, c.words - _OF_TODAY))),))
PRICED_FAMILY = Rule("family", FAMILY.what, (*FAMILY.tiers, named("range", "product range")), asks=False)
PRICED_PRODUCT = Rule(
    "product", PRODUCT.what, (*PRODUCT.tiers, says("product model sku name item part material") & ~s.money), asks=False
)
