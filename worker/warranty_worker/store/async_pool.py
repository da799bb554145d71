"""The API's connections to the store.

They are redis-py's, used without its client and pool, which take more time than the store does to answer.
"""

import asyncio
from typing import Any

import redis
from redis.asyncio.connection import AbstractConnection, ConnectionPool

from warranty_worker.store.connection import OPTIONS, store_errors

_MOST_CONNECTIONS = 64
# For the whole call: the wait for a connection, connecting, the command and the reply.
_CALL_SECONDS = 3.0


class AsyncPool:
    def __init__(self, url: str) -> None:
        self._new_connection = ConnectionPool.from_url(url, **OPTIONS | {"socket_timeout": None}).make_connection
        self._idle: list[AbstractConnection] = []
        self._turns = asyncio.Semaphore(_MOST_CONNECTIONS)

    async def call(self, *command: str | bytes | int) -> Any:
        """The store's raw reply. The command must be safe to send twice."""
        with store_errors():
            async with asyncio.timeout(_CALL_SECONDS), self._turns:
                connection = self._idle.pop() if self._idle else self._new_connection()  # type: ignore[no-untyped-call]
                was_connected = connection.is_connected
                try:
                    return await _exchange(connection, command)
                except redis.ConnectionError:
                    if not was_connected:
                        raise
                    # The store may have restarted while the connection was idle.
                    await connection.disconnect(nowait=True)
                    return await _exchange(connection, command)
                finally:
                    # One that failed or was interrupted has disconnected itself, so no reply is left in it.
                    self._idle.append(connection)

    async def close(self) -> None:
        for connection in self._idle:
            await connection.disconnect(nowait=True)


async def _exchange(connection: AbstractConnection, command: tuple[str | bytes | int, ...]) -> Any:
    await connection.send_packed_command(connection.pack_command(*command), check_health=False)
    return await connection.read_response()
