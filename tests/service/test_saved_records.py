"""The promise that every record ever stored still opens. Mend the code, never the saved file."""

import json

import pytest
import redis

from harness.live import WARRANTY, Command, RedisServer, separate_parts, valkey_server
from tests.reference import load_study, misses
from tests.service.helpers import OFFER
from tests.service.saved_records import FOLDER, FORMAT, load


@pytest.mark.parametrize("number", range(1, FORMAT + 1))
def test_saved_records_still_open(number, tmp_path):
    saved = json.loads((FOLDER / f"format-{number}.json").read_text())
    with RedisServer(tmp_path, program=valkey_server()) as store, redis.Redis.from_url(store.url) as raw:
        load(raw, saved["keys"])
        with separate_parts(store.url, workers=0) as (client, _):
            ids = [study["id"] for study in saved["studies"]]
            assert [study["id"] for study in client.get("/v1/studies").json()["studies"]] == ids
            for study in saved["studies"]:
                assert client.get(f"/v1/studies/{study['id']}").json().items() >= study.items()
                query = {"status": study["status"], "reference": study.get("reference")}
                assert study["id"] in client.get("/v1/studies", params=query).text

            for key, request in saved["posted"].items():
                study_id = client.post("/v1/studies", json=request, headers={"Idempotency-Key": key}).json()["id"]
                path, [then] = f"/v1/studies/{study_id}", saved["quotes"][study_id]
                [now] = client.post(f"{path}/quotes", json=OFFER).json()["quotes"]
                for figure in then.keys() & {"utility_per_unit", "payout_per_unit", "claim_probability", "reserve"}:
                    assert now[figure] == pytest.approx(then[figure], rel=0.01 if figure == "reserve" else 1e-4)
                best = client.post(f"{path}/what-if", json={}).json()["optimum"]
                assert best["w2"] == pytest.approx(client.get(path).json()["result"]["optimum"]["w2"], rel=1e-6)
                assert best["payout_low"] < best["payout_per_unit"] < best["payout_high"]
                assert client.get(f"{path}/report").status_code == client.get(f"{path}/life-curve").status_code == 200
                assert client.post(f"{path}/summary", json={}).json()["best"]["outcome"]["w2"] == pytest.approx(
                    best["w2"]
                )
                assert client.post("/v1/studies", content=client.get(f"{path}/request").content).status_code == 202

            if "batches" in saved:
                check_batches(client, saved)
            if "closes" in saved:
                check_closes(client, saved)

            unfinished = [study["id"] for study in saved["studies"] if study["status"] in ("queued", "running")]
            assert len(unfinished) == 2
            with Command(*WARRANTY, "worker", "--workers", 1, redis_url=store.url, lease_seconds=1):
                for study_id in unfinished:
                    result = client.outcome(f"/v1/studies/{study_id}")["result"]
                    assert misses(result, load_study("paper-linear")["expected"]) == {}
                for batch in saved.get("batches", ()):
                    assert client.outcome(f"/v1/batches/{batch['id']}")["counts"]["succeeded"] == 1
                for close in saved.get("closes", ()):
                    assert client.outcome(f"/v1/closes/{close['id']}")["status"] == "succeeded"


def check_batches(client, saved):
    for now, then in zip(client.get("/v1/batches").json()["batches"], saved["batches"], strict=True):
        assert now.items() >= then.items()
    repeat = client.post("/v1/batches", json=saved["batch"], headers={"Idempotency-Key": "batch"})
    rows = client.get(f"{repeat.headers['location']}/table").json()["rows"]
    for now, then in zip(rows, saved["table"]["rows"], strict=True):
        assert all(now.get(name) == then.get(name) for name in ("id", "status", "w1", "w2", "error"))


def check_closes(client, saved):
    waiting, ended = saved["closes"]
    assert [close["id"] for close in client.get("/v1/closes?reference=Q4").json()["closes"]] == [
        waiting["id"],
        ended["id"],
    ]
    repeat = client.post("/v1/closes", json=saved["close"], headers={"Idempotency-Key": "close"})
    assert repeat.json().items() >= ended.items()
    for part in ("request", "table", "table?format=xlsx", "report"):
        assert client.get(f"{repeat.headers['location']}/{part}").status_code == 200
