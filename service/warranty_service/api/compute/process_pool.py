"""Runs heavy work in helper processes. A thread would not do: parsing and validation hold the GIL."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar, TypeVarTuple

import anyio
import anyio.to_process

from warranty_service.api.compute.fair_shares import Turns, current_tenant
from warranty_service.api.errors import ApiError
from warranty_service.runtime.parent_death import die_with_parent

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")

# Validating a body of this size takes a millisecond or two.
_SMALL_BODY_BYTES = 16_384
# anyio ends a helper that has been idle for five minutes.
_KEEP_WARM_SECONDS = 240


def _as_helper(job: Callable[[*Arguments], T], *arguments: *Arguments) -> T:
    die_with_parent()
    return job(*arguments)


class PoolShare:
    """A share of the helpers, so that a rush of one kind of work leaves room for the others."""

    def __init__(self, width: int, max_seconds: float, *, is_shared: bool) -> None:
        """A tenant may use `width` helpers. Where there are several tenants, there is one more than that."""
        self._places = width + is_shared
        self._turns = Turns(self._places, width)
        self._limiter = anyio.CapacityLimiter(self._places)
        self._max_seconds = max_seconds
        self._is_shared = is_shared

    async def keep_warm(self, warm_up: Callable[[], None]) -> None:
        """A helper takes seconds to start on a busy machine, which is when a tenant needs the one left for it."""

        async def warm_one(number: int) -> None:
            current_tenant.set(f":{number}")  # no tenant's name has a colon
            with suppress(ApiError):
                await self.run(warm_up)

        while self._is_shared:
            await asyncio.gather(*map(warm_one, range(self._places)))
            await asyncio.sleep(_KEEP_WARM_SECONDS)
        await warm_one(0)

    async def run(self, job: Callable[[*Arguments], T], *arguments: *Arguments) -> T:
        async with self._turns.take(current_tenant.get()):
            # One death may be chance. A second is this input's doing.
            for _ in range(2):
                try:
                    with anyio.fail_after(self._max_seconds):
                        return await anyio.to_process.run_sync(
                            _as_helper, job, *arguments, cancellable=True, limiter=self._limiter
                        )
                except TimeoutError:
                    break
                except anyio.BrokenWorkerProcess:
                    continue
        raise ApiError(422, "too_costly", "This takes more time or memory than one call may. Send less at once.")

    async def parse(self, job: Callable[[bytes, *Arguments], T], body: bytes, *arguments: *Arguments) -> T:
        """Runs the job here if the body is small."""
        return job(body, *arguments) if len(body) <= _SMALL_BODY_BYTES else await self.run(job, body, *arguments)
