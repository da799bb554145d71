"""The manual's recipe, in Debian's nginx."""

import gzip
import os
import re
import shutil

import pytest

from harness.browser import chromium
from harness.live import Client, Command, Service, eventually, free_port
from harness.visitor import visiting
from tests.reference import ROOT, paper_request
from tests.service.helpers import encoded, problem

pytestmark = pytest.mark.system


@pytest.fixture(scope="module")
def proxied(tmp_path_factory):
    folder, port = tmp_path_factory.mktemp("nginx"), free_port()
    url = f"http://127.0.0.1:{port}/warranty"
    recipe = re.search(r"```nginx\n(.*?)```", (ROOT / "docs/running.md").read_text(), re.DOTALL)[1]
    with Service(folder, workers=1, api_keys="acme:secret", public_url=url) as service:
        places = "".join(f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
        server = f"server {{ listen 127.0.0.1:{port}; {recipe.replace('http://127.0.0.1:8000', service.url)} }}"
        (folder / "nginx.conf").write_text(
            f"daemon off; master_process off; pid pid; events {{}} http {{ access_log off; {places} {server} }}"
        )
        nginx = shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin")
        with Command(nginx, "-p", folder, "-c", "nginx.conf", "-e", "stderr"), Client(url, "secret") as client:
            eventually(client.is_ready)
            yield client, url, service


def test_a_large_study_goes_through_and_its_location_leads_back(proxied):
    client, url, service = proxied
    body = encoded(paper_request()).ljust(5_000_000)
    for sent in ({"content": body}, {"content": gzip.compress(body), "headers": {"Content-Encoding": "gzip"}}):
        response = client.post("/v1/studies", **sent)
        assert response.headers["location"].startswith(f"{url}/v1/studies/")
        assert client.outcome(response.headers["location"])["status"] == "succeeded"
        service.await_log(f"study_accepted .*request={response.headers['x-request-id']}")
    problem(client.get("/v1/studies", headers={"Authorization": ""}), 401, "unauthorized")


def test_try_it_out_goes_through_the_prefix(proxied):
    client, url, _ = proxied
    assert client.get("/openapi.json").json()["servers"] == [{"url": url}]
    with chromium() as browser:

        def shown(selector):
            return eventually(
                lambda: browser.find_elements("css selector", f"#operations-operation-getHealth {selector}")
            )[-1]

        browser.get(f"{url}/docs/")
        for button in (".opblock-summary-control", ".try-out__btn", ".execute"):
            browser.execute_script("arguments[0].click()", shown(button))
        assert shown(".request-url pre").text == f"{url}/healthz"
        assert shown(".live-responses-table .response-col_status").text == "200"


def test_the_page_goes_through_the_prefix(proxied, tmp_path):
    _, url, _ = proxied
    with visiting(tmp_path) as visitor:
        visitor.open(url)
        visitor.press("Try the example", settle=False)
        visitor.type({"API key": "secret\n"})
        visitor.press("See the answer")
        visitor.browser.refresh()
        visitor.sees("The provision at 2025-12-31", ".headline")
        assert visitor.browser.current_url.startswith(f"{url}/#close=")
        assert visitor.text(".headline") in visitor.download("Download the report").read_text()
        assert visitor.complaints(401) == []
