"""What a draft assumes, doubts and refuses."""

from warranty.text.findings import Kind

_ASSUMED, _DOUBT, _INVALID = "assumed", "check_figure", "invalid_request"

UNIT_NOT_NAMED = Kind(_ASSUMED, "The file does not name its unit of time, so its ages are taken to be in {unit}.")
UNIT = Kind(_ASSUMED, "Times are in {unit}, {why}, so today's warranty is {today}.")
CLAIM_COST = Kind(_ASSUMED, "A claim costs {cost}: the mean of the file's claims{repeats}.")
CLAIM_COSTS_A_UNIT = Kind(_ASSUMED, "A claim costs {cost}: the unit cost, as if each failed unit were replaced.")
END_OF_COVER = Kind(
    _ASSUMED,
    "Failures are taken to come back only up to {end}, today's warranty. "
    "The lack of later claims then says nothing of later failures.",
)
HALF_A_PERIOD = Kind(
    _ASSUMED,
    "Units go into service throughout their period of shipment, so they serve half of it on average. "
    "If they wait longer to be sold, give that delay.",
)
WEIBULL = Kind(_ASSUMED, "Life follows a Weibull law, which can take your belief about it.")
FLEXIBLE = Kind(_ASSUMED, "The life curve is flexible: it bends to early failures and to late wear.")
ON_CURVES = Kind(
    _ASSUMED,
    "Claims and their cost by age come from a close of every product in the files at {as_of}. Repeats count, and a "
    "product with few claims leans on the others.",
)
COVER_OF_OTHERS = Kind(
    _ASSUMED, "The warranty of the files' {others} is taken to be {cover} too.<< If it differs, give {@prices}.>>"
)
MONTHLY_FORECAST = Kind(_ASSUMED, "Claims are forecast for {value:,} calendar months.")
FORECAST = Kind(
    _ASSUMED,
    "Claims are forecast for {value:,} periods of {period}. The provision is for the file's working units, each "
    "covered for {end}.",
)

MANY_AFTER_COVER = Kind(
    _DOUBT,
    "Today's warranty was read as {today}, but {late:,} of the file's {failures:,} failures came later, and were left "
    "out. Check its unit. If these units had longer cover, or waited long to be sold, say so.",
)
RETURNS_STOP_EARLY = Kind(
    _DOUBT,
    "Today's warranty was read as {today}, but returns stop at an age of about {age}. If these units' cover ended "
    "there, give that end of cover, or a longer warranty will look far too cheap.",
)
OTHER_UNIT = Kind(_DOUBT, "Today's warranty was read as {today}, and the file's ages run to {oldest}. {cure}")
CLAIMS_ABOVE_PRICE = Kind(
    _DOUBT,
    "The file's claims cost {cost} for each failed unit, which is more than the price. "
    "If they are in another currency, or in cents, give the claim cost yourself.",
)
NO_CLOSE = Kind(
    _DOUBT,
    "The sales and claims could not be closed, so a life law is fitted to this product alone, which knows nothing of "
    "late bookings or of dearer late claims. {why}",
)

INFLATION_NEEDS_A_CLOSE = Kind(
    _INVALID, "{@inflation} is for dated sales and claims, and a life law has one cost for all claims. Remove it."
)
UNIT_DOES_NOT_CONVERT = Kind(_INVALID, "The file's ages are in {own}, which do not convert to {wanted}. {cure}")
NO_FORECAST = Kind(_INVALID, "This is for the forecast, and 0 periods were asked for. Remove either.")
COVER_TWICE = Kind(_INVALID, "Give {@covered_until} or {@no_cover_limit}, not both.")
ROW_IN_OTHER_CURRENCY = Kind(
    _INVALID,
    "The product's row of the prices is in {own}, but {@currency} is {given}. Nothing is converted: give one currency.",
)
