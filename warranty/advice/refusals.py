"""Points an error in a drafted request at the figure that caused it."""

from pydantic import ValidationError

from warranty.advice.schema import Figures
from warranty.schema.explain import FieldError, InputError, explain
from warranty.schema.request import StudyRequest

_OTHER_NAMES = {"standard_warranty": "today", "prior": "distribution", "forecast": "periods"}
_ASK_FOR = {
    "life": "Say what you know of the life beforehand, such as that 10% of units will have failed by an age between "
    "two figures, or wait for more data.",
    "shape": "Say what you know of the Weibull shape beforehand, such as that it is between 1.5 and 3.",
}


def refused_figure(figure: str, detail: str, code: str = "invalid_request") -> InputError:
    return InputError(code, detail, [FieldError(pointer=f"/{figure}", detail=detail)])


def at_figures(error: ValidationError, figures: Figures, cover: str | None) -> InputError:
    """`cover` is the end of cover, in words."""
    code, causes = explain(error, StudyRequest)
    if code == "undecidable":
        cause = causes[0].detail.partition(". ")[0].replace("within cover", f"within the cover of {cover}")
        figure = "shape" if "model.prior.shape" in causes[0].detail else "life"
        return refused_figure(figure, f"{cause}. {_ASK_FOR[figure]}", code)
    # A return that no claim could reach is the fault of a lag, since the file was valid without it.
    names = _OTHER_NAMES | {
        "cohorts": "sales_lag" if figures.sales_lag or not figures.reporting_lag else "reporting_lag"
    }
    errors = [FieldError(pointer=_figure_at(cause.pointer, names), detail=cause.detail) for cause in causes]
    return InputError(code, " ".join(cause.detail for cause in errors), errors)


def _figure_at(pointer: str, names: dict[str, str]) -> str:
    path = pointer.split("/")[1:]
    for depth, name in enumerate(path):
        if name in Figures.model_fields:
            return "/" + "/".join(path[depth:])
    return "/" + next((names[name] for name in reversed(path) if name in names), "reading")
