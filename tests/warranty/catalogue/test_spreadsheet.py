import csv
import io
import subprocess

import openpyxl
import pytest

from tests.reference import paper_request
from warranty import run_study
from warranty.catalogue.rows import TableRow, make_row
from warranty.catalogue.spreadsheet import write_table

NAMES = ["=1+1", "@x", "-2+3", "+1", "\t=1+1", "a;=1+1", "<r>x</r>", "{=1+1}", 'Grüße, "洗濯機"']


def row(name, provision=1000.5, currency="EUR", time_unit="months"):
    figures = {"w1": 12, "w2": 18, "break_even_lift": -0.02, "provision_present_value": provision}
    labels = {"name": name, "reference": name, "currency": currency, "time_unit": time_unit}
    return TableRow(status="succeeded", provision=provision, **labels, **figures)


def lines(rows, file_format):
    content = write_table(rows, file_format)
    if file_format == "csv":
        return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))
    header, *rest = openpyxl.load_workbook(io.BytesIO(content)).active.values
    return [dict(zip(header, line, strict=True)) for line in rest if any(line)]


def test_a_row_has_the_results_own_figures():
    result = run_study(paper_request(forecast={"periods": 2, "warranty_length": 200}))
    made = make_row(status="succeeded", result=result.model_dump_json(exclude_none=True).encode())

    assert made == make_row(status="succeeded", result=result)
    assert (made.w1, made.w2, made.payout_high) == (result.optimum.w1, result.optimum.w2, result.optimum.payout_high)
    assert (made.provision, made.provision_low) == (result.provision.cost, result.provision.low)
    assert made.warning_codes.split(",") == [warning.code for warning in result.warnings]
    assert all(warning.plain in made.warnings for warning in result.warnings)


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_headers_have_the_units_and_the_total_says_what_it_lacks(file_format):
    failed = TableRow(status="failed", name="C", error="It has no price.")
    first, _, third, total = lines([row("A"), row("B", 20), failed], file_format)

    assert (float(first["Free for (months)"]), float(first["Break-even rise in sales (share)"])) == (12, -0.02)
    assert third["Why there is no answer"] == "It has no price."
    assert (total["Product"], float(total["Provision (EUR)"])) == ("Total (EUR)", 1020.5)
    assert "1 of 3 rows" in total["Warnings"]


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_currencies_are_never_added_together(file_format):
    rows = [row("A", 1), row("B", 20, "USD", "km"), row("C", 300), row("D", 4000, None)]
    found = lines(rows, file_format)

    assert "Free for (each row's unit of time)" in found[0]
    totals = {line["Product"]: float(line["Provision (each row's currency)"]) for line in found[4:]}
    assert totals == {"Total (EUR)": 301, "Total (USD)": 20, "Total": 4000}


@pytest.mark.system
@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_libreoffice_opens_names_as_text_and_figures_as_numbers(file_format, tmp_path):
    path = tmp_path / f"offers.{file_format}"
    path.write_bytes(write_table([row(name) for name in NAMES], file_format))
    # An unguarded file, to show that this way of opening does run a formula.
    (tmp_path / "bare.csv").write_text("=1+1\n")
    for opened in (path, tmp_path / "bare.csv"):
        as_utf_8 = ["--infilter=CSV:44,34,76"] * (opened.suffix == ".csv")
        own_profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        command = ["soffice", own_profile, "--headless", *as_utf_8, "--convert-to", "xlsx", "--outdir", "saved", opened]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=180)

    assert openpyxl.load_workbook(tmp_path / "saved/bare.xlsx").active["A1"].data_type == "f"
    header, *rows = openpyxl.load_workbook(tmp_path / "saved/offers.xlsx").active.rows
    provision = [cell.value for cell in header].index("Provision (EUR)")
    assert [cell.coordinate for cells in rows for cell in cells if cell.data_type in "fe"] == []
    for name, cells in zip(NAMES, rows, strict=False):
        shown = cells[0].value.replace("'", "") if file_format == "csv" else cells[0].value
        assert (shown, cells[0].data_type, cells[provision].value) == (name.strip(), "s", 1000.5)
    assert rows[-1][provision].value == 1000.5 * len(NAMES)
