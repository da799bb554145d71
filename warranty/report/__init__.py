"""A study as one self-contained HTML page, and the plain sentences that the command line shares with it."""

from datetime import date
from typing import TYPE_CHECKING

from warranty.schema.request import StudyRequest
from warranty.schema.result import StudyResult

if TYPE_CHECKING:
    # It loads SciPy, which writing a table does not need.
    from warranty.inference.predictive import Predictive

__all__ = ["render_report"]


def render_report(request: StudyRequest, result: StudyResult, predictive: "Predictive", day: date | None = None) -> str:
    """`day` is when the study was run, if that is not today."""
    # Matplotlib takes most of a second to load, and the sentences alone do not need it.
    from warranty.report.page import render_page

    return render_page(request, result, predictive, day or date.today())
