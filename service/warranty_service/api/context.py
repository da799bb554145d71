"""What the routes share, wired up once."""

from starlette.requests import Request

from service.metrics import Metrics
from service.offload import Lane
from service.pricing import RecentPricers
from service.settings import Settings
from worker.notices import Notices
from worker.studies import Studies

# A short limit on studies is not meant to stop a helper from starting, or a report from being drawn.
_LEAST_HELPER_SECONDS = 60


class Context:
    """Makes no connection until it is used."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.studies = Studies(settings.store_url)
        self.notices = Notices(self.studies, settings.store_url)
        self.pricers = RecentPricers()
        self.metrics = Metrics()
        seconds = max(settings.max_study_seconds, _LEAST_HELPER_SECONDS)
        self.requests = Lane(4, seconds)
        self.quotes = Lane(2, seconds)
        self.files = Lane(2, seconds)
        self.reports = Lane(2, seconds)


def context_of(request: Request) -> Context:
    context: Context = request.app.state.context
    return context
