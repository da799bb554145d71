"""The flags of `warranty study`. Every command loads this file, so the work is imported only when it is asked for."""

from pathlib import Path
from typing import Annotated

import typer

from warranty_service.cli.flags.reader import READER_FLAGS
from warranty_service.cli.flags.table import door_of, with_flags


@with_flags("reader_flags", READER_FLAGS)
def study(
    request: Annotated[Path, typer.Argument(metavar="REQUEST.json", help="The study, as it would be posted.")],
    data: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A CSV, TSV or XLSX file that replaces the request's data.")
    ] = None,
    claims: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The claims, where the data file has the sales alone.")
    ] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="OUT.html", readable=False, help="Also write the report here.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON, and no summary.")] = False,
    *,
    reader_flags: dict[str, str],
) -> None:
    """Run a request that is written as JSON, with no server, and print its answer.

    Example: warranty study request.json --data returns.xlsx --report report.html
    """
    from warranty_service.cli.work.study import run
    from warranty_service.cli.work.study_input import DataFiles

    run(request, DataFiles(data, claims, reader_flags, door_of(study)), report, as_json=as_json)
