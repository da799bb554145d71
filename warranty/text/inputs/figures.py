"""Every figure that a person can give. The API's descriptions, the flags and the page's form all follow from these."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

FigureKind = Literal["money", "time", "share", "count", "number", "text", "switch", "choice", "counts", "lag", "parts"]
FigureGroup = Literal["main", "market", "offer", "field", "life", "forecast"]

GROUP_TITLES: dict[FigureGroup, str] = {
    "main": "Your figures",
    "market": "Money and the market",
    "offer": "Limits on the offer",
    "field": "Cover and delays",
    "life": "A life law, in place of the claims model",
    "forecast": "The forecast and the provision",
}


@dataclass(frozen=True)
class Figure:
    # As it stands within a sentence.
    label: str
    kind: FigureKind
    group: FigureGroup
    description: str
    # What stands in for it.
    default: str = ""
    # As it is typed after its flag.
    example: str = ""
    # What people call each value of a choice.
    choices: Mapping[str, str] = field(default_factory=dict)
    # The label and the kind of each number in a figure that has several.
    parts: Mapping[str, tuple[str, FigureKind]] = field(default_factory=dict)


# Those that the products of a catalogue do not share.
OWN_FIGURES = {
    "price": Figure("the price", "money", "main", "The sales price of one unit"),
    "unit_cost": Figure("the unit cost", "money", "main", "The cost of making one unit"),
    "today": Figure("today's warranty", "time", "main", "The length of today's free warranty"),
    "claim_cost": Figure(
        "the cost of a claim",
        "money",
        "main",
        "What a free repair or replacement costs the maker",
        default="what the file's claims cost, or else the unit cost",
    ),
    "name": Figure("the study's name", "text", "main", "The report's title", default="the product's name"),
    "reference": Figure("the reference", "text", "main", "Your own key for the study"),
    "units_sold": Figure(
        "the units to be sold", "count", "market", "Number of units to be sold under the new warranty, for a reserve"
    ),
    "shipments": Figure(
        "the coming shipments", "counts", "forecast", "Number of units to be shipped in each coming period"
    ),
}
SHARED_FIGURES = {
    "currency": Figure("the currency", "text", "main", "The currency's name, such as EUR. Nothing is converted"),
    "sales_lift": Figure(
        "the rise in sales",
        "parts",
        "market",
        "How much more a free warranty of another length would sell than today's",
        default="a guess, and the offer is worded as an if",
        example="36:6%",
        parts={"length": ("A free warranty of", "time"), "lift": ("would raise sales by", "share")},
    ),
    "benefit_ratio": Figure(
        "the benefit ratio",
        "share",
        "market",
        "In place of a rise in sales: the share of today's benefit that is kept if it is made pro-rata",
    ),
    "handling_cost": Figure("the handling cost", "money", "market", "Added to every claim", default="0"),
    "expected_life": Figure(
        "the life that buyers expect", "time", "market", "The life that buyers expect", default="the median life"
    ),
    "dissatisfaction_free": Figure(
        "the goodwill lost under free cover",
        "share",
        "market",
        "The share of the price that is lost in goodwill by a failure in the free period",
        default="0",
    ),
    "dissatisfaction_pro_rata": Figure(
        "the goodwill lost under pro-rata cover",
        "share",
        "market",
        "The share of the price that is lost in goodwill by a failure at the end of the pro-rata period",
        default="0",
    ),
    "objective": Figure(
        "the method",
        "choice",
        "market",
        "How claims are counted",
        default="each at its full cost",
        choices={"full_cost": "Full cost", "published": "As published"},
    ),
    "form": Figure(
        "the kind of warranty",
        "choice",
        "offer",
        "The kind of warranty to look for",
        default="free, then pro-rata",
        choices={"combined": "Free, then pro-rata", "free": "Free only", "pro_rata": "Pro-rata only"},
    ),
    "min_free": Figure(
        "the shortest free period", "time", "offer", "The shortest free period allowed, such as a legal minimum"
    ),
    "max_length": Figure(
        "the longest warranty",
        "time",
        "offer",
        "The longest warranty allowed",
        default="three times the oldest age seen, or today's warranty if that is more",
    ),
    "step": Figure(
        "the step",
        "time",
        "offer",
        "The offer's lengths are multiples of this",
        default="the data's period, or a round figure near a twelfth of today's warranty",
    ),
    "max_payout_per_unit": Figure("the highest payout", "money", "offer", "The greatest expected payout per unit sold"),
    "rebate_shape": Figure(
        "the rebate's shape", "number", "offer", "Makes the rebate nonlinear, with this shape. Smaller is stingier"
    ),
    "time_unit": Figure(
        "the unit of time",
        "text",
        "field",
        "The unit of every length given here, such as years. The file's ages are converted to it",
        default="months for dated data, and else the file's own",
    ),
    "covered_until": Figure(
        "the end of cover",
        "time",
        "field",
        "The age past which the file's failures did not come back",
        default="today's warranty for a chart or for claims, and no such age for other data",
    ),
    "no_cover_limit": Figure(
        "“Failures of every age”", "switch", "field", "Says that the data has the failures of every age"
    ),
    "sales_lag": Figure(
        "the wait before sale",
        "lag",
        "field",
        "With cohorts or dated sales: the delay from the start of the period of shipment to the sale",
        default="half a period where returns begin in that period, since units sell throughout it",
        example="2 or 20%,50%,30%",
    ),
    "reporting_lag": Figure(
        "the delay in recording claims",
        "lag",
        "field",
        "With cohorts or dated claims: the delay from a failure to its claim's record",
        default="what the claims' own dates show, or else none",
    ),
    "distribution": Figure(
        "the life law",
        "choice",
        "life",
        "The law of a unit's life",
        default="none for dated sales and claims; else flexible, or Weibull with a belief about life",
        choices={
            "flexible": "Flexible",
            "weibull": "Weibull",
            "lognormal": "Lognormal",
            "loglogistic": "Loglogistic",
            "exponential": "Exponential",
            "rayleigh": "Rayleigh",
            "auto": "An average of Weibull, lognormal and loglogistic",
        },
    ),
    "life": Figure(
        "the range of life",
        "parts",
        "life",
        "A range for the life that you are 95 % sure of. It is needed where nothing has failed yet, and a catalogue "
        "uses it only there",
        example="10%:60:120",
        parts={
            "fraction": ("This share will have failed", "share"),
            "low": ("by an age between", "time"),
            "high": ("and", "time"),
        },
    ),
    "shape": Figure(
        "the range of the shape",
        "parts",
        "life",
        "A range for the Weibull shape: below 1 for early faults, 1 for chance, and 2 to 4 for wear",
        example="1.5:3",
        parts={"low": ("The shape is between", "number"), "high": ("and", "number")},
    ),
    "seed": Figure("the seed", "count", "life", "The seed of the random numbers", default="0"),
    "periods": Figure(
        "the periods to forecast",
        "count",
        "forecast",
        "Number of periods to forecast. With 0 there is no forecast and no provision",
        default="12",
    ),
    "discount_rate": Figure(
        "the discount rate", "share", "forecast", "The provision's discount for one period", default="0"
    ),
    "inflation": Figure(
        "the inflation of claim costs",
        "share",
        "forecast",
        "With dated sales and claims: the rise in a claim's cost in a year",
        default="what the claims' costs show, or else 0",
    ),
}
FIGURES = OWN_FIGURES | SHARED_FIGURES

# A close's own, where it takes them otherwise. Its lengths and periods are months.
_IN_A_CLOSE: dict[str, dict[str, Any]] = {
    "today": {"default": "what the sales or the prices give"},
    "claim_cost": {
        "description": "Stands in where the claims have no cost. A sole product's outranks its claims",
        "default": "the unit cost",
    },
    "name": {"label": "the close's name", "default": ""},
    "currency": {},
    "sales_lag": {
        "description": "Where the sales are shipments: the months from the start of that period to the sale",
        "default": "half a period, since units sell throughout it",
    },
    "reporting_lag": {"description": "The months from a failure to its booking"},
    "periods": {"label": "the months to forecast", "description": "Number of months to forecast"},
    "discount_rate": {"description": "The provision's discount for one month"},
    "inflation": {"description": "The rise in a claim's cost in a year"},
}
CLOSE_FIGURES = {name: replace(FIGURES[name], **own) for name, own in _IN_A_CLOSE.items()}
