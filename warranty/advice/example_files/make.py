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
# Some repairs do not hold, and the unit comes back.
_REPEAT_SHARE = 0.04


class Product(NamedTuple):
    name: str
    price: int
    unit_cost: int
    today: int
    months_on_sale: int
    monthly_sales: int
    repair_cost: int
    # A share of the units has a fault from the factory. All of them wear, by a Weibull law in months.
    weak_share: float
    scale: float
    shape: float


PRODUCTS = (
    Product("Mini", 600, 420, 24, 36, 420, 170, 0.012, 105, 2.0),
    Product("Maxi", 850, 560, 24, 36, 260, 210, 0.008, 125, 2.1),
    Product("Pro", 1400, 900, 36, 36, 110, 320, 0.006, 130, 2.0),
    Product("Slim", 480, 390, 24, 30, 190, 190, 0.025, 70, 1.9),
)


def _first_day(months_ago: int) -> date:
    year, month = divmod(AS_OF.year * 12 + AS_OF.month - 1 - months_ago, 12)
    return date(year, month + 1, 1)


def _claims(product: Product, sold: date, random: np.random.Generator) -> Iterator[tuple[date, float]]:
    age = product.scale * random.weibull(product.shape)
    if random.random() < product.weak_share:
        age = min(age, random.exponential(2))
    while age < product.today and (day := sold + timedelta(int(age * _MONTH_DAYS))) <= AS_OF:
        yield day, product.repair_cost * random.gamma(6, 1 / 6)
        if random.random() >= _REPEAT_SHARE:
            return
        age += random.exponential(3)


def write_example(folder: Path) -> None:
    random, sales, claims, serial = np.random.default_rng(_SEED), [], [], 100_000
    for months_ago in reversed(range(max(product.months_on_sale for product in PRODUCTS))):
        first, days = _first_day(months_ago), (_first_day(months_ago - 1) - _first_day(months_ago)).days
        season = 1 + 0.15 * np.cos(2 * np.pi * (first.month - 11) / 12)
        for product in (product for product in PRODUCTS if months_ago < product.months_on_sale):
            units = int(random.poisson(product.monthly_sales * season))
            sales.append((f"{first:%Y-%m}", product.name, units))
            for _ in range(units):
                serial, sold = serial + 1, first + timedelta(int(random.integers(days)))
                claims += [
                    (day, f"W{serial}", product.name, sold, cost) for day, cost in _claims(product, sold, random)
                ]
    tables: dict[str, list[tuple[object, ...]]] = {
        "sales.csv": [("month", "product", "units_sold"), *sales],
        "claims.csv": [
            ("claim", "serial", "product", "sold", "claim_date", "cost"),
            *((f"C{n}", *unit, day, f"{cost:.2f}") for n, (day, *unit, cost) in enumerate(sorted(claims), 1001)),
        ],
        "prices.csv": [
            ("product", "price", "unit_cost", "today", "currency"),
            *((*product[:4], "EUR") for product in PRODUCTS),
        ],
    }
    for name, rows in tables.items():
        with (folder / name).open("w", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(rows)


if __name__ == "__main__":
    write_example(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent)
