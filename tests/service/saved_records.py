"""Saves a store's keys as JSON, with the answers that they gave, and loads them again.

Run `python -m tests.service.saved_records` once for each new format. A saved file is never changed.
"""

import base64
import json
import tempfile
from pathlib import Path

from harness.live import Service, eventually, freeze, is_alive
from tests.reference import paper_request, small_close
from tests.service.helpers import FINDINGS, OFFER
from tests.warranty import curves
from warranty.inference import storage
from warranty_worker import needs
from warranty_worker.settings import WorkerSettings
from warranty_worker.store.message import QUEUE
from warranty_worker.store.worker_store import WorkerStore

FOLDER = Path(__file__).parent / "records"
# A record and the predictive law in it share one run of numbers. Each bears the last at which it changed.
FORMAT = max(needs.FORMAT, storage.FORMAT)
_BINARY = "predictive"

# With the fields that format 4 added.
NEW_STUDIES = {
    "findings": paper_request(findings=FINDINGS),
    "curves": curves.request() | {"as_of": "2025-12-31", "quotes": OFFER["policies"]},
    "scale_with_sales": paper_request(
        economics={"price": 700, "unit_cost": 500, "standard_warranty": 6, "scale_with_sales": True},
        objective="full_cost",
    ),
}
REFUSED = [{"name": "Maxi", "status": "failed", "error_code": "no_price", "error": "It has no price."}]
_SUCCEEDING = NEW_STUDIES | {
    "paper": paper_request(name="Größe", reference="ERP-1", time_unit="hours", currency="USD"),
    "field": {
        "data": {"cohorts": [{"shipped": 5000, "returns": [4, 9, 15]}, {"shipped": 4000, "returns": [3, 8]}]},
        "model": {"distribution": "auto"},
        "economics": {"price": 700, "unit_cost": 500, "units_sold": 50_000},
        "policy": {"rebate": "nonlinear", "rebate_shape": 0.2, "step": 1},
        "objective": "full_cost",
        "scenarios": [{"name": "dearer", "economics": {"price": 750, "unit_cost": 500}}],
        "forecast": {"periods": 3},
    },
    "flexible": {
        "data": {
            "cohorts": [{"shipped": 5000, "returns": [4, 9, 15, 11, 6]}, {"shipped": 4000, "returns": [3, 8, 9]}],
            "covered_until": 4,
            "sales_lag": {"mean": 0.5},
        },
        "model": {"distribution": "flexible"},
        "economics": {"price": 700, "unit_cost": 500, "standard_warranty": 4, "claim_cost": 170, "handling_cost": 20},
        "objective": "full_cost",
        "forecast": {"periods": 3, "shipments": [4000], "discount_rate": 0.004},
    },
}
_BATCH = {
    "name": "Nightly",
    "reference": "RUN-1",
    "studies": [paper_request(reference="ERP-2"), paper_request(name="New", data={"suspensions": [5, 5]}, model={})],
    "refused": REFUSED,
}


def _dump(client):
    keys = {"hash": {}, "zset": {}, "list": {}, "set": {}}
    for key in sorted(map(bytes.decode, client.keys())):
        kind = client.type(key).decode()
        if kind == "hash":
            fields = {name.decode(): value for name, value in sorted(client.hgetall(key).items())}
            value = {name: (base64.b64encode(v) if name == _BINARY else v).decode() for name, v in fields.items()}
        elif kind == "zset":
            value = {member.decode(): int(score) for member, score in client.zrange(key, 0, -1, withscores=True)}
        elif kind == "set":
            value = sorted(member.decode() for member in client.smembers(key))
        else:
            value = [item.decode() for item in client.lrange(key, 0, -1)]
        keys[kind][key] = value
    return keys


def load(client, keys):
    for key, fields in keys["hash"].items():
        client.hset(key, mapping={name: base64.b64decode(v) if name == _BINARY else v for name, v in fields.items()})
    for key, scores in keys["zset"].items():
        client.zadd(key, scores)
    for key, items in keys["list"].items():
        client.rpush(key, *items)
    for key, members in keys.get("set", {}).items():
        client.sadd(key, *members)


def _save(service, folder):
    client, quotes = service.client, {}
    for key, request in _SUCCEEDING.items():
        path = client.post("/v1/studies", json=request, headers={"Idempotency-Key": key}).headers["location"]
        study_id = client.outcome(path)["id"]
        quotes[study_id] = client.post(f"{path}/quotes", json=OFFER).json()["quotes"]
    client.run(paper_request(policy={"min_free": 20, "max_payout_per_unit": 1}))
    ended = client.post("/v1/batches", json=_BATCH, headers={"Idempotency-Key": "batch"}).headers["location"]
    table = client.outcome(ended) and client.get(f"{ended}/table").json()
    close = small_close(reference="Q4", findings=FINDINGS)
    client.outcome(client.post("/v1/closes", json=close, headers={"Idempotency-Key": "close"}).headers["location"])

    freeze(service.part("workers"))
    [worker] = service.part("workers").children()
    worker.kill()
    eventually(lambda: not is_alive(worker))
    running = client.submit(paper_request()).rpartition("/")[2]
    service.redis.delete(QUEUE)
    WorkerStore(WorkerSettings(data_dir=folder)).start(running, "a worker that died")
    service.redis.zadd("warranty:leases", {running: 0})  # long over, by any machine's clock
    client.post(f"{client.submit(paper_request())}/cancel")
    client.submit_batch([paper_request(findings=FINDINGS)])
    client.submit(close, "/v1/closes")

    ids = [study["id"] for study in client.get("/v1/studies").json()["studies"]]
    studies = [client.get(f"/v1/studies/{study_id}").json() for study_id in ids]
    saved = {"posted": _SUCCEEDING, "studies": studies, "quotes": quotes, "keys": _dump(service.redis)}
    saved |= {"batches": client.get("/v1/batches").json()["batches"], "batch": _BATCH, "table": table}
    closes = [client.get(f"/v1/closes/{each['id']}").json() for each in client.get("/v1/closes").json()["closes"]]
    saved |= {"closes": closes, "close": close}
    service.part("workers").kill()
    return saved


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as data_dir, Service(data_dir, workers=1) as live:
        text = json.dumps(_save(live, data_dir), indent=1)
    with (FOLDER / f"format-{FORMAT}.json").open("x") as file:
        file.write(text + "\n")
