"""Finished closes for the tests of their papers. Each is run once."""

from functools import cache

from harness.firm import Firm
from harness.ledgers import close_request
from warranty import run_close
from warranty.schema.close_request import CloseRequest

FIRM = Firm(close=18, cover=12, launches=(0, 0, 16), bad_month=None)
AWKWARD = ("=1+1", "<script>alert(1)</script>{{ 7 * 7 }}", "<r>_x0041_ 洗濯機&amp;\u202e" + "W" * 120)
SOURCE = {"name": "sales <1>.csv", "holds": "sales", "size": 1234, "sha256": "0123456789abcdef" * 4}
FINDINGS = [
    {"code": "check_reading", "message": "Two dates look odd."},
    {"code": "check_figure", "message": "Its price is in doubt.", "product": AWKWARD[0]},
    {"code": "assumed", "message": "Cover is that of the sales."},
    {"code": "assumed", "about": "reading", "message": "Column C was read as the cost."},
]


def closed(body):
    request = CloseRequest.model_validate(body)
    return request, run_close(request)


def awkward_request(close, **more):
    body, _ = close_request(FIRM, 1, close, currency="€</style>", name="R&D " + AWKWARD[1], **more)
    names = {f"Model 0{place}": name for place, name in enumerate(AWKWARD, 1)}
    for row in (*body["sales"], *body["claims"]):
        row["product"] = names[row["product"]]
    for product, price in zip(body["products"], (600, None, 300), strict=False):
        product.update(name=names[product["name"]], price=price, unit_cost=400, family=price and "<b>Washers")
    return body


@cache
def full_close():
    """With all that a close can have, under names that a spreadsheet or a browser might obey."""
    _, earlier = closed(awkward_request(15))
    more = {"sources": [SOURCE], "findings": FINDINGS, "track_record": True, "discount_rate": 0.004}
    body = awkward_request(18, previous=earlier.statement, offer={"form": "free", "step": 6}, **more)
    claim = {"product": AWKWARD[0], "sold": "2023-01", "cost": 50}
    body["claims"] += [
        claim | {"failed": "2024-05", "booked": "2024-05"},
        claim | {"failed": "2024-08", "booked": "2024-08"},
    ]
    # A bad month of sale, for an alert.
    bad = claim | {"sold": "2023-10", "count": 12, "cost": 1200, "mode": "SEAL"}
    body["claims"] += [bad | {"failed": f"2024-0{month}", "booked": f"2024-0{month}"} for month in range(1, 6)]
    return closed(body)


@cache
def least_close():
    sales, claims = [{"sold": "2025", "units": 400}], [{"sold": "2025", "failed": "2025"}]
    products = [{"name": "Mini", "cover": 24, "claim_cost": 80}]
    return closed({"as_of": "2025-12-31", "periods": 1, "products": products, "sales": sales, "claims": claims})


def with_many_products(request, result, count):
    """The same products again and again, since only the papers' size is of interest."""

    def repeated(products):
        return [products[n % len(products)].model_copy(update={"name": f"P{n:03}"}) for n in range(count)]

    statement = result.statement.model_copy(update={"products": repeated(result.statement.products)})
    return (
        request.model_copy(update={"products": repeated(request.products)}),
        result.model_copy(update={"products": repeated(result.products), "statement": statement}),
    )
