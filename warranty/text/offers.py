"""What is refused or assumed in an offer."""

from warranty.text.findings import Kind

SCALE_NEEDS_FULL_COST = Kind(
    "invalid_request",
    "The published method cannot scale its costs with sales. Count claims at their full cost"
    "<<json:, with {@objective=full_cost}, or remove {@economics.scale_with_sales}>>.",
)
NO_UNIT_COST = Kind("invalid_request", "An offer needs the margin, and only the price is known. Give {@unit_cost}.")

_ASSUMED = "assumed"

CLAIM_COST = Kind(
    _ASSUMED,
    "A claim costs what those of its age do. Within today's cover that is {cost} on average, at today's prices.",
)
LIFT = Kind(
    _ASSUMED,
    "What a longer warranty wins is only a guess: twice today's length would sell {lift} more. "
    "The best offer leans on it, and the break-even does not. Give {@sales_lift} if you can.",
)
NO_GOODWILL = Kind(_ASSUMED, "Only cash is counted: a failure loses no goodwill.")
FULL_COST = Kind(_ASSUMED, "Every claim is counted at its full cost, on the units that the warranty sells.")
STEP = Kind(_ASSUMED, "The offer is in whole steps of {step}.")
LONGEST_OFFER = Kind(_ASSUMED, "No offer runs past {most}: {why}.")
