import json
import os
import uuid
from pathlib import Path

from warranty_client import AuthenticatedClient
from warranty_client.api.studies import create_study, get_study
from warranty_client.models import Problem, Study, StudyRequest

client = AuthenticatedClient(os.environ["WARRANTY_URL"], token=os.environ["WARRANTY_KEY"])
request = StudyRequest.from_dict(json.loads(Path("../../paper.json").read_text()))

study = create_study.sync(client=client, body=request, idempotency_key=str(uuid.uuid4()))
while isinstance(study, Study) and study.status in ("queued", "running"):
    study = get_study.sync(study.id, client=client, prefer="wait=30")
if not (isinstance(study, Study) and study.result):
    raise SystemExit(f"No result: {study}")
print("w1 =", study.result.optimum.w1)

request.economics.price = -1
problem = create_study.sync(client=client, body=request)
if isinstance(problem, Problem) and problem.errors:
    print(problem.status, problem.errors[0].pointer, problem.errors[0].detail)
