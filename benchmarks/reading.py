"""What it costs to join claims to their units, and to read each product by itself: python -m benchmarks.reading"""

import random
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from functools import partial

from benchmarks.measures import Row, allocated_megabytes
from warranty.files import ReadOptions, read_life_data

_AS_OF = date(2025, 12, 31)
_UNITS, _PRODUCTS, _RUNS = 500_000, 500, 3


def _fleet(units: int) -> tuple[bytes, bytes, bytes]:
    """The sales; the same with an empty column of returns, which reads alone; and a claim for every tenth unit."""
    chance = random.Random(0)
    sales, claims = [], ["claim_id,serial,claim_date,cost"]
    for number in range(units):
        age = chance.randrange(1, 1000)
        sold = _AS_OF - timedelta(age)
        sales.append(f"SN{number:07},M{chance.randrange(_PRODUCTS)},{sold}")
        if number % 10 == 0:
            claims.append(
                f"C{number},SN{number:07},{sold + timedelta(chance.randrange(age))},{chance.uniform(9, 400):.2f}"
            )
    tables = ["serial,model,sold", *sales], ["serial,model,sold,returned", *(f"{row}," for row in sales)], claims
    units_table, alone, claims_table = ("\n".join(table).encode() for table in tables)
    return units_table, alone, claims_table


def _cpu_seconds(*works: Callable[[], object]) -> list[float]:
    """Each work in turn, so that a slow spell of the machine falls on all alike."""

    def taken(work: Callable[[], object]) -> float:
        began = time.process_time()
        work()
        return time.process_time() - began

    runs = [[taken(work) for work in works] for _ in range(_RUNS)]
    return [statistics.median(column) for column in zip(*runs, strict=True)]


def reading() -> Iterator[Row]:
    options = ReadOptions.model_validate({"as_of": _AS_OF})
    (sales, alone, claims), (few_sales, _, few_claims) = _fleet(_UNITS), _fleet(_UNITS // 10)
    join = partial(read_life_data, sales, options, claims=claims)
    small_join = partial(read_life_data, few_sales, options, claims=few_claims)
    each = partial(read_life_data, sales, options.model_copy(update={"by_product": True}), claims=claims)
    units, joined, small, grouped = _cpu_seconds(partial(read_life_data, alone, options), join, small_join, each)
    detail = f"{joined:.2f} s against {units:.2f} s"
    yield Row("joining 50,000 claims to 500,000 units, against reading the units", joined / units, "×", detail, must=2)
    yield Row(
        "time of that join from a tenth of its size", joined / small, "×", f"{small:.2f} s for the tenth", must=12
    )
    most, least = allocated_megabytes(join), allocated_megabytes(small_join)
    detail = f"{most:.0f} MB against {least:.0f} MB allocated"
    yield Row("memory of that join from a tenth of its size", most / least, "×", detail, must=12)
    yield Row(f"that join with each of {_PRODUCTS} products by itself too", grouped / joined, "×", f"{grouped:.2f} s")


if __name__ == "__main__":
    rows = list(reading())
    print("\n".join(row.markdown() for row in rows))
    sys.exit("\n".join(shortfall for row in rows for shortfall in row.shortfalls()) or None)
