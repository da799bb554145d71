"""Puts a file's life data into a request that was written without it."""

from typing import Any

from warranty.schema.life_data import LifeData


def with_data(body: dict[str, Any], read: LifeData) -> tuple[dict[str, Any], list[str]]:
    """The request with the file's rows, and notes on what became of its own. It keeps what a file cannot say."""
    given, forecast = (block if isinstance(block := body.get(name), dict) else {} for name in ("data", "forecast"))
    applies = {
        "period_length": read.cohorts or (forecast and forecast.get("period_length") is None),
        "returns_at": read.cohorts,
    }
    kept = {name: given[name] for name in applies if applies[name] and given.get(name) is not None}
    notes = [
        f"Kept the request's {name} of {value}, in place of {getattr(read, name)}."
        for name, value in kept.items()
        if value != getattr(read, name)
    ]
    if given.get("test_plan"):
        notes.append(
            "Left out the request's test_plan with the rest of its data, so the file must list the survivors too."
        )
    # A misspelt setting is passed on to be refused, since dropping it would change the answer in silence.
    unknown = {name: value for name, value in given.items() if name not in LifeData.model_fields}
    return body | {"data": dict(read) | kept | unknown}, notes
