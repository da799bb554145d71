"""The page's own files, over HTTP."""

import http.client
import re
from urllib.parse import urljoin, urlsplit

import pytest

from tests.service.helpers import problem
from warranty.advice.example_files import make
from warranty_service.api.errors import ApiError
from warranty_service.api.http.access import Access
from warranty_service.settings import Settings
from warranty_service.web.assets import assets


def test_every_file_that_is_named_is_served_and_every_module_is_used(client):
    seen, waiting = set(), ["/"]
    while waiting:
        seen.add(address := waiting.pop())
        response = client.get(address)
        assert response.status_code == 200, address
        if address == "/" or "/scripts/" in address:
            named = re.findall(r'(?:src=|href=|from |^import )"([^"#]+)"', response.text, re.MULTILINE)
            assert [name for name in named if name.startswith("/") or ":" in name] == []
            waiting += {urljoin(address, name) for name in named} - seen
    assert {f"/web/{name}" for name in assets() if not name.startswith("example/")} <= seen


def test_the_page_may_run_only_its_own_files(client):
    response = client.get("/")
    policy = response.headers["content-security-policy"]
    assert response.headers["content-type"] == "text/html; charset=utf-8"
    assert policy.startswith("default-src 'none'")
    assert "frame-ancestors 'none'" in policy
    assert not re.search(r"unsafe|\*|http", policy)


@pytest.mark.parametrize("path", ["/", "/web/page.css"])
def test_a_browser_keeps_a_file_and_asks_whether_it_has_changed(client, path):
    first, another = client.get(path), client.get("/web/icon.svg").headers["etag"]
    tag = first.headers["etag"]
    assert first.headers.get_list("cache-control") == ["no-cache"]
    for kept in (tag, f"{another}, W/{tag}", "*"):
        again = client.get(path, headers={"If-None-Match": kept})
        assert (again.status_code, again.content, again.headers["etag"]) == (304, b"", tag)
    assert client.get(path, headers={"If-None-Match": another}).content == first.content
    assert client.get("/v1/studies").headers["cache-control"] == "no-store"


@pytest.mark.parametrize("path", ["assets.py", "scripts/globals.d.ts", "../v1/studies", "%2e%2e/settings.py", ""])
def test_nothing_else_is_under_web(service, path):
    # httpx would tidy the dots away.
    connection = http.client.HTTPConnection(urlsplit(service.url).netloc)
    connection.request("GET", f"/web/{path}")
    assert connection.getresponse().status == 404
    connection.close()


def test_other_sites_may_link_to_the_page_and_no_more(client):
    elsewhere = {"Sec-Fetch-Site": "cross-site"}
    assert client.get("/", headers=elsewhere | {"Sec-Fetch-Dest": "document"}).status_code == 200
    problem(client.get("/", headers=elsewhere | {"Sec-Fetch-Dest": "iframe"}), 403, "cross_site")
    problem(client.get("/", headers={"Host": "rebound.example"}), 403, "unknown_host")
    problem(client.post("/v1/studies", headers=elsewhere | {"X-Requested-With": "fetch"}), 403, "cross_site")


def test_with_keys_only_its_files_are_open_and_a_script_is_asked_for_no_password():
    access = Access(Settings(api_keys="acme:secret"))
    assert [access.tenant_of("GET", path, {}) for path in ("/", "/web/page.css")] == [None, None]
    for path in ("/v1/studies", "/webs", "//v1/studies", "/metrics"):
        with pytest.raises(ApiError) as refused:
            access.tenant_of("GET", path, {b"x-requested-with": b"fetch"})
        assert refused.value.headers == {"WWW-Authenticate": 'Bearer realm="warranty"'}


def test_the_page_reads_the_example_as_of_its_own_last_day():
    assert f'as_of: "{make.AS_OF}"'.encode() in assets()["scripts/start/example.js"].content
