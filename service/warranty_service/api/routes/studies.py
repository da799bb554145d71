"""Studies as a kind of job. What a finished one gives is in results.py."""

import json

from warranty.example import PAPER_STUDY
from warranty_service.api.routes.jobs import Resource, job_router
from warranty_service.api.schemas import Study, StudyList, StudyListQuery, StudySummary
from warranty_worker.kinds import STUDY

router = job_router(
    Resource(
        kind=STUDY,
        purpose="Finds the best warranty for the life data, the price and the cost.",
        example=json.loads(PAPER_STUDY),
        job=Study,
        summary=StudySummary,
        page=StudyList,
        list_query=StudyListQuery,
        get_request="getRequest",
    )
)
