"""The flags that say how to read a data file, for every command that reads one."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

_READING = "How to read the data file"
_COLUMNS = "Which column is which, by header, letter or number; or none"
# An option of the reader: its panel in the help, its value's name (None for a switch), and what it says.
_FLAGS = {
    "as_of": (_READING, "YYYY-MM-DD", "The last day that the records cover."),
    "product": (_READING, "NAME", "The one product to read."),
    "time_unit": (_READING, "UNIT", "Convert the ages to this, such as months."),
    "all_failed": (_READING, None, "The file lists every unit, though all failed."),
    "failed_value": (_READING, "STATUS", "The status that means a failure, such as 1."),
    "sheet": (_READING, "NAME", "The workbook's sheet, by name or number from 1."),
    "claims_sheet": (_READING, "NAME", "The sheet of claims."),
    "decimal": (_READING, "point|comma", "The decimal mark."),
    "date_order": (_READING, "dmy|mdy", "With dmy, 01/02/2025 is 1 February."),
    "layout": (_READING, "NAME", "The shape to read the file as, such as bounds."),
} | {
    f"{role}_column": (_COLUMNS, "COLUMN", description)
    for role, description in {
        "time": "The ages, or the day that service began.",
        "status": "Tells failures from survivors.",
        "count": "The number of units in a row.",
        "upper": "The ages' upper bounds.",
        "suspension": "The survivors' own ages or last days.",
        "entry": "The age at which a unit came under watch.",
        "start": "The day or period of sale.",
        "end": "The day of failure, or the last day seen.",
        "returns": "The number of claims in a row.",
        "serial": "The unit's serial number.",
        "product": "The product, model or SKU.",
        "cost": "A claim's cost.",
        "claim_serial": "In the claims: the serial number.",
        "claim_start": "In the claims: the day or period of sale.",
        "claim_date": "In the claims: the claim's day or period.",
        "claim_age": "In the claims: the unit's age in days.",
        "claim_product": "In the claims: the product.",
    }.items()
}


def with_reader_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Gives the command the flags, and passes those that were set as its keyword `reader_flags`."""

    @functools.wraps(command)
    def with_flags(**arguments: Any) -> None:
        given = {name: str(value) for name in _FLAGS if (value := arguments.pop(name))}
        command(**arguments, reader_flags=given)

    own = [p for p in inspect.signature(command).parameters.values() if p.name != "reader_flags"]
    parameters = [*own, *(_parameter(name, *flag) for name, flag in _FLAGS.items())]
    with_flags.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_flags.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_flags


def flag_of(option: str) -> str:
    return "--" + option.replace("_", "-")


def _parameter(name: str, panel: str, metavar: str | None, description: str) -> inspect.Parameter:
    option = typer.Option(flag_of(name), metavar=metavar, help=description, rich_help_panel=panel)
    annotation = Annotated[str | None, option] if metavar else Annotated[bool, option]
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None if metavar else False, annotation=annotation
    )
