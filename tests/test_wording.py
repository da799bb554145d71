"""Words every finding for every door. No sentence may name a field or a flag that its reader cannot use."""

import pkgutil
import re
from collections import defaultdict
from importlib import import_module

import pytest
import typer

import warranty.text
from tests.openapi.promised import description
from warranty.text.doors import as_flag, for_people, in_json
from warranty.text.findings import Found, Kind
from warranty_service.cli.flags.table import door_of
from warranty_service.cli.main import app

FLAG = re.compile(r"(?<![\w-])--[a-z][a-z-]*")
JSON_NAME = re.compile(r"\b[a-z]+(?:[_.][a-z]{2,}\d?)+\b|\bw[12]\b")
INPUT = re.compile(r"\{@([\w.]+)")
# These look like JSON names, and anyone can use them.
FILE_NAME = re.compile(r"\w+\.(?:csv|xlsx?|json|html|tsv)")
TYPED_AFTER_A_FLAG = {"pro_rata", "full_cost"}


class AnyValue:
    def __format__(self, spec):
        return "7"


def declared():
    for module in pkgutil.walk_packages(warranty.text.__path__, "warranty.text."):
        for name, value in vars(import_module(module.name)).items():
            members = value if isinstance(value, dict) else {"": value}
            for key, kind in members.items():
                if isinstance(kind, Kind):
                    yield f"{module.name.removeprefix('warranty.text.')}.{name}{key}", kind


KINDS = dict(declared())


def worded_for(door):
    return {name: Found(kind, defaultdict(AnyValue), "7", "7").words(door) for name, kind in KINDS.items()}


def strays(door, is_stray):
    found = {
        name: FLAG.findall(text) + JSON_NAME.findall(FILE_NAME.sub("", text)) for name, text in worded_for(door).items()
    }
    return {name: wrong for name, words in found.items() if (wrong := list(filter(is_stray, words)))}


@pytest.fixture(scope="module")
def json_names():
    """Every field, parameter and value of a choice in the API's description."""

    def names(part):
        if isinstance(part, dict):
            yield from part.get("properties", ())
            yield from map(str, part.get("enum", ()))
            yield from (parameter["name"] for parameter in part.get("parameters", ()) if "in" in parameter)
        for inner in part.values() if isinstance(part, dict) else part if isinstance(part, list) else ():
            yield from names(inner)

    return set(names(description()))


def test_people_meet_no_field_and_no_flag():
    assert len(KINDS) > 50
    assert strays(for_people, bool) == {}


@pytest.mark.parametrize("command", [each.callback for each in app.registered_commands], ids=lambda c: c.__name__)
def test_a_command_names_only_its_own_flags(command):
    parameters = typer.main.get_command(app).commands[command.__name__].params
    usable = TYPED_AFTER_A_FLAG.union(*(parameter.opts for parameter in parameters))
    assert strays(door_of(command), lambda word: word not in usable) == {}


def test_json_names_only_what_the_api_has(json_names):
    assert strays(in_json, lambda word: not json_names.issuperset(word.split("."))) == {}
    named = {part for kind in KINDS.values() for path in INPUT.findall(kind.text) for part in path.split(".")}
    assert named <= json_names


def test_an_input_that_people_cannot_give_is_never_named_to_them():
    for name, kind in KINDS.items():
        said_to_all = re.sub(r"<<.*?>>", "", kind.text, flags=re.DOTALL)
        assert all(map(for_people.has, INPUT.findall(said_to_all))), name


@pytest.mark.parametrize("door", [in_json, as_flag, as_flag.having([]), for_people], ids=str)
def test_no_mark_is_left_in_a_sentence(door):
    assert {name: text for name, text in worded_for(door).items() if re.search(r"<<|>>|\{@|  | [.,](?!\w)", text)} == {}
