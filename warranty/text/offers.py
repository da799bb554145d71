"""What is refused or assumed in an offer."""

from warranty.text.findings import Kind

SCALE_NEEDS_FULL_COST = Kind(
    "invalid_request",
    "The published method cannot scale its costs with sales. Count claims at their full cost"
    "<<json:, with {@objective=full_cost}, or remove {@economics.scale_with_sales}>>.",
)
