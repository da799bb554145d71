"""Puts a file's life data into a request that was written without it."""

from typing import Any

from warranty.files.errors import FileRefused
from warranty.files.result import Reading
from warranty.files.units import converted, unit_named
from warranty.schema.life_data import LifeData
from warranty.text import bad_files as bad
from warranty.text import reading as say


def with_data(body: dict[str, Any], read: Reading) -> tuple[dict[str, Any], list[str]]:
    """The request with the file's rows, and notes on what became of its own. It keeps what a file cannot say.

    Raises `FileRefused` if the two are in units that do not convert.
    """
    assert read.data
    given, forecast = (block if isinstance(block := body.get(name), dict) else {} for name in ("data", "forecast"))
    applies = {
        "period_length": read.data.cohorts or (forecast and forecast.get("period_length") is None),
        "returns_at": read.data.cohorts,
        "covered_until": True,
        "sales_lag": True,
        "reporting_lag": True,
    }
    kept = {name: given[name] for name in applies if applies[name] and given.get(name) is not None}
    data = read.data.model_dump(exclude_defaults=True)
    notes = [
        f"Kept the request's {name} of {value}" + (f", in place of the file's {data[name]}." if name in data else ".")
        for name, value in kept.items()
        if value != data.get(name, getattr(read.data, name))
    ]
    if str(kept.get("returns_at")).lower() == "period_end" and data.pop("sales_lag", None):
        notes.append("Left out the file's sales_lag, which does not go with the request's returns_at.")
    # A cohort's period_length is in the request's own unit already.
    if read.time_unit and not (read.data.cohorts and "period_length" in kept):
        body, data = _in_one_unit(body, data, read.time_unit, notes)
    if given.get("test_plan"):
        notes.append(
            "Left out the request's test_plan with the rest of its data, so the file must list the survivors too."
        )
    # A misspelt setting is passed on to be refused, since dropping it would change the answer in silence.
    unknown = {name: value for name, value in given.items() if name not in LifeData.model_fields}
    return body | {"data": data | kept | unknown}, notes


def _in_one_unit(
    body: dict[str, Any], data: dict[str, Any], unit: str, notes: list[str]
) -> tuple[dict[str, Any], dict[str, Any]]:
    label = body.get("time_unit")
    if not label:
        return body | {"time_unit": unit}, data
    wanted = unit_named(str(label))
    if not wanted or not unit_named(unit):
        if str(label) != unit:
            notes.append(f"The file's ages are in {unit}, and were not converted: the request's times must be too.")
        return body, data
    if (result := converted(data, unit, wanted)) is None:
        raise FileRefused.of(bad.REQUEST_IN_OTHER_UNIT(unit=unit, wanted=wanted))
    if wanted != unit:
        notes.append(say.CONVERTED(unit=unit, wanted=f"the request's {wanted}").words())
    return body, result
