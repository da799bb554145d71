"""Warns of a Redis whose configuration could lose a study."""

from contextlib import suppress
from typing import Any

import redis

from warranty_worker.logs import event
from warranty_worker.store.connection import store_errors

_SAFE = {"appendonly": "yes", "appendfsync": "always", "maxmemory-policy": "noeviction"}


def warn_of_risks(client: redis.Redis) -> None:
    # Hosted services often forbid CONFIG.
    with store_errors(), suppress(redis.ResponseError):
        server: Any = client.info("server")
        version = str(server["redis_version"])
        if int(version.partition(".")[0]) < 7:
            event("store_too_old", "error", version=version, cure="Use Redis 7 or later, or Valkey.")
        for name, safe in _SAFE.items():
            config: Any = client.config_get(name)
            if config.get(name, safe) != safe:
                event("store_may_lose_studies", "warning", setting=name, found=config[name], needed=safe)
