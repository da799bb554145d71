"""The flags of `warranty catalogue`. The work is imported only when it is asked for."""

from pathlib import Path
from typing import Annotated

import typer

from warranty.text.inputs.figures import SHARED_FIGURES
from warranty_service.cli.commands.advise import Claims
from warranty_service.cli.flags.figures import flags_for
from warranty_service.cli.flags.prices import PRICE_FLAGS
from warranty_service.cli.flags.reader import READER_FLAGS
from warranty_service.cli.flags.table import door_of, with_flags


@with_flags("reader_flags", READER_FLAGS, without=["time_unit", "product"])
@with_flags("price_flags", PRICE_FLAGS)
@with_flags("figure_flags", flags_for(SHARED_FIGURES))
def catalogue(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The export, with a column that names the product.")],
    prices: Annotated[
        Path, typer.Option(metavar="FILE", help="A row for each: product, price, unit_cost, today, perhaps claim_cost.")
    ],
    claims: Claims = None,
    out: Annotated[
        Path | None, typer.Option(metavar="OUT.xlsx", readable=False, help="Write the whole table, as .xlsx or .csv.")
    ] = None,
    save_request: Annotated[
        Path | None, typer.Option(metavar="OUT.json", readable=False, help="Also write the batch, ready to post.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the table as JSON, and no summary.")] = False,
    workers: Annotated[
        int | None, typer.Option(min=1, help="Number of studies to run at once.", show_default="every core")
    ] = None,
    *,
    figure_flags: dict[str, str],
    price_flags: dict[str, str],
    reader_flags: dict[str, str],
) -> None:
    """Reprice every product of one export, into one table of offers and provisions.

    Example: warranty catalogue sales.csv --claims claims.csv --as-of 2025-12-31 --prices prices.csv --out offers.xlsx
    """
    from warranty_service.cli.output.destinations import check_outputs
    from warranty_service.cli.work.catalogue import check_table_path, draft, run
    from warranty_service.cli.work.study_input import DataFiles

    check_outputs({"--out": out, "--save-request": save_request}, (file, claims, prices))
    check_table_path(out)
    drafted = draft(DataFiles(file, claims, reader_flags, door_of(catalogue)), prices, price_flags, figure_flags)
    run(drafted, out, save_request, workers, as_json=as_json)
