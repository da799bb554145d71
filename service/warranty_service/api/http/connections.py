"""Bounds the number of HTTP connections, and the time that each may stall. Uvicorn bounds only idle ones."""

import asyncio
import contextvars
import resource
import time
from http import HTTPStatus
from typing import Any

import h11
from uvicorn.protocols.http.h11_impl import H11Protocol

from warranty_service.api.errors import ApiError
from warranty_service.api.http.body import LEAST_PROGRESS_BYTES
from warranty_service.api.http.middleware import name_request
from warranty_service.api.http.problems import overloaded, problem_response, timed_out
from warranty_worker.logs import event
from warranty_worker.store.connection import MOST_CONNECTIONS

# Connections past the bound get 503s, unless they ask about health. The newest so many are kept open.
_MOST_SURPLUS = 64
# Those, the store's, the helpers' pipes, and room for a burst that is accepted before any of it is turned away.
_OTHER_FILES = _MOST_SURPLUS + MOST_CONNECTIONS + 128


def connections_that_fit(wanted: int) -> int:
    """Raises this process's limit on open files as far as it must and may."""
    files, ceiling = resource.getrlimit(resource.RLIMIT_NOFILE)
    needed = wanted + _OTHER_FILES
    if files == resource.RLIM_INFINITY or files >= needed:
        return wanted
    files = needed if ceiling == resource.RLIM_INFINITY else min(needed, ceiling)
    resource.setrlimit(resource.RLIMIT_NOFILE, (files, ceiling))
    if files == needed:
        return wanted
    most = max(files - _OTHER_FILES, files // 4)
    event("few_open_files", "warning", max_connections=most, cure=f"For {wanted}, raise `ulimit -n` to {needed}.")
    return most


class Connections:
    def __init__(self, most: int, read_seconds: float) -> None:
        self.most = most
        self.read_seconds = read_seconds
        self.admitted: set[Connection] = set()
        # Oldest first.
        self.surplus: dict[Connection, None] = {}

    def close_stalled(self) -> None:
        """Call it about once a second, which costs less than a timer for each request."""
        now = time.monotonic()
        for connection in (*self.admitted, *self.surplus):
            connection.close_if_stalled(now)


class Connection(H11Protocol):
    """httptools would lose the body of a request that offers an upgrade to HTTP/2, as Java's client does."""

    def __init__(self, peers: Connections, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._peers = peers
        self._awaited: object = None
        self._since = 0.0

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._admit()
        if len(surplus := self._peers.surplus) > _MOST_SURPLUS:
            oldest = next(iter(surplus))
            del surplus[oldest]
            if oldest.cycle:
                oldest.shutdown()  # once it has had its answer
            else:
                oldest._refuse(overloaded("connections"))

    def connection_lost(self, exc: Exception | None) -> None:
        self._peers.admitted.discard(self)
        self._peers.surplus.pop(self, None)
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        if self in self._peers.surplus:
            self._admit()
        super().data_received(data)

    def _admit(self) -> None:
        peers = self._peers
        has_room = len(peers.admitted) < peers.most
        if has_room:
            peers.admitted.add(self)
            peers.surplus.pop(self, None)
        else:
            peers.surplus[self] = None
        self.app_state = self.app_state | {"is_surplus": not has_room}

    def close_if_stalled(self, now: float) -> None:
        unsent = self.transport.get_write_buffer_size()
        is_between_requests = self.cycle is None or self.cycle.response_complete
        # Uvicorn times an idle connection, and body.py a body that is wanted. That leaves a request's head, the rest
        # of a body that was refused, and an answer that is not being read.
        if not unsent and (self.timeout_keep_alive_task or not is_between_requests):
            self._awaited = None
        elif (awaited := (self.cycle, unsent // LEAST_PROGRESS_BYTES)) != self._awaited:
            self._awaited, self._since = awaited, now
        elif now - self._since >= self._peers.read_seconds:
            if unsent:
                self.transport.abort()
            else:
                self._refuse(timed_out(self._peers.read_seconds))

    def send_400_response(self, msg: str) -> None:
        self._refuse(ApiError(400, "invalid_http", "This is not valid HTTP/1.1, or its headers are too long."))

    def _unsupported_upgrade_warning(self) -> None:
        """An upgrade is only an offer, and declining it is no event."""

    def _refuse(self, error: ApiError) -> None:
        """Closes the connection, with an answer unless one has begun."""
        if self.conn.our_state in (h11.IDLE, h11.SEND_RESPONSE) and not self.transport.is_closing():
            self.transport.write(contextvars.Context().run(self._answer_for, error))
        if self.cycle:
            self.cycle.disconnected = True
        self.transport.close()

    def _answer_for(self, error: ApiError) -> bytes:
        marks = name_request()
        response = problem_response(error, {"client": self.client})
        headers = dict([*self.server_state.default_headers, *response.raw_headers, *marks, (b"connection", b"close")])
        head = [
            f"HTTP/1.1 {error.status} {HTTPStatus(error.status).phrase}".encode(),
            *map(b": ".join, headers.items()),
        ]
        return b"\r\n".join([*head, b"", bytes(response.body)])
