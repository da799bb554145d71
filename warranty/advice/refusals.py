"""Points an error in a drafted request at the figure that caused it."""

from pydantic import ValidationError

from warranty.advice.schema import Figures
from warranty.schema.explain import FieldError, InputError, explain
from warranty.schema.request import StudyRequest

_OTHER_NAMES = {"standard_warranty": "today", "prior": "distribution", "forecast": "periods", "cohorts": "sales_lag"}
_ASK_FOR = {
    "life": "Say what you know of the life beforehand, such as that 10% of units will have failed by an age between "
    "two figures, or wait for more data.",
    "shape": "Say what you know of the Weibull shape beforehand, such as that it is between 1.5 and 3.",
}


def refused_figure(figure: str, detail: str, code: str = "invalid_request") -> InputError:
    return InputError(code, detail, [FieldError(pointer=f"/{figure}", detail=detail)])


def at_figures(error: ValidationError, cover: str | None) -> InputError:
    """`cover` is the end of cover, in words."""
    code, causes = explain(error, StudyRequest)
    if code == "undecidable":
        cause = causes[0].detail.partition(". ")[0].replace("within cover", f"within the cover of {cover}")
        figure = "shape" if "model.prior.shape" in causes[0].detail else "life"
        return refused_figure(figure, f"{cause}. {_ASK_FOR[figure]}", code)
    errors = [FieldError(pointer=_figure_at(cause.pointer), detail=cause.detail) for cause in causes]
    return InputError(code, " ".join(cause.detail for cause in errors), errors)


def _figure_at(pointer: str) -> str:
    path = pointer.split("/")[1:]
    for depth, name in enumerate(path):
        if name in Figures.model_fields:
            return "/" + "/".join(path[depth:])
    return "/" + next((_OTHER_NAMES[name] for name in reversed(path) if name in _OTHER_NAMES), "reading")
