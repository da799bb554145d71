"""One simulated firm, written in every shape and at mixed periods, gives back its ledger as far as each can say it."""

import csv
import io
import json
import os
import random
from collections import Counter
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import accumulate
from pathlib import Path

import pytest

from tests.warranty.files.fleet import SHAPES as FLEET_SHAPES
from tests.warranty.files.fleet import Fleet
from tests.warranty.files.reading_support import answers, read, workbook
from warranty.files import FileRefused
from warranty.schema.ledger import Ledger

SEEDS = range(int(os.environ.get("FLEETS", "4")))
FIRST, AS_OF = date(2024, 1, 1), date(2025, 12, 31)
MONTHS = {"month": 1, "quarter": 3, "year": 12}
MIXES = [("month", "month"), ("quarter", "month"), ("year", "quarter"), ("quarter", "quarter"), ("month", "quarter")]


def name(day, period):
    names = {"month": f"{day:%Y-%m}", "quarter": f"{day.year}-Q{(day.month + 2) // 3}", "year": str(day.year)}
    return names.get(period, str(day))


def index(day, period):
    return ((day.year - FIRST.year) * 12 + day.month - 1) // MONTHS[period]


def start(number, period):
    years, month = divmod(number * MONTHS[period], 12)
    return date(FIRST.year + years, month + 1, 1)


@dataclass
class Said:
    """What a shape holds: its tables, the periods of its sales, of a claim's sale and of the claim, and any details."""

    tables: list
    periods: tuple
    details: tuple = ()
    options: dict = field(default_factory=lambda: {"as_of": AS_OF})


class Firm:
    def __init__(self, seed):
        self.chance = chance = random.Random(seed)
        self.cohort, self.period = MIXES[seed % len(MIXES)]
        self.units = [
            {
                "serial": f"S{n}",
                "product": chance.choice(["Mini", "Maxi"]),
                "sold": FIRST + timedelta(chance.randrange(730)),
            }
            for n in range(700)
        ]
        self.claims = []
        for unit in self.units:
            failed = unit["sold"] + timedelta(int(chance.expovariate(1 / 1200)))
            while (booked := failed + timedelta(chance.randrange(3))) <= AS_OF:
                details = {"cost": chance.randrange(20, 400), "mode": chance.choice(["PCB", "SEAL"])}
                self.claims.append(unit | {"failed": failed, "booked": booked} | details)
                failed += timedelta(1 + int(chance.expovariate(1 / 2000)))

    def label(self, day, period):
        spelt = {"month": f"{day:%b %Y}", "quarter": f"Q{(day.month + 2) // 3} {day.year}"}
        return spelt.get(period, name(day, period)) if len(self.claims) % 2 else name(day, period)

    def sizes(self):
        return sorted(Counter((unit["product"], index(unit["sold"], self.cohort)) for unit in self.units).items())

    def triangle(self):
        """Each cohort's product, label, units, first period, and claims from then on."""
        counts = Counter(
            (c["product"], index(c["sold"], self.cohort), index(c["failed"], self.period)) for c in self.claims
        )
        for (product, cohort), units in self.sizes():
            day = start(cohort, self.cohort)
            periods = range(index(day, self.period), index(AS_OF, self.period) + 1)
            yield (
                product,
                self.label(day, self.cohort),
                units,
                periods[0],
                [counts[product, cohort, n] for n in periods],
            )

    def headers(self):
        return [self.label(start(n, self.period), self.period) for n in range(index(AS_OF, self.period) + 1)]

    def sales(self):
        rows = [[p, self.label(start(n, self.cohort), self.cohort), units] for (p, n), units in self.sizes()]
        return [["product", self.cohort, "units sold"], *rows]

    def ledger(self, said):
        sales, sold, failed = said.periods
        claims, costs = Counter(), Counter()
        for claim in self.claims:
            details = (str(claim[key]) if key in said.details else None for key in ("booked", "mode"))
            key = (claim["product"], name(claim["sold"], sold), name(claim["failed"], failed), *details)
            claims[key] += 1
            costs[key] += claim["cost"] * ("cost" in said.details)
        return Counter((unit["product"], name(unit["sold"], sales)) for unit in self.units), claims, +costs

    def saved(self, tables):
        if self.chance.random() < 0.2:
            return [workbook(**{f"Sheet{n}": table for n, table in enumerate(tables)})]
        files = []
        for table in self.chance.sample(tables, len(tables)):
            csv.writer(text := io.StringIO(), delimiter=self.chance.choice(",;\t")).writerows(table)
            files.append(text.getvalue())
        return files


def listing(rows, **headers):
    return [list(headers.values()), *([row.get(key) for key in headers] for row in rows)]


DETAILS = {"failed": "failure date", "booked": "booking date", "cost": "cost", "mode": "failure code"}
ALL = ("booked", "cost", "mode")


def units_and_claims(firm):
    sales = listing(firm.units, serial="serial", product="product", sold="sold")
    return Said([sales, listing(firm.claims, serial="serial", **DETAILS)], ("month", "day", "day"), ALL)


def joined_in_one_table(firm):
    claimed = {claim["serial"] for claim in firm.claims}
    rows = firm.claims + [unit for unit in firm.units if unit["serial"] not in claimed]
    return Said(
        [listing(rows, serial="serial", product="product", sold="sold", **DETAILS)], ("month", "day", "day"), ALL
    )


def log_of_events(firm):
    events = [unit | {"day": unit["sold"], "event": "Sale"} for unit in firm.units]
    events += [claim | {"day": claim["failed"], "event": "Repair"} for claim in firm.claims]
    events.sort(key=lambda event: event["day"])
    table = listing(events, serial="serial", product="product", day="date", event="event", cost="cost")
    return Said([table], ("month", "day", "day"), ("cost",))


def sales_and_dated_claims(firm):
    claims = listing(firm.claims, product="product", sold="sold", **DETAILS)
    return Said([firm.sales(), claims], (firm.cohort, "day", "day"), ALL)


def sales_and_counted_claims(firm):
    headers = firm.headers()
    rows = [
        [p, label, headers[first + n], count]
        for p, label, _, first, own in firm.triangle()
        for n, count in enumerate(own)
    ]
    claims = [["product", "period sold", "claim period", "claims"], *(row for row in rows if row[-1])]
    if firm.cohort == "year":
        claims[0][1] = "year sold"
    return Said([firm.sales(), claims], (firm.cohort, firm.cohort, firm.period))


def months_in_service(firm):
    firm.cohort = "month"
    rows = [
        [c["product"], name(c["sold"], "month"), index(c["failed"], "month") - index(c["sold"], "month"), c["cost"]]
        for c in firm.claims
    ]
    return Said(
        [firm.sales(), [["product", "month sold", "months in service", "cost"], *rows]], ("month",) * 3, ("cost",)
    )


def cohorts_of(firm, table):
    return Said([table], (firm.cohort, firm.cohort, firm.period), options=firm.chance.choice([{}, {"as_of": AS_OF}]))


def chart(firm, total=list):
    rows = [[p, label, units, *[None] * first, *total(own)] for p, label, units, first, own in firm.triangle()]
    return cohorts_of(firm, [["product", "cohort", "shipped", *firm.headers()], *rows])


def running_totals(firm):
    said = chart(firm, accumulate)
    said.tables[0].insert(0, ["Cumulative claims"])
    return said


def template_with_zeros_to_come(firm):
    said = chart(firm)
    header, *rows = said.tables[0]
    more = range(index(AS_OF, firm.period) + 1, index(AS_OF, firm.period) + 4)
    said.tables = [
        [header + [firm.label(start(n, firm.period), firm.period) for n in more], *(row + [0] * 3 for row in rows)]
    ]
    return said


def chart_by_age(firm):
    firm.period = min(firm.period, firm.cohort, key=MONTHS.get)
    ages = [f"{firm.period} {age}" for age in range(len(firm.headers()))]
    rows = [[product, label, units, *own] for product, label, units, _, own in firm.triangle()]
    return cohorts_of(firm, [["product", "cohort", "shipped", *ages], *rows])


def turned_chart(firm):
    for row in firm.units + firm.claims:
        row["product"] = None
    said = chart(firm)
    said.tables = [[list(row) for row in zip(*said.tables[0], strict=True)][1:]]
    return said


def long_table(firm):
    headers = firm.headers()
    rows = [
        [product, label, headers[first + n], units, count]
        for product, label, units, first, own in firm.triangle()
        for n, count in enumerate(own)
    ]
    return cohorts_of(firm, [["product", "cohort", "claim period", "units", "claims"], *rows])


SHAPES = [
    *(units_and_claims, joined_in_one_table, log_of_events, sales_and_dated_claims, sales_and_counted_claims),
    *(months_in_service, chart, running_totals, template_with_zeros_to_come, chart_by_age, turned_chart, long_table),
]


def added_up(ledger):
    sales, claims, costs = Counter(), Counter(), Counter()
    for sale in ledger.sales:
        sales[sale.product, sale.sold] += sale.units
    for claim in ledger.claims:
        key = (claim.product, claim.sold, claim.failed, claim.booked, claim.mode)
        claims[key] += claim.count
        costs[key] += claim.cost or 0
    return sales, claims, +costs


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_gives_the_firms_ledger(shape):
    for seed in (*SEEDS, len(SEEDS)):
        firm = Firm(seed)
        said = shape(firm)
        answer = next(answers(*firm.saved(said.tables), **said.options))
        assert (added_up(answer.ledger), answer.as_of) == (firm.ledger(said), str(AS_OF)), (seed, answer.notes)
        assert {warning.code for warning in answer.warnings} <= {"products_pooled", "repeat_claims"}, answer.warnings
        assert Ledger.model_validate(json.loads(answer.to_json())["ledger"]) == answer.ledger


def follow_every_choice(files, options):
    """The number of readings. Only to say that no column is meant may end in a refusal, which then says so."""
    try:
        return bool(read(*files, **options))
    except FileRefused as caught:
        refusal = caught
    if refusal.code != "ambiguous_file":
        assert "none" in options.values(), (options, refusal.detail)
        return 0
    question, option = refusal.errors[0], refusal.errors[0].pointer[1:]
    assert option not in options
    assert all(column.first_cells for column in refusal.columns)
    assert refusal.columns or option == "decimal"
    assert "none" in question.choices or not option.endswith("_column")
    return sum(follow_every_choice(files, options | {option: choice}) for choice in question.choices)


@pytest.mark.parametrize("shape", FLEET_SHAPES)
def test_every_choice_leads_to_a_reading_or_to_a_further_question(shape):
    for seed in SEEDS[1::3]:
        fleet = Fleet(seed)
        # Headers that say nothing give rise to questions.
        fleet.name |= {"flag": "code", "age": "wert", "last": "other day", "months": "dev"}
        assert follow_every_choice(fleet.saved(shape(fleet)), {}), seed


def test_so_does_every_choice_of_the_small_cases():
    folder = Path(__file__).parent / "cases"
    for case in json.loads((folder / "cases.json").read_text()):
        if case.get("refused", "ambiguous_file") == "ambiguous_file":
            assert follow_every_choice(
                [(folder / case[part]).read_bytes() for part in ("file", "claims") if part in case], {}
            )
