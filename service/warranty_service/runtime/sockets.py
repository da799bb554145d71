"""The API's socket."""

import errno
import ipaddress
import socket

from warranty_service.errors import CannotStart
from warranty_service.settings import Settings


def listen(host: str, port: int, settings: Settings) -> socket.socket:
    try:
        found = socket.getaddrinfo(host or None, port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE)
        # For a name such as localhost, IPv4 is what most clients try.
        family, _, _, _, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
        if not (ipaddress.ip_address(address[0]).is_loopback or settings.tenants_by_key or settings.allow_anonymous):
            raise CannotStart(
                f"With no API keys, anyone who can reach {host} could read and delete every study. "
                "Set WARRANTY_API_KEYS=tenant:key, or WARRANTY_ALLOW_ANONYMOUS=true if that is what you want."
            )
        return socket.create_server(address, family=family, backlog=2048)
    except (OSError, UnicodeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise CannotStart(f"Port {port} is in use. Stop what is using it, or choose another with --port.") from None
        raise CannotStart(f"Cannot listen on {host}, port {port}: {error}. Choose another --host or --port.") from None


def local_url(listener: socket.socket) -> str:
    address, port = listener.getsockname()[:2]
    address = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(address, address)
    return f"http://[{address}]:{port}" if ":" in address else f"http://{address}:{port}"
