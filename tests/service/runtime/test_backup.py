import os
import re
import subprocess

from harness.live import Service, eventually
from tests.reference import ROOT, paper_request
from tests.service.helpers import OFFER


def test_the_manuals_backup_of_a_running_service_restores(service, client, tmp_path):
    script = re.search(r"### Backup and restore.*?```sh\n(.*?)```", (ROOT / "docs/running.md").read_text(), re.S)[1]
    before_rewrite = client.run(paper_request())
    service.redis.bgrewriteaof()
    eventually(lambda: not service.redis.info("persistence")["aof_rewrite_in_progress"])
    after_rewrite = client.run(paper_request())

    folders = {"WARRANTY_DATA_DIR": str(service.data_dir), "BACKUP": str(tmp_path)}
    subprocess.run(script, shell=True, env=os.environ | folders, check=True)

    with Service(tmp_path, workers=1) as restored:
        for study in (before_rewrite, after_rewrite):
            assert restored.client.get(f"/v1/studies/{study['id']}").json() == study
            assert restored.client.post(f"/v1/studies/{study['id']}/quotes", json=OFFER).status_code == 200
