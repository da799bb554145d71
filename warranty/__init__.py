"""How long should the warranty be? What is exported here is the public API; all else is internal."""

from importlib import import_module
from typing import TYPE_CHECKING

from warranty.errors import StudyError
from warranty.version import __version__

__all__ = ["StudyError", "StudyRequest", "StudyResult", "__version__", "run_study"]

if TYPE_CHECKING:
    from warranty.schema.request import StudyRequest
    from warranty.schema.result import StudyResult
    from warranty.study import run_study
else:
    # Loaded on first use, so that the command line and the schemas do not wait for SciPy.
    _HOMES = {"StudyRequest": "schema.request", "StudyResult": "schema.result", "run_study": "study"}

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__():
        return sorted({*globals(), *__all__})
