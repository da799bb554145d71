"""What a close is asked: a ledger, the products' cover, and a balance date. Lengths are in months."""

from numbers import Real
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from warranty.schema.base import INT64, NUMERIC, Count, Double, Input, Label, NonNegative, Positive, Share, invalid
from warranty.schema.calendar import Day, span_of
from warranty.schema.finding import MOST_FINDINGS, Finding
from warranty.schema.lags import Lag
from warranty.schema.ledger import LONGEST_COVER, Claim, CoverMonths, Money, Sale
from warranty.schema.limits import limits_of
from warranty.schema.statement import Statement
from warranty.schema.terms import SalesLift
from warranty.text import close as said
from warranty.text.findings import Named
from warranty.text.wording import printable

_LONGEST_MEAN_LAG, _MOST_LAG_SHARES = 24, 60


class CloseProduct(Input):
    """A product. Only name and cover are needed."""

    name: Label = Field(description="Its name, as in the sales and the claims.")
    cover: CoverMonths = Field(description="Today's free warranty, in months.")
    family: Label | None = Field(None, description="Products of one family borrow most from each other.")
    price: Money | None = Field(None, description="Sales price of one unit, in currency.")
    unit_cost: Money | None = Field(None, description="Cost of making one unit, in currency.")
    claim_cost: Money | None = Field(None, description="Stands in where its claims have no cost, in currency.")
    scale_to_claim_cost: bool = Field(
        False,
        description="Whether claim_cost also outranks the claims' own costs. The cost at every age is then scaled, so "
        "that a coming claim within cover costs that much on average.",
    )
    currency: Label | None = Field(None, description="The currency of these figures. A close takes only one.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.scale_to_claim_cost and self.claim_cost is None:
            raise invalid(said.NO_COST_TO_SCALE_TO(), "claim_cost")
        return self


class Source(Input):
    """A file that the request was made from."""

    name: Label = Field(description="The file's name.")
    holds: Label | None = Field(None, description="What was read from it, such as sales, claims or prices.")
    size: Count | None = Field(None, description="Its size, in bytes.")
    sha256: Label | None = Field(None, description="Its SHA-256 checksum, in hexadecimal.")


class OfferTerms(Input):
    """What the offers of all the priced products share. Lengths are in months. None is needed."""

    sales_lift: SalesLift | None = Field(
        None, description="What another warranty would do to sales. If absent, it is guessed, and the offer is an if."
    )
    form: Literal["combined", "free", "pro_rata"] | None = Field(
        None, description="The kind of warranty to look for. If absent, combined."
    )
    min_free: NonNegative | None = Field(None, description="The shortest free period allowed, in months.")
    max_length: Positive | None = Field(
        None, description="The longest warranty allowed, in months. If absent, three times the oldest age seen."
    )
    step: Positive | None = Field(None, description="The lengths are multiples of this, in months. If absent, 1.")


class CloseTerms(Input):
    """What is said of a close beside its ledger. A person's figures for a draft have the same."""

    name: Label | None = Field(None, description="A label for people, echoed.")
    reference: Label | None = Field(None, description="The caller's own key, echoed. Closes can be listed by it.")
    currency: Label | None = Field(None, description="The name of the currency, echoed. Nothing is converted.")
    periods: Annotated[int, Field(ge=1, le=LONGEST_COVER), NUMERIC] = Field(
        12, description="Number of calendar months to forecast."
    )
    sales_lag: Lag | None = Field(
        None, description="Where sold is the day of shipment: the wait from then until cover begins, in months."
    )
    reporting_lag: Lag | None = Field(
        None,
        description="The delay from a failure to its booking, in months. If absent, it is learnt from the claims that "
        "have both dates; with none, there is no delay.",
    )
    inflation: Annotated[Double, Field(ge=-0.5, le=1), NUMERIC] | None = Field(
        None,
        description="The rise in a claim's cost in a year, as a share: 0.03 is 3 %. If absent, it is learnt from the "
        "claims' costs; with none, it is 0.",
    )
    discount_rate: Share = Field(
        0, description="For the provision's present value, as a share for one month: 0.005 is half a per cent."
    )
    previous: Statement | None = Field(None, description="An earlier close's statement. It adds the roll-forward.")
    track_record: bool = Field(False, description="Whether to make this close again at four earlier quarters.")
    seed: Annotated[int, Field(ge=0, lt=2**53), INT64, NUMERIC] = Field(
        0, description="Seed of the random numbers. The same request gives the same result."
    )
    offer: OfferTerms | None = Field(None, description="Terms for the offers. A study of one product can vary more.")
    sources: list[Source] = Field(
        default_factory=list, max_length=20, description="The files behind the request, for the report."
    )

    @field_validator("sales_lag", "reporting_lag", mode="before")
    @classmethod
    def _a_number_is_a_mean(cls, value: Any) -> Any:
        return {"mean": value} if isinstance(value, Real) else value


class CloseRequest(CloseTerms):
    """A firm's sales and claims at a balance date. Lengths are in months, and all amounts in one currency."""

    as_of: Day = Field(description="The balance date, such as 2025-12-31. Later sales and claims are left out.")
    products: list[CloseProduct] = Field(min_length=1, description="Every product; at most 2,000 by default.")
    sales: list[Sale] = Field(description="The units sold.")
    claims: list[Claim] = Field(description="The claims on them, repeats included.")
    findings: list[Finding] = Field(
        default_factory=list,
        max_length=MOST_FINDINGS,
        description="Doubts and defaults from reading the files. They are shown with the answer.",
    )

    @field_validator("products", "sales", "claims", mode="before")
    @classmethod
    def _within_limit(cls, value: Any, info: ValidationInfo) -> Any:
        limits = limits_of(info)
        most = limits.close_products if info.field_name == "products" else limits.rows
        if isinstance(value, list) and len(value) > most:
            kind = said.TOO_MANY_PRODUCTS if info.field_name == "products" else said.TOO_MANY_ROWS
            raise invalid(kind(count=len(value), most=most, table=info.field_name))
        return value

    @model_validator(mode="after")
    def _check(self) -> Self:
        for name in ("sales_lag", "reporting_lag"):
            lag = getattr(self, name)
            if lag and ((lag.mean or 0) > _LONGEST_MEAN_LAG or len(lag.shares) > _MOST_LAG_SHARES):
                raise invalid(said.LAG_TOO_LONG(lag=Named(name), mean=_LONGEST_MEAN_LAG, most=_MOST_LAG_SHARES), name)
        if self.previous and self.previous.as_of >= self.as_of:
            raise invalid(said.PREVIOUS_IS_LATER(then=self.previous.as_of, now=self.as_of), "previous", "as_of")
        self._check_products()
        self._check_dates()
        self._check_currency()
        if not any(claim.count for claim in self.claims):
            raise invalid(said.NO_CLAIMS(), "claims")
        stand_ins = (product.claim_cost is not None or product.unit_cost for product in self.products)
        if not (any(stand_ins) or any(claim.count and (claim.cost or 0) > 0 for claim in self.claims)):
            raise invalid(said.NO_COSTS(), "products", 0, "claim_cost")
        return self

    def _check_products(self) -> None:
        names: set[str | None] = set()
        for place, product in enumerate(self.products):
            if product.name in names:
                raise invalid(said.PRODUCT_TWICE(name=printable(product.name)), "products", place, "name")
            names.add(product.name)
        names |= {None} if len(names) == 1 else set()
        for table in ("sales", "claims"):
            for place, row in enumerate(getattr(self, table)):
                if row.product not in names:
                    kind = said.PRODUCT_NOT_NAMED if row.product is None else said.UNKNOWN_PRODUCT
                    raise invalid(
                        kind(name=printable(row.product), table=table, row=place + 1), table, place, "product"
                    )

    def _check_dates(self) -> None:
        dated_by = self.cohorts_by
        for table in ("sales", "claims"):
            for place, row in enumerate(getattr(self, table)):
                # A credit note may be for a product as a whole.
                if getattr(row, dated_by) is None and (table == "sales" or row.count):
                    raise invalid(said.NO_DATE_OF_SALE(table=table, row=place + 1), table, place, dated_by)
        for place, claim in enumerate(self.claims):
            began = getattr(claim, dated_by)
            if began and span_of(claim.failed).end <= span_of(began).start:
                found = said.CLAIM_BEFORE_SALE(row=place + 1, failed=claim.failed, event=dated_by, began=began)
                raise invalid(found, "claims", place, "failed")
            if claim.booked and span_of(claim.booked).end <= span_of(claim.failed).start:
                found = said.BOOKED_BEFORE_FAILURE(row=place + 1, failed=claim.failed, booked=claim.booked)
                raise invalid(found, "claims", place, "booked")

    def _check_currency(self) -> None:
        first = self.the_currency
        named: list[tuple[str | None, tuple[str | int, ...]]] = [
            (row.currency, (table, place))
            for table in ("products", "claims")
            for place, row in enumerate(getattr(self, table))
        ]
        for currency, at in (*named, (self.previous and self.previous.currency, ("previous",))):
            if currency and first and currency.casefold() != first.casefold():
                where = f"row {int(at[1]) + 1:,} of the {at[0]}" if len(at) > 1 else "the earlier close"
                found = said.TWO_CURRENCIES(first=printable(first), second=printable(currency), where=where)
                raise invalid(found, *at, "currency")

    @property
    def cohorts_by(self) -> str:
        """The date from which ages are counted: sold, unless a table has only built."""
        tables: tuple[list[Sale], list[Claim]] = (self.sales, self.claims)
        return "built" if any(rows and not rows[0].sold and rows[0].built for rows in tables) else "sold"

    @property
    def the_currency(self) -> str | None:
        named = (row.currency for rows in (self.products, self.claims) for row in rows if row.currency)
        return self.currency or next(named, None)
