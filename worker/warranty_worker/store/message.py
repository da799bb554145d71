"""The Celery message that names a job.

The store's scripts push it themselves, so that storing a job and enqueuing it are one step and one fsync.
It follows version 2 of Celery's message protocol, in the envelope of Kombu's Redis transport.
"""

import json

from warranty_worker.needs import CREW
from warranty_worker.store.record import PREFIX

TASK = "warranty.run_study"
QUEUE = f"{PREFIX}queue"
# For the jobs that not every release can run. See scripts/crews.lua.
CREW_QUEUE = f"{QUEUE}:{CREW}"

# The scripts put the job's id in place of each @, and its queue in place of QUEUE.
MESSAGE = json.dumps(
    {
        "body": json.dumps([["@"], {}, {}]),
        "content-type": "application/json",
        "content-encoding": "utf-8",
        "headers": {"lang": "py", "task": TASK, "id": "@"},
        "properties": {"delivery_tag": "@", "delivery_info": {"exchange": "", "routing_key": QUEUE}},
    },
    separators=(",", ":"),
)
