"""Every table of a close, once. The workbook has them whole, and the report shows some of their columns."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from warranty.data.reach import is_far_beyond_data
from warranty.report.close.rows import as_expected, close_table, row_of
from warranty.report.sheets import Column, Row, Sheet
from warranty.schema.close_request import CloseRequest
from warranty.schema.close_result import ClosePart, CloseResult
from warranty.text.wording import Wording

_MOST_LISTED, _LARGEST = 30, 15
_SUMMED = ("units", "claims", "provision")

_PRODUCT = Column("name", "Product", "text", 26)
_FAMILY = Column("family", "Family", "text", 16)
_COVER = Column("cover", "Cover (months)", "time", 10)
_OWED = (
    Column("units", "Units sold", "count"),
    Column("claims", "Claims so far", "count"),
    Column("paid", "Cost so far", "money", 16),
    Column("provision", "Provision", "money", 16),
    Column("provision_low", "95% low", "rounded"),
    Column("provision_high", "95% high", "rounded"),
    Column("provision_within_year", "Due within a year", "money", 16),
    Column("provision_unbooked", "Failed, not yet booked", "money", 16),
    Column("provision_present_value", "Present value", "money", 16),
    Column("provision_claims", "Claims to come", "number"),
    Column("claims_after_cover", "Claims after cover", "count"),
    Column("cost_after_cover", "Cost after cover", "money", 16),
)
_NEXT_UNIT = (
    Column("payout_per_unit", "Payout per unit", "money"),
    Column("payout_low", "Payout, 95% low", "money"),
    Column("payout_high", "Payout, 95% high", "money"),
    Column("accrual_rate", "Accrual rate", "rate"),
)
_MOVEMENTS = (
    Column("opening", "Opening provision", "money", 16),
    Column("issued", "Plus warranties issued", "money", 16),
    Column("paid_since", "Less claims booked", "money", 16),
    Column("change_in_estimate", "Plus change in estimate", "money", 16),
    Column("closing", "Closing provision", "money", 16),
)
_EXPECTED = (
    Column("expected_claims", "Claims expected", "number"),
    Column("expected_low", "Claims, 95% low", "count"),
    Column("expected_high", "Claims, 95% high", "count"),
    Column("actual_claims", "Claims that came", "count"),
    Column("expected_cost", "Cost expected", "rounded"),
    Column("actual_cost", "Cost that came", "rounded"),
)
_AGAINST_TODAY = (
    Column("extra_payout", "Extra payout per unit", "money"),
    Column("break_even_lift", "Break-even rise in sales", "share"),
    Column("break_even_low", "Break-even, 95% low", "share"),
    Column("break_even_high", "Break-even, 95% high", "share"),
)
_OFFERS = (
    Column("longer_length", "Next longer (months)", "time"),
    *(column._replace(field=f"longer_{column.field}") for column in _AGAINST_TODAY),
    Column("w1", "Best offer: free for (months)", "time"),
    Column("w2", "Best offer: ends at (months)", "time"),
    Column("offer_extra_payout", "Best offer: extra payout", "money"),
    Column("offer_break_even_lift", "Best offer: break-even", "share"),
    Column("offer_remarks", "Remarks on the offer", "prose", 80),
)
_FORECAST = (
    Column("month", "Month", "text"),
    Column("expected", "Claims", "number"),
    Column("low", "95% low", "count"),
    Column("high", "95% high", "count"),
    Column("cost", "Cost", "rounded", 16),
)


class Tables:
    """A table with no rows does not apply to this close."""

    def __init__(self, request: CloseRequest, result: CloseResult) -> None:
        self._request, self._result = request, result
        table = close_table(request, result)
        self._rows: list[Row] = list(map(dict, table.rows))
        self._total: Row = dict(table.total)

    def _sheet(self, name: str, columns: Iterable[Column], rows: Iterable[Row], totals: Sequence[Row] = ()) -> Sheet:
        say = Wording.named(None, self._result.currency)
        titled = [
            column._replace(title=say.in_currency(column.title)) if column.kind in ("money", "rounded") else column
            for column in columns
        ]
        return Sheet(name, titled, list(rows), totals)

    def everything(self) -> Sheet:
        """For a CSV, which has one table and no other place for the balance date."""
        labels = {"as_of": self._result.as_of}
        columns = [_PRODUCT, Column("as_of", "Balance date", "text"), _FAMILY, _COVER, *_OWED, *_NEXT_UNIT]
        columns += (*_MOVEMENTS, *_EXPECTED, *_OFFERS, Column("remarks", "Remarks", "text"))
        return self._sheet("Close", columns, ({**row, **labels} for row in self._rows), [{**self._total, **labels}])

    def provision(self) -> Sheet:
        return self._sheet("Provision", (_PRODUCT, _FAMILY, _COVER, *_OWED, *_NEXT_UNIT), self._rows, [self._total])

    @property
    def is_long(self) -> bool:
        return len(self._rows) > _MOST_LISTED

    def largest(self) -> Sheet:
        """The provision, largest first. Of many products the rest are one row, so that the table still adds up."""
        rows = sorted(self._rows, key=lambda row: -float(row["provision"] or 0))
        if self.is_long:
            others = rows[_LARGEST:]
            sums = {name: math.fsum(float(row[name] or 0) for row in others) for name in _SUMMED}
            rows[_LARGEST:] = [{"name": f"The other {len(others):,}", **sums}]
        return replace(self.provision(), rows=rows)

    def movements(self) -> list[tuple[str, float]]:
        """The total's roll-forward, line by line."""
        return [(column.title, float(self._total[column.field] or 0)) for column in self.roll_forward().columns[1:]]

    def families(self) -> Sheet:
        columns = (_PRODUCT._replace(title="Family"), *_OWED, *(_MOVEMENTS if self._request.previous else ()))
        return self._sheet("Families", columns, (dict(row_of(family)) for family in self._result.families))

    def roll_forward(self) -> Sheet:
        rows = self._rows if self._request.previous else []
        return self._sheet("Roll-forward", (_PRODUCT, *_MOVEMENTS), rows, [self._total])

    def expected_against_actual(self) -> Sheet:
        rows = self._rows if self._request.previous else []
        return self._sheet("Expected and actual", (_PRODUCT, *_EXPECTED), rows, [self._total])

    def offers(self) -> Sheet:
        rows = (row for row in self._rows if row["w2"] is not None or row["offer_remarks"])
        return self._sheet("Offers", (_PRODUCT, _COVER, *_OFFERS), rows)

    def usual_lengths(self) -> Sheet:
        columns = (_PRODUCT, Column("length", "Free for (months)", "time"), _NEXT_UNIT[0], *_AGAINST_TODAY)
        oldest = self._result.basis.oldest_age
        rows = (
            dict(each) | {"name": product.name, "far": "far past the data" * is_far_beyond_data(each.length, oldest)}
            for product in self._result.products
            for each in (product.offer.usual_lengths if product.offer else ())
        )
        return self._sheet("Usual lengths", (*columns, Column("far", "Caution", "text", 20)), rows)

    def alerts(self) -> Sheet:
        columns = (
            Column("built", "Built", "text", 10),
            Column("sold", "Sold", "text", 10),
            Column("mode", "Failure mode", "text"),
            Column("products", "Products", "prose", 40),
            Column("units", "Units", "count"),
            Column("claims", "Claims", "count"),
            Column("expected", "Claims in an ordinary period", "number"),
            Column("extra_cost", "Extra cost", "rounded"),
            Column("message", "In words", "prose", 80),
        )
        rows = (dict(alert) | {"products": ", ".join(alert.products)} for alert in self._result.alerts)
        return self._sheet("Alerts", columns, rows)

    def forecast(self) -> Sheet:
        total = self._result.total
        return self._sheet(
            "Forecast", _FORECAST, map(dict, total.forecast), [dict(total.forecast_total) | {"month": "Total"}]
        )

    def forecast_by_product(self) -> Sheet:
        rows = (dict(month) | {"name": each.name} for each in self._result.products for month in each.forecast)
        return self._sheet("Forecast by product", (_PRODUCT, *_FORECAST), rows)

    def track_record(self) -> Sheet:
        columns = (
            Column("as_of", "Closed at", "text"),
            Column("provision", "Provision then", "rounded"),
            *_EXPECTED,
            Column("flat_rate_claims", "Claims at a flat rate", "number"),
        )
        rows = (dict(past) | as_expected(past.expected) for past in self._result.track_record)
        return self._sheet("Track record", columns, rows)

    def modes(self) -> Sheet:
        columns = (Column("mode", "Failure mode", "text", 26), Column("share", "Share of the payout", "share"))
        rows = (dict(each) | {"mode": each.mode or "All others"} for each in self._result.total.modes)
        return self._sheet("Failure modes", columns, rows)

    def by_age(self) -> Sheet:
        columns = (
            _PRODUCT,
            Column("age", "Age (months)", "number"),
            Column("exposure", "Months in service", "count"),
            Column("claims", "Claims", "number"),
            Column("expected", "Claims under the fit", "number"),
        )
        parts: list[ClosePart] = [self._result.total, *self._result.products]
        rows = (dict(point) | {"name": part.name or "Total"} for part in parts for point in part.by_age)
        return self._sheet("Claims by age", columns, rows)

    def products(self) -> Sheet:
        columns = (
            *(_PRODUCT, _FAMILY, _COVER),
            Column("other_covers", "Other covers in the sales (months)", "text", 16),
            Column("price", "Price", "money"),
            Column("unit_cost", "Unit cost", "money"),
            Column("claim_cost", "Claim cost", "money"),
            Column("outranks", "Outranks the claims' costs", "text"),
        )
        products, families = self._request.products, {row["name"]: row["family"] for row in self._rows}
        covers: dict[str, set[float]] = defaultdict(set)
        for sale in self._request.sales:
            if sale.cover:
                covers[sale.product or products[0].name].add(sale.cover)
        rows = (
            dict(product)
            | {"family": families[product.name], "outranks": "Yes" if product.scale_to_claim_cost else None}
            | {"other_covers": ", ".join(f"{months:g}" for months in sorted(covers[product.name] - {product.cover}))}
            for product in products
        )
        return self._sheet("Products as given", columns, rows)

    def sources(self) -> Sheet:
        columns = (
            Column("name", "File", "text", 30),
            Column("holds", "Read for", "text", 20),
            Column("size", "Bytes", "count"),
            Column("sha256", "SHA-256", "text", 76),
        )
        return self._sheet("Source files", columns, map(dict, self._request.sources))

    def reconciliation(self) -> Sheet:
        """From the ledger, whose sums an auditor can tie to the books, to what the close counted."""
        columns = (
            Column("what", "From the ledger to the close", "text", 60),
            Column("units", "Units", "count"),
            Column("claims", "Claims", "count"),
            Column("cost", "Cost", "money", 16),
        )
        request, total = self._request, self._result.total
        units, claims = sum(row.units for row in request.sales), sum(row.count for row in request.claims)
        cost = math.fsum(row.cost or 0 for row in request.claims)
        rows: list[Row] = [
            {"what": "In the ledger", "units": units, "claims": claims, "cost": cost},
            {"what": "After cover had ended", "claims": -total.claims_after_cover, "cost": -total.cost_after_cover},
            {
                "what": "All else: later rows, rows with no sale, and costs filled in",
                "units": total.units - units,
                "claims": total.claims + total.claims_after_cover - claims,
                "cost": round(total.paid + total.cost_after_cover - cost, 2),
            },
        ]
        counted: Row = {
            "what": "Counted in the close",
            "units": total.units,
            "claims": total.claims,
            "cost": total.paid,
        }
        return self._sheet("Reconciliation", columns, rows, [counted])
