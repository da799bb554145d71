"""The flags that say how to read a price list."""

from warranty_service.cli.flags.table import Flag

_PRICES = "How to read the prices"
# Those that the export has too begin with prices_.
PRICE_FLAGS: dict[str, Flag] = {
    "prices_sheet": (_PRICES, "NAME", "The workbook's sheet, by name or number from 1."),
    "prices_decimal": (_PRICES, "point|comma", "The decimal mark."),
    "prices_product_column": (_PRICES, "COLUMN", "The product, named as in the sales."),
    "prices_family_column": (_PRICES, "COLUMN", "The product's family, or none."),
    "price_column": (_PRICES, "COLUMN", "The sales price."),
    "unit_cost_column": (_PRICES, "COLUMN", "The cost of making one unit."),
    "today_column": (_PRICES, "COLUMN", "The length of today's warranty."),
    "claim_cost_column": (_PRICES, "COLUMN", "What a claim costs, or none."),
}
