"""What the drafting of a close refuses, doubts and assumes, and why an earlier close cannot be read."""

from warranty.text.findings import Kind

NO_LEDGER = Kind(
    "no_ledger",
    "A close needs to know when units were sold and when they claimed, and the file has no such dates. Give dated "
    "sales and claims, or a returns chart whose periods name their years.",
)
NO_BALANCE_DATE = Kind("invalid_request", "A close needs its balance date. Read the files again with {@as_of}.")
NO_COVER = Kind(
    "invalid_request",
    "Nothing says how long the warranty of {names} is. Give {@today}, in months<<, or a column today in {@prices}>>.",
)
COVER_NOT_MONTHS = Kind(
    "invalid_request",
    "The prices give {name} a warranty of {length:,g} {unit}. Give its length in months, above 0 and up to {most}.",
)
PRICE_REFUSED = Kind("invalid_request", "The price list's row for {name} cannot be used. {why}")
SERVICE_BEGINS_LATER = Kind(
    "assumed",
    "The chart's returns begin after the period of shipment, so cover is taken to begin at that period's end.",
)
COVER_FROM_SALES = Kind("assumed", "Today's warranty for {names} is that of the latest sales.")
COVER_FROM_OTHERS = Kind(
    "check_figure",
    "Nothing gives the warranty of {names}, so it is taken to be {months:g} months, as for most products. The "
    "provision depends on it. Add it to the prices<<, or give {@today}>>.",
)
COVER_TOO_SHORT = Kind(
    "check_figure",
    "Of the {claims:,} claims on {names}, {late:,} came after the warranty had ended, and will not "
    "count. Check that {@today}, {months:g}, is in months. If these units waited to be sold, give {@sales_lag}.",
)
PRICE_UNREAD = Kind("check_figure", "The price list's row for {name} was left out. {why}")
PRICES_DIFFER = Kind(
    "check_figure", "The price list's {count} rows for {name} differ, and were left out. Keep the one that holds."
)
PRICE_WITHOUT_SALES = Kind(
    "check_figure",
    "The prices list {names}, of which there are no sales. If there should be, name them alike in both files.",
)
CLAIMS_DEARER_THAN_PRICE = Kind(
    "check_figure",
    "A claim on {names} costs more on average than the product's price. Check that the claims are in the same "
    "currency as the prices, and not in cents.",
)
CLAIM_COST_UNUSED = Kind(
    "check_figure",
    "Every claim on {names} has its own cost, so the claim cost that you gave for all products is not used there. "
    "A product's own claim cost, in the prices, outranks its claims.",
)
READ_AS = Kind("assumed", "{note}")
NOT_A_CLOSE = Kind(
    "not_a_close",
    "The file holds no close's statement. Give the JSON or the workbook of an earlier close, as it was written. A CSV "
    "table, a report or a request will not do.",
)
