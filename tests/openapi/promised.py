"""The public surface that later versions must keep. `python -m tests.openapi.promised` saves today's."""

import inspect
import json
from pathlib import Path

import typer

import warranty
from warranty_service.api.app import create_app
from warranty_service.cli.main import app
from warranty_service.settings import Settings

SAVED = Path(__file__).with_name("saved")


def description():
    return create_app(Settings.model_construct()).openapi()


def descriptions():
    """One file for each release, numbered from 1."""
    return sorted(SAVED.glob("openapi-*.json"))


def _python_names():
    for name in warranty.__all__:
        yield f"warranty.{name}"
        if inspect.isfunction(exported := getattr(warranty, name)):
            for place, parameter in enumerate(inspect.signature(exported).parameters.values()):
                position = "" if parameter.kind >= parameter.KEYWORD_ONLY else f" at {place}"
                yield f"warranty.{name}({parameter.name}{position})"


def _command_lines(words, command):
    required = [
        parameter.opts[0] if parameter.param_type_name == "option" else "ARGUMENT"
        for parameter in command.params
        if parameter.required
    ]
    yield " ".join([words, *required])
    for parameter in command.params:
        if not getattr(parameter, "hidden", False):
            yield from (f"{words} {flag}" for flag in parameter.opts if flag.startswith("-"))
    for name, subcommand in getattr(command, "commands", {}).items():
        yield from _command_lines(f"{words} {name}", subcommand)


def names():
    settings = (f"WARRANTY_{name.upper()}" for name in Settings.model_fields)
    return sorted({*_python_names(), *_command_lines("warranty", typer.main.get_command(app)), *settings})


if __name__ == "__main__":
    (SAVED / f"openapi-{len(descriptions()) + 1}.json").write_text(json.dumps(description(), indent=2) + "\n")
    (SAVED / "names.txt").write_text("\n".join(names()) + "\n")
