"""Small ledgers whose answers can be worked out by hand."""

import numpy as np

from warranty.data.months import period_name

JANUARY_2023 = 53 * 12


def month(number):
    return period_name(JANUARY_2023 + number)


def served(since, cover):
    """The covered months of an average unit, in the month that is so many after its sale's."""
    return 0.5 if since in (0, cover) else float(0 < since < cover)


def steady(months=24, cover=12, units=100_000, rate=0.002, cost=50, name="Mini", **more):
    """Every cell has exactly its expected claims."""
    claims = [
        {"product": name, "sold": month(sold), "failed": month(failed), "count": count, "cost": count * cost}
        for sold in range(months)
        for failed in range(sold, months)
        if (count := round(units * rate * served(failed - sold, cover)))
    ]
    return {
        "as_of": str(np.datetime64(month(months)) - np.timedelta64(1, "D")),
        "products": [{"name": name, "cover": cover}],
        "sales": [{"product": name, "sold": month(sold), "units": units} for sold in range(months)],
        "claims": claims,
    } | more


def joined(*requests):
    tables = ("products", "sales", "claims")
    return requests[0] | {table: [row for request in requests for row in request[table]] for table in tables}


def codes(result):
    return [warning.code for warning in result.warnings]
