"""How a finding is worded at each door."""

import json
import pickle

import pytest
from pydantic import BaseModel, ValidationError, model_validator

from warranty.files.result import FileWarning
from warranty.schema.base import invalid
from warranty.schema.explain import InputError, explain
from warranty.text.doors import as_flag, for_people, in_json
from warranty.text.findings import Kind, Named, joined

POOLED = Kind("pooled", "{count:,} products.<< Give {@product}.| Split the file.>><<json: See {@data.cohorts}.>>")


@pytest.mark.parametrize(
    ("door", "words"),
    [
        (in_json, "1,200 products. Give product. See data.cohorts."),
        (as_flag, "1,200 products. Give --product."),
        (as_flag.having(["as_of"]), "1,200 products. Split the file."),
        (as_flag.having([], product="prices_product"), "1,200 products. Give --prices-product."),
        (for_people, "1,200 products. Give the product."),
    ],
)
def test_each_door_gets_the_cure_that_it_has(door, words):
    assert POOLED(count=1200).words(door) == words


def test_a_field_of_the_request_is_named_as_the_figure_that_sets_it():
    found = Kind("a", "{@economics.standard_warranty} is short. Give {@cost_column=none}.")()
    assert found.words() == "economics.standard_warranty is short. Give cost_column=none."
    assert found.words(as_flag) == "--today is short. Give --cost-column none."
    assert found.words(in_json.having(["today"])) == "today is short. Give “none” for the column of costs."
    assert found.words(for_people) == "Today's warranty is short. Give “none” for the column of costs."


def test_a_users_text_stays_text():
    text = "{@as_of} <<a|b>> {0} unit_cost"
    found = joined([Kind("a", "<<{text}>>")(text=text), text, Named("as_of")], " / ")
    assert found.words(as_flag) == f"{text} / {text} / --as-of"


def test_an_error_keeps_every_wording_between_processes():
    error = pickle.loads(pickle.dumps(InputError.of(POOLED(about="product", count=2), choices=["A"])))
    assert (error.code, error.plain) == ("pooled", "2 products. Give the product.")
    assert [(e.pointer, e.choices, e.words(as_flag)) for e in error.errors] == [
        ("/product", ["A"], "2 products. Give --product.")
    ]


def test_a_warning_equals_its_copy_from_json_and_is_stored_in_plain_words():
    warning = FileWarning.of(POOLED(count=2))
    copy = FileWarning.model_validate_json(warning.model_dump_json())
    assert copy == warning
    assert copy.stored().message == warning.stored().message == "2 products. Give the product."


def test_a_validators_refusal_is_worded_for_any_door_and_is_still_json():
    class Refusing(BaseModel):
        @model_validator(mode="after")
        def _check(self):
            raise invalid(POOLED(count=2), "product")

    with pytest.raises(ValidationError) as caught:
        Refusing()
    code, [error] = explain(caught.value, Refusing)
    assert (code, error.pointer, error.words(as_flag)) == ("pooled", "/product", "2 products. Give --product.")
    assert error.detail in json.dumps(caught.value.errors())
