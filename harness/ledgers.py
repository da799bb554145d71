"""A simulated firm's exports as a close's request."""

from collections import Counter

import numpy as np

from harness.firm import STARTS


def close_request(firm, seed, close=None, *, codes=True, **more):
    """The request, and what each product's units went on to cost."""
    sales, claims, owed = firm.exports(seed, close)
    units = Counter((sale["product"], sale["sold"][:7]) for sale in sales)
    request = {
        "as_of": str(STARTS[close or firm.close] - np.timedelta64(1, "D")),
        "products": [{"name": name, "cover": firm.cover} for name in dict.fromkeys(name for name, _ in units)],
        "sales": [{"product": name, "sold": month, "units": count} for (name, month), count in units.items()],
        "claims": [
            {
                "product": claim["product"],
                "sold": claim["sold"],
                "failed": claim["failure_date"],
                "booked": claim["booking_date"],
                "cost": claim["cost"],
                "mode": claim["failure_code"] if codes else None,
            }
            for claim in claims
        ],
    }
    return request | more, owed
