"""What the routes share, wired up once."""

from warranty_service.api.metrics import Metrics
from warranty_service.api.pricers import RecentPricers
from warranty_service.api.process_pool import PoolShare
from warranty_service.api.subscriptions import Subscriptions
from warranty_service.settings import Settings
from warranty_worker.store.api_store import ApiStore

# A short limit on studies is not meant to stop a helper from starting, or a report from being drawn.
_LEAST_HELPER_SECONDS = 60


class Context:
    """Makes no connection until it is used."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.store = ApiStore(settings.store_url)
        self.subscriptions = Subscriptions(self.store, settings.store_url)
        self.pricers = RecentPricers()
        self.metrics = Metrics()
        seconds = max(settings.max_study_seconds, _LEAST_HELPER_SECONDS)
        self.requests = PoolShare(4, seconds)
        self.quotes = PoolShare(2, seconds)
        self.files = PoolShare(2, seconds)
        self.reports = PoolShare(2, seconds)
