"""Simulates the example: three years of a maker's washing machines. Run this file to write the tables again."""

import csv
import sys
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

AS_OF = date(2025, 12, 31)
_MONTH_DAYS = 30.4375
_SEED = 2025
# Costs are at the prices of AS_OF, and rise by this share in a year.
_INFLATION = 0.04
_MEAN_DAYS_TO_BOOK = 25
# The compact machines of this month had a bad lot of pumps, which fail this many times as often.
BAD_MONTH, _BAD_FAMILY, _BAD_MODE, _BAD_TIMES = date(2025, 3, 1), "Compact", "Pump", 6


class Mode(NamedTuple):
    """A unit makes `claims` × (age / 24 months) ** `shape` claims of this kind by an age, repeats included."""

    name: str
    claims: float
    shape: float
    cost: float


class Product(NamedTuple):
    name: str
    family: str
    price: int
    unit_cost: int
    today: int
    months_on_sale: int
    monthly_sales: int
    # Times each mode's claims, and times its cost.
    claims: float
    cost: float


# Faults from the factory come early and are cheap. Wear comes late and is dear.
MODES = (Mode("Door seal", 0.014, 0.4, 80), Mode("Pump", 0.022, 1.0, 140), Mode("Bearing", 0.028, 2.2, 250))
PRODUCTS = (
    Product("Mini", "Compact", 600, 420, 24, 36, 420, 1.0, 1.0),
    Product("Maxi", "Full size", 850, 560, 24, 36, 260, 0.65, 1.2),
    Product("Pro", "Full size", 1400, 900, 36, 36, 110, 0.6, 1.8),
    Product("Slim", "Compact", 480, 390, 24, 30, 190, 1.9, 1.05),
)


def true_payout(product: Product, cover: float) -> float:
    """For a unit of an ordinary month, at the prices of AS_OF."""
    return product.claims * product.cost * sum(mode.claims * (cover / 24) ** mode.shape * mode.cost for mode in MODES)


def _first_day(months_ago: int) -> date:
    year, month = divmod(AS_OF.year * 12 + AS_OF.month - 1 - months_ago, 12)
    return date(year, month + 1, 1)


def _claims(product: Product, sold: date, random: np.random.Generator) -> Iterator[tuple[date, date, str, str]]:
    """One unit's claims that are booked by AS_OF: the days of booking and of failure, the mode and the cost."""
    for mode in MODES:
        is_bad = (sold.replace(day=1), product.family, mode.name) == (BAD_MONTH, _BAD_FAMILY, _BAD_MODE)
        expected = product.claims * mode.claims * (product.today / 24) ** mode.shape * (_BAD_TIMES if is_bad else 1)
        for _ in range(random.poisson(expected)):
            failed = sold + timedelta(int(product.today * random.random() ** (1 / mode.shape) * _MONTH_DAYS))
            booked = failed + timedelta(int(random.gamma(2, _MEAN_DAYS_TO_BOOK / 2)))
            cost = product.cost * mode.cost * random.gamma(8, 1 / 8) * (1 + _INFLATION) ** ((failed - AS_OF).days / 365)
            if booked <= AS_OF:
                yield booked, failed, mode.name, f"{cost:.2f}"


def write_example(folder: Path) -> None:
    random, sales, claims, serial = np.random.default_rng(_SEED), [], [], 100_000
    for months_ago in reversed(range(max(product.months_on_sale for product in PRODUCTS))):
        first, days = _first_day(months_ago), (_first_day(months_ago - 1) - _first_day(months_ago)).days
        season = 1 + 0.15 * np.cos(2 * np.pi * (first.month - 11) / 12)
        for product in (product for product in PRODUCTS if months_ago < product.months_on_sale):
            units = int(random.poisson(product.monthly_sales * season))
            sales.append((f"{first:%Y-%m}", product.name, product.family, product.today, units))
            for _ in range(units):
                serial, sold = serial + 1, first + timedelta(int(random.integers(days)))
                claims += [
                    (f"W{serial}", product.name, sold, failed, booked, mode, cost)
                    for booked, failed, mode, cost in _claims(product, sold, random)
                ]
    claims.sort(key=lambda claim: claim[4])
    tables: dict[str, list[tuple[object, ...]]] = {
        "sales.csv": [("month", "product", "family", "warranty_months", "units_sold"), *sales],
        "claims.csv": [
            ("claim", "serial", "product", "sold", "failed", "booked", "failure_code", "cost"),
            *((f"C{number}", *claim) for number, claim in enumerate(claims, 1001)),
        ],
        "prices.csv": [
            ("product", "price", "unit_cost", "today", "currency"),
            *((product.name, product.price, product.unit_cost, product.today, "EUR") for product in PRODUCTS),
        ],
    }
    for name, rows in tables.items():
        with (folder / name).open("w", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(rows)


if __name__ == "__main__":
    write_example(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent)
