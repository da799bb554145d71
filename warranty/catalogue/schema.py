"""A price list, and the requests that are drafted from it and one export."""

from pydantic import Field

from warranty.advice.schema import FileData, ProductData, SharedFigures
from warranty.catalogue.rows import GivenRow, TableRow
from warranty.files.options import DecimalMark
from warranty.files.result import FileWarning
from warranty.schema.base import Input, Label, Output
from warranty.schema.price import MOST_PRODUCTS, Price
from warranty.schema.request import StudyRequest

_MOST_ROWS = 20_000


class PriceOptions(Input):
    """None is needed where the headers are plain. A column is given by its header, letter or number from 1."""

    sheet: Label | None = Field(None, description="The workbook's sheet to read, by its name or number from 1.")
    decimal: DecimalMark | None = Field(None, description="The decimal mark.")
    product_column: Label | None = Field(None, description="The column of products, named as in the sales.")
    price_column: Label | None = Field(None, description="The column of the sales price.")
    unit_cost_column: Label | None = Field(None, description="The column of the cost of making one unit.")
    today_column: Label | None = Field(None, description="The column of the length of today's warranty.")
    claim_cost_column: Label | None = Field(None, description="The column of a claim's cost, or none.")
    family_column: Label | None = Field(None, description="The column of the product's family, or none.")
    partial: bool = Field(False, description="Whether the list may lack the price, the unit cost or today's warranty.")


class PriceList(Output):
    """The prices in a file, and how the file was understood."""

    prices: list[Price] = Field(description="One entry for each row.")
    notes: list[str] = Field(description="Which columns were read as what, and what was left out.")


class ProductGroup(ProductData):
    """One product's own reading. Its other fields are ignored."""

    product: str = Field(description="The product's name.")
    error_code: str | None = Field(None, description="Why this product has no data.")
    error: str | None = Field(None, description="With error_code: the cause and the cure.")


class ExportData(FileData):
    """The answer of POST /v1/life-data with by_product, as it came. The fields that are not listed here are ignored."""

    groups: list[ProductGroup] = Field(description="Each product's own reading, which by_product=true adds.")


class CatalogueQuestion(SharedFigures):
    """An export of several products, their prices, and any figures that hold for all of them."""

    reading: ExportData = Field(description="The answer of POST /v1/life-data with by_product, as it came.")
    prices: list[Price] = Field(max_length=MOST_PRODUCTS, description="The prices, as POST /v1/prices gives them.")


class CatalogueDraft(Output):
    """A request for each product that can have one, and a row for each that cannot."""

    studies: list[StudyRequest] = Field(description="The studies for POST /v1/batches, each named for its product.")
    refused: list[TableRow] = Field(description="The products with no price or too little data, and why.")
    notes: list[str] = Field(description="The defaults that were applied, in plain words.")
    warnings: list[FileWarning] = Field(description="What to check in single products' data and figures.")


class TableQuestion(Input):
    """Rows to write as one file."""

    rows: list[GivenRow] = Field(
        max_length=_MOST_ROWS, description="Such as a batch's rows, and those of the products that were refused."
    )
