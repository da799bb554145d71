"""What a close refuses, warns of and assumes."""

from warranty.text.findings import Kind

TOO_MANY_PRODUCTS = Kind(
    "invalid_request", "{count:,} products is over the limit of {most:,}. Close them in parts, a family at a time."
)
TOO_MANY_ROWS = Kind(
    "invalid_request",
    "{count:,} rows of {table} is over the limit of {most:,}. Add up the rows that share their product and months.",
)
LAG_TOO_LONG = Kind(
    "invalid_request", "{lag} is in months. Give a mean of at most {mean}, or at most {most} monthly shares."
)
PREVIOUS_IS_LATER = Kind(
    "invalid_request",
    "The earlier close is dated {then}, which is not before this one's {now}. Give an older one, or correct {@as_of}.",
)
PRODUCT_TWICE = Kind("invalid_request", "'{name}' is listed twice among the products. List each product once.")
PRODUCT_NOT_NAMED = Kind(
    "invalid_request", "Row {row:,} of the {table} names no product, and there are several. Name its product."
)
UNKNOWN_PRODUCT = Kind(
    "invalid_request",
    "Row {row:,} of the {table} is for '{name}', which is not among the products. Correct the name, or add that "
    "product with its cover.",
)
NO_DATE_OF_SALE = Kind(
    "invalid_request",
    "Row {row:,} of the {table} does not say when its units were sold. Give that on every row of both tables, or else "
    "give on every row when they were built.",
)
CLAIM_BEFORE_SALE = Kind(
    "invalid_request",
    "Row {row:,} of the claims failed in {failed}, before its unit was {event} in {began}. Correct either date.",
)
BOOKED_BEFORE_FAILURE = Kind(
    "invalid_request",
    "Row {row:,} of the claims was booked in {booked}, before it failed in {failed}. Correct either date.",
)
TWO_CURRENCIES = Kind(
    "invalid_request",
    "A close has one currency, {first}, but {where} is in {second}. Convert the amounts, or close each currency apart.",
)
STATEMENT_CHANGED = Kind("invalid_request", "The earlier close's statement was changed. Give it as it was written.")
STATEMENT_TOO_NEW = Kind(
    "invalid_request",
    "The earlier close's statement has version {version}, and this release reads up to {known}. Upgrade to read it.",
)
NO_CLAIMS = Kind(
    "undecidable",
    "The ledger has no covered claim by the balance date, so nothing says how often units fail. Check the dates and "
    "the cover, or add the sales and claims of a like product.",
)
