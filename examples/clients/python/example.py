import json
import os
import uuid
from pathlib import Path

from warranty_client import AuthenticatedClient
from warranty_client.api.batches import create_batch, get_batch, get_table
from warranty_client.api.closes import create_close, get_close
from warranty_client.api.studies import create_study, get_study
from warranty_client.models import Batch, BatchRequest, Close, CloseRequest, OfferTable, Problem, Study, StudyRequest

client = AuthenticatedClient(os.environ["WARRANTY_URL"], token=os.environ["WARRANTY_KEY"])
request = StudyRequest.from_dict(json.loads(Path("../../paper.json").read_text()))

study = create_study.sync(client=client, body=request, idempotency_key=str(uuid.uuid4()))
while isinstance(study, Study) and study.status in ("queued", "running"):
    study = get_study.sync(study.id, client=client, prefer="wait=30")
if not (isinstance(study, Study) and study.result):
    raise SystemExit(f"No result: {study}")
print("w1 =", study.result.optimum.w1)

catalogue = BatchRequest.from_dict(json.loads(Path("../../catalogue.json").read_text()))
batch = create_batch.sync(client=client, body=catalogue, idempotency_key=str(uuid.uuid4()))
while isinstance(batch, Batch) and batch.status in ("queued", "running"):
    batch = get_batch.sync(batch.id, client=client, prefer="wait=30")
table = get_table.sync(batch.id, client=client) if isinstance(batch, Batch) else batch
if not isinstance(table, OfferTable):
    raise SystemExit(f"No table: {table}")
print("rows =", ", ".join(f"{row.reference} {row.status}" for row in table.rows))

books = CloseRequest.from_dict(json.loads(Path("../../close.json").read_text()))
close = create_close.sync(client=client, body=books, idempotency_key=str(uuid.uuid4()))
while isinstance(close, Close) and close.status in ("queued", "running"):
    close = get_close.sync(close.id, client=client, prefer="wait=30")
if not (isinstance(close, Close) and close.result):
    raise SystemExit(f"No close: {close}")
print("provision =", close.result.total.provision.cost)

request.economics.price = -1
problem = create_study.sync(client=client, body=request)
if isinstance(problem, Problem) and problem.errors:
    print(problem.status, problem.errors[0].pointer, problem.errors[0].detail)
