"""A catalogue's main figures as text."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from warranty.catalogue.rows import TableRow
from warranty.catalogue.spreadsheet import totals
from warranty.schema.finding import doubts_in
from warranty.schema.request import StudyRequest
from warranty.schema.terms import LIFT_AT_TWICE_TODAY
from warranty.text import numbers
from warranty.text.wording import Wording, printable, warning_title
from warranty_service.cli.output.screen import figures_table, print_parts


def print_table(rows: Sequence[TableRow], requests: Sequence[StudyRequest]) -> None:
    """What the claims show comes first, and then the offers, which also rest on the rise in sales."""
    answered = [row for row in rows if row.status == "succeeded"]
    known = [row for row in rows if row.status == "succeeded" or row.provision is not None]
    title = "What each unit pays out today, and what a longer free warranty would add"
    facts = figures_table(title, "Product", "Provision", "Today", "Payout", "Longer", "Adds", "Break-even sales")
    for row in known:
        facts.add_row(printable(row.name), *_facts(row))
    title = f"Best offers for {len(answered):,} of {numbers.counted(len(rows), 'product')}"
    if any(row.lift_is_assumed for row in answered):
        title += f", if twice today's length would sell {numbers.percent(LIFT_AT_TWICE_TODAY)} more, which is a guess"
    offers = figures_table(title, "Product", "Free for", "Ends at", "Payout", "Break-even sales")
    for row in answered:
        offers.add_row(printable(row.name), *_offer(row))
    owed = [
        f"The provision on {numbers.counted(total.rows, 'product')} is "
        f"{Wording.named(None, total.currency).money(total.provision)} in all."
        for total in totals(rows)
    ]
    parts = [facts if known else "", "\n".join(owed), offers if answered else "", "\n".join(_remarks(rows, requests))]
    print_parts(part for part in parts if part)


def _facts(row: TableRow) -> list[str]:
    say = Wording.named(row.time_unit, row.currency)
    cells = ["none" if row.provision is None else say.money(row.provision)]
    if row.standard_warranty:
        cells += [say.length(row.standard_warranty), numbers.money(row.standard_payout_per_unit or 0)]
    if row.longer_length:
        rise = _rise(row.longer_break_even, row.longer_break_even_low, row.longer_break_even_high)
        cells += [numbers.length(row.longer_length), numbers.money(row.longer_extra_payout or 0), rise]
    return cells


def _offer(row: TableRow) -> list[str]:
    return [
        numbers.length(row.w1 or 0),
        Wording.named(row.time_unit, None).length(row.w2 or 0),
        numbers.money(row.payout_per_unit or 0),
        _rise(row.break_even_lift, row.break_even_low, row.break_even_high),
    ]


def _rise(lift: float | None, low: float | None, high: float | None) -> str:
    if not lift:
        return "none" if lift is None else "0%"
    within = "" if low is None or high is None else f" ({100 * low:.1f} to {100 * high:.1f})"
    return f"{100 * lift:+.1f}%{within}".replace("-", "−")


def _remarks(rows: Sequence[TableRow], requests: Sequence[StudyRequest]) -> Iterator[str]:
    warned, doubted, failed = defaultdict(list), defaultdict(list), defaultdict(list)
    for row in rows:
        for code in row.warning_codes.split(",") if row.warning_codes else ():
            warned[code].append(printable(row.name))
        if row.error:
            failed[printable(row.error)].append(printable(row.name))
    for request in requests:
        for doubt in doubts_in(request.findings):
            doubted[doubt].append(printable(request.name))

    def which(names: list[str]) -> str:
        return "all of them" if len(names) == len(requests) > 1 else ", ".join(names)

    yield from (f"Warning: {warning_title(code)}, for {which(names)}." for code, names in warned.items())
    yield from (f"Check, for {which(names)}: {doubt}" for doubt, names in doubted.items())
    yield from (f"No offer for {', '.join(names)}. {error}" for error, names in failed.items())
