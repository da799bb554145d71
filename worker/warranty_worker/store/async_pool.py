"""The API's connections to the store.

They are redis-py's, used without its client and pool, which take more time than the store does to answer.
"""

import asyncio
from contextlib import suppress
from typing import Any

import redis
from redis.asyncio.connection import AbstractConnection, ConnectionPool

from warranty_worker.store.connection import CURED_BY_RECONNECTING, OPTIONS, check_server, store_errors

MOST_CONNECTIONS = 64
# For the whole call: the wait for a connection, connecting, the command and the reply.
_CALL_SECONDS = 3.0


class AsyncPool:
    def __init__(self, url: str) -> None:
        options = OPTIONS | {"socket_timeout": None, "redis_connect_func": _greet}
        self._new_connection = ConnectionPool.from_url(url, **options).make_connection
        self._idle: list[AbstractConnection] = []
        self._turns = asyncio.Semaphore(MOST_CONNECTIONS)

    async def call(self, *command: str | bytes | int) -> Any:
        """The store's raw reply. The command must be safe to send twice."""
        with store_errors():
            async with asyncio.timeout(_CALL_SECONDS), self._turns:
                was_connected = bool(self._idle)
                try:
                    return await self._call_once(command)
                except CURED_BY_RECONNECTING:
                    if not was_connected:
                        raise
                    # The others lead to the same server, and a replica would go on answering their reads.
                    await self.close()
                    return await self._call_once(command)

    async def _call_once(self, command: tuple[str | bytes | int, ...]) -> Any:
        idle = self._idle
        connection = idle.pop() if idle else self._new_connection()  # type: ignore[no-untyped-call]
        try:
            return await _exchange(connection, command)
        finally:
            # One that failed or was interrupted has disconnected itself, so no reply is left in it.
            if idle is self._idle and connection.is_connected:
                idle.append(connection)
            else:
                await connection.disconnect(nowait=True)

    async def close(self) -> None:
        """Those in use are closed when their calls end. A later call connects anew."""
        idle, self._idle = self._idle, []
        for connection in idle:
            await connection.disconnect(nowait=True)


async def _greet(connection: AbstractConnection) -> None:
    await connection.on_connect()
    hello = ()
    with suppress(redis.ResponseError):
        hello = await _exchange(connection, (b"HELLO",))
    check_server(hello)


async def _exchange(connection: AbstractConnection, command: tuple[str | bytes | int, ...]) -> Any:
    await connection.send_packed_command(connection.pack_command(*command), check_health=False)
    return await connection.read_response()
