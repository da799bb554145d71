"""The flags for a person's figures, and how their text is read."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from warranty.text.doors import flag_of
from warranty_service.cli.flags.table import Flag
from warranty_service.errors import CannotStart

_NEEDED = "Your figures; the first three are needed"
_MARKET = "Money and the market"
_OFFER = "Limits on the offer"
_FIELD = "Cover, delays and life"
_FORECAST = "The forecast and the provision"

PRODUCT_FLAGS: dict[str, Flag] = {
    "price": (_NEEDED, "AMOUNT", "The sales price of one unit."),
    "unit_cost": (_NEEDED, "AMOUNT", "The cost of making one unit."),
    "today": (_NEEDED, "LENGTH", "Today's free warranty: in months for dated data, else in the file's unit."),
    "claim_cost": (_NEEDED, "AMOUNT", "What a claim costs you. Default: from the claims, else the unit cost."),
    "name": (_NEEDED, "TEXT", "The report's title. Default: the product."),
    "reference": (_NEEDED, "TEXT", "Your own key for the study."),
    "units_sold": (_MARKET, "COUNT", "Units to be sold under the new warranty. Adds a reserve."),
    "shipments": (_FORECAST, "N,N,…", "Units to be shipped in each coming period."),
}
SHARED_FLAGS: dict[str, Flag] = {
    "sales_lift": (_MARKET, "LENGTH:LIFT", "36:6% says that a free warranty of 36 would sell 6% more than today's."),
    "currency": (_MARKET, "NAME", "The currency's name, such as EUR."),
    "handling_cost": (_MARKET, "AMOUNT", "Added to every claim."),
    "expected_life": (_MARKET, "LENGTH", "The life that buyers expect. Default: the median life."),
    "benefit_ratio": (_MARKET, "SHARE", "In place of the lift: the benefit that today's keeps if made pro-rata."),
    "dissatisfaction_free": (_MARKET, "SHARE", "Goodwill lost by a failure under free cover, of the price."),
    "dissatisfaction_pro_rata": (_MARKET, "SHARE", "The same at the end of pro-rata cover."),
    "objective": (_MARKET, "NAME", "full_cost, the default, or published."),
    "form": (_OFFER, "NAME", "free, pro_rata, or combined, the default."),
    "min_free": (_OFFER, "LENGTH", "The shortest free period, such as a legal minimum."),
    "max_length": (_OFFER, "LENGTH", "The longest warranty. Default: three times the oldest age seen."),
    "step": (_OFFER, "LENGTH", "Lengths are multiples of this. Default: the data's period."),
    "max_payout_per_unit": (_OFFER, "AMOUNT", "The greatest expected payout."),
    "rebate_shape": (_OFFER, "NUMBER", "Makes the rebate nonlinear. Smaller is stingier."),
    "time_unit": (_FIELD, "UNIT", "The unit of every length here, such as months. The ages are converted to it."),
    "covered_until": (_FIELD, "AGE|none", "Failures past this age never came back. Default for claims: today's."),
    "sales_lag": (_FIELD, "MEAN|SHARES", "The wait from shipment to sale: 2, or 20%,50%,30% by periods late."),
    "reporting_lag": (_FIELD, "MEAN|SHARES", "The wait from a failure to its claim."),
    "life": (_FIELD, "SHARE:LOW:HIGH", "10%:60:120 says that 10% will have failed by an age from 60 to 120."),
    "shape": (_FIELD, "LOW:HIGH", "A range for the Weibull shape, such as 1.5:3."),
    "distribution": (_FIELD, "NAME", "The law of life. Default: flexible, or weibull with --life."),
    "seed": (_FIELD, "NUMBER", "The seed of the random numbers."),
    "periods": (_FORECAST, "COUNT", "Periods to forecast. Default: 12."),
    "discount_rate": (_FORECAST, "SHARE", "For one period, such as 0.5%."),
}

_PARTS = {"sales_lift": ("length", "lift"), "life": ("fraction", "low", "high"), "shape": ("low", "high")}
_SHARES = ("lift", "fraction", "benefit_ratio", "dissatisfaction_free", "dissatisfaction_pro_rata", "discount_rate")
_PERCENT = re.compile(r"\s*([-+]?\d{0,9}\.?\d{1,9})\s*%\s*")


def figures_in(flags: Mapping[str, str]) -> dict[str, Any]:
    """Numbers stay text, for validation to read."""
    figures = {name: _value(name, text) for name, text in flags.items()}
    if flags.get("covered_until", "").lower() == "none":
        figures |= {"covered_until": None, "no_cover_limit": True}
    return figures


def how_to_give(figure: str) -> str:
    _, metavar, description = SHARED_FLAGS[figure]
    return f"Give {flag_of(figure)} {metavar}. {description}"


def _value(name: str, text: str) -> Any:
    if names := _PARTS.get(name):
        if len(parts := text.split(":")) != len(names):
            raise CannotStart(f"{flag_of(name)} needs {len(names)} figures with colons between. {how_to_give(name)}")
        return {part: _value(part, figure) for part, figure in zip(names, parts, strict=True)}
    if name.endswith("_lag"):
        return {"shares": list(map(_share, text.split(",")))} if "," in text else {"mean": text}
    if name == "shipments":
        return text.split(",")
    return _share(text) if name in _SHARES else text


def _share(text: str) -> str:
    """In decimals, so that 0.7% is the same number as 0.007."""
    return str(Decimal(percent[1]) / 100) if (percent := _PERCENT.fullmatch(text)) else text
