"""The `warranty` command. Each subcommand imports what it needs, so that none waits for another's libraries."""

import os
import sys
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from warranty.version import __version__
from warranty_service.cli.commands.advise import advise
from warranty_service.cli.commands.api import api
from warranty_service.cli.commands.catalogue import catalogue
from warranty_service.cli.commands.close import close
from warranty_service.cli.commands.openapi import openapi
from warranty_service.cli.commands.serve import serve
from warranty_service.cli.commands.study import study
from warranty_service.cli.commands.worker import worker
from warranty_service.errors import CannotStart


def _with_bare_switches(parameters: list[Any]) -> list[Any]:
    """Typer would show <bool> beside a switch, which takes no value."""
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    return parameters


class _Group(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _with_bare_switches(super().get_params(ctx))


class _Command(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _with_bare_switches(super().get_params(ctx))


app = typer.Typer(
    cls=_Group,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(is_asked: bool) -> None:
    if is_asked:
        print(__version__)
        raise typer.Exit


@app.callback()
def _about(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Show the version.")] = False,
) -> None:
    """How long should the warranty be? A Bayesian answer from life data, a price and a cost.

    Example: warranty advise returns.xlsx --price 240 --unit-cost 120 --today 12

    For many: warranty catalogue sales.csv --claims claims.csv --as-of 2025-12-31 --prices prices.csv --out offers.xlsx

    For the provision: warranty close sales.csv --claims claims.csv --as-of 2025-12-31 --today 24 --out close.xlsx

    In a browser: warranty serve

    From JSON: warranty study request.json --report report.html
    """


for command in (advise, catalogue, close, study, serve):
    app.command(cls=_Command)(command)
for command in (api, worker, openapi):
    app.command(cls=_Command, rich_help_panel="For operators and integrators")(command)


def main() -> None:
    # Before NumPy loads. Studies run side by side, and one BLAS thread also keeps their sums in one order.
    for library in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ[library] = "1"
    # For child processes: a worker.py in the user's folder must not stand in for a module.
    os.environ["PYTHONSAFEPATH"] = "1"
    try:
        app(prog_name="warranty")
    except CannotStart as error:
        sys.exit(str(error))
