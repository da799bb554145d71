"""Whether a store can serve at all, and whether it could lose a study."""

from contextlib import suppress
from typing import Any

import redis

from warranty_worker.logs import event
from warranty_worker.settings import WorkerSettings
from warranty_worker.store.connection import CURED_BY_RECONNECTING, StoreUnavailable, store_errors
from warranty_worker.store.worker_store import WorkerStore

_SAFE = {"appendonly": "yes", "appendfsync": "always", "maxmemory-policy": "noeviction"}
# How a suitable store refuses for a while.
_PASSING = ("BUSY", "MISCONF", "NOREPLICAS", "TRYAGAIN")


def why_unsuitable(settings: WorkerSettings) -> str | None:
    """The cause and the cure. None if the store will do, or is down: it may yet start, or become the primary."""
    store = WorkerStore(settings)
    try:
        store.publish(store.channels.new_heartbeat())
    except StoreUnavailable as error:
        cause = error.__cause__
        if isinstance(cause, redis.AuthenticationError):
            return "WARRANTY_REDIS_URL: the store does not accept this login. Give its user name and password."
        if "sentinel mode" in str(error):
            return (
                "WARRANTY_REDIS_URL: this is a Sentinel, which only says where the store is. Give an address that "
                "follows the primary, such as a proxy's or a name that moves with it."
            )
        is_passing = isinstance(cause, CURED_BY_RECONNECTING) or str(cause).startswith(_PASSING)
        if isinstance(cause, redis.ResponseError) and not is_passing:
            return (
                f"WARRANTY_REDIS_URL: this store cannot be used. {str(error).rstrip('.')}. Use Redis 7 or later, or "
                "Valkey, not in cluster mode, whose scripts may publish and may use keys that they do not declare."
            )
    finally:
        store.close()
    return None


def warn_of_risks(client: redis.Redis) -> None:
    with store_errors():
        found = _from_info(client) | _from_config(client)
    for name, safe in _SAFE.items():
        if found.get(name, safe) != safe:
            event("store_may_lose_studies", "warning", setting=name, found=found[name], needed=safe)
    if unknown := [f"{name} {safe}" for name, safe in _SAFE.items() if name not in found]:
        cure = f"The store will not show these settings. See that it has: {', '.join(unknown)}."
        event("store_not_checked", "warning", cure=cure)


def _from_config(client: redis.Redis) -> dict[str, str]:
    """Hosted stores often forbid CONFIG."""
    with suppress(redis.ResponseError):
        config: Any = client.config_get(*_SAFE)
        return dict(config)
    return {}


def _from_info(client: redis.Redis) -> dict[str, str]:
    """INFO has all but appendfsync."""
    info: Any = {}
    with suppress(redis.ResponseError):
        info = client.info()
    found = {
        "appendonly": {0: "no", 1: "yes"}.get(info.get("aof_enabled")),
        "maxmemory-policy": info.get("maxmemory_policy"),
    }
    return {name: value for name, value in found.items() if value}
