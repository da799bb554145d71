"""Who is calling, and whether to let them in."""

import base64
import hashlib
import hmac
import ipaddress
import re
from collections.abc import Mapping
from functools import lru_cache
from urllib.parse import urlsplit

from warranty_service.api.errors import ApiError
from warranty_service.settings import Settings

# Owns the studies that are posted while no keys are set.
DEFAULT_TENANT = "default"

HOST = re.compile(r"(?:\[(?P<address>[0-9a-fA-F:.]+)\]|(?P<name>[\w.-]+))(?::[0-9]{1,5})?", re.ASCII)
_OPEN_PATHS = frozenset(("/", "/healthz", "/readyz", "/openapi.json", "/docs"))
# Basic comes first: it makes a browser ask for the key, and some clients read no further.
_CHALLENGE = {"WWW-Authenticate": 'Basic realm="warranty", Bearer realm="warranty"'}
# A script that says it is one asks for the key itself, and the browser's dialog would get in its way.
_SCRIPT_CHALLENGE = {"WWW-Authenticate": 'Bearer realm="warranty"'}

RawHeaders = Mapping[bytes, bytes]


class Access:
    def __init__(self, settings: Settings) -> None:
        self._tenants = [(_digest(key.encode()), tenant) for key, tenant in settings.tenants_by_key.items()]
        self._is_on_network = settings.allow_anonymous
        self._public = urlsplit((settings.public_url or "").lower())

    def tenant_of(self, method: str, path: str, headers: RawHeaders) -> str | None:
        """None on a route that is open to all."""
        if not self._tenants:
            self._refuse_rebound_host(headers)
            self._refuse_cross_site(method, headers)
            return DEFAULT_TENANT
        if path in _OPEN_PATHS or path.startswith(("/docs/", "/web/")):
            return None
        scheme, _, credentials = headers.get(b"authorization", b"").partition(b" ")
        scheme = scheme.lower()
        challenge = _SCRIPT_CHALLENGE if b"x-requested-with" in headers else _CHALLENGE
        tenant = self._owner_of(_key_in(scheme, credentials.strip()), challenge)
        if scheme == b"basic":
            # A browser remembers a password, and adds it to requests that other sites make.
            self._refuse_cross_site(method, headers)
        return tenant

    def _owner_of(self, key: bytes, challenge: dict[str, str]) -> str:
        # Digests, and all of them, so that the time taken shows neither a key's length nor its place.
        offered = _digest(key)
        owners = [tenant for known, tenant in self._tenants if hmac.compare_digest(known, offered)]
        if not owners:
            cause = "The API key is not known." if key else "An API key is needed."
            cure = "Send yours as 'Authorization: Bearer KEY', or as the password of Basic authentication."
            raise ApiError(401, "unauthorized", f"{cause} {cure}", headers=challenge)
        return owners[0]

    def _refuse_rebound_host(self, headers: RawHeaders) -> None:
        """A site can point its own name at this machine, and is then not another site to the browser."""
        host = headers.get(b"host", b"localhost")
        if not _is_ours(host, self._public.hostname, self._is_on_network):
            raise ApiError(
                403,
                "unknown_host",
                "With no API keys, the service does not answer under this host name. "
                "Call it as localhost or by its IP address, or set WARRANTY_API_KEYS or WARRANTY_PUBLIC_URL.",
            )

    def _refuse_cross_site(self, method: str, headers: RawHeaders) -> None:
        site, origin = headers.get(b"sec-fetch-site"), headers.get(b"origin")
        if site in (b"same-origin", b"none") or (site is None and origin is None):
            return
        ours = (headers.get(b"host", b"").lower(), self._public.netloc.encode() or None)
        if site is None and origin and origin.lower().partition(b"://")[2] in ours:
            return
        if method == "GET" and origin is None and headers.get(b"sec-fetch-dest") == b"document":
            return  # a person followed a link, and the page that held it cannot read the answer
        raise ApiError(
            403, "cross_site", "A web page on another site may not call this service. Call it from a server instead."
        )


def _digest(key: bytes) -> bytes:
    return hashlib.sha256(key).digest()


def _key_in(scheme: bytes, credentials: bytes) -> bytes:
    if scheme != b"basic":
        return credentials if scheme == b"bearer" else b""
    try:
        return base64.b64decode(credentials).partition(b":")[2]
    except ValueError:
        return b""


@lru_cache(maxsize=64)
def _is_ours(host: bytes, public_name: str | None, is_on_network: bool) -> bool:
    """Whether no outsider can own the name: an address, localhost, or a one-word name such as a container's."""
    if not (parts := HOST.fullmatch(host.decode("latin-1").lower())):
        return False
    name = parts["address"] or parts["name"]
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return name in ("localhost", public_name) or name.endswith(".localhost") or (is_on_network and "." not in name)
    return True
