"""How long should the warranty be? What is exported here is the public API; all else is internal."""

from warranty.errors import StudyError
from warranty.schema.request import StudyRequest
from warranty.schema.result import StudyResult
from warranty.study import run_study
from warranty.version import __version__

__all__ = ["StudyError", "StudyRequest", "StudyResult", "__version__", "run_study"]
