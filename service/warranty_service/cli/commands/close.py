"""The flags of `warranty close`. The work is imported only when it is asked for."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from warranty.text.inputs.figures import CLOSE_FIGURES, FIGURES
from warranty_service.cli.commands.advise import AsJson, Claims, Report, SaveRequest
from warranty_service.cli.flags.figures import flags_for
from warranty_service.cli.flags.prices import PRICE_FLAGS
from warranty_service.cli.flags.reader import READER_FLAGS
from warranty_service.cli.flags.table import door_of, with_flags

_FIGURES = CLOSE_FIGURES | {
    "today": replace(CLOSE_FIGURES["today"], description="The length of today's free warranty, in months"),
    "price": FIGURES["price"],
    "unit_cost": FIGURES["unit_cost"],
    "reference": replace(FIGURES["reference"], description="Your own key for the close"),
    "seed": replace(FIGURES["seed"], group="forecast"),
}
_OFFER = {name: FIGURES[name] for name in ("sales_lift", "form", "min_free", "max_length", "step")}


@with_flags("reader_flags", READER_FLAGS, without=["time_unit", "product"])
@with_flags("price_flags", PRICE_FLAGS)
@with_flags("figure_flags", flags_for(_FIGURES | _OFFER))
def close(
    file: Annotated[Path, typer.Argument(metavar="SALES", help="The sales or a returns chart, as CSV, TSV or XLSX.")],
    claims: Claims = None,
    prices: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A row for each product, with its price, unit_cost and today.")
    ] = None,
    previous: Annotated[
        Path | None, typer.Option(metavar="FILE", help="An earlier close's workbook or --json. Adds the roll-forward.")
    ] = None,
    track_record: Annotated[
        bool, typer.Option("--track-record", help="Also close four earlier quarters, against what then came.")
    ] = False,
    out: Annotated[
        Path | None,
        typer.Option(metavar="OUT.xlsx", readable=False, help="Write the workbook, or as .csv the products' table."),
    ] = None,
    report: Report = None,
    save_request: SaveRequest = None,
    as_json: AsJson = False,
    *,
    figure_flags: dict[str, str],
    price_flags: dict[str, str],
    reader_flags: dict[str, str],
) -> None:
    """Work out the warranty provision of a whole firm at a balance date.

    Example: warranty close sales.csv --claims claims.csv --as-of 2025-12-31 --today 24 --out close.xlsx

    Next quarter, add --previous close.xlsx for the roll-forward.
    """
    from warranty_service.cli.work.close import Papers, draft, run
    from warranty_service.cli.work.study_input import DataFiles

    papers, files = Papers(out, report, save_request), DataFiles(file, claims, reader_flags, door_of(close))
    papers.check((file, claims, prices, previous))
    drafted = draft(files, prices, price_flags, previous, figure_flags, track_record=track_record)
    run(drafted, papers, files.door, as_json=as_json)
