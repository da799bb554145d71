"""Runs heavy work in helper processes. A thread would not do: parsing and validation hold the GIL."""

from collections.abc import Callable
from typing import TypeVar, TypeVarTuple

import anyio
import anyio.to_process

from warranty_service.api.errors import ApiError
from warranty_service.runtime.parent_death import die_with_parent

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")

# Validating a body of this size takes a millisecond or two.
_SMALL_BODY_BYTES = 16_384


def _as_helper(job: Callable[[*Arguments], T], *arguments: *Arguments) -> T:
    die_with_parent()
    return job(*arguments)


class PoolShare:
    """A share of the helpers, so that a rush of one kind of work leaves room for the others."""

    def __init__(self, width: int, max_seconds: float) -> None:
        self._turns = anyio.Semaphore(width)
        self._limiter = anyio.CapacityLimiter(width)
        self._max_seconds = max_seconds

    async def run(self, job: Callable[[*Arguments], T], *arguments: *Arguments) -> T:
        async with self._turns:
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
