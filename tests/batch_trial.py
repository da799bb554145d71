"""The fault trial's batches: each is whole or absent, and its counts add up whenever it is looked at."""

import threading
from collections import Counter
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

import httpx

from tests.reference import paper_request

FATES = ("cancelled", "deleted", "expired")
# It fails as it is stored, so a batch of many takes long to store and no time to run.
UNDECIDABLE = paper_request(data={"suspensions": [5, 5]}, model={})


@dataclass
class Posted:
    tenant: str
    fate: str
    # Each study's reference, in the order posted.
    references: list
    id: str | None = None
    study_ids: list = field(default_factory=list)


class Batches:
    def __init__(self, client, call):
        """`call` repeats a call until it is answered."""
        self.client = client
        self.call = call
        self.posted = {}
        self.wrong = set()
        self.looks = 0

    def post(self, name, tenant, requests, fate):
        """A batch that is "kept" loses its last study. Returns the ids of those that remain."""
        studies = [request | {"reference": f"{name}/{place}"} for place, request in enumerate(requests)]
        batch = self.posted[name] = Posted(tenant, fate, [study["reference"] for study in studies])
        body = {"reference": name, "studies": studies}
        batch.id, again = (self.call(tenant, "POST", "/v1/batches", body, key=name).json()["id"] for _ in range(2))
        rows = self._rows(batch)
        batch.study_ids = [row["id"] for row in rows]
        self._expect(name, again == batch.id and [row["reference"] for row in rows] == batch.references)
        if fate == "kept":
            self.call(tenant, "DELETE", f"/v1/studies/{batch.study_ids.pop()}")
        elif fate == "cancelled":
            self.call(tenant, "POST", f"/v1/batches/{batch.id}/cancel")
        elif fate == "deleted":
            self.call(tenant, "DELETE", f"/v1/batches/{batch.id}")
        return batch.study_ids

    def backdate(self, store):
        """Moves the end of each batch that is to expire, if it has ended, to long ago. True if any is left."""
        ids = [batch.id for batch in list(self.posted.values()) if batch.fate == "expired" and batch.id]
        if ids:
            store.zadd("warranty:ended-batches", dict.fromkeys(ids, 0), xx=True)
        return ids and store.exists(*(f"warranty:batch:{batch_id}" for batch_id in ids))

    @contextmanager
    def watched(self, tenants):
        """Lists each tenant's newest batches meanwhile, which would also show one that its caller knows nothing of."""
        done = threading.Event()

        def watch():
            while not done.wait(0.1):
                for tenant in tenants:
                    with suppress(httpx.TransportError):
                        page = self.client.get("/v1/batches?page_size=8", headers={"Authorization": f"Bearer {tenant}"})
                        for seen in page.json().get("batches", ()):
                            self._look_at(seen, tenant)

        watcher = threading.Thread(target=watch)
        watcher.start()
        try:
            yield
        finally:
            done.set()
            watcher.join()

    def _look_at(self, seen, tenant):
        batch, counts = self.posted[seen["reference"]], seen["counts"]
        missing = len(batch.references) - sum(counts.values())
        has_ended = not (counts["queued"] or counts["running"])
        self.looks += 1
        self._expect(seen["reference"], batch.tenant == tenant and batch.id in (None, seen["id"]))
        self._expect(seen["reference"], missing in ((0, 1) if batch.fate == "kept" else (0,)))
        self._expect(seen["reference"], has_ended == (seen["status"] in ("succeeded", "cancelled")))

    def check(self):
        """Once all is quiet. Returns the ids of the studies that the store should still have."""
        remaining = set()
        for name, batch in self.posted.items():
            listed = self.call(batch.tenant, "GET", f"/v1/batches?reference={name}").json()["batches"]
            if batch.fate in ("deleted", "expired") or len(listed) != 1:
                self._expect(name, batch.fate in ("deleted", "expired") and not listed)
                continue
            rows = self._rows(batch)
            statuses = Counter(row["status"] for row in rows)
            self._look_at(listed[0], batch.tenant)
            self._expect(name, [row["id"] for row in rows] == batch.study_ids and "finished_at" in listed[0])
            self._expect(name, statuses == +Counter(listed[0]["counts"]))
            self._expect(name, {row.get("error_code") for row in rows} <= {None, "undecidable"})
            remaining.update(batch.study_ids)
        return remaining

    def _rows(self, batch):
        return self.call(batch.tenant, "GET", f"/v1/batches/{batch.id}/table").json()["rows"]

    def _expect(self, name, holds):
        if not holds:
            self.wrong.add(name)
