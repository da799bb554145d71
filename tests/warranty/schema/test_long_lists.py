import random
from typing import Annotated, Any, get_args, get_origin

import pytest
from pydantic import BaseModel, Field, ValidationError

import warranty
from tests.reference import paper_request
from warranty.schema.base import Input, Positive


class Plain(BaseModel):
    rows: Annotated[list[list[Positive]], Field(min_length=3)] | None = None


class Bounded(Input):
    rows: Annotated[list[list[Positive]], Field(min_length=3)] | None = None


def errors_of(model, value):
    try:
        model.model_validate(value)
    except ValidationError as error:
        return error.errors()
    return []


@pytest.mark.parametrize("seed", range(40))
def test_the_errors_are_the_first_fifty_that_pydantic_would_give(seed):
    chance = random.Random(seed)
    share = chance.choice([0, 0.002, 0.05, 1])

    def cell():
        return chance.choice([-1, True, "{x}", 1e-40, None, []]) if chance.random() < share else 1

    rows = [[cell() for _ in range(chance.randrange(70))] for _ in range(chance.choice([1, 3, 60]))]
    assert errors_of(Bounded, {"rows": rows}) == errors_of(Plain, {"rows": rows})[:50]


def test_errors_far_apart_keep_their_places():
    places = [0, 1, 1001, 1002, 2003, 4999]
    row = [-1 if place in places else 1 for place in range(5000)]
    assert [error["loc"][2] for error in errors_of(Bounded, {"rows": [row, [], []]})] == places


def inputs(model=Input):
    for inner in model.__subclasses__():
        yield inner
        yield from inputs(inner)


def test_no_list_of_any_input_gives_more():
    lists = [
        (model, name)
        for model in inputs()
        for name, field in model.model_fields.items()
        if list in map(get_origin, (field.annotation, *get_args(field.annotation))) and field.annotation != list[Any]
    ]
    assert len(lists) >= 7
    for model, name in lists:
        errors = errors_of(model, {name: [{"wrong": 1}] * 90})
        assert 0 < sum(error["loc"][:1] == (name,) for error in errors) <= 50, (model, name)


def test_rows_past_the_fiftieth_error_are_not_looked_at():
    class Untouchable(dict):
        def values(self):
            raise RuntimeError("looked at")

    rows = [{"age": 1, "state": "failed"}] * 50 + [Untouchable()]
    assert len(errors_of(warranty.StudyRequest, paper_request(data={"observations": rows}))) == 50
