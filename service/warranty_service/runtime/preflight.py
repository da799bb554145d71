"""What a command checks before it starts: the environment's names, the keys and the store."""

import os

from warranty_service.errors import CannotStart
from warranty_service.settings import Settings
from warranty_worker.logs import event
from warranty_worker.store.checks import why_unsuitable

_PREFIX = "WARRANTY_"
_KNOWN = {_PREFIX + name.upper() for name in Settings.model_fields}
_KEY_SETTINGS = ("WARRANTY_API_KEYS", "WARRANTY_API_KEYS_FILE")
_MOST_EDITS = 2

NO_KEYS = (
    "No API keys are set, so whoever reaches this service, even by way of a proxy, can read and delete every study."
)


def _is_within(edits: int, one: str, other: str) -> bool:
    """An edit adds, drops or changes a letter, or swaps two neighbours."""
    while one and one[:1] == other[:1]:
        one, other = one[1:], other[1:]
    if one == other or not edits:
        return one == other
    rests = [(one[1:], other), (one, other[1:]), (one[1:], other[1:])]
    if one[:2] == other[1::-1]:
        rests.append((one[2:], other[2:]))
    return any(_is_within(edits - 1, *rest) for rest in rests)


def _unknown_names() -> list[str]:
    return sorted(name for name in os.environ if name.upper() not in _KNOWN)


def check_keys(settings: Settings) -> None:
    """Behind a proxy even loopback is public, so a misspelt name must not leave the service open."""
    if settings.tenants_by_key:
        return
    for name in _unknown_names():
        for meant in _KEY_SETTINGS:
            if _is_within(_MOST_EDITS, name.upper(), meant):
                raise CannotStart(
                    f"{name} is set, but is not a setting, and the service would have no API keys. "
                    f"Rename it to {meant}, or unset it."
                )
    event("no_api_keys", "warning", cure=f"{NO_KEYS} Set WARRANTY_API_KEYS=tenant:key.")


def warn_of_ignored_settings(settings: Settings) -> None:
    """Only warnings, since container platforms make up names with our prefix. A value may be a secret."""
    for name in _unknown_names():
        if name.upper().startswith(_PREFIX):
            event("unknown_setting", "warning", name=name)
    if settings.redis_url and settings.max_store_bytes:
        cure = "It limits only the embedded store. Set maxmemory on your own."
        event("setting_ignored", "warning", name="WARRANTY_MAX_STORE_BYTES", cure=cure)


def check_store(settings: Settings) -> None:
    if not settings.redis_url and not settings.store_socket.exists():
        cure = "Set WARRANTY_REDIS_URL, or run `warranty serve`, which has a store of its own."
        event("no_store", "warning", cure=cure)
    elif reason := why_unsuitable(settings):
        raise CannotStart(reason)
