"""A catalogue's main figures as text."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from warranty.catalogue.rows import TableRow
from warranty.catalogue.spreadsheet import totals
from warranty.text import numbers
from warranty.text.wording import Wording, printable, warning_title
from warranty_service.cli.output.study_summary import figures_table, print_parts


def print_table(rows: Sequence[TableRow]) -> None:
    answered = [row for row in rows if row.status == "succeeded"]
    title = f"Offers for {len(answered):,} of {numbers.counted(len(rows), 'product')}; payouts are for each unit"
    table = figures_table(
        title, "Product", "Today", "Free for", "Ends at", "Payout today", "Payout", "Break-even sales", "Provision"
    )
    for row in answered:
        table.add_row(printable(row.name), *_figures(row))
    owed = [
        f"The provision on {numbers.counted(total.rows, 'product')} is "
        f"{Wording.named(None, total.currency).money(total.provision)} in all."
        for total in totals(rows)
    ]
    print_parts([*[table] * bool(answered), *filter(None, map("\n".join, (owed, _remarks(rows))))])


def _figures(row: TableRow) -> list[str]:
    say, lift = Wording.named(row.time_unit, row.currency), row.break_even_lift
    return [
        numbers.length(row.standard_warranty or 0),
        numbers.length(row.w1 or 0),
        say.length(row.w2 or 0),
        numbers.money(row.standard_payout_per_unit or 0),
        numbers.money(row.payout_per_unit or 0),
        "none" if lift is None else "+" * (lift > 0) + numbers.percent(lift),
        "none" if row.provision is None else say.money(row.provision),
    ]


def _remarks(rows: Sequence[TableRow]) -> Iterator[str]:
    warned, failed = defaultdict(list), defaultdict(list)
    for row in rows:
        for code in row.warning_codes.split(",") if row.warning_codes else ():
            warned[code].append(printable(row.name))
        if row.error:
            failed[printable(row.error)].append(printable(row.name))
    for code, names in warned.items():
        is_all = len(names) == sum(row.status == "succeeded" for row in rows) > 1
        yield f"Warning: {warning_title(code)}, for {'all of them' if is_all else ', '.join(names)}."
    for error, names in failed.items():
        yield f"No answer for {', '.join(names)}. {error}"
