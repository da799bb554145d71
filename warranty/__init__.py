"""How long should the warranty be? What is exported here is the public API; all else is internal.

reading = warranty.read_life_data("returns.xlsx")
study = warranty.Study(warranty.draft_request(reading, price=240, unit_cost=120, today=12))
study.write_report("report.html")
"""

from importlib import import_module
from typing import TYPE_CHECKING

from warranty.errors import StudyError
from warranty.version import __version__

__all__ = [
    "InputError",
    "Study",
    "StudyError",
    "StudyRequest",
    "StudyResult",
    "__version__",
    "draft_request",
    "read_life_data",
    "run_close",
    "run_study",
]

if TYPE_CHECKING:
    from warranty.close.run import run_close
    from warranty.python.finished_study import Study
    from warranty.python.reading import draft_request, read_life_data
    from warranty.schema.explain import InputError
    from warranty.schema.request import StudyRequest
    from warranty.schema.result import StudyResult
    from warranty.study.run import run_study
else:
    # Loaded on first use, so that the command line and the schemas do not wait for SciPy.
    _HOMES = {
        "InputError": "schema.explain",
        "Study": "python.finished_study",
        "StudyRequest": "schema.request",
        "StudyResult": "schema.result",
        "draft_request": "python.reading",
        "read_life_data": "python.reading",
        "run_close": "close.run",
        "run_study": "study.run",
    }

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__():
        return sorted({*globals(), *__all__})
