"""Points an error in a drafted request at the figure that caused it."""

from dataclasses import replace

from pydantic import ValidationError

from warranty.advice.schema import Figures
from warranty.schema.explain import FieldError, InputError, explain
from warranty.schema.request import StudyRequest
from warranty.text.doors import in_json
from warranty.text.findings import Found, joined

_OTHER_NAMES = {"standard_warranty": "today", "prior": "distribution", "forecast": "periods"}
_DOOR = in_json.having(Figures.model_fields)


def refused_figure(found: Found) -> InputError:
    return InputError.of(replace(found, json_door=_DOOR))


def at_figures(error: ValidationError, figures: Figures) -> InputError:
    code, causes = explain(error, StudyRequest)
    # A return that no claim could reach is the fault of a lag, since the file was valid without it.
    names = _OTHER_NAMES | {
        "cohorts": "sales_lag" if figures.sales_lag or not figures.reporting_lag else "reporting_lag"
    }
    errors = []
    for cause in causes:
        about = cause.said.about if isinstance(cause.said, Found) else None
        errors.append(FieldError.of(_for_figures([cause]), f"/{about}" if about else _figure_at(cause.pointer, names)))
    return InputError(code, _for_figures(causes), errors)


def _for_figures(causes: list[FieldError]) -> Found:
    return replace(joined(cause.said for cause in causes), json_door=_DOOR)


def _figure_at(pointer: str, names: dict[str, str]) -> str:
    path = pointer.split("/")[1:]
    for depth, name in enumerate(path):
        if name in Figures.model_fields:
            return "/" + "/".join(path[depth:])
    return "/" + next((names[name] for name in reversed(path) if name in names), "reading")
