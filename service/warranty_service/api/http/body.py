"""Reads a request's body within its bounds of size, time and memory, and unpacks it if it is gzip."""

import asyncio
import zlib
from collections.abc import AsyncIterator

from fastapi import Request
from starlette.requests import ClientDisconnect

from warranty_service.api.context import Context
from warranty_service.api.errors import ApiError
from warranty_service.api.http.problems import overloaded, timed_out

# So much must come within each read timeout, or a byte now and then would hold the memory for ever.
LEAST_PROGRESS_BYTES = 16_384
# Each connection may hold this much without asking, so that small requests get through whatever else is uploaded.
_FREE_BYTES = 65_536
# Unpacking this much takes a millisecond or two.
_PIECE_BYTES = 2**19
_GZIP_WINDOW = 16 + zlib.MAX_WBITS
# Some older clients name the character set in Content-Encoding. That is no coding.
_NO_CODING = ("", "identity", "utf-8", "utf8")


async def read_body(request: Request, *, is_file: bool = False) -> bytes:
    """Stops at the limit, whether or not the length was declared. The middleware gives back what is `buffered`."""
    context: Context = request.app.state.context
    scope, most = request.scope, context.settings.file_bytes if is_file else context.settings.max_request_bytes
    allowance, tenant = context.buffered_bytes, scope["tenant"]
    is_gzip, declared = _is_gzip(request), int(request.headers.get("content-length", 0))
    if declared > most:
        raise _too_large(most, is_file)
    if declared - _FREE_BYTES > allowance.room_for(tenant):
        raise _no_room()

    chunks, size = [], 0
    arriving = _chunks(request, most, is_file, context.settings.read_timeout_seconds)
    try:
        async for chunk in _unpacked(arriving) if is_gzip else arriving:
            size += len(chunk)
            if size > most:
                raise _too_large(most, is_file)
            if (more := size - _FREE_BYTES - scope["buffered"]) > 0:
                if not allowance.take(tenant, more):
                    raise _no_room()
                scope["buffered"] += more
            chunks.append(chunk)
        return b"".join(chunks)
    finally:
        chunks.clear()  # an error's traceback would keep them


def _is_gzip(request: Request) -> bool:
    named = ",".join(request.headers.getlist("content-encoding")).lower().split(",")
    codings = [coding for coding in map(str.strip, named) if coding not in _NO_CODING]
    if codings not in ([], ["gzip"], ["x-gzip"]):
        detail = "The body's Content-Encoding is not read. Send it as gzip, or with none."
        raise ApiError(415, "unsupported_encoding", detail, headers={"Accept-Encoding": "gzip"})
    return bool(codings)


async def _chunks(request: Request, most: int, is_file: bool, seconds: float) -> AsyncIterator[bytes]:
    size, patience, enough = 0, seconds, LEAST_PROGRESS_BYTES
    loop = asyncio.get_running_loop()
    while True:
        began = loop.time()
        try:
            async with asyncio.timeout(patience):
                message = await request.receive()
        except TimeoutError:
            raise timed_out(seconds) from None
        if message["type"] == "http.disconnect":
            raise ClientDisconnect
        size += len(message["body"])
        if size > most:
            raise _too_large(most, is_file)
        patience -= loop.time() - began
        if size >= enough:
            patience, enough = seconds, size + LEAST_PROGRESS_BYTES
        yield message["body"]
        if not message["more_body"]:
            return


async def _unpacked(chunks: AsyncIterator[bytes]) -> AsyncIterator[bytes]:
    """In pieces, since a chunk can grow a thousandfold. A gzip stream may be several members, end to end."""
    member = zlib.decompressobj(_GZIP_WINDOW)
    try:
        async for packed in chunks:
            while packed:
                if member.eof:
                    member = zlib.decompressobj(_GZIP_WINDOW)
                yield member.decompress(packed, _PIECE_BYTES)
                packed = member.unused_data if member.eof else member.unconsumed_tail
                await asyncio.sleep(0)
    except zlib.error:
        raise _invalid_gzip("is not gzip, or is damaged") from None
    if not member.eof:
        raise _invalid_gzip("is cut short")


def _invalid_gzip(cause: str) -> ApiError:
    return ApiError(400, "invalid_gzip", f"The body {cause}. Compress it again, or leave out Content-Encoding.")


def _too_large(most: int, is_file: bool) -> ApiError:
    setting, less = ("FILE", "remove columns that are not needed") if is_file else ("REQUEST", "send less at once")
    cure = f"Have WARRANTY_MAX_{setting}_BYTES raised, or {less}."
    return ApiError(413, "too_large", f"The body is over the limit of {most:,} bytes. {cure}")


def _no_room() -> ApiError:
    return overloaded("large bodies")
