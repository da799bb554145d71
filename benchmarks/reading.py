"""What it costs to read an export of a million serial numbers with their claims: python -m benchmarks.reading"""

import csv
import io
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from benchmarks.measures import Row, allocated_megabytes
from warranty.files import ReadOptions, read_life_data

_AS_OF = np.datetime64("2025-12-31")
_UNITS, _PRODUCTS, _RUNS = 1_000_000, 300, 3


def export(units: int) -> tuple[bytes, bytes]:
    """Three years of sales, and a claim for every twentieth unit."""
    chance = np.random.default_rng(0)
    ages, products = chance.integers(1, 1096, units), chance.integers(_PRODUCTS, size=units)
    sold, claimed = _AS_OF - ages, chance.integers(units, size=units // 20)
    failed = sold[claimed] + chance.integers(ages[claimed])
    booked = np.minimum(failed + chance.integers(60, size=len(claimed)), _AS_OF)
    sales = (f"SN{n:08},Model {product},{day}" for n, (product, day) in enumerate(zip(products, sold, strict=True)))
    claims = (
        f"C{n},SN{unit:08},{failed[n]},{booked[n]},F{n % 12},{chance.uniform(9, 400):.2f}"
        for n, unit in enumerate(claimed)
    )
    header = "claim_id,serial,failure_date,booking_date,failure_code,cost"
    return "\n".join(["serial,model,sold", *sales]).encode(), "\n".join([header, *claims]).encode()


def _walk(*files: bytes) -> None:
    for content in files:
        for _ in csv.reader(io.TextIOWrapper(io.BytesIO(content), "utf-8", newline="")):
            pass


def _cpu_seconds(*works: Callable[[], object]) -> list[float]:
    """Each work in turn, so that a slow spell of the machine falls on all alike."""

    def taken(work: Callable[[], object]) -> float:
        began = time.process_time()
        work()
        return time.process_time() - began

    runs = [[taken(work) for work in works] for _ in range(_RUNS)]
    return [statistics.median(column) for column in zip(*runs, strict=True)]


def reading() -> Iterator[Row]:
    options = ReadOptions.model_validate({"as_of": str(_AS_OF)})
    (sales, claims), (few_sales, few_claims) = export(_UNITS), export(_UNITS // 10)
    read = partial(read_life_data, sales, options, claims=claims)
    read_few = partial(read_life_data, few_sales, options, claims=few_claims)
    walked, whole, tenth = _cpu_seconds(partial(_walk, sales, claims), read, read_few)
    detail = f"{whole:.2f} s against {walked:.2f} s"
    yield Row("reading a million serials and 50,000 claims, against csv", whole / walked, "×", detail, must=10, aim=5)
    yield Row(
        "time of that reading from a tenth of its size", whole / tenth, "×", f"{tenth:.2f} s for the tenth", must=12
    )
    most, least = allocated_megabytes(read), allocated_megabytes(read_few)
    yield Row("memory allocated by that reading", most, "MB", f"{len(sales + claims) / 1e6:.0f} MB of files", must=1000)
    yield Row(
        "memory of that reading from a tenth of its size", most / least, "×", f"{least:.0f} MB for the tenth", must=12
    )


if __name__ == "__main__":
    rows = list(reading())
    print("\n".join(row.markdown() for row in rows))
    sys.exit("\n".join(shortfall for row in rows for shortfall in row.shortfalls()) or None)
