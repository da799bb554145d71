import json
import os
import re
import subprocess
import sys
from hashlib import sha256
from pathlib import Path

import openpyxl
import pytest

from harness.firm import Firm, write
from harness.live import ROOT, environment
from warranty import run_close

FIRM = Firm(close=18, cover=12, launches=(0, 6), bad_month=None)
FILES = ("close", "sales.csv", "--claims", "claims.csv")
CHART = "shipped,units,2025-01,2025-02,2025-03\n2025-01,1000,2,5,7\n2025-02,1200,,3,6\n2025-03,900,,,2\n"
SALES = "serial,product,sold\n1,Mini,2025-01-10\n2,Mini,2025-02-10\n3,Maxi,2025-03-10\n4,Maxi,2025-03-12\n"
CLAIMS = "serial,failure_date,booking_date,cost\n1,2025-04-01,2025-04-20,80 EUR\n"


def export(close):
    sales, claims, _ = FIRM.exports(1, close)
    write(Path("sales.csv"), sales)
    write(Path("claims.csv"), claims)
    return claims


def test_two_quarters_from_files_to_papers(command):
    export(15)
    status, out, _ = command(*FILES, "--as-of", "2024-03-31", "--today", 12, "--out", "q1.xlsx", "--json")
    assert not status
    first = json.loads(out)
    claims = export(18)
    Path("prices.csv").write_text("product,price,unit_cost\nmodel 01,600,420\n")
    flags = ("--as-of", "2024-06-30", "--today", 12, "--prices", "prices.csv", "--previous", "q1.xlsx", "--step", 6)
    flags += ("--inflation", "3%", "--discount-rate", "0.4%", "--currency", "EUR")
    status, out, _ = command(*FILES, *flags, "--out", "q2.xlsx", "--report", "q2.html", "--save-request", "q2.json")
    assert not status

    again = run_close(json.loads(Path("q2.json").read_text()))
    moved, (priced, unpriced) = again.total.roll_forward, again.products
    assert moved.opening == first["total"]["provision"]["cost"]
    assert moved.paid == pytest.approx(sum(claim["cost"] for claim in claims if claim["booking_date"] > "2024-03-31"))
    assert (again.basis.inflation, priced.offer.optimum.w2 % 6, unpriced.offer) == (pytest.approx(0.03), 0, None)
    report = Path("q2.html").read_text()
    assert all(f"is {moved.closing:,.2f} EUR" in text for text in (out, report))
    assert openpyxl.load_workbook("q2.xlsx")["Summary"]["B2"].value == moved.closing
    for name in ("sales.csv", "claims.csv", "prices.csv", "q1.xlsx"):
        assert sha256(Path(name).read_bytes()).hexdigest() in report


@pytest.mark.system
def test_the_api_gives_the_same_close_from_the_same_files(command, client):
    export(9)
    _, out, _ = command(*FILES, "--as-of", "2023-09-30", "--today", 12, "--sales-lag", 1.5, "--json")
    files = {"file": Path("sales.csv").read_bytes(), "claims": Path("claims.csv").read_bytes()}
    reading = client.post("/v1/ledgers?as_of=2023-09-30", files=files).json()
    draft = client.post("/v1/requests/close", json={"reading": reading, "today": 12, "sales_lag": 1.5}).json()
    posted = client.outcome(client.submit(draft["request"], "/v1/closes"))["result"]
    assert posted | {"provenance": None} == json.loads(out) | {"provenance": None}


def test_a_claim_on_a_product_with_no_sales_is_refused_with_its_row(command):
    Path("sales.csv").write_text("product,month,units\nMini,2025-01,400\nMaxi,2025-01,300\n")
    claims = (f"{name},2025-01,2025-03-02,80\n" for name in ("Mini", "Maxi", "Mono"))
    Path("claims.csv").write_text("product,sold,failure_date,cost\n" + "".join(claims))
    status = command(*FILES, "--as-of", "2025-12-31", "--today", 24)[0]
    assert re.search(r"rows? 4.*'Mono'.*add its sales", status), status


def test_a_chart_closes_at_the_claim_cost_that_is_given(command):
    Path("chart.csv").write_text(CHART)
    status, out, _ = command("close", "chart.csv", "--today", 12, "--claim-cost", 100, "--json", "--out", "close.csv")
    result = json.loads(out)
    total = result["total"]
    assert (status or None, result["as_of"], total["units"], total["claims"]) == (None, "2025-03-31", 3100, 25)
    assert total["provision"]["cost"] == pytest.approx(100 * total["provision"]["claims"], rel=1e-3)
    assert "\nTotal,2025-03-31," in Path("close.csv").read_text()


@pytest.mark.parametrize(
    ("more", "flags", "expected"),
    [
        ("3,2025-01-01,2025-04-20,5 EUR\n", ["--today", 24], "In the claims file, row 3"),
        ("3,2025-05-01,2025-05-20,5 USD\n", ["--today", 24], "USD"),
        ("", [], "Give --today, in months"),
        ("", ["--today", 0], "--today: Give a value above 0"),
        ("", ["--today", 24, "--inflation", 3], "--inflation: Give a value at most 1"),
        ("", ["--today", 24, "--step", 6], "--step is for the offers"),
        ("", ["--today", 24, "--price", 9, "--step", -6], "--step: Give a value above 0"),
        ("", ["--today", 24, "--previous", "sales.csv"], "Cannot take sales.csv as the earlier close"),
        ("", ["--today", 24, "--previous", "later.json"], "Give an older one, or correct --as-of"),
        ("", ["--previous", "q3.xlsx", "--out", "q3.xlsx"], "would overwrite q3.xlsx"),
        ("", ["--out", "close.pdf"], "ends in .xlsx or .csv"),
        ("", ["--report", "close.pdf"], "ends in .html"),
    ],
)
def test_bad_input_is_refused_with_its_place_and_its_cure(command, more, flags, expected):
    Path("sales.csv").write_text(SALES)
    Path("claims.csv").write_text(CLAIMS + more)
    outlook = {"expected": [], "low": [], "high": [], "cost": []}
    Path("later.json").write_text(json.dumps({"version": 1, "as_of": "2026-03-31", "outlook": outlook, "products": []}))
    assert expected in command(*FILES, "--as-of", "2025-12-31", *flags)[0]


@pytest.mark.system
def test_the_manuals_commands_run(tmp_path):
    script = re.search(r"```sh\n(.*?)```", (ROOT / "docs/closing.md").read_text(), re.DOTALL)[1]
    (tmp_path / "warranty").symlink_to(ROOT / "warranty")
    path = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
    subprocess.run(["bash", "-ec", script], cwd=tmp_path, env=environment() | {"PATH": path}, check=True)
    assert all(part in (tmp_path / "q4.html").read_text() for part in ("Since the close at 2025-09-30", "Track record"))
