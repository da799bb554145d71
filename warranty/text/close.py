"""What a close refuses, warns of and assumes."""

from collections.abc import Sequence

from warranty.text.findings import Kind
from warranty.text.wording import printable

_MOST_NAMED = 5

TOO_MANY_PRODUCTS = Kind(
    "invalid_request", "{count:,} products is over the limit of {most:,}. Close them in parts, a family at a time."
)
TOO_MANY_ROWS = Kind(
    "invalid_request",
    "{count:,} rows of {table} is over the limit of {most:,}. Add up the rows that share their product and months.",
)
LAG_TOO_LONG = Kind(
    "invalid_request", "{lag} is in months. Give a mean of at most {mean}, or at most {most} monthly shares."
)
PREVIOUS_IS_LATER = Kind(
    "invalid_request",
    "The earlier close is dated {then}, which is not before this one's {now}. Give an older one, or correct {@as_of}.",
)
PRODUCT_TWICE = Kind("invalid_request", "'{name}' is listed twice among the products. List each product once.")
PRODUCT_NOT_NAMED = Kind(
    "invalid_request", "Row {row:,} of the {table} names no product, and there are several. Name its product."
)
UNKNOWN_PRODUCT = Kind(
    "invalid_request",
    "Row {row:,} of the {table} is for '{name}', which is not among the products. Correct the name, or add that "
    "product with its cover.",
)
NO_DATE_OF_SALE = Kind(
    "invalid_request",
    "Row {row:,} of the {table} does not say when its units were sold. Give that on every row of both tables, or else "
    "give on every row when they were built.",
)
CLAIM_BEFORE_SALE = Kind(
    "invalid_request",
    "Row {row:,} of the claims failed in {failed}, before its unit was {event} in {began}. Correct either date.",
)
BOOKED_BEFORE_FAILURE = Kind(
    "invalid_request",
    "Row {row:,} of the claims was booked in {booked}, before it failed in {failed}. Correct either date.",
)
TWO_CURRENCIES = Kind(
    "invalid_request",
    "A close has one currency, {first}, but {where} is in {second}. Convert the amounts, or close each currency apart.",
)
STATEMENT_CHANGED = Kind("invalid_request", "The earlier close's statement was changed. Give it as it was written.")
STATEMENT_TOO_NEW = Kind(
    "invalid_request",
    "The earlier close's statement has version {version}, and this release reads up to {known}. Upgrade to read it.",
)
NO_CLAIMS = Kind(
    "undecidable",
    "The ledger has no covered claim by the balance date, so nothing says how often units fail. Check the dates and "
    "the cover, or add the sales and claims of a like product.",
)
BEYOND_BELIEF = Kind(
    "undecidable",
    "The claims are so erratic that the forecast runs past any believable figure. Look for rows with a great many "
    "claims or a great cost, and check that the sales are in single units.",
)
NO_COSTS = Kind(
    "invalid_request",
    "No claim has a cost, so the provision cannot be priced. Add the claims' costs, or give {@claim_cost}.",
)
NO_COST_TO_SCALE_TO = Kind(
    "invalid_request", "The claims' costs are to be scaled to a claim cost, and there is none. Give {@claim_cost}."
)

BAD_MONTH = Kind(
    "bad_month",
    "The {units:,} units {event} in {month} have had {claims:,} claims{mode}, where {expected} would be usual. "
    "It shows in {products}. The excess will cost about {cost} in all, and the provision allows for it.",
)

AFTER_COVER = Kind(
    "claims_after_cover",
    "{claims} on {products} came after cover had ended, and cost {cost}. Such claims are not owed, so the provision "
    "leaves them out. If their date is really that of booking, or cover is longer or begins later, correct that.",
)
UNSOLD = Kind(
    "unmatched_claims",
    "{claims} on {products} were left out, at a cost of {cost}, since the sales have no units from their month, such "
    "as {month}. If sales are missing, the provision is too low: add them.",
)
NO_BOOKING_DATES = Kind(
    "no_booking_dates",
    "The claims have one date, so failures that are not booked yet cannot be seen. Each month of such delay would add "
    "about {cost} or more. Add the day of booking to the claims, or give {@reporting_lag}, which may be 0.",
)
RECORDS_END_EARLY = Kind(
    "records_end_early",
    "The last claim is from {month}, though the balance date is {as_of}. The time between is read as having had none, "
    "which lowers the provision. Add the later claims, or correct {@as_of}.",
)
CLAIMS_STOP_EARLY = Kind(
    "cover_ended",
    "Claims stop at an age of about {age} months, though older units are taken to be covered. If cover ended there, "
    "correct its length, or a longer warranty will look far too cheap.",
)
FEW_CLAIMS = Kind(
    "few_claims",
    "With under {fewest} claims each, the figures for {products} lean on the other products. Go by the ranges.",
)
FEW_CLAIMS_IN_ALL = Kind(
    "few_claims",
    "There are under {fewest} claims in all, so the figures lean on what was assumed. Go by the ranges, or add the "
    "sales and claims of like products.",
)
BEYOND_DATA = Kind(
    "beyond_data",
    "No unit is older than {age} months, and about {share} of the provision is for later ages. A cause of wear that "
    "sets in then would not show yet. Add older products if there are any.",
)
COSTS_MISSING = Kind(
    "costs_missing",
    "Many claims on {products} have no cost, and are taken to cost what like claims did. Add their costs, or give "
    "{@claim_cost}.",
)
COSTS_ASSUMED = Kind(
    "costs_missing",
    "No claim has a cost. One on {products} is taken to cost a new unit, or where that is not known what the other "
    "products' do. Add the claims' costs, or give {@claim_cost}.",
)
OUTLYING_COST = Kind(
    "outlying_cost",
    "A {what} on {name} in {month} is for {cost}, about {times} times the usual claim{more}. Such amounts are taken to "
    "come again, so the provision and the cost of longer cover may be far out. Look for a lost decimal point, or for "
    "many claims in one row.",
)
CLAIM_COST_DIFFERS = Kind(
    "claim_cost_differs",
    "The claim cost that was given for {products} is not what the claims show: {worst}{given} against {own}. The "
    "payouts follow the given one, and the provision is about {cost} {way} for it. Leave it out to follow the claims.",
)
NOT_CONVERGED = Kind(
    "not_converged",
    "The fit did not settle, so the figures may be off by more than their ranges say. Check the ledger for a row whose "
    "units or claims are far out of line.",
)
TOO_WIDE = Kind(
    "too_uncertain",
    "The total could be anywhere from {low} to {high}, so the data hardly decides it. Look for one row that has a "
    "great many claims or a great cost, or add the sales and claims of like products.",
)
HIGH_DISCOUNT = Kind(
    "check_figure",
    "The discount of {monthly} is for one month, which is {yearly} a year. If it was meant for a year, give a twelfth "
    "of it as {@discount_rate}.",
)
PRODUCTS_GONE = Kind(
    "products_gone",
    "The earlier close provided {cost} for {products}, which this one lacks. That is released as a change in estimate. "
    "If any units are still covered, or a name has changed, put them back.",
)
ENTERED_LATE = Kind(
    "history_changed",
    "{claims} on {products} have dates before the earlier close, which did not know them. They count as paid since. "
    "If claims are often entered late, add their day of booking.",
)
HISTORY_SHRANK = Kind(
    "history_changed",
    "The ledger lacks {claims} on {products} that the earlier close knew. Export all the claims on the units in the "
    "sales, however old, or the provision will be too low.",
)

SCOPE = Kind(
    "assumed",
    "The provision is for covered claims that are not yet booked, on units sold by the balance date. It leaves out "
    "later sales, goodwill, recalls, overheads and what suppliers repay, except as far as the claims' costs hold them.",
)
LATER_ROWS = Kind("assumed", "{units} and {claims} are dated after the balance date, and were left out.")
SALES_LAG = Kind("assumed", "Cover begins {months} months after a unit is {event}, on average.")
REPORTING_LAG = Kind("assumed", "A claim is booked {months} months after the failure on average, {why}.")
INFLATION = Kind("assumed", "Claims' costs change by {rate} a year, {why}.")


def some(names: Sequence[str]) -> str:
    shown = [f"'{printable(name)}'" for name in names[:_MOST_NAMED]]
    if len(names) > _MOST_NAMED:
        shown.append(f"{len(names) - _MOST_NAMED:,} more")
    return " and ".join(filter(None, (", ".join(shown[:-1]), shown[-1])))
