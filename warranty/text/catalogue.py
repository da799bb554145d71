"""What is said of the products of a catalogue, and why one has no offer."""

from warranty.text.findings import Kind

CLAIM_COSTS = Kind("assumed", "For {products}, a claim's cost is {source}: {names}.")
RESCUED = Kind("assumed", "Your belief about life is used, with a Weibull law, only where the data needs it: {names}.")
NONE_RESCUED = Kind("assumed", "Your belief about life is not used, since every product's data can do without it.")
MIXED_CURRENCIES = Kind(
    "check_figure",
    "The prices are in several currencies ({currencies}), and each product's claims were taken to be in its own. "
    "If they are not, give the prices a column headed “Claim cost”.",
)

NO_SALES = Kind("no_data", "It has a price, but no sales. Check that both files name it alike.")
NO_PRICE = Kind("no_price", "It has no price. Add it to the prices, under the name that the sales give it.")
FIGURES_MISSING = Kind("no_price", "It has no {missing}. Fill in its row of the prices.")
PRICE_UNREAD = Kind("bad_price", "Its price cannot be read. {error}")
PRICES_DIFFER = Kind("bad_price", "It has {rows} rows of prices, which differ. Keep the one that holds.")
WARRANTY_IN_OTHER_UNIT = Kind("bad_price", "Its warranty is in {own}, and the ages are in {unit}. Give it in {unit}.")
PRICE_UNUSABLE = Kind("bad_price", "Its row of the prices cannot be used. {causes}")
FAULT = Kind("internal_error", "The study stopped on a fault ({fault}). Try the product alone, with warranty advise.")
