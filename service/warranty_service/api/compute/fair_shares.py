"""How tenants divide what one API process has, so that none can shut out the others."""

import asyncio
from collections import Counter, deque
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from contextvars import ContextVar

# Whose request is being answered.
current_tenant: ContextVar[str | None] = ContextVar("current_tenant", default=None)

# The most of an allowance that one of several tenants may hold.
_SHARE = 0.75


class Turns:
    """A semaphore whose next place goes to the tenant that holds fewest, and among those to each in turn."""

    def __init__(self, places: int, most_each: int) -> None:
        self._free = places
        self._most_each = most_each
        self._held: Counter[str | None] = Counter()
        self._waiting: dict[str | None, deque[asyncio.Future[None]]] = {}

    @asynccontextmanager
    async def take(self, tenant: str | None) -> AsyncIterator[None]:
        turn = asyncio.get_running_loop().create_future()
        self._waiting.setdefault(tenant, deque()).append(turn)
        self._hand_out()
        try:
            await turn
            yield
        finally:
            if not turn.cancelled():
                self._free += 1
                self._held[tenant] -= 1
                self._hand_out()

    def _hand_out(self) -> None:
        while self._free and self._waiting:
            tenant = min(self._waiting, key=self._held.__getitem__)
            if self._held[tenant] >= self._most_each:
                return
            line = self._waiting.pop(tenant)
            if not (turn := line.popleft()).cancelled():
                turn.set_result(None)
                self._free -= 1
                self._held[tenant] += 1
            if line:
                self._waiting[tenant] = line  # behind the others


class Allowance:
    """An amount that is refused, not waited for, once it is used up."""

    def __init__(self, most: int, *, is_shared: bool, least_each: int = 1) -> None:
        self._free = most
        self._most_each = max(int(_SHARE * most), least_each) if is_shared else most
        self._held: Counter[str | None] = Counter()

    def room_for(self, tenant: str | None) -> int:
        return min(self._free, self._most_each - self._held[tenant])

    def take(self, tenant: str | None, amount: int) -> bool:
        if amount > self.room_for(tenant):
            return False
        self.give_back(tenant, -amount)
        return True

    def give_back(self, tenant: str | None, amount: int) -> None:
        self._free += amount
        self._held[tenant] -= amount
