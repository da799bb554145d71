"""Gives a command a table of flags, whose values it gets as one dict of text."""

import functools
import inspect
from collections.abc import Callable, Collection, Mapping
from typing import Annotated, Any

import typer

from warranty.text.doors import Door, as_flag, flag_of

Command = Callable[..., None]
# A flag's panel in the help, its value's name (None for a switch), and what it says.
Flag = tuple[str, str | None, str]


def with_flags(keyword: str, flags: Mapping[str, Flag], without: Collection[str] = ()) -> Callable[[Command], Command]:
    """The flags that were set are passed as the command's `keyword`."""
    flags = {name: flag for name, flag in flags.items() if name not in without}

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def flagged(**arguments: Any) -> None:
            given = {name: str(value) for name in flags if (value := arguments.pop(name))}
            command(**arguments, **{keyword: given})

        own = [p for p in inspect.signature(command).parameters.values() if p.name != keyword]
        parameters = [*own, *(_parameter(name, *flag) for name, flag in flags.items())]
        flagged.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        flagged.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return flagged

    return decorate


def door_of(command: Command) -> Door:
    """Words a finding with this command's own flags, and no others."""
    return as_flag.having(inspect.signature(command).parameters)


def _parameter(name: str, panel: str, metavar: str | None, description: str) -> inspect.Parameter:
    option = typer.Option(flag_of(name), metavar=metavar, help=description, rich_help_panel=panel)
    annotation = Annotated[str | None, option] if metavar else Annotated[bool, option]
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None if metavar else False, annotation=annotation
    )
