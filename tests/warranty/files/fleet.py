"""One simulated fleet, written in every shape that can hold it, as different firms would export it."""

import csv
import io
import random
from collections import Counter
from dataclasses import dataclass, field
from datetime import date, timedelta

from tests.warranty.files.reading_support import INF, workbook

AS_OF = date(2025, 12, 31)
WORDS = {
    "serial": ["serial", "Serial No.", "unit_id", "VIN", "SERIALNUMBER", "Asset ID", "Seriennummer"],
    "product": ["model", "Product", "SKU", "Product name", "model_code", "Modell"],
    "sold": ["sold", "Purchase date", "ship_date", "InstallDate", "Date of sale", "In-service date", "Verkaufsdatum"],
    "claimed": ["claim_date", "Date of failure", "Returned", "RMA date", "RepairDate", "Reklamationsdatum"],
    "claim": ["claim_id", "Claim no", "RMA #", "Ticket number"],
    "cost": ["claim_cost", "Repair cost", "Claim amount", "total_cost", "Reparaturkosten"],
    "first": ["first_date", "First seen", "start", "min_date", "Installed"],
    "last": ["last_date", "Last seen", "end", "max_date", "latest_date"],
    "flag": ["failed", "Failure", "is_failed", "status", "event"],
    "age": ["days", "Age (days)", "days_in_service", "Lifetime days", "Survival days"],
    "entry": ["entry", "entry_age", "Age at entry", "truncation"],
    "cohort": ["cohort", "Ship month", "sales_month", "Month sold", "Production month"],
    "month": ["Month", "period", "Sales month", "Ship month"],
    "units": ["Units sold", "shipped", "Quantity", "units_shipped", "Sales volume"],
    "claims": ["claims", "Returns", "n_failures", "Claim count", "Units returned"],
    "months": ["months_in_service", "MIS", "Age (months)", "age"],
    "claim_month": ["Claim month", "return_month", "Failure period"],
}


@dataclass
class Unit:
    serial: str
    product: str
    sold: date
    claims: list[date]

    @property
    def last(self):
        return self.claims[0] if self.claims else AS_OF

    @property
    def age(self):
        return (self.last - self.sold).days

    @property
    def life(self):
        return (self.age, self.age if self.claims else INF)


@dataclass
class Export:
    tables: list[dict]
    rows: Counter
    options: dict = field(default_factory=dict)


class Fleet:
    def __init__(self, seed):
        self.chance = chance = random.Random(seed)
        self.name = {kind: chance.choice(words) for kind, words in WORDS.items()}
        self.month_form = chance.choice(["%Y-%m", "%b %Y", "%b-%y", "%Y-%m-01", "%m/%Y"])
        serial = chance.choice(["SN{:05}", "{}", "A-{}-X"])
        self.in_a_workbook = seed % 4 == 3
        self.units = []
        for number in chance.sample(range(1000, 9000), 150):
            sold = date(2025, 1, 1) + timedelta(chance.randrange(364))
            first = sold + timedelta(1 + int(chance.weibullvariate(350, 0.9)))
            days = [first, first + timedelta(chance.randrange(1, 300))]
            self.units.append(
                Unit(serial.format(number), chance.choice(["Mini", "Maxi"]), sold, [d for d in days if d <= AS_OF])
            )

    def decoys(self, units, *, of_claims=False):
        chance = self.chance
        columns = {
            "power_kw": lambda unit: chance.choice([5.5, 7.5, 11, 15]),
            "List price": lambda unit: chance.randrange(200, 900),
            "Warranty end date": lambda unit: unit.sold + timedelta(730),
            "warranty_months": lambda unit: 24,
            "customer_id": lambda unit: f"K{chance.randrange(40)}",
            "Region": lambda unit: chance.choice(["North", "South"]),
        }
        if of_claims:
            columns |= {
                "days_to_close": lambda unit: chance.randrange(1, 30),
                "Status": lambda unit: chance.choice(["Approved", "Rejected", "Open"]),
                "Closed date": lambda unit: AS_OF,
            }
        return {name: list(map(columns[name], units)) for name in chance.sample(sorted(columns), chance.randrange(4))}

    def table(self, units, /, *, of_claims=False, **columns):
        named = {
            self.name[kind]: cells if isinstance(cells, list) else list(map(cells, units))
            for kind, cells in columns.items()
        }
        return named | self.decoys(units, of_claims=of_claims)

    def lives(self):
        return Counter(unit.life for unit in self.units)

    def claims(self):
        found = [(unit, day) for unit in self.units for day in unit.claims]
        self.chance.shuffle(found)
        return [unit for unit, _ in found], [day for _, day in found]

    def cohorts(self):
        """By the month of sale: the units, and the first claims in that month and each later one."""
        sizes = Counter(unit.sold.month for unit in self.units)
        failed = Counter((unit.sold.month, unit.last.month) for unit in self.units if unit.claims)
        return {month: (sizes[month], [failed[month, later] for later in range(month, 13)]) for month in sorted(sizes)}

    def cohort_rows(self):
        rows = Counter()
        for size, returns in self.cohorts().values():
            rows.update({(age, age + 1): count for age, count in enumerate(returns)})
            rows[len(returns), INF] += size - sum(returns)
        return +rows

    def month(self, number):
        return f"{date(2025, number, 1):{self.month_form}}"

    def saved(self, export):
        """As one or two CSV files, or as a workbook."""
        grids = []
        for table in export.tables:
            names = self.chance.sample(list(table), len(table))
            grids.append([names, *map(list, zip(*(table[name] for name in names), strict=True))])
        if self.in_a_workbook:
            return [workbook(**{f"Sheet{n}": grid for n, grid in enumerate(self.chance.sample(grids, len(grids)))})]
        form, delimiter = self.chance.choice(
            [("%Y-%m-%d", ","), ("%d.%m.%Y", ";"), ("%m/%d/%Y", ","), ("%d-%b-%y", "\t")]
        )
        files = []
        for grid in grids:
            text = io.StringIO()
            cells = ([f"{cell:{form}}" if isinstance(cell, date) else cell for cell in row] for row in grid)
            csv.writer(text, delimiter=delimiter).writerows(cells)
            files.append(text.getvalue())
        return files


def ages(fleet):
    table = fleet.table(fleet.units, serial=lambda u: u.serial, age=lambda u: u.age, flag=lambda u: int(bool(u.claims)))
    return Export([table], fleet.lives())


def late_entry(fleet):
    entries = [fleet.chance.randrange(unit.age) if unit.age else 0 for unit in fleet.units]
    table = fleet.table(fleet.units, age=lambda u: u.age, entry=entries, flag=lambda u: int(bool(u.claims)))
    return Export([table], Counter((*u.life, *[age] * bool(age)) for u, age in zip(fleet.units, entries, strict=True)))


def repeated_serials(fleet):
    events = [
        (u, (day - u.sold).days, day in u.claims) for u in fleet.units for day in dict.fromkeys([*u.claims, AS_OF])
    ]
    if fleet.chance.random() < 0.5:
        fleet.chance.shuffle(events)
    units, days, failed = map(list, zip(*events, strict=True))
    return Export([fleet.table(units, serial=lambda u: u.serial, age=days, flag=list(map(int, failed)))], fleet.lives())


def first_and_last(fleet):
    table = fleet.table(fleet.units, first=lambda u: u.sold, last=lambda u: u.last, flag=lambda u: int(bool(u.claims)))
    return Export([table], fleet.lives())


def sold_and_returned(fleet):
    """The sales with the claims beside them, as a database joins the two."""
    pairs = [(unit, day) for unit in fleet.units for day in unit.claims or [None]]
    units, days = map(list, zip(*pairs, strict=True))
    costs = [day and 80 for day in days]
    table = fleet.table(units, serial=lambda u: u.serial, sold=lambda u: u.sold, claimed=days, cost=costs)
    return Export([table], fleet.lives(), {"as_of": AS_OF})


def _claims_table(fleet, **columns):
    units, days = fleet.claims()
    numbers = [f"W{number}" for number in range(len(units))]
    return fleet.table(
        units, of_claims=True, claim=numbers, serial=lambda u: u.serial, claimed=days, cost=lambda u: 80.5, **columns
    )


def units_and_claims(fleet):
    sales = fleet.table(fleet.units, serial=lambda u: u.serial, product=lambda u: u.product, sold=lambda u: u.sold)
    return Export([sales, _claims_table(fleet)], fleet.lives(), {"as_of": AS_OF})


def one_product(fleet):
    export = units_and_claims(fleet)
    rows = Counter(unit.life for unit in fleet.units if unit.product == "Mini")
    return Export(export.tables, rows, export.options | {"product": "Mini"})


def sales_and_claims(fleet):
    cohorts = fleet.cohorts()
    sizes = [size for size, _ in cohorts.values()]
    sales = fleet.table(fleet.units[: len(sizes)], month=list(map(fleet.month, cohorts)), units=sizes)
    return Export([sales, _claims_table(fleet, sold=lambda u: u.sold)], fleet.cohort_rows(), {"as_of": AS_OF})


def cohort_table(fleet):
    sparse, by_age, first = (fleet.chance.randrange(2) for _ in range(3))
    lines = [
        (fleet.month(month), size, count, age + first if by_age else fleet.month(month + age))
        for month, (size, returns) in fleet.cohorts().items()
        for age, count in enumerate(returns)
        if count or not sparse or not age
    ]
    cohorts, sizes, counts, whens = map(list, zip(*lines, strict=True))
    when = {"months" if by_age else "claim_month": whens}
    table = fleet.table(fleet.units[: len(lines)], cohort=cohorts, units=sizes, claims=counts, **when)
    return Export([table], fleet.cohort_rows())


def chart(fleet):
    cohorts = fleet.cohorts()
    table = {
        fleet.name["month"]: list(map(fleet.month, cohorts)),
        fleet.name["units"]: [n for n, _ in cohorts.values()],
    }
    for later in range(1, 13):
        table[fleet.month(later)] = [
            own[later - month] if later >= month else None for month, (_, own) in cohorts.items()
        ]
    return Export([table], fleet.cohort_rows())


def turned_chart(fleet):
    by_age = fleet.chance.randrange(2)
    sides = [f"Month {month}" if by_age else fleet.month(month) for month in range(1, 13)]
    table = {fleet.chance.choice(["", "Cohort"]): [fleet.name["units"], *sides]}
    for month, (size, returns) in fleet.cohorts().items():
        blanks = [None] * (month - 1)
        table[fleet.month(month)] = [size, *(returns + blanks if by_age else blanks + returns)]
    return Export([table], fleet.cohort_rows())


SHAPES = [
    *(ages, late_entry, repeated_serials, first_and_last, sold_and_returned, units_and_claims, one_product),
    *(sales_and_claims, cohort_table, chart, turned_chart),
]
