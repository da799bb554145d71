"""What the routes share, wired up once."""

from functools import partial

from warranty_service.api.compute.fair_shares import Allowance
from warranty_service.api.compute.pool_tasks import warm_helper
from warranty_service.api.compute.pricers import RecentPricers
from warranty_service.api.compute.process_pool import PoolShare
from warranty_service.api.metrics import Metrics
from warranty_service.api.subscriptions import Subscriptions
from warranty_service.runtime.cores import count_cores
from warranty_service.runtime.disk import free_for_results
from warranty_service.settings import DEFAULT_REQUEST_BYTES, Settings
from warranty_worker.kinds import CLOSE, STUDY, JobKind
from warranty_worker.store.api_store import Admission, ApiStore
from warranty_worker.store.batch_store import BatchStore

# A short limit on studies is not meant to stop a helper from starting, or a report from being drawn.
_LEAST_HELPER_SECONDS = 60
# Unless it is set, there is room for this many of the largest bodies.
_BUFFERED_BODIES = 4


class Context:
    """Makes no connection until it is used."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.store = ApiStore(settings.store_url, is_shared=settings.is_shared)
        self.batches = BatchStore(self.store)
        self.subscriptions = Subscriptions(self.store, self.batches, settings.store_url)
        self.pricers = RecentPricers()
        self.metrics = Metrics()
        seconds = max(settings.max_study_seconds, _LEAST_HELPER_SECONDS)
        share = partial(PoolShare, warm_up=warm_helper, max_seconds=seconds, is_shared=settings.is_shared)
        # More than there are cores would only slow each other down.
        self.requests = share(min(max(count_cores(), 2), 4))
        self.quotes = share(2)
        self.files = share(2)
        self.reports = share(2)
        self.tables = share(2)
        self.buffered_bytes = Allowance(
            settings.max_buffered_bytes
            or _BUFFERED_BODIES * max(settings.max_request_bytes, DEFAULT_REQUEST_BYTES, settings.file_bytes // 2),
            is_shared=settings.is_shared,
            least_each=max(settings.max_request_bytes, settings.file_bytes),
        )

    def admission(self, kind: JobKind, tenant: str, key: str | None, request_bytes: int) -> Admission:
        max_queued = {STUDY: self.settings.max_queued, CLOSE: self.settings.max_queued_closes}[kind]
        return Admission(tenant, key, max_queued, free_for_results(self.settings, request_bytes))
