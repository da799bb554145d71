"""The report in Chromium, from a file, where no server's policy would hide a request or a script."""

import json

import pytest

from harness.browser import chromium, set_width
from tests.closes import full_close, with_many_products
from tests.warranty.report.pages import AWKWARD_LABELS, COHORTS, ONE_FAILURE, report_of
from warranty.report.close import render_close_report

pytestmark = pytest.mark.system

PLOTS = """
return [...document.querySelectorAll('.plot svg')].map(svg => ({
  width: svg.getBoundingClientRect().width,
  shapes: [...svg.querySelectorAll('path[clip-path]')].filter(path => path.getTotalLength() > 0).length,
  letters: [...svg.querySelectorAll('text')]
    .map(text => parseFloat(getComputedStyle(text).fontSize) * text.getScreenCTM().a),
  dangling: [...svg.outerHTML.matchAll(/(?:url\\(|href=")#([\\w-]+)/g)]
    .filter(([, id]) => !svg.getElementById(id)).length,
}))
"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


def open_alone(browser, url):
    """Opens the page, and checks that it logged nothing and asked for nothing else."""
    browser.get("about:blank")
    browser.get_log("performance")
    browser.get(url)
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    asked = {event["params"]["request"]["url"] for event in events if event["method"] == "Network.requestWillBeSent"}
    assert asked - {"data:,"} == {url}
    assert browser.get_log("browser") == []


@pytest.mark.parametrize(
    ("study", "plots"), [(AWKWARD_LABELS, 3), (COHORTS, 4), (ONE_FAILURE, 3)], ids=["paper", "cohorts", "one failure"]
)
def test_the_report_reads_on_a_desk_and_on_a_phone(browser, tmp_path, study, plots):
    file = tmp_path / "report.html"
    file.write_text(report_of(study), encoding="utf-8")
    open_alone(browser, file.as_uri())

    assert browser.execute_script("return document.scripts.length") == 0
    assert browser.execute_script("return document.querySelector('h1').innerText") == study.get(
        "name", "Warranty study"
    )
    for width in (1280, 390):
        set_width(browser, width)
        assert browser.execute_script("return document.documentElement.scrollWidth") <= width
        drawn = browser.execute_script(PLOTS)
        assert len(drawn) == plots
        for plot in drawn:
            assert plot["width"] > 300
            assert plot["shapes"] > 5
            assert min(plot["letters"]) >= 11
            assert not plot["dangling"]


def test_the_services_content_policy_blocks_no_part_of_the_report(browser, service):
    study = service.client.run(COHORTS)
    open_alone(browser, f"{service.url}/v1/studies/{study['id']}/report")

    assert len(browser.execute_script(PLOTS)) == 4


@pytest.mark.parametrize("products", [None, 300])
def test_a_closes_report_fits_a_desk_a_phone_and_paper(browser, tmp_path, products):
    close = with_many_products(*full_close(), products) if products else full_close()
    (file := tmp_path / "close.html").write_text(render_close_report(*close), encoding="utf-8")
    open_alone(browser, file.as_uri())

    assert browser.execute_script("return document.scripts.length") == 0
    for width in (1280, 390):
        set_width(browser, width)
        assert browser.execute_script("return document.documentElement.scrollWidth") <= width
        drawn = browser.execute_script(PLOTS)
        assert len(drawn) >= 6
        assert all(plot["shapes"] > 2 and min(plot["letters"]) >= 11 and not plot["dangling"] for plot in drawn)
    # A4 within its margins. On paper no table can be scrolled.
    set_width(browser, 673)
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
    widest = browser.execute_script("return document.documentElement.scrollWidth")
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": ""})
    assert widest <= 673
