"""What any table may tell beside its ages: the product, and a claim's cost, booking, cause and fate."""

import re

from warranty.files.cells.headings import CLAIMS
from warranty.files.cells.text import Cell, listed, quoted
from warranty.files.cells.words import NO, YES, key_of, vocabulary
from warranty.files.columns.dates import rough_times
from warranty.files.columns.numbers import find_mark
from warranty.files.errors import FileRefused
from warranty.files.roles import rules
from warranty.files.roles import signs as s
from warranty.files.roles.mapping import Mapping
from warranty.files.roles.signs import Sign, named, says
from warranty.files.table import Column
from warranty.files.times import first_day, last_day
from warranty.numerics.arrays import Flags
from warranty.text import reading as say

# Among more rows than this, a name that never repeats is a unit's, not a product's.
_MOST_ROWS_OF_ONE_EACH = 12
_part_of_cost = says("labor labour part parts material travel ship shipping freight other misc")
_fate = says(s.FATES, "disposition approval accepted statut etat estado stato esito entscheidung")
_REJECTION = re.compile(rf"(?<!not )(?<!partly )(?<!partially )\b({'|'.join(sorted(s.REJECTED))})\b")
_CURRENCIES = vocabulary("usd eur gbp")
_whole_cost = says(CLAIMS, "total warranty repair paid payout approved refund settlement net gross") | Sign(
    lambda column: len(column.words - _CURRENCIES) == 1
)


def product_columns(mapping: Mapping) -> list[Column]:
    """The likeliest first."""
    found = rules.PRODUCT.ranked(mapping.free())
    return found if len(mapping.table) <= _MOST_ROWS_OF_ONE_EACH else s.repeats.among(found)


def propose_booked(mapping: Mapping, failed: Column) -> None:
    """Under a header that does not say so, a date that is mostly before the failure is no booking."""

    def follows(column: Column) -> bool:
        own, theirs = rough_times(column), rough_times(failed)
        known = (own > 0) & (theirs > 0)
        return says(s.BOOKINGS)(column) or 2 * (last_day(own) >= first_day(theirs))[known].sum() > known.sum()

    mapping.settle(rules.BOOKED, rules.BOOKED.among(filter(follows, (s.when & ~s.start).among(mapping.free()))))


def propose_cost(mapping: Mapping, *, of_claims: bool) -> None:
    found, findings = (s.claim_cost | s.money if of_claims else s.claim_cost).among(mapping.free()), mapping.findings
    if named("labor", "labour").among(found):
        # Elsewhere a bare "parts" is their number.
        found += (named("parts") & s.amounts).among(mapping.free())
    wholes = (~_part_of_cost).among(found := mapping.choose("cost", found))
    # Beside parts and labour, a cost of handling or of towing is one more part.
    others = wholes = _whole_cost.among(wholes) if len(found) - len(wholes) > 1 else wholes
    for sign in (says("total"), says("cost"), says(CLAIMS)):
        wholes = sign.among(wholes) or wholes
    if not (costs := wholes[:1] or found):
        return
    if len(wholes) > 1:
        mapping.doubt(say.RIVAL_COSTS, "cost", wholes[0], rivals=listed(wholes[1:]))
    mapping.roles |= dict.fromkeys(costs, "cost")
    rest = f", and not {listed(rest)}" if (rest := [column for column in others if column not in costs]) else ""
    findings.add(say.READ_AS(column=" + ".join(map(str, costs)), what=f"the cost of a claim{rest}"))
    mapping.settle(rules.CURRENCY)
    trial = findings.fresh()
    mark = find_mark(mapping.table.delimiter, costs, [], trial)
    findings.used_options |= trial.used_options
    try:
        trial.stop_if_undecided()
        mapping.cost_decimal = mark
    except FileRefused as question:
        findings.add(say.COSTS_LEFT_OUT(question=question.said))


def propose_claim_status(mapping: Mapping, *, of_claims: bool, may_ask: bool) -> None:
    signs = s.claim_status | _fate & ~s.other_status if of_claims else s.claim_status
    found = [column for column in (signs & s.filled & ~s.dates).among(mapping.free()) if are_rejected(column).any()]
    if not (status := mapping.settle(rules.CLAIM_STATUS, found)):
        return
    mapping.findings.used_options.add("rejected_claims")
    rejected = listed(dict.fromkeys(map(quoted, status.only(are_rejected(status).nonzero()[0]).values)))
    if rejected and may_ask and not mapping.options.rejected_claims:
        mapping.findings.ask(
            "rejected_claims", say.DO_REJECTED_COUNT(column=status, values=rejected), ("count", "omit")
        )
    elif mapping.options.rejected_claims != "omit":
        mapping.findings.add(say.REJECTED_COUNTED(column=status))


def are_rejected(status: Column) -> Flags:
    """A flag says so under a header such as Rejected, or denies it under one such as Approved."""
    flagged = YES if says(s.REJECTED)(status) else NO if says("approved approval accepted")(status) else frozenset()

    def is_rejected(cell: Cell) -> bool:
        key = key_of(cell)
        return bool(_REJECTION.search(key)) or (status.holds_flags and key in flagged)

    return status.map(is_rejected)
