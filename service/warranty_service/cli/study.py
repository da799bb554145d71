"""The flags of `warranty study`. Every command loads this file, so the work is imported only when it is asked for."""

from pathlib import Path
from typing import Annotated, Any

import typer


def _reader_flag(metavar: str, description: str) -> Any:
    return typer.Option(metavar=metavar, help=description, rich_help_panel="Where the data file reads in two ways")


def study(
    request: Annotated[Path, typer.Argument(metavar="REQUEST.json", help="The study, as it would be posted.")],
    data: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A CSV, TSV or XLSX file that replaces the request's data.")
    ] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="OUT.html", readable=False, help="Also write the report here.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON, and no summary.")] = False,
    time_column: Annotated[str | None, _reader_flag("COLUMN", "The ages, or the day that service began.")] = None,
    status_column: Annotated[str | None, _reader_flag("COLUMN", "Tells failures from survivors; or none.")] = None,
    count_column: Annotated[str | None, _reader_flag("COLUMN", "The number of units in a row; or none.")] = None,
    failed_value: Annotated[str | None, _reader_flag("STATUS", "The status that means a failure, such as 1.")] = None,
    sheet: Annotated[str | None, _reader_flag("NAME", "The workbook's sheet, by name or number from 1.")] = None,
    decimal: Annotated[str | None, _reader_flag("point|comma", "The decimal mark.")] = None,
    as_of: Annotated[str | None, _reader_flag("YYYY-MM-DD", "The last day that the records cover.")] = None,
    date_order: Annotated[str | None, _reader_flag("dmy|mdy", "With dmy, 01/02/2025 is 1 February.")] = None,
) -> None:
    """Run one study here, with no server, and print its answer.

    Example: warranty study request.json --data returns.xlsx --report report.html
    """
    from warranty_service.cli.study_run import run

    reader_flags = {
        "time_column": time_column,
        "status_column": status_column,
        "count_column": count_column,
        "failed_value": failed_value,
        "sheet": sheet,
        "decimal": decimal,
        "as_of": as_of,
        "date_order": date_order,
    }
    run(request, data, {name: value for name, value in reader_flags.items() if value}, report, as_json=as_json)
