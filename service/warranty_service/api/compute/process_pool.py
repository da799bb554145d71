"""Runs heavy work in helper processes. A thread would not do: parsing and validation hold the GIL."""

import asyncio
import math
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import TypeVar, TypeVarTuple

import anyio
import anyio.to_process

from warranty_service.api.compute.fair_shares import Turns, current_tenant
from warranty_service.api.errors import ApiError
from warranty_service.runtime.parent_death import die_with_parent

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")

# Returns once whoever sent the request that is being answered has hung up.
caller_leaves: ContextVar[Callable[[], Awaitable[None]]] = ContextVar("caller_leaves", default=anyio.sleep_forever)

# Validating a body of this size takes a millisecond or two.
_INLINE_BYTES = 16_384
# Reading a file of this size takes a tenth of a second or so.
_LARGE_BYTES = 262_144
# To stop a job is to end its helper, and the next takes seconds to start. So a job that should be brief may run out.
_SMALL_GRACE_SECONDS, _LARGE_GRACE_SECONDS = 3, 0.25
# anyio ends a helper that has been idle for five minutes.
_KEEP_WARM_SECONDS = 240


def _as_helper(job: Callable[[*Arguments], T], *arguments: *Arguments) -> T:
    die_with_parent()
    return job(*arguments)


@contextmanager
def _while_awaited(grace_seconds: float) -> Iterator[None]:
    async def watch() -> None:
        await asyncio.sleep(grace_seconds)
        await caller_leaves.get()()
        scope.cancel()

    with anyio.CancelScope() as scope:
        watcher = asyncio.create_task(watch())
        try:
            yield
        finally:
            watcher.cancel()
    if scope.cancelled_caught:
        raise ApiError(400, "abandoned", "The connection closed before the answer, so the work was stopped.")


class PoolShare:
    """A share of the helpers, so that a rush of one kind of work leaves room for the others.

    Large jobs and small ones wait in separate lines. All shares draw on anyio's one stock of idle helpers.
    """

    def __init__(self, width: int, warm_up: Callable[[], None], max_seconds: float, *, is_shared: bool) -> None:
        """A tenant may use `width` helpers in each line. Where there are several tenants, a line has one more."""
        self._places = width + is_shared
        self._small, self._large = Turns(self._places, width), Turns(self._places, width)
        self._unlimited = anyio.CapacityLimiter(math.inf)
        self._warm_up = warm_up
        self._max_seconds = max_seconds
        self._is_shared = is_shared

    async def keep_warm(self) -> None:
        """A helper takes seconds to start on a busy machine, which is when a tenant needs the one left for it."""
        while self._is_shared:
            await self._have_idle(self._places)
            await asyncio.sleep(_KEEP_WARM_SECONDS)
        await self._have_idle(1)

    async def run(self, job: Callable[[*Arguments], T], *arguments: *Arguments) -> T:
        """The job's size is that of the bytes among its arguments."""
        is_large = sum(len(each) for each in arguments if isinstance(each, bytes)) > _LARGE_BYTES
        line, grace = (self._large, _LARGE_GRACE_SECONDS) if is_large else (self._small, _SMALL_GRACE_SECONDS)
        with _while_awaited(grace):
            async with line.take(current_tenant.get()):
                if is_large:
                    # One for this job, and one to leave, so that no small job waits for a helper to start.
                    with anyio.CancelScope(shield=True):
                        await self._have_idle(2)
                return await self._in_helper(job, *arguments)

    async def parse(self, job: Callable[[bytes, *Arguments], T], body: bytes, *arguments: *Arguments) -> T:
        """Runs the job here if the body is tiny."""
        return job(body, *arguments) if len(body) <= _INLINE_BYTES else await self.run(job, body, *arguments)

    async def _have_idle(self, count: int) -> None:
        """Jobs that are sent at once go to as many helpers, and anyio starts those that it lacks."""

        async def warm_one() -> None:
            with suppress(ApiError):
                await self._in_helper(self._warm_up)

        await asyncio.gather(*(warm_one() for _ in range(count)))

    async def _in_helper(self, job: Callable[[*Arguments], T], *arguments: *Arguments) -> T:
        # One death may be chance. A second is this input's doing.
        for _ in range(2):
            try:
                with anyio.fail_after(self._max_seconds):
                    return await anyio.to_process.run_sync(
                        _as_helper, job, *arguments, cancellable=True, limiter=self._unlimited
                    )
            except TimeoutError:
                break
            # anyio raises the second when it kills a helper that has already died while starting.
            except (anyio.BrokenWorkerProcess, ProcessLookupError):
                continue
        raise ApiError(422, "too_costly", "This takes more time or memory than one call may. Send less at once.")
