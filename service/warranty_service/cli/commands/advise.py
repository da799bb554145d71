"""The flags of `warranty advise`. Every command loads this file, so the work is imported only when it is asked for."""

from pathlib import Path
from typing import Annotated

import typer

from warranty.text.inputs.figures import FIGURES
from warranty_service.cli.flags.figures import flags_for
from warranty_service.cli.flags.prices import PRICE_FLAGS
from warranty_service.cli.flags.reader import READER_FLAGS
from warranty_service.cli.flags.table import door_of, with_flags

Claims = Annotated[Path | None, typer.Option(metavar="FILE", help="The claims, where the file has the sales alone.")]
Report = Annotated[Path | None, typer.Option(metavar="OUT.html", readable=False, help="Also write the report here.")]
SaveRequest = Annotated[
    Path | None, typer.Option(metavar="OUT.json", readable=False, help="Also write the request, ready to post.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print the result as JSON, and no summary.")]


@with_flags("reader_flags", READER_FLAGS, without=["time_unit"])
@with_flags("price_flags", PRICE_FLAGS)
@with_flags("figure_flags", flags_for(FIGURES))
def advise(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Returns, sales or ages, as CSV, TSV or XLSX.")],
    claims: Claims = None,
    prices: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A price list: each product's figures. A flag outranks it.")
    ] = None,
    report: Report = None,
    save_request: SaveRequest = None,
    as_json: AsJson = False,
    *,
    figure_flags: dict[str, str],
    price_flags: dict[str, str],
    reader_flags: dict[str, str],
) -> None:
    """Find the best warranty from a spreadsheet, a price and a cost.

    Example: warranty advise returns.xlsx --price 240 --unit-cost 120 --today 12 --report report.html

    With sales and claims in two files, name the sales, and add --claims, --as-of and perhaps --product.
    """
    from warranty_service.cli.work.advise import run
    from warranty_service.cli.work.study_input import DataFiles

    files = DataFiles(file, claims, reader_flags, door_of(advise))
    run(files, (prices, price_flags), figure_flags, report, save_request, as_json=as_json)
